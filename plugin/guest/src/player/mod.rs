//! Plays the engine with a guest in its signal path. The Racks, the standalone and the renderer all
//! make their sound here.
//!
//! The engine hands over the audio in *pieces*: runs of frames within which no slot's value
//! changes. For each piece, the [`Player`] sends the guest the slots' new values and the engine's
//! MIDI, and has the guest process the audio. The player keeps a copy of the guest's input, the
//! *dry* sound, to output in bypass and while there is no guest. The dry sound and the outgoing
//! MIDI are delayed to match the guest's latency.
//!
//! | File | Job |
//! |---|---|
//! | `playing` | One active guest: its channels, and the fade as it comes and goes |
//! | `turning` | Which values the guest is sent |
//! | `midi` | The MIDI that goes to the guest, and on to the host |
//! | `bridge` | Preventing a click when a guest is removed without a fade |
//! | `delay` | The delay of the dry sound |

mod bridge;
mod delay;
mod midi;
mod playing;
mod turning;

use std::ops::Range;

use fermata_dsp::guest::{GuestPort, MAX_FRAMES, Piece, Place};
use fermata_dsp::{Block, Engine, MidiEvent, MidiOut, SLOTS, Transport};

use bridge::Bridge;
pub use delay::Delay;
use midi::{Midi, Routes};
pub use playing::{Faults, Playing};
pub use turning::Targets;

/// The length of the crossfade between the dry sound and the guest's output. The engine's own
/// bypass fades over the same time.
const FADE_SECONDS: f64 = 0.01;

/// The audio-thread state that is kept while guests come and go: the dry sound's delay, the MIDI
/// queues and the parameter that each slot turns. Only [`new`](Self::new) allocates.
pub struct Player {
    place: Place,
    fade_frames: usize,
    targets: Targets,
    delay: Delay,
    bridge: Bridge,
    midi: Midi,
    /// How many frames have been played.
    now: u64,
    /// Whether nothing has been played since the player was made or reset. If so, the guest starts
    /// without a fade, because there is no earlier sound to fade from.
    is_fresh: bool,
    must_reset_guest: bool,
}

impl Player {
    /// Creates a player that delays the dry sound and the outgoing MIDI by `latency` samples.
    pub fn new(place: Place, sample_rate: f64, latency: usize) -> Self {
        let fade_frames = ((FADE_SECONDS * sample_rate) as usize).max(1);
        Self {
            place,
            fade_frames,
            bridge: Bridge::new(fade_frames),
            targets: [None; SLOTS],
            delay: Delay::new(latency),
            midi: Midi::new(),
            now: 0,
            is_fresh: true,
            must_reset_guest: false,
        }
    }

    /// Says which parameter each slot turns.
    pub fn set_targets(&mut self, targets: &Targets) {
        self.targets = *targets;
    }

    /// How many samples the dry sound and the outgoing MIDI are delayed by.
    pub fn latency(&self) -> usize {
        self.delay.frames()
    }

    /// Changes the latency to the length of `delay`. The old delay is left in the argument, so that
    /// the caller can free it away from the audio thread.
    pub fn swap_delay(&mut self, delay: &mut Delay) {
        std::mem::swap(&mut self.delay, delay);
    }

    /// Clears the delayed dry sound, and has the guest clear its tails before it next plays. Call
    /// this after a gap in processing, together with [`Engine::reset`].
    pub fn reset(&mut self) {
        self.must_reset_guest = true;
        self.is_fresh = true;
        self.delay.clear();
        self.midi.reset();
    }

    /// Does what [`Engine::process_part`] does, with `guest` in the signal path. If `guest` is
    /// `None`, a missing effect passes its input through, and a missing instrument is silent.
    #[expect(clippy::too_many_arguments, reason = "five of them are the engine's own")]
    pub fn process_part(
        &mut self,
        engine: &mut Engine,
        mut guest: Option<&mut Playing>,
        transport: Option<&Transport>,
        block: &mut Block<'_, '_>,
        frames: Range<usize>,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        if let Some(guest) = guest.as_deref_mut().filter(|_| self.must_reset_guest) {
            guest.reset();
        }
        self.must_reset_guest = false;
        let block_start = self.now.wrapping_sub(frames.start as u64);
        let mut port = Port { player: self, guest, block_start, midi_out };
        engine.process_with_guest(transport, block, frames, midi_in, &mut port);
    }
}

/// Connects the engine to the player and its guest, for one call of `process_part`.
struct Port<'a> {
    player: &'a mut Player,
    guest: Option<&'a mut Playing>,
    /// What `Player::now` was at the first frame of the host's block.
    block_start: u64,
    midi_out: &'a mut dyn MidiOut,
}

impl MidiOut for Port<'_> {
    fn send(&mut self, event: MidiEvent) -> bool {
        let time = self.block_start.wrapping_add(event.timing as u64);
        self.player.midi.receive(time, event.bytes)
    }
}

impl GuestPort for Port<'_> {
    fn place(&self) -> Place {
        self.player.place
    }

    fn play(&mut self, mut piece: Piece<'_, '_>) {
        let player = &mut *self.player;
        let frames = piece.audio[0].len();
        let is_fresh = std::mem::take(&mut player.is_fresh)
            || self.guest.as_deref().is_some_and(Playing::starts_at_once);
        debug_assert!(frames <= MAX_FRAMES);
        if player.place == Place::Instrument {
            piece.audio.iter_mut().for_each(|channel| channel.fill(0.0));
        }

        let span = player.now..player.now + frames as u64;
        let routes = self.guest.as_deref().map_or(Routes::default(), |guest| guest.routes(&piece));
        let (to_guest, from_guest) = player.midi.route(routes, &span, player.delay.frames());
        if let Some(guest) = &mut self.guest {
            guest.play(&piece, &player.targets, to_guest, from_guest);
        }
        player.delay.process(piece.audio);
        if is_fresh {
            player.bridge = Bridge::new(player.fade_frames);
        } else if self.guest.is_none() || routes.is_new_guest {
            player.bridge.begin();
        }
        let dry = bridge::last_frame(piece.audio);
        if let Some(guest) = &mut self.guest {
            guest.fade_in_over(&mut piece, player.fade_frames, is_fresh);
        }
        player.bridge.process(piece.audio, dry);
        player.midi.send_due(&span, piece.start, self.midi_out);
        player.now = span.end;
    }
}
