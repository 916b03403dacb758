//! Small helpers for objects that a guest calls.

use std::sync::{Mutex, MutexGuard, PoisonError};

use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};
use vst3::{Class, ComWrapper, Interface};

/// A raw pointer to one of an object's interfaces, to pass to a guest. The reference count is not
/// increased, so the object must outlive the guest's use of the pointer.
pub fn pointer<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().map_or(std::ptr::null_mut(), |interface| interface.as_ptr())
}

/// Writes `value` to an output parameter that a guest has passed. A null pointer is an error.
///
/// # Safety
///
/// `place` is null or valid for writing.
pub unsafe fn answer<T>(place: *mut T, value: T) -> tresult {
    if place.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: the pointer is not null, so the caller vouches for it.
    unsafe { place.write_unaligned(value) };
    kResultOk
}

/// Locks a mutex, whether or not another thread has panicked while holding it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
