//! Keeps two public enums of the first release, [`Target`] and [`SourceKind`], working. They are
//! mapped onto the lists of effect knobs and of sources, which later releases can add to.
//!
//! [`Target`] names the first seven of [`KNOBS`], and [`SourceKind`] the first eight of
//! [`SOURCES`]. Neither enum can gain a variant, because that would break programs that match on
//! it.

use std::ops::{Index, IndexMut};

use crate::effects::{KNOBS, Knob};
use crate::settings::{Depths, Fx, Settings, SourceKind, Target};
use crate::sources::SOURCES;

impl Target {
    fn knob(self) -> &'static Knob {
        KNOBS[self as usize]
    }
}

impl Index<Target> for Depths {
    type Output = f64;

    fn index(&self, target: Target) -> &f64 {
        &self[target.knob()]
    }
}

impl IndexMut<Target> for Depths {
    fn index_mut(&mut self, target: Target) -> &mut f64 {
        &mut self[target.knob()]
    }
}

impl Fx {
    /// How far the knob for `target` is turned, from 0 to 1, before the lanes add their modulation.
    pub fn travel(&self, target: Target) -> f64 {
        target.knob().travel(self)
    }

    /// Whether turning the knob `target` changes the sound. For example, the filter's knobs have no
    /// effect while the filter is off.
    pub fn is_heard(&self, target: Target) -> bool {
        target.knob().is_heard(&Settings { fx: *self, ..Settings::blank() })
    }
}

impl Settings {
    /// The lowest and highest travel, within 0..=1, to which the lanes can turn `target`.
    pub fn modulation_range(&self, target: Target) -> (f64, f64) {
        target.knob().modulation_range(self)
    }
}

impl SourceKind {
    /// Whether the source's value changes continuously between steps. A lane's `sample` setting
    /// overrides this, and holds the value for each step.
    pub fn flows(self) -> bool {
        SOURCES[self as usize].flows
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Choice;

    #[test]
    fn the_closed_lists_begin_the_open_ones() {
        let depth_keys: Vec<_> = Target::NAMES.iter().map(|name| format!("to.{name}")).collect();
        assert_eq!(Target::ALL.map(|target| target.knob().depth_key)[..], depth_keys);
        assert_eq!(SourceKind::ALL.map(|kind| SOURCES[kind as usize].name), SourceKind::NAMES);
    }
}
