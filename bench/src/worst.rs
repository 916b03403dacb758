//! The slowest 64-frame blocks that we know how to make, played live: with the lanes' work limited.
//!
//! Each source is tried in each of several expensive patches. The slowest combination is then
//! measured at length, and so are the two that are slowest without the limit. Every block is a seek into a full list of edits, nearly ten hours into the
//! song. The global seed changes before each block, which empties the caches of all four lanes.
//! Times are the thread's processor time, because a host's audio thread does not wait for other
//! programs.

mod random;
mod search;
mod timed;

use std::process::Command;

use cpu_time::ThreadTime;
use fermata_dsp::generators::mix;
use fermata_dsp::settings::{Ease, Edit, Edits, KeyPoint, Keys};
use fermata_dsp::{LANES, Settings};

use self::timed::{LIMITS, Timed};
use crate::measure::{percentile, slowest};
use crate::table::{DEADLINE_FRAMES as FRAMES, print_deadline, show_case};
use crate::{Built, RATE, patch};

/// With this as its first argument, the program only runs [`play`], for callgrind to count.
pub const PLAY: &str = "--play";
/// The number of blocks over which the count of instructions is averaged.
const COUNTED: usize = 64;

const STEPS_A_SECOND: f64 = 47_000.0;
const START_SECONDS: f64 = 35_000.0;

/// The most expensive settings of every stage. The lanes loop over different steps, so that no
/// lane can reuse another's work.
const ALWAYS: &str = "*.on=true *.clock=free *.rate_hz=47000 *.swing=0.3 *.move=1 *.lead=0.5 *.ease=elastic *.midi.send=note *.cv=pitch
    lane2.link.lane=1 lane3.link.lane=2 lane4.link.lane=3 *.rule=threshold *.phrase=64 *.hold.shape=bounce
    *.loop.steps=1024 *.loop.variation=0.5 *.bias=0.3
    lane1.loop.start=199999 lane2.loop.start=299999 lane3.loop.start=399999 lane4.loop.start=499999
    *.react.amount=0.5 *.react.feature=flatness lane4.react.input=sidechain fx.filter=low fx.slope=24 fx.drift=0.5 fx.crush=0.5
    time.lane=4 fx.drive=0.5 fx.echo=0.3 fx.band_low_hz=100 fx.band_high_hz=8000
    *.to.gain=0.1 *.to.pan=0.1 *.to.width=0.1 *.to.cutoff=0.1 *.to.resonance=0.1 *.to.drift=0.1 *.to.crush=0.1
    *.to.volume=0.1 *.to.drive=0.1 *.to.echo=0.1";

/// Makes very long holds. Nearly every value snaps to the same level, but the engine cannot tell
/// that from the settings, and so has to search for the ends of each hold.
const NEARLY_STILL: &str = "*.spread=-0.9 *.bias=0.0718 *.levels=2";

const PATCHES: [(&str, &str, &str); 6] = [
    ("long holds, looped", NEARLY_STILL, ""),
    ("long holds, evolving", NEARLY_STILL, "*.loop.evolve=8"),
    ("long holds, unlooped", NEARLY_STILL, "*.loop.steps=0"),
    ("long holds, evolving and clocked", NEARLY_STILL, "*.loop.evolve=8 *.link.clocked=true"),
    ("a rising rule", "*.spread=1 *.bias=1 *.rule=rise", ""),
    ("a hold a step", "*.rule=none *.spread=0.5 *.levels=64", ""),
];

/// The two layouts of a full list of edits. Each has an edit's length in steps, the layout's name,
/// and the case that is slowest in it when the lanes' work is not limited.
const EDITS: [(f64, &str, &str); 2] = [
    (4096.0, "long edits", "attractor, long holds, evolving"),
    (1.0, "an edit on every step", "attractor, long holds, evolving and clocked"),
];

const BUSY_QS: &str = "*.source=qs *.qs.freq=0.37 *.qs.switch=2 *.qs.level_hold_1=1 *.qs.level_hold_2=1 *.qs.max_levels=4096";
/// Makes QS constant, so that the search for the start of a hold that the loop varies goes back
/// through the whole loop.
const STILL: &str = "*.qs.min_levels=1 *.qs.max_levels=1";
const BUSY_SM: &str = "*.sm.reseed=1 *.sm.min_hold=1 *.sm.max_hold=3";

pub fn run(_: &Built) {
    let noise = "*.source=noise *.noise.octaves=8 *.noise.warp=1";
    let sources = [
        ("SM", BUSY_SM.to_owned()),
        ("unhashed SM", format!("{BUSY_SM} *.hashed=false *.stair_steps=1")),
        ("TM", "*.source=tm *.tm.switch=2 *.tm.period_a=1 *.tm.period_b=1".to_owned()),
        ("QS", BUSY_QS.to_owned()),
        ("still QS", format!("{BUSY_QS} {STILL}")),
        ("QS on noise", format!("{BUSY_QS} *.qs.wave=noise")),
        ("QS on keys", format!("{BUSY_QS} *.qs.wave=keys")),
        ("still QS on keys", format!("{BUSY_QS} {STILL} *.qs.wave=keys")),
        ("BD", "*.source=bd *.bd.block=1 *.bd.streams=8".to_owned()),
        ("still BD", "*.source=bd *.bd.block=4096 *.bd.streams=8 *.bd.stream_offset=0".to_owned()),
        ("classic SM", format!("{BUSY_SM} *.edition=classic")),
        ("classic QS", format!("{BUSY_QS} *.edition=classic")),
        ("still classic QS", format!("{BUSY_QS} {STILL} *.edition=classic")),
        ("noise", format!("{noise} *.noise.kind=sines")),
        ("sampled sines", format!("{noise} *.noise.kind=sines *.sample=true")),
        ("sampled cells", format!("{noise} *.noise.kind=cell *.sample=true")),
        ("sampled R-Line", "*.source=rline *.rline.jitter=1 *.sample=true".to_owned()),
        ("sampled keys", "*.source=keys *.sample=true".to_owned()),
        ("walk", "*.source=walk *.walk.span=4096".to_owned()),
        ("attractor", "*.source=attractor *.attractor.steps=128".to_owned()),
        ("life", "*.source=life *.life.passes=64 *.life.births=8".to_owned()),
    ];
    for (steps, edits, heaviest) in EDITS {
        let cases = sources.iter().flat_map(|(source, own)| {
            PATCHES.map(|(patch, shape, more)| {
                (format!("{source}, {patch}"), format!("{ALWAYS} {own} {shape} {more}"))
            })
        });
        let heaviest = cases.clone().find(|(case, _)| case == heaviest).expect("it is a case");
        let slowest = slowest(cases, |(case, assignments)| {
            let time = percentile(microseconds(assignments, steps, 0.005), 50.0);
            show_case(time, &format!("{case}, {edits}"));
            time
        });
        for (kind, (case, assignments)) in [("heaviest", heaviest), ("slowest", slowest)] {
            let count = |blocks: usize| instructions(&assignments, steps, blocks);
            let millions = (count(1 + COUNTED) - count(1)) / (1e6 * COUNTED as f64);
            let name = format!(
                "A 64-frame block of the {kind} patch with {edits} ({case}: {millions:.1} million instructions)"
            );
            print_deadline(&name, microseconds(&assignments, steps, 5.0), &LIMITS);
        }
    }
    search::run();
}

/// Plays blocks for `seconds` of processor time, and at least three, and returns the time of each.
fn microseconds(assignments: &str, edit_steps: f64, seconds: f64) -> Vec<f64> {
    let (blocks, began) = (blocks(assignments, edit_steps).zip(1..), ThreadTime::now());
    let in_time =
        blocks.take_while(|(_, count)| *count <= 3 || began.elapsed().as_secs_f64() < seconds);
    in_time.map(|(time, _)| time).collect()
}

/// Runs this program under callgrind to [`play`] `blocks` blocks, and returns the number of
/// instructions. That includes starting and ending, so the caller subtracts a shorter run.
fn instructions(assignments: &str, edit_steps: f64, blocks: usize) -> f64 {
    let mut callgrind = Command::new("valgrind");
    callgrind.args(["--tool=callgrind", "--callgrind-out-file=/dev/null"]);
    callgrind.arg(std::env::current_exe().expect("this program has a path"));
    callgrind.args([PLAY, assignments, &edit_steps.to_string(), &blocks.to_string()]);
    let report = callgrind.output().expect("valgrind is installed").stderr;
    let report = String::from_utf8_lossy(&report);
    let count = report.split("Collected :").nth(1).and_then(|rest| rest.split_whitespace().next());
    count.and_then(|count| count.parse().ok()).unwrap_or_else(|| panic!("{report}"))
}

/// Plays `count` blocks. The arguments are those that [`instructions`] puts on the command line.
pub fn play(assignments: &str, edit_steps: &str, count: &str) {
    let (edit_steps, count) = edit_steps.parse().ok().zip(count.parse().ok()).expect("two numbers");
    blocks(assignments, edit_steps).take(count).for_each(drop);
}

/// The patch with a full list of edits. Each lane has a quarter of them, laid end to end. Every
/// edit has its own seeds, a `vary` and a fade.
fn settings(assignments: &str, edit_steps: f64) -> Settings {
    let mut settings = patch(assignments).settings;
    let point = |i: usize| KeyPoint {
        step: i as f64 / 8.0,
        value: (i % 7) as f64 / 8.0,
        ease: Ease::ALL[i % 13],
    };
    for lane in &mut settings.lanes {
        lane.keys.set_points(&std::array::from_fn::<_, { Keys::MAX_POINTS }, _>(point));
    }
    for place in 0..Edits::MAX {
        let at = |edits: usize| START_SECONDS + edits as f64 * edit_steps / STEPS_A_SECOND;
        let mut edit = Edit::new(at(place / LANES), at(place / LANES + 1));
        (edit.value_seed, edit.rhythm_seed) = (Some(place as u16 + 9), Some(place as u16 + 9));
        (edit.vary, edit.fade) = (0.5, 1.0);
        settings.edits.insert(place % LANES, edit).expect("there is room");
    }
    settings
}

/// Plays blocks without end, each at a random place among the edits, and yields the time of each
/// in microseconds.
fn blocks(assignments: &str, edit_steps: f64) -> impl Iterator<Item = f64> {
    let mut timed = Timed::new(&settings(assignments, edit_steps));
    let edited_samples = ((Edits::MAX / LANES) as f64 * edit_steps) as u64 - FRAMES as u64 + 1;
    (0..).map(move |index: u64| {
        timed.sample = ((START_SECONDS * RATE) as u64 + mix(index) % edited_samples) as i64;
        timed.settings.seed = index as u16 ^ 1;
        timed.play()
    })
}
