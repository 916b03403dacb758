//! Finds and draws takes on a thread of its own, so that sorting thousands never stalls the window.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use fermata_dsp::Forecast;

use crate::edits::Draft;
use crate::scale::LaneScale;

pub const ROWS: usize = 8;
/// How many seeds are sorted, from 1 on.
pub const SEEDS: u16 = 4096;
/// The points of a drawn take, and the most that a take is judged by.
const COLUMNS: usize = 640;
const PROBES: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Unsorted,
    Rising,
    Falling,
    Sparse,
    Busy,
    /// Most like the take that was playing when this order was chosen.
    Alike,
}

/// Whose takes are wanted. Its draft has the take of seed 0 there, so choosing one does not change it.
#[derive(Clone, PartialEq)]
pub struct Subject {
    pub draft: Draft,
    pub lane: usize,
    pub beats: Range<f64>,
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
    /// Works toward `query` without waiting, and says whether it has been answered.
    pub fn poll(&mut self, query: &Query) -> bool {
        if let Some((_, thread)) = self.running.take_if(|(_, thread)| thread.is_finished()) {
            // The editor's own guard reports a fault in here as it does any other.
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
        // If no thread can be had now, the next frame tries again.
        let thread = thread::Builder::new().name("fermata-takes".into()).spawn(work);
        self.running = thread.ok().map(|thread| (query, thread));
    }
}

impl Drop for Search {
    /// The host may unload the plugin's code next, so the thread cannot be left running in it.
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
        let values = subject.values(&subject.forecast(seed), COLUMNS, cancel)?;
        Some(Take { seed, values: values.into_iter().map(|value| value as f32).collect() })
    };
    let takes =
        ranking.iter().skip(query.page * ROWS).take(ROWS).map(take).collect::<Option<_>>()?;
    Some(Found { query, ranking, takes })
}

fn rank(query: &Query, cancel: &AtomicBool) -> Option<Arc<[u16]>> {
    let (subject, order) = (&query.subject, query.order);
    if order == Order::Unsorted {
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
        let values = subject.values(&forecast, probes, cancel)?;
        let cost = match order {
            Order::Rising => -climb(&values),
            Order::Falling => climb(&values),
            Order::Sparse => subject.activity(&forecast, &values),
            Order::Busy => -subject.activity(&forecast, &values),
            Order::Alike | Order::Unsorted => distance(&values, &model),
        };
        ranked.push((cost, seed));
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(ranked.into_iter().map(|(_, seed)| seed).collect())
}

impl Subject {
    fn forecast(&self, seed: u16) -> Forecast {
        let mut draft = self.draft.clone();
        // It needs no more edits than the take that is there, so there is room.
        let _ = draft.take(self.lane, &self.beats, seed);
        draft.forecast()
    }

    /// The middles of so many equal parts of it.
    fn places(&self, count: usize) -> impl Iterator<Item = f64> {
        let part = (self.beats.end - self.beats.start) / count as f64;
        (0..count).map(move |place| self.beats.start + (place as f64 + 0.5) * part)
    }

    fn values(&self, forecast: &Forecast, count: usize, cancel: &AtomicBool) -> Option<Vec<f64>> {
        let settings = &self.draft.settings;
        let is_flipped = LaneScale::of(settings, self.lane).is_flipped(settings, self.lane);
        let value =
            |beats| (!cancel.load(Ordering::Relaxed)).then(|| forecast.value(self.lane, beats));
        let upright = |value: f64| if is_flipped { 1.0 - value } else { value };
        self.places(count).map(|beats| value(beats).map(upright)).collect()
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

/// How much the values go up with time.
fn climb(values: &[f64]) -> f64 {
    let middle = (values.len() - 1) as f64 / 2.0;
    values.iter().enumerate().map(|(place, value)| (place as f64 - middle) * value).sum()
}

/// The take itself is no alternative to itself, and so is furthest of all.
fn distance(values: &[f64], model: &[f64]) -> f64 {
    match values.iter().zip(model).map(|(a, b)| (a - b).powi(2)).sum() {
        0.0 => f64::INFINITY,
        distance => distance,
    }
}
