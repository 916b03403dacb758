//! Helpers for returning results to a VST3 host.

use vst3::Steinberg::{kInvalidArgument, kResultFalse, kResultOk, tresult};

/// Writes `value` to the host's out-parameter `place`. Returns `kInvalidArgument` if `place` is
/// null or `value` is `None`, as it is when the host asks for an index that is out of range.
///
/// # Safety
///
/// `place` is null or valid for writing.
pub unsafe fn answer<T>(place: *mut T, value: Option<T>) -> tresult {
    let Some(value) = value.filter(|_| !place.is_null()) else { return kInvalidArgument };
    // SAFETY: `place` is not null, and the caller got it from the host as a place to write a `T`.
    unsafe { place.write(value) };
    kResultOk
}

pub fn verdict(is_ok: bool) -> tresult {
    if is_ok { kResultOk } else { kResultFalse }
}
