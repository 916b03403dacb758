//! The Loop button, which sets the lanes' loops to the selected bars.

use std::ops::Range;

use crate::edits::Draft;
use crate::handles::lane;
use crate::notice::Notices;
use crate::session::Session;

/// Makes each of `lanes` repeat its pattern in `beats`. If one of them cannot, no lane is changed.
pub fn apply(session: &mut Session, notices: &mut Notices, lanes: &[usize], beats: &Range<f64>) {
    let draft = Draft::new(session);
    let loops = lanes.iter().map(|&lane| loop_for(session, &draft, lane, beats));
    match loops.collect::<Result<Vec<_>, _>>() {
        Err(refusal) => notices.warn(refusal),
        Ok(loops) => {
            for (&lane, (first, length)) in lanes.iter().zip(loops) {
                session.set(lane::LOOP_START.of(lane), first);
                session.set(lane::LOOP_STEPS.of(lane), length);
            }
            if lanes.iter().any(|&lane| session.settings().edits.of_lane(lane).len() > 0) {
                notices.tell("The loop does not repeat your edits. To repeat them, use “Copy to”.");
            }
        }
    }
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
    // A shifted edit or an existing loop can make these bars play steps from elsewhere in the
    // pattern. The new loop must start at the step that is really played.
    let shift = draft.pieces(lane, beats).first().map_or(0.0, |piece| piece.shift);
    let mut first = from + forecast.pattern(lane).grid().shift_steps(shift);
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
