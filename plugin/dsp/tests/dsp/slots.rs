//! When the slots take new values, as a guest sees it.

use fermata_dsp::guest::{GuestPort, Piece, Place, SlotValues};
use fermata_dsp::scenes::SongForecast;
use fermata_dsp::settings::CvMode;
use fermata_dsp::{Block, Engine, LANES, MidiEvent, MidiOut, SLOTS, Settings, Snapshot, Transport};
use proptest::prelude::*;

use crate::rig::{RATE, Rig, STEP, edited, jumps, noise, patch};
use crate::strategies::{Drawn, any_patch, arranged, block_sizes, seeded};

/// A guest that leaves the sound alone, and notes each new value that it is given.
struct Witness {
    engine: Option<Engine>,
    place: Place,
    /// The song position, in samples.
    position: usize,
    block_start: usize,
    given: Vec<(usize, SlotValues)>,
    midi: Vec<MidiEvent>,
    audio: Vec<f32>,
}

impl MidiOut for Witness {
    fn send(&mut self, event: MidiEvent) -> bool {
        let timing = self.block_start + event.timing;
        assert!(timing >= self.position, "a message came after its piece");
        self.midi.push(MidiEvent { timing, ..event });
        true
    }
}

impl GuestPort for Witness {
    fn place(&self) -> Place {
        self.place
    }

    fn play(&mut self, piece: Piece<'_, '_>) {
        assert_eq!(self.block_start + piece.start, self.position);
        assert!(!piece.audio[0].is_empty());
        let sample = piece.transport.seconds.unwrap() * RATE;
        assert!((sample - self.position as f64).abs() < 1e-3, "the transport is at {sample}");
        if piece.is_seek || self.given.last().unwrap().1 != *piece.slots {
            self.given.push((self.position, *piece.slots));
        }
        self.position += piece.audio[0].len();
    }
}

impl Witness {
    fn new(settings: &Settings) -> Self {
        let (given, midi, audio) = Default::default();
        let engine = Some(Engine::new(RATE, settings));
        Self { engine, place: Place::Effect, position: 0, block_start: 0, given, midi, audio }
    }

    fn play_in(&mut self, frames: usize, sizes: &[usize]) -> &mut Self {
        let (mut engine, end) = (self.engine.take().unwrap(), self.position + frames);
        for size in sizes.iter().cycle() {
            let frames = self.position..end.min(self.position + size);
            let mut audio = Vec::from_iter(frames.clone().map(|sample| noise(sample as i64)));
            let transport = Transport::rolling(self.position as i64, RATE, 120.0);
            self.block_start = self.position;
            let mut main = [&mut audio[..]];
            let mut block = Block::new(&mut main);
            engine.process_with_guest(Some(&transport), &mut block, 0..frames.len(), &[], self);
            self.audio.extend(audio);
            if self.position == end {
                break;
            }
        }
        self.engine = Some(engine);
        self
    }

    fn cuts(&self) -> Vec<usize> {
        self.given.iter().map(|(sample, _)| *sample).collect()
    }
}

fn lane_values(settings: &Settings, frames: usize) -> [Vec<f32>; LANES] {
    let mut settings = Box::new(*settings);
    settings.bypass = false;
    settings.lanes.iter_mut().for_each(|lane| lane.cv = CvMode::Unipolar);
    Rig::new(&settings).play(frames).cut().values
}

const SWUNG: &str = "lane1.source=rline lane1.sample=true lane1.division=1/16 lane1.swing=0.123";

#[test]
fn a_stepped_lane_is_sent_on_the_sample_of_each_jump_and_at_no_other_time() {
    let settings = patch(&format!("{SWUNG} lane1.to.slot3=0.5 slot3.value=0.4"));
    let [lane, ..] = lane_values(&settings, 8 * STEP);
    let mut guest = Witness::new(&settings);
    guest.play_in(8 * STEP, &[512]);
    assert!(jumps(&lane).iter().any(|jump| jump % 32 != 0));
    assert_eq!(guest.cuts(), [vec![0], jumps(&lane)].concat());
    for (sample, values) in &guest.given {
        assert_eq!(values.travels[2], 0.4 + 0.5 * (f64::from(lane[*sample]) - 0.5));
        assert_eq!(values.travels[0], 0.5);
    }
}

#[test]
fn a_moving_or_very_fast_lane_is_sent_on_the_grid_of_song_position() {
    for lane in [
        "lane1.source=noise",
        "lane1.source=rline lane1.sample=true lane1.clock=free lane1.rate_hz=7001",
    ] {
        let mut guest = Witness::new(&patch(&format!("{lane} lane1.to.slot1=1")));
        guest.position = 1005;
        let cuts = guest.play_in(STEP, &[100]).cuts();
        // The first change after a seek cannot yet be told from a jump.
        let grid = Vec::from_iter((1024..1005 + STEP).step_by(32));
        assert_eq!((cuts[0], &cuts[2..]), (1005, &grid[..]), "{lane}");
    }
}

#[test]
fn a_lane_that_never_stands_still_has_its_jumps_sent_on_their_samples_too() {
    let figure = "lane1.hold.shape=decay lane1.hold.amount=1 lane1.min=0.2";
    let settings = patch(&format!("{SWUNG} {figure} lane1.to.slot1=1"));
    let [lane, ..] = lane_values(&settings, 8 * STEP);
    let strikes = Vec::from_iter((1..lane.len()).filter(|&at| lane[at] - lane[at - 1] > 0.02));
    let cuts = Witness::new(&settings).play_in(8 * STEP, &[512]).cuts();
    assert!(strikes.iter().filter(|strike| *strike % 32 != 0).count() >= 3);
    assert!(strikes.iter().all(|strike| cuts.contains(strike)), "{strikes:?}");
    assert!(cuts.len() > STEP / 32);
}

#[test]
fn automation_is_sent_on_its_sample_unless_it_is_denser_than_the_grid() {
    let settings = patch("");
    let mut guest = Witness::new(&settings);
    for (frames, value) in [(100, 0.1), (5, 0.2), (5, 0.3), (90, 0.4)] {
        let changed = edited(settings, &format!("slot1.value={value}"));
        guest.play_in(frames, &[64]).engine.as_mut().unwrap().set(&changed);
    }
    guest.play_in(100, &[64]);
    let given = Vec::from_iter(guest.given.iter().map(|(at, values)| (*at, values.travels[0])));
    assert_eq!(given, [(0, 0.5), (100, 0.1), (128, 0.3), (200, 0.4)]);
}

#[test]
fn a_seek_sends_every_value_again() {
    let mut guest = Witness::new(&patch(""));
    guest.play_in(1000, &[512]).position = 77_777;
    assert_eq!(guest.play_in(1000, &[512]).cuts(), [0, 77_777]);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn what_a_guest_is_sent_does_not_depend_on_the_blocks_and_follows_the_lanes(
        Drawn(settings) in arranged(any_patch(), &["react.amount", "cv", "on"]),
        sizes in block_sizes(),
        is_instrument: bool,
    ) {
        const FRAMES: usize = 12_000;
        let [mut whole, mut cut] = [(); 2].map(|()| Witness::new(&settings));
        cut.place = if is_instrument { Place::Instrument } else { Place::Effect };
        whole.play_in(FRAMES, &[1024]);
        cut.play_in(FRAMES, &sizes);
        prop_assert!(whole.given == cut.given && whole.midi == cut.midi && whole.audio == cut.audio);

        // Each lane earns at most two cuts between two points of the grid.
        let cuts = whole.cuts();
        prop_assert!(cuts.windows(2 * LANES + 3).all(|run| run[run.len() - 1] - run[0] >= 32));
        let hears_audio = |lane: &fermata_dsp::settings::LaneSettings| {
            lane.react.amount != 0.0 || lane.restart == fermata_dsp::settings::Restart::Onset
        };
        if !settings.lanes.iter().any(hears_audio) {
            let lanes = lane_values(&settings, FRAMES);
            let song = SongForecast::new(&settings, &Snapshot::default());
            for sample in (0..FRAMES).step_by(32) {
                let (_, given) = &whole.given[cuts.partition_point(|cut| *cut <= sample) - 1];
                let values = lanes.each_ref().map(|lane| Some(f64::from(lane[sample])));
                for slot in 0..SLOTS {
                    let expected = song.with_settings(sample as f64 / (4 * STEP) as f64, |played| played.slot_travel(slot, values));
                    prop_assert!((given.travels[slot] - expected).abs() < 1e-9, "at {}", sample);
                }
            }
        }
    }
}
