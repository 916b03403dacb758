//! VST3's notes, parameter changes and context, checked and translated.

use vst3::ComRef;
use vst3::Steinberg::Vst::Event_::EventTypes_::{kNoteOffEvent, kNoteOnEvent};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{
    kPlaying, kProjectTimeMusicValid, kTempoValid, kTimeSigValid,
};
use vst3::Steinberg::Vst::{
    self, Event__type0, IEventList, IEventListTrait, IParamValueQueue, IParamValueQueueTrait,
    IParameterChangesTrait, NoteOffEvent, NoteOnEvent, ProcessContext, ProcessData,
};
use vst3::Steinberg::kResultOk;

use crate::block::{Event, Note, Transport};
use crate::catalogue::{Guest, MOST_PARAMETERS};
use crate::instance::Instance;
use crate::parameter::Parameter;
use crate::rules::Rules;

pub fn transport(context: &ProcessContext) -> Transport {
    let has = |flag| context.state & flag as u32 != 0;
    let beats_per_bar =
        4.0 * f64::from(context.timeSigNumerator) / f64::from(context.timeSigDenominator);
    Transport {
        is_playing: has(kPlaying),
        beats: has(kProjectTimeMusicValid).then_some(context.projectTimeMusic),
        tempo: has(kTempoValid).then_some(context.tempo),
        beats_per_bar: has(kTimeSigValid).then_some(beats_per_bar),
    }
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Points(ComRef<'a, IParamValueQueue>, &'static Parameter),
    Notes(ComRef<'a, IEventList>),
}

/// Reads one of the host's lists, one event ahead.
struct Cursor<'a> {
    source: Source<'a>,
    index: i32,
    time: u32,
    next: Option<Event>,
}

impl Cursor<'_> {
    fn advance(&mut self, rules: &Rules, frames: u32) {
        self.next = None;
        while self.next.is_none() {
            let read = match self.source {
                Source::Points(queue, parameter) => point(rules, queue, parameter, self.index),
                Source::Notes(list) => note(rules, list, self.index),
            };
            let Some((time, event)) = read else { return };
            self.time = rules.event_time(time.into(), self.time, frames);
            (self.index, self.next) = (self.index + 1, event);
        }
    }
}

fn point(
    rules: &Rules,
    queue: ComRef<IParamValueQueue>,
    parameter: &Parameter,
    index: i32,
) -> Option<(i32, Option<Event>)> {
    let (name, mut time, mut value) = (parameter.name, 0, 0.0);
    // SAFETY: The queue lives as long as the block.
    let result = unsafe {
        (index < queue.getPointCount()).then(|| queue.getPoint(index, &mut time, &mut value))
    }?;
    rules.require(result == kResultOk, "a point is missing from its queue");
    rules.require(!parameter.is_read_only(), format_args!("the read-only {name:?} was set"));
    rules.require(
        (0.0..=1.0).contains(&value),
        format_args!("{name:?} was set to the normalized value {value}"),
    );
    Some((time, Some(Event::Value(parameter.id, parameter.plain(value)))))
}

/// An event of another kind gives only its time.
fn note(rules: &Rules, list: ComRef<IEventList>, index: i32) -> Option<(i32, Option<Event>)> {
    // SAFETY: The list lives as long as the block. An event may be all zeros, and its type says
    // which member of its union to read.
    let (event, is_on, channel, key, velocity) = unsafe {
        let mut event: Vst::Event = std::mem::zeroed();
        let result = (index < list.getEventCount()).then(|| list.getEvent(index, &mut event))?;
        rules.require(result == kResultOk, "an event is missing from its list");
        if event.r#type == kNoteOnEvent as u16 {
            let NoteOnEvent { channel, pitch, velocity, .. } = event.__field0.noteOn;
            (event, true, channel, pitch, velocity)
        } else if event.r#type == kNoteOffEvent as u16 {
            let NoteOffEvent { channel, pitch, velocity, .. } = event.__field0.noteOff;
            (event, false, channel, pitch, velocity)
        } else {
            return Some((event.sampleOffset, None));
        }
    };
    rules.require(event.busIndex == 0, format_args!("a note was sent to bus {}", event.busIndex));
    rules.require(channel >= 0 && key >= 0, "a note has a wildcard, which VST3 does not have");
    let note = Note { is_on, channel, key, velocity: velocity.into() }.checked(rules);
    Some((event.sampleOffset, Some(Event::Note(note))))
}

/// All of a block's events in order of time, with values before notes.
///
/// # Safety
/// The block's lists are null or valid.
pub unsafe fn receive<'a>(
    instance: &'a Instance,
    data: &'a ProcessData,
    takes_notes: bool,
) -> impl Iterator<Item = (u32, Event)> {
    let (guest, rules, frames) = (instance.guest, &instance.rules, data.numSamples as u32);
    let mut sources = [None; MOST_PARAMETERS + 1];
    // SAFETY: The caller vouches for the lists, which own their queues.
    unsafe {
        if let Some(changes) = ComRef::from_raw(data.inputParameterChanges) {
            for index in 0..changes.getParameterCount() {
                let queue = ComRef::from_raw(changes.getParameterData(index))
                    .unwrap_or_else(|| rules.broken("a queue is missing from its list"));
                let Some(place) = guest.index_of(queue.getParameterId()) else { continue };
                let parameter = &guest.parameters[place];
                let earlier = sources[place].replace(Source::Points(queue, parameter));
                rules.require(
                    earlier.is_none(),
                    format_args!("{:?} has two queues", parameter.name),
                );
            }
        }
        let notes = ComRef::from_raw(data.inputEvents).filter(|_| takes_notes);
        sources[MOST_PARAMETERS] = notes.map(Source::Notes);
    }
    let mut cursors = sources.map(|source| {
        let mut cursor = Cursor { source: source?, index: 0, time: 0, next: None };
        cursor.advance(rules, frames);
        Some(cursor)
    });
    std::iter::from_fn(move || {
        let waiting = cursors.iter_mut().flatten().filter(|cursor| cursor.next.is_some());
        let earliest = waiting.min_by_key(|cursor| cursor.time)?;
        let event = (earliest.time, earliest.next?);
        earliest.advance(rules, frames);
        Some(event)
    })
}

/// Gives the host an event, if it has a list for that kind.
///
/// # Safety
/// The block's lists are null or valid.
pub unsafe fn send(guest: &Guest, data: &ProcessData, time: u32, event: Event) -> Option<()> {
    match event {
        Event::Value(id, value) => {
            let (value, mut index) = (guest.parameter(id)?.normalized(value), 0);
            // SAFETY: The caller vouches for the list, which owns its queues.
            unsafe {
                let changes = ComRef::from_raw(data.outputParameterChanges)?;
                let queue = ComRef::from_raw(changes.addParameterData(&id, &mut index))?;
                queue.addPoint(time as i32, value, &mut index);
            }
        }
        Event::Note(Note { is_on, channel, key: pitch, velocity }) => {
            let (velocity, tuning) = (velocity as f32, 0.0);
            let (kind, content) = if is_on {
                let note = NoteOnEvent { channel, pitch, tuning, velocity, length: 0, noteId: -1 };
                (kNoteOnEvent, Event__type0 { noteOn: note })
            } else {
                let note = NoteOffEvent { channel, pitch, velocity, noteId: -1, tuning };
                (kNoteOffEvent, Event__type0 { noteOff: note })
            };
            let mut event = Vst::Event {
                busIndex: 0,
                sampleOffset: time as i32,
                ppqPosition: 0.0,
                flags: 0,
                r#type: kind as u16,
                __field0: content,
            };
            // SAFETY: The caller vouches for the list, which copies the event.
            unsafe { ComRef::from_raw(data.outputEvents)?.addEvent(&mut event) };
        }
        Event::Transport(_) => {}
    }
    Some(())
}
