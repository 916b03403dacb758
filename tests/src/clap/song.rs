//! A host's playhead.

use std::ops::Range;

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::FixedPoint;

/// A playhead that counts samples, as a DAW's does, and reports them in CLAP's terms.
#[derive(Clone, Debug)]
pub struct Song {
    /// The position, which may be before the song's start. Set it to seek.
    pub sample: i64,
    /// Whether the transport rolls.
    pub playing: bool,
    /// The active loop, in samples.
    pub cycle: Option<Range<i64>>,
    /// The meter of each bar. The last goes on for good, and the first reaches back.
    pub meters: Vec<(u16, u16)>,
    sample_rate: f64,
    tempo: f64,
    /// The sample and the beat at which the present tempo began.
    anchor: (i64, f64),
}

impl Song {
    /// A song that plays from its start.
    pub fn new(sample_rate: f64, tempo: f64) -> Self {
        let meters = vec![(4, 4)];
        Self { sample: 0, playing: true, cycle: None, meters, sample_rate, tempo, anchor: (0, 0.0) }
    }

    /// Changes the tempo from the present position on.
    pub fn set_tempo(&mut self, tempo: f64) {
        self.anchor = (self.sample, self.beats(self.sample));
        self.tempo = tempo;
    }

    /// How many of the next `frames` play before the loop wraps, if it wraps among them.
    pub fn wrap_within(&self, frames: usize) -> Option<usize> {
        let left = self.cycle.as_ref()?.end - self.sample;
        (self.playing && 0 < left && left < frames as i64).then_some(left as usize)
    }

    /// Reports the present position, then moves on by a block and around the loop.
    #[inline]
    pub fn advance(&mut self, frames: usize) -> TransportEvent {
        let report = self.report(0);
        if self.playing {
            let (from, to) = (self.sample, self.sample + frames as i64);
            self.sample = match &self.cycle {
                Some(Range { start, end }) if from < *end && *end <= to => {
                    start + (to - end) % (end - start)
                }
                _ => to,
            };
        }
        report
    }

    /// The present position, as an event at a frame of a block.
    #[inline]
    pub fn report(&self, frame: usize) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.cycle.is_some());

        let beats = |sample| FixedPoint::from_float(self.beats(sample));
        let seconds = |sample| FixedPoint::from_float(sample as f64 / self.sample_rate);
        let at = |sample| (beats(sample), seconds(sample));
        let now = at(self.sample);
        let (start, end) = match &self.cycle {
            Some(cycle) => (at(cycle.start), at(cycle.end)),
            None => (now, now),
        };
        let (bar, bar_start, meter) = self.bar_at(now.0.to_float());
        TransportEvent {
            header: EventHeader::new_core(frame as u32, EventFlags::empty()),
            flags,
            song_pos_beats: now.0,
            song_pos_seconds: now.1,
            tempo: self.tempo,
            tempo_inc: 0.0,
            loop_start_beats: start.0,
            loop_end_beats: end.0,
            loop_start_seconds: start.1,
            loop_end_seconds: end.1,
            bar_start: FixedPoint::from_float(bar_start),
            bar_number: bar as i32,
            time_signature_numerator: meter.0,
            time_signature_denominator: meter.1,
        }
    }

    /// The number, start and meter of the bar at `beats`.
    #[inline]
    fn bar_at(&self, beats: f64) -> (i64, f64, (u16, u16)) {
        let (mut number, mut start) = (0, 0.0);
        loop {
            let meter = self.meters[number];
            let length = 4.0 * f64::from(meter.0) / f64::from(meter.1);
            if number + 1 == self.meters.len() || beats < start + length {
                let more = ((beats - start) / length).floor();
                return (number as i64 + more as i64, start + more * length, meter);
            }
            (number, start) = (number + 1, start + length);
        }
    }

    #[inline]
    fn beats(&self, sample: i64) -> f64 {
        let (since, beats) = self.anchor;
        beats + (sample - since) as f64 / self.sample_rate * self.tempo / 60.0
    }
}
