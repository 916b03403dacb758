//! Plays the engine with a guest in its signal path. The Racks, the standalone and the renderer all
//! make their sound here.
//!
//! The engine hands over the audio in pieces, within which every slot stands still. For each piece
//! the [`Player`] sends the guest the slots' new values and its MIDI, and lets it play. It keeps a
//! copy of the guest's input, the *dry* sound, which it plays in bypass and while there is no
//! guest. The dry sound and the outgoing MIDI are delayed to match the guest's latency.
//!
//! | File | Job |
//! |---|---|
//! | `playing` | One active guest: its channels, and the fade as it comes and goes |
//! | `turning` | Which values the guest is sent |
//! | `midi` | The MIDI that goes to the guest, and on to the host |
//! | `bridge` | The end of a guest that could not be faded out |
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

/// How long the crossfade between the dry sound and the guest's takes. It is the time that the
/// engine's own bypass takes.
const FADE_SECONDS: f64 = 0.01;

/// Everything around a guest that outlasts it. Only [`new`](Self::new) allocates.
pub struct Player {
    place: Place,
    fade_frames: usize,
    targets: Targets,
    delay: Delay,
    bridge: Bridge,
    midi: Midi,
    /// How many frames have been played.
    now: u64,
    /// Whether nothing has been played since the player was made or reset. There is then no earlier
    /// sound to fade from.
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

    /// Changes the latency to that of `delay`, and leaves the old delay in its place, to be dropped
    /// on another thread.
    pub fn swap_delay(&mut self, delay: &mut Delay) {
        std::mem::swap(&mut self.delay, delay);
    }

    /// Clears the delayed sound, and has the guest clear its own. Call this after a gap in
    /// processing, together with [`Engine::reset`].
    pub fn reset(&mut self) {
        self.must_reset_guest = true;
        self.is_fresh = true;
        self.bridge = Bridge::new(self.fade_frames);
        self.delay.clear();
        self.midi.reset();
    }

    /// Does what [`Engine::process_part`] does, with `guest` in the signal path. Without a guest,
    /// an effect's place passes the sound through and an instrument's is silent.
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

/// The player as the engine sees it, for one part of a block.
struct Port<'a> {
    player: &'a mut Player,
    guest: Option<&'a mut Playing>,
    /// The player's count of frames at the block's frame 0.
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
        let (frames, is_fresh) = (piece.audio[0].len(), std::mem::take(&mut player.is_fresh));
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
        if self.guest.is_none() || routes.is_new_guest {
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
