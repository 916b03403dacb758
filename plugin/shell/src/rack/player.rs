//! A Rack on the audio thread. It collects the guest, the slots' parameters and the delay line that
//! the guest's main thread has prepared, and plays the guest.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use fermata_dsp::guest::Place;
use fermata_dsp::{Block, Engine, MidiEvent, MidiOut, SLOTS, Transport};
use fermata_guest::{Player, Targets};

use super::handover::Handover;
use crate::sync::try_lock;

pub struct RackPlayer {
    player: Player,
    handover: Arc<Handover>,
    /// The parameter that each slot turns, and the `Routing::serial` for which those parameters
    /// were looked up.
    targets: (Targets, u64),
    /// The `Routing::serial` that the engine's current settings are meant for.
    pub routing: u64,
}

impl RackPlayer {
    pub(super) fn new(place: Place, sample_rate: f64, handover: Arc<Handover>) -> Self {
        // On macOS a mutex allocates when it is first locked. Lock both now, so that the audio
        // thread does not allocate.
        drop((try_lock(&handover.guest), try_lock(&handover.mail)));
        handover.has_new_targets.store(true, Release);
        let player = Player::new(place, sample_rate, handover.declared_latency.load(Acquire));
        Self { player, handover, targets: Default::default(), routing: 0 }
    }

    pub fn reset(&mut self) {
        self.player.reset();
    }

    /// Does what [`Engine::process_part`] does, with the guest in the signal path.
    pub fn process_part(
        &mut self,
        engine: &mut Engine,
        transport: Option<&Transport>,
        block: &mut Block,
        frames: Range<usize>,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        let Self { player, handover, targets, routing } = self;
        // Lock the guest before collecting the slots' parameters, so that a new guest is never
        // played with the parameters that were looked up for the previous guest.
        let mut locked = try_lock(&handover.guest);
        let mut guest = locked.as_deref_mut().and_then(Option::as_mut);
        collect_mail(handover, player, targets);
        // New slot settings reach the engine before the guest's main thread has looked up the
        // slots' new parameters. Until the serial numbers match, the slots turn nothing, because
        // the new settings would otherwise be sent to the old parameters.
        player.set_targets(if targets.1 == *routing { &targets.0 } else { &[None; SLOTS] });
        handover.played_routing.store(*routing, Release);
        if let Some(guest) = &mut guest {
            if handover.must_leave.load(Acquire) {
                guest.leave();
            }
            if handover.must_resend.load(Relaxed) && handover.must_resend.swap(false, Acquire) {
                guest.resend();
            }
        }

        let playing = guest.as_deref_mut();
        player.process_part(engine, playing, transport, block, frames, midi_in, midi_out);

        if let Some(guest) = guest {
            let faults = guest.faults();
            handover.wrote_nan.store(faults.wrote_nan, Relaxed);
            handover.has_failed.store(faults.has_failed, Relaxed);
            handover.is_heard.store(!guest.has_left(), Release);
        }
    }
}

fn collect_mail(handover: &Handover, player: &mut Player, targets: &mut (Targets, u64)) {
    let latency = handover.declared_latency.load(Acquire);
    if (handover.has_new_targets.load(Acquire) || latency != player.latency())
        && let Some(mut mail) = try_lock(&handover.mail)
    {
        handover.has_new_targets.store(false, Relaxed);
        *targets = mail.targets;
        if latency != player.latency()
            && let Some(delay) = mail.delay.as_mut().filter(|delay| delay.frames() == latency)
        {
            player.swap_delay(delay);
        }
    }
}
