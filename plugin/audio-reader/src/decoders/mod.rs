//! The second step of reading a file: turning its audio into `f32` samples.
//!
//! Each decoder has a `Layout`, which a container fills in to say where the audio is, and an `open`
//! function, which turns that layout into a [`Stream`](crate::stream::Stream).

pub(crate) mod codecs;
mod contents;
pub(crate) mod flac;
mod he_aac;
pub(crate) mod packets;
pub(crate) mod pcm;
mod survey;

pub(crate) use contents::Contents;
