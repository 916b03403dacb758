//! Positions and stretches of the song in words, such as `5.3` or "Bars 5 to 8".

use std::ops::Range;

use fermata_dsp::Bars;

/// A position as a DAW writes it, counting from `1.1.1`. The three numbers are the bar, the count
/// within the bar (an eighth note in 7/8), and the sixteenth within that count. `parts` says how
/// many of the three to write.
pub fn position_text(beats: f64, bars: Bars, parts: usize) -> String {
    // Without this, rounding could make a position on a grid line read as the one just before it.
    let beats = beats + 1e-9;
    let (unit, in_bar) = (bars.meter().unit(), beats_into_bar(beats, bars));
    let counted = in_bar * unit / 4.0;
    let counts = [bars.bar_at(beats), counted, counted.fract() * 16.0 / unit];
    let counts = counts.map(|count| (count.floor() + 1.0).to_string());
    counts[..parts].join(".")
}

pub fn beats_into_bar(beats: f64, bars: Bars) -> f64 {
    (beats - bars.start_beats(0.0)).rem_euclid(bars.meter().bar_beats())
}

/// A stretch in words, such as "Bars 5 to 8", or "5.1 to 5.3" if it is not whole bars.
pub fn describe(beats: &Range<f64>, bars: Bars) -> String {
    let [first, end] = [beats.start, beats.end].map(|beats| bars.bar_at(beats));
    let is_whole = [first, end].iter().all(|bar| (bar - bar.round()).abs() < 1e-6);
    match (first.round() + 1.0, end.round()) {
        (first, last) if is_whole && first == last => format!("Bar {first}"),
        (first, last) if is_whole => format!("Bars {first} to {last}"),
        _ => [beats.start, beats.end].map(|beats| position_text(beats, bars, 2)).join(" to "),
    }
}
