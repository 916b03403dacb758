//! What the editor knows and asks of a program that plays the song itself, as the standalone does.
//! In a DAW there is none of this. It is not part of the released interface.

use std::ops::RangeInclusive;
use std::path::PathBuf;

/// The tempos that the user can choose, in quarter notes a minute.
pub const TEMPOS: RangeInclusive<f64> = 1.0..=1000.0;

/// The transport and the input of a program that has no DAW around it.
pub trait Playback: Send + Sync {
    /// The latest report. The song position and the tempo are in [`Live`](crate::Live).
    fn view(&self) -> View;

    /// Sends a request without waiting. The result shows in a later frame.
    fn ask(&self, request: Request);

    /// Removes and returns the oldest message that the user has not seen.
    fn take_message(&self) -> Option<Message>;
}

/// What the transport's controls show.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    /// Whether another JACK program is the timebase master, and so sets the tempo.
    pub follows_master: bool,
    /// Whether anything is connected to the audio input.
    pub has_input: bool,
    /// The sound that the patch is processing.
    pub sound: Sound,
    /// Whether another sound is being prepared.
    pub is_loading: bool,
}

/// A sound for the patch to process.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Sound {
    /// Whatever arrives at the audio input.
    #[default]
    Input,
    /// The built-in chords.
    Pad,
    /// The built-in drum loop.
    Drums,
    /// An audio file, repeated from the start of the song.
    File(PathBuf),
}

/// What the user has asked for.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// Plays on from the song position.
    Play,
    /// Stops, and keeps the song position.
    Stop,
    /// Moves to this many quarter notes from the start of the song.
    Seek(f64),
    /// Changes the tempo to one of [`TEMPOS`], and keeps the song position.
    Tempo(f64),
    /// Processes this sound from now on.
    Sound(Sound),
}

/// Something that the user must be told.
#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    /// Advice, or news of a success.
    News(String),
    /// A failure, with its cause.
    Warning(String),
}

/// Asks for a sound. If nothing is connected, the user has chosen it in order to hear something, so
/// the song starts too.
pub(crate) fn choose(playback: &dyn Playback, sound: Sound) {
    let starts = sound != Sound::Input && !playback.view().has_input;
    playback.ask(Request::Sound(sound));
    if starts {
        playback.ask(Request::Play);
    }
}
