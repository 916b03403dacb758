//! The limit on the work that the lanes may do in one block. A lane may be late, so that the audio
//! never is.
//!
//! Finding a lane's exact value is a search, and a few patches make that search take longer than
//! the block lasts. So in live playing, each lane gets an [`Allowance`] of work for every block.
//!
//! - **Work is counted, never timed**, so the same blocks give the same result on any machine. One
//!   unit of work takes about two nanoseconds on the machine of `docs/performance.md`. Each source
//!   states its own [`Cost`], and the few other things that take time have a fixed [`fee`].
//! - **A search that runs out returns [`RanOut`]**, which passes up through every cache without
//!   being stored. What the search did finish stays cached, so the same search gets further in the
//!   next block. The caches are sized so that a retry does not evict what it needs.
//! - **Until a retry succeeds, the lane is late.** It keeps its last value and starts no notes.
//! - **Half of a block's work is reserved**, in equal shares for the four lanes, so that a heavy
//!   lane cannot starve the others. The other half is *common*: any lane may use it.
//!
//! Offline, the allowance is unlimited and nothing is ever late.

use crate::LANES;

/// The work that the lanes may do together, for each frame of a block. At 48 kHz, that is 5 to 10 %
/// of the time that the frame lasts. With less, some ordinary patches would be late after a seek.
const WORK_PER_FRAME: i64 = 850;
/// A shorter block gets as much work as a block of this many frames, since the work that follows a
/// seek is the same at any block size.
const LEAST_FRAMES: usize = 64;
/// The most overspent work that a lane must pay back from later blocks. It is enough for the most
/// expensive single step, which is one of a flowing lane.
const MOST_DEBT: i64 = 200_000;
/// How long a lane may take to catch up after a seek or a change of its settings, before it counts
/// as too heavy to play live.
const CATCH_UP_SECONDS: f64 = 0.1;

/// The work of the steps in a search that do not compute a source.
pub(crate) mod fee {
    /// Working out a hold's move and figure, or its gate, once its ends are known.
    pub const HOLD: i64 = 100;
    /// Looking up one run of equal values, and joining it to the runs already found.
    pub const RUN: i64 = 50;
    /// Finding the edit that a step is in.
    pub const SECTION: i64 = 50;
    /// Choosing a hold's new value for an edit's `vary`.
    pub const VARY: i64 = 150;
    /// Giving a take new seeds, and emptying its caches.
    pub const TAKE: i64 = 700;
    /// Taking one step of a chunk through the loop, the rule and the shape.
    pub const STAGES: i64 = 7;
}

/// The work that it takes to compute a source's values, in the source's worst case.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cost {
    /// The work for one value by itself, or for the first of a row of values.
    pub first: i64,
    /// The work for each further value in a row.
    pub further: i64,
}

impl Cost {
    /// The work for `count` values in a row.
    #[inline]
    pub fn of(self, count: usize) -> i64 {
        self.first + self.further * (count as i64 - 1)
    }
}

/// The lane has used up its allowance for this block, so the answer was not found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RanOut;

/// The result of a search that may run out of allowance.
pub(crate) type Found<T> = Result<T, RanOut>;

/// Half of the work that the lanes may do in a live block of `frames`.
#[inline]
pub(crate) fn half_of_block(frames: usize) -> i64 {
    WORK_PER_FRAME / 2 * frames.max(LEAST_FRAMES) as i64
}

/// The work that one lane may still do in the current block.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Allowance {
    /// This can be negative, because a piece of work that has begun is always finished.
    left: i64,
    /// How much of the block's common work has been added to `left`.
    borrowed: i64,
    has_run_out: bool,
}

impl Allowance {
    pub const UNLIMITED: Self = Self { left: i64::MAX, borrowed: 0, has_run_out: false };

    /// Begins a live block of `frames`, with the lane's reserved share of its work. Work that the
    /// lane overspent in earlier blocks is taken off, but unused work is not carried over.
    #[inline]
    pub fn renew(&mut self, frames: usize) {
        let left = self.left.clamp(-MOST_DEBT, 0) + half_of_block(frames) / LANES as i64;
        *self = Self { left, borrowed: 0, has_run_out: false };
    }

    /// Lets the lane use the block's `common` work, once it has used up its own share.
    #[inline]
    pub fn borrow(&mut self, common: i64) {
        (self.left, self.borrowed) = (self.left + common, common);
    }

    /// Takes back whatever the lane has not used of the common work, and returns that amount.
    #[inline]
    pub fn give_back(&mut self) -> i64 {
        let unused = self.left.max(0).min(std::mem::take(&mut self.borrowed));
        self.left -= unused;
        unused
    }

    /// Asks to do a piece of `work`. It is allowed if any allowance at all is left, so that even a
    /// piece larger than a whole allowance gets done.
    #[inline]
    pub fn spend(&mut self, work: i64) -> Found<()> {
        self.has_run_out |= self.left <= 0;
        if self.has_run_out {
            return Err(RanOut);
        }
        self.charge(work);
        Ok(())
    }

    /// Counts `work` that is done whether or not any allowance is left. Use this for a short piece
    /// of work whose result is not cached, since refusing that would only waste the work before it.
    #[inline]
    pub fn charge(&mut self, work: i64) {
        self.left -= work;
    }

    /// Makes the lane late for the rest of the block, because a lane that it depends on is late.
    pub fn give_up(&mut self) {
        self.has_run_out = true;
    }

    /// Whether the lane is late in this block.
    #[inline]
    pub fn has_run_out(&self) -> bool {
        self.has_run_out
    }
}

/// Watches one lane's lateness, to tell a lane that is catching up from a lane that is too heavy to
/// play live.
///
/// After a seek or a change of settings, the caches are empty, and a lane may be late for up to
/// [`CATCH_UP_SECONDS`]. A lane that is late at any other time is too heavy.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Watch {
    is_too_heavy: bool,
    was_late: bool,
    /// Whether the lane's settings have changed since it last played a block on time.
    has_changed: bool,
    /// How many more seconds the lane has to catch up in.
    seconds_left: f64,
    /// The lane's count of seeks and changes, as of the last block.
    revision: u32,
}

impl Watch {
    /// Records a block that lasted `seconds`. `revision` is a count that goes up with each of the
    /// lane's seeks and changes of settings.
    #[inline]
    pub fn record(&mut self, seconds: f64, is_late: bool, revision: u32) {
        // A lane that is already late gets no more time, or automation would excuse it for ever.
        if std::mem::replace(&mut self.revision, revision) != revision && !self.was_late {
            self.seconds_left = CATCH_UP_SECONDS;
        }
        self.seconds_left -= seconds;
        self.is_too_heavy |= is_late && self.seconds_left < 0.0;
        if !is_late && std::mem::take(&mut self.has_changed) {
            self.is_too_heavy = false;
        }
        self.was_late = is_late;
    }

    /// Notes a change of settings, which may have made the lane lighter. The verdict is withdrawn
    /// as soon as the lane plays a block on time.
    pub fn reconsider(&mut self) {
        self.has_changed = true;
    }

    pub fn is_too_heavy(&self) -> bool {
        self.is_too_heavy
    }
}
