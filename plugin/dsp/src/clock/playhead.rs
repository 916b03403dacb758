//! Follows a host's transport, and tells the host's rounding from a real seek.
//!
//! Hosts round the positions that they report, so following every report would make the lanes
//! jitter and depend on the block size. Instead, the engine predicts the position from its own
//! count of samples. It compares each report with that prediction, and acts on the size of the
//! difference:
//!
//! | Difference | Taken as | Result |
//! |---|---|---|
//! | Up to [`JITTER_SAMPLES`] | Rounding | Ignored |
//! | Up to [`SLIP_SAMPLES`] | A slip | The position is corrected, and no note is played again |
//! | More | A seek | The position is corrected, and the lanes' outputs are told |

use super::timebase::{ON_THE_SAMPLE, Timebase};
use super::transport::{Cycle, Transport};
use crate::math::floor;
use crate::settings::Stopped;

/// If the host's position differs from the predicted position by no more than this many samples,
/// the difference is taken as rounding and ignored.
pub(crate) const JITTER_SAMPLES: f64 = 1.5;
/// If the host's position differs from the predicted position by more than this, the host has made
/// a seek.
const SLIP_SAMPLES: f64 = 4.0;
/// The precision of a host's positions. CLAP reports beats and seconds as multiples of 2^-31.
const HOST_ROUNDING: f64 = 1.0 / (1_u64 << 31) as f64;
/// Some hosts round their beats to a tick of this length. A difference of up to a tick is ignored
/// as long as the host's seconds are as predicted.
const TICK_BEATS: f64 = 1.0 / 960.0;

/// A change of the transport that the lanes must act on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct TransportChange {
    /// The transport began to roll.
    pub started: bool,
    /// The song position in beats jumped, as it does at a start, a seek or a wrap of the host's
    /// loop.
    pub beats_jumped: bool,
    /// The song position in seconds jumped, as it does at a start, a seek or a wrap of the host's
    /// loop.
    pub seconds_jumped: bool,
}

/// The song position at every sample.
#[derive(Debug, Clone)]
pub(crate) struct Playhead {
    pub sample_rate: f64,
    /// The number of samples since the engine was created or reset. Every timebase is a function of
    /// this count.
    pub now: i64,
    pub tempo: f64,
    pub playing: bool,
    /// Whether the song position stands still. That happens only while the transport is stopped and
    /// the `stopped` setting is `hold`. With `run`, the position keeps advancing.
    pub standing: bool,
    pub beats: Timebase,
    /// The song's time in seconds, multiplied by the sample rate.
    pub samples: Timebase,
    /// The sample at which playback will reach the end of the host's loop and jump back. It is
    /// `None` if no loop is playing, or if playback is already past the loop's end.
    pub wraps_at: Option<i64>,
    /// The host's loop, while the song plays.
    pub cycle: Option<Cycle>,
    /// The host's position in beats and in seconds, while the transport is stopped.
    pub cursor: Option<(f64, f64)>,
    /// The value of `now` when the host last reported its position.
    reported_at: Option<i64>,
    /// The sample at which the engine jumped back to the start of the host's loop without waiting
    /// for the host. It is reset to `None` when the host next reports its position.
    wrapped_at: Option<i64>,
}

impl Playhead {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            now: 0,
            tempo: 120.0,
            playing: false,
            standing: false,
            beats: Timebase::default(),
            samples: Timebase::default(),
            wraps_at: None,
            cycle: None,
            cursor: None,
            reported_at: None,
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

    /// The song position in samples. Work that is done every so many samples is counted from this,
    /// so that it does not depend on the block size. While the song is stopped, this returns
    /// [`now`](Self::now) instead.
    #[inline]
    pub fn song_sample(&self) -> i64 {
        if self.playing { floor(self.samples.reached(self.now)) } else { self.now }
    }

    /// Whether playback may later jump back to the current position, because it is the start of the
    /// host's loop. Some hosts do not report their loop, so this is always true if no loop is
    /// reported.
    pub fn may_come_back(&self) -> bool {
        let past = |cycle: Cycle| (self.beats.at(self.now) - cycle.start_beats).abs();
        self.cycle.is_none_or(|cycle| past(cycle) <= SLIP_SAMPLES * self.beats.per_sample)
    }

    /// Updates the playhead from the transport that the host reports at the start of a block.
    /// Returns `None` if everything is as predicted. Otherwise the lanes' clocks must be updated,
    /// and the result says whether playback started or jumped.
    #[inline]
    pub fn follow(&mut self, transport: &Transport, stopped: Stopped) -> Option<TransportChange> {
        if self.expects(transport) {
            self.reported_at = Some(self.now);
            return None;
        }
        self.adjust(transport, stopped)
    }

    /// Whether this is the usual case, in which the song is still playing and is where it was
    /// predicted to be. This runs for every block, so it avoids division.
    #[inline]
    fn expects(&self, host: &Transport) -> bool {
        let (Some(beats), Some(seconds)) = (host.beats, host.seconds) else { return false };
        let near = |timebase: &Timebase, position: f64| {
            (position - timebase.at(self.now)).abs() < JITTER_SAMPLES * timebase.per_sample
        };
        host.playing
            && self.playing
            && self.wrapped_at.is_none()
            && (host.tempo, host.cycle) == (Some(self.tempo), self.cycle)
            && near(&self.beats, beats)
            && near(&self.samples, seconds * self.sample_rate)
    }

    /// Handles a report from the host that was not as [predicted](Self::expects), such as a start,
    /// a stop, a seek, or a change of tempo or of the loop.
    #[inline(never)]
    fn adjust(&mut self, transport: &Transport, stopped: Stopped) -> Option<TransportChange> {
        let host = transport.credible();
        let before = (self.beats, self.samples, self.tempo, self.playing);
        let reported_at = self.reported_at.replace(self.now);
        let started = host.playing && !self.playing;
        let old_speed = self.beats.per_sample;

        self.playing = host.playing;
        self.standing = !host.playing && stopped == Stopped::Hold;
        self.cycle = host.cycle.filter(|_| host.playing);
        self.tempo = host.tempo.unwrap_or(self.tempo);
        self.cursor = self.position(&host).filter(|_| !host.playing);
        let moving = f64::from(u8::from(!self.standing));
        self.beats = self.beats.with_speed(self.now, self.beats_per_sample() * moving);
        self.samples = self.samples.with_speed(self.now, moving);

        let mut change = TransportChange::default();
        match reported_at {
            Some(reported_at) if !started => {
                if host.playing && !self.has_yet_to_wrap(&host) {
                    // The tempo may have changed anywhere in the last block, so the predicted beats
                    // can be off by this much without a seek.
                    let uncertain_beats =
                        (self.beats.per_sample - old_speed).abs() * (self.now - reported_at) as f64;
                    change = self.compare(&host, uncertain_beats);
                }
            }
            _ => {
                self.seek(&host);
                change = TransportChange { started, beats_jumped: true, seconds_jumped: true };
            }
        }
        self.wrapped_at = None;
        self.find_wrap();
        (change != TransportChange::default()
            || before != (self.beats, self.samples, self.tempo, self.playing))
            .then_some(change)
    }

    /// Advances the playhead by `samples`. If that reaches the end of the host's loop, the playhead
    /// jumps back to the loop's start and returns that change. The caller must not advance past the
    /// loop's end, which is at [`wraps_at`](Self::wraps_at).
    #[inline]
    pub fn advance(&mut self, samples: usize) -> Option<TransportChange> {
        self.now += samples as i64;
        if self.wraps_at == Some(self.now) { self.wrap() } else { None }
    }

    #[cold]
    fn wrap(&mut self) -> Option<TransportChange> {
        let cycle = self.cycle?;
        // Go back by a whole number of samples, so that every pass of the loop reads the same
        // positions as playing the song from its start would.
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
        Some(TransportChange { started: false, beats_jumped: true, seconds_jumped: true })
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

    /// Whether the engine has just jumped back to the start of the host's loop, while the host is a
    /// few samples behind and still reports the loop's end.
    fn has_yet_to_wrap(&self, host: &Transport) -> bool {
        let (Some(cycle), Some(beats)) = (self.cycle, host.beats) else { return false };
        let near = |a: f64, b: f64| (a - b).abs() <= SLIP_SAMPLES * self.beats.per_sample;
        near(beats, cycle.end_beats) && near(self.beats.at(self.now), cycle.start_beats)
    }

    /// The host's position in beats and in seconds. If the host reports only one of them, the other
    /// is worked out from the tempo.
    fn position(&self, host: &Transport) -> Option<(f64, f64)> {
        let beats = host.beats.or(host.seconds.map(|seconds| seconds * self.tempo / 60.0))?;
        Some((beats, host.seconds.unwrap_or(beats * 60.0 / self.tempo)))
    }

    fn seek(&mut self, host: &Transport) {
        if let Some((beats, seconds)) = self.position(host) {
            self.set_beats(beats);
            self.set_seconds(seconds);
        }
    }

    /// Compares the host's position with the predicted position, in both beats and seconds, and
    /// adopts the host's if they differ by more than rounding. The result says which of the two
    /// differed enough to count as a seek. `uncertain_beats` is the error in beats that a change of
    /// tempo can explain.
    fn compare(&mut self, host: &Transport, uncertain_beats: f64) -> TransportChange {
        let speed = self.beats.per_sample;
        let seconds_off = host
            .seconds
            .map(|seconds| (seconds * self.sample_rate - self.samples.at(self.now)).abs());
        let beats_off = host.beats.map(|beats| (beats - self.beats.at(self.now)).abs() / speed);
        let seconds_jumped = seconds_off.is_some_and(|off| off > SLIP_SAMPLES);
        let tick = if seconds_off.is_some() && !seconds_jumped { TICK_BEATS / speed } else { 0.0 };
        let beats_jumped = beats_off
            .is_some_and(|off| off > SLIP_SAMPLES + 4.0 * tick + 2.0 * uncertain_beats / speed);

        if beats_jumped && seconds_off.is_none() || seconds_jumped && beats_off.is_none() {
            self.seek(host);
            return TransportChange { started: false, beats_jumped: true, seconds_jumped: true };
        }
        let seconds_moved = seconds_off.is_some_and(|off| self.needs_correcting(off, 0.0));
        if let Some(seconds) = host.seconds.filter(|_| seconds_moved) {
            self.set_seconds(seconds);
        }
        let beats_moved = seconds_moved
            || uncertain_beats > 0.0
            || beats_off.is_some_and(|off| self.needs_correcting(off, tick));
        if let Some(beats) = host.beats.filter(|_| beats_moved) {
            self.set_beats(beats);
        }
        TransportChange { started: false, beats_jumped, seconds_jumped }
    }

    /// Whether the predicted position must be corrected when it is `off` samples from the host's.
    /// Normally it must if `off` exceeds [`JITTER_SAMPLES`] plus `slack`.
    ///
    /// When the engine wraps the loop by itself, it can only guess where the host will land. So the
    /// first report after a wrap corrects even a small difference. The exception is a difference of
    /// exactly one sample, reported some time after the wrap, which is ordinary jitter.
    fn needs_correcting(&self, off: f64, slack: f64) -> bool {
        let wrapped_elsewhere = self.wrapped_at.is_some_and(|at| {
            off > ON_THE_SAMPLE && (at == self.now || (off - 1.0).abs() > ON_THE_SAMPLE)
        });
        wrapped_elsewhere || off > JITTER_SAMPLES + slack
    }

    fn set_beats(&mut self, beats: f64) {
        self.beats = Timebase::through(self.now, beats, self.beats.per_sample, HOST_ROUNDING);
    }

    fn set_seconds(&mut self, seconds: f64) {
        let rounding = HOST_ROUNDING * self.sample_rate;
        self.samples = Timebase::through(
            self.now,
            seconds * self.sample_rate,
            self.samples.per_sample,
            rounding,
        );
    }
}
