//! Sending one event to the host, through its queue of output events.

use std::ptr;

use clap_sys::events::*;

/// The header for an event of type `E`.
pub fn header<E>(type_: clap_event_type, time: u32, flags: clap_event_flags) -> clap_event_header {
    let (size, space_id) = (size_of::<E>() as u32, CLAP_CORE_EVENT_SPACE_ID);
    clap_event_header { size, time, space_id, type_, flags }
}

/// Sends an event to the host, and returns whether the host had room for it.
///
/// # Safety
///
/// `list` is null or a valid output list from the host, and `event` begins with its [`header`].
pub unsafe fn push<E>(list: *const clap_output_events, event: &E) -> bool {
    // SAFETY: the caller promises a valid list and event. The host copies the event during the
    // call.
    unsafe {
        let push = list.as_ref().and_then(|list| list.try_push);
        push.is_some_and(|push| push(list, ptr::from_ref(event).cast()))
    }
}
