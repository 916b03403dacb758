//! Plays the four lanes on the song's clock.

use super::all_lanes::AllLanes;
use crate::clock::{BarMap, JITTER_SAMPLES, Playhead, StepClock, TransportChange};
use crate::generators::Sine;
use crate::math::within;
use crate::settings::{ClockMode, Restart, Stopped};
use crate::{Bars, LANES, Settings, Transport};

/// Plays the four lanes and outputs their values as control signals. It includes every stage that
/// depends only on the song position, and leaves out scenes, effects, MIDI and `react`. The
/// [`Engine`](crate::Engine) is built on it.
///
/// ```
/// use fermata_dsp::{Modulator, Settings, Transport};
///
/// let mut modulator = Modulator::new(48_000.0, &Settings::default());
/// let (mut early, mut again) = ([0.0; 512], [0.0; 512]);
/// let bar_17 = Transport::rolling(16 * 96_000, 48_000.0, 120.0);
/// modulator.render(&bar_17, [&mut early, &mut [], &mut [], &mut []]);
/// modulator.render(&bar_17, [&mut again, &mut [], &mut [], &mut []]);
/// assert_eq!(early, again);
/// ```
#[derive(Debug, Clone)]
pub struct Modulator {
    pub(crate) playhead: Playhead,
    pub(crate) players: AllLanes,
    /// For each lane, whether a seek or a restart has happened that the lane's outputs, such as its
    /// notes and gate, have yet to handle.
    pub(crate) interruptions: [Interruption; LANES],
    /// The playhead's sample counter at the most recent jump in the song position, such as a seek.
    pub(crate) jumped_at: i64,
    /// For each lane, the lane whose clock it runs on. That is the lane itself unless its link is
    /// clocked.
    clock_lanes: [usize; LANES],
    pub(crate) stopped: Stopped,
    note_held: bool,
    bars: Option<BarMap>,
    /// The next sample at which `follow_bars` makes a lane skip to the start of a bar.
    skips_at: i64,
}

/// Why a lane's position has jumped.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Interruption {
    #[default]
    None,
    /// The transport started, the host moved its playhead, the host's loop wrapped, a scene
    /// switched, or a change of meter or bar lines moved a lane that has `follow_bars` on.
    Seek,
    /// The lane began its pattern again, for the cause that its `restart` setting names.
    Restart,
}

impl Modulator {
    /// Creates the lanes. No other method allocates. The sample rate is clamped to between 1 kHz
    /// and 1.536 MHz.
    pub fn new(sample_rate: f64, settings: &Settings) -> Self {
        Sine::prepare();
        Self {
            playhead: Playhead::new(within(sample_rate, 1_000.0, 1_536_000.0)),
            players: AllLanes::new(settings),
            interruptions: [Interruption::None; LANES],
            jumped_at: 0,
            clock_lanes: std::array::from_fn(|lane| settings.clock_lane(lane)),
            stopped: settings.stopped,
            note_held: false,
            bars: None,
            skips_at: i64::MAX,
        }
    }

    /// Applies new settings from the next sample on.
    pub fn set(&mut self, settings: &Settings) {
        self.set_lanes(settings, [true; LANES]);
    }

    /// Applies new settings from the next sample on. To save work, a lane is set up again only if
    /// its entry in `edited` is true, so the other lanes' settings must not have changed.
    pub(crate) fn set_lanes(&mut self, settings: &Settings, edited: [bool; LANES]) {
        self.stopped = settings.stopped;
        self.clock_lanes = std::array::from_fn(|lane| settings.clock_lane(lane));
        self.players.set(settings, edited);
        self.retime();
    }

    /// Tells the lanes where the song's bar lines are, for `follow_bars`. A lane treats the change
    /// as a seek if its position in its pattern moves, or if its edits land on other steps so that
    /// the hold being played starts on a different step, or is in a different stroke of its figure.
    pub fn set_bars(&mut self, bars: Bars) {
        if std::mem::replace(&mut self.bars, bars.map()) == self.bars {
            return;
        }
        let (now, sample_beats) = (self.playhead.now, self.playhead.beats_per_sample());
        let position = |clock: &StepClock| clock.elapsed.at(now);
        let before: [f64; LANES] = std::array::from_fn(|lane| position(self.players.clock(lane)));
        let notes = self.note_identities();
        self.retime();
        let new_notes = self.note_identities();
        for (lane, before) in before.into_iter().enumerate() {
            let clock = self.players.clock(lane);
            let sample_steps = sample_beats * clock.settings.rate;
            let has_moved = (position(clock) - before).abs() > JITTER_SAMPLES * sample_steps
                || notes[lane] != new_notes[lane];
            if has_moved && self.interruptions[lane] == Interruption::None {
                self.interruptions[lane] = Interruption::Seek;
            }
        }
    }

    /// For each lane, the [identity](super::LanePlayer::note_identity) of the note being played. The
    /// entry is `None` if the lane has `follow_bars` off.
    fn note_identities(&mut self) -> [Option<(i64, u8)>; LANES] {
        std::array::from_fn(|lane| {
            let follows = self.players.clock(lane).settings.follows_bars;
            follows.then(|| self.players.lend(lane).note_identity(self.playhead.now)).flatten()
        })
    }

    /// Writes each lane's values for one block, whether the lane is on or not.
    ///
    /// The block is as long as the longest slice in `lanes`. A lane whose slice is shorter is not
    /// computed. If another lane's link would mix that lane in, the mix is left out.
    pub fn render(&mut self, transport: &Transport, mut lanes: [&mut [f32]; LANES]) {
        let mut frames = lanes.iter().fold(0, |most, lane| lane.len().max(most));
        let wanted = std::array::from_fn(|lane| lanes[lane].len() == frames);
        if frames > 0 {
            self.follow(transport);
        }
        while frames > self.room() {
            let count = self.room();
            let mut heads =
                lanes.each_mut().map(|lane| lane.split_off_mut(..count).unwrap_or_default());
            self.render_lanes(&mut heads, wanted, &mut [true; LANES]);
            self.advance(count);
            frames -= count;
        }
        if frames > 0 {
            self.render_lanes(&mut lanes, wanted, &mut [true; LANES]);
            self.advance(frames);
        }
    }

    pub(crate) fn reset(&mut self) {
        self.playhead.reset();
        (self.note_held, self.skips_at) = (false, i64::MAX);
        self.players.reset();
    }

    #[inline(always)]
    pub(crate) fn follow(&mut self, transport: &Transport) {
        if let Some(change) = self.playhead.follow(transport, self.stopped) {
            self.apply_change(change);
        }
    }

    /// The most samples that can be played before a lane's clock jumps, at the end of the host's
    /// loop or at a bar line.
    #[inline]
    pub(crate) fn room(&self) -> usize {
        let until_skip = usize::try_from(self.skips_at - self.playhead.now).unwrap_or(usize::MAX);
        self.samples_until_wrap().min(until_skip)
    }

    #[inline]
    pub(crate) fn samples_until_wrap(&self) -> usize {
        self.playhead
            .wraps_at
            .and_then(|sample| usize::try_from(sample - self.playhead.now).ok())
            .unwrap_or(usize::MAX)
    }

    /// Writes the next values of the `wanted` lanes. For each lane, sets `steady` to whether its
    /// values are known to be all equal.
    #[inline(always)]
    pub(crate) fn render_lanes(
        &mut self,
        lanes: &mut [&mut [f32]; LANES],
        wanted: [bool; LANES],
        steady: &mut [bool; LANES],
    ) {
        *steady = [true; LANES];
        for lane in 0..LANES {
            if !wanted[lane] {
                continue;
            }
            self.players.pass_lateness_to(lane);
            let mut player = self.players.lend(lane);
            let (earlier, own) = lanes.split_at_mut(lane);
            let other = player
                .mixes_in()
                .filter(|&other| wanted[other])
                .map(|other| (&*earlier[other], steady[other]));
            steady[lane] = player.render(self.playhead.now, own[0], other);
        }
    }

    #[inline]
    pub(crate) fn advance(&mut self, samples: usize) {
        if let Some(change) = self.playhead.advance(samples) {
            self.apply_change(change);
        } else if self.playhead.now == self.skips_at {
            self.retime();
        }
    }

    /// Restarts the pattern from the next sample, in every lane that runs on the clock of lane
    /// number `leader`.
    pub(crate) fn restart(&mut self, leader: usize) {
        for lane in (0..LANES).filter(|&lane| self.clock_lanes[lane] == leader) {
            self.players.restart(lane, self.playhead.now);
            self.interruptions[lane] = Interruption::Restart;
        }
    }

    /// Restarts every lane whose `restart` setting is `cause`.
    pub(crate) fn restart_on(&mut self, cause: Restart) {
        for lane in 0..LANES {
            if self.players.clock(lane).settings.restart == cause {
                self.restart(lane);
            }
        }
    }

    pub(crate) fn set_note_held(&mut self, note_held: bool) {
        if std::mem::replace(&mut self.note_held, note_held) != note_held {
            self.retime();
        }
    }

    /// Whether `lane` may start notes and gates. It may while the transport is playing. A lane that
    /// restarts on notes also may while a MIDI note is held.
    pub(crate) fn may_sound(&self, lane: usize) -> bool {
        self.playhead.playing
            || self.note_held && self.players.clock(lane).settings.restart == Restart::Note
    }

    fn apply_change(&mut self, change: TransportChange) {
        self.retime();
        if change.beats_jumped || change.seconds_jumped {
            self.jumped_at = self.playhead.now;
            if self.playhead.may_come_back() {
                (0..LANES)
                    .for_each(|lane| self.players.lend(lane).expect_return(self.playhead.now));
            }
        }
        for (lane, interruption) in self.interruptions.iter_mut().enumerate() {
            let synced = self.players.clock(lane).settings.mode == ClockMode::Sync;
            if *interruption == Interruption::None
                && if synced { change.beats_jumped } else { change.seconds_jumped }
            {
                *interruption = Interruption::Seek;
            }
        }
        if change.started {
            self.restart_on(Restart::Play);
        }
    }

    fn retime(&mut self) {
        self.players.retime(self.clock_lanes, &self.playhead, self.bars, self.note_held);
        let skips = (0..LANES).filter_map(|lane| self.players.clock(lane).skip);
        self.skips_at = skips.map(|skip| skip.sample).min().unwrap_or(i64::MAX);
    }
}
