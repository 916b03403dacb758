//! Locking that ignores poisoning, so that a panic in the editor cannot stop a song from being
//! saved.

use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Locks `mutex` without waiting, or returns `None` if it is already locked. The audio thread uses
/// this to lock its own state, which another thread holds only if the host activates the plugin
/// while it is processing. A Rack also uses this for its guest, wherever waiting is not allowed.
pub fn try_lock<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    match mutex.try_lock() {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}
