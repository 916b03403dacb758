//! The Loop button, which makes lanes repeat the selected bars.
//!
//! There are two ways to repeat bars. The first is the lane's loop settings, which repeat steps of
//! its pattern and leave out its edits. They are preferred, because the user can then vary, evolve
//! or reverse the loop. If the loop settings might not play exactly what the selection shows, the
//! lane gets a *repeat*, which repeats the bars together with their edits. A lane that cannot be
//! edited can use only the loop settings.

use std::ops::Range;

use fermata_dsp::settings::{Direction, Rule};

use crate::edits::{self, Draft};
use crate::handles::lane;
use crate::notice::Notices;
use crate::session::Session;

const IN_A_SCENE: &str = "These bars cannot be looped, because a scene changes the lane in them. Choose bars without that scene.";

/// Makes each of `lanes` repeat what it plays in `beats`. If one of them cannot, no lane is
/// changed.
pub fn apply(session: &mut Session, notices: &mut Notices, lanes: &[usize], beats: &Range<f64>) {
    if edits::same_scenes(session, lanes, &[beats]) != Ok(false) {
        return notices.warn(IN_A_SCENE);
    }
    let draft = Draft::new(session);
    let loops = lanes.iter().map(|&lane| loop_for(session, &draft, lane, beats));
    let loops = loops.collect::<Result<Vec<_>, _>>();
    let is_exact = loops.as_ref().is_ok_and(|loops| {
        lanes.iter().zip(loops).all(|(&lane, &steps)| plays_the_same(session, lane, steps))
    });
    if !is_exact && lanes.iter().all(|&lane| edits::unfit(session.settings(), lane).is_none()) {
        edits::apply(session, notices, draft, |draft| draft.repeat(lanes, beats));
        return;
    }
    match loops {
        Err(refusal) => notices.warn(refusal),
        Ok(loops) => {
            for (&lane, (first, length)) in lanes.iter().zip(loops) {
                session.set(lane::LOOP_START.of(lane), first);
                session.set(lane::LOOP_STEPS.of(lane), length);
            }
        }
    }
}

/// Stops the `selected` lane repeating, and also the linked lanes that the Loop button looped with
/// it. If the lane has both a repeat and a loop, only the repeat is removed, and the loop is heard
/// again.
pub fn release(session: &mut Session, selected: usize) {
    let lanes = Vec::from_iter(session.mixed_lanes(selected));
    if session.settings().edits.repeat(selected).is_some() {
        session.edit_lists(|settings| {
            lanes.iter().for_each(|&lane| _ = settings.edits.set_repeat(lane, None));
        });
        return;
    }
    // Release a linked lane's loop only if it lasts as long as the selected lane's, since otherwise
    // the Loop button did not make it. The button rounds each end of the selection to the nearest
    // step, so the lengths may differ by up to one step.
    let forecast = Draft::new(session).forecast();
    let bar = session.bars().meter().bar_beats();
    let step_beats = |lane| bar / (forecast.steps(lane, bar) - forecast.steps(lane, 0.0));
    let beats = |lane| f64::from(session.lane(lane).looping.steps) * step_beats(lane);
    let has_same_length = |&lane: &usize| {
        let rounding = step_beats(lane).max(step_beats(selected));
        lane == selected || (beats(lane) - beats(selected)).abs() < rounding - 1e-9
    };
    for lane in Vec::from_iter(lanes.into_iter().filter(has_same_length)) {
        session.set(lane::LOOP_STEPS.of(lane), 0.0);
    }
}

/// Whether a loop of `length` steps from `first` is certain to play those steps as the lane does
/// now. The answer is always no for a lane that has an edit or a repeat.
fn plays_the_same(session: &Session, lane: usize, (first, length): (f64, f64)) -> bool {
    let (settings, own) = (session.settings(), session.lane(lane));
    let looping = own.looping;
    !edits::has_any(settings, lane)
        && settings.clock_lane(lane) == lane
        // A rule counts its phrases from the loop's start, so a new loop could change which values
        // the rule accepts.
        && own.rule == Rule::None
        && (looping.variation, looping.evolve, looping.direction) == (0.0, 0, Direction::Forward)
        && session.looped_steps(lane).is_none_or(|old| first + length <= old.end as f64)
}

/// The first step and the length of the loop that repeats `beats`, or why there is no such loop.
fn loop_for(
    session: &Session,
    draft: &Draft,
    lane: usize,
    beats: &Range<f64>,
) -> Result<(f64, f64), String> {
    let forecast = draft.forecast();
    let [from, to] = [beats.start, beats.end].map(|at| forecast.steps(lane, at).round() as i64);
    // An existing loop makes the selection show steps from elsewhere in the pattern. The new loop
    // must start at the step that is shown.
    let mut first = from;
    if let Some(old) = session.looped_steps(lane) {
        first = old.start + (first - old.start).rem_euclid(old.end - old.start);
    }
    let (first, length) = (first as f64, (to - from).max(1) as f64);
    let [start, steps] = [lane::LOOP_START.of(lane), lane::LOOP_STEPS.of(lane)];
    if steps.snap(length) != length {
        Err(format!(
            "The selection is {length} steps long, but a loop can have at most {} steps.",
            steps.range().1
        ))
    } else if start.snap(first) != first {
        let (low, high) = start.range();
        Err(format!(
            "The selection starts at step {first}, but a loop must start between steps {low} and {high}."
        ))
    } else {
        Ok((first, length))
    }
}
