//! What the graph says of a lane that is too heavy to play live: one that keeps needing more work
//! than the audio thread allows, and is therefore late.

use fermata_dsp::settings::ClockMode;

use crate::session::Session;

pub const MARK: &str = "Too heavy to play live";
const REASSURANCE: &str = "A bounce is still exact";
/// The caption has room for this many suggestions.
const MOST_REMEDIES: usize = 2;
/// Below this speed, a lane takes less than one step in a short block, so slowing it helps little.
const FAST_STEPS_A_SECOND: f64 = 500.0;
/// A loop that varies is searched 64 steps at a time, so shortening it below that saves nothing.
const LONG_LOOP_STEPS: i32 = 64;

pub fn is_too_heavy(session: &Session, lane: usize) -> bool {
    session.live.snapshot.lanes[lane].is_too_heavy
}

/// The caption for a lane that is too heavy, which says what to reduce.
pub fn advice(session: &Session, lane: usize) -> String {
    let awaited = session.mixed_lanes(lane).nth(1);
    if let Some(other) = awaited.filter(|&other| is_too_heavy(session, other)) {
        let number = other + 1;
        return format!(
            "Waiting for lane {number}, which is too heavy to play live. {REASSURANCE}"
        );
    }
    let remedies = Vec::from_iter(remedies(session, lane).take(MOST_REMEDIES));
    format!("{MARK}: try {}. {REASSURANCE}", remedies.join(", or "))
}

/// The changes that would lighten this lane, with those that usually save the most first.
fn remedies(session: &Session, lane: usize) -> impl Iterator<Item = &'static str> {
    let (settings, own) = (session.settings(), session.lane(lane));
    let clock = settings.clock_of(lane);
    let steps_a_second = match clock.clock {
        ClockMode::Sync => clock.division.steps_per_beat() * session.live.snapshot.tempo / 60.0,
        ClockMode::Free => clock.rate_hz,
    };
    let loop_varies = own.looping.variation > 0.0 || own.looping.evolve > 0;
    let remedies = [
        (steps_a_second > FAST_STEPS_A_SECOND, "a slower rate"),
        (loop_varies && own.looping.steps > LONG_LOOP_STEPS, "a shorter loop"),
        (settings.linked_lane(lane).is_some(), "no link"),
        (settings.edits.of_lane(lane).len() > 1, "fewer edits"),
        (own.is_stepped(), "shorter holds"),
        (true, "another source"),
    ];
    remedies.into_iter().filter_map(|(applies, remedy)| applies.then_some(remedy))
}
