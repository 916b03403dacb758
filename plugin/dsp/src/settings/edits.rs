//! A patch's edits, packed so that [`Settings`](super::Settings) stays small enough to be `Copy`.

use std::fmt;
use std::ops::Range;

use super::edit::Edit;
use super::hold::HoldShape;
use super::time::TimeAction;
use crate::LANES;
use crate::generators::mix;

/// Why an edit cannot be added to a patch's [`Edits`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum EditError {
    /// One of the edit's numbers is out of range.
    OutOfRange,
    /// The edit's `to` is not after its `from`.
    Backward,
    /// The edit overlaps this existing edit of the same lane.
    Overlap(Edit),
    /// The patch already has [`Edits::MAX`] edits.
    Full,
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange => f.write_str("one of its numbers is out of range"),
            Self::Backward => f.write_str("`to` must be after `from`"),
            Self::Overlap(Edit { from, to: f64::INFINITY, .. }) => {
                write!(f, "it overlaps the edit from {from}, which has no `to` and so never ends")
            }
            Self::Overlap(Edit { from, to, .. }) => {
                write!(f, "it overlaps the edit from {from} to {to}")
            }
            Self::Full => write!(f, "a patch holds at most {} edits", Edits::MAX),
        }
    }
}

impl std::error::Error for EditError {}

/// The edits of all the lanes. Each lane's edits are in order of time and never overlap.
///
/// Two `Edits` are compared by their 64-bit hashes, and not edit by edit. Checking whether a patch
/// has changed therefore takes no longer when it has many edits.
#[derive(Clone, Copy)]
pub struct Edits {
    items: [Packed; Self::MAX],
    /// For each lane, the index in `items` just past its last edit.
    ends: [usize; LANES],
    digests: [u64; LANES],
}

impl Edits {
    /// The most edits that a patch can hold, in all its lanes together.
    pub const MAX: usize = 256;

    /// The edits of `lane`, earliest first. Lanes count from 0.
    pub fn of_lane(&self, lane: usize) -> impl ExactSizeIterator<Item = Edit> + Clone {
        self.items[self.places(lane)].iter().map(Packed::unpack)
    }

    /// Adds an edit to `lane`, keeping the order of time. `vary` and `fade` are rounded to four
    /// decimal places. If it returns an error, nothing has changed.
    pub fn insert(&mut self, lane: usize, edit: Edit) -> Result<(), EditError> {
        if !edit.is_in_range() {
            return Err(EditError::OutOfRange);
        } else if edit.to <= edit.from {
            return Err(EditError::Backward);
        }
        let own = &self.items[self.places(lane)];
        let earlier = own.partition_point(|other| other.to <= edit.from);
        if let Some(other) = own.get(earlier).filter(|other| other.from < edit.to) {
            return Err(EditError::Overlap(other.unpack()));
        } else if self.count() == Self::MAX {
            return Err(EditError::Full);
        }
        let (place, count) = (self.places(lane).start + earlier, self.count());
        self.items.copy_within(place..count, place + 1);
        self.items[place] = Packed::new(&edit);
        self.ends[lane..].iter_mut().for_each(|end| *end += 1);
        self.digests[lane] = self.digests[lane].wrapping_add(self.items[place].digest());
        Ok(())
    }

    /// Removes all the edits of `lane`.
    pub fn clear(&mut self, lane: usize) {
        let (places, count) = (self.places(lane), self.count());
        self.items.copy_within(places.end..count, places.start);
        self.ends[lane..].iter_mut().for_each(|end| *end -= places.len());
        self.digests[lane] = 0;
    }

    /// Copies `other` into `self`, unless they are already equal.
    pub fn assign(&mut self, other: &Self) {
        if self != other {
            *self = *other;
        }
    }

    /// Whether `lane` has the same edits in `self` as in `other`.
    pub fn agree_in(&self, other: &Self, lane: usize) -> bool {
        self.digests[lane] == other.digests[lane]
    }

    pub(crate) fn packed(&self, lane: usize) -> &[Packed] {
        &self.items[self.places(lane)]
    }

    /// A hash of the edits of `lane`, which is 0 if it has none.
    pub(crate) fn digest(&self, lane: usize) -> u64 {
        self.digests[lane]
    }

    fn count(&self) -> usize {
        self.ends[LANES - 1]
    }

    fn places(&self, lane: usize) -> Range<usize> {
        lane.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[lane]
    }
}

impl Default for Edits {
    fn default() -> Self {
        Self { items: [Packed::default(); Self::MAX], ends: [0; LANES], digests: [0; LANES] }
    }
}

impl PartialEq for Edits {
    fn eq(&self, other: &Self) -> bool {
        self.digests == other.digests
    }
}

impl fmt::Debug for Edits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((0..LANES).map(|lane| Vec::from_iter(self.of_lane(lane)))).finish()
    }
}

/// An edit's `vary` and `fade` are multiplied by this, and stored as integers.
const PARTS: f64 = 10_000.0;

/// An [`Edit`], packed into little more than half its size.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Packed {
    pub from: f64,
    pub to: f64,
    shift: f64,
    value: f64,
    fade: u32,
    vary: u16,
    seeds: [u16; 3],
    /// Seven flags, from the lowest bit up: three for whether each seed is set, one for whether
    /// `value` is set, and then `rest`, `fade_in` and `fade_out`.
    flags: u8,
    action: Option<TimeAction>,
    shape: Option<HoldShape>,
    /// 0 if the edit sets no velocity.
    velocity: u8,
}

impl Packed {
    fn new(edit: &Edit) -> Self {
        let seeds = [edit.seed, edit.rhythm_seed, edit.value_seed];
        let switches = [edit.value.is_some(), edit.rest, edit.fade_in, edit.fade_out];
        let flags = seeds.iter().map(Option::is_some).chain(switches);
        // Adding 0 turns −0 into 0, so that equal edits have equal bits.
        Self {
            from: edit.from + 0.0,
            to: edit.to + 0.0,
            shift: edit.shift + 0.0,
            value: edit.value.unwrap_or(0.0) + 0.0,
            fade: libm::round(edit.fade * PARTS) as u32,
            vary: libm::round(edit.vary * PARTS) as u16,
            seeds: seeds.map(Option::unwrap_or_default),
            flags: flags.rev().fold(0, |flags, flag| flags << 1 | u8::from(flag)),
            action: edit.action,
            shape: edit.shape,
            velocity: edit.velocity.unwrap_or(0),
        }
    }

    pub fn unpack(&self) -> Edit {
        let flag = |place: usize| self.flags >> place & 1 == 1;
        let seed = |place: usize| flag(place).then_some(self.seeds[place]);
        Edit {
            from: self.from,
            to: self.to,
            seed: seed(0),
            rhythm_seed: seed(1),
            value_seed: seed(2),
            shift: self.shift,
            vary: f64::from(self.vary) / PARTS,
            value: flag(3).then_some(self.value),
            rest: flag(4),
            action: self.action,
            shape: self.shape,
            velocity: Some(self.velocity).filter(|&velocity| velocity > 0),
            fade: f64::from(self.fade) / PARTS,
            fade_in: flag(5),
            fade_out: flag(6),
        }
    }

    fn digest(&self) -> u64 {
        let Self { from, to, shift, value, fade, vary, seeds, flags, action, shape, velocity } =
            *self;
        let words = [from, to, shift, value].map(f64::to_bits).into_iter();
        let words =
            words.chain([fade.into(), vary.into(), flags.into()]).chain(seeds.map(u64::from));
        let pins = [
            action.map_or(0, |action| action as u8 + 1),
            shape.map_or(0, |shape| shape as u8 + 1),
            velocity,
        ];
        words.chain(pins.map(u64::from)).fold(0, |digest, word| mix(digest ^ word))
    }
}
