//! The lists of events that a plugin reads from and writes to. Neither list allocates after it has
//! been created.

use clack_host::events::event_types::{
    Midi2Event, MidiEvent, NoteChokeEvent, NoteExpressionEvent, NoteOffEvent, NoteOnEvent,
    ParamValueEvent,
};
use clack_host::events::io::{InputEventBuffer, OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

/// One of the events that Fermata sends.
pub(super) enum Input {
    Value(ParamValueEvent),
    NoteOn(NoteOnEvent),
    NoteOff(NoteOffEvent),
    Choke(NoteChokeEvent),
    Expression(NoteExpressionEvent),
    Midi(MidiEvent),
    Midi2(Midi2Event),
}

/// The events of one call, in order of time.
pub(super) struct Inputs(Vec<Input>);

impl Inputs {
    pub fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Adds an event. Does nothing if `event` is `None` or the list is full, so it never allocates.
    pub fn add(&mut self, event: Option<Input>) {
        if let Some(event) = event
            && self.0.len() < self.0.capacity()
        {
            self.0.push(event);
        }
    }
}

impl InputEventBuffer for Inputs {
    fn len(&self) -> u32 {
        self.0.len() as u32
    }

    fn get(&self, index: u32) -> Option<&UnknownEvent> {
        Some(match self.0.get(index as usize)? {
            Input::Value(event) => event.as_ref(),
            Input::NoteOn(event) => event.as_ref(),
            Input::NoteOff(event) => event.as_ref(),
            Input::Choke(event) => event.as_ref(),
            Input::Expression(event) => event.as_ref(),
            Input::Midi(event) => event.as_ref(),
            Input::Midi2(event) => event.as_ref(),
        })
    }
}

/// The plugin's output event list. It stores nothing, and passes each event and its time to the
/// function `F`, which returns false if there was no room for the event.
pub(super) struct Outputs<F>(F);

impl<F: FnMut(&CoreEventSpace, usize) -> bool> Outputs<F> {
    pub fn new(take: F) -> Self {
        Self(take)
    }
}

impl<F: FnMut(&CoreEventSpace, usize) -> bool> OutputEventBuffer for Outputs<F> {
    fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
        let time = event.header().time() as usize;
        let is_taken = event.as_core_event().is_none_or(|event| self.0(&event, time));
        is_taken.then_some(()).ok_or(TryPushError::new())
    }
}
