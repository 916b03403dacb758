//! Keeps what a guest prints out of standard output. Many plugins print there, and a render may be
//! streaming its audio there too.

/// While this lives, whatever the process prints to standard output goes to standard error. The
/// name `/dev/stdout` then means standard error too, so open no output file meanwhile.
///
/// It does nothing on Windows, which has no `/dev/stdout`.
pub(crate) struct Diversion {
    /// The real standard output.
    #[cfg(unix)]
    saved: Option<std::os::fd::OwnedFd>,
}

impl Diversion {
    #[cfg(unix)]
    pub fn begin() -> Self {
        use std::os::fd::AsFd;

        let saved = std::io::stdout().as_fd().try_clone_to_owned().ok();
        if saved.is_some() {
            point_output_at(std::io::stderr().as_fd());
        }
        Self { saved }
    }

    #[cfg(not(unix))]
    pub fn begin() -> Self {
        Self {}
    }
}

#[cfg(unix)]
impl Drop for Diversion {
    fn drop(&mut self) {
        if let Some(saved) = &self.saved {
            point_output_at(std::os::fd::AsFd::as_fd(saved));
            // A guest's library stays loaded, and may print as the process exits. Exit handlers run
            // in reverse order, so this one comes before any that the guest has registered so far.
            // SAFETY: the handler is a plain function of this program, and does not unwind.
            unsafe { libc::atexit(divert_for_good) };
        }
    }
}

#[cfg(unix)]
extern "C" fn divert_for_good() {
    point_output_at(std::os::fd::AsFd::as_fd(&std::io::stderr()));
}

/// Makes standard output lead to `file`. What C's streams have buffered is written out first, since
/// it would otherwise arrive at the new place.
#[cfg(unix)]
fn point_output_at(file: std::os::fd::BorrowedFd<'_>) {
    // SAFETY: a null stream asks `fflush` for every stream. `file` is open while it is borrowed,
    // and `dup2` replaces standard output in one step, so that it is never closed.
    unsafe {
        libc::fflush(std::ptr::null_mut());
        libc::dup2(std::os::fd::AsRawFd::as_raw_fd(&file), libc::STDOUT_FILENO);
    }
}
