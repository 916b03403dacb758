//! Passes parameters' values between the guest's own thread and the audio thread.
//!
//! Each parameter has one place in each direction, which holds its latest value. Unlike a queue,
//! that cannot overflow, however long either thread stays away.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};

/// The bits of a NaN, which no value has.
const EMPTY: u64 = u64::MAX;

/// A place for one value.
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

    /// Empties the mailbox, unless `value` has been replaced by another.
    pub fn remove(&self, value: f64) {
        _ = self.0.compare_exchange(value.to_bits(), EMPTY, AcqRel, Relaxed);
    }
}

fn unpack(bits: u64) -> Option<f64> {
    (bits != EMPTY).then(|| f64::from_bits(bits))
}

/// One parameter's mailboxes.
#[derive(Default)]
pub struct Mailboxes {
    /// A value for the component. It stays here until the component has played it.
    pub unplayed: Mailbox,
    /// A value that the component has, for the controller to show.
    pub played: Mailbox,
    /// A value that the component has chosen by itself.
    pub turned: Mailbox,
}

/// What the two threads share during one activation.
pub struct Exchange {
    /// Every parameter's ID, in ascending order.
    pub ids: Vec<u32>,
    /// In the order of `ids`.
    pub mailboxes: Vec<Mailboxes>,
    /// Set after a value is put in `unplayed`, so that the audio thread seldom has to look.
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

/// A guest's number as a normalized value, if it is a number at all.
pub fn checked(value: f64) -> Option<f64> {
    value.is_finite().then(|| value.clamp(0.0, 1.0))
}
