//! The settings of one lane, in the order of its signal path.

use super::bank::Bank;
use super::division::Division;
use super::fx::{Depths, Polarity};
use super::hold::HoldSettings;
use super::midi::{LaneMidi, MidiSend};
use super::react::{React, ReactMode};
use super::sources::{Attractor, Life, Walk};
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
    /// Where a lane's step 0 is.
    Restart {
        /// At the start of the song, so that every position has its own value.
        Timeline = "timeline",
        /// Wherever the transport last started.
        Play = "play",
        /// At the last incoming MIDI note.
        Note = "note",
        /// At the last hit in the audio.
        Onset = "onset",
    }
}

choice! {
    /// The first eight sources. [`SOURCES`](crate::table::SOURCES) lists them all.
    SourceKind {
        /// [`Sm`]: organic.
        Sm = "sm",
        /// [`Tm`]: mechanical.
        Tm = "tm",
        /// [`Qs`]: glitchy.
        Qs = "qs",
        /// [`Bd`]: twitchy.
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
    /// The wave that a lane's QS steps.
    QsWave {
        /// FPS-R's own.
        Sine = "sine",
        /// Up and down in straight lines.
        Triangle = "triangle",
        /// Up, then a drop.
        Saw = "saw",
        /// High, then low.
        Square = "square",
        /// Value noise, with two random levels a cycle.
        Noise = "noise",
        /// The lane's drawn curve.
        Keys = "keys",
    }
}

choice! {
    /// Which new values a lane accepts within a phrase.
    Rule {
        /// All of them.
        None = "none",
        /// Only higher ones.
        Rise = "rise",
        /// Only lower ones.
        Fall = "fall",
        /// Only those at least as high as the linked lane's source.
        Threshold = "threshold",
    }
}

choice! {
    /// What the linked lane does to this one.
    LinkMode {
        /// Its source pushes this lane's step number forward, by up to 64.
        Time = "time",
        /// Its value is added, up to 1.
        Add = "add",
        /// Its value multiplies this one.
        Multiply = "multiply",
        /// The distance between the two.
        Difference = "difference",
        /// The lower of the two.
        Min = "min",
        /// The higher of the two.
        Max = "max",
        /// A fade from this lane to that one.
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
        /// The lane's note, at 0.1 an octave with middle C at 0.
        Pitch = "pitch",
    }
}

growing_choice! {
    /// Which way a loop's passes run.
    Direction {
        /// From its first step.
        Forward = "forward",
        /// From its last.
        Backward = "backward",
        /// Each way in turn.
        Pingpong = "pingpong",
    }
}

/// A window of steps that repeats.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Loop {
    /// Its length, up to 1,024; 0 is off.
    pub steps: i32,
    /// Its first step.
    pub start: i32,
    /// The chance that a hold is redrawn for one pass, from 0 to 1.
    pub variation: f64,
    /// Passes after which a hold takes another value for good; 0 is off.
    pub evolve: u16,
    /// Which way its passes run.
    pub direction: Direction,
}

impl Default for Loop {
    fn default() -> Self {
        Self { steps: 0, start: 0, variation: 0.0, evolve: 0, direction: Direction::Forward }
    }
}

/// R-Line on a lane's clock, with point `n` at step `n`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct RLineSettings {
    /// The state before point 0, as in sndkit.
    pub seed: u32,
    /// How far the points stray from their steps, from 0 to 1 of nearly half a step.
    pub jitter: f64,
}

/// How an earlier lane takes part in this one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// That lane's number, from 1; 0 is none.
    pub lane: u8,
    /// What it does.
    pub mode: LinkMode,
    /// From 0, nothing, to 1.
    pub amount: f64,
    /// Whether this lane runs on that one's clock, and takes a new value only where that jumps.
    pub clocked: bool,
}

/// One lane.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LaneSettings {
    /// Whether it reaches any output. A lane that is off can still be linked.
    pub on: bool,
    /// What it counts its steps in.
    pub clock: ClockMode,
    /// The length of a synced step.
    pub division: Division,
    /// Free steps a second; never more than one a sample.
    pub rate_hz: f64,
    /// How much of a step the odd ones start late by, up to 0.9.
    pub swing: f64,
    /// Steps added to its position.
    pub offset: f64,
    /// Where its step 0 is.
    pub restart: Restart,
    /// Whether every bar of the song begins as a 4/4 bar would, if it is synced to the timeline.
    pub follow_bars: bool,
    /// Decides when it jumps.
    pub rhythm_seed: u16,
    /// Decides what it jumps to.
    pub value_seed: u16,
    /// The `loop` keys.
    pub looping: Loop,
    /// What makes its values.
    pub source: SourceKind,
    /// Which of the sources past [`SourceKind`] takes its place, counting from 1; 0 is none.
    pub(crate) later_source: u8,
    /// The release of FPS-R that SM, TM and QS reproduce.
    pub edition: Edition,
    /// If false, SM and TM climb a staircase and QS gives its stepped wave.
    pub hashed: bool,
    /// Steps from the bottom of that staircase to the top.
    pub stair_steps: i32,
    /// Whether a flowing source is held at each step.
    pub sample: bool,
    /// Stacked Modulo's parameters.
    pub sm: Sm,
    /// Toggled Modulo's.
    pub tm: Tm,
    /// Quantised Switching's.
    pub qs: Qs<QsWave>,
    /// Bitwise Decode's.
    pub bd: Bd,
    /// R-Line's.
    pub rline: RLineSettings,
    /// The noise's.
    pub noise: Noise,
    /// The plain LFO's.
    pub wave: Wave,
    /// The drawn curve.
    pub keys: Keys,
    /// The walk's parameters.
    pub walk: Walk,
    /// The attractor's.
    pub attractor: Attractor,
    /// The automaton's.
    pub life: Life,
    /// Which new values it accepts.
    pub rule: Rule,
    /// Steps after which the rule starts afresh, up to 64.
    pub phrase: i32,
    /// From −1, all in the middle, through 0, even, to 1, only the extremes.
    pub spread: f64,
    /// From −1, mostly low, to 1, mostly high.
    pub bias: f64,
    /// How many even levels its values snap to; 0 is off.
    pub levels: u8,
    /// Values to pick from, which take the place of `levels`.
    pub bank: Bank,
    /// The `move` key: how much of each hold is spent moving from the last, from 0 to 1.
    pub move_part: f64,
    /// The shape of that move.
    pub ease: Ease,
    /// The share of that move that is made before its jump, from 0 to 1.
    pub lead: f64,
    /// The figure within each hold.
    pub hold: HoldSettings,
    /// How an earlier lane takes part.
    pub link: Link,
    /// What a value of 0 becomes.
    pub min: f64,
    /// What a value of 1 becomes.
    pub max: f64,
    /// How it listens to the audio.
    pub react: React,
    /// How far it turns each effect knob.
    pub to: Depths,
    /// Which way it turns them.
    pub polarity: Polarity,
    /// What it sends as MIDI.
    pub midi: LaneMidi,
    /// What it sends as a control voltage.
    pub cv: CvMode,
}

impl LaneSettings {
    /// The defaults of `lane`, counting from 0, with every depth at 0.
    pub fn new(lane: usize) -> Self {
        Self {
            on: lane == 0,
            clock: ClockMode::Sync,
            division: Division::SIXTEENTH,
            rate_hz: 8.0,
            swing: 0.0,
            offset: 0.0,
            restart: Restart::Timeline,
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

    /// Whether its value picks a note, for MIDI or for CV.
    pub fn has_pitch(&self) -> bool {
        self.midi.send == MidiSend::Note || self.cv == CvMode::Pitch
    }

    /// The lowest and highest value that its range and `react` allow.
    pub fn value_range(&self) -> (f64, f64) {
        let (low, high) = (self.min.min(self.max), self.min.max(self.max));
        let top = if self.react.mode == ReactMode::Blend { 1.0 } else { high };
        (lerp(low, 0.0, self.react.amount), lerp(high, top, self.react.amount))
    }
}
