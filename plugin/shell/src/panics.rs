//! Catches panics, because a panic that reached the host would abort the host's process.

use std::env;
use std::panic::{self, AssertUnwindSafe};
use std::sync::LazyLock;

use nice_assert_no_alloc::{assert_no_alloc, permit_alloc};

/// Runs `work`. If it panics, the error is the panic's message.
#[inline]
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .map_err(|panic| fermata_editor::cause_of_panic(&*panic).to_owned())
}

/// Wraps a call that a host makes on its audio thread. If `work` panics, `failed` is given
/// `state` and the panic's message, and the result is `false`.
///
/// In a debug build an allocation in `work` aborts. Only catching the panic and `failed` may
/// allocate.
#[inline]
pub fn on_audio_thread<S>(
    state: &mut S,
    work: impl FnOnce(&mut S),
    failed: impl FnOnce(&mut S, String),
) -> bool {
    assert_no_alloc(|| contain_audio(state, work, failed))
}

/// Runs `work`. If it panics, calls `failed` with `state` and the panic's message, and returns
/// `false`. Use this for a part of an audio callback that has its own way to recover. Unlike
/// [`on_audio_thread`], it forbids allocation in `work` only if the caller already has.
#[inline]
pub fn contain_audio<S>(
    state: &mut S,
    work: impl FnOnce(&mut S),
    failed: impl FnOnce(&mut S, String),
) -> bool {
    // `failed` may allocate, but `work` may do so only if the caller may. The allocator forbids
    // allocation while more calls of `assert_no_alloc` are open than of `permit_alloc`, so the two
    // calls here cancel out for `work`.
    permit_alloc(|| {
        let result = contain(|| assert_no_alloc(|| work(state)));
        result.map_err(|cause| failed(state, cause)).is_ok()
    })
}

/// Causes a fault on purpose, so that the tests can see it handled in a real host.
///
/// This acts only in a debug build, and only while the patch's seed is 666. It panics if the
/// environment variable `FERMATA_PANIC` equals `place`, and allocates if the variable is
/// "allocation in " followed by `place`.
#[inline]
pub fn provoke(place: &str, seed: impl FnOnce() -> u16) {
    static FAULT: LazyLock<String> =
        LazyLock::new(|| env::var("FERMATA_PANIC").unwrap_or_default());
    if cfg!(debug_assertions) && seed() == 666 {
        let fault = permit_alloc(|| FAULT.as_str());
        if fault == place {
            permit_alloc(|| panic!("provoked in the {place}"));
        } else if fault.strip_prefix("allocation in ") == Some(place) {
            std::hint::black_box(Box::new(0_u8));
        }
    }
}
