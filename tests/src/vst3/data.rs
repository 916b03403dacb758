//! The lists and streams that a host lends a plugin for one call.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::{mem, ptr, slice};

use vst3::Steinberg::Vst::Event_::EventTypes_;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

/// The event for a MIDI note-on or note-off at a frame, with the host's ID for that note.
pub fn note(frame: usize, [status, key, velocity]: [u8; 3], id: i32) -> Event {
    let (channel, pitch) = (i16::from(status & 0x0f), i16::from(key));
    let velocity = f32::from(velocity) / 127.0;
    // SAFETY: all zeros is an event.
    let mut event = Event { sampleOffset: frame as i32, ..unsafe { mem::zeroed() } };
    if status & 0xf0 == 0x90 {
        event.r#type = EventTypes_::kNoteOnEvent as u16;
        event.__field0.noteOn =
            NoteOnEvent { channel, pitch, tuning: 0.0, velocity, length: 0, noteId: id };
    } else {
        event.r#type = EventTypes_::kNoteOffEvent as u16;
        event.__field0.noteOff = NoteOffEvent { channel, pitch, velocity, noteId: id, tuning: 0.0 };
    }
    event
}

pub(super) fn as_midi(event: &Event) -> Option<[u8; 3]> {
    let note = |status: u8, channel: i16, pitch: i16, amount: f32| {
        [status | channel as u8, pitch as u8, (amount * 127.0).round() as u8]
    };
    // SAFETY: the event's type says which member of its union was written.
    Some(unsafe {
        match event.r#type.into() {
            EventTypes_::kNoteOnEvent => {
                let on = event.__field0.noteOn;
                note(0x90, on.channel, on.pitch, on.velocity)
            }
            EventTypes_::kNoteOffEvent => {
                let off = event.__field0.noteOff;
                note(0x80, off.channel, off.pitch, off.velocity)
            }
            EventTypes_::kPolyPressureEvent => {
                let poly = event.__field0.polyPressure;
                note(0xa0, poly.channel, poly.pitch, poly.pressure)
            }
            EventTypes_::kLegacyMIDICCOutEvent => {
                let cc = event.__field0.midiCCOut;
                let (channel, value) = (cc.channel as u8, cc.value as u8);
                match cc.controlNumber {
                    128 => [0xd0 | channel, value, 0],
                    129 => [0xe0 | channel, value, cc.value2 as u8],
                    130 => [0xc0 | channel, value, 0],
                    number => [0xb0 | channel, number, value],
                }
            }
            _ => return None,
        }
    })
}

pub(super) struct Events(pub RefCell<Vec<Event>>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        // SAFETY: the plugin passes room for an event.
        unsafe { event.write(self.0.borrow()[index as usize]) };
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the plugin passes an event that it has filled in.
        self.0.borrow_mut().push(unsafe { *event });
        kResultOk
    }
}

/// One parameter's points in a block.
pub(super) struct Queue(pub ParamID, pub Vec<(usize, f64)>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.1.len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, value: *mut f64) -> tresult {
        let point = self.1[index as usize];
        // SAFETY: the plugin passes its own variables.
        unsafe { (*frame, *value) = (point.0 as i32, point.1) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kNotImplemented
    }
}

pub(super) struct Changes(pub Vec<ComWrapper<Queue>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0[index as usize].as_com_ref().unwrap().as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        ptr::null_mut()
    }
}

/// A stream that begins after some bytes of the host's own, as in a preset file.
pub(super) struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Stream {
    const HEADER: &[u8] = b"the host's header";

    pub fn new(bytes: &[u8]) -> ComWrapper<Self> {
        let mut cursor = Cursor::new([Self::HEADER, bytes].concat());
        cursor.set_position(Self::HEADER.len() as u64);
        ComWrapper::new(Self(RefCell::new(cursor)))
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.borrow().get_ref()[Self::HEADER.len()..].to_vec()
    }
}

/// Stores `value` where a plugin asked for it, if it did.
unsafe fn answer<T>(place: *mut T, value: T) -> tresult {
    // SAFETY: the caller's pointer is null or to the plugin's own variable.
    if let Some(place) = unsafe { place.as_mut() } {
        *place = value;
    }
    kResultOk
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let mut bytes = vec![0; wanted as usize];
        let read = self.0.borrow_mut().read(&mut bytes).unwrap();
        // SAFETY: the plugin gives room for `wanted` bytes.
        unsafe {
            ptr::copy_nonoverlapping(bytes.as_ptr(), buffer.cast(), read);
            answer(count, read as i32)
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: i32, count: *mut i32) -> tresult {
        // SAFETY: the plugin gives `length` bytes.
        unsafe {
            let bytes = slice::from_raw_parts(buffer.cast(), length as usize);
            self.0.borrow_mut().write_all(bytes).unwrap();
            answer(count, length)
        }
    }

    unsafe fn seek(&self, by: i64, mode: i32, position: *mut i64) -> tresult {
        let from = [SeekFrom::Start(by as u64), SeekFrom::Current(by), SeekFrom::End(by)];
        let reached = self.0.borrow_mut().seek(from[mode as usize]).unwrap();
        // SAFETY: the pointer is null or to the plugin's own variable.
        unsafe { answer(position, reached as i64) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the same contract as `seek`'s.
        unsafe { self.seek(0, 1, position) }
    }
}
