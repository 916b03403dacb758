//! Where the marks go along the time axis: in bars and beats, and in seconds.

use crate::span::Span;
use crate::tempo_map::TempoMap;

/// About the most labels that fit along the axis without touching.
const MAX_LABELS: f64 = 17.0;

/// The most beat lines that are drawn. With more beats than this, none is drawn, because the lines
/// would turn the whole plot grey.
const MAX_BEAT_LINES: f64 = 132.0;

pub(super) struct Mark {
    /// The mark's position, from 0 at the first sample to 1 after the last.
    pub position: f32,
    pub label: Option<String>,
    pub is_bar: bool,
}

/// The marks for the bar lines, numbered from 1 as in a DAW, and for the beats between them where
/// there is room. A long render gets a mark only every 2, 4, 8… bars.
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

/// The title of the axis that shows clock time, and marks at round numbers of seconds, minutes or
/// hours along it.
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

/// The position of a time along the axis, from 0 to 1, or `None` if the time is outside the render.
/// A time less than one sample before the start counts as inside, because the start was rounded up
/// to a whole sample.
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
