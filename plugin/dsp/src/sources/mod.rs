//! What can make a lane's values. Each source is one file, which describes it and plays it.

mod description;
mod fpsr;
mod seeded;

use description::Play;
pub use description::Source;
pub(crate) use description::Uses;

use crate::generators::{Salts, Streams};
use crate::settings::{LaneSettings, SourceKind};

mod attractor;
mod bd;
mod keys;
mod life;
mod noise;
mod qs;
mod rline;
mod sm;
mod tm;
mod walk;
mod wave;

// Songs store a source as its place here, so a new one goes last.
seeded::sources! {
    sm as Sm,
    tm as Tm,
    qs as Qs,
    bd as Bd,
    rline as RLine,
    noise as Noise,
    wave as Wave,
    keys as Keys,
    walk as Walk,
    attractor as Attractor,
    life as Life,
}

impl LaneSettings {
    /// What makes its values. Unlike [`source`](Self::source), this can be any source.
    pub fn chosen_source(&self) -> &'static Source {
        SOURCES[self.source_number()]
    }

    /// Whether its value holds between steps: the source is stepped, sampled or clocked.
    pub fn is_stepped(&self) -> bool {
        self.sample || !self.chosen_source().flows || self.link.clocked && self.link.lane > 0
    }

    /// The chosen source's place in [`SOURCES`].
    pub(crate) fn source_number(&self) -> usize {
        let later = SourceKind::ALL.len() - 1 + usize::from(self.later_source);
        if self.later_source > 0 && later < SOURCES.len() { later } else { self.source as usize }
    }

    pub(crate) fn choose_source(&mut self, number: usize) {
        (self.source, self.later_source) = match SourceKind::ALL.get(number) {
            Some(&kind) => (kind, 0),
            None => (SourceKind::Sm, (number + 1 - SourceKind::ALL.len()) as u8),
        };
    }
}
