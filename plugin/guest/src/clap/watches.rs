//! The timers and file descriptors that a CLAP has asked its host to watch.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

#[cfg(unix)]
use clack_extensions::posix_fd::{FdFlags, PluginPosixFd};
use clack_extensions::timer::{PluginTimer, TimerId};
use clack_host::prelude::*;

use crate::timers::Timers;

/// A plugin's timers and watched file descriptors. The lock is never held while the plugin is
/// called, because the plugin may add or remove a timer or a descriptor during that call.
#[derive(Default)]
pub(super) struct Watches(Mutex<Lists>);

#[derive(Default)]
struct Lists {
    timers: Timers<TimerId>,
    last_timer: u32,
    #[cfg(unix)]
    files: std::collections::BTreeMap<i32, FdFlags>,
}

impl Watches {
    fn lists(&self) -> MutexGuard<'_, Lists> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add_timer(&self, period: Duration) -> TimerId {
        let mut lists = self.lists();
        // Timer IDs skip 0, which some plugins take to mean "no timer", and `u32::MAX`, which is
        // CLAP's invalid ID.
        lists.last_timer = lists.last_timer % (u32::MAX - 1) + 1;
        let timer = TimerId(lists.last_timer);
        lists.timers.add(timer, period);
        timer
    }

    pub fn remove_timer(&self, timer: TimerId) -> Result<(), HostError> {
        let was_there = self.lists().timers.remove(|other| *other == timer);
        was_there.then_some(()).ok_or(HostError::Message("there is no such timer"))
    }

    /// Calls the plugin for each file that is ready and each timer that is due.
    pub fn run(&self, plugin: &PluginMainThreadHandle) {
        #[cfg(unix)]
        self.run_files(plugin);
        let due = self.lists().timers.take_due();
        for timer in due {
            let is_still_there = self.lists().timers.contains(|other| *other == timer);
            if is_still_there && let Some(extension) = plugin.get_extension::<PluginTimer>() {
                extension.on_timer(plugin, timer);
            }
        }
    }
}

#[cfg(unix)]
impl Watches {
    pub fn watch_file(&self, descriptor: i32, flags: FdFlags) -> Result<(), HostError> {
        if descriptor < 0 {
            return Err(HostError::Message("that is not a file descriptor"));
        }
        self.lists().files.insert(descriptor, flags);
        Ok(())
    }

    pub fn forget_file(&self, descriptor: i32) -> Result<(), HostError> {
        let flags = self.lists().files.remove(&descriptor);
        flags.map(drop).ok_or(HostError::Message("that file descriptor is not being watched"))
    }

    fn run_files(&self, plugin: &PluginMainThreadHandle) {
        use rustix::event::PollFlags;

        let descriptors: Vec<_> = self.lists().files.keys().copied().collect();
        for descriptor in descriptors {
            let Some(wanted) = self.lists().files.get(&descriptor).copied() else { continue };
            let mut polled = PollFlags::empty();
            polled.set(PollFlags::IN, wanted.contains(FdFlags::READ));
            polled.set(PollFlags::OUT, wanted.contains(FdFlags::WRITE));
            let ready = crate::timers::ready(descriptor, polled);

            let mut happened = FdFlags::empty();
            happened.set(FdFlags::READ, ready.intersects(PollFlags::IN | PollFlags::HUP));
            happened.set(FdFlags::WRITE, ready.contains(PollFlags::OUT));
            happened.set(FdFlags::ERROR, ready.intersects(PollFlags::ERR | PollFlags::HUP));
            if happened.intersects(wanted)
                && let Some(extension) = plugin.get_extension::<PluginPosixFd>()
            {
                extension.on_fd(plugin, descriptor, happened & wanted);
            }
        }
    }
}
