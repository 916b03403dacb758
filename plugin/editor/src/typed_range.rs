//! A stretch of the song as it is typed: its first bar and its last.

use std::ops::Range;

use fermata_dsp::Bars;

use crate::positions::position_text;

/// The texts for the first and the last bar of `beats`. If the range is not whole bars, the texts
/// name its first and last beat, or its first and last sixteenth.
pub fn texts(beats: &Range<f64>, bars: Bars) -> [String; 2] {
    let fits = |parts: &usize| {
        let texts = [beats.start, beats.end - 1e-6].map(|at| position_text(at, bars, *parts));
        parse(&texts, bars).is_ok_and(|read| {
            (read.start - beats.start).abs() + (read.end - beats.end).abs() < 1e-6
        })
    };
    let parts = (1..3).find(fits).unwrap_or(3);
    [beats.start, beats.end - 1e-6].map(|at| position_text(at, bars, parts))
}

/// The range of beats from the start of the first typed position to the end of the second, or a
/// message for the user if the texts are not valid.
pub fn parse(texts: &[String; 2], bars: Bars) -> Result<Range<f64>, &'static str> {
    let [first, last] = texts.each_ref().map(|text| place(text, bars));
    let (first, last) =
        first.zip(last).ok_or("Type a bar such as 5, or a bar and a beat such as 5.3.")?;
    if first.start < last.end {
        Ok(first.start..last.end)
    } else {
        Err("The last bar is before the first.")
    }
}

/// The bar, beat or sixteenth that `5`, `5.3` or `5.3.2` names.
fn place(text: &str, bars: Bars) -> Option<Range<f64>> {
    let text = text.trim().replace('\u{2212}', "-");
    let mut counts = text
        .split(['.', ',', ':', '|'])
        .map(|count| count.trim().parse::<i32>().ok().map(f64::from));
    let bar = counts.next()??;
    let mut place = bars.start_beats(bar - 1.0)..bars.start_beats(bar);
    for length in [4.0 / bars.meter().unit(), 0.25] {
        let Some(count) = counts.next() else { break };
        let start =
            Some(place.start + (count? - 1.0) * length).filter(|start| place.contains(start))?;
        place = start..place.end.min(start + length);
    }
    counts.next().is_none().then_some(place)
}
