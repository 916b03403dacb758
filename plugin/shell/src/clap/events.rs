//! Reads a CLAP host's list of events, and translates the events for parameters and the transport.

use std::ptr;

use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use fermata_dsp::{Cycle, Meter, Transport};

use super::notes::Event;
use super::out_queue::{header, push};
use crate::automation::Change;
use crate::bars::Bar;
use crate::parameters::{Listing, Parameter, Report};
use crate::transport::Position;

pub enum Incoming {
    Parameter(&'static Parameter, Change),
    Transport(Position),
    Note(Event),
}

/// The top of a parameter's range in CLAP, where every range begins at 0. It is the number of
/// values less one for a switch, a choice or a whole number, and 1 for a continuous parameter.
pub fn span(parameter: &Parameter) -> f64 {
    parameter.steps().max(1).into()
}

/// Converts a parameter's value from the range 0 to 1 into its range in CLAP. The result is rounded
/// for a switch, a choice or a whole number, because hosts would truncate it.
pub fn to_clap(parameter: &Parameter, normalized: f64) -> f64 {
    let value = normalized * span(parameter);
    if parameter.steps() > 0 { value.round() } else { value }
}

/// Returns the list's parameter, transport, note and MIDI events, each with its frame in the block.
/// `last` is the block's last frame, and a note that is timed later is moved back to it.
///
/// # Safety
///
/// `list` is null or a valid input list from the host, and outlives the iterator.
pub unsafe fn read(
    list: *const clap_input_events,
    last: u32,
    listing: Listing,
) -> impl Iterator<Item = (u32, Incoming)> {
    // SAFETY: the caller promises that `list` is null or valid.
    let (size, get) = unsafe { list.as_ref() }.map_or((None, None), |list| (list.size, list.get));
    // SAFETY: these are the list's own functions, and an event's type says what follows its header.
    unsafe {
        (0..size.map_or(0, |size| size(list))).filter_map(move |index| {
            let event = get?(list, index);
            let header = event.as_ref().filter(|head| head.space_id == CLAP_CORE_EVENT_SPACE_ID)?;
            let (id, number, change): (_, _, fn(f32) -> Change) = match header.type_ {
                CLAP_EVENT_PARAM_VALUE => {
                    let event = &*event.cast::<clap_event_param_value>();
                    (event.param_id, event.value, Change::Set)
                }
                CLAP_EVENT_PARAM_MOD => {
                    let event = &*event.cast::<clap_event_param_mod>();
                    (event.param_id, event.amount, Change::Modulate)
                }
                CLAP_EVENT_TRANSPORT => {
                    return Some((header.time, Incoming::Transport(position(&*event.cast()))));
                }
                _ => {
                    return Some((
                        header.time,
                        Incoming::Note(Event::read(event, header.time.min(last))?),
                    ));
                }
            };
            let parameter = listing.by_id(id)?;
            let normalized = Some(number as f32 / span(parameter) as f32).filter(|n| n.is_finite());
            Some((header.time, Incoming::Parameter(parameter, change(normalized?))))
        })
    }
}

/// Tells the host that the user has begun to change `parameter`, has set its value, or has
/// finished. The event is timed at the start of the block. Returns whether the host had room for
/// it.
///
/// # Safety
///
/// `list` is null or a valid output list from the host.
pub unsafe fn write(
    list: *const clap_output_events,
    parameter: &Parameter,
    report: Report,
) -> bool {
    let gesture = |type_: clap_event_type| {
        let header = header::<clap_event_param_gesture>(type_, 0, CLAP_EVENT_IS_LIVE);
        // SAFETY: the caller promises a null or valid list, and the event begins with its header.
        unsafe { push(list, &clap_event_param_gesture { header, param_id: parameter.id }) }
    };
    match report {
        Report::Begin => gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN),
        Report::End => gesture(CLAP_EVENT_PARAM_GESTURE_END),
        Report::Value(normalized) => {
            let event = clap_event_param_value {
                header: header::<clap_event_param_value>(
                    CLAP_EVENT_PARAM_VALUE,
                    0,
                    CLAP_EVENT_IS_LIVE,
                ),
                param_id: parameter.id,
                cookie: ptr::null_mut(),
                note_id: -1,
                port_index: -1,
                channel: -1,
                key: -1,
                value: to_clap(parameter, normalized.into()),
            };
            // SAFETY: the caller promises a null or valid list, and the event begins with its
            // header.
            unsafe { push(list, &event) }
        }
    }
}

/// Converts CLAP's transport event into Fermata's song position, tempo, loop and bar. A field that
/// the host did not give stays `None`, and is not derived from the others.
#[inline]
pub fn position(said: &clap_event_transport) -> Position {
    let has = |flag: clap_transport_flags| said.flags & flag != 0;
    let beats = |fixed: i64| {
        has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE).then_some(fixed as f64 / CLAP_BEATTIME_FACTOR as f64)
    };
    let seconds = |fixed: i64| {
        has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE)
            .then_some(fixed as f64 / CLAP_SECTIME_FACTOR as f64)
    };
    let ends = beats(said.loop_start_beats).zip(beats(said.loop_end_beats));
    let cycle = ends.filter(|_| has(CLAP_TRANSPORT_IS_LOOP_ACTIVE)).map(|(start, end)| Cycle {
        start_beats: start,
        end_beats: end,
        start_seconds: seconds(said.loop_start_seconds),
    });
    Position {
        transport: Transport {
            playing: has(CLAP_TRANSPORT_IS_PLAYING),
            tempo: has(CLAP_TRANSPORT_HAS_TEMPO).then_some(said.tempo),
            beats: beats(said.song_pos_beats),
            seconds: seconds(said.song_pos_seconds),
            cycle,
        },
        bar: Meter::new(said.tsig_num.into(), said.tsig_denom.into())
            .filter(|_| has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE))
            .map(|meter| Bar {
                meter,
                start_beats: beats(said.bar_start),
                // A bar number of 0 is treated as unknown, because a host that does not count its
                // bars always gives 0.
                number: Some(said.bar_number).filter(|number| *number != 0),
            }),
    }
}
