//! What the plugin may ask of the host.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ThreadId};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::note_ports::NoteDialects;
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_host::prelude::*;

use super::note_ports::{NotePorts, TakesDialects};

thread_local! {
    /// Set during audio calls, so that a test can be both of the host's threads in turn.
    static IN_AUDIO_CALL: Cell<bool> = const { Cell::new(false) };
}

pub(super) fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    IN_AUDIO_CALL.set(true);
    let result = call();
    IN_AUDIO_CALL.set(false);
    result
}

/// What the host offers to a plugin, of the things that CLAP leaves optional.
#[derive(Clone, Copy, Debug)]
pub struct Offers {
    /// Whether it has the `clap.gui` extension.
    pub gui: bool,
    /// The kinds of note event that it takes. With `None` it has no `clap.note-ports` extension.
    pub dialects: Option<NoteDialects>,
    /// Whether it has the `clap.timer-support` extension. A timer fires whenever the host idles.
    pub timers: bool,
}

impl Default for Offers {
    fn default() -> Self {
        Self { gui: true, dialects: Some(NoteDialects::CLAP | NoteDialects::MIDI), timers: true }
    }
}

/// The host, as clack-host knows it.
pub struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, requests: &Requests) {
        builder.register::<HostParams>().register::<HostState>().register::<HostThreadCheck>();
        if requests.offers.gui {
            builder.register::<HostGui>();
        }
        if requests.offers.timers {
            builder.register::<HostTimer>();
        }
        if requests.offers.dialects.is_some() {
            builder.register::<NotePorts>();
        }
    }
}

/// What the plugin has asked for.
pub struct Requests {
    offers: Offers,
    main_thread: ThreadId,
    pub(super) callback: AtomicBool,
    pub(super) restart: AtomicBool,
    pub(super) window_size: Mutex<Option<GuiSize>>,
}

impl Requests {
    pub(super) fn new(offers: Offers) -> Self {
        Self {
            offers,
            main_thread: thread::current().id(),
            callback: AtomicBool::new(false),
            restart: AtomicBool::new(false),
            window_size: Mutex::new(None),
        }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restart.store(true, Ordering::Release);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Ordering::Release);
    }
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        !IN_AUDIO_CALL.get() && thread::current().id() == self.main_thread
    }

    fn is_audio_thread(&self) -> bool {
        IN_AUDIO_CALL.get()
    }
}

impl HostParamsImplShared for Requests {
    /// The next block flushes, whenever that may be.
    fn request_flush(&self) {}
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.window_size.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _was_destroyed: bool) {}
}

/// This host caches no parameter values, so it has nothing to rescan.
pub struct MainThread {
    offers: Offers,
    pub(super) is_dirty: Cell<bool>,
    pub(super) timer: Cell<Option<TimerId>>,
}

impl MainThread {
    pub(super) fn new(offers: Offers) -> Self {
        Self { offers, is_dirty: Cell::new(false), timer: Cell::new(None) }
    }
}

impl TakesDialects for MainThread {
    fn dialects(&self) -> NoteDialects {
        assert!(!IN_AUDIO_CALL.get(), "the dialects were asked for on the audio thread");
        self.offers.dialects.expect("the extension is offered only with dialects")
    }
}

impl HostStateImpl for MainThread {
    fn mark_dirty(&self) {
        self.is_dirty.set(true);
    }
}

impl HostTimerImpl for MainThread {
    fn register_timer(&self, _period_ms: u32) -> Result<TimerId, HostError> {
        assert!(self.timer.replace(Some(TimerId(7))).is_none(), "this host has only one timer");
        Ok(TimerId(7))
    }

    fn unregister_timer(&self, timer: TimerId) -> Result<(), HostError> {
        assert_eq!(self.timer.take(), Some(timer));
        Ok(())
    }
}

impl MainThreadHandler<'_> for MainThread {}

impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, _: ParamRescanFlags) {}

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}
