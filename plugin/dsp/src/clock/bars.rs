//! Meters, and the bars that they make. Beats are quarter notes, whatever the meter.

use super::bar_map::BarMap;
use crate::math::floor;

/// A time signature, such as 7/8.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Meter {
    count: f64,
    unit: f64,
}

impl Default for Meter {
    /// 4/4.
    fn default() -> Self {
        Self { count: 4.0, unit: 4.0 }
    }
}

impl Meter {
    /// A meter of `count` notes to the bar, where `unit` such notes make a whole note. Neither has
    /// to be a whole number. Returns `None` if a bar would be shorter than 1/64 of a beat or longer
    /// than 1,024 beats.
    #[inline]
    pub fn new(count: f64, unit: f64) -> Option<Self> {
        let is_sane = unit.is_normal() && (unit / 256.0..=unit * 256.0).contains(&count);
        is_sane.then_some(Self { count, unit })
    }

    /// The upper number of the time signature, such as the 7 of 7/8.
    pub fn count(self) -> f64 {
        self.count
    }

    /// The lower number of the time signature, such as the 8 of 7/8.
    pub fn unit(self) -> f64 {
        self.unit
    }

    /// The length of a bar in beats.
    pub fn bar_beats(self) -> f64 {
        4.0 * self.count / self.unit
    }
}

/// Bars of a single meter, extending both ways from a known bar line. Bars count from 0, and the
/// default is 4/4 from the start of the song.
///
/// ```
/// use fermata_dsp::{Bars, Meter};
///
/// let after_two_of_four = Bars::default().changed_at(8.0, Meter::new(7.0, 8.0).unwrap());
/// assert_eq!(after_two_of_four.start_beats(3.0), 11.5);
/// assert_eq!(after_two_of_four.bar_at(15.0), 4.0);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Bars {
    meter: Meter,
    /// The position in beats of one known bar line. The next field, `bar`, is the number of the bar
    /// that begins there.
    beats: f64,
    bar: f64,
}

impl From<Meter> for Bars {
    /// The bars of a song that has had this meter from its start.
    fn from(meter: Meter) -> Self {
        Self { meter, beats: 0.0, bar: 0.0 }
    }
}

impl Bars {
    /// The bars of a song in which, according to the host, a bar begins at `start_beats`. `number`
    /// is that bar's number, if the host gives it. If `start_beats` is not a possible position, it
    /// is ignored and the bars count from beat 0.
    #[inline]
    pub fn through(meter: Meter, start_beats: f64, number: Option<i32>) -> Self {
        /// A host may round a bar line to the nearest sample. A bar line's true position is a whole
        /// number of ticks (960ths of a beat), so rounding to the nearest tick undoes the host's
        /// error.
        const TICKS_PER_BEAT: f64 = 960.0;
        let start = if start_beats.abs() <= 1e9 { start_beats } else { 0.0 };
        let start = floor(start * TICKS_PER_BEAT + 0.5) as f64 / TICKS_PER_BEAT;
        // A host that does not count its bars always reports bar 0, so 0 is treated as missing.
        let number = number.filter(|&number| number != 0).map(i64::from);
        let bar = number.unwrap_or_else(|| floor(start / meter.bar_beats() + 0.5));
        Self { meter, beats: start - bar as f64 * meter.bar_beats(), bar: 0.0 }
    }

    /// Returns the song's bars after a change to `meter` at the position `beats`. The change begins
    /// a new bar there, and the bar numbers carry on. If `meter` is the current meter, nothing
    /// changes.
    pub fn changed_at(&self, beats: f64, meter: Meter) -> Self {
        match meter == self.meter {
            true => *self,
            false => Self { meter, beats, bar: libm::ceil(self.bar_at(beats) - 1e-9) },
        }
    }

    /// Whether `follow_bars` makes any difference with these bars. In plain 4/4 it does not.
    pub fn are_irregular(&self) -> bool {
        self.map().is_some()
    }

    pub(crate) fn map(&self) -> Option<BarMap> {
        BarMap::new(self.start_beats(0.0), self.meter.bar_beats())
    }

    /// The meter of these bars.
    pub fn meter(&self) -> Meter {
        self.meter
    }

    /// How many bars have passed at `beats`, including a fraction of the current bar.
    pub fn bar_at(&self, beats: f64) -> f64 {
        self.bar + (beats - self.beats) / self.meter.bar_beats()
    }

    /// The position in beats at which `bar` bars have passed.
    pub fn start_beats(&self, bar: f64) -> f64 {
        self.beats + (bar - self.bar) * self.meter.bar_beats()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_no_song_has_is_no_meter() {
        let odd = [0.0, -4.0, f64::NAN, f64::INFINITY];
        for (count, unit) in odd.into_iter().flat_map(|odd| [(odd, 4.0), (4.0, odd), (odd, odd)]) {
            assert_eq!(Meter::new(count, unit), None, "{count}/{unit}");
        }
        assert_eq!(Meter::new(255.0, 1.0).unwrap().bar_beats(), 1020.0);
        assert_eq!(Meter::new(1.0, 128.0).unwrap().bar_beats(), 1.0 / 32.0);
    }
}
