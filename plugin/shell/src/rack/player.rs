//! A Rack on the audio thread: it collects what the keeper has handed over, and plays the guest.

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
    /// What the slots turn, and the serial number of the routing that says so.
    targets: (Targets, u64),
    /// The serial number of the routing that goes with the engine's settings.
    pub routing: u64,
}

impl RackPlayer {
    pub(super) fn new(place: Place, sample_rate: f64, handover: Arc<Handover>) -> Self {
        // On macOS a lock allocates at its first use, which must not be on the audio thread.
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
        // The guest is locked first, so that the mail is never older than the guest.
        let mut locked = try_lock(&handover.guest);
        let mut guest = locked.as_deref_mut().and_then(Option::as_mut);
        collect_mail(handover, player, targets);
        // The slots' numbers reach the engine sooner than the keeper can find their parameters.
        // Until it has, the slots turn nothing, since the new numbers are not for the old targets.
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
