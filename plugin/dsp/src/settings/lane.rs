//! The settings of one lane, in the order of its signal path.

use super::bank::Bank;
use super::division::Division;
use super::fx::{Depths, Polarity};
use super::hold::HoldSettings;
use super::midi::{LaneMidi, MidiSend};
use super::react::{React, ReactMode};
use super::sources::{Attractor, Euclid, Life, Walk};
use crate::choice::{choice, growing_choice};
use crate::generators::{Bd, Ease, Edition, Keys, Noise, Qs, Sm, Tm, Wave};
use crate::math::lerp;

choice! {
    /// What a lane counts its steps in.
    ClockMode {
        /// The song's beats.
        Sync = "sync",
        /// The song's seconds, whatever the tempo.
        Free = "free",
    }
}

choice! {
    /// The moment from which a lane counts its steps, and so where its pattern starts.
    Restart {
        /// The pattern starts with the song, so that the lane's value depends only on the song
        /// position.
        Timeline = "timeline",
        /// The pattern starts again each time the transport starts to play.
        Play = "play",
        /// The pattern starts again at each incoming MIDI note.
        Note = "note",
        /// The pattern starts again at each onset, such as a drum hit, in the audio that the lane
        /// listens to.
        Onset = "onset",
    }
}

choice! {
    /// One of the eight sources of the first release. Sources added since have no variant here.
    /// [`SOURCES`](crate::table::SOURCES) lists the old and the new.
    SourceKind {
        /// Stacked Modulo ([`Sm`]): holds of uneven length, which sound organic.
        Sm = "sm",
        /// Toggled Modulo ([`Tm`]): two hold lengths that take turns, which sound mechanical.
        Tm = "tm",
        /// Quantised Switching ([`Qs`]): two stepped waves that take turns, which sound glitchy.
        Qs = "qs",
        /// Bitwise Decode ([`Bd`]): jumps timed by random bits, which sound twitchy.
        Bd = "bd",
        /// [`RLine`](crate::generators::RLine): wandering in straight lines.
        RLine = "rline",
        /// [`Noise`]: wandering in curves.
        Noise = "noise",
        /// [`Wave`]: a plain LFO.
        Wave = "wave",
        /// [`Keys`]: a drawn curve.
        Keys = "keys",
    }
}

choice! {
    /// The shape of the waves that a lane's QS source quantises.
    QsWave {
        /// FPS-R's own sine.
        Sine = "sine",
        /// Up and down in straight lines.
        Triangle = "triangle",
        /// Up, then a drop.
        Saw = "saw",
        /// High, then low.
        Square = "square",
        /// Smooth noise, which passes through two random levels in each cycle.
        Noise = "noise",
        /// The lane's drawn curve.
        Keys = "keys",
    }
}

choice! {
    /// Which new values a lane accepts within a phrase.
    Rule {
        /// No rule: the lane accepts every new value.
        None = "none",
        /// Only values higher than the current one.
        Rise = "rise",
        /// Only values lower than the current one.
        Fall = "fall",
        /// Only values at least as high as the value of the linked lane's source. Without a link,
        /// every value is accepted.
        Threshold = "threshold",
    }
}

choice! {
    /// What the linked lane does to this one.
    LinkMode {
        /// This lane reads its own pattern ahead of time, by up to 64 steps. The higher the value
        /// of the linked lane's source, the further ahead it reads.
        Time = "time",
        /// The linked lane's value is added to this lane's, and the sum is capped at 1.
        Add = "add",
        /// The linked lane's value multiplies this lane's.
        Multiply = "multiply",
        /// The absolute difference between the two lanes' values.
        Difference = "difference",
        /// The lower of the two lanes' values.
        Min = "min",
        /// The higher of the two lanes' values.
        Max = "max",
        /// A crossfade from this lane's value to the linked lane's, by the link's `amount`.
        Morph = "morph",
    }
}

choice! {
    /// How a lane's value becomes a control voltage.
    CvMode {
        /// From 0 to 1.
        Unipolar = "unipolar",
        /// From −1 to 1.
        Bipolar = "bipolar",
        /// The pitch of the lane's note: 0 is middle C, and each octave adds 0.1.
        Pitch = "pitch",
    }
}

growing_choice! {
    /// The direction in which a loop plays.
    Direction {
        /// From the first step to the last.
        Forward = "forward",
        /// From the last step to the first.
        Backward = "backward",
        /// Forward and backward on alternate passes.
        Pingpong = "pingpong",
    }
}

/// A run of steps that a lane repeats. Each repetition is called a pass.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Loop {
    /// The loop's length in steps, up to 1,024. 0 turns the loop off.
    pub steps: i32,
    /// The step of the pattern at which the loop starts.
    pub start: i32,
    /// The chance that a hold gets a different value for one pass, from 0 to 1.
    pub variation: f64,
    /// Changes the loop gradually: each hold gets a new value after this many passes, and keeps it
    /// for as many passes again. 0 is off.
    pub evolve: u16,
    /// The direction in which the loop plays.
    pub direction: Direction,
}

impl Default for Loop {
    fn default() -> Self {
        Self { steps: 0, start: 0, variation: 0.0, evolve: 0, direction: Direction::Forward }
    }
}

/// The settings of R-Line as a lane's source. Point `n` of the line is at step `n`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct RLineSettings {
    /// The seed of the line's random points. While the lane's value seed and the patch's seed are
    /// 0, it is the random generator's state before point 0, like the seed of R-Line in the sndkit
    /// library. Otherwise a number made from those two seeds is added to it.
    pub seed: u32,
    /// How far each point is randomly moved in time, from 0 to 1. At 1 it moves by up to nearly
    /// half a step.
    pub jitter: f64,
}

/// A link, by which an earlier lane affects this one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The linked lane's number, counting from 1. 0 means no link.
    pub lane: u8,
    /// What the linked lane does to this one.
    pub mode: LinkMode,
    /// How strongly `mode` affects this lane, from 0 (not at all) to 1. `clocked` and the threshold
    /// rule ignore this.
    pub amount: f64,
    /// Whether this lane uses the linked lane's clock, and takes a new value only when the linked
    /// lane jumps.
    pub clocked: bool,
}

/// All the settings of one lane, from its clock to its outputs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LaneSettings {
    /// Whether the lane drives its outputs. Other lanes can still link to a lane that is off.
    pub on: bool,
    /// Whether the lane follows the song's beats or its seconds.
    pub clock: ClockMode,
    /// The length of a step when the clock is synced.
    pub division: Division,
    /// Steps per second when the clock is free. The lane never takes more than one step per sample.
    pub rate_hz: f64,
    /// How late every second step (1, 3, 5 and so on, counting from 0) starts, as a fraction of a
    /// step, up to 0.9.
    pub swing: f64,
    /// Steps added to the lane's position, so that its pattern plays early.
    pub offset: f64,
    /// The moment from which the lane counts its steps, such as the start of the song or the last
    /// MIDI note.
    pub restart: Restart,
    /// How many steps the lane plays after each restart before it stands still, or 0 to play on. It
    /// is ignored if `restart` is `Timeline`.
    pub once: i32,
    /// Whether the lane keeps to the bar lines in meters other than 4/4. Its pattern is laid out in
    /// bars of 4/4, and with this on, it skips to the next of those bars at each of the song's bar
    /// lines. It applies only if `clock` is `Sync` and `restart` is `Timeline`.
    pub follow_bars: bool,
    /// The seed that decides when the lane jumps.
    pub rhythm_seed: u16,
    /// The seed that decides which values the lane jumps to.
    pub value_seed: u16,
    /// The lane's loop. In a preset, the keys of its settings begin with `loop`.
    pub looping: Loop,
    /// The source of the lane's values, unless a source that [`SourceKind`] does not list is
    /// chosen. [`chosen_source`](Self::chosen_source) returns the source that plays in either case.
    pub source: SourceKind,
    /// Selects a source that is newer than the eight in [`SourceKind`], to play instead of
    /// `source`. 1 is the ninth source, 2 is the tenth, and so on. With 0, `source` applies.
    pub(crate) later_source: u8,
    /// The release of FPS-R that SM, TM and QS reproduce.
    pub edition: Edition,
    /// Whether SM, TM and QS hash their results into random values. If not, SM and TM climb from 0
    /// toward 1 like a staircase, and QS gives its quantised wave.
    pub hashed: bool,
    /// With `hashed` off, SM and TM climb from 0 toward 1 like a staircase, and then start again.
    /// This is the number of steps that one climb takes.
    pub stair_steps: i32,
    /// Whether a source that changes continuously is sampled at the start of each step and held.
    pub sample: bool,
    /// Stacked Modulo's parameters.
    pub sm: Sm,
    /// Toggled Modulo's parameters.
    pub tm: Tm,
    /// Quantised Switching's parameters.
    pub qs: Qs<QsWave>,
    /// Bitwise Decode's parameters.
    pub bd: Bd,
    /// R-Line's parameters.
    pub rline: RLineSettings,
    /// The noise's parameters.
    pub noise: Noise,
    /// The plain LFO's parameters.
    pub wave: Wave,
    /// The drawn curve.
    pub keys: Keys,
    /// The parameters of the Walk source, a random walk.
    pub walk: Walk,
    /// The parameters of the Attractor source, whose values are chaotic.
    pub attractor: Attractor,
    /// The parameters of the Life source, a cellular automaton.
    pub life: Life,
    /// The parameters of the Euclid source, a Euclidean rhythm.
    pub euclid: Euclid,
    /// Which new values the lane accepts. A source that changes continuously ignores the rule,
    /// unless `sample` is on.
    pub rule: Rule,
    /// The length of a phrase in steps, up to 64. The rule starts afresh with each phrase, whose
    /// first value is always accepted.
    pub phrase: i32,
    /// How widely the values are spread: −1 puts them all in the middle, 0 leaves them as they are,
    /// and 1 gives only the extremes.
    pub spread: f64,
    /// Which values are favoured, from −1 (mostly low) to 1 (mostly high).
    pub bias: f64,
    /// The number of evenly spaced levels that the values snap to. 0 is off.
    pub levels: u8,
    /// A list of values for the lane to pick from. Unless it is empty, it overrides `levels`.
    pub bank: Bank,
    /// The fraction of each hold that is spent gliding from the previous hold's value, from 0 to 1.
    /// Presets call this setting `move`.
    pub move_part: f64,
    /// The shape of the move.
    pub ease: Ease,
    /// The fraction of the move that happens before the hold begins, from 0 to 1.
    pub lead: f64,
    /// The figure within each hold.
    pub hold: HoldSettings,
    /// The lane's link to an earlier lane.
    pub link: Link,
    /// The lane's output when its pattern is at 0.
    pub min: f64,
    /// The lane's output when its pattern is at 1.
    pub max: f64,
    /// How the lane follows the audio.
    pub react: React,
    /// How far the lane turns each effect knob.
    pub to: Depths,
    /// Whether the lane turns the knobs both ways from their settings, or only one way.
    pub polarity: Polarity,
    /// What the lane sends as MIDI.
    pub midi: LaneMidi,
    /// What the lane sends as a control voltage.
    pub cv: CvMode,
}

impl LaneSettings {
    /// The default settings of lane number `lane`, counting from 0. Every depth is 0, so the lane
    /// turns no knob.
    pub fn new(lane: usize) -> Self {
        Self {
            on: lane == 0,
            clock: ClockMode::Sync,
            division: Division::SIXTEENTH,
            rate_hz: 8.0,
            swing: 0.0,
            offset: 0.0,
            restart: Restart::Timeline,
            once: 0,
            follow_bars: false,
            rhythm_seed: lane as u16,
            value_seed: lane as u16,
            looping: Loop::default(),
            source: SourceKind::Sm,
            later_source: 0,
            edition: Edition::Current,
            hashed: true,
            stair_steps: 64,
            sample: false,
            sm: Sm::default(),
            tm: Tm::default(),
            qs: Qs::default().with_wave(QsWave::Sine),
            bd: Bd::default(),
            rline: RLineSettings::default(),
            noise: Noise::default(),
            wave: Wave::default(),
            keys: Keys::default(),
            walk: Walk::default(),
            attractor: Attractor::default(),
            life: Life::default(),
            euclid: Euclid::default(),
            rule: Rule::None,
            phrase: 16,
            spread: 0.0,
            bias: 0.0,
            levels: 0,
            bank: Bank::default(),
            move_part: 0.0,
            ease: Ease::Smoothstep,
            lead: 0.0,
            hold: HoldSettings::default(),
            link: Link { lane: 0, mode: LinkMode::Time, amount: 1.0, clocked: false },
            min: 0.0,
            max: 1.0,
            react: React::default(),
            to: Depths::default(),
            polarity: Polarity::Bipolar,
            midi: LaneMidi::new(lane),
            cv: CvMode::Unipolar,
        }
    }

    /// Whether the lane's value picks a note, for MIDI or for CV.
    pub fn has_pitch(&self) -> bool {
        self.midi.send == MidiSend::Note || self.cv == CvMode::Pitch
    }

    /// The lowest and highest value that the lane can output, given its `min`, `max` and `react`.
    pub fn value_range(&self) -> (f64, f64) {
        let (low, high) = (self.min.min(self.max), self.min.max(self.max));
        let top = if self.react.mode == ReactMode::Blend { 1.0 } else { high };
        (lerp(low, 0.0, self.react.amount), lerp(high, top, self.react.amount))
    }
}
