//! Requests to stop, caught so that a render can first remove its drafts.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

/// Returns where the number of a signal that asks us to stop will appear.
#[cfg(unix)]
pub(super) fn catch_signals() -> io::Result<Arc<AtomicUsize>> {
    use signal_hook::consts::signal;

    let caught = Arc::new(AtomicUsize::new(0));
    for number in [signal::SIGINT, signal::SIGTERM] {
        signal_hook::flag::register_usize(number, Arc::clone(&caught), number as usize)?;
    }
    // Caught, a file size limit fails the write as a full disk does, and the draft is removed.
    signal_hook::flag::register(signal::SIGXFSZ, Arc::default())?;
    Ok(caught)
}

/// The same by the console's own events. C's signals miss Ctrl-Break, and under Wine signal-hook's
/// handler crashes.
#[cfg(windows)]
pub(super) fn catch_signals() -> io::Result<Arc<AtomicUsize>> {
    use std::sync::LazyLock;
    use std::sync::atomic::Ordering::Relaxed;

    const SIGINT: usize = 2;
    static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
    CAUGHT.store(0, Relaxed);
    match ctrlc::set_handler(|| CAUGHT.store(SIGINT, Relaxed)) {
        // A process has one handler, which an earlier render may have set.
        Ok(()) | Err(ctrlc::Error::MultipleHandlers) => Ok(Arc::clone(&CAUGHT)),
        Err(error) => Err(io::Error::other(error)),
    }
}
