//! Timing.
//!
//! On a shared processor, other programs slow the benchmark by up to half, for seconds on end. So
//! the things being compared run a race: they take turns to play the same passage, for many rounds,
//! and are disturbed alike. The result for each is the time of its median round.
//!
//! Each round is also timed in pieces that are short enough to fall between disturbances. Other
//! programs never speed a piece up, so the sum of each piece's quickest time estimates the time on
//! an undisturbed core. That sum is reported beside the median.

use std::ops::Sub;
use std::time::{Duration, Instant};

use crate::BLOCK;

/// The length of the passage in samples: 11 seconds, which is long enough to include many holds.
pub const PASSAGE: usize = 1 << 19;
const PIECE: Duration = Duration::from_micros(40);
/// A race lasts for at least this many rounds, and for at least the time `RACE`.
const ROUNDS: usize = 100;
const RACE: Duration = Duration::from_secs(15);

/// A buffer aligned to a cache line, as a host's buffers are. Otherwise one side of a comparison
/// could be slowed by stores that straddle two lines.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Samples(pub [f32; BLOCK]);

/// The number of samples that one call processes, and the function to call.
pub struct Work<'a>(pub usize, pub Box<dyn FnMut() + 'a>);

impl<'a> Work<'a> {
    pub fn new(samples: usize, call: impl FnMut() + 'a) -> Self {
        Self(samples, Box::new(call))
    }

    fn seconds(&mut self, calls: usize) -> f64 {
        let start = Instant::now();
        (0..calls).for_each(|_| self.1());
        start.elapsed().as_secs_f64()
    }
}

/// The time that some work takes, in nanoseconds per sample.
#[derive(Clone, Copy)]
pub struct Time {
    /// In the median round. Targets are judged by this time.
    pub median: f64,
    /// The sum of each piece's quickest time, which estimates the time on an undisturbed core.
    pub quickest: f64,
}

impl Time {
    /// Applies `function` to the medians of `times`, and separately to their quickest times.
    pub fn of<const N: usize>(times: [Self; N], function: impl Fn([f64; N]) -> f64) -> Self {
        let (median, quickest) = (times.map(|time| time.median), times.map(|time| time.quickest));
        Self { median: function(median), quickest: function(quickest) }
    }

    pub fn min(self, other: Self) -> Self {
        Self::of([self, other], |[one, other]| one.min(other))
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::of([self, other], |[one, other]| one - other)
    }
}

/// One implementation in a race, with the times in seconds of its pieces and its rounds so far.
struct Runner<'a> {
    work: Work<'a>,
    quickest: Vec<f64>,
    rounds: Vec<f64>,
}

impl<'a> Runner<'a> {
    fn new(mut work: Work<'a>) -> Self {
        let calls = PASSAGE / work.0;
        let pieces = (work.seconds(calls) / PIECE.as_secs_f64()) as usize;
        let quickest = vec![f64::MAX; pieces.next_power_of_two().min(calls)];
        Self { work, quickest, rounds: Vec::new() }
    }

    fn play(&mut self) {
        let (calls, mut round) = (PASSAGE / self.work.0 / self.quickest.len(), 0.0);
        for quickest in &mut self.quickest {
            let seconds = self.work.seconds(calls);
            (*quickest, round) = (quickest.min(seconds), round + seconds);
        }
        self.rounds.push(round);
    }

    fn time(self) -> Time {
        let [quickest, median] = [self.quickest.iter().sum(), percentile(self.rounds, 50.0)]
            .map(|seconds| seconds * 1e9 / PASSAGE as f64);
        Time { median, quickest }
    }
}

/// Runs a race, and returns each entrant's time. An entrant may have several implementations, such
/// as builds for different processors, and then the fastest counts.
pub fn time<const N: usize>(entrants: [Vec<Work<'_>>; N]) -> [Time; N] {
    let mut runners = entrants.map(|ways| Vec::from_iter(ways.into_iter().map(Runner::new)));
    play_rounds(|| runners.iter_mut().flatten().for_each(Runner::play));
    runners.map(|ways| ways.into_iter().map(Runner::time).reduce(Time::min).expect("it has a way"))
}

/// Runs one race for all the `pairs`, and returns their times. In every round, the two of a pair
/// play one straight after the other.
pub fn time_pairs<const N: usize>(pairs: [[Work<'_>; 2]; N]) -> [[Time; 2]; N] {
    let mut runners = pairs.map(|pair| pair.map(Runner::new));
    play_rounds(|| runners.iter_mut().flatten().for_each(Runner::play));
    runners.map(|pair| pair.map(Runner::time))
}

fn play_rounds(mut play_round: impl FnMut()) {
    let start = Instant::now();
    for _ in (0..).take_while(|&round| round < ROUNDS || start.elapsed() < RACE) {
        play_round();
    }
}

pub fn percentile(mut values: Vec<f64>, percent: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * percent / 100.0).ceil() as usize]
}

/// Finds the slowest of `cases`, by timing them and dropping the faster half until one is left.
/// Each case is ranked by its shortest time so far, so that one disturbance does not decide.
pub fn slowest<T>(cases: impl Iterator<Item = T>, mut time: impl FnMut(&T) -> f64) -> T {
    let mut left = Vec::from_iter(cases.map(|case| (f64::MAX, case)));
    while left.len() > 1 {
        for _ in 0..if left.len() > 32 { 1 } else { 3 } {
            left.iter_mut().for_each(|(least, case)| *least = least.min(time(case)));
        }
        left.sort_by(|one, other| other.0.total_cmp(&one.0));
        left.truncate(left.len().div_ceil(2));
    }
    left.pop().expect("there is a case").1
}
