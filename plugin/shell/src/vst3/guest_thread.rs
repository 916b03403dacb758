//! Chooses the thread on which a Rack's guest gets its main-thread calls, in a VST3 host.
//!
//! The host's UI thread is used if a timer can run there for the plugin's whole life. Windows and
//! macOS always have such timers. On Linux, the host's context must offer a run loop. Many hosts
//! offer one only while an editor is open, and the guest then runs on the *stand-in*, a thread that
//! Fermata starts itself.

use std::sync::{Arc, Weak};

use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::{FUnknown, kResultOk};
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::handler::Handler;
use crate::rack::{Rack, TICK_MS, Thread};

/// Keeps a Rack running, along with the host's timer that ticks it, if there is one. Dropping this
/// stops the timer and unloads the guest.
pub struct GuestThread {
    rack: Arc<Rack>,
    timer: Option<(ComPtr<IRunLoop>, ComPtr<ITimerHandler>)>,
}

impl GuestThread {
    /// Starts `rack`. Call this on the UI thread, with the context that the host gave the plugin.
    pub fn start(
        rack: Arc<Rack>,
        handler: &Arc<Handler>,
        context: Option<ComRef<FUnknown>>,
    ) -> Self {
        let run_loop = context.and_then(|context| context.cast::<IRunLoop>());
        let ticker = ComWrapper::new(Ticker(Arc::downgrade(&rack))).to_com_ptr();
        let timer = run_loop.zip(ticker).filter(|(run_loop, ticker)| {
            // SAFETY: we keep the ticker alive until it is unregistered.
            unsafe { run_loop.registerTimer(ticker.as_ptr(), TICK_MS.into()) == kResultOk }
        });
        let (handler, ui_thread) = (Arc::downgrade(handler), std::thread::current().id());
        // The host may be called only on its UI thread. If the guest runs on Fermata's own thread,
        // this does nothing, and the editor's timer reports the changes instead.
        let tell_host = move || {
            if std::thread::current().id() == ui_thread {
                handler.upgrade().inspect(|handler| handler.report());
            }
        };
        rack.start(if timer.is_some() { Thread::Ticked } else { Thread::WithEventLoop }, tell_host);
        Self { rack, timer }
    }
}

impl Drop for GuestThread {
    fn drop(&mut self) {
        if let Some((run_loop, ticker)) = &self.timer {
            // SAFETY: this ticker was registered with this run loop, and we hold a reference to
            // both.
            unsafe { run_loop.unregisterTimer(ticker.as_ptr()) };
        }
        self.rack.stop();
    }
}

struct Ticker(Weak<Rack>);

impl Class for Ticker {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Ticker {
    unsafe fn onTimer(&self) {
        self.0.upgrade().inspect(|rack| rack.tick());
    }
}
