//! Owns the four playing lanes, and passes changes of settings and of the transport on to them.

use super::lane_player::LanePlayer;
use super::samples::SampleWriter;
use crate::clock::{BarMap, ClockSettings, Playhead, StepClock, StepGrid};
use crate::lane::holds::{HoldReader, LaneHolds};
use crate::{LANES, Settings};

/// The state of every playing lane. The holds are in an array of their own, so that a clocked lane
/// can borrow those of the earlier lanes as a slice.
#[derive(Debug, Clone)]
pub(crate) struct AllLanes {
    writers: Box<[SampleWriter; LANES]>,
    holds: Box<[LaneHolds; LANES]>,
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
        Self { writers: Box::new(writers), holds: Box::new(holds) }
    }

    /// Applies new settings to the lanes that are marked in `edited`. A lane that is linked to a
    /// marked lane must be marked too. Call [`retime`](Self::retime) afterwards.
    pub fn set(&mut self, settings: &Settings, edited: [bool; LANES]) {
        let mut changed = [false; LANES];
        for lane in (0..LANES).filter(|&lane| edited[lane]) {
            self.writers[lane].set(settings, lane);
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
            // Unless `restart` is `timeline`, a clock's position depends on when it was last
            // restarted. So a lane that another lane clocks must copy that lane's whole clock, and
            // not just its settings, to stay in step with it.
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

    /// Puts step 0 of `lane` at `sample`.
    pub fn restart(&mut self, lane: usize, sample: i64) {
        self.writers[lane].change_clock(|clock| clock.restart(sample));
    }

    /// Borrows `lane`, to read its samples, holds and notes.
    #[inline]
    pub fn lend(&mut self, lane: usize) -> LanePlayer<'_> {
        LanePlayer::new(&mut self.writers[lane], HoldReader::new(&mut *self.holds, lane))
    }

    #[inline]
    pub fn clock(&self, lane: usize) -> &StepClock {
        &self.writers[lane].clock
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
