//! Writes the lanes' values as CSV. Every jump gets a row. A lane that moves smoothly gets rows
//! only at intervals.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use super::{Chunk, Sink};
use crate::span::Span;
use crate::tempo_map::TempoMap;

/// How many rows a second a smoothly moving lane gets. This is about what a DAW records from a
/// fader.
const MOVING_RATE_HZ: u32 = 100;

/// A change between two samples counts as a jump only if it is larger than this. A smaller change
/// is a slow glide that has reached the next `f32` value.
const LEAST_JUMP: f32 = 1e-6;

/// A change between two samples counts as a jump only if it is more than this many times the change
/// before it.
const SUDDEN: f32 = 16.0;

pub(crate) struct CsvSink<'a> {
    file: BufWriter<File>,
    map: &'a TempoMap,
    span: Span,
    lanes: Vec<(usize, Thinner)>,
}

impl<'a> CsvSink<'a> {
    pub fn new(
        mut file: BufWriter<File>,
        lanes: &[usize],
        map: &'a TempoMap,
        span: &Span,
    ) -> io::Result<Self> {
        writeln!(file, "time,beat,lane,value")?;
        let lanes = lanes.iter().map(|&lane| (lane, Thinner::new(span))).collect();
        Ok(Self { file, map, span: *span, lanes })
    }
}

impl Sink for CsvSink<'_> {
    fn write(&mut self, chunk: &Chunk) -> io::Result<()> {
        for (frame, sample) in (chunk.start..).take(chunk.frames()).enumerate() {
            for (lane, thinner) in &mut self.lanes {
                let value = chunk.values[*lane][frame];
                if thinner.keeps(sample, value) {
                    let seconds = self.span.seconds_at(sample);
                    let beats = self.map.beats_at(seconds);
                    writeln!(self.file, "{seconds:.7},{beats:.7},{},{value}", *lane + 1)?;
                }
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<Option<String>> {
        self.file.flush()?;
        Ok(self.lanes.is_empty().then(|| "no lane is on, so the file has no rows".to_owned()))
    }
}

/// Decides which of one lane's samples become rows.
struct Thinner {
    interval: i64,
    last_sample: i64,
    previous: f32,
    previous_speed: f32,
    written: Option<(i64, f32)>,
}

impl Thinner {
    fn new(span: &Span) -> Self {
        Self {
            interval: i64::from(span.sample_rate / MOVING_RATE_HZ),
            last_sample: span.end() - 1,
            previous: 0.0,
            previous_speed: 0.0,
            written: None,
        }
    }

    fn keeps(&mut self, sample: i64, value: f32) -> bool {
        let speed = self.written.map_or(0.0, |_| (value - self.previous).abs());
        let jumps = speed > LEAST_JUMP && speed > SUDDEN * self.previous_speed;
        let arrives = speed == 0.0 && self.previous_speed > LEAST_JUMP;
        (self.previous, self.previous_speed) = (value, speed);
        let keeps = self.written.is_none_or(|(written_at, written)| {
            let is_due = sample - written_at >= self.interval || sample == self.last_sample;
            value != written && (jumps || arrives || is_due)
        });
        if keeps {
            self.written = Some((sample, value));
        }
        keeps
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(curve: impl Fn(i64) -> f32) -> Vec<(i64, f32)> {
        let mut thinner = Thinner::new(&Span::new(0, 48_000, 48_000).unwrap());
        let samples = (0..48_000).map(|sample| (sample, curve(sample)));
        samples.filter(|&(sample, value)| thinner.keeps(sample, value)).collect()
    }

    #[test]
    fn every_jump_is_a_row_on_its_sample_however_short_the_hold() {
        let rows = rows(|sample| (sample / 7 % 5) as f32 / 100.0);
        assert!(rows.iter().map(|row| row.0).eq((0..48_000).step_by(7)));
    }

    #[test]
    fn a_glide_is_thinned_and_its_last_value_arrives() {
        let rows = rows(|sample| (sample as f32 / 24_100.0).min(1.0));
        assert_eq!(rows.len(), 53);
        assert_eq!(rows.last(), Some(&(24_101, 1.0)));
    }

    #[test]
    fn a_glide_too_slow_to_change_every_sample_is_thinned_too() {
        assert_eq!(rows(|sample| 0.5 + sample as f32 * 1e-8).len(), 101);
    }
}
