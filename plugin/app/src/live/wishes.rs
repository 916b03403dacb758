//! What the user has asked of the transport, on its way from the window to the audio thread.

use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering::SeqCst};

const NO_WISH: u8 = 0;
const PLAY: u8 = 1;
const STOP: u8 = 2;

/// The latest wish of each kind. The audio thread takes them once a block.
#[derive(Default)]
pub struct Wishes {
    rolling: AtomicU8,
    pub beats: Number,
    pub tempo: Number,
    /// Set by the audio thread while another JACK program is the timebase master.
    pub follows_master: AtomicBool,
}

impl Wishes {
    pub fn set_rolling(&self, is_rolling: bool) {
        self.rolling.store(if is_rolling { PLAY } else { STOP }, SeqCst);
    }

    pub fn take_rolling(&self) -> Option<bool> {
        let wish = self.rolling.swap(NO_WISH, SeqCst);
        (wish != NO_WISH).then_some(wish == PLAY)
    }
}

/// An `Option<f64>` that threads share without a lock. `None` is stored as NaN.
pub struct Number(AtomicU64);

impl Default for Number {
    fn default() -> Self {
        Self(AtomicU64::new(f64::NAN.to_bits()))
    }
}

impl Number {
    pub fn set(&self, number: f64) {
        self.0.store(number.to_bits(), SeqCst);
    }

    pub fn get(&self) -> Option<f64> {
        Some(f64::from_bits(self.0.load(SeqCst))).filter(|number| !number.is_nan())
    }

    pub fn take(&self) -> Option<f64> {
        let bits = self.0.swap(f64::NAN.to_bits(), SeqCst);
        Some(f64::from_bits(bits)).filter(|number| !number.is_nan())
    }
}
