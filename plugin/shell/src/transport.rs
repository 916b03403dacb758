//! The host's transport as a song position, with the wrappers' arithmetic put right.
//!
//! For sample-accurate automation the wrappers cut a host's block into pieces, and add each
//! piece's offset to the position that the host last reported. That is wrong when the loop has
//! wrapped since, and when the report is a CLAP event from inside the block, which already includes
//! its own offset. They do not tell us the offset, but the pieces of a block lie end to end in
//! memory.

use fermata_dsp::{Cycle, Transport};
use nice_plug::context::PluginApi;
use nice_plug::context::process::Transport as Report;

/// How far, in samples, a host's rounding may put it from where we expect it.
const JITTER: f64 = 2.0;

/// Follows the pieces of each block.
#[derive(Default)]
pub struct Playhead {
    has_transport_events: bool,
    max_frames: usize,
    /// The address just past the last piece.
    end: usize,
    /// The samples of this block that came before the next piece.
    offset: usize,
    /// The samples by which the wrapper's positions are ahead.
    excess: usize,
    /// The position where the host last spoke, and the offset at which it did.
    spoken: (Transport, usize),
}

impl Playhead {
    pub fn new(api: PluginApi, max_frames: usize) -> Self {
        Self { has_transport_events: api == PluginApi::Clap, max_frames, ..Self::default() }
    }

    /// The position at the start of `piece`, a channel of the audio about to be processed.
    pub fn read(&mut self, report: &Report, piece: &[f32]) -> Transport {
        let addresses = piece.as_ptr_range();
        let follows = addresses.start.addr() == self.end;
        let offset = if follows { self.offset } else { 0 };
        self.end = addresses.end.addr();
        self.offset = offset.saturating_add(piece.len());

        let reported = position(report);
        // A host that walks along one long buffer soon passes the size of any block.
        if offset == 0 || self.offset > self.max_frames {
            (self.spoken, self.excess) = ((reported, offset), 0);
            return reported;
        }
        self.correct(reported, offset, report.sample_rate.into())
    }

    fn correct(&mut self, reported: Transport, offset: usize, sample_rate: f64) -> Transport {
        let (last, last_offset) = self.spoken;
        if reported.tempo.is_none() {
            // Without a tempo the wrappers repeat the block's first position. None is better.
            return Transport { beats: None, seconds: None, ..reported };
        }

        let shift = |from: Transport, samples: f64| shifted(from, samples / sample_rate);
        let elapsed = if last.playing { offset - last_offset } else { 0 };
        let expected = shift(last, elapsed as f64);
        let miss = |excess: usize| {
            let candidate = shift(reported, -(excess as f64));
            let loop_start = distance_from_loop_start(&candidate);
            distance(&candidate, &expected).min(loop_start) * sample_rate
        };
        // Has a transport event come since the last piece? When both readings fit, it has not.
        if self.has_transport_events && miss(self.excess) > (miss(offset) + 0.5).min(JITTER) {
            self.excess = offset;
        }

        let now = shift(reported, -(self.excess as f64));
        let is_news = distance(&now, &expected) * sample_rate > JITTER
            || (now.tempo, now.playing) != (last.tempo, last.playing);
        if is_news {
            self.spoken = (now, offset);
        }
        wrapped(now, &self.spoken.0)
    }
}

/// The length of a bar in quarter notes, if the host says.
pub fn beats_per_bar(report: &Report) -> Option<f64> {
    Some(4.0 * f64::from(report.time_sig_numerator?) / f64::from(report.time_sig_denominator?))
}

/// Reads the report's fields. Its methods would invent what is missing from the present tempo.
fn position(report: &Report) -> Transport {
    let sample_rate = f64::from(report.sample_rate);
    let from_samples = report.pos_samples.map(|at| at as f64 / sample_rate);
    Transport {
        playing: report.playing,
        tempo: report.tempo.filter(|tempo| tempo.is_finite() && *tempo > 0.0),
        beats: report.pos_beats,
        seconds: from_samples.or(report.pos_seconds),
        cycle: report.loop_range_beats.filter(|(start, end)| start < end).map(
            |(start_beats, end_beats)| Cycle {
                start_beats,
                end_beats,
                start_seconds: report.loop_range_seconds.map(|(start, _)| start),
            },
        ),
    }
}

fn seconds_a_beat(transport: &Transport) -> f64 {
    transport.tempo.map_or(f64::INFINITY, |tempo| 60.0 / tempo)
}

fn shifted(from: Transport, by_seconds: f64) -> Transport {
    let by_beats = by_seconds / seconds_a_beat(&from);
    Transport {
        beats: from.beats.map(|beats| beats + by_beats),
        seconds: from.seconds.map(|seconds| seconds + by_seconds),
        ..from
    }
}

/// In seconds, and by seconds where both have them, since a change of tempo leaves those alone.
fn distance(a: &Transport, b: &Transport) -> f64 {
    match (a.seconds.zip(b.seconds), a.beats.zip(b.beats)) {
        (Some((a, b)), _) => (a - b).abs(),
        (None, Some((from, to))) => (from - to).abs() * seconds_a_beat(a),
        (None, None) => 0.0,
    }
}

fn distance_from_loop_start(transport: &Transport) -> f64 {
    let both = transport.beats.zip(transport.cycle);
    let beats = both.map_or(f64::INFINITY, |(at, cycle)| at - cycle.start_beats);
    beats.abs() * seconds_a_beat(transport)
}

/// Brings a position back into the loop if it has run past the end since the host last spoke.
fn wrapped(now: Transport, spoken: &Transport) -> Transport {
    let (Some(cycle), Some(from), Some(beats)) = (now.cycle, spoken.beats, now.beats) else {
        return now;
    };
    if !(from < cycle.end_beats && cycle.end_beats <= beats) {
        return now;
    }
    let into_loop = (beats - cycle.end_beats) % (cycle.end_beats - cycle.start_beats);
    let beat = seconds_a_beat(&now);
    let moved = shifted(now, (cycle.start_beats + into_loop - beats) * beat);
    let seconds = cycle.start_seconds.map(|start| start + into_loop * beat);
    Transport { seconds: seconds.or(moved.seconds), ..moved }
}
