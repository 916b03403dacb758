//! A rhythm that the user taps, and how near a take is to it.

use std::ops::Range;

use fermata_dsp::Forecast;
use fermata_dsp::settings::LaneSettings;

/// A tap that comes this long after the last one starts a new rhythm, if a bar has passed too.
const PAUSE_SECONDS: f64 = 2.0;
/// Without the song to keep time, the taps may be this much faster or slower than its tempo.
const MAX_TEMPO_ERROR: f64 = 1.25;
/// With the song, all the taps may be this many beats early or late, as with a long audio buffer.
const LATENESS_BEATS: [f64; 5] = [0.0, 0.05, -0.05, 0.1, 0.15];
/// A tap that is this many beats from any hit, or a hit this far from any tap, is a plain miss. It
/// counts for 1, and nearer ones for less.
const MISS_BEATS: f64 = 0.25;
/// What a hit before the first tap or after the last counts for. The user may tap only a part of
/// the bars, so this only decides between takes that fit that part equally well.
const UNTAPPED_COST: f64 = 0.05;
/// What taps at the greatest error of tempo count for.
const TEMPO_COST: f64 = 0.5;
/// The first tap may stand for any of this many hits at the start of the bars.
const FIRST_HITS: usize = 2;
/// The most steps that are searched for hits. Faster rhythms cannot be tapped anyway.
const MAX_STEPS: i64 = 1024;

/// Taps, in beats from the start of the selection.
#[derive(Clone, Default, PartialEq)]
pub struct Rhythm {
    pub beats: Vec<f64>,
    /// Whether the taps were made while the song played the selection. If not, only the gaps between
    /// them are known, and the first is at 0.
    is_in_time: bool,
}

/// How near a take is to a rhythm, and where the taps lie once they are fitted to the take.
pub struct Fit {
    pub distance: f64,
    pub taps: Vec<f64>,
}

impl Rhythm {
    /// Fits the taps to a take's `hits`, which are in beats from the start of the selection.
    pub fn fit(&self, hits: &[f64]) -> Fit {
        let placed = |(start, stretch): (f64, f64)| {
            let taps = Vec::from_iter(self.beats.iter().map(|tap| start + tap * stretch));
            let tempo_error = (stretch.ln() / MAX_TEMPO_ERROR.ln()).powi(2);
            Fit { distance: mismatch(&taps, hits) + TEMPO_COST * tempo_error, taps }
        };
        let fits = self.placements(hits).into_iter().map(placed);
        fits.min_by(|a, b| a.distance.total_cmp(&b.distance)).expect("there is always a placement")
    }

    /// The ways to lay the taps over `hits`, each as a shift in beats and a factor for the gaps.
    fn placements(&self, hits: &[f64]) -> Vec<(f64, f64)> {
        if self.is_in_time {
            return LATENESS_BEATS.map(|late| (-late, 1.0)).to_vec();
        }
        let length = self.beats.last().copied().unwrap_or(0.0);
        let mut placements = Vec::new();
        for &first in [0.0].iter().chain(hits.iter().take(FIRST_HITS)) {
            let stretches = hits.iter().map(|last| (last - first) / length);
            let near =
                stretches.filter(|by| (MAX_TEMPO_ERROR.recip()..=MAX_TEMPO_ERROR).contains(by));
            placements.extend(near.chain([1.0]).map(|stretch| (first, stretch)));
        }
        placements
    }
}

/// How badly `taps` and `hits` agree. Both are in order. A tap at the start of the selection needs
/// no hit, because a user taps there even if a hold began just before.
fn mismatch(taps: &[f64], hits: &[f64]) -> f64 {
    let miss = |gap: f64| (gap / MISS_BEATS).powi(2).min(1.0);
    let tapped = taps.first().zip(taps.last()).map_or(0.0..0.0, |(first, last)| *first..*last);
    let of_taps =
        taps.iter().map(|&tap| miss(gap_to_nearest(hits, tap)).min(miss(tap) + UNTAPPED_COST));
    let of_hits = hits.iter().map(|&hit| {
        let cost = miss(gap_to_nearest(taps, hit));
        if tapped.contains(&hit) { cost } else { cost.min(UNTAPPED_COST) }
    });
    of_taps.chain(of_hits).sum()
}

fn gap_to_nearest(sorted: &[f64], at: f64) -> f64 {
    let next = sorted.partition_point(|&other| other < at);
    let around = &sorted[next.saturating_sub(1)..sorted.len().min(next + 1)];
    around.iter().map(|other| (other - at).abs()).fold(f64::INFINITY, f64::min)
}

/// What a listener would tap in `beats`, counted from their start: the notes of a lane that plays
/// notes, the openings of a gate, and the jumps of any other lane. A gate is a lane with two levels.
/// `is_flipped` says that it opens on the lower one.
pub fn hits(
    forecast: &Forecast,
    lane: usize,
    own: &LaneSettings,
    beats: &Range<f64>,
    is_flipped: bool,
) -> Vec<f64> {
    let pattern = forecast.pattern(lane);
    let first = forecast.step(lane, beats.start);
    let steps = first..=forecast.step(lane, beats.end).min(first + MAX_STEPS);
    let is_gate = own.levels == 2 && own.bank.values().is_empty();
    let mut hits = Vec::new();
    for step in steps.filter(|&step| pattern.changed(step) && !pattern.rests(step)) {
        let start = forecast.beats(lane, step);
        if own.has_pitch() {
            let hold = pattern.hold_within(step, MAX_STEPS as u32);
            let length = forecast.beats(lane, hold.end) - start;
            hits.extend(pattern.notes(&hold).iter().map(|note| start + note.at * length));
        } else if !is_gate || (pattern.held(step) > pattern.held(step - 1)) != is_flipped {
            hits.push(start);
        }
    }
    // The allowance keeps a hit on the first bar line, and leaves out one on the last.
    hits.into_iter()
        .filter(|hit| beats.contains(&(hit + 1e-6)))
        .map(|hit| hit - beats.start)
        .collect()
}

/// Collects taps into a rhythm.
#[derive(Default)]
pub struct Tapper {
    pub rhythm: Rhythm,
    /// The time of the latest tap.
    last_seconds: f64,
}

/// When a tap is made.
pub struct Moment {
    pub seconds: f64,
    pub tempo: f64,
    pub bar_beats: f64,
    /// The song position, if the song is playing.
    pub playhead_beats: Option<f64>,
}

impl Tapper {
    /// Adds a tap. It starts a new rhythm if it comes after a pause, or past the end of `selection`.
    pub fn tap(&mut self, now: &Moment, selection: &Range<f64>) {
        let gap_seconds = now.seconds - std::mem::replace(&mut self.last_seconds, now.seconds);
        let gap_beats = gap_seconds * now.tempo / 60.0;
        let leeway = if self.rhythm.is_in_time { 1.0 } else { MAX_TEMPO_ERROR };
        let length = leeway * (selection.end - selection.start);
        let has_paused = gap_seconds > PAUSE_SECONDS && gap_beats > now.bar_beats;
        let next = self.rhythm.beats.last().map(|last| last + gap_beats);
        // A tap that is a little early for the end of the bars is meant for the start of a new pass.
        let early_beats = MISS_BEATS / 2.0;
        match next.filter(|&next| next < length - early_beats && !has_paused) {
            Some(next) => self.rhythm.beats.push(next),
            None => {
                let at = now.playhead_beats.filter(|at| selection.contains(&(at + early_beats)));
                let first = at.map_or(0.0, |at| at - selection.start);
                self.rhythm = Rhythm { beats: vec![first], is_in_time: at.is_some() };
            }
        }
    }
}
