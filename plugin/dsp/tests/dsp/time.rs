//! The time effect, on a ramp whose every sample says where it came from.

use fermata_dsp::settings::{Edit, TimeAction};
use fermata_dsp::{Choice, Cycle, Pattern, Settings, Transport};

use crate::rig::{RATE, Rig, STEP, edited, patch, sine, steepest};

const SPLICE: usize = 240;
const ALL: &str =
    "time.lane=1 time.chance=0.8 time.reverse=1 time.stop=1 time.half=1 time.shuffle=1";

fn ramp(sample: i64) -> f32 {
    sample as f32
}

/// A patch in which every hold is `sixteenths` long, and plays `action`.
fn only(action: &str, sixteenths: usize) -> Settings {
    let holds = format!(
        "lane1.source=wave lane1.sample=on lane1.wave.shape=square lane1.wave.steps={}",
        2 * sixteenths
    );
    patch(&format!("{holds} time.lane=1 time.chance=1 time.repeat=0 time.{action}=1"))
}

fn read(settings: &Settings, from: usize, to: usize) -> Vec<f32> {
    let mut rig = Rig::new(settings).hearing(ramp);
    [vec![0.0; from], rig.seek(from as i64).play(to - from).cut().audio[0].clone()].concat()
}

fn is_dry(audio: &[f32], samples: std::ops::Range<usize>) -> bool {
    assert!(!samples.is_empty(), "no samples to check");
    samples.into_iter().all(|sample| audio[sample] == ramp(sample as i64))
}

#[test]
fn each_hold_reads_exactly_what_its_action_says_and_the_pattern_foretells_it() {
    let settings = patch(&format!("{ALL} time.grain=1/32t lane1.swing=0.25"));
    let (audio, pattern, grain) =
        (read(&settings, 0, 160 * STEP), Pattern::new(&settings, 0), 2000);
    let first_sample = |step: i64| step as usize * STEP + step as usize % 2 * STEP / 4;
    let (mut seen, mut shuffles) = ([0; 6], std::collections::BTreeSet::new());
    for hold in (8..150).filter(|&step| pattern.changed(step)).map(|step| pattern.hold(step)) {
        let (start, action) = (first_sample(hold.start), pattern.action(hold.start).unwrap());
        let length = first_sample(hold.end) - start;
        let back = (start + SPLICE) as f32 - audio[start + SPLICE];
        for since in SPLICE..length - SPLICE {
            let tau = since as f64;
            let expected = match action {
                TimeAction::Repeat if since % grain >= grain - SPLICE => continue,
                TimeAction::Repeat => (since % grain) as f64,
                TimeAction::Reverse => -tau,
                TimeAction::Stop => tau - tau * tau / (2.0 * length as f64),
                TimeAction::Half => tau / 2.0,
                TimeAction::Shuffle => tau - f64::from(back),
                _ => tau,
            };
            let (heard, slack) = (
                f64::from(audio[start + since]),
                if action == TimeAction::Stop { 0.13 } else { 0.0 },
            );
            assert!(
                (heard - start as f64 - expected).abs() <= slack,
                "{action:?} at {start} + {since}: {heard}"
            );
        }
        let before =
            ramp(start as i64 - 1) - if action == TimeAction::Shuffle { back } else { 0.0 };
        assert_eq!(audio[start - 1], before, "the splice is over before the jump");
        seen[action.index()] += 1;
        shuffles.extend((action == TimeAction::Shuffle).then_some(back as usize));
    }
    assert!(seen.iter().all(|&count| count >= 2), "{seen:?}");
    assert!(
        shuffles.len() > 2
            && shuffles.iter().all(|back| back % grain == 0 && (1..=8).contains(&(back / grain)))
    );
}

#[test]
fn a_repeat_keeps_its_attack_and_its_place_on_a_grid_between_samples() {
    let mut rig = Rig::new(&only("repeat", 16)).hearing(ramp);
    rig.tempo = 133.0;
    let (audio, grain) = (&rig.play(86_000).cut().audio[0], RATE * 15.0 / 133.0);
    for repeat in 1..16 {
        let at = (f64::from(repeat) * grain).ceil() as usize;
        assert_eq!(audio[at..at + 3], [0.0, 1.0, 2.0], "{repeat}");
    }
}

#[test]
fn a_hold_whose_audio_has_not_been_heard_is_dry() {
    let hold = 4 * STEP;
    let joined = read(&only("repeat", 4), hold + 100, 3 * hold);
    assert!(
        is_dry(&joined, hold + 100..2 * hold) && joined[2 * hold + STEP] == ramp(2 * hold as i64)
    );

    for action in ["reverse", "shuffle"] {
        let mut rig = Rig::new(&only(action, 4)).hearing(ramp);
        rig.play(5 * hold + 999).cut();
        let audio = &rig.seek(20 * hold as i64).play(4 * hold).cut().audio[0];
        assert!(audio[SPLICE..].iter().all(|&sample| sample >= ramp(20 * hold as i64)), "{action}");
        assert_eq!(audio[hold / 2], ramp(20 * hold as i64 + hold as i64 / 2), "{action}");
        assert!(audio[3 * hold + hold / 2] < ramp(23 * hold as i64 + hold as i64 / 2), "{action}");
    }
}

#[test]
fn an_action_goes_dry_where_it_would_need_more_than_four_seconds() {
    let (hold, second) = (48 * STEP, RATE as usize);
    let reversed = read(&only("reverse", 48), 0, 2 * hold);
    let last = 2 * second - SPLICE - 1;
    assert!(
        reversed[hold + last] == ramp((hold - last) as i64)
            && is_dry(&reversed, hold + 2 * second..2 * hold)
    );
    let repeated = read(&only("repeat", 48), 0, hold);
    assert!(repeated[31 * STEP] == 0.0 && is_dry(&repeated, 4 * second..hold));
}

#[test]
fn a_lane_that_is_off_no_chance_and_no_weight_are_each_dry() {
    for keys in
        ["lane1.on=off", "time.chance=0", "time.half=0", "lane1.clock=free lane1.rate_hz=9000"]
    {
        assert!(is_dry(&read(&edited(only("half", 4), keys), 0, 50_000), 0..50_000), "{keys}");
    }
}

#[test]
fn an_edit_pins_an_action_and_a_loop_repeats_its_own() {
    let mut settings = edited(only("repeat", 4), "time.chance=0");
    let mut edit = Edit::new(2.0, 3.0);
    edit.action = Some(TimeAction::Half);
    settings.edits.insert(0, edit).unwrap();
    let audio = read(&settings, 0, 16 * STEP);
    assert!(is_dry(&audio, 0..8 * STEP) && is_dry(&audio, 12 * STEP..16 * STEP));
    assert_eq!(audio[10 * STEP], ramp(9 * STEP as i64));

    let looped = Pattern::new(&patch(&format!("{ALL} lane1.loop.steps=16")), 0);
    assert!((0..99).all(|step| looped.action(step) == looped.action(step + 16)));
}

#[test]
fn a_stop_still_stands_on_the_jump_when_the_tempo_changes_under_it() {
    let mut rig = Rig::new(&only("stop", 8)).hearing(ramp);
    rig.play(24_000);
    let slower = Transport { tempo: Some(60.0), ..rig.transport() };
    let audio = &rig.block(&slower, 48_000).cut().audio[0];
    let speed = |at: usize| (audio[at + 100] - audio[at]) / 100.0;
    assert!((speed(23_950) - 0.5).abs() < 0.01 && (speed(48_000) - 0.25).abs() < 0.01);
    assert!((0.0..0.01).contains(&speed(71_600)) && audio[71_999] == ramp(71_999));
}

#[test]
fn splices_seeks_loops_tempo_changes_and_edits_do_not_click_on_a_bass_note() {
    // The sine's own steepest step is 0.0033, and a crossfade across its full height adds 0.0063.
    for (seed, hz) in (0..6).zip([50.0, 47.3].into_iter().cycle()) {
        let mut settings = patch(&format!("{ALL} seed={seed} time.grain=1/32"));
        let mut rig = Rig::new(&settings).hearing(sine(hz, RATE, 0.5));
        let edits = "time.grain=1/128t lane1.division=1/64 seed=9 time.chance=1 lane1.division=1/4t time.grain=1/8 \
            time.lane=0 time.lane=1 lane2.on=on time.lane=2 lane2.on=off lane2.on=on lane2.offset=0.3 bypass=on bypass=off";
        let (mut beats, mut tempo) = (0.0, 120.0);
        for (turn, edit) in (0..).zip(edits.split_whitespace()) {
            let cycle = Cycle { start_beats: beats, end_beats: beats + 1.3, start_seconds: None };
            // The input runs on unbroken, whatever the song does, so any click is the effect's own.
            for block in 0..120 {
                tempo = if turn % 2 == 0 { 100.0 + f64::from(block) } else { tempo };
                let cycle = Some(cycle).filter(|_| turn % 3 == 0);
                let playing = !(turn == 4 && block > 99);
                rig.block(
                    &Transport {
                        playing,
                        tempo: Some(tempo),
                        beats: Some(beats),
                        seconds: None,
                        cycle,
                    },
                    500,
                );
                beats += 500.0 * tempo / 60.0 / RATE;
                beats -= cycle.filter(|cycle| beats >= cycle.end_beats).map_or(0.0, |_| 1.3);
                beats += if block == 70 && cycle.is_none() { 7.77 } else { 0.0 };
            }
            settings = edited(settings, edit);
            rig.engine.set(&settings);
        }
        let audio = &rig.cut().audio[0];
        let changed =
            (0..).zip(audio).filter(|&(n, &sample)| sample != sine(hz, RATE, 0.5)(n)).count();
        assert!(
            steepest(audio) < 0.0097 && changed > audio.len() / 5,
            "{seed}: {}, {changed}",
            steepest(audio)
        );
    }
}

const ACTIONS: [&str; 5] = ["repeat", "reverse", "stop", "half", "shuffle"];

/// Where to stop in the third hold of half a bar: just after its start, in the splice between two
/// repeats, in its middle, and in the splice into the next hold.
const STOPS: [usize; 4] = [16 * STEP + 20, 17 * STEP - 100, 20 * STEP + 777, 24 * STEP - 100];

#[test]
fn stopping_fades_the_action_out_without_a_click_and_nothing_from_before_is_played_again() {
    let bass = sine(47.3, RATE, 0.5);
    for (action, stopped) in ACTIONS.into_iter().flat_map(|it| [(it, "run"), (it, "hold")]) {
        let settings = edited(only(action, 8), &format!("stopped={stopped}"));
        for stop in STOPS {
            let case = format!("{action} with stopped={stopped}, at {stop}");
            // A splice that is under way finishes before the splice to dry begins.
            let faded = stop + 2 * SPLICE;
            let until_the_stop =
                move |sample| if sample < stop as i64 { bass(sample) } else { 0.0 };
            let mut rig = Rig::new(&settings).hearing(until_the_stop);
            let audio = &rig.play(stop).stop(32 * STEP).cut().audio[0];
            let last = audio.iter().rposition(|&sample| sample != 0.0).unwrap();
            assert!(last < faded, "{case}: heard for {} samples", last - stop);

            // The input runs on unbroken, so any click is the effect's own.
            let mut rig = Rig::new(&settings).hearing(bass);
            let audio = &rig.play(stop).stop(STEP).cut().audio[0];
            let steepest = steepest(&audio[stop - 1..]);
            assert!(steepest < 0.0075, "{case}: {steepest}");
            let rest_of_the_hold = faded..audio.len().min(24 * STEP);
            assert!(rest_of_the_hold.into_iter().all(|at| audio[at] == bass(at as i64)), "{case}");
        }
    }
}

#[test]
fn holds_that_begin_after_a_stop_act_on_the_live_input() {
    let mut rig = Rig::new(&only("repeat", 8)).hearing(ramp);
    let audio = &rig.play(4 * STEP).stop(12 * STEP).cut().audio[0];
    assert!(is_dry(audio, 4 * STEP + SPLICE..8 * STEP));
    assert_eq!(audio[10 * STEP], ramp(8 * STEP as i64));
}
