//! What a plugin may ask of its host.
//!
//! A request is only recorded here, and is acted on at the next
//! [`Guest::idle`](crate::Guest::idle). Every request is safe to make from any thread, because
//! plugins do not always call from the thread that CLAP specifies.

use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;

use clack_extensions::audio_ports::{AudioPortRescanFlags, HostAudioPorts, HostAudioPortsImpl};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::log::{HostLog, HostLogImpl, LogSeverity};
use clack_extensions::note_ports::{NoteDialects, NotePortRescanFlags};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
#[cfg(unix)]
use clack_extensions::posix_fd::{FdFlags, HostPosixFd, HostPosixFdImpl};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_host::extensions::prelude::*;
use clack_host::prelude::*;
use clap_sys::ext::note_ports::{CLAP_EXT_NOTE_PORTS, clap_host_note_ports};

use super::watches::Watches;

/// Fermata as a host, in `clack-host`'s terms.
pub(super) struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Callbacks;
    type MainThread<'a> = Callbacks;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Callbacks) {
        builder.register::<HostAudioPorts>().register::<HostGui>().register::<HostLatency>();
        builder.register::<HostLog>().register::<HostNotePorts>().register::<HostParams>();
        builder.register::<HostState>().register::<HostThreadCheck>().register::<HostTimer>();
        #[cfg(unix)]
        builder.register::<HostPosixFd>();
    }
}

/// A request that has been made and not yet acted on.
#[derive(Default)]
pub(super) struct Flag(AtomicBool);

impl Flag {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Release);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }

    /// Lowers the flag, and returns whether it was raised.
    pub fn take(&self) -> bool {
        self.is_raised() && self.0.swap(false, Ordering::AcqRel)
    }
}

/// The requests that one plugin has made of its host, and which threads count as its main thread
/// and its audio thread.
#[derive(Default)]
pub(super) struct Requests {
    pub callback: Flag,
    pub flush: Flag,
    pub restart: Flag,
    pub dirty: Flag,
    pub latency_changed: Flag,
    pub values_changed: Flag,
    pub parameters_changed: Flag,
    pub close_view: Flag,
    /// The size that the view has asked for, packed by `GuiSize::pack_to_u64`, or 0 if there is no
    /// request.
    pub view_size: AtomicU64,
    pub watches: Watches,
    main_thread: usize,
    /// The thread that is inside one of the plugin's audio calls, or 0.
    audio_thread: AtomicUsize,
}

/// An ID for the calling thread, which is never 0 and is unique among running threads. Unlike
/// `thread::current`, this never allocates.
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

impl Requests {
    /// Creates the requests of a new plugin, and records the calling thread as its main thread.
    pub fn new() -> Self {
        Self { main_thread: this_thread(), ..Self::default() }
    }

    /// Whether the calling thread created the plugin.
    pub fn is_own_thread(&self) -> bool {
        this_thread() == self.main_thread
    }

    /// Runs `call` with the calling thread marked as the plugin's audio thread. CLAP lets any
    /// thread act as the audio thread, even the main thread, so long as only one does at a time.
    pub fn as_audio_thread<T>(&self, call: impl FnOnce() -> T) -> T {
        self.audio_thread.store(this_thread(), Ordering::Relaxed);
        let result = call();
        self.audio_thread.store(0, Ordering::Relaxed);
        result
    }
}

/// Receives the plugin's calls.
pub(super) struct Callbacks(pub Arc<Requests>);

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {
        self.0.restart.raise();
    }

    /// Fermata cannot make the DAW start processing audio, so the plugin gets a parameter flush
    /// instead.
    fn request_process(&self) {
        self.0.flush.raise();
    }

    fn request_callback(&self) {
        self.0.callback.raise();
    }
}

impl MainThreadHandler<'_> for Callbacks {}

impl HostLogImpl for Callbacks {
    /// Discards the message. The log extension is offered only because a plugin that finds none
    /// prints to the terminal instead, even from the audio thread.
    fn log(&self, _: LogSeverity, _: &str) {}
}

impl HostThreadCheckImpl for Callbacks {
    fn is_main_thread(&self) -> bool {
        self.0.is_own_thread() && !self.is_audio_thread()
    }

    fn is_audio_thread(&self) -> bool {
        self.0.audio_thread.load(Ordering::Relaxed) == this_thread()
    }
}

impl HostParamsImplShared for Callbacks {
    fn request_flush(&self) {
        self.0.flush.raise();
    }
}

impl HostParamsImplMainThread for Callbacks {
    fn rescan(&self, flags: ParamRescanFlags) {
        if flags.intersects(ParamRescanFlags::VALUES) {
            self.0.values_changed.raise();
        }
        if flags.intersects(!ParamRescanFlags::VALUES) {
            self.0.parameters_changed.raise();
        }
        // CLAP allows a full rescan only while the plugin is inactive, so a plugin that asks while
        // active is restarted. If the plugin is inactive, `idle` ignores this flag.
        if flags.requires_restart() {
            self.0.restart.raise();
        }
    }

    /// Ignores the request to forget a parameter. A slot stays assigned to its parameter until the
    /// user clears the slot, in case the parameter comes back.
    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostStateImpl for Callbacks {
    fn mark_dirty(&self) {
        self.0.dirty.raise();
    }
}

impl HostLatencyImpl for Callbacks {
    fn changed(&self) {
        self.0.latency_changed.raise();
    }
}

impl HostAudioPortsImpl for Callbacks {
    fn is_rescan_flag_supported(&self, _: AudioPortRescanFlags) -> bool {
        true
    }

    /// Only a change that needs a restart is acted on, because every activation reads the ports
    /// again.
    fn rescan(&self, flags: AudioPortRescanFlags) {
        if flags.requires_deactivate() {
            self.0.restart.raise();
        }
    }
}

impl HostGuiImpl for Callbacks {
    /// Fermata keeps no resize hints. Instead, it asks the view to adjust each size that the user
    /// drags the window to.
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        if size.area() == 0 {
            return Err(HostError::Message("a window cannot be empty"));
        }
        self.0.view_size.store(size.pack_to_u64(), Ordering::Relaxed);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Err(HostError::Message("only the user opens the window"))
    }

    fn request_hide(&self) -> Result<(), HostError> {
        self.0.close_view.raise();
        Ok(())
    }

    fn closed(&self, _was_destroyed: bool) {
        self.0.close_view.raise();
    }
}

impl HostTimerImpl for Callbacks {
    fn register_timer(&self, period_ms: u32) -> Result<TimerId, HostError> {
        Ok(self.0.watches.add_timer(Duration::from_millis(period_ms.into())))
    }

    fn unregister_timer(&self, timer: TimerId) -> Result<(), HostError> {
        self.0.watches.remove_timer(timer)
    }
}

#[cfg(unix)]
impl HostPosixFdImpl for Callbacks {
    fn register_fd(&self, descriptor: i32, flags: FdFlags) -> Result<(), HostError> {
        self.0.watches.watch_file(descriptor, flags)
    }

    fn modify_fd(&self, descriptor: i32, flags: FdFlags) -> Result<(), HostError> {
        self.0.watches.forget_file(descriptor)?;
        self.0.watches.watch_file(descriptor, flags)
    }

    fn unregister_fd(&self, descriptor: i32) -> Result<(), HostError> {
        self.0.watches.forget_file(descriptor)
    }
}

/// The host's side of the note ports extension. It replaces the implementation in clack-extensions
/// 0.2.0, which gives the plugin a pointer to a pointer to the table of functions, rather than a
/// pointer to the table. That makes the plugin's first call crash.
#[derive(Clone, Copy)]
struct HostNotePorts;

#[allow(unsafe_code)]
// SAFETY: the table of functions below, `clap_host_note_ports`, is the one that CLAP defines for
// this extension ID.
unsafe impl Extension for HostNotePorts {
    const IDENTIFIERS: &[&CStr] = &[CLAP_EXT_NOTE_PORTS];
    type ExtensionSide = HostExtensionSide;

    unsafe fn from_raw(_: RawExtension<HostExtensionSide>) -> Self {
        Self
    }
}

#[allow(unsafe_code)]
// SAFETY: `clap_host_note_ports` is the table that CLAP defines for `CLAP_EXT_NOTE_PORTS`.
unsafe impl ExtensionImplementation<Host> for HostNotePorts {
    const IMPLEMENTATION: RawExtensionImplementation =
        RawExtensionImplementation::new(&clap_host_note_ports {
            supported_dialects: Some(supported_dialects),
            rescan: Some(rescan_note_ports),
        });
}

extern "C" fn supported_dialects(_: *const clap_host) -> u32 {
    (NoteDialects::CLAP | NoteDialects::MIDI).bits()
}

#[allow(unsafe_code)]
unsafe extern "C" fn rescan_note_ports(host: *const clap_host, flags: u32) {
    let restart = |host: &HostWrapper<Host>| {
        host.shared().request_restart();
        Ok(())
    };
    if flags & NotePortRescanFlags::ALL.bits() != 0 {
        // SAFETY: the plugin passes back the host that it was given.
        unsafe { HostWrapper::handle(host, restart) };
    }
}
