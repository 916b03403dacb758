//! A seeded search through random patches, for slow blocks and for late lanes.

use super::random::{EDITED_TIME, Random};
use super::timed::{LIMITS, Timed};
use crate::measure::{percentile, slowest};
use crate::table::{DEADLINE_FRAMES as FRAMES, print_deadline, print_figure};
use crate::{RATE, TEMPO};

const PATCHES: u64 = 1000;
/// Each patch seeks this many times, and plays for [`PLAYED_BLOCKS`] after each seek.
const SEEKS: usize = 4;
const PLAYED_BLOCKS: usize = RATE as usize / FRAMES;

pub fn run() {
    let median = |times: Vec<f64>| percentile(times, 50.0);
    let worst = slowest(0..PATCHES, |&seed| median(stressed(seed, 24)));
    let name = format!(
        "A 64-frame block of the slowest of {PATCHES} random patches, with a seek, a new seed and automation in every block"
    );
    print_deadline(&name, stressed(worst, 30_000), &LIMITS);

    let plays = Vec::from_iter((0..PATCHES).map(Play::of));
    let name = "A 64-frame block of all those patches, with a seek in every second";
    print_deadline(
        name,
        plays.iter().flat_map(|play| play.microseconds.clone()).collect(),
        &LIMITS,
    );

    let percent = |count: usize| 100.0 * count as f64 / PATCHES as f64;
    let late = Vec::from_iter(plays.iter().filter(|play| play.longest_late_blocks > 0));
    print_figure("Random patches in which a lane was ever late", percent(late.len()), "%");
    let (heavy, light): (Vec<&Play>, _) = late.into_iter().partition(|play| play.is_too_heavy);
    print_figure("Random patches that were too heavy to play live", percent(heavy.len()), "%");
    let to_ms = |play: &&Play| (play.longest_late_blocks * FRAMES) as f64 / RATE * 1e3;
    let kinds = [("not too heavy", light), ("too heavy", heavy)];
    for (kind, plays) in kinds.into_iter().filter(|(_, plays)| !plays.is_empty()) {
        let milliseconds = Vec::from_iter(plays.iter().map(to_ms));
        for (statistic, percent) in [("median", 50.0), ("most", 100.0)] {
            let name = format!("Longest lateness in a patch that was late and {kind}, {statistic}");
            print_figure(&name, percentile(milliseconds.clone(), percent), "ms");
        }
    }
}

/// A song position among the edits of a synced lane, in samples.
fn position(random: &mut Random) -> i64 {
    (random.next() * EDITED_TIME * 60.0 / TEMPO * RATE) as i64
}

/// Times `blocks` blocks of a random patch. Each has a seek, a new seed, and one other setting that
/// differs from the patch.
fn stressed(seed: u64, blocks: usize) -> Vec<f64> {
    let mut random = Random::new(seed);
    let patch = random.patch();
    let mut timed = Timed::new(&patch);
    let play = |index: usize| {
        (*timed.settings, timed.sample) = (*patch, position(&mut random));
        timed.settings.seed = index as u16;
        random.automate(&mut timed.settings);
        timed.play()
    };
    (0..blocks).map(play).collect()
}

/// What happened while a random patch played with its settings left alone.
#[derive(Default)]
struct Play {
    microseconds: Vec<f64>,
    /// The most blocks in a row in which some lane was late.
    longest_late_blocks: usize,
    /// Whether the editor would have marked a lane.
    is_too_heavy: bool,
}

impl Play {
    fn of(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let (mut timed, mut play) = (Timed::new(&random.patch()), Self::default());
        for _ in 0..SEEKS {
            timed.sample = position(&mut random);
            let mut late_blocks = 0;
            for _ in 0..PLAYED_BLOCKS {
                play.microseconds.push(timed.play());
                let lanes = timed.engine.snapshot().lanes;
                late_blocks =
                    if lanes.iter().any(|lane| lane.is_late) { late_blocks + 1 } else { 0 };
                play.longest_late_blocks = play.longest_late_blocks.max(late_blocks);
                play.is_too_heavy |= lanes.iter().any(|lane| lane.is_too_heavy);
            }
        }
        play
    }
}
