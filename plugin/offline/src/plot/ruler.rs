//! Where the marks go along the time axis: in bars and beats, and in seconds.

use crate::span::Span;
use crate::tempo_map::TempoMap;

/// More marks than this and their labels would touch.
const MAX_LABELS: f64 = 17.0;

/// More beat lines than this would grey the plot over.
const MAX_BEAT_LINES: f64 = 132.0;

pub(super) struct Mark {
    /// From 0 at the first sample to 1 after the last.
    pub position: f32,
    pub label: Option<String>,
    pub is_bar: bool,
}

/// Bar lines numbered as a DAW does, from 1, with beats between them where there is room.
pub(super) fn bars(map: &TempoMap, span: &Span) -> Vec<Mark> {
    let [start, end] = [span.start, span.end()].map(|sample| map.beats_at(span.seconds_at(sample)));
    let (first, last) = (map.bars_at(start), map.bars_at(end));
    let stride = ((last - first) / MAX_LABELS).log2().ceil().exp2().max(1.0);
    let mut marks = Vec::new();
    let mut mark = |beats: f64, label: Option<String>, is_bar: bool| {
        let position = position_of(map.seconds_at(beats), span);
        marks.extend(position.map(|position| Mark { position, label, is_bar }));
    };
    for bar in
        ((first / stride).floor() as i64..=(last / stride).ceil() as i64).map(|n| n as f64 * stride)
    {
        let bar_start = map.bar_start(bar);
        mark(bar_start, Some(format!("{}", bar + 1.0)), true);
        let meter = map.meter_at(bar_start);
        let beat_length = 4.0 / meter.unit();
        let beats_shown = (end - start) / beat_length;
        if stride == 1.0 && beats_shown <= MAX_BEAT_LINES {
            for beat in 1..meter.count() as u32 {
                let label =
                    (beats_shown <= MAX_LABELS).then(|| format!("{}.{}", bar + 1.0, beat + 1));
                mark(bar_start + f64::from(beat) * beat_length, label, false);
            }
        }
    }
    if marks.is_empty() {
        marks.push(Mark {
            position: 0.0,
            label: Some(format!("in {}", first.floor() + 1.0)),
            is_bar: false,
        });
    }
    marks
}

/// The title of the clock axis, and round times along it.
pub(super) fn clock(span: &Span) -> (&'static str, Vec<Mark>) {
    let (title, unit_seconds) = match span.length_seconds() {
        ..=600.0 => ("Time (s)", 1.0),
        ..=36_000.0 => ("Time (min)", 60.0),
        _ => ("Time (h)", 3600.0),
    };
    let [start, end] =
        [span.start, span.end()].map(|sample| span.seconds_at(sample) / unit_seconds);
    let least = (end - start) / 10.0;
    let decade = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|n| n * decade >= least).unwrap_or(10.0) * decade;
    let decimals = (-(step.log10() + 1e-9).floor()).max(0.0) as usize;
    let times =
        ((start / step).floor() as i64..=(end / step).ceil() as i64).map(|n| n as f64 * step);
    let marks = times.filter_map(|time| {
        let position = position_of(time * unit_seconds, span)?;
        Some(Mark { position, label: Some(format!("{time:.decimals$}")), is_bar: false })
    });
    (title, marks.collect())
}

/// A time up to a sample before the start still counts: the start was rounded up from it.
fn position_of(seconds: f64, span: &Span) -> Option<f32> {
    let frame = seconds * f64::from(span.sample_rate) - span.start as f64;
    (frame > -0.999 && frame < span.frames as f64 + 0.001)
        .then(|| (frame.max(0.0) / span.frames as f64) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(marks: &[Mark]) -> Vec<&str> {
        marks.iter().filter_map(|mark| mark.label.as_deref()).collect()
    }

    #[test]
    fn a_count_in_is_bar_0_and_a_short_plot_names_its_beats() {
        let marks = bars(&TempoMap::steady(120.0), &Span::new(-8000, 16_000, 8000).unwrap());
        assert_eq!(labels(&marks), ["0.3", "0.4", "1", "1.2", "1.3"]);
        assert_eq!(marks[2].position, 0.5);
    }

    #[test]
    fn a_whole_day_has_no_more_marks_than_fit() {
        let day = Span::new(0, 86_400 * 8000, 8000).unwrap();
        assert_eq!(labels(&bars(&TempoMap::steady(120.0), &day))[..3], ["1", "4097", "8193"]);
        assert_eq!(labels(&clock(&day).1), ["0", "5", "10", "15", "20"]);
    }
}
