//! Owns the four playing lanes, and passes changes of settings and of the transport on to them.

use super::lane_player::LanePlayer;
use super::samples::SampleWriter;
use crate::budget::{Allowance, Watch, half_of_block};
use crate::clock::{BarMap, ClockSettings, Playhead, StepClock, StepGrid};
use crate::lane::holds::{HoldReader, LaneHolds};
use crate::{LANES, Settings};

/// The state of all four lanes during playback. `holds` is a separate array from `writers`, so that
/// a lane with a clocked link can borrow the earlier lanes' holds as a slice, to read its leader.
#[derive(Debug, Clone)]
pub(crate) struct AllLanes {
    writers: Box<[SampleWriter; LANES]>,
    holds: Box<[LaneHolds; LANES]>,
    watches: [Watch; LANES],
    /// How long the latest live block lasts.
    block_seconds: f64,
    /// The lane that was lent out last, whose allowance has what is left of the common work.
    borrower: usize,
}

impl AllLanes {
    /// Allocates for the largest patch, so that no other method allocates on the audio thread.
    pub fn new(settings: &Settings) -> Self {
        let holds = std::array::from_fn(|lane| {
            let clock = ClockSettings::new(settings.clock_of(lane));
            let grid = StepGrid::new(&clock, clock.rate, None);
            let mut holds = LaneHolds::new(settings, lane, settings.leader(lane), grid);
            holds.edited.reserve();
            holds
        });
        let writers = std::array::from_fn(|lane| SampleWriter::new(settings, lane));
        Self {
            writers: Box::new(writers),
            holds: Box::new(holds),
            watches: Default::default(),
            block_seconds: 0.0,
            borrower: 0,
        }
    }

    /// Applies new settings to each lane whose entry in `edited` is true. If a lane's entry is
    /// true, the caller must also set the entry of every lane that links to it. Call
    /// [`retime`](Self::retime) afterwards.
    pub fn set(&mut self, settings: &Settings, edited: [bool; LANES]) {
        let mut changed = [false; LANES];
        for lane in (0..LANES).filter(|&lane| edited[lane]) {
            self.writers[lane].set(settings, lane);
            self.watches[lane].reconsider();
            changed[lane] = self.holds[lane].set(settings, lane, &changed);
            if changed[lane] {
                self.writers[lane].revise();
            }
        }
    }

    /// Brings every clock up to date after a change in the transport, the bars or the settings.
    /// `clock_lanes` gives, for each lane, the lane whose clock it runs on.
    pub fn retime(
        &mut self,
        clock_lanes: [usize; LANES],
        playhead: &Playhead,
        bars: Option<BarMap>,
        note_held: bool,
    ) {
        let mut changed = [false; LANES];
        for lane in 0..LANES {
            // A lane with a clocked link copies its leader's whole clock, position included.
            // Copying the settings would not keep the two in step, because a clock's position
            // depends on when it was last restarted, unless `restart` is `timeline`.
            let leading = *self.clock(clock_lanes[lane]);
            let writer = &mut self.writers[lane];
            writer.change_clock(|clock| *clock = leading);
            writer.change_clock(|clock| clock.retime(playhead, bars, note_held));

            let clock = &writer.clock.settings;
            let rate = clock.rate(playhead.tempo, playhead.sample_rate);
            changed[lane] = self.holds[lane].set_grid(StepGrid::new(clock, rate, bars), &changed);
            if changed[lane] {
                writer.revise();
            }
        }
    }

    /// Puts every lane's clock where it is when the engine starts.
    pub fn reset(&mut self) {
        self.writers.iter_mut().for_each(|writer| writer.change_clock(StepClock::reset));
    }

    /// Restarts the clock of `lane`, so that its pattern begins again at `sample`.
    pub fn restart(&mut self, lane: usize, sample: i64) {
        self.writers[lane].change_clock(|clock| clock.restart(sample));
    }

    /// Begins a live block of `frames`: notes which lanes were late in the last block, and gives
    /// each lane its allowance of work.
    #[inline]
    pub fn limit_work(&mut self, frames: usize, sample_rate: f64) {
        let last_seconds = std::mem::replace(&mut self.block_seconds, frames as f64 / sample_rate);
        for lane in 0..LANES {
            let was_late = self.is_late(lane);
            self.watches[lane].record(last_seconds, was_late, self.writers[lane].revision);
            self.allowance(lane).renew(frames);
        }
        self.allowance(self.borrower).borrow(half_of_block(frames));
    }

    /// Lets every lane do as much work as it needs, so that none is late.
    pub fn lift_limit(&mut self) {
        (0..LANES).for_each(|lane| *self.allowance(lane) = Allowance::UNLIMITED);
    }

    /// Makes `lane` late if the lane that it mixes in, or the lane that clocks it, is late.
    #[inline]
    pub fn pass_lateness_to(&mut self, lane: usize) {
        let linked = self.mixes_in(lane).or(self.holds[lane].leader());
        if linked.is_some_and(|linked| self.is_late(linked)) {
            self.allowance(lane).give_up();
        }
    }

    /// Whether `lane` has run out of its allowance in the current block.
    #[inline]
    pub fn is_late(&self, lane: usize) -> bool {
        self.holds[lane].edited.takes.allowance.has_run_out()
    }

    #[inline]
    fn allowance(&mut self, lane: usize) -> &mut Allowance {
        &mut self.holds[lane].edited.takes.allowance
    }

    pub fn is_too_heavy(&self, lane: usize) -> bool {
        self.watches[lane].is_too_heavy()
    }

    /// Borrows `lane`, to read its samples, holds and notes.
    #[inline]
    pub fn lend(&mut self, lane: usize) -> LanePlayer<'_> {
        let common = self.allowance(self.borrower).give_back();
        self.allowance(lane).borrow(common);
        self.borrower = lane;
        LanePlayer::new(&mut self.writers[lane], HoldReader::new(&mut *self.holds, lane))
    }

    #[inline]
    pub fn clock(&self, lane: usize) -> &StepClock {
        &self.writers[lane].clock
    }

    /// For each lane, a counter that changes whenever its holds or their timing may have changed.
    pub fn revisions(&self) -> [u32; LANES] {
        self.writers.each_ref().map(|writer| writer.revision)
    }

    /// The lane whose value is mixed into that of `lane`, if any.
    pub fn mixes_in(&self, lane: usize) -> Option<usize> {
        self.writers[lane].mix_and_range.other
    }

    /// Whether the value of `lane`, before any mix, changes only where a step begins.
    pub fn only_jumps(&self, lane: usize) -> bool {
        self.writers[lane].only_jumps(&self.holds[lane].edited)
    }
}
