//! A block of audio and its events, in a form that is the same for CLAP and VST3.

use std::cell::Cell;
use std::slice;

use crate::rules::Rules;

pub const MOST_CHANNELS: usize = 6;

/// The channels of one port. They are cells because an input may share its memory with an output.
/// A channel that is not connected is empty.
#[derive(Clone, Copy, Default)]
pub struct Port<'a>([&'a [Cell<f32>]; MOST_CHANNELS]);

impl Port<'_> {
    /// Takes a host's buffers, and returns nothing if one is missing.
    ///
    /// # Safety
    /// `channels` is null or points to `count` pointers, each null or to `frames` samples, which
    /// outlive the port.
    pub unsafe fn new(channels: *mut *mut f32, count: u32, frames: u32) -> Option<Self> {
        if channels.is_null() {
            return None;
        }
        let mut port = Self::default();
        for (index, channel) in port.0.iter_mut().enumerate().take(count as usize) {
            // SAFETY: The caller vouches for the pointers, and a cell is laid out as its content.
            *channel = unsafe {
                let samples = *channels.add(index);
                if samples.is_null() {
                    return None;
                }
                slice::from_raw_parts(samples.cast(), frames as usize)
            };
        }
        Some(port)
    }

    pub fn read(&self, frame: u32) -> [f32; MOST_CHANNELS] {
        self.0.map(|channel| channel.get(frame as usize).map_or(0.0, Cell::get))
    }

    pub fn write(&self, frame: u32, samples: [f32; MOST_CHANNELS]) {
        for (channel, sample) in self.0.iter().zip(samples) {
            if let Some(cell) = channel.get(frame as usize) {
                cell.set(sample);
            }
        }
    }
}

/// What the host has said about the song. A beat is a quarter note.
#[derive(Clone, Copy, Default)]
pub struct Transport {
    pub is_playing: bool,
    pub beats: Option<f64>,
    pub tempo: Option<f64>,
    pub beats_per_bar: Option<f64>,
}

/// A key that goes down or up. When it goes up, a channel or a key of -1 means all of them.
#[derive(Clone, Copy)]
pub struct Note {
    pub is_on: bool,
    pub channel: i16,
    pub key: i16,
    pub velocity: f64,
}

impl Note {
    pub fn checked(self, rules: &Rules) -> Self {
        let Self { is_on, channel, key, velocity } = self;
        let least = if is_on { 0 } else { -1 };
        rules.require(
            (least..16).contains(&channel)
                && (least..128).contains(&key)
                && (0.0..=1.0).contains(&velocity),
            format_args!("a note has channel {channel}, key {key} and velocity {velocity}"),
        );
        self
    }
}

#[derive(Clone, Copy)]
pub enum Event {
    /// A parameter's ID and plain value.
    Value(u32, f64),
    Note(Note),
    Transport(Transport),
}

#[derive(Default)]
pub struct Block<'a> {
    pub frames: u32,
    /// The main input and the sidechain.
    pub inputs: [Port<'a>; 2],
    /// The main output and the auxiliary one.
    pub outputs: [Port<'a>; 2],
    pub transport: Transport,
    pub is_offline: bool,
}
