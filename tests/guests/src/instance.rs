//! The part of a running guest that is the same for CLAP and VST3.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32};
use std::sync::{Mutex, MutexGuard};

use crate::block::{Block, Event, Note};
use crate::catalogue::{DIRTY, FREQUENCY, Guest, KNOB, Kind, LATENCIES, LATENCY, METER, TURN};
use crate::mark;
use crate::parameter::Parameter;
use crate::rules::{Library, Rules, Stage};
use crate::sound::Sound;
use crate::values::Values;

/// Something that an imaginary user does in Test Turner (1 to 3) or in Test Pair (4 to 6). Its
/// number is the key that triggers it.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    TurnKnob = 1,
    TurnFrequency,
    Edit,
    LoadPreset,
    SwapNames,
    ShowDialog,
}

impl Action {
    const ALL: [Self; 6] = [
        Self::TurnKnob,
        Self::TurnFrequency,
        Self::Edit,
        Self::LoadPreset,
        Self::SwapNames,
        Self::ShowDialog,
    ];

    pub fn numbered(number: i64) -> Option<Self> {
        Self::ALL.into_iter().find(|&action| action as i64 == number)
    }

    /// The parameter that is turned, and its new plain value.
    pub fn turn(self) -> Option<(&'static Parameter, f64)> {
        match self {
            Self::TurnKnob => Some((&KNOB, 0.75)),
            Self::TurnFrequency => Some((&FREQUENCY, 1000.0)),
            _ => None,
        }
    }
}

/// A set of actions that one thread leaves for another.
#[derive(Default)]
pub struct Actions(AtomicU8);

impl Actions {
    pub fn add(&self, action: Action) {
        self.0.fetch_or(1 << action as u8, SeqCst);
    }

    pub fn is_empty(&self) -> bool {
        self.0.load(SeqCst) == 0
    }

    pub fn take(&self) -> impl Iterator<Item = Action> + use<> {
        let bits = self.0.swap(0, SeqCst);
        Action::ALL.into_iter().filter(move |&action| bits & (1 << action as u8) != 0)
    }
}

pub struct Instance {
    pub guest: &'static Guest,
    pub rules: Rules,
    pub values: Values,
    /// What the main thread has yet to do.
    pub actions: Actions,
    sound: Mutex<Sound>,
    latency: AtomicU32,
    most_frames: AtomicU32,
    has_asked_for_restart: AtomicBool,
}

impl Instance {
    pub fn new(guest: &'static Guest, library: &'static Library) -> Self {
        Self {
            guest,
            rules: Rules::new(guest.id, library),
            values: Values::new(guest),
            actions: Actions::default(),
            sound: Mutex::new(Sound::new(guest.kind, 1.0, 0)),
            latency: 0.into(),
            most_frames: 0.into(),
            has_asked_for_restart: false.into(),
        }
    }

    /// Activates the guest. Returns false if the guest refuses.
    pub fn activate(&self, sample_rate: f64, most_frames: u32) -> bool {
        self.rules.require(
            sample_rate > 0.0
                && sample_rate.is_finite()
                && (1..=i32::MAX as u32).contains(&most_frames),
            format_args!("it was activated at {sample_rate} Hz for {most_frames} frames"),
        );
        if self.guest.kind == Kind::NoLayout {
            return false;
        }
        let latency = self.chosen_latency();
        *self.sound() = Sound::new(self.guest.kind, sample_rate, latency);
        self.latency.store(latency, SeqCst);
        self.most_frames.store(most_frames, SeqCst);
        self.has_asked_for_restart.store(false, SeqCst);
        self.rules.enter(Stage::Active);
        mark::leave(&format!("activated at {sample_rate} Hz"));
        true
    }

    pub fn deactivate(&self) {
        let _no_block_is_running = self.sound();
        self.rules.enter(Stage::Inactive);
    }

    pub fn reset(&self) {
        self.sound().reset();
    }

    /// The latency since the last activation.
    pub fn latency(&self) -> u32 {
        self.latency.load(SeqCst)
    }

    /// The latency after the next activation.
    pub fn chosen_latency(&self) -> u32 {
        LATENCIES[self.values.get(&LATENCY) as usize]
    }

    /// Whether to ask for a restart now. A guest asks at most once in each activation.
    pub fn should_ask_for_restart(&self, has_other_reason: bool) -> bool {
        self.rules.is_active()
            && (has_other_reason || self.chosen_latency() != self.latency())
            && !self.has_asked_for_restart.swap(true, SeqCst)
    }

    pub fn load(&self, state: &[u8]) -> bool {
        self.guest.kind != Kind::Stubborn && self.values.load(state)
    }

    /// Plays a block, which may have no frames. Events come and go in order, each with its frame.
    pub fn process(
        &self,
        block: &Block,
        events: impl Iterator<Item = (u32, Event)>,
        mut send: impl FnMut(u32, Event),
    ) {
        let (frames, most) = (block.frames, self.most_frames.load(SeqCst));
        self.rules.require(
            frames <= most,
            format_args!("a block has {frames} frames, but at most {most} were declared"),
        );
        let (mut sound, mut events) = (self.sound(), events.peekable());
        let is_gain = self.guest.kind == Kind::Gain;
        let mut peak = 0.0_f32;
        sound.follow(block.transport);
        for frame in 0..frames {
            while let Some((_, event)) = events.next_if(|&(time, _)| is_gain || time <= frame) {
                self.receive(event, &mut sound, |event| send(frame, event));
            }
            let [left, right, ..] = sound.render(block, frame, &self.values);
            peak = peak.max(left.abs()).max(right.abs());
        }
        for (_, event) in events {
            self.receive(event, &mut sound, |event| send(0, event));
        }
        if is_gain && frames > 0 {
            let peak = f64::from(peak.min(1.0));
            self.values.set(METER.id, peak);
            send(frames - 1, Event::Value(METER.id, peak));
        }
    }

    fn receive(&self, event: Event, sound: &mut Sound, send: impl FnOnce(Event)) {
        let trigger = |number| {
            if let Some(action) = Action::numbered(number) {
                self.actions.add(action);
            }
        };
        match event {
            Event::Transport(transport) => sound.follow(transport),
            Event::Value(id, value) => match self.values.set(id, value) {
                true if id == TURN.id => trigger(value as i64),
                true if id == DIRTY.id && value == 1.0 => self.actions.add(Action::Edit),
                _ => {}
            },
            Event::Note(note) => match self.guest.kind {
                Kind::Synth => sound.play(note),
                Kind::Turner if note.is_on && note.key <= 3 => trigger(note.key.into()),
                Kind::Pair if note.is_on && note.key > 3 => trigger(note.key.into()),
                Kind::Transposer if note.key < 0 => send(event),
                Kind::Transposer if note.key + 12 < 128 => {
                    send(Event::Note(Note { key: note.key + 12, ..note }));
                }
                _ => {}
            },
        }
    }

    fn sound(&self) -> MutexGuard<'_, Sound> {
        let overlap = "two calls that process, reset, activate or deactivate ran at the same time";
        self.sound.try_lock().unwrap_or_else(|_| self.rules.broken(overlap))
    }
}
