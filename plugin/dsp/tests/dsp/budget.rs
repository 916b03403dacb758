//! Live playing, in which the lanes' work is limited. Each test compares a live engine with one
//! that has no limit.

use std::cell::Cell;
use std::ops::Range;

use fermata_dsp::settings::{CvMode, Edit, Edits, MidiSend};
use fermata_dsp::{LANES, Settings, Transport};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::rig::{RATE, Rig, STEP, Take, edited, patch, sine, steepest};
use crate::strategies::{Drawn, seeded, timeline_patch};

/// 100 ms, in frames.
const CATCH_UP: usize = 4800;

/// Attractors whose long loops evolve, so that a seek must compute the whole loop.
const EXPENSIVE: &str =
    "*.source=attractor *.attractor.steps=128 *.loop.steps=1024 *.loop.evolve=8";
/// Nearly every value snaps to the same level, so a hold lasts for hundreds of steps.
const LONG_HOLDS: &str = "*.spread=-0.9 *.bias=0.0718 *.levels=2";
const CHAINED: &str =
    "lane2.link.lane=1 lane3.link.lane=2 lane4.link.lane=3 *.link.mode=time *.link.amount=1";

/// Writes out `assignments`, in which `*` stands for every lane.
fn in_every_lane(assignments: &str) -> String {
    (1..=LANES).map(|lane| assignments.replace('*', &format!("lane{lane}")) + " ").collect()
}

/// Gives `lane` a different take on each of `steps`, at 1/16.
fn add_takes(settings: &mut Settings, lane: usize, steps: Range<usize>, vary: f64) {
    for step in steps {
        let mut edit = Edit::new(step as f64 / 4.0, (step + 1) as f64 / 4.0);
        (edit.value_seed, edit.vary) = (Some(step as u16 + 9), vary);
        settings.edits.insert(lane, edit).unwrap();
    }
}

/// Plays in the same way live and without a limit, and returns both takes.
fn live_and_exact(settings: &Settings, play: impl Fn(&mut Rig)) -> [Take; 2] {
    [true, false].map(|is_live| {
        let mut rig = Rig::new(settings);
        rig.is_live = is_live;
        play(&mut rig);
        rig.cut()
    })
}

/// The frame from which `lane` is on time for the rest of the take.
fn on_time_from(take: &Take, lane: usize) -> usize {
    take.late[lane].last().map_or(0, |block| block.end)
}

/// The notes on `channel`, as their keys and frames. Panics if a note is doubled or never ends.
fn notes(take: &Take, channel: usize) -> Vec<(u8, Range<usize>)> {
    let (mut notes, mut sounding) = (Vec::new(), None);
    for event in take.midi.iter().filter(|event| usize::from(event.bytes[0] & 15) == channel) {
        match (event.bytes[0] & 0xF0, sounding.take()) {
            (0x90, None) => sounding = Some((event.bytes[1], event.timing)),
            (0x80, Some((key, start))) if key == event.bytes[1] => {
                notes.push((key, start..event.timing))
            }
            (_, sounding) => panic!("{event:?} while {sounding:?} sounds"),
        }
    }
    assert_eq!(sounding, None, "a note is stuck");
    notes
}

/// Any patch, made expensive more often than not. Every lane plays notes on a channel of its own,
/// and turns the volume and nothing else.
fn observed_patch() -> impl Strategy<Value = Drawn> {
    (timeline_patch(), any::<[bool; 3]>()).prop_map(|(Drawn(drawn), burdens)| {
        let mut settings = Box::new(patch(""));
        (settings.lanes, settings.edits) = (drawn.lanes, drawn.edits);
        for (burden, _) in
            [EXPENSIVE, LONG_HOLDS, CHAINED].iter().zip(burdens).filter(|both| both.1)
        {
            *settings = edited(*settings, &in_every_lane(burden));
        }
        for (index, lane) in settings.lanes.iter_mut().enumerate() {
            (lane.cv, lane.to, lane.midi.send) =
                (CvMode::Unipolar, Default::default(), MidiSend::Note);
            (lane.midi.channel, lane.midi.chance) = (index as u8 + 1, 1.0);
        }
        *settings = edited(*settings, &in_every_lane("*.on=true *.to.volume=1 declick_ms=5"));
        Drawn(settings)
    })
}

#[test]
fn a_lane_is_exact_or_marked_late_and_comes_back_with_no_click_and_no_stuck_or_doubled_note() {
    let stretch = (-50_000..3_000_000_i64, any::<u16>(), [16..600_usize, 16..100]);
    let (comebacks, late_notes) = (Cell::new(0), Cell::new(0));
    let check = |(Drawn(settings), stretches): (Drawn, Vec<(i64, u16, [usize; 2])>)| {
        let [live, exact] = live_and_exact(&settings, |rig| {
            rig.inputs[0] = Box::new(|_| 0.5);
            let mut settings = settings.clone();
            for &(position, seed, sizes) in &stretches {
                rig.seek(position).play_in(1500, &sizes);
                settings.seed = seed;
                rig.engine.set(&settings);
                rig.play_in(1500, &sizes);
            }
            rig.stop(16);
        });
        prop_assert!(exact.late.iter().all(Vec::is_empty));
        // The declick takes 240 samples over the volume's whole range.
        prop_assert!(steepest(&live.audio[0]) < 0.5 / 239.0, "a click");

        for lane in 0..LANES {
            let (late, values) = (&live.late[lane], &live.values[lane]);
            let is_late = |frame: usize| late.iter().any(|block| block.contains(&frame));
            for frame in
                (1..values.len()).filter(|&frame| values[frame] != exact.values[lane][frame])
            {
                prop_assert!(is_late(frame), "lane {lane} is wrong at {frame}, but not marked");
                prop_assert_eq!(values[frame], values[frame - 1], "a late lane must stand still");
            }
            comebacks
                .update(|count| count + late.iter().filter(|block| !is_late(block.end)).count());

            // Each live note stands for another exact note, and begins within that note.
            let (played, due) = (notes(&live, lane), notes(&exact, lane));
            let mut unplayed = due.iter();
            for (_, Range { start, .. }) in &played {
                let note = unplayed.find(|note| note.1.contains(start) || note.1.start == *start);
                prop_assert!(note.is_some(), "lane {lane} plays an extra note at {start}");
                late_notes.update(|count| count + usize::from(note.unwrap().1.start < *start));
            }
            for (key, frames) in due.iter().filter(|note| !is_late(note.1.start)) {
                let is_played =
                    |note: &(u8, Range<usize>)| (note.0, note.1.start) == (*key, frames.start);
                prop_assert!(played.iter().any(is_played), "lane {lane} misses {frames:?}");
            }
        }
        Ok(())
    };
    TestRunner::new(seeded(120)).run(&(observed_patch(), vec(stretch, 3)), check).unwrap();
    let (comebacks, late_notes) = (comebacks.get(), late_notes.get());
    assert!(comebacks > 200 && late_notes > 50, "only {comebacks} and {late_notes} were tested");
}

proptest! {
    #![proptest_config(seeded(40))]

    /// The song stands still, so a lane that never catches up must be repeating work.
    #[test]
    fn a_retry_always_gets_further(Drawn(mut settings) in observed_patch(), clocked in any::<bool>(), vary in prop_oneof![Just(0.0), Just(1.0)]) {
        (settings.edits, settings.time.lane) = (Edits::default(), 4);
        for lane in 0..LANES {
            add_takes(&mut settings, lane, 1000..1024, vary);
        }
        let shared = format!("*.clock=sync *.division=1/16 *.offset=0 *.link.clocked={clocked} stopped=hold");
        let mut rig = Rig::new(&edited(*settings, &in_every_lane(&shared)));
        rig.is_live = true;
        let still = Transport { playing: false, ..rig.seek(1012 * STEP as i64).transport() };
        let is_on_time = |_| rig.block(&still, 1).cut().late.iter().all(Vec::is_empty);
        prop_assert!((0..5000).any(is_on_time));
    }
}

#[test]
fn a_hold_that_spans_many_takes_is_exact_again_within_100_ms() {
    let lanes = "*.on=true *.source=attractor *.attractor.steps=128 *.move=0.5 *.midi.send=note *.midi.gate=1";
    for takes in [[256, 0, 0, 0], [0, 0, 0, 256], [64; LANES]] {
        let mut settings = patch(&in_every_lane(&format!("{lanes} *.spread=-1 *.levels=3")));
        (0..LANES).for_each(|lane| add_takes(&mut settings, lane, 600 - takes[lane]..600, 0.0));
        let [live, exact] = live_and_exact(&settings, |rig| {
            rig.seek(596 * STEP as i64).play_in(8 * STEP, &[64]);
        });
        for lane in (0..LANES).filter(|&lane| takes[lane] > 0) {
            let back = on_time_from(&live, lane);
            assert!((256..=CATCH_UP).contains(&back), "{takes:?}: lane {lane} is back at {back}");
            assert_eq!(live.values[lane][back..], exact.values[lane][back..]);
        }
    }
}

#[test]
fn a_flowing_lane_is_exact_again_within_100_ms() {
    // Each step of lane 4 reads three attractors, and more than once where two takes meet.
    for source in ["rline", "noise", "wave", "keys"] {
        let all =
            in_every_lane(&format!("*.on=true {EXPENSIVE} {CHAINED} *.loop.direction=pingpong"));
        let mut settings = patch(&format!("{all} lane4.source={source} lane4.midi.send=note"));
        add_takes(&mut settings, 3, 900..1000, 0.5);
        let [live, exact] = live_and_exact(&settings, |rig| {
            rig.seek(950 * STEP as i64 + 99).play_in(STEP - 99, &[64]);
        });
        let back = on_time_from(&live, 3);
        assert!((1..=CATCH_UP).contains(&back), "{source} is back at {back}");
        assert_eq!(live.values[3][back..], exact.values[3][back..]);
    }
}

/// Lane 1 holds from step 996 to step 1004, through eight expensive takes. Finding the ends of that
/// hold makes it late for a few blocks.
fn slow_to_seek(more: &str) -> Settings {
    let mut settings =
        patch(&format!("{} {LONG_HOLDS} lane1.levels=3 {more}", EXPENSIVE).replace('*', "lane1"));
    add_takes(&mut settings, 0, 996..1004, 0.0);
    for step in [995.0, 1004.0] {
        let mut edit = Edit::new(step / 4.0, (step + 1.0) / 4.0);
        edit.value = Some(0.123);
        settings.edits.insert(0, edit).unwrap();
    }
    settings
}

#[test]
fn a_note_whose_gate_is_still_open_is_played_late_with_its_own_pitch_and_end() {
    let settings = slow_to_seek("lane1.midi.send=note lane1.midi.gate=0.75");
    let [live, exact] = live_and_exact(&settings, |rig| {
        rig.seek(1000 * STEP as i64).play_in(3 * STEP, &[64]).stop(1);
    });
    let (back, mut due) = (on_time_from(&live, 0), notes(&exact, 0));
    assert!(back > 0 && due[0].1 == (0..2 * STEP), "{back}, {due:?}");
    due[0].1.start = back;
    assert_eq!(notes(&live, 0), due);
}

#[test]
fn only_the_lanes_that_depend_on_a_late_lane_wait_for_it() {
    let settings = slow_to_seek(
        "lane1.move=1 lane2.on=true lane2.link.lane=1 lane2.link.mode=add lane2.link.amount=0.5
        lane3.on=true lane3.link.lane=1 lane3.link.clocked=true lane4.on=true lane4.move=1 lane4.midi.send=note",
    );
    let [live, exact] = live_and_exact(&settings, |rig| {
        rig.seek(1000 * STEP as i64).play_in(CATCH_UP, &[64]);
    });
    assert!(live.late[0].len() > 1);
    // The clocked lane then has a search of its own to make.
    assert!(live.late[1] == live.late[0] && live.late[2].starts_with(&live.late[0]));
    assert_eq!(
        (&live.late[3], &live.values[3], &live.midi),
        (&vec![], &exact.values[3], &exact.midi)
    );
}

#[test]
fn the_time_effect_fades_to_dry_while_its_lane_is_late() {
    let settings = slow_to_seek(
        "time.lane=1 time.chance=1 time.repeat=0 time.reverse=0 time.stop=0 time.half=1 time.shuffle=0 lane1.levels=0",
    );
    let [live, exact] = live_and_exact(&settings, |rig| {
        rig.inputs[0] = Box::new(sine(100.0, RATE, 0.5));
        rig.seek(999 * STEP as i64 - 3000);
        let mut settings = Box::new(settings);
        for seed in 0..12 {
            settings.seed = seed;
            rig.engine.set(&settings);
            rig.play_in(2777, &[64]);
        }
    });
    assert!(live.late[0].len() > 6 && live.audio[0] != exact.audio[0]);
    // A crossfade of 5 ms between opposite phases adds up to 1/240 to the sine's own slope.
    assert!(steepest(&live.audio[0]) < 0.00655 + 2.0 / 240.0, "{}", steepest(&live.audio[0]));
}

#[test]
fn a_lane_is_too_heavy_only_if_it_is_late_without_a_seek_or_a_change_to_explain_it() {
    let too_heavy = |rig: &Rig| rig.engine.snapshot().lanes.map(|lane| lane.is_too_heavy);
    let mut settings = Box::new(slow_to_seek("lane1.move=1 lane2.on=true"));
    let mut rig = Rig::new(&settings);
    rig.is_live = true;
    rig.seek(1000 * STEP as i64).play_in(STEP - 64, &[64]);
    assert!(!rig.cut().late[0].is_empty() && too_heavy(&rig) == [false; LANES]);

    // A seed that never stops turning keeps the lane late for more than 100 ms.
    for seed in 1..80 {
        settings.seed = seed;
        rig.engine.set(&settings);
        rig.play_in(64, &[64]);
    }
    assert_eq!(too_heavy(&rig), [true, false, false, false]);
    rig.play_in(CATCH_UP, &[64]);
    assert_eq!(too_heavy(&rig), [false; LANES]);

    // Playing into the takes makes the lane late with no seek, and the mark outlasts the lateness.
    rig.engine.set(&edited(*settings, "seed=999"));
    rig.seek(995 * STEP as i64).play_in(STEP - 64, &[64]);
    assert_eq!(too_heavy(&rig), [false; LANES]);
    rig.play_in(STEP, &[64]);
    assert!(too_heavy(&rig)[0] && !rig.engine.snapshot().lanes[0].is_late);
}

#[test]
fn lifting_the_limit_makes_a_late_lane_exact_at_once() {
    let [live, exact] = live_and_exact(&slow_to_seek("lane1.move=1"), |rig| {
        rig.seek(1000 * STEP as i64).play(64);
        rig.engine.lift_limit();
        rig.is_live = false;
        rig.play(64);
    });
    assert_eq!((on_time_from(&live, 0), &live.values[0][64..]), (64, &exact.values[0][64..]));
}
