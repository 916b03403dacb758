//! Requests to stop, caught so that a render can first remove its drafts.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

/// Returns where the number of a signal that asks us to stop will appear.
#[cfg(unix)]
pub(super) fn catch_signals() -> io::Result<Arc<AtomicUsize>> {
    use signal_hook::consts::signal;

    let caught = Arc::new(AtomicUsize::new(0));
    // These would end the process too, unless it was started with them ignored. `nohup` does that
    // to SIGHUP, so that a render outlives its terminal.
    let others = [
        signal::SIGHUP,
        signal::SIGQUIT,
        signal::SIGXCPU,
        signal::SIGALRM,
        signal::SIGUSR1,
        signal::SIGUSR2,
    ];
    let fatal = others.into_iter().filter(|&number| !is_ignored(number));
    for number in fatal.chain([signal::SIGINT, signal::SIGTERM]) {
        signal_hook::flag::register_usize(number, Arc::clone(&caught), number as usize)?;
    }
    // Caught, a file size limit fails the write as a full disk does, and the draft is removed.
    signal_hook::flag::register(signal::SIGXFSZ, Arc::default())?;
    Ok(caught)
}

#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`. With no new action, the call changes nothing, and
    // only writes the current action to `current`.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}

/// Catches the console's own events. C's signals miss Ctrl-Break, and under Wine signal-hook's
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
