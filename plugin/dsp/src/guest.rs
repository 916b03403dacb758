//! The place in the signal path for a guest: another plugin, whose parameters the slots turn.
//!
//! The engine knows nothing of plugins. [`Engine::process_with_guest`](crate::Engine) cuts the
//! audio into pieces over which every slot stands still, and hands each piece to a [`GuestPort`].

pub use crate::outputs::{SlotValues, Sounding};
use crate::{Bars, MidiOut, Transport};

/// Where a guest stands in the signal path.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// After Fermata's effects. The slots and the effects then read the lanes at the same song
    /// position, whatever the guest's latency.
    Effect,
    /// Before Fermata's effects, as the source of their sound.
    Instrument,
}

/// Whatever plays the guest. It also takes all of the engine's MIDI, and is sent each message
/// before it is given the piece in which that message falls.
pub trait GuestPort: MidiOut {
    /// Where the guest stands.
    fn place(&self) -> Place;

    /// Plays one piece, in place.
    fn play(&mut self, piece: Piece<'_, '_>);
}

/// The most frames in a [`Piece`].
pub const MAX_FRAMES: usize = crate::signal::MAX_FRAMES;

/// A stretch of a block over which every slot stands still. It is never empty.
#[derive(Debug)]
pub struct Piece<'a, 'b> {
    /// The piece's first frame, counted from the start of the block.
    pub start: usize,
    /// One or two channels.
    pub audio: &'a mut [&'b mut [f32]],
    /// The left and right sidechain. A channel that is too short counts as padded with silence.
    pub sidechain: [&'a [f32]; 2],
    /// Where the slots stand.
    pub slots: &'a SlotValues,
    /// Whether the song has just started or jumped. Every slot's value is then sent again.
    pub is_seek: bool,
    /// Whether the guest's sound is to be left out: in bypass, and while an effect's input is CV.
    pub is_bypassed: bool,
    /// The song at the first frame, with the tempo and both positions filled in.
    pub transport: Transport,
    /// The song's meter and bar lines.
    pub bars: Bars,
}
