//! The half of a guest that runs on the audio thread.

use std::any::Any;

use fermata_dsp::{Bars, MidiEvent, MidiOut, Transport};

/// How a guest is to be activated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    /// Samples a second.
    pub sample_rate: f64,
    /// The most frames in one call to [`Processor::process`]. The fewest is 1.
    pub max_frames: usize,
    /// How many main channels the track has: 1 or 2. The guest is asked for that many, and keeps
    /// its own layout if it refuses.
    pub channels: usize,
}

/// The ports that an active guest has. Fermata uses at most two channels of each. Any other
/// channel or port gets silence if it is an input, and is dropped if it is an output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ports {
    /// The channels of the main input, from 0 to 2.
    pub inputs: usize,
    /// The channels of the first input that is not the main one, from 0 to 2.
    pub sidechain: usize,
    /// The channels of the main output, from 0 to 2.
    pub outputs: usize,
    /// Whether the guest has an input for notes.
    pub takes_notes: bool,
    /// Whether the guest has an output for notes.
    pub sends_notes: bool,
}

/// A new value for one of a guest's parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value {
    /// The parameter's ID.
    pub id: u32,
    /// The value, from 0 to 1.
    pub normalized: f64,
}

/// The audio, parameter values, MIDI and song position for one process call. Every channel has the
/// same length, and none overlaps another. The guest uses only as many channels as [`Ports`] says.
pub struct Call<'a> {
    /// The main input. The guest may overwrite it.
    pub inputs: [&'a mut [f32]; 2],
    /// The sidechain. The guest may overwrite it.
    pub sidechain: [&'a mut [f32]; 2],
    /// The main output. It arrives filled with silence.
    pub outputs: [&'a mut [f32]; 2],
    /// The parameter values that apply from the first frame on. There are at most
    /// [`Call::MAX_VALUES`], and no parameter appears twice.
    pub values: &'a [Value],
    /// Notes and controllers, in order of time and timed from the first frame: at most
    /// [`Call::MAX_MIDI`].
    pub midi: &'a [MidiEvent],
    /// The song's transport at the first frame. The tempo, the position in beats and the position
    /// in seconds are never `None`.
    pub transport: Transport,
    /// The song's meter and bar lines.
    pub bars: Bars,
    /// Takes the MIDI that the guest sends, timed from the first frame.
    pub midi_out: &'a mut dyn MidiOut,
}

impl Call<'_> {
    /// The most [`values`](Self::values) in a call.
    pub const MAX_VALUES: usize = 64;
    /// The most [`midi`](Self::midi) messages in a call.
    pub const MAX_MIDI: usize = 1024;
}

/// An active guest, as the audio thread sees it. Fermata's code in these methods never allocates or
/// waits, though the plugin's may. When the processor is no longer needed, pass it to
/// [`Guest::deactivate`](crate::Guest::deactivate).
pub trait Processor: Any + Send {
    /// The guest's ports. They do not change while it is active.
    fn ports(&self) -> Ports;

    /// How many samples the guest delays its sound by. That does not change while it is active.
    fn latency(&self) -> usize;

    /// Has the guest process `call`. Returns `false` if the guest failed, or could not be called.
    fn process(&mut self, call: Call<'_>) -> bool;

    /// Has the guest clear its tails and end its notes.
    fn reset(&mut self);
}
