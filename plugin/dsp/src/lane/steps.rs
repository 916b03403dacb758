//! A score's values, worked out a chunk of steps at a time and remembered.

use super::link::{LINKED, OWN};
use super::score::Score;

/// Steps in a chunk. Longer chunks spread the cost of a rule or a time link over more steps, and
/// make a seek dearer.
pub(super) const CHUNK: usize = 128;

/// Chunks by number, each in the slot that its low bits name.
#[derive(Debug, Clone)]
struct Memo<const SLOTS: usize> {
    numbers: [i64; SLOTS],
    chunks: [[f64; CHUNK]; SLOTS],
}

impl<const SLOTS: usize> Memo<SLOTS> {
    const NO_CHUNKS: [i64; SLOTS] = [i64::MIN; SLOTS];

    fn new() -> Self {
        Self { numbers: Self::NO_CHUNKS, chunks: [[0.0; CHUNK]; SLOTS] }
    }

    /// The values from `step` to the end of its chunk. `fill` is given that chunk's first step.
    #[inline]
    fn read(&mut self, step: i64, fill: impl FnOnce(i64, &mut [f64; CHUNK])) -> &[f64] {
        let number = step >> CHUNK.ilog2();
        let slot = number as usize % SLOTS;
        if self.numbers[slot] != number {
            fill(number * CHUNK as i64, &mut self.chunks[slot]);
            self.numbers[slot] = number;
        }
        &self.chunks[slot][step as usize % CHUNK..]
    }
}

/// What the stages before the rule give, by looped step.
#[derive(Debug, Clone)]
struct Sources {
    /// Enough for the longest loop.
    own: Memo<16>,
    linked: Memo<2>,
}

#[derive(Debug, Clone)]
pub(super) struct Steps {
    score: Score,
    /// Enough for the longest hold that a move or a gate looks at.
    values: Memo<4>,
    sources: Sources,
}

impl Steps {
    pub fn new(score: Score) -> Self {
        Self {
            score,
            values: Memo::new(),
            sources: Sources { own: Memo::new(), linked: Memo::new() },
        }
    }

    pub fn score(&self) -> &Score {
        &self.score
    }

    /// Returns whether `score` differs from the last.
    pub fn set(&mut self, score: Score) -> bool {
        if score == self.score {
            return false;
        }
        if score.nest != self.score.nest {
            self.sources.own.numbers = Memo::NO_CHUNKS;
            self.sources.linked.numbers = Memo::NO_CHUNKS;
        }
        self.values.numbers = Memo::NO_CHUNKS;
        self.score = score;
        true
    }

    /// The values from `step` to the end of its chunk: at least one.
    #[inline]
    pub fn ahead(&mut self, step: i64) -> &[f64] {
        self.values.read(step, |first, out| self.sources.fill(&self.score, first, out))
    }

    /// What [`Score::value`] gives.
    #[inline]
    pub fn value(&mut self, step: i64) -> f64 {
        self.ahead(step)[0]
    }

    /// A later step, up to which the value at `step` is sure to last.
    pub fn lasts_until(&mut self, step: i64) -> i64 {
        let ahead = self.ahead(step);
        step + 1 + ahead[1..].iter().take_while(|&&value| value == ahead[0]).count() as i64
    }
}

impl Sources {
    #[inline(never)]
    fn fill(&mut self, score: &Score, first: i64, out: &mut [f64; CHUNK]) {
        if score.window.is_on() || score.phrasing.is_on() {
            self.walk(score, first, out);
        } else {
            score.nest.fill(OWN, first, out);
        }
        score.shape.apply_to(out);
    }

    /// Walks from the start of the phrase, carrying the hold and the rule's value along.
    fn walk(&mut self, score: &Score, first: i64, out: &mut [f64; CHUNK]) {
        let Score { window, nest, phrasing, .. } = score;
        let mut own = |step: i64| self.own.read(step, |first, out| nest.fill(OWN, first, out))[0];
        let mut linked =
            |step: i64| self.linked.read(step, |first, out| nest.fill(LINKED, first, out))[0];

        let mut place = window.place(first);
        let lead_in = phrasing.steps_before(place.step - window.start);
        place.step -= lead_in;
        let hold = if score.stepped && window.varies() {
            window.hold_start(place, &mut own)
        } else {
            place
        };
        let mut source = own(place.step);
        let mut offered = window.redrawn(hold).unwrap_or(source);
        let (mut kept, mut in_phrase) = (offered, 0);
        for index in -lead_in..CHUNK as i64 - 1 {
            if let Ok(index) = usize::try_from(index) {
                out[index] = kept;
            }
            let (pass, before) = (place.pass, source);
            place = window.next(place);
            source = own(place.step);
            if source != before || place.pass != pass || !score.stepped {
                offered = window.redrawn(place).unwrap_or(source);
            }
            in_phrase = if place.pass != pass || in_phrase + 1 == phrasing.steps {
                0
            } else {
                in_phrase + 1
            };
            kept = if in_phrase == 0 {
                offered
            } else {
                phrasing.keep(kept, offered, || linked(place.step))
            };
        }
        out[CHUNK - 1] = kept;
    }
}
