//! Follows a host's transport, and tells its rounding from a seek.

use super::{Cycle, ON_THE_SAMPLE, Ruler, Transport};
use crate::settings::Stopped;

/// A host's position may be this many samples from ours before we believe it.
pub(crate) const JITTER_SAMPLES: f64 = 1.5;
/// A correction up to this size is a slip, which sounds no note again. A larger one is a seek.
const SLIP_SAMPLES: f64 = 4.0;
/// CLAP gives beats and seconds in steps of 2^-31.
const HOST_ROUNDING: f64 = 1.0 / (1_u64 << 31) as f64;
/// Some hosts give beats only to the tick. While their seconds run true, that much is ignored.
const TICK_BEATS: f64 = 1.0 / 960.0;

/// What the playhead did that the lanes must answer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Motion {
    /// The transport began to roll.
    pub started: bool,
    /// The position in beats is not where it was heading.
    pub beats_jumped: bool,
    /// Nor is the position in seconds.
    pub seconds_jumped: bool,
}

/// The song position at every sample.
#[derive(Debug, Clone)]
pub(crate) struct Song {
    pub sample_rate: f64,
    /// Samples since the engine was made: the time that every ruler measures against.
    pub now: i64,
    pub tempo: f64,
    pub playing: bool,
    /// Whether the position is still: stopped, with the lanes told to hold.
    pub standing: bool,
    pub beats: Ruler,
    /// The song's seconds, in samples.
    pub samples: Ruler,
    /// The sample at which the host's loop wraps, if the playhead is heading for it.
    pub wraps_at: Option<i64>,
    cycle: Option<Cycle>,
    /// When the host last spoke, if it has.
    heard_at: Option<i64>,
    /// When we wrapped by ourselves, if the host has not spoken since.
    wrapped_at: Option<i64>,
}

impl Song {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            now: 0,
            tempo: 120.0,
            playing: false,
            standing: false,
            beats: Ruler::default(),
            samples: Ruler::default(),
            wraps_at: None,
            cycle: None,
            heard_at: None,
            wrapped_at: None,
        }
    }

    /// Forgets the position, so that the next block is taken as a fresh start.
    pub fn reset(&mut self) {
        *self = Self { tempo: self.tempo, ..Self::new(self.sample_rate) };
    }

    pub fn beats_per_sample(&self) -> f64 {
        self.tempo / (60.0 * self.sample_rate)
    }

    /// Takes in the host's word at the start of a block. `None` means that all is as predicted.
    #[inline]
    pub fn follow(&mut self, transport: &Transport, stopped: Stopped) -> Option<Motion> {
        if self.expects(transport) {
            self.heard_at = Some(self.now);
            return None;
        }
        self.adjust(transport, stopped)
    }

    /// The usual block, recognised without a division: still rolling, and where it should be.
    #[inline]
    fn expects(&self, host: &Transport) -> bool {
        let (Some(beats), Some(seconds)) = (host.beats, host.seconds) else { return false };
        let near = |ruler: &Ruler, position: f64| {
            (position - ruler.at(self.now)).abs() < JITTER_SAMPLES * ruler.per_sample
        };
        host.playing
            && self.playing
            && self.wrapped_at.is_none()
            && (host.tempo, host.cycle) == (Some(self.tempo), self.cycle)
            && near(&self.beats, beats)
            && near(&self.samples, seconds * self.sample_rate)
    }

    #[inline(never)]
    fn adjust(&mut self, transport: &Transport, stopped: Stopped) -> Option<Motion> {
        let host = transport.credible();
        let before = (self.beats, self.samples, self.tempo, self.playing);
        let heard_at = self.heard_at.replace(self.now);
        let started = host.playing && !self.playing;
        let old_pace = self.beats.per_sample;

        self.playing = host.playing;
        self.standing = !host.playing && stopped == Stopped::Hold;
        self.cycle = host.cycle.filter(|_| host.playing);
        self.tempo = host.tempo.unwrap_or(self.tempo);
        let moving = f64::from(u8::from(!self.standing));
        self.beats = self.beats.with_speed(self.now, self.beats_per_sample() * moving);
        self.samples = self.samples.with_speed(self.now, moving);

        let mut motion = Motion::default();
        match heard_at {
            Some(heard_at) if !started => {
                if host.playing && !self.has_yet_to_wrap(&host) {
                    // Where in the last block the tempo changed is unknown, so beats may be off.
                    let doubt_beats =
                        (self.beats.per_sample - old_pace).abs() * (self.now - heard_at) as f64;
                    motion = self.compare(&host, doubt_beats);
                }
            }
            _ => {
                self.seek(&host);
                motion = Motion { started, beats_jumped: true, seconds_jumped: true };
            }
        }
        self.wrapped_at = None;
        self.find_wrap();
        (motion != Motion::default()
            || before != (self.beats, self.samples, self.tempo, self.playing))
            .then_some(motion)
    }

    /// Moves on by `samples`, which must not pass [`wraps_at`](Self::wraps_at).
    #[inline]
    pub fn advance(&mut self, samples: usize) -> Option<Motion> {
        self.now += samples as i64;
        if self.wraps_at == Some(self.now) { self.wrap() } else { None }
    }

    #[cold]
    fn wrap(&mut self) -> Option<Motion> {
        let cycle = self.cycle?;
        // Going back by whole samples keeps every pass on the song's own grid of samples.
        let back = self.now - self.beats.first_sample(cycle.start_beats);
        self.beats.sample += back;
        self.samples.sample += back;
        if let Some(seconds) = cycle.start_seconds {
            let late_samples =
                (self.beats.at(self.now) - cycle.start_beats) / self.beats.per_sample;
            let target = seconds * self.sample_rate + late_samples;
            if (target - self.samples.at(self.now)).abs() > JITTER_SAMPLES {
                self.set_seconds(target / self.sample_rate);
            }
        }
        self.wrapped_at = Some(self.now);
        self.find_wrap();
        Some(Motion { started: false, beats_jumped: true, seconds_jumped: true })
    }

    fn find_wrap(&mut self) {
        self.wraps_at = self
            .cycle
            .filter(|cycle| {
                cycle.end_beats - cycle.start_beats > 2.0 * SLIP_SAMPLES * self.beats.per_sample
            })
            .map(|cycle| self.beats.first_sample(cycle.end_beats))
            .filter(|&sample| sample > self.now);
    }

    /// Whether we have just wrapped, and the host, a sample behind, is still at the loop's end.
    fn has_yet_to_wrap(&self, host: &Transport) -> bool {
        let (Some(cycle), Some(beats)) = (self.cycle, host.beats) else { return false };
        let near = |a: f64, b: f64| (a - b).abs() <= SLIP_SAMPLES * self.beats.per_sample;
        near(beats, cycle.end_beats) && near(self.beats.at(self.now), cycle.start_beats)
    }

    /// Takes the host's position as it stands. Where it gave only one measure, the other follows.
    fn seek(&mut self, host: &Transport) {
        if let Some(beats) = host.beats.or(host.seconds.map(|seconds| seconds * self.tempo / 60.0))
        {
            self.set_beats(beats);
            self.set_seconds(host.seconds.unwrap_or(beats * 60.0 / self.tempo));
        }
    }

    /// Re-anchors whichever ruler the host really disagrees with.
    fn compare(&mut self, host: &Transport, doubt_beats: f64) -> Motion {
        let pace = self.beats.per_sample;
        let seconds_off = host
            .seconds
            .map(|seconds| (seconds * self.sample_rate - self.samples.at(self.now)).abs());
        let beats_off = host.beats.map(|beats| (beats - self.beats.at(self.now)).abs() / pace);
        let seconds_jumped = seconds_off.is_some_and(|off| off > SLIP_SAMPLES);
        let tick = if seconds_off.is_some() && !seconds_jumped { TICK_BEATS / pace } else { 0.0 };
        let beats_jumped =
            beats_off.is_some_and(|off| off > SLIP_SAMPLES + 4.0 * tick + 2.0 * doubt_beats / pace);

        if beats_jumped && seconds_off.is_none() || seconds_jumped && beats_off.is_none() {
            self.seek(host);
            return Motion { started: false, beats_jumped: true, seconds_jumped: true };
        }
        let seconds_moved = seconds_off.is_some_and(|off| self.believes(off, 0.0));
        if let Some(seconds) = host.seconds.filter(|_| seconds_moved) {
            self.set_seconds(seconds);
        }
        let beats_moved = seconds_moved
            || doubt_beats > 0.0
            || beats_off.is_some_and(|off| self.believes(off, tick));
        if let Some(beats) = host.beats.filter(|_| beats_moved) {
            self.set_beats(beats);
        }
        Motion { started: false, beats_jumped, seconds_jumped }
    }

    /// Whether a disagreement of `off` samples is real. After a wrap of our own, where the host
    /// really landed is news, and only whole samples later in the pass can be its jitter.
    fn believes(&self, off: f64, slack: f64) -> bool {
        let news = self.wrapped_at.is_some_and(|at| {
            off > ON_THE_SAMPLE && (at == self.now || (off - 1.0).abs() > ON_THE_SAMPLE)
        });
        news || off > JITTER_SAMPLES + slack
    }

    fn set_beats(&mut self, beats: f64) {
        self.beats = Ruler::through(self.now, beats, self.beats.per_sample, HOST_ROUNDING);
    }

    fn set_seconds(&mut self, seconds: f64) {
        let rounding = HOST_ROUNDING * self.sample_rate;
        self.samples =
            Ruler::through(self.now, seconds * self.sample_rate, self.samples.per_sample, rounding);
    }
}
