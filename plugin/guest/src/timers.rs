//! The timers and file descriptors that a guest asks its host to watch. Both are checked whenever
//! the guest's owner calls [`Guest::idle`](crate::Guest::idle).

use std::time::{Duration, Instant};

/// Repeating timers. `K` is whatever the plugin format identifies a timer by.
pub(crate) struct Timers<K>(Vec<Timer<K>>);

struct Timer<K> {
    key: K,
    period: Duration,
    due: Instant,
}

impl<K> Default for Timers<K> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Clone> Timers<K> {
    pub fn add(&mut self, key: K, period: Duration) {
        self.0.push(Timer { key, period, due: Instant::now() + period });
    }

    /// Removes the timers whose key matches, and returns whether there were any.
    pub fn remove(&mut self, matches: impl Fn(&K) -> bool) -> bool {
        self.0.extract_if(.., |timer| matches(&timer.key)).count() > 0
    }

    /// Whether a timer is still registered. Check this before calling a timer that is due, because
    /// an earlier timer's callback may have removed it.
    pub fn contains(&self, matches: impl Fn(&K) -> bool) -> bool {
        self.0.iter().any(|timer| matches(&timer.key))
    }

    /// The keys of the timers that are due. Each is then due again one period from now.
    pub fn take_due(&mut self) -> Vec<K> {
        let now = Instant::now();
        let restart = |timer: &mut Timer<K>| {
            timer.due = now + timer.period;
            timer.key.clone()
        };
        self.0.iter_mut().filter(|timer| timer.due <= now).map(restart).collect()
    }
}

/// Which of the events in `wanted` have happened on a file descriptor. It does not wait.
#[cfg(unix)]
#[allow(unsafe_code)]
pub(crate) fn ready(
    descriptor: std::os::fd::RawFd,
    wanted: rustix::event::PollFlags,
) -> rustix::event::PollFlags {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    if descriptor < 0 {
        return PollFlags::empty();
    }
    // SAFETY: the descriptor is not −1, and a guest keeps it open for as long as it is watched.
    let descriptor = unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) };
    let mut watched = [PollFd::new(&descriptor, wanted)];
    match poll(&mut watched, Some(&Timespec::default())) {
        Ok(_) => watched[0].revents() - PollFlags::NVAL,
        Err(_) => PollFlags::empty(),
    }
}
