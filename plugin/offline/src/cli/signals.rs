//! Catches the signals that ask the process to stop, so that a render can first remove its
//! temporary files.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

/// Starts catching the signals. The returned number is 0 until a signal arrives, and is then that
/// signal's number.
#[cfg(unix)]
pub(super) fn catch_signals() -> io::Result<Arc<AtomicUsize>> {
    use signal_hook::consts::signal;

    let caught = Arc::new(AtomicUsize::new(0));
    // Like SIGINT and SIGTERM, these signals would end the process. Each is caught unless the
    // process was started with it ignored. For example, `nohup` ignores SIGHUP so that a render
    // outlives its terminal.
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
    // SIGXFSZ would end the process when a file reaches the size limit. Catching it makes the write
    // fail instead, as on a full disk, so that the temporary file is removed.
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

/// The Windows version, which catches the console's control events. It does not use C's signals,
/// because those miss Ctrl-Break, and because signal-hook's handler crashes under Wine.
#[cfg(windows)]
pub(super) fn catch_signals() -> io::Result<Arc<AtomicUsize>> {
    use std::sync::LazyLock;
    use std::sync::atomic::Ordering::Relaxed;

    const SIGINT: usize = 2;
    static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
    CAUGHT.store(0, Relaxed);
    match ctrlc::set_handler(|| CAUGHT.store(SIGINT, Relaxed)) {
        // A process can set only one handler. If an earlier render has set it, it still works.
        Ok(()) | Err(ctrlc::Error::MultipleHandlers) => Ok(Arc::clone(&CAUGHT)),
        Err(error) => Err(io::Error::other(error)),
    }
}
