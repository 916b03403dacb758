//! Tells JACK how late a guest makes each output, so that other programs can allow for it.
//!
//! The audio and the MIDI leave late by the guest's latency. The CV and the gates do not pass
//! through the guest, and are reported as on time.

use std::ffi::c_void;
use std::ptr;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use anyhow::{Result, ensure};
use fermata_plugin::StandaloneRack;
use jack::jack_sys as sys;
use jack::{Client, Frames, LatencyType, Port, Unowned};

/// The standalone's ports, sorted by what a guest's latency does to them.
pub struct Ports {
    pub inputs: Vec<Port<Unowned>>,
    pub late_outputs: Vec<Port<Unowned>>,
    pub prompt_outputs: Vec<Port<Unowned>>,
}

/// Keeps JACK informed of a guest's latency.
pub struct Reporter {
    rack: StandaloneRack,
    ports: Ports,
    /// The latency that JACK is given when it asks.
    reported: AtomicU32,
}

impl Reporter {
    /// Installs a callback through which JACK asks for the ports' latencies whenever its
    /// connections change. Call this before activating the client. The reporter is never freed,
    /// because JACK may call it until the process ends.
    pub fn install(client: &Client, ports: Ports, rack: StandaloneRack) -> Result<&'static Self> {
        unsafe extern "C" fn answer(mode: sys::jack_latency_callback_mode_t, this: *mut c_void) {
            // SAFETY: JACK passes on the argument that `install` gave it, which lasts for ever.
            let this = unsafe { &*this.cast::<Reporter>() };
            match mode {
                sys::JackCaptureLatency => this.pass_downstream(),
                _ => this.pass_upstream(),
            }
        }

        let reported = AtomicU32::new(rack.latency() as Frames);
        let this: &'static Self = Box::leak(Box::new(Self { rack, ports, reported }));
        let argument = ptr::from_ref(this).cast_mut().cast();
        // SAFETY: the client is open, and the callback only reads through its argument.
        let code = unsafe { sys::jack_set_latency_callback(client.raw(), Some(answer), argument) };
        ensure!(code == 0, "JACK could not be told of the guest's latency");
        Ok(this)
    }

    /// If the guest's latency has changed, makes JACK ask for the ports' latencies again. Do not
    /// call this from a callback.
    pub fn follow(&self, client: &Client) {
        let latency = self.rack.latency() as Frames;
        if self.reported.swap(latency, SeqCst) != latency {
            // SAFETY: the client is open.
            unsafe { sys::jack_recompute_total_latencies(client.raw()) };
        }
    }

    /// Tells each output how long ago its signal was captured.
    fn pass_downstream(&self) {
        let inputs = self.ports.inputs.iter().map(|port| (port, 0));
        let (least, most) = range(inputs, LatencyType::Capture);
        for (port, delay) in self.outputs() {
            let late = (least.saturating_add(delay), most.saturating_add(delay));
            port.set_latency_range(LatencyType::Capture, late);
        }
    }

    /// Tells each input how long its signal will take to be heard.
    fn pass_upstream(&self) {
        let range = range(self.outputs(), LatencyType::Playback);
        for port in &self.ports.inputs {
            port.set_latency_range(LatencyType::Playback, range);
        }
    }

    /// Each output port, with the delay in frames that the guest adds to it.
    fn outputs(&self) -> impl Iterator<Item = (&Port<Unowned>, Frames)> + Clone {
        let latency = self.reported.load(SeqCst);
        let late = self.ports.late_outputs.iter().map(move |port| (port, latency));
        late.chain(self.ports.prompt_outputs.iter().map(|port| (port, 0)))
    }
}

/// The least and the most of some ports' latencies, each with a delay added. A port that is not
/// connected carries no signal, so it is left out, unless none of the ports is connected.
fn range<'a>(
    ports: impl Iterator<Item = (&'a Port<Unowned>, Frames)> + Clone,
    mode: LatencyType,
) -> (Frames, Frames) {
    let of = |(port, delay): (&Port<Unowned>, Frames)| {
        let (least, most) = port.get_latency_range(mode);
        (least.saturating_add(delay), most.saturating_add(delay))
    };
    let widen =
        |one: (Frames, Frames), other: (Frames, Frames)| (one.0.min(other.0), one.1.max(other.1));
    let connected = ports.clone().filter(|(port, _)| port.connected_count().is_ok_and(|n| n > 0));
    connected.map(of).reduce(widen).or_else(|| ports.map(of).reduce(widen)).unwrap_or_default()
}
