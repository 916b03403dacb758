//! Keeps a panic from reaching the host, which it would abort.

use std::env;
use std::panic::{self, AssertUnwindSafe};
use std::sync::LazyLock;

use nice_assert_no_alloc::{assert_no_alloc, permit_alloc};

/// Runs `work`, and returns what it said if it panicked.
#[inline]
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .map_err(|panic| fermata_editor::cause_of_panic(&*panic).to_owned())
}

/// The same inside [`assert_no_alloc`]. Only the catching and `failed` may allocate.
#[inline]
pub fn contain_audio<T>(work: impl FnOnce() -> T, failed: impl FnOnce(String)) -> Option<T> {
    permit_alloc(|| contain(|| assert_no_alloc(work)).map_err(failed).ok())
}

/// Lets the tests see a panic contained in a real host.
#[inline]
pub fn provoke(place: &str, seed: impl FnOnce() -> u16) {
    if is_provoked(place, seed) {
        permit_alloc(|| panic!("provoked in the {place}"));
    }
}

/// Lets them see that an allocation on the audio thread aborts.
#[inline]
pub fn provoke_allocation(seed: u16) {
    if is_provoked("allocator", || seed) {
        std::hint::black_box(Box::new(seed));
    }
}

/// Whether this is a debug build, `FERMATA_PANIC` names this place and the seed is 666.
#[inline]
fn is_provoked(place: &str, seed: impl FnOnce() -> u16) -> bool {
    static PLACE: LazyLock<Option<String>> = LazyLock::new(|| env::var("FERMATA_PANIC").ok());
    cfg!(debug_assertions) && seed() == 666 && permit_alloc(|| PLACE.as_deref() == Some(place))
}
