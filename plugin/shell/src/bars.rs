//! Follows the bars that a host reports, and ignores a reported bar start that cannot be right.
//!
//! A true bar start has three properties:
//!
//! | Property | A host that breaks it |
//! |---|---|
//! | The position lies inside the bar | Ardour 7 gives a VST3 a start that is just the bar's number times four |
//! | The start is not too late for the bar's number | Ardour 7 gives JACK a start that is 1,920 times too large |
//! | The start stays still while the position moves through the bar | Some hosts add a part of the position to the start |
//!
//! Without a usable start, the bars are counted from beat 0 in the current meter. A wrong start
//! sometimes passes these checks by chance, so once a host has failed a check three times in a row,
//! its bar starts are ignored for good.

use fermata_dsp::{Bars, Meter};

/// How far the song position may lie outside the bar that the host reports. Some slack is needed,
/// because a host may shift the position to make up for latency.
const SLACK_BEATS: f64 = 0.25;
/// The longest bar that a [`Meter`] can have.
const LONGEST_BAR_BEATS: f64 = 1024.0;
/// Two bar starts that are closer than this (half a tick, at 960 ticks to a beat) count as the same
/// start, rounded differently.
const ROUNDING_BEATS: f64 = 0.5 / 960.0;
/// Some hosts wrongly move a bar's start along with the song position. A start that stays the same
/// while the song plays this many beats is taken to be free of that fault.
const SETTLING_BEATS: f64 = 1.0 / 16.0;
/// After this many wrong bar starts in a row, the host's bar starts are ignored for good. Even a
/// correct host may give one or two wrong starts around a seek.
const CHANCES: u8 = 3;

/// The present bar, as a host reports it.
#[derive(Clone, Copy, PartialEq)]
pub struct Bar {
    /// The bar's time signature.
    pub meter: Meter,
    /// The song position at which the bar begins, in quarter notes.
    pub start_beats: Option<f64>,
    /// The bar's number, which is normally how many bars come before it. Some hosts count from 1
    /// instead.
    pub number: Option<i32>,
}

/// Turns a host's reports of the current bar into the song's bar lines, and ignores any reported
/// bar start that cannot be right.
#[derive(Default)]
pub struct BarCheck {
    believed: Option<Bar>,
    /// How many of the host's reports in a row have had a bar start that cannot be right.
    misplaced: u8,
    movement: Movement,
    /// The number that this host gives the song's first bar. CLAP says 0, but Qtractor says 1.
    first_number: i32,
}

impl BarCheck {
    /// Checks the bar that the host reports (`said`) at the song position `beats`, and works out
    /// the song's bar lines from the parts that can be trusted. Returns `None` if the bar lines
    /// that were last returned still apply.
    #[inline(always)]
    pub fn follow(&mut self, mut said: Bar, beats: Option<f64>, is_playing: bool) -> Option<Bars> {
        if self.misplaced == CHANCES || self.movement.moves == CHANCES {
            said.start_beats = None;
        } else if is_misplaced(said, beats) {
            // Hosts number the bars of a count-in in many ways, so a wrong bar start before beat 0
            // does not count as a failure.
            self.misplaced += u8::from(beats.is_none_or(|beats| beats >= 0.0));
            if self.believed.is_some_and(|last| last.meter == said.meter) {
                return None;
            }
            said.start_beats = None;
        } else {
            self.misplaced = 0;
            if let Some((start, beats)) = said.start_beats.zip(beats) {
                self.movement.follow(Start { meter: said.meter, beats: start }, beats, is_playing);
            }
            said.start_beats = said.start_beats.filter(|_| self.movement.moves == 0);
        }

        if said.start_beats == Some(0.0) && said.number == Some(1) {
            self.first_number = 1;
        }
        said.number = said.number.map(|number| number.saturating_sub(self.first_number));
        if self.believed == Some(said) {
            return None;
        }
        self.believed = Some(said);
        Some(match said.start_beats {
            Some(start) => Bars::through(said.meter, start, said.number),
            None => said.meter.into(),
        })
    }

    /// Makes the next call of [`Self::follow`] return the bars even if they have not changed,
    /// because a new engine does not know them.
    pub fn repeat(&mut self) {
        self.believed = None;
    }
}

/// Whether a reported bar start cannot be right: the song position `beats` lies outside the bar, or
/// the start is too late for the bar's number, even if every earlier bar were as long as a bar can
/// be.
#[inline]
fn is_misplaced(bar: Bar, beats: Option<f64>) -> bool {
    let Some(start) = bar.start_beats else { return false };
    let inside = -SLACK_BEATS..bar.meter.bar_beats() + SLACK_BEATS;
    let furthest = |number: i32| f64::from(number).abs() * LONGEST_BAR_BEATS + ROUNDING_BEATS;
    beats.is_some_and(|beats| !inside.contains(&(beats - start)))
        || bar.number.is_some_and(|number| start.abs() > furthest(number))
}

#[derive(Clone, Copy)]
struct Start {
    meter: Meter,
    beats: f64,
}

/// Detects a faulty host whose reported bar start drifts along with the song position.
///
/// A start may change by less than a bar for a good reason: the user has changed an earlier meter,
/// or the song has a bar that is cut short. In those cases the old start had been standing still
/// ("settled"), so a change counts as movement only if the old start had not settled.
#[derive(Default)]
struct Movement {
    /// The latest bar start that the host reported, and the song position since which it has stayed
    /// the same.
    latest: Option<(Start, f64)>,
    has_settled: bool,
    /// How many times the reported bar start has moved since it last stayed still for
    /// [`SETTLING_BEATS`].
    moves: u8,
}

impl Movement {
    #[inline]
    fn follow(&mut self, start: Start, position: f64, is_playing: bool) {
        if let Some((last, since)) = self.latest.as_mut().filter(|last| last.0.meter == start.meter)
        {
            let change = (start.beats - last.beats).abs();
            if change < ROUNDING_BEATS {
                if !is_playing {
                    *since = position;
                } else if (position - *since).abs() >= SETTLING_BEATS {
                    (self.has_settled, self.moves) = (true, 0);
                }
                return;
            }
            let is_same_bar = change < start.meter.bar_beats() - ROUNDING_BEATS;
            self.moves +=
                u8::from(is_playing && is_same_bar && position != *since && !self.has_settled);
        }
        (self.latest, self.has_settled) = (Some((start, position)), false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changing_an_earlier_meter_again_and_again_while_stopped_loses_no_trust() {
        let mut check = BarCheck::default();
        for start in [8.0, 7.5, 7.0, 6.5, 7.5, 8.5] {
            let bar = Bar { meter: Meter::default(), start_beats: Some(start), number: Some(2) };
            let bars = check.follow(bar, Some(start + 1.0), false).unwrap();
            assert_eq!(bars.start_beats(2.0), start);
        }
    }

    #[test]
    fn a_host_that_counts_its_bars_from_one_gets_the_same_bars() {
        let mut check = BarCheck::default();
        for (start, number) in [(0.0, 1), (4.0, 2), (400.0, 101)] {
            let bar =
                Bar { meter: Meter::default(), start_beats: Some(start), number: Some(number) };
            assert_eq!(check.follow(bar, Some(start), true), Some(Bars::default()));
        }
    }
}
