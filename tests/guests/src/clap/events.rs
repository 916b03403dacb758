//! CLAP's events, checked and translated in both directions.

use std::ffi::c_void;
use std::ptr;

use clap_sys::events::*;
use clap_sys::fixedpoint::CLAP_BEATTIME_FACTOR;

use super::plugin::Plugin;
use crate::block::{Block, Event, Note, Transport};
use crate::catalogue::{Notes, VOLUME};

/// What a host must hand back with a parameter's value, if it hands back anything.
pub fn cookie(id: u32) -> *mut c_void {
    ptr::without_provenance_mut(id as usize * 8)
}

pub fn transport(raw: &clap_event_transport) -> Transport {
    let has = |flag| raw.flags & flag != 0;
    let beats = raw.song_pos_beats as f64 / CLAP_BEATTIME_FACTOR as f64;
    let beats_per_bar = 4.0 * f64::from(raw.tsig_num) / f64::from(raw.tsig_denom);
    Transport {
        is_playing: has(CLAP_TRANSPORT_IS_PLAYING),
        beats: has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE).then_some(beats),
        tempo: has(CLAP_TRANSPORT_HAS_TEMPO).then_some(raw.tempo),
        beats_per_bar: has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE).then_some(beats_per_bar),
    }
}

/// Plays a block with the host's events. A flush is a block without frames.
///
/// # Safety
/// Each list is null or a valid one.
pub unsafe fn exchange(
    plugin: &Plugin,
    block: &Block,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    let rules = plugin.rules();
    // SAFETY: The caller vouches for the lists.
    let lists = unsafe { (input.as_ref(), output.as_ref()) };
    let (
        Some(&clap_input_events { size: Some(size), get: Some(get), .. }),
        Some(&clap_output_events { try_push: Some(try_push), .. }),
    ) = lists
    else {
        rules.broken("a list of events is missing")
    };
    // SAFETY: Only whole events are pushed, and the host copies them.
    let push = |event: *const clap_event_header| _ = unsafe { try_push(output, event) };

    for (parameter, value) in plugin.gestures.take().filter_map(|action| action.turn()) {
        let gesture = |kind| {
            let header = header::<clap_event_param_gesture>(0, kind);
            let event = clap_event_param_gesture { header, param_id: parameter.id };
            push((&raw const event).cast());
        };
        gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN);
        send(0, Event::Value(parameter.id, value), push);
        gesture(CLAP_EVENT_PARAM_GESTURE_END);
    }

    // The times in a flush belong to no block.
    let frames = if block.frames == 0 { u32::MAX } else { block.frames };
    let mut time = 0;
    // SAFETY: The list is valid, and its events live until this call returns.
    let events = unsafe {
        (0..size(input)).filter_map(|index| {
            let event = get(input, index);
            rules.require(!event.is_null(), "an event is missing from its list");
            time = rules.event_time((*event).time.into(), time, frames);
            Some((time, receive(plugin, event)?))
        })
    };
    plugin.instance.process(block, events, |time, event| send(time, event, push));
    plugin.react();
}

/// # Safety
/// `event` points to as many bytes as its header says.
unsafe fn receive(plugin: &Plugin, event: *const clap_event_header) -> Option<Event> {
    unsafe fn whole<T: Copy>(plugin: &Plugin, event: *const clap_event_header) -> T {
        // SAFETY: The event is read only if it is large enough.
        unsafe {
            let is_whole = (*event).size as usize >= size_of::<T>();
            plugin.rules().require(is_whole, "an event is too small for its type");
            event.cast::<T>().read_unaligned()
        }
    }
    let takes_notes = plugin.instance.guest.notes != Notes::None;
    // SAFETY: The caller vouches for the event, which is read as the type that it names.
    unsafe {
        match (*event).type_ {
            _ if (*event).space_id != CLAP_CORE_EVENT_SPACE_ID => None,
            CLAP_EVENT_PARAM_VALUE => value(plugin, whole(plugin, event)),
            CLAP_EVENT_TRANSPORT => Some(Event::Transport(transport(&whole(plugin, event)))),
            CLAP_EVENT_NOTE_ON | CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE if takes_notes => {
                Some(note(plugin, whole(plugin, event)))
            }
            CLAP_EVENT_MIDI if takes_notes => midi(plugin, whole(plugin, event)),
            _ => None,
        }
    }
}

fn value(plugin: &Plugin, event: clap_event_param_value) -> Option<Event> {
    let (parameter, value) = (plugin.parameter(event.param_id)?, event.value);
    let (rules, name) = (plugin.rules(), parameter.name);
    rules.require(!parameter.is_read_only(), format_args!("the read-only {name:?} was set"));
    rules.require(
        parameter.allows(value),
        format_args!("{name:?} was set to {value}, which is out of range or between steps"),
    );
    rules.require(
        event.cookie.is_null() || event.cookie == cookie(parameter.id),
        format_args!("{name:?} was set with a cookie that is not its own"),
    );
    Some(Event::Value(parameter.id, value))
}

fn note(plugin: &Plugin, event: clap_event_note) -> Event {
    let clap_event_note { header, port_index, channel, key, velocity, .. } = event;
    let (rules, is_on) = (plugin.rules(), header.type_ == CLAP_EVENT_NOTE_ON);
    rules.require(
        plugin.instance.guest.notes != Notes::Midi,
        "a note in CLAP's dialect was sent to a port that takes only MIDI",
    );
    rules.require(
        port_index == 0 || port_index == -1 && !is_on,
        format_args!("a note was sent to port {port_index}"),
    );
    // The velocity of a choke means nothing.
    let velocity = if header.type_ == CLAP_EVENT_NOTE_CHOKE { 0.0 } else { velocity };
    Event::Note(Note { is_on, channel, key, velocity }.checked(rules))
}

fn midi(plugin: &Plugin, event: clap_event_midi) -> Option<Event> {
    let (port, [status, number, amount]) = (event.port_index, event.data);
    plugin.rules().require(port == 0, format_args!("MIDI was sent to port {port}"));
    let share = f64::from(amount) / 127.0;
    match status & 0xf0 {
        kind @ (0x80 | 0x90) if plugin.instance.guest.notes != Notes::Clap => {
            let (is_on, channel) = (kind == 0x90 && amount > 0, (status & 0x0f).into());
            let note = Note { is_on, channel, key: number.into(), velocity: share };
            Some(Event::Note(note.checked(plugin.rules())))
        }
        0xb0 if number == 7 => Some(Event::Value(VOLUME.id, share)),
        _ => None,
    }
}

fn send(time: u32, event: Event, push: impl Fn(*const clap_event_header)) {
    match event {
        Event::Value(param_id, value) => {
            let event = clap_event_param_value {
                header: header::<clap_event_param_value>(time, CLAP_EVENT_PARAM_VALUE),
                param_id,
                cookie: cookie(param_id),
                note_id: -1,
                port_index: -1,
                channel: -1,
                key: -1,
                value,
            };
            push((&raw const event).cast());
        }
        Event::Note(Note { is_on, channel, key, velocity }) => {
            let kind = if is_on { CLAP_EVENT_NOTE_ON } else { CLAP_EVENT_NOTE_OFF };
            let header = header::<clap_event_note>(time, kind);
            let event =
                clap_event_note { header, note_id: -1, port_index: 0, channel, key, velocity };
            push((&raw const event).cast());
        }
        Event::Transport(_) => {}
    }
}

fn header<T>(time: u32, type_: u16) -> clap_event_header {
    let size = size_of::<T>() as u32;
    clap_event_header { size, time, space_id: CLAP_CORE_EVENT_SPACE_ID, type_, flags: 0 }
}
