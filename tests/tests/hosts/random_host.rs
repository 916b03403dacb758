//! A host that does everything hosts do, at random, for thousands of blocks.
//!
//! An allocation or a panic in the plugin aborts the test, and the player checks each block's
//! events for order.

use std::mem;

use clack_host::events::event_types::{MidiEvent, ParamModEvent, ParamValueEvent};
use clack_host::prelude::{EventBuffer, Pckn};
use fastrand::Rng;
use fermata_patch::library;
use fermata_tests::clap::{Block, Instance, Layout, Parameter};

use crate::support::*;

const BLOCKS: usize = 3000;
const RATES: [f64; 6] = [8_000.0, 22_050.0, 44_100.0, 48_000.0, 96_000.0, 768_000.0];

const INPUTS: [fn(usize, usize) -> f32; 4] = [
    saws,
    |_, _| 0.0,
    |_, frame| [1e-40, -1e-42][frame % 2],
    |channel, frame| match frame % 50 {
        7 => f32::NAN,
        19 => f32::INFINITY,
        23 => -f32::MAX,
        _ => saws(channel, frame),
    },
];

struct Host {
    random: Rng,
    parameters: Vec<Parameter>,
    states: Vec<Vec<u8>>,
    /// The keys that are down on its keyboard.
    keys: Vec<[u8; 2]>,
}

impl Host {
    fn new(seed: u64) -> Self {
        let notes = (1..=4).map(|n| format!("lane{n}.on=true lane{n}.midi.send=note "));
        let fast = notes.clone().collect::<String>() + "lane1.clock=free lane1.rate_hz=9000";
        let own = [BUSY, &notes.collect::<String>(), &fast];
        let factory = library::factory().into_iter().map(|entry| entry.patch.unwrap());
        let mut random = Rng::with_seed(seed);

        let mut plugin = Instance::new(Layout::Stereo);
        let patches = own.into_iter().map(patch).chain(random.choose_multiple(factory, 4));
        let states = patches.map(|patch| {
            plugin.apply(&patch);
            plugin.save()
        });
        Self { states: states.collect(), parameters: plugin.parameters(), random, keys: Vec::new() }
    }

    /// Now and then, does something between two blocks.
    fn interfere(&mut self, mut player: Player) -> Player {
        let random = &mut self.random;
        let song = &mut player.song;
        match random.u32(0..150) {
            0..3 => song.sample = random.i64(-100_000..200_000_000),
            3 => song.sample += random.i64(-2..=2),
            4..7 => song.set_tempo(20.0 + 900.0 * random.f64()),
            7..10 => song.playing = random.u8(0..4) > 0,
            10..13 => {
                let start = song.sample - random.i64(0..3000);
                song.cycle = random.bool().then(|| start..start + random.i64(1..9000));
            }
            13..16 => player.input = random.choice(INPUTS).unwrap(),
            16..18 => assert!(player.plugin.load(random.choice(&self.states).unwrap())),
            18 => player.audio.reset(),
            19 => {
                let rate = random.choice(RATES).unwrap();
                player.song = fermata_tests::clap::Song::new(rate, TEMPO);
                return player.restart(rate);
            }
            _ => {}
        }
        player
    }

    fn play_a_block(&mut self, player: &mut Player) {
        let longest = self.random.choice([1, 2, 64, 64, 512, 512, 4097]).unwrap();
        let frames = self.random.usize(0..longest);
        let mut events = EventBuffer::new();
        if let Some(at) = player.song.wrap_within(frames).filter(|_| self.random.bool()) {
            let mut wrapped = player.song.clone();
            wrapped.advance(at);
            events.push(&wrapped.report(at));
        }
        let room = match self.random.u8(0..10) {
            0 => self.random.usize(0..3),
            _ => usize::MAX,
        };
        for _ in 0..self.random.usize(0..6).min(frames) {
            let frame = self.random.u32(0..frames as u32);
            self.automate(frame, &mut events);
        }
        if frames > 0 && self.random.u8(0..8) == 0 {
            let frame = self.random.u32(0..frames as u32);
            events.push(&MidiEvent::new(frame, 0, self.press_or_lift_a_key()));
        }
        events.sort();

        let transport = Some(player.song.advance(frames)).filter(|_| self.random.u8(0..100) > 0);
        player.process(&Block { room, ..Block::new(frames, transport).with(&events) });
    }

    fn automate(&mut self, frame: u32, events: &mut EventBuffer) {
        let Parameter { id, max, .. } = self.random.choice(&self.parameters).unwrap();
        let (all, part) = (Pckn::match_all(), self.random.f64());
        match self.random.u8(0..20) {
            0 => events.push(&ParamValueEvent::new(frame, *id, all, f64::NAN)),
            1 => events.push(&ParamValueEvent::new(frame, *id, all, (part - 0.5) * 1e9)),
            2 => events.push(&ParamModEvent::new(frame, *id, all, (part - 0.5) * max)),
            3..8 => events.push(&ParamModEvent::new(frame, *id, all, 0.0)),
            _ => events.push(&ParamValueEvent::new(frame, *id, all, part * max)),
        }
    }

    fn press_or_lift_a_key(&mut self) -> [u8; 3] {
        let pressed = [self.random.u8(0..3), self.random.u8(58..64)];
        let [channel, key] = pressed;
        if self.keys.contains(&pressed) {
            self.keys.retain(|other| *other != pressed);
            [0x80 | channel, key, 0]
        } else {
            self.keys.push(pressed);
            [0x90 | channel, key, 100]
        }
    }

    /// Lets go of the keys and the modulation, and stops.
    fn calm_down(&mut self, player: &mut Player) {
        let mut events = EventBuffer::new();
        for [channel, key] in mem::take(&mut self.keys) {
            events.push(&MidiEvent::new(0, 0, [0x80 | channel, key, 0]));
        }
        for parameter in &self.parameters {
            events.push(&ParamModEvent::new(0, parameter.id, Pckn::match_all(), 0.0));
        }
        (player.song.playing, player.input) = (false, saws);
        player.play_with(512, &events);
    }
}

fn survive(layout: Layout, seed: u64) {
    let mut host = Host::new(seed);
    let mut player = Player::new(layout, BUSY);
    for _ in 0..BLOCKS {
        player = host.interfere(player);
        host.play_a_block(&mut player);
    }
    host.calm_down(&mut player);
    let take = mem::take(&mut player.take);
    assert!(take.note_starts().len() > 100, "seed {seed} hardly played");
    assert_eq!(Vec::from_iter(take.sounding()), [], "seed {seed} left notes on");
    let cv = take.channels.iter().skip(2).flatten();
    assert!(cv.copied().all(|sample| sample.abs() <= 2.0), "seed {seed} sent wild CV");

    // Whatever went in has left the filter and the delay, and the plugin still makes a sound.
    assert!(player.plugin.load(&host.states[0]));
    player.record(800_000);
    for channel in player.record(4096).channels.iter().take(2) {
        assert!(channel.iter().all(|sample| sample.abs() < 8.0), "seed {seed} has not recovered");
        assert!(channel.iter().any(|sample| sample.abs() > 1e-3), "seed {seed} is silent");
    }
}

#[test]
fn fermata_survives_a_random_host() {
    survive(Layout::Stereo, 1);
    survive(Layout::Stereo, 2);
    survive(Layout::Mono, 3);
}

#[test]
fn fermata_cv_survives_a_random_host() {
    (4..7).for_each(|seed| survive(Layout::Cv, seed));
}
