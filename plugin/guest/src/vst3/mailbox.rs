//! Passes parameters' values between the guest's main thread and the audio thread.
//!
//! The values go through *mailboxes*: atomic cells that hold only the latest value. Each parameter
//! has one mailbox to the audio thread, and two from it. Unlike a queue, a mailbox cannot overflow,
//! however long the other thread takes to read it.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};

/// Marks an empty mailbox. These are the bits of a NaN, so no parameter value can equal them.
const EMPTY: u64 = u64::MAX;

/// An atomic cell that passes one value between threads. A new value overwrites an unread one.
pub struct Mailbox(AtomicU64);

impl Default for Mailbox {
    fn default() -> Self {
        Self(AtomicU64::new(EMPTY))
    }
}

impl Mailbox {
    pub fn put(&self, value: f64) {
        self.0.store(value.to_bits(), Release);
    }

    pub fn peek(&self) -> Option<f64> {
        unpack(self.0.load(Acquire))
    }

    pub fn take(&self) -> Option<f64> {
        self.peek().and_then(|_| unpack(self.0.swap(EMPTY, AcqRel)))
    }

    /// Empties the mailbox if it still holds `value`. A newer value from another thread is kept.
    pub fn remove(&self, value: f64) {
        _ = self.0.compare_exchange(value.to_bits(), EMPTY, AcqRel, Relaxed);
    }
}

fn unpack(bits: u64) -> Option<f64> {
    (bits != EMPTY).then(|| f64::from_bits(bits))
}

/// The cells through which one parameter's values pass between the main thread and the audio
/// thread.
#[derive(Default)]
pub struct Mailboxes {
    /// To the audio thread: a new value for the component. The value stays here until the component
    /// has processed a block with it.
    pub unplayed: Mailbox,
    /// To the main thread: the component's latest value, for the controller to show.
    pub played: Mailbox,
    /// To the main thread: a value that the component has set by itself, rather than been sent.
    pub turned: Mailbox,
}

/// Every parameter's mailboxes. The main thread and the audio thread share them for one activation.
pub struct Exchange {
    /// Every parameter's ID, in ascending order.
    pub ids: Vec<u32>,
    /// In the order of `ids`.
    pub mailboxes: Vec<Mailboxes>,
    /// Set after a value is put in any `unplayed` mailbox. The audio thread scans the mailboxes
    /// only when this is set.
    pub has_unplayed: AtomicBool,
}

impl Exchange {
    pub fn new(ids: Vec<u32>) -> Self {
        let mailboxes = ids.iter().map(|_| Mailboxes::default()).collect();
        Self { ids, mailboxes, has_unplayed: false.into() }
    }

    pub fn index_of(&self, id: u32) -> Option<usize> {
        self.ids.binary_search(&id).ok()
    }

    pub fn of(&self, id: u32) -> Option<&Mailboxes> {
        self.index_of(id).map(|index| &self.mailboxes[index])
    }

    pub fn all(&self) -> impl Iterator<Item = (u32, &Mailboxes)> {
        self.ids.iter().copied().zip(&self.mailboxes)
    }
}

/// Whether two normalized values differ by no more than a plugin's rounding to `f32`.
pub fn is_same(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-6
}

/// Clamps a normalized value, on its way to or from a guest, to the range 0 to 1. Returns `None`
/// for NaN or infinity.
pub fn checked(value: f64) -> Option<f64> {
    value.is_finite().then(|| value.clamp(0.0, 1.0))
}
