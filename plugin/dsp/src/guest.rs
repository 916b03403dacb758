//! The engine's interface to a *guest*: another plugin in the signal path, whose parameters the
//! slots turn.
//!
//! The engine does not load or call plugins itself. [`Engine::process_with_guest`](crate::Engine)
//! splits the audio into *pieces*, within which no slot's value changes, and hands each piece to a
//! [`GuestPort`].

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

/// The code that plays the guest for the engine. As a [`MidiOut`], it also receives all of the
/// engine's MIDI. Each message arrives before the piece of audio in which that message falls.
pub trait GuestPort: MidiOut {
    /// Whether the guest comes before or after Fermata's effects.
    fn place(&self) -> Place;

    /// Has the guest process one piece of audio, and replaces that audio with the result.
    fn play(&mut self, piece: Piece<'_, '_>);
}

/// The most frames in a [`Piece`].
pub const MAX_FRAMES: usize = crate::signal::MAX_FRAMES;

/// A run of frames in a block, within which no slot's value changes. It is never empty.
#[derive(Debug)]
pub struct Piece<'a, 'b> {
    /// The piece's first frame, counted from the start of the block.
    pub start: usize,
    /// The piece's audio, in one or two channels, which the guest's output replaces.
    pub audio: &'a mut [&'b mut [f32]],
    /// The left and right sidechain. A channel that is too short counts as padded with silence.
    pub sidechain: [&'a [f32]; 2],
    /// The slots' values throughout this piece.
    pub slots: &'a SlotValues,
    /// Whether the song has just started or jumped. Every slot's value is then sent again.
    pub is_seek: bool,
    /// Whether the guest's output is to be left out. That is so in bypass, and when the guest is an
    /// effect and the main output carries CV instead of audio.
    pub is_bypassed: bool,
    /// The song's transport at the first frame. The tempo, the position in beats and the position
    /// in seconds are never `None`.
    pub transport: Transport,
    /// The song's meter and bar lines.
    pub bars: Bars,
}
