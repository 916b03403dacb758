//! What hosts say of the song's bars, with what is untrue in it left out.

use fermata_dsp::{Bars, Meter};

/// How far outside its bar a position may be, as it is in a host that shifts it for latency.
const SLACK_BEATS: f64 = 0.25;
/// A start that is impossible this many times running is no slip at a seek.
const CHANCES: u8 = 3;

/// The present bar, as a host reports it.
#[derive(Clone, Copy, PartialEq)]
pub struct Bar {
    pub meter: Meter,
    pub start_beats: Option<f64>,
    pub number: Option<i32>,
}

/// Follows one host's bars.
///
/// Ardour 7 gives a VST3 four times the bar's number as its start, whatever the meter, and now and
/// then that is within a bar of the position. So a host that has been caught is never believed again.
#[derive(Default)]
pub struct BarCheck {
    believed: Option<Bar>,
    faults: u8,
}

impl BarCheck {
    /// The bars, if they may differ from the last.
    #[inline]
    pub fn follow(&mut self, mut said: Bar, beats: Option<f64>) -> Option<Bars> {
        let is_in_bar = |(beats, start): (f64, f64)| {
            (-SLACK_BEATS..said.meter.bar_beats() + SLACK_BEATS).contains(&(beats - start))
        };
        if self.faults == CHANCES {
            said.start_beats = None;
        } else if beats.zip(said.start_beats).is_none_or(is_in_bar) {
            self.faults = 0;
        } else {
            // Hosts count the bars of a count-in in all manner of ways.
            self.faults += u8::from(beats >= Some(0.0));
            if self.believed.is_some_and(|last| last.meter == said.meter) {
                return None;
            }
            said.start_beats = None;
        }
        (self.believed.replace(said) != Some(said)).then(|| match said.start_beats {
            Some(start) => Bars::through(said.meter, start, said.number),
            None => said.meter.into(),
        })
    }

    /// Has the next bars given again, for a new engine.
    pub fn repeat(&mut self) {
        self.believed = None;
    }
}
