//! The sources: everything that can make a lane's values.
//!
//! Each source is one file, which describes it in a [`Source`] and computes its values by
//! implementing [`Play`]. Most wrap one of the [`generators`](crate::generators). To add a source,
//! copy `wave.rs`, declare the new module, add its type at the end of the `sources!` list below,
//! and give its settings a field in [`LaneSettings`].

mod description;
mod fpsr;
mod seeded;

use description::Play;
pub use description::Source;
pub(crate) use description::Uses;

use crate::budget::Cost;
use crate::generators::{Salts, Streams};
use crate::settings::{LaneSettings, SourceKind};

mod attractor;
mod bd;
mod euclid;
mod keys;
mod life;
mod noise;
mod qs;
mod rline;
mod sm;
mod tm;
mod walk;
mod wave;

// Saved songs store a source as its index in this list, so a new source must go last.
seeded::sources! {
    sm::SmSource,
    tm::TmSource,
    qs::QsSource,
    bd::BdSource,
    rline::RLineSource,
    noise::NoiseSource,
    wave::WaveSource,
    keys::KeysSource,
    walk::WalkSource,
    attractor::AttractorSource,
    life::LifeSource,
    euclid::EuclidSource,
}

impl LaneSettings {
    /// The source that the lane plays. Unlike the field [`source`](Self::source), this also covers
    /// the sources that are newer than the eight in [`SourceKind`].
    pub fn chosen_source(&self) -> &'static Source {
        SOURCES[self.source_number()]
    }

    /// Whether the lane's pattern is made of holds, with one value for each step, before any move
    /// or figure shapes it. That is so if the source is stepped, if `sample` is on, or if the lane
    /// has a link with `clocked` on.
    pub fn is_stepped(&self) -> bool {
        self.sample || !self.chosen_source().flows || self.link.clocked && self.link.lane > 0
    }

    /// The chosen source's index in [`SOURCES`].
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Choice;
    use crate::generators::{Edition, mix};
    use crate::settings::QsWave;

    #[test]
    fn a_fill_gives_each_step_s_own_bits_in_every_edition_and_where_integers_wrap() {
        let firsts = [-90, 4000, (1 << 26) - 70, i64::from(i32::MAX) - 70, 1 << 40];
        for (source, case) in
            (0..SOURCES.len()).flat_map(|one| (0..72).map(move |case| (one, case)))
        {
            let mut lane = LaneSettings::new(0);
            lane.choose_source(source);
            (lane.edition, lane.hashed) = (Edition::from_index(case % 3), case / 3 % 2 == 0);
            (lane.qs.wave, lane.qs.quantise) = (QsWave::from_index(case / 6 % 6), case < 54);
            (lane.sm.reseed, lane.sm.one_line) = ([1, 3, 200][case / 6 % 3], case < 36);
            (lane.sm.inner, lane.walk.span) = (case as i32 - 30, 2 << (case % 12));
            let mut seeded = Seeded::new(&lane);
            seeded.seed(Salts { rhythm: mix(case as u64), value: mix(!case as u64) });
            for first in firsts {
                let mut filled = [0.0; 150];
                seeded.fill(first, &mut filled);
                for (step, value) in (first..).zip(filled) {
                    let wanted = seeded.value(step, 0.0);
                    assert_eq!(value.to_bits(), wanted.to_bits(), "{source}, {case}, {step}");
                }
            }
        }
    }
}
