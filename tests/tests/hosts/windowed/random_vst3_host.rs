//! A VST3 host that does all that hosts do, in any order that VST3 allows, from a seed.
//!
//! Several instances play on threads of their own while the UI thread acts. Now and then it checks
//! that one of them shows, saves and plays every value that it was given or has reported.
//! `FERMATA_SOAK_SECONDS` goes on through further seeds for that long.

use std::time::{Duration, Instant};

use fastrand::Rng;
use fermata_patch::library;
use fermata_tests::clap::Layout;
use fermata_tests::vst3::{Absent, Block, Instance, Order, View, id, note};

use crate::support::desktop::{Desktop, on_a_display};
use crate::support::editor::*;
use crate::support::*;

const ACTIONS: usize = 250;
const LAYOUTS: [Layout; 5] =
    [Layout::Stereo, Layout::Mono, Layout::Cv, Layout::MonoToStereo, Layout::MonoToStereoCv];
const RATES: [f64; 5] = [8_000.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0];

struct Slot<'a> {
    // Before the track, since a host closes the editor first.
    editor: Option<Framed<'a>>,
    track: Track,
    layout: Layout,
    /// While it is active.
    rate: Option<f64>,
    /// The buses that are off, as whether each is an input and its number.
    off: Vec<(bool, usize)>,
}

struct Host<'a> {
    desktop: &'a Desktop,
    random: Rng,
    slots: Vec<Slot<'a>>,
    states: Vec<Vec<u8>>,
    /// How many checks, windows and clicks there have been.
    counts: [usize; 3],
}

fn any_parameter(random: &mut Rng) -> u32 {
    id(&random.choice(listed_settings()).unwrap().key)
}

/// What an audio thread does by itself.
fn play_a_block(deck: &mut Deck, random: &mut Rng) {
    let song = &mut deck.song;
    match random.u8(..100) {
        0 => song.sample = random.i64(-100_000..200_000_000),
        1 => song.set_tempo(20.0 + 400.0 * random.f64()),
        2 => song.playing = random.u8(..4) > 0,
        3 => song.cycle = random.bool().then(|| song.sample..song.sample + random.i64(1..9000)),
        4 => deck.audio().in_place = random.bool(),
        5 => deck.audio().absent = random.choice(Absent::ALL).unwrap(),
        _ => {}
    }
    let longest = random.choice([1, 2, 64, 64, 512, 512, 4097]).unwrap();
    let mut block = Block { frames: random.usize(..longest), ..Block::default() };
    let mut frames =
        Vec::from_iter((0..random.u8(..4)).map(|_| random.usize(..block.frames.max(1))));
    frames.sort_unstable();
    for frame in frames {
        match random.u8(..4) {
            0 => {
                let status = random.choice([0x80, 0x90]).unwrap();
                block.events.push(note(frame, [status, random.u8(58..62), 99], random.i32(-1..9)));
            }
            _ => block.automation.push((any_parameter(random), frame, random.f64())),
        }
    }
    deck.play_block(block);
}

impl<'a> Host<'a> {
    fn new(desktop: &'a Desktop, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let factory = library::factory().into_iter().map(|entry| entry.patch.unwrap());
        let patches = random.choose_multiple(factory, 3).into_iter().chain([patch(BUSY)]);
        let states = patches.map(|patch| vst3_state(&patch)).collect();
        Self { desktop, random, slots: Vec::new(), states, counts: [0; 3] }
    }

    fn act(&mut self) {
        let random = &mut self.random;
        if self.slots.len() < 4 && random.usize(..1 + 8 * self.slots.len()) == 0 {
            let layout = random.choice(LAYOUTS).unwrap();
            let track = Track::new(Instance::new(layout));
            self.slots.push(Slot { editor: None, track, layout, rate: None, off: Vec::new() });
        }
        let place = random.usize(..self.slots.len());
        let slot = &mut self.slots[place];
        let plugin = &slot.track.plugin;
        match (random.u8(..40), slot.rate, &slot.editor) {
            (0, ..) => drop(self.slots.remove(place)),
            (1..4, ..) => {
                let order = random.choice([Order::ComponentFirst, Order::ControllerFirst]).unwrap();
                assert!(plugin.load(random.choice(&self.states).unwrap(), order));
            }
            (4, ..) => *random.choice(&mut self.states).unwrap() = plugin.save(),
            (5, ..) => assert!(!plugin.load(&self.states[0][..999], Order::ControllerFirst)),
            (6..9, ..) => plugin.set(any_parameter(random), random.f64()),
            (9..12, ..) => {
                slot.check();
                self.counts[0] += 1;
            }

            (12..14, _, None) => {
                let view = View::new(plugin);
                assert!(random.bool() || view.set_scale(1.0));
                slot.editor = Some(Framed::attach(self.desktop, view));
                self.counts[1] += 1;
            }
            (12..14, _, Some(_)) => slot.editor = None,
            (14, _, Some(editor)) => _ = editor.view.resize((1000, random.i32(1..900))),
            (15..20, _, Some(editor)) => {
                editor.edit(plugin, random.choice([DICE, NEXT_PRESET]).unwrap());
                self.counts[2] += 1;
            }

            (20..24, None, _) => {
                let (is_input, (inputs, outputs)) = (random.bool(), slot.layout.widths());
                let bus = (is_input, random.usize(..if is_input { inputs } else { outputs }.len()));
                slot.switch(bus, slot.off.contains(&bus));
            }
            (24, None, _) => {
                let same_plugin =
                    LAYOUTS.into_iter().filter(|one| one.plugin() == slot.layout.plugin());
                slot.layout = random.choice(Vec::from_iter(same_plugin)).unwrap();
                assert!(slot.track.plugin.arrange(slot.layout.widths().0, slot.layout.widths().1));
                slot.off.clear();
            }
            (25.., None, _) => {
                slot.track.plugin.is_offline = random.u8(..4) == 0;
                slot.start(random.choice(RATES).unwrap());
                slot.roll(random.fork());
            }
            (20..22, Some(_), _) => {
                slot.track.stop();
                slot.rate = None;
            }
            // A stall: no more blocks, and no word of it.
            (22..25, Some(_), _) => slot.track.run(|deck| deck.roll = None),
            (25, Some(_), _) => slot.track.run(|deck| {
                deck.audio().set_processing(false);
                deck.audio().set_processing(true);
            }),
            (26.., Some(_), _) => slot.roll(random.fork()),
            _ => {}
        }
        self.slots.iter().for_each(Slot::idle);
    }
}

impl Slot<'_> {
    fn idle(&self) {
        self.editor.iter().for_each(|editor| editor.view.run_loop().turn());
        self.track.plugin.idle();
    }

    fn switch(&mut self, bus: (bool, usize), is_on: bool) {
        self.track.plugin.switch_bus(bus.0, bus.1, is_on);
        self.off.retain(|other| *other != bus);
        self.off.extend((!is_on).then_some(bus));
    }

    fn start(&mut self, rate: f64) {
        self.track.start(rate);
        self.rate = Some(rate);
    }

    /// Plays a few blocks now, and then more by itself.
    fn roll(&self, mut random: Rng) {
        self.track.run(move |deck| {
            (0..5).for_each(|_| play_a_block(deck, &mut random));
            deck.roll = Some(Box::new(move |deck| play_a_block(deck, &mut random)));
        });
    }

    /// Stalls the audio, and compares the plugin with the host's account and with a new instance
    /// that is given its saved state.
    fn check(&mut self) {
        self.track.run(|deck| deck.roll = None);
        self.idle();
        let plugin = &self.track.plugin;
        let mut twin = Track::loaded(self.layout, &plugin.save());
        for (id, value) in plugin.known_values() {
            assert_eq!(plugin.format(id, plugin.value(id)), plugin.format(id, value), "{id}");
        }
        for one in listed_settings() {
            assert_eq!(twin.plugin.shown(&one.key), plugin.shown(&one.key), "{}", one.key);
        }

        let Some(rate) = self.rate else { return };
        self.off.iter().for_each(|bus| twin.plugin.switch_bus(bus.0, bus.1, false));
        twin.start(rate);
        self.track.run(move |deck| deck.song = fermata_tests::clap::Song::new(rate, TEMPO));
        // A gate that was left high dips for the first sample.
        let [heard, expected] = [&self.track, &twin].map(|track| {
            Vec::from_iter(track.record_afresh(3000).channels.iter().map(|all| all[1..].to_vec()))
        });
        assert_close(&heard, &expected, 1e-6, "against its own saved state");
    }
}

fn round(desktop: &Desktop, seed: u64) -> [usize; 3] {
    eprintln!("seed {seed}");
    let mut host = Host::new(desktop, seed);
    (0..ACTIONS).for_each(|_| host.act());
    host.slots.iter_mut().for_each(Slot::check);
    host.counts
}

#[test]
fn the_vst3_survives_a_random_host_and_loses_nothing() {
    on_a_display(|desktop| {
        let soak = std::env::var("FERMATA_SOAK_SECONDS").map_or(0, |text| text.parse().unwrap());
        let (start, mut counts) = (Instant::now(), round(desktop, 0));
        // The graphics driver keeps a few descriptors and threads from its first use.
        #[cfg(target_os = "linux")]
        let (resources, allocated, windows) =
            (leaks::Resources::now(), leaks::allocated_bytes(), counts[1]);
        let mut rounds = 1;
        while rounds == 1 || start.elapsed() < Duration::from_secs(soak) {
            let more = round(desktop, rounds);
            (counts, rounds) = ([0, 1, 2].map(|kind| counts[kind] + more[kind]), rounds + 1);
            #[cfg(target_os = "linux")]
            resources.assert_no_more();
        }
        println!("{rounds} rounds; checks, windows and clicks: {counts:?}");
        assert!(counts.iter().all(|count| *count >= 5), "it hardly did anything: {counts:?}");
        #[cfg(target_os = "linux")]
        {
            // baseview never frees a window's keyboard map: see docs/hosts.md.
            let kept = leaks::allocated_bytes().saturating_sub(allocated) / (counts[1] - windows);
            println!("{kept} bytes kept for each window");
            assert!(kept < 120_000, "memory leaks");
        }
    });
}
