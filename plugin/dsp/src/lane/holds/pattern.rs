//! The public way to ask about a lane's holds by step number.

use std::cell::{RefCell, RefMut};
use std::ops::Range;

use super::actions::Actions;
use super::dice::chance_roll;
use super::edits::{EditedLane, Method};
use super::figure::Figures;
use super::lane_holds::LaneHolds;
use super::reader::HoldReader;
use super::velocity::note_velocity;
use crate::budget::Found;
use crate::clock::{ClockSettings, FURTHEST_STEP, StepGrid};
use crate::generators::{Hold, Streams, find_hold};
use crate::lane::cache::LONGEST_HOLD;
use crate::lane::stages::{MixAndRange, OWN, OutputRange};
use crate::settings::{HoldShape, LaneMidi, TimeAction};
use crate::sources::Seeded;
use crate::{LANES, Settings};

const NO_LIMIT: &str = "a pattern's allowance of work is unlimited";

/// The value that one lane holds at each step, whatever the speed of its clock.
///
/// The holds are found after the rule, the shape and the edits have been applied, so they are the
/// same holds that moves, notes and gates follow. A flowing source is read where each step begins,
/// and each of its steps counts as a hold. A kept hold can last several steps even in a flowing
/// lane. In a lane with `once`, the steps after the last are one silent hold with the last's value.
///
/// ```
/// use fermata_dsp::{Pattern, Settings};
///
/// let pattern = Pattern::new(&Settings::default(), 0);
/// let hold = pattern.hold(-5);
/// assert_eq!(pattern.held(hold.start), hold.value);
/// assert!(pattern.changed(hold.end));
/// ```
#[derive(Debug, Clone)]
pub struct Pattern {
    /// The state of this pattern's lane, which is the last entry. If the lane has a leader, a copy
    /// of the leader comes just before it, preceded by the leader's own leader, and so on.
    lanes: RefCell<Box<[LaneHolds]>>,
    is_stepped: bool,
    /// The steps that the lane plays, which are all of them unless it has `once`.
    played: Range<i64>,
    range: OutputRange,
    /// The settings that pick each hold's action, or `None` if this lane does not control the time
    /// effect.
    actions: Option<Actions>,
    figures: Figures,
    midi: LaneMidi,
}

/// One note of a hold.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// How far through the hold the note begins, from 0 to 1.
    pub at: f64,
    /// The note's MIDI velocity, from 1 to 127.
    pub velocity: u8,
}

impl Pattern {
    /// How many steps [`hold`](Self::hold) searches in each direction for the ends of a hold.
    pub const SEARCH_STEPS: u32 = 65_536;

    /// The pattern of `lane`, counting from 0, whether the lane is on or not. Its edits are placed
    /// as they would be in a song in 4/4.
    ///
    /// # Panics
    /// If there is no such lane.
    pub fn new(settings: &Settings, lane: usize) -> Self {
        let clock = ClockSettings::new(settings.clock_of(lane));
        let grid = StepGrid::new(&clock, clock.rate, None);
        let chain =
            Vec::from_iter(std::iter::successors(Some(lane), |&lane| settings.leader(lane)));
        let lanes: Box<[_]> = (chain.into_iter().rev().enumerate())
            .map(|(index, lane)| LaneHolds::new(settings, lane, index.checked_sub(1), grid))
            .collect();
        Self {
            is_stepped: lanes[lanes.len() - 1].edited.unedited().stepped,
            lanes: RefCell::new(lanes),
            played: clock.played_steps(),
            range: MixAndRange::new(settings, lane).range,
            figures: Figures::new(&settings.lanes[lane]),
            midi: settings.lanes[lane].midi,
            actions: (usize::from(settings.time.lane) == lane + 1)
                .then(|| Actions::new(&settings.time)),
        }
    }

    /// The grid that converts between the lane's step numbers and times in the song.
    pub fn grid(&self) -> StepGrid {
        self.edited().grid()
    }

    /// Whether the lane is stepped, so that its value stays constant within each step.
    pub fn is_stepped(&self) -> bool {
        self.is_stepped
    }

    /// Whether the value stays constant during `step`, apart from moves and figures. That is true
    /// throughout a stepped lane, and within the kept holds of a flowing lane.
    pub fn is_stepped_at(&self, step: i64) -> bool {
        self.is_stepped || self.edited().is_stepped_at(bounded(step))
    }

    /// The steps of the stretch that the lane [repeats](crate::settings::Edits::repeat) through the
    /// song. Returns `None` if the lane has no repeat, or if no step begins in that stretch.
    pub fn repeated_steps(&self) -> Option<Range<i64>> {
        self.edited().repeated_steps()
    }

    /// The generator's raw result at the [`source_step`](Self::source_step) for `step`. For the
    /// sources Stacked Modulo and Toggled Modulo with hashing off, that result is itself a step
    /// number.
    pub fn source(&self, step: i64) -> f64 {
        self.of_source(step, Seeded::result)
    }

    /// The step at which the lane reads its source when it plays `step`. An edit's shift, the
    /// lane's repeat, its loop and a time link can each make the two differ. A clocked link is not
    /// taken into account.
    pub fn source_step(&self, step: i64) -> i64 {
        self.of_source(step, |_, step| step)
    }

    /// The two waves that the source Quantised Switching (QS) switches between, at the
    /// [`source_step`](Self::source_step) for `step`. Returns `None` for any other source.
    pub fn qs_streams(&self, step: i64) -> Option<Streams> {
        self.of_source(step, Seeded::streams)
    }

    /// The value of the hold that contains `step`, after the rule, the shape, the edits and the
    /// range. Moves, figures and the mix with a linked lane are left out.
    pub fn held(&self, step: i64) -> f64 {
        self.range.apply(self.before_range(step))
    }

    /// The value of the hold that contains `step`, before it is rescaled to the lane's range. An
    /// edit that pins a value gives it on this same scale.
    pub fn before_range(&self, step: i64) -> f64 {
        self.read(Method::Scattered, |holds| holds.value(self.up_to_last(step)))
    }

    /// A new random value for the hold at `step`. The value is one that the shape allows, and
    /// differs from the hold's own and, if possible, from those of its neighbours. Each `seed`
    /// gives another draw.
    pub fn other_value(&self, step: i64, seed: u64) -> f64 {
        let hold = self.hold(step);
        let neighbours = [hold.start - 1, hold.end].map(|step| self.before_range(step));
        let own = self.before_range(step);
        self.edited().unedited().shape.other_than(own, neighbours, seed)
    }

    /// Whether `step` is inside an edit, or inside a copy that the lane's repeat plays outside the
    /// repeated stretch.
    pub fn is_edited(&self, step: i64) -> bool {
        self.edited().section(bounded(step)).is_edit
    }

    /// Whether an edit makes `step` a rest.
    pub fn rests(&self, step: i64) -> bool {
        self.edited().section(bounded(step)).rest
    }

    /// The action of the hold that begins at step `start`, or `None` if this lane does not control
    /// the time effect.
    pub fn action(&self, start: i64) -> Option<TimeAction> {
        let cue = self.actions?.cue(&mut self.edited(), bounded(start));
        Some(if start < self.played.end { cue.action } else { TimeAction::Dry })
    }

    /// The figure of the hold whose last step is `end - 1`.
    pub fn shape(&self, end: i64) -> HoldShape {
        self.figures.of(&mut self.edited(), bounded(end) - 1).shape
    }

    /// The notes that `hold` plays: usually one, none if it is a rest, and several in a ratchet or
    /// a bounce. The list is also empty if the hold's start was not found (`open_start`).
    pub fn notes(&self, hold: &Hold) -> Vec<Note> {
        let start = bounded(hold.start);
        if hold.open_start
            || start >= self.played.end
            || self.rests(start)
            || chance_roll(&mut self.edited(), start) >= self.midi.chance
        {
            return Vec::new();
        }
        let counted = start..bounded(hold.end).min(start + LONGEST_HOLD);
        let strokes =
            match self.read(Method::Scattered, |holds| self.figures.struck(holds, &counted)) {
                Some(figure) => {
                    figure.strokes(0.0, 1.0).map(|stroke| (stroke.start, stroke.height)).collect()
                }
                None => vec![(0.0, 1.0)],
            };
        let note = |(at, height)| Note {
            at,
            velocity: note_velocity(&mut self.edited(), start, &self.midi, height),
        };
        strokes.into_iter().map(note).collect()
    }

    /// Whether a hold begins at `step`.
    pub fn changed(&self, step: i64) -> bool {
        !self.is_stepped_at(step)
            || self.before_range(step) != self.before_range(bounded(step) - 1)
            || self.edited().breaks_at(bounded(step))
            || [self.played.start, self.played.end].contains(&bounded(step))
    }

    /// The hold that contains `step`. The search for its ends gives up after
    /// [`SEARCH_STEPS`](Self::SEARCH_STEPS) steps in each direction, and an end that was not found
    /// is marked as open.
    pub fn hold(&self, step: i64) -> Hold {
        self.hold_within(step, Self::SEARCH_STEPS)
    }

    /// The hold that contains `step`. The search for its ends gives up after `limit` steps in each
    /// direction, and an end that was not found is marked as open.
    pub fn hold_within(&self, step: i64, limit: u32) -> Hold {
        let step = bounded(step);
        if !self.is_stepped_at(step) {
            return Hold {
                start: step,
                end: step + 1,
                value: self.held(step),
                open_start: false,
                open_end: false,
            };
        }
        let value =
            |holds: &mut HoldReader, step: i64| holds.value(self.up_to_last(step)).expect(NO_LIMIT);
        let mut hold = self
            .read(Method::Chunks, |holds| Ok(find_hold(step, limit, |step| value(holds, step))));
        if let Some(start) = self.edited().last_break(hold.start, step) {
            (hold.start, hold.open_start) = (start, false);
        }
        if let Some(end) = self.edited().next_break(step, hold.end) {
            (hold.end, hold.open_end) = (end, false);
        }
        for edge in [self.played.start, self.played.end] {
            if (hold.start..=step).contains(&edge) {
                (hold.start, hold.open_start) = (edge, false);
            } else if (step..=hold.end).contains(&edge) {
                (hold.end, hold.open_end) = (edge, false);
            }
        }
        Hold { value: self.range.apply(hold.value), ..hold }
    }

    /// Calls `read` with a [`HoldReader`] for this lane. The reader works out values by `method`.
    pub(crate) fn read<T>(
        &self,
        method: Method,
        read: impl FnOnce(&mut HoldReader) -> Found<T>,
    ) -> T {
        let mut lanes = self.lanes.borrow_mut();
        let last = lanes.len() - 1;
        let mut holds = HoldReader::new(&mut lanes, last);
        holds.set_method(method);
        read(&mut holds).expect(NO_LIMIT)
    }

    /// Sets the grid that converts the edits' times to steps, for this lane and for its leaders.
    pub(crate) fn set_grid(&mut self, grid: StepGrid) {
        let mut changed = [false; LANES];
        for (index, lane) in self.lanes.get_mut().iter_mut().enumerate() {
            changed[index] = lane.set_grid(grid, &changed);
        }
    }

    /// `step`, or the last step that the lane plays if that comes first.
    fn up_to_last(&self, step: i64) -> i64 {
        bounded(step).min(self.played.end - 1)
    }

    fn edited(&self) -> RefMut<'_, EditedLane> {
        RefMut::map(self.lanes.borrow_mut(), |lanes| &mut lanes[lanes.len() - 1].edited)
    }

    fn of_source<T>(&self, step: i64, read: impl FnOnce(&Seeded, i64) -> T) -> T {
        let mut lane = self.edited();
        let (take, step) = lane.origin(bounded(step));
        read(take.sources.own(), take.sources.pushed(OWN, take.step_loop.place(step).step))
    }
}

fn bounded(step: i64) -> i64 {
    step.clamp(-FURTHEST_STEP, FURTHEST_STEP)
}
