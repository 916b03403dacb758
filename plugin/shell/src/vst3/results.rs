//! How a call is answered.

use vst3::Steinberg::{kInvalidArgument, kResultFalse, kResultOk, tresult};

/// Writes an answer where the host asked for it. There is none to a question out of range.
pub unsafe fn answer<T>(place: *mut T, value: Option<T>) -> tresult {
    let Some(value) = value.filter(|_| !place.is_null()) else { return kInvalidArgument };
    // SAFETY: the caller has the pointer from the host.
    unsafe { place.write(value) };
    kResultOk
}

pub fn verdict(is_ok: bool) -> tresult {
    if is_ok { kResultOk } else { kResultFalse }
}
