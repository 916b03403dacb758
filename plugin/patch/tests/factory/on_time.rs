//! Ordinary patches are never late in live playing. Lateness is decided by counting work, so these
//! tests give the same result on any machine.

use fermata_dsp::generators::mix;
use fermata_dsp::settings::Edit;
use fermata_dsp::table::SOURCES;
use fermata_dsp::{Block, CvOut, Cycle, Engine, LANES, Settings, Transport};
use fermata_patch::Patch;

use crate::presets;

const RATE: f64 = 48_000.0;
const TEMPO: f64 = 120.0;
const SIXTEENTH: i64 = 6_000;
const BAR: i64 = 16 * SIXTEENTH;
const BARS: i64 = 64;
/// Up to 64 frames, every block gets the same allowance. That is the least for each seek, and at
/// exactly 64 frames it is also the least for each frame.
const SIZES: [usize; 4] = [16, 64, 65, 1024];

/// A live host that uses every lane's CV and gate, and notes where a lane is late.
struct Host {
    engine: Engine,
    cycle: Option<Cycle>,
    late: Vec<String>,
}

impl Host {
    fn play(&mut self, event: &str, from: i64, frames: usize, blocks: usize) {
        let (mut audio, mut voltages) =
            (vec![0.0; frames], [(); 2 * LANES].map(|()| vec![0.0; frames]));
        for sample in (from..).step_by(frames).take(blocks) {
            let mut main = [&mut audio[..]];
            let mut block = Block::new(&mut main);
            for (cv, [value, gate]) in block.cv.iter_mut().zip(voltages.as_chunks_mut().0) {
                *cv = CvOut { value, gate };
            }
            let transport =
                Transport { cycle: self.cycle, ..Transport::rolling(sample, RATE, TEMPO) };
            self.engine.limit_work(frames);
            self.engine.process(&transport, block, &[], &mut |_| true);
            if self.engine.snapshot().lanes.iter().any(|lane| lane.is_late) {
                self.late.push(format!("{event} at sample {sample}, in blocks of {frames}"));
            }
        }
    }
}

/// Plays, seeks, loops and turns the seed, and returns the blocks in which a lane was late.
fn late_blocks(settings: &Settings) -> Vec<String> {
    let mut settings = Box::new(*settings);
    let mut host = Host { engine: Engine::new(RATE, &settings), cycle: None, late: Vec::new() };
    for frames in SIZES {
        host.engine.reset();
        host.play("play", 0, frames, 4096 / frames);
    }
    for bar in 1..BARS {
        // A bar line is the worst place to land, since a lane then needs two bars' takes at once.
        let (frames, anywhere) = (SIZES[bar as usize % 3], (mix(bar as u64) >> 1) as i64 % BAR);
        for sample in [bar * BAR - 8, bar * BAR, bar * BAR + anywhere] {
            host.play("a seek", sample, frames, 1);
            for next in [1, 2].map(|blocks| sample + blocks * frames as i64) {
                settings.seed = settings.seed.wrapping_add(1);
                host.engine.set(&settings);
                host.play("a turn of the seed", next, frames, 1);
            }
        }
        // The loop wraps in the middle of a block, straight after a seek.
        let end_beats = 4.0 * BARS as f64;
        host.cycle = Some(Cycle { start_beats: 4.0 * bar as f64, end_beats, start_seconds: None });
        host.play("a seek", BARS * BAR - 8 - frames as i64, frames, 1);
        host.play("a wrap", BARS * BAR - 8, frames, 1);
        host.cycle = None;
    }
    host.late
}

/// Four lanes at 1/16 with `assignments`, each playing another take in every bar.
fn takes_in_every_bar(assignments: &str) -> Patch {
    let mut patch = Patch { settings: Settings::blank(), ..Patch::default() };
    for lane in 0..LANES {
        for assignment in format!("on=true division=1/16 {assignments}").split_whitespace() {
            patch.assign(&format!("lane{}.{assignment}", lane + 1)).unwrap();
        }
        for bar in 0..BARS as u16 {
            let mut edit = Edit::new(4.0 * f64::from(bar), 4.0 * f64::from(bar + 1));
            let seed = Some(100 * lane as u16 + bar + 1);
            (edit.rhythm_seed, edit.value_seed) = (seed, seed);
            patch.settings.edits.insert(lane, edit).unwrap();
        }
    }
    patch
}

#[test]
fn no_factory_preset_is_ever_late() {
    for preset in presets() {
        assert_eq!(late_blocks(&preset.settings), [""; 0], "{}", preset.name);
    }
}

#[test]
fn four_lanes_of_any_source_with_a_take_in_every_bar_are_never_late() {
    let most_expensive =
        "attractor.steps=128 life.passes=64 life.births=8 walk.span=4096 bd.streams=8
        noise.octaves=8 noise.warp=1 noise.kind=sines rline.jitter=1";
    for source in SOURCES {
        for more in ["", most_expensive] {
            let assignments =
                format!("source={} midi.send=note move=1 lead=0.5 {more}", source.name);
            let late = late_blocks(&takes_in_every_bar(&assignments).settings);
            assert_eq!(late, [""; 0], "{assignments}");
        }
    }
}

#[test]
fn a_heavy_patch_is_found_to_be_late() {
    let heavy =
        takes_in_every_bar("source=attractor attractor.steps=128 loop.steps=1024 loop.evolve=8");
    assert!(!late_blocks(&heavy.settings).is_empty());
}
