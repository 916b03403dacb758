//! Times as the command line spells them: `2.5s`, `16beats`, `4bars`, `48000smp`.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::limits;
use crate::span::{Span, first_sample_at};
use crate::tempo_map::TempoMap;

/// A song position or a length, in the unit that it was given in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Time {
    /// Seconds.
    Seconds(f64),
    /// Quarter notes.
    Beats(f64),
    /// Bars, in the song's time signatures.
    Bars(f64),
    /// Samples at the render's rate.
    Samples(i64),
}

impl Default for Time {
    fn default() -> Self {
        Self::Samples(0)
    }
}

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        const FORMS: &str = "write a time as 2.5s, 16beats, 4bars or 48000smp";
        let text = text.trim().to_lowercase().replace('\u{2212}', "-");
        let number = text.trim_end_matches(char::is_alphabetic);
        let (number, unit) = (number.trim_end(), &text[number.len()..]);
        if number.contains(',') {
            return Err(format!(
                "a time cannot contain a comma, so use a point for decimals; {FORMS}"
            ));
        }
        let amount = number.parse::<f64>().ok().filter(|amount| amount.is_finite());
        let amount = amount.ok_or_else(|| format!("expected a number and a unit; {FORMS}"))?;
        match unit {
            "s" | "sec" | "second" | "seconds" => Ok(Self::Seconds(amount)),
            "beat" | "beats" => Ok(Self::Beats(amount)),
            "bar" | "bars" => Ok(Self::Bars(amount)),
            "smp" | "sample" | "samples" if amount.fract() == 0.0 => {
                Ok(Self::Samples(amount as i64))
            }
            "smp" | "sample" | "samples" => {
                Err("a count of samples must be a whole number".to_owned())
            }
            // Zero needs no unit, since it is the same in every unit.
            "" if amount == 0.0 => Ok(Self::default()),
            "" => Err(format!("the unit is missing; {FORMS}")),
            _ => Err(format!("`{unit}` is not a unit; {FORMS}")),
        }
    }
}

impl Time {
    /// Treats `self` as a length, and returns the song's time in seconds that long after
    /// `from_seconds`.
    pub(crate) fn after(self, from_seconds: f64, map: &TempoMap, sample_rate: u32) -> f64 {
        let from_beats = map.beats_at(from_seconds);
        match self {
            Self::Seconds(seconds) => from_seconds + seconds,
            Self::Samples(samples) => from_seconds + samples as f64 / f64::from(sample_rate),
            Self::Beats(beats) => map.seconds_at(from_beats + beats),
            Self::Bars(bars) => map.seconds_at(map.bar_start(map.bars_at(from_beats) + bars)),
        }
    }

    /// The span of samples that starts at this position and lasts for `length`.
    ///
    /// If the length is in beats or bars, the span ends at the sample where a lane's step at that
    /// time would begin. Its start is found in the same way, so renders of neighbouring stretches
    /// join with no sample doubled or lost.
    pub(crate) fn span(self, length: Time, map: &TempoMap, sample_rate: u32) -> Result<Span> {
        let start_seconds = self.after(0.0, map, sample_rate);
        let end_seconds = length.after(start_seconds, map, sample_rate);
        limits::position(start_seconds)?;
        if end_seconds < start_seconds {
            return Err(Error::Request("the length cannot be negative".to_owned()));
        }
        limits::length(end_seconds - start_seconds)?;
        let start = first_sample_at(start_seconds, sample_rate);
        let frames = match length {
            Self::Samples(samples) => samples,
            Self::Seconds(seconds) => (seconds * f64::from(sample_rate)).round() as i64,
            Self::Beats(_) | Self::Bars(_) => first_sample_at(end_seconds, sample_rate) - start,
        };
        Span::new(start, frames, sample_rate)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn span(start: &str, length: &str, map: &TempoMap, sample_rate: u32) -> Result<Span> {
        start.parse::<Time>().unwrap().span(length.parse().unwrap(), map, sample_rate)
    }

    #[test]
    fn every_unit_reads_in_any_case_and_with_a_space() {
        assert_eq!("2.5s".parse(), Ok(Time::Seconds(2.5)));
        assert_eq!(" 16 Beats".parse(), Ok(Time::Beats(16.0)));
        assert_eq!("-1bar".parse(), Ok(Time::Bars(-1.0)));
        assert_eq!("48000SMP".parse(), Ok(Time::Samples(48_000)));
    }

    #[test]
    fn a_bad_time_names_its_fault() {
        for (text, fault) in [
            ("4", "unit is missing"),
            ("2,5s", "use a point for decimals"),
            ("4parsecs", "`parsecs` is not a unit"),
            ("1.5smp", "must be a whole number"),
            ("infs", "expected a number"),
            ("1e999s", "expected a number"),
        ] {
            let message = text.parse::<Time>().unwrap_err();
            assert!(message.contains(fault), "{text}: {message}");
        }
    }

    #[test]
    fn neighbouring_stretches_join_exactly() {
        let map = TempoMap::steady(133.0);
        let first = span("-1bar", "4bars", &map, 44_100).unwrap();
        let second = span("3bars", "5beats", &map, 44_100).unwrap();
        assert_eq!(first.end(), second.start);
    }

    #[test]
    fn a_length_in_bars_follows_tempo_and_time_signature() {
        let mut map = TempoMap::steady(120.0);
        map.set_tempo(4.0, 60.0);
        map.set_meter(4.0, fermata_dsp::Meter::new(3.0, 4.0).unwrap());
        assert_eq!(span("0", "2bars", &map, 8000).unwrap().frames, 5 * 8000);
        assert_eq!(span("1bar", "2bars", &map, 8000).unwrap().frames, 6 * 8000);
    }

    fn almost_a_time() -> impl Strategy<Value = String> {
        prop_oneof![
            "[-+−]?[0-9]{1,3}([.,][0-9]{0,20})?(e-?[0-9]{1,3})? ?(s|beats|bars|smp|BAR|)",
            "-?[0-9]{1,25}(s|beats|bars|smp)",
            "(-?inf|nan|[0-9.])\\PC{0,4}",
        ]
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_two_times_give_an_error_or_a_span_within_the_limits(
            start in almost_a_time(),
            length in almost_a_time(),
            bpm in limits::TEMPOS,
            sample_rate in limits::SAMPLE_RATES,
        ) {
            if let (Ok(start), Ok(length)) = (start.parse::<Time>(), length.parse())
                && let Ok(span) = start.span(length, &TempoMap::steady(bpm), sample_rate)
            {
                prop_assert!(span.end() > span.start && span.length_seconds() < 86_400.001);
            }
        }
    }
}
