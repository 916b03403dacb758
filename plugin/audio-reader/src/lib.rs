//! Reads mono and stereo audio files, a little at a time: WAV, Wave64, AIFF, CAF, FLAC, M4A, Ogg and
//! MP3. [`Reader`] is the whole interface.
//!
//! ```no_run
//! use fermata_audio_reader::Reader;
//!
//! let mut reader = Reader::open(std::fs::File::open("pad.wav")?)?;
//! let mut left_and_right = [vec![0.0; 512], vec![0.0; 512]];
//! reader.read(&mut left_and_right)?;
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! A file is read in two steps. `containers` recognises the file's format and finds the audio in
//! it, and then one of the `decoders` turns that audio into samples.
//!
//! An error's message is written for the user, to follow the file's name, as in "cannot read
//! pad.wav: it is empty".

#![forbid(unsafe_code)]

mod bytes;
mod containers;
mod decoders;
mod faults;
mod fuzzing;
mod reader;
mod stream;

// Exported for `fuzz/`, and not part of the released interface.
#[doc(hidden)]
pub use fuzzing::fuzz;
pub use reader::Reader;
