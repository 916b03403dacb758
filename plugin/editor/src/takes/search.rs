//! Sorts and samples takes on a background thread, so that comparing thousands of seeds never
//! stalls the window.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use fermata_dsp::Forecast;

use super::sketch::{self, Sketch};
use super::taps::{self, Rhythm};
use crate::edits::Draft;

pub const ROWS: usize = 8;
/// The takes on offer are those of the seeds from 1 to this number.
pub const SEEDS: u16 = 4096;
/// How many values are sampled to draw a take.
const COLUMNS: usize = 640;
/// The most values that are sampled to rank a take.
const PROBES: usize = 256;

#[derive(Clone, PartialEq)]
pub enum Order {
    Unsorted,
    Rising,
    Falling,
    Sparse,
    Busy,
    /// The takes that are most like the one that was playing when this order was chosen come first.
    Alike,
    /// The takes that are nearest to a sketch, which must not be empty, come first.
    Sketched(Sketch),
    /// The takes that are nearest to a tapped rhythm come first.
    Tapped(Rhythm),
}

/// The lane and the bars to find takes for. The draft always has the take of seed 0 in those bars,
/// so that choosing a take does not change the query and restart the search.
#[derive(Clone, PartialEq)]
pub struct Subject {
    pub draft: Draft,
    pub lane: usize,
    pub beats: Range<f64>,
    /// Whether the graph draws the lane upside down.
    pub is_flipped: bool,
}

#[derive(Clone, PartialEq)]
pub struct Query {
    pub subject: Subject,
    pub order: Order,
    /// What [`Order::Alike`] compares with.
    pub model: Draft,
    pub page: usize,
}

pub struct Take {
    pub seed: u16,
    pub values: Vec<f32>,
    /// Where the user's taps fit this take, in beats from the start of the bars.
    pub taps: Vec<f64>,
}

pub struct Found {
    pub query: Query,
    /// Every seed, in the order asked for.
    ranking: Arc<[u16]>,
    pub takes: Vec<Take>,
}

#[derive(Default)]
pub struct Search {
    pub found: Option<Found>,
    running: Option<(Query, JoinHandle<Option<Found>>)>,
    cancel: Arc<AtomicBool>,
}

impl Search {
    /// Starts, checks or cancels the search for `query`, without blocking. Returns whether `found`
    /// answers it.
    pub fn poll(&mut self, query: &Query) -> bool {
        if let Some((_, thread)) = self.running.take_if(|(_, thread)| thread.is_finished()) {
            // Pass a panic on to the editor's thread, where it is caught and reported like any
            // other.
            let found = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            self.found = found.or(self.found.take());
        }
        let is_answered = self.found.as_ref().is_some_and(|found| found.query == *query);
        match &self.running {
            Some((running, _)) => _ = self.cancel.fetch_or(running != query, Ordering::Relaxed),
            None if !is_answered => self.start(query.clone()),
            None => {}
        }
        is_answered
    }

    fn start(&mut self, query: Query) {
        let is_same_order =
            |found: &&Found| Query { page: query.page, ..found.query.clone() } == query;
        let ranking = self.found.as_ref().filter(is_same_order).map(|found| found.ranking.clone());
        self.cancel = Arc::default();
        let (asked, cancel) = (query.clone(), self.cancel.clone());
        let work = move || answer(asked, ranking, &cancel);
        // If the thread cannot be started, the next frame tries again.
        let thread = thread::Builder::new().name("fermata-takes".into()).spawn(work);
        self.running = thread.ok().map(|thread| (query, thread));
    }
}

impl Drop for Search {
    /// Waits for the thread, because the host may unload the plugin's code next.
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
        if let Some((_, thread)) = self.running.take() {
            let _ = thread.join();
        }
    }
}

fn answer(query: Query, ranking: Option<Arc<[u16]>>, cancel: &AtomicBool) -> Option<Found> {
    let subject = &query.subject;
    let ranking = ranking.or_else(|| rank(&query, cancel))?;
    let take = |&seed: &u16| {
        let forecast = subject.forecast(seed);
        let values = subject.values(&forecast, COLUMNS, cancel)?;
        let taps = match &query.order {
            Order::Tapped(rhythm) => rhythm.fit(&subject.hits(&forecast)).taps,
            _ => Vec::new(),
        };
        Some(Take { seed, values: values.into_iter().map(|value| value as f32).collect(), taps })
    };
    let takes =
        ranking.iter().skip(query.page * ROWS).take(ROWS).map(take).collect::<Option<_>>()?;
    Some(Found { query, ranking, takes })
}

fn rank(query: &Query, cancel: &AtomicBool) -> Option<Arc<[u16]>> {
    let (subject, order) = (&query.subject, &query.order);
    if *order == Order::Unsorted {
        return Some((1..=SEEDS).collect());
    }
    let model = query.model.forecast();
    let steps = model.steps(subject.lane, subject.beats.end)
        - model.steps(subject.lane, subject.beats.start);
    let probes = (steps.round() as usize).clamp(8, PROBES);
    let model = subject.values(&model, probes, cancel)?;
    let mut ranked = Vec::new();
    for seed in 1..=SEEDS {
        let forecast = subject.forecast(seed);
        let values = |count: usize| subject.values(&forecast, count, cancel);
        let cost = match order {
            Order::Rising => -climb(&values(probes)?),
            Order::Falling => climb(&values(probes)?),
            Order::Sparse => subject.activity(&forecast, &values(probes)?),
            Order::Busy => -subject.activity(&forecast, &values(probes)?),
            Order::Alike | Order::Unsorted => distance(&values(probes)?, &model),
            Order::Sketched(sketch) => sketch.distance(&values(sketch::COLUMNS)?),
            Order::Tapped(_) if cancel.load(Ordering::Relaxed) => return None,
            Order::Tapped(rhythm) => rhythm.fit(&subject.hits(&forecast)).distance,
        };
        ranked.push((cost, seed));
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(ranked.into_iter().map(|(_, seed)| seed).collect())
}

impl Subject {
    fn forecast(&self, seed: u16) -> Forecast {
        let mut draft = self.draft.clone();
        // This cannot fail: it replaces the draft's take with one that needs no more edits.
        let _ = draft.try_take(self.lane, &self.beats, seed);
        draft.forecast()
    }

    /// Divides the bars into `count` equal parts, and returns the beat in the middle of each.
    fn places(&self, count: usize) -> impl Iterator<Item = f64> {
        let part = (self.beats.end - self.beats.start) / count as f64;
        (0..count).map(move |place| self.beats.start + (place as f64 + 0.5) * part)
    }

    fn values(&self, forecast: &Forecast, count: usize, cancel: &AtomicBool) -> Option<Vec<f64>> {
        let value =
            |beats| (!cancel.load(Ordering::Relaxed)).then(|| forecast.value(self.lane, beats));
        let upright = |value: f64| if self.is_flipped { 1.0 - value } else { value };
        self.places(count).map(|beats| value(beats).map(upright)).collect()
    }

    fn hits(&self, forecast: &Forecast) -> Vec<f64> {
        let own = &self.draft.settings.lanes[self.lane];
        taps::hits(forecast, self.lane, own, &self.beats, self.is_flipped)
    }

    /// How often a stepped lane jumps, or how far a flowing one travels.
    fn activity(&self, forecast: &Forecast, values: &[f64]) -> f64 {
        let pattern = forecast.pattern(self.lane);
        if pattern.is_stepped() {
            let steps = self.places(values.len()).map(|beats| forecast.step(self.lane, beats));
            steps.filter(|&step| pattern.changed(step)).count() as f64
        } else {
            values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum()
        }
    }
}

/// A score for how much the values rise with time. It is proportional to the slope of the straight
/// line that fits them best.
fn climb(values: &[f64]) -> f64 {
    let middle = (values.len() - 1) as f64 / 2.0;
    values.iter().enumerate().map(|(place, value)| (place as f64 - middle) * value).sum()
}

/// How much a take's `values` differ from `model`, the values that it is compared with. An
/// identical take offers nothing new, so it gets an infinite distance and is ranked last.
fn distance(values: &[f64], model: &[f64]) -> f64 {
    match values.iter().zip(model).map(|(a, b)| (a - b).powi(2)).sum() {
        0.0 => f64::INFINITY,
        distance => distance,
    }
}
