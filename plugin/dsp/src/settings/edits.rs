//! A patch's edits, packed so that [`Settings`](super::Settings) stays small, and so is cheap to
//! copy.

use std::fmt;
use std::ops::Range;

use super::edit::{Edit, KeptHold};
use super::hold::HoldShape;
use super::time::TimeAction;
use crate::LANES;
use crate::generators::mix;

/// Why an edit cannot be added to a patch's [`Edits`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum EditError {
    /// A number in the edit, or in one of its kept holds, is out of range.
    OutOfRange,
    /// The edit's `to` is not after its `from`.
    Backward,
    /// The new edit overlaps an existing edit of the same lane. The variant holds the existing
    /// edit.
    Overlap(Edit),
    /// The patch already has [`Edits::MAX`] edits.
    Full,
    /// The kept hold with this index does not begin after the one before it.
    HoldOutOfOrder(usize),
    /// The kept hold with this index begins before its edit, or at or after the edit's end.
    HoldOutside(usize),
    /// The patch would have more than [`Edits::MAX_HOLDS`] kept holds.
    TooManyHolds,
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
            Self::HoldOutOfOrder(index) => {
                write!(f, "hold {} must begin after hold {index}", index + 1)
            }
            Self::HoldOutside(index) => write!(
                f,
                "hold {} is outside its edit; a hold's time counts from `from`, and must come before `to`",
                index + 1
            ),
            Self::TooManyHolds => {
                write!(f, "a patch has room for at most {} kept holds", Edits::MAX_HOLDS)
            }
        }
    }
}

impl std::error::Error for EditError {}

/// The edits of all the lanes, with their kept holds and each lane's repeat. A lane's edits are in
/// order of time and never overlap.
///
/// Two `Edits` are compared by their 64-bit hashes, and not edit by edit. Checking whether a patch
/// has changed therefore takes no longer when it has many edits.
#[derive(Clone, Copy)]
pub struct Edits {
    items: [Packed; Self::MAX],
    /// For each lane, the index in `items` just past its last edit.
    ends: [usize; LANES],
    /// The kept holds of all the edits, grouped by lane. Within a lane, each edit's holds are
    /// stored together, in the order in which the edits were inserted rather than in order of time.
    holds: [KeptHold; Self::MAX_HOLDS],
    /// For each lane, the index in `holds` just past its last hold.
    hold_ends: [usize; LANES],
    repeats: [Option<[f64; 2]>; LANES],
    /// For each lane, the sum of the hashes of its edits and of its repeat.
    digests: [u64; LANES],
}

impl Edits {
    /// The most edits that a patch can hold, in all its lanes together.
    pub const MAX: usize = 256;
    /// The most kept holds that a patch can have, in all its edits together.
    pub const MAX_HOLDS: usize = 2048;

    /// The edits of `lane`, earliest first. Lanes count from 0.
    pub fn of_lane(&self, lane: usize) -> impl ExactSizeIterator<Item = Edit> + Clone {
        self.items[self.places(lane)].iter().map(Packed::unpack)
    }

    /// The edits of `lane`, earliest first, each with its kept holds.
    pub fn with_holds(
        &self,
        lane: usize,
    ) -> impl ExactSizeIterator<Item = (Edit, &[KeptHold])> + Clone {
        let holds = self.holds(lane);
        self.packed(lane).iter().map(move |edit| (edit.unpack(), &holds[edit.hold_places()]))
    }

    /// The edits of `lane` that can be heard, earliest first, each with its kept holds. If the lane
    /// has a repeat, an edit that does not [override it](Edit::overrides_repeat) is trimmed to the
    /// repeated stretch, or left out if it lies wholly outside.
    pub fn audible(&self, lane: usize) -> impl Iterator<Item = (Edit, &[KeptHold])> {
        let repeat = self.repeat(lane);
        self.with_holds(lane).filter_map(move |(mut edit, holds)| {
            if let Some(repeat) = repeat.as_ref().filter(|_| !edit.overrides_repeat(holds)) {
                (edit.from, edit.to) = (edit.from.max(repeat.start), edit.to.min(repeat.end));
            }
            (edit.from < edit.to).then_some((edit, holds))
        })
    }

    /// Adds an edit to `lane`, keeping the order of time. `vary` and `fade` are rounded to four
    /// decimal places. If it returns an error, nothing has changed.
    pub fn insert(&mut self, lane: usize, edit: Edit) -> Result<(), EditError> {
        self.insert_with_holds(lane, edit, &[])
    }

    /// Adds an edit to `lane`, together with its kept `holds`, which must be in order of time and
    /// lie inside the edit. The edit's `vary` and `fade` are rounded to four decimal places, but
    /// the holds are not rounded. If it returns an error, nothing has changed.
    pub fn insert_with_holds(
        &mut self,
        lane: usize,
        edit: Edit,
        holds: &[KeptHold],
    ) -> Result<(), EditError> {
        check(&edit, holds)?;
        let own = &self.items[self.places(lane)];
        let earlier = own.partition_point(|other| other.to <= edit.from);
        if let Some(other) = own.get(earlier).filter(|other| other.from < edit.to) {
            return Err(EditError::Overlap(other.unpack()));
        } else if self.count() == Self::MAX {
            return Err(EditError::Full);
        } else if self.hold_ends[LANES - 1] + holds.len() > Self::MAX_HOLDS {
            return Err(EditError::TooManyHolds);
        }
        let Range { start: lane_start, end: first } = share(&self.hold_ends, lane);
        self.holds.copy_within(first..self.hold_ends[LANES - 1], first + holds.len());
        self.hold_ends[lane..].iter_mut().for_each(|end| *end += holds.len());
        let stored = &mut self.holds[first..first + holds.len()];
        for (stored, hold) in stored.iter_mut().zip(holds) {
            *stored = KeptHold::new(hold.at + 0.0, hold.value + 0.0);
        }
        let packed = Packed::new(&edit, first - lane_start, holds.len());
        self.digests[lane] = self.digests[lane].wrapping_add(packed.digest(stored));

        let (place, count) = (self.places(lane).start + earlier, self.count());
        self.items.copy_within(place..count, place + 1);
        self.items[place] = packed;
        self.ends[lane..].iter_mut().for_each(|end| *end += 1);
        Ok(())
    }

    /// Removes all the edits of `lane`, with their kept holds. The lane's repeat is not removed.
    pub fn clear(&mut self, lane: usize) {
        let (places, count) = (self.places(lane), self.count());
        self.items.copy_within(places.end..count, places.start);
        self.ends[lane..].iter_mut().for_each(|end| *end -= places.len());
        let holds = share(&self.hold_ends, lane);
        self.holds.copy_within(holds.end..self.hold_ends[LANES - 1], holds.start);
        self.hold_ends[lane..].iter_mut().for_each(|end| *end -= holds.len());
        self.digests[lane] = self.repeat_digest(lane);
    }

    /// The stretch that `lane` repeats through the whole song, if any. Its times are in beats, or
    /// in seconds if the lane's clock is free.
    ///
    /// A repeat plays exactly what that stretch plays, edits included, whereas the lane's loop
    /// repeats only the unedited pattern. Elsewhere in the song, [some
    /// edits](Edit::overrides_repeat), such as pins and kept holds, play in place of the repeat.
    pub fn repeat(&self, lane: usize) -> Option<Range<f64>> {
        self.repeats[lane].map(|[from, to]| from..to)
    }

    /// Makes `lane` [repeat](Self::repeat) the stretch `times` through the whole song, or removes
    /// its repeat if `times` is `None`. If it returns an error, nothing has changed.
    pub fn set_repeat(&mut self, lane: usize, times: Option<Range<f64>>) -> Result<(), EditError> {
        match &times {
            Some(times) if times.end.is_infinite() => return Err(EditError::OutOfRange),
            Some(times) => check(&Edit::new(times.start, times.end), &[])?,
            None => {}
        }
        let others = self.digests[lane].wrapping_sub(self.repeat_digest(lane));
        self.repeats[lane] = times.map(|times| [times.start + 0.0, times.end + 0.0]);
        self.digests[lane] = others.wrapping_add(self.repeat_digest(lane));
        Ok(())
    }

    /// Copies `other` into `self`, unless they are already equal.
    pub fn assign(&mut self, other: &Self) {
        if self != other {
            *self = *other;
        }
    }

    /// Whether `lane` has the same edits and the same repeat in `self` as in `other`.
    pub fn agree_in(&self, other: &Self, lane: usize) -> bool {
        self.digests[lane] == other.digests[lane]
    }

    pub(crate) fn packed(&self, lane: usize) -> &[Packed] {
        &self.items[self.places(lane)]
    }

    /// The kept holds of all the edits of `lane`. [`Packed::hold_places`] gives the range of this
    /// slice that belongs to one edit.
    pub(crate) fn holds(&self, lane: usize) -> &[KeptHold] {
        &self.holds[share(&self.hold_ends, lane)]
    }

    /// A hash of the edits and the repeat of `lane`, which is 0 if it has neither.
    pub(crate) fn digest(&self, lane: usize) -> u64 {
        self.digests[lane]
    }

    fn repeat_digest(&self, lane: usize) -> u64 {
        self.repeats[lane].map_or(0, |[from, to]| mix(mix(!from.to_bits()) ^ to.to_bits()))
    }

    fn count(&self) -> usize {
        self.ends[LANES - 1]
    }

    fn places(&self, lane: usize) -> Range<usize> {
        share(&self.ends, lane)
    }
}

/// The range of indices that belongs to `lane`, in an array that stores all the lanes' items one
/// lane after another. `ends` gives the index just past each lane's last item.
fn share(ends: &[usize; LANES], lane: usize) -> Range<usize> {
    lane.checked_sub(1).map_or(0, |before| ends[before])..ends[lane]
}

/// Checks an edit and its kept holds on their own, without regard to the patch's other edits.
fn check(edit: &Edit, holds: &[KeptHold]) -> Result<(), EditError> {
    let is_in_range =
        |hold: &KeptHold| hold.at.abs() <= Edit::FURTHEST && (0.0..=1.0).contains(&hold.value);
    if !edit.is_in_range() || !holds.iter().all(is_in_range) {
        return Err(EditError::OutOfRange);
    } else if edit.to <= edit.from {
        return Err(EditError::Backward);
    }
    for (index, hold) in holds.iter().enumerate() {
        if hold.at < 0.0 || edit.from + hold.at >= edit.to {
            return Err(EditError::HoldOutside(index));
        } else if index > 0 && hold.at <= holds[index - 1].at {
            return Err(EditError::HoldOutOfOrder(index));
        }
    }
    Ok(())
}

impl Default for Edits {
    fn default() -> Self {
        Self {
            items: [Packed::default(); Self::MAX],
            ends: [0; LANES],
            holds: [KeptHold::default(); Self::MAX_HOLDS],
            hold_ends: [0; LANES],
            repeats: [None; LANES],
            digests: [0; LANES],
        }
    }
}

impl PartialEq for Edits {
    fn eq(&self, other: &Self) -> bool {
        self.digests == other.digests
    }
}

impl fmt::Debug for Edits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lane = |lane| (Vec::from_iter(self.with_holds(lane)), self.repeat(lane));
        f.debug_list().entries((0..LANES).map(lane)).finish()
    }
}

/// An edit's `vary` and `fade` are multiplied by this, and stored as integers.
const PARTS: f64 = 10_000.0;

/// An [`Edit`] in a compact form. Its kept holds are stored separately, and `first_hold` and
/// `hold_count` say where.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Packed {
    pub from: f64,
    pub to: f64,
    shift: f64,
    value: f64,
    fade: u32,
    vary: u16,
    seeds: [u16; 3],
    /// Nine flags, from the lowest bit up: three for whether each seed is set, one for whether
    /// `value` is set, and then `rest`, `fade_in`, `fade_out`, `tie_in` and `tie_out`.
    flags: u16,
    first_hold: u16,
    hold_count: u16,
    action: Option<TimeAction>,
    shape: Option<HoldShape>,
    /// The velocity of the edit's notes, or 0 if the edit sets none.
    velocity: u8,
}

impl Packed {
    fn new(edit: &Edit, first_hold: usize, hold_count: usize) -> Self {
        let seeds = [edit.seed, edit.rhythm_seed, edit.value_seed];
        let switches = [
            edit.value.is_some(),
            edit.rest,
            edit.fade_in,
            edit.fade_out,
            edit.tie_in,
            edit.tie_out,
        ];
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
            flags: flags.rev().fold(0, |flags, flag| flags << 1 | u16::from(flag)),
            first_hold: first_hold as u16,
            hold_count: hold_count as u16,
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
            tie_in: flag(7),
            tie_out: flag(8),
        }
    }

    /// The indices of this edit's kept holds, in the slice of all its lane's kept holds.
    pub fn hold_places(&self) -> Range<usize> {
        usize::from(self.first_hold)..usize::from(self.first_hold + self.hold_count)
    }

    /// A hash of the edit and its kept `holds`. It ignores where the holds are stored.
    fn digest(&self, holds: &[KeptHold]) -> u64 {
        let Self {
            from, to, shift, value, fade, vary, seeds, flags, action, shape, velocity, ..
        } = *self;
        let words = [from, to, shift, value].map(f64::to_bits).into_iter();
        let words =
            words.chain([fade.into(), vary.into(), flags.into()]).chain(seeds.map(u64::from));
        let pins = [
            action.map_or(0, |action| action as u8 + 1),
            shape.map_or(0, |shape| shape as u8 + 1),
            velocity,
        ];
        let holds = holds.iter().flat_map(|hold| [hold.at, hold.value].map(f64::to_bits));
        words.chain(pins.map(u64::from)).chain(holds).fold(0, |digest, word| mix(digest ^ word))
    }
}
