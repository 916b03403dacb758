//! A lane with `once` plays a number of steps after each restart, and then stands still.

use fermata_dsp::settings::{CvMode, Restart};
use fermata_dsp::{Forecast, LANES, MidiEvent, Pattern};
use proptest::prelude::*;

use crate::rig::{RATE, Rig, STEP, Take, jumps, patch};
use crate::strategies::{Drawn, seeded, timeline_patch};

const STARTS: [usize; 2] = [1000, 1000 + 8 * STEP];

/// Plays sixteen steps, with a note at each of [`STARTS`].
fn struck(assignments: &str) -> Take {
    let note = |timing: usize| MidiEvent { timing, bytes: [0x90, 60, 99] };
    let settings = patch(&format!("midi.thru=false lane1.restart=note {assignments}"));
    Rig { incoming: STARTS.map(note).to_vec(), ..Rig::new(&settings) }.play(16 * STEP).cut()
}

#[test]
fn each_note_plays_the_first_steps_and_nothing_is_played_before_the_first_note() {
    let melody = "lane1.source=rline lane1.sample=true lane1.midi.send=note lane1.midi.gate=1";
    let (once, on) = (struck(&format!("{melody} lane1.once=3")), struck(melody));
    let steps = |count: usize| {
        STARTS.into_iter().flat_map(move |start| (0..count).map(move |step| start + step * STEP))
    };
    assert_eq!(jumps(&once.values[0]), Vec::from_iter(steps(3)));
    assert_eq!(once.times(0x90), Vec::from_iter(steps(3)));
    assert_eq!(once.times(0x80), Vec::from_iter(steps(3).map(|start| start + STEP)));
    assert_eq!(once.values[0][1000..][..3 * STEP], on.values[0][1000..][..3 * STEP]);
}

#[test]
fn the_last_move_figure_and_gate_end_with_the_last_step() {
    // The source never jumps, so without `once` its hold would have no start and no end.
    let take = struck(
        "lane1.spread=-1 lane1.once=2 lane1.hold.shape=decay lane1.hold.amount=1 lane1.midi.gate=0.5",
    );
    let (values, start) = (&take.values[0], STARTS[1]);
    assert_eq!(
        [start - 1, start, start + STEP, start + 2 * STEP].map(|at| values[at]),
        [0.0, 0.5, 0.0625, 0.0]
    );
    assert_eq!(jumps(&take.gates[0]), [STARTS[0], STARTS[0] + STEP, start, start + STEP]);

    // A lead would otherwise leave the last value for one that is never played.
    let leading = "lane1.source=rline lane1.sample=true lane1.move=1 lane1.lead=0.5 lane1.once=2";
    let last = Pattern::new(&patch(leading), 0).held(1) as f32;
    assert!(
        struck(leading).values[0][1000 + 3 * STEP / 2..start].iter().all(|&value| value == last)
    );
}

#[test]
fn a_flowing_lane_stands_at_the_end_of_its_curve_and_the_timeline_ignores_once() {
    let saw = "lane1.source=wave lane1.wave.shape=saw lane1.wave.steps=4";
    let values = &struck(&format!("{saw} lane1.once=4")).values[0];
    assert_eq!(
        [999, 1000, 1000 + 2 * STEP, 1000 + 4 * STEP, STARTS[1] - 1].map(|at| values[at]),
        [1.0, 0.0, 0.5, 1.0, 1.0]
    );
    assert_eq!(
        struck(&format!("{saw} lane1.restart=timeline lane1.once=4")),
        struck(&format!("{saw} lane1.restart=timeline"))
    );
}

#[test]
fn a_pattern_has_no_note_after_the_last_step() {
    let pattern =
        Pattern::new(&patch("lane1.restart=play lane1.once=5 lane1.offset=2 lane1.spread=-1"), 0);
    let [played, after] = [4, 9].map(|step| pattern.hold_within(step, 99));
    assert_eq!((played.start, played.end, pattern.notes(&played).len()), (2, 7, 1));
    assert_eq!((after.start, after.open_end, pattern.notes(&after).len()), (7, true, 0));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_forecast_shows_what_is_played_and_the_lane_then_stands_with_no_note_hanging(Drawn(mut settings) in timeline_patch(), once in 1..9, rate_hz in 200.0..48_000.0) {
        settings.bypass = false;
        for lane in &mut settings.lanes {
            (lane.on, lane.cv, lane.restart, lane.once) = (true, CvMode::Unipolar, Restart::Play, once);
            (lane.clock, lane.rate_hz) = (fermata_dsp::settings::ClockMode::Free, rate_hz);
        }
        let mut rig = Rig::new(&settings);
        let take = rig.play(3000).cut();
        let forecast = Forecast::new(&settings, &rig.engine.snapshot());
        for lane in 0..LANES {
            prop_assert!(jumps(&take.values[lane][2500..]).is_empty() && take.gates[lane][2500..] == [0.0; 500]);
            for frame in (0..3000).step_by(7) {
                let foreseen = forecast.value(lane, frame as f64 * 2.0 / RATE);
                prop_assert!((f64::from(take.values[lane][frame]) - foreseen).abs() < 1e-6, "lane {lane} at {frame}");
            }
        }
        prop_assert_eq!(take.hanging_notes(), 0);
    }
}
