//! The lists of note events that a VST3 reads and writes during a process call.

use std::cell::Cell;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use crate::vst3::host::answer;

pub fn blank_event() -> Event {
    // SAFETY: an event is plain data, for which all zeros is valid.
    unsafe { std::mem::zeroed() }
}

pub struct Events {
    events: Vec<Cell<Event>>,
    count: Cell<usize>,
}

impl Events {
    pub fn new(capacity: usize) -> ComWrapper<Self> {
        let events = vec![Cell::new(blank_event()); capacity];
        ComWrapper::new(Self { events, count: Cell::new(0) })
    }

    /// Adds an event, and returns whether there was room for it.
    pub fn push(&self, event: Event) -> bool {
        let Some(place) = self.events.get(self.count.get()) else { return false };
        place.set(event);
        self.count.set(self.count.get() + 1);
        true
    }

    pub fn clear(&self) {
        self.count.set(0);
    }

    pub fn drain(&self) -> impl Iterator<Item = Event> {
        self.events[..self.count.take()].iter().map(Cell::get)
    }
}

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.count.get() as i32
    }

    unsafe fn getEvent(&self, index: i32, out: *mut Event) -> tresult {
        let event = self.events[..self.count.get()].get(index as usize);
        // SAFETY: the guest passes room for an event.
        event.map_or(kResultFalse, |event| unsafe { answer(out, event.get()) })
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the guest passes null or an event.
        let is_added = unsafe { event.as_ref() }.is_some_and(|event| self.push(*event));
        if is_added { kResultOk } else { kResultFalse }
    }
}
