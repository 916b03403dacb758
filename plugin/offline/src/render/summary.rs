//! The summary and the warnings that a finished render reports.

use std::fmt;

use super::outputs::Files;
use crate::span::Span;
use crate::tempo_map::TempoMap;

/// The result of a render. It displays as one line.
#[derive(Clone, Debug)]
pub struct Summary {
    line: String,
    /// Warnings for the user, such as that the audio clipped. A warning about a file includes the
    /// file's name.
    pub warnings: Vec<String>,
}

impl Summary {
    pub(crate) fn new(
        name: &str,
        guest: Option<&str>,
        map: &TempoMap,
        span: &Span,
        files: &Files,
        warnings: Vec<String>,
    ) -> Self {
        let [start, end] = [span.start, span.end()]
            .map(|sample| map.bars_at(map.beats_at(span.seconds_at(sample))));
        let bars = rounded(end - start, 2);
        let files: Vec<_> = files.named().map(|(_, path)| path.display().to_string()).collect();
        let guest = guest.map(|guest| format!(" with {guest:?}")).unwrap_or_default();
        let line = format!(
            "Rendered {name:?}{guest}: {} s, {bars} bar{} at {}, {} Hz, to {}",
            rounded(span.length_seconds(), 4),
            if bars == 1.0 { "" } else { "s" },
            tempo(map, span),
            span.sample_rate,
            files.join(", "),
        );
        Self { line, warnings }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.line)
    }
}

/// The span's tempo as text, such as "120 BPM". If the tempo changes, gives the lowest and the
/// highest, as in "90 to 140 BPM".
pub(crate) fn tempo(map: &TempoMap, span: &Span) -> String {
    let (start, last) = (span.seconds_at(span.start), span.seconds_at(span.end() - 1));
    let changes = map.tempos.iter().filter(|tempo| start < tempo.seconds && tempo.seconds <= last);
    let first = map.tempo_at(start).bpm;
    let (low, high) = changes
        .fold((first, first), |(low, high), tempo| (low.min(tempo.bpm), high.max(tempo.bpm)));
    let (low, high) = (rounded(low, 2), rounded(high, 2));
    if low == high { format!("{low} BPM") } else { format!("{low} to {high} BPM") }
}

pub(crate) fn rounded(number: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (number * scale).round() / scale
}
