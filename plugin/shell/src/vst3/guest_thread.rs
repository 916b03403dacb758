//! Gives a Rack's guest its thread in a VST3 host.
//!
//! That is the host's UI thread if a timer can be had there for the plugin's whole life. Windows
//! and macOS have such timers. On Linux it takes a run loop from the host's context. Many hosts have
//! one only for an open editor, and the guest then gets the stand-in thread.

use std::sync::{Arc, Weak};

use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::{FUnknown, kResultOk};
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::handler::Handler;
use crate::rack::{Rack, TICK_MS, Thread};

/// A started Rack. Dropping this unloads the guest.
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
        // From the stand-in the host cannot be called. The editor's timer then tells it.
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
