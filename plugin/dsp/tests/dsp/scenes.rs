//! Scenes and the arrangement, against values that are worked out here. `promise.rs` checks that
//! they play the same at any block size and after any seek.

use fermata_dsp::scenes::{self, Role, SongForecast, Weights};
use fermata_dsp::settings::{SceneError, Scenes, Stretch};
use fermata_dsp::table::{self, Setting};
use fermata_dsp::{LANES, MidiEvent, Settings, Snapshot};
use proptest::prelude::*;

use crate::rig::{RATE, Rig, STEP, Take, edited, jumps, largest_gap, patch, rms, sine, steepest};
use crate::strategies::{Drawn, seeded, timeline_patch};

const BEAT: usize = 4 * STEP;
/// Lane 1 stands at its `min`, so that its value shows a scene's weight.
const FLAT: &str = "lane1.source=wave lane1.levels=1 lane1.min=0 lane1.max=0";
const RAISED: &str = "lane1.min=1 lane1.max=1";
const MELODY: &str = "lane1.source=rline lane1.sample=true lane1.division=1/4 lane1.midi.send=note lane1.midi.gate=1";

fn find(key: &str) -> &'static Setting {
    table::find(key).unwrap()
}

/// The patch `knobs`, with a scene for each list of assignments, and an arrangement.
fn song(knobs: &str, assignments: &[&str], stretches: &[Stretch]) -> Box<Settings> {
    let mut settings = Box::new(patch(knobs));
    for (scene, assignments) in assignments.iter().enumerate() {
        let changed = edited(*settings, assignments);
        for assignment in assignments.split_whitespace() {
            let setting = find(assignment.split_once('=').unwrap().0).whole();
            scenes::set(&mut settings, scene, setting, setting.get(&changed)).unwrap();
        }
    }
    stretches.iter().for_each(|&stretch| settings.scenes.add_stretch(stretch).unwrap());
    settings
}

fn stretch(from: f64, to: f64, change: impl FnOnce(&mut Stretch)) -> Stretch {
    let mut stretch = Stretch::new(0, from, to);
    change(&mut stretch);
    stretch
}

fn key(timing: usize, key: u8, is_down: bool) -> MidiEvent {
    MidiEvent { timing, bytes: [if is_down { 0x90 } else { 0x80 }, key, 99] }
}

fn with_keys(settings: &Settings, keys: &[MidiEvent], frames: usize) -> Take {
    Rig { incoming: keys.to_vec(), ..Rig::new(settings) }.play(frames).cut()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn inside_a_stretch_a_lane_equals_the_patch_with_those_settings_and_outside_it_is_untouched(
        Drawn(mut knobs) in timeline_patch(),
        Drawn(other) in timeline_patch(),
        picks in prop::collection::vec(any::<prop::sample::Index>(), 32),
        (from, to) in (1..1500_usize, 1500..3000_usize),
    ) {
        (knobs.bypass, knobs.scene_amounts) = (false, Default::default());
        let is_allowed = |row: &&Setting| row.lane.is_some() && scenes::role(row) != Role::Excluded;
        let allowed = Vec::from_iter(table::settings().iter().filter(is_allowed));
        let (mut arranged, mut changed) = (knobs.clone(), knobs.clone());
        for setting in picks.iter().map(|pick| pick.get(&allowed).whole()) {
            scenes::set(&mut arranged, 2, setting, setting.get(&other)).unwrap();
            setting.set(&mut changed, setting.get(&other));
        }
        let beats = |sample: usize| sample as f64 / BEAT as f64;
        arranged.scenes.add_stretch(Stretch::new(2, beats(from), beats(to))).unwrap();

        let [played, outside, inside] = [arranged, knobs, changed].map(|settings| Rig::new(&settings).play(4000).stop(1).cut());
        for (frames, wanted) in [(0..from, &outside), (from..to, &inside), (to..4000, &outside)] {
            for lane in 0..LANES {
                let gap = largest_gap(&played.values[lane][frames.clone()], &wanted.values[lane][frames.clone()]);
                prop_assert!(gap <= 1e-6, "lane {lane} in {frames:?}");
            }
        }
        prop_assert_eq!(played.hanging_notes(), 0);
    }
}

#[test]
fn a_stretch_repeats_until_a_repeat_is_cut_short() {
    let fill = stretch(0.75, 1.0, |fill| (fill.every, fill.until) = (1.0, 2.875));
    let take = Rig::new(&song(FLAT, &[RAISED], &[fill])).seek(-24_000).play(6 * BEAT).cut();
    let sixteenths = [7.0, 8.0, 11.0, 12.0, 15.0, 15.5];
    assert_eq!(jumps(&take.values[0]), sixteenths.map(|step| (step * STEP as f64) as usize));
}

#[test]
fn a_ramp_moves_on_every_32_samples_and_the_other_settings_switch_half_way() {
    let swell = stretch(1.0, 4.0, |swell| (swell.ramp_in, swell.ramp_out) = (1.0, 0.5));
    let settings = song(FLAT, &[&format!("{RAISED} lane2.on=true")], &[swell]);
    let take = Rig::new(&edited(*settings, "lane2.min=1")).play_in(5 * BEAT, &[37]).cut();
    for (sample, &value) in take.values[0].iter().enumerate() {
        let beats = (sample / 32 * 32) as f64 / BEAT as f64;
        let weight = (beats - 1.0).min((4.0 - beats) / 0.5).clamp(0.0, 1.0);
        assert!((f64::from(value) - weight).abs() <= 0.51e-4, "{value} at {sample}");
    }
    assert_eq!(jumps(&take.values[1]), [6 * STEP, 15 * STEP]);
}

fn hearing_two_tones(settings: &Settings) -> Rig {
    let mut rig = Rig::new(settings).hearing(sine(220.0, RATE, 0.25));
    rig.inputs[1] = Box::new(sine(330.0, RATE, 0.25));
    rig
}

/// Plays `settings` from `start` as a host would automate it: the settings that the scenes give are
/// set every 32 samples, in an engine that has no scenes.
fn automated(settings: &Settings, start: usize, steps: usize) -> Rig {
    let at = |sample| scenes::played(settings, &Weights::at(settings, sample as f64 / BEAT as f64));
    let mut rig = hearing_two_tones(&at(start));
    rig.seek(start as i64);
    for step in 0..steps {
        rig.engine.set(&at(start + 32 * step));
        rig.play(32);
    }
    rig
}

#[test]
fn a_ramp_of_any_knob_its_depths_or_the_mix_sounds_like_automation() {
    let knobs = "fx.filter=low lane1.source=wave lane2.on=true lane2.polarity=unipolar mix=0.75 \
                 echo.division=1/64";
    let swell = stretch(0.0, 1.0, |swell| (swell.ramp_in, swell.ramp_out) = (0.5, 0.25));
    let targets = table::KNOBS.iter().map(|knob| {
        let depths = (1..=3).map(|lane| format!("lane{lane}.{}", knob.depth_key));
        Vec::from_iter(depths.chain(knob.key().map(String::from)))
    });
    for keys in targets.chain([vec!["mix".to_owned()]]) {
        // The second scene lies over the ramp, and is held at a quarter by its amount.
        let mut settings = song(&format!("{knobs} scene2.amount=0.25"), &[], &[swell]);
        for setting in keys.iter().map(|key| find(key)) {
            setting.set(&mut settings, setting.from_travel(0.55));
            scenes::set(&mut settings, 0, setting, setting.from_travel(0.7)).unwrap();
            scenes::set(&mut settings, 1, setting, setting.from_travel(0.45)).unwrap();
        }
        let mut still = settings.clone();
        still.scenes.clear_stretches();
        for (start, steps) in [(0, 800), (3200, 100), (19_200, 100)] {
            let play = |settings: &Settings| {
                let mut rig = hearing_two_tones(settings);
                rig.seek(start as i64).play_in(32 * steps, &[500, 37]);
                (rig.cut().audio, rig.engine.snapshot())
            };
            let ((audio, snapshot), mut wanted) =
                (play(&settings), automated(&settings, start, steps));
            let last_step = (start + 32 * (steps - 1)) as f64 / BEAT as f64;
            let weight = Weights::at(&settings, last_step).glided[0];
            assert!((snapshot.scene_weights.glided[0] - weight).abs() < 1e-9, "{keys:?}");
            // Automation is rounded to each setting's resolution, and a ramp is not.
            let wanted = wanted.cut().audio.concat();
            let error = rms_gap(&audio.concat(), &wanted);
            let ramp = rms_gap(&play(&still).0.concat(), &wanted);
            assert!(error < ramp / 500.0, "{keys:?} from {start}: {error} against {ramp}");
        }
    }
}

fn rms_gap(one: &[f32], other: &[f32]) -> f64 {
    assert_eq!(one.len(), other.len());
    rms(&Vec::from_iter(one.iter().zip(other).map(|(one, other)| one - other)))
}

#[test]
fn an_effect_that_a_ramp_starts_or_stops_does_not_click_and_then_leaves_the_sound_alone() {
    let swell = stretch(0.25, 1.0, |swell| (swell.ramp_in, swell.ramp_out) = (0.25, 0.25));
    for (knobs, scene) in [
        ("", "fx.gain_db=-20"),
        ("", "lane1.to.volume=1"),
        ("", "fx.pan=1"),
        ("fx.gain_db=-20 mix=0", "mix=1"),
    ] {
        let input = sine(50.0, RATE, 0.5);
        let take = Rig::new(&song(knobs, &[scene], &[swell])).hearing(input).play(3 * BEAT).cut();
        let (dry, audio) = (Vec::from_iter((0..3 * BEAT as i64).map(input)), &take.audio[0]);
        assert_eq!(
            (&audio[..STEP], &audio[2 * BEAT..]),
            (&dry[..STEP], &dry[2 * BEAT..]),
            "{scene}"
        );
        assert!(largest_gap(&audio[STEP..2 * STEP], &dry[STEP..2 * STEP]) > 0.05, "{scene}");
        assert!(steepest(audio) < 0.0103, "{scene}: {}", steepest(audio));
    }
}

#[test]
fn a_knob_glides_along_its_travel_and_later_scenes_lie_over_earlier_ones() {
    let scenes = ["fx.cutoff_hz=10000 fx.filter=high", "fx.cutoff_hz=100 fx.filter=band"];
    let mut settings = song("fx.cutoff_hz=100", &scenes, &[]);
    let mut played = |amounts: [f64; 2]| {
        settings.scene_amounts[..2].copy_from_slice(&amounts);
        let played = scenes::played(&settings, &Weights::at(&settings, 0.0));
        (played.fx.cutoff_hz, find("fx.filter").format(find("fx.filter").get(&played)))
    };
    assert_eq!(played([0.25, 0.0]), (316.23, "off".into()));
    assert_eq!(played([0.5, 0.0]), (1000.0, "high".into()));
    assert_eq!(played([1.0, 0.25]), (3162.3, "high".into()));
    assert_eq!(played([1.0, 1.0]), (100.0, "band".into()));
}

#[test]
fn a_scenes_weight_is_the_largest_of_its_amount_its_key_and_its_stretches() {
    let rise = stretch(0.0, 1.0, |rise| rise.ramp_in = 1.0);
    let knobs = format!("{FLAT} scene1.amount=0.25 scenes.keys=hold");
    let settings = song(&knobs, &[RAISED], &[rise, Stretch::new(0, 0.375, 0.5)]);
    let take = with_keys(&settings, &[key(30_000, 24, true), key(31_000, 24, false)], 2 * BEAT);
    let values = [0, 9_600, 19_200, 29_999, 30_000, 31_000].map(|sample| take.values[0][sample]);
    assert_eq!(values, [0.25, 1.0, 0.8, 0.25, 1.0, 0.25]);
}

#[test]
fn only_ranges_depths_effect_knobs_mix_and_slot_values_glide() {
    for setting in table::settings() {
        let key = setting.short_key();
        let glides = ["min", "max", "mix"].contains(&key)
            || key.starts_with("to.")
            || setting.knob.is_some()
            || key.starts_with("slot") && key.ends_with(".value");
        let is_excluded =
            ["clock", "restart", "bypass", "main_out", "stopped", "midi.thru", "midi.max_rate_hz"]
                .contains(&key)
                || key.starts_with("scene");
        let wanted =
            [(glides, Role::Glides), (is_excluded, Role::Excluded), (true, Role::Switches)];
        assert_eq!(
            Some(scenes::role(setting)),
            wanted.iter().find(|role| role.0).map(|role| role.1),
            "{key}"
        );
    }
}

#[test]
fn a_switch_is_a_seek_for_the_lanes_that_it_changes_and_for_no_other() {
    let second = MELODY.replace("lane1", "lane2");
    let knobs = format!("{MELODY} {second} lane2.on=true lane2.midi.channel=2 lane2.link.lane=1");
    let starts = |scene: &str| {
        let settings = song(&knobs, &[scene], &[Stretch::new(0, 0.5, 1.25)]);
        let take = Rig::new(&settings).play(2 * BEAT).stop(1).cut();
        assert_eq!(take.hanging_notes(), 0);
        let on_channel =
            |status: u8| take.midi.iter().filter(move |event| event.bytes[0] == status);
        [0x90, 0x91]
            .map(|status| Vec::from_iter(on_channel(status).map(|event| event.timing / STEP)))
    };
    assert_eq!(starts("lane1.on=false"), [vec![0, 5], vec![0, 4]]);
    assert_eq!(starts("lane1.division=1/16"), [vec![0, 2, 3, 4, 5], vec![0, 4]]);
    assert_eq!(starts("lane1.value_seed=7"), [vec![0, 2, 4, 5], vec![0, 2, 4, 5]]);
    assert_eq!(starts("lane1.to.gain=0.5 fx.filter=low"), [vec![0, 4], vec![0, 4]]);
}

#[test]
fn changing_scene_never_clicks() {
    // Each scene starts an effect, changes a mode or moves a knob over its whole range at once.
    for scene in [
        "lane1.on=false",
        "lane1.division=1/32 seed=9",
        "fx.gain_db=-60",
        "mix=0",
        "fx.filter=high fx.cutoff_hz=8000",
        "fx.filter=low fx.slope=24",
        "fx.echo=1",
        "fx.pan=1 fx.width=0",
        "fx.band_low_hz=2000",
        "time.lane=1 time.chance=1",
    ] {
        let flicker = stretch(0.13, 0.3, |flicker| flicker.every = 0.37);
        let settings = song("lane1.to.volume=1", &[scene], &[flicker]);
        let play = |settings: &Settings| {
            Rig::new(settings).hearing(sine(50.0, RATE, 0.5)).play(4 * BEAT).cut()
        };
        let (take, plain) = (play(&settings), play(&patch("lane1.to.volume=1")));
        assert!(largest_gap(&take.audio[0], &plain.audio[0]) > 0.02, "{scene} is not heard");
        // The sine moves by 0.0033 a sample, and a 3 ms declick over twice its level by 0.007.
        assert!(steepest(&take.audio[0]) < 0.0103, "{scene}: {}", steepest(&take.audio[0]));
    }
}

#[test]
fn the_first_block_starts_in_its_scene_with_no_glide_from_the_knobs() {
    let (knobs, scene) = ("fx.filter=low", "fx.cutoff_hz=200 fx.gain_db=-12 fx.drive=0.5");
    let settings = song(knobs, &[scene], &[Stretch::new(0, 0.0, 4.0)]);
    assert_eq!(
        Rig::new(&settings).play(STEP).cut(),
        Rig::new(&edited(patch(knobs), scene)).play(STEP).cut()
    );
}

#[test]
fn a_stopped_song_plays_the_scenes_at_its_cursor_while_the_lanes_run_on() {
    let mut rig = Rig::new(&song(FLAT, &[RAISED], &[Stretch::new(0, 1.0, 1.25)]));
    for (cursor, value) in [(BEAT - 100, 0.0), (BEAT, 1.0), (2 * BEAT, 0.0)] {
        assert_eq!(rig.seek(cursor as i64).stop(2 * STEP).cut().values[0], [value; 2 * STEP]);
    }
}

#[test]
fn a_knob_that_is_turned_under_a_scene_is_heard_once_the_scene_is_over_or_removed() {
    let mut settings =
        song(FLAT, &[RAISED], &[Stretch::new(0, 0.0, 1.0), Stretch::new(0, 2.0, 4.0)]);
    let mut rig = Rig::new(&settings);
    rig.play(STEP);
    *settings = edited(*settings, "lane1.min=0.5 lane1.max=0.5");
    rig.engine.set(&settings);
    rig.play(8 * STEP);
    settings.scenes = Scenes::default();
    rig.engine.set(&settings);
    let values = &rig.play(STEP).cut().values[0];
    assert_eq!(
        (jumps(values), values[BEAT], values[9 * STEP]),
        (vec![BEAT, 2 * BEAT, 9 * STEP], 0.5, 0.5)
    );
    assert_eq!(rig.engine.snapshot().scene_weights, Weights::default());
}

#[test]
fn keys_hold_or_latch_their_scenes_at_once_or_on_the_next_beat_or_bar() {
    let keys = [
        key(1000, 36, true),
        key(2000, 36, false),
        key(100_000, 37, true),
        key(130_000, 37, false),
        key(200_000, 37, true),
    ];
    for (mode, quantise, changes) in [
        ("off", "off", vec![]),
        (
            "hold",
            "off",
            vec![(1000, 1.0), (2000, 0.0), (100_000, 0.5), (130_000, 0.0), (200_000, 0.5)],
        ),
        ("latch", "off", vec![(1000, 1.0), (100_000, 0.5), (200_000, 0.0)]),
        // A tap that is over before the beat still plays for that one beat.
        (
            "hold",
            "beat",
            vec![(BEAT, 1.0), (2 * BEAT, 0.0), (5 * BEAT, 0.5), (6 * BEAT, 0.0), (9 * BEAT, 0.5)],
        ),
        ("latch", "bar", vec![(4 * BEAT, 1.0), (8 * BEAT, 0.5), (12 * BEAT, 0.0)]),
    ] {
        let knobs =
            format!("{FLAT} scenes.keys={mode} scenes.quantise={quantise} scenes.first_key=36");
        let values =
            &with_keys(&song(&knobs, &[RAISED, "lane1.max=1"], &[]), &keys, 13 * BEAT).values[0];
        let found =
            Vec::from_iter(jumps(values).into_iter().map(|sample| (sample, values[sample])));
        assert_eq!(found, changes, "{mode}, {quantise}");
    }
}

#[test]
fn a_scenes_key_goes_nowhere_else_but_a_note_that_it_began_still_ends() {
    let knobs = "lane1.source=wave lane1.restart=note midi.thru=true scenes.first_key=36";
    let (plain, keyed) = (patch(knobs), edited(patch(knobs), "scenes.keys=hold"));
    let others = [key(10, 35, true), key(20, 44, true), key(30, 35, false), key(40, 44, false)];
    let pressure = MidiEvent { timing: 60, bytes: [0xA0, 36, 50] };
    let all = [
        &others[..],
        &[key(50, 36, true), pressure, key(70, 43, true), key(80, 36, false), key(90, 43, false)],
    ]
    .concat();
    assert_eq!(with_keys(&keyed, &all, 512), with_keys(&plain, &others, 512));
    assert_eq!(with_keys(&edited(keyed, "bypass=true"), &all, 512).midi, all);

    let mut rig = Rig { incoming: vec![key(0, 36, true), key(600, 36, false)], ..Rig::new(&plain) };
    rig.play(512).engine.set(&keyed);
    assert_eq!(rig.play(512).cut().midi, [key(0, 36, true), key(600, 36, false)]);
}

#[test]
fn a_forecast_has_a_piece_between_each_two_switches() {
    let fill = stretch(12.0, 16.0, |fill| (fill.every, fill.ramp_in) = (16.0, 2.0));
    let forecast =
        SongForecast::new(&song("", &["lane1.division=1/32"], &[fill]), &Snapshot::default());
    let pieces = forecast.pieces(8.0..30.0);
    assert_eq!(pieces, [8.0..13.0, 13.0..16.0, 16.0..29.0, 29.0..30.0]);
    let rates = pieces.iter().map(|piece| forecast.piece(piece.start).steps_per_beat(0));
    assert_eq!(Vec::from_iter(rates), [4.0, 8.0, 4.0, 8.0]);
}

#[test]
fn what_cannot_be_added_is_refused_with_its_reason_and_changes_nothing() {
    let mut settings = Box::new(Settings::default());
    let switching = table::settings().iter().filter(|row| scenes::role(row) == Role::Glides);
    for setting in switching.take(Scenes::MAX_SETTINGS) {
        scenes::set(&mut settings, 0, setting, 0.5).unwrap();
    }
    let before = settings.clone();
    assert_eq!(scenes::set(&mut settings, 0, find("lane4.swing"), 0.1), Err(SceneError::SceneFull));
    assert_eq!(
        scenes::set(&mut settings, 1, find("lane1.clock"), 1.0),
        Err(SceneError::NotAllowed)
    );
    assert_eq!(scenes::set(&mut settings, 8, find("mix"), 1.0), Err(SceneError::OutOfRange));
    for (bad, error) in [
        (Stretch::new(8, 0.0, 1.0), SceneError::OutOfRange),
        (Stretch::new(0, f64::NAN, 1.0), SceneError::OutOfRange),
        (Stretch::new(0, 1.0, 1.0), SceneError::Backward),
        (stretch(1.0, 2.0, |bad| bad.until = 1.0), SceneError::Backward),
        (
            stretch(1.0, 2.0, |bad| (bad.ramp_in, bad.ramp_out) = (0.75, 0.5)),
            SceneError::RampsTooLong,
        ),
        (stretch(1.0, 2.0, |bad| bad.every = 0.5), SceneError::RepeatsTooSoon),
        (stretch(1.0, 1.01, |bad| bad.every = 0.02), SceneError::RepeatsTooSoon),
        (stretch(1.0, f64::INFINITY, |bad| bad.every = 4.0), SceneError::RepeatsTooSoon),
    ] {
        assert_eq!(settings.scenes.add_stretch(bad), Err(error), "{bad:?}");
    }
    assert_eq!(settings, before);
    let added =
        (0..=Scenes::MAX_STRETCHES).map(|_| settings.scenes.add_stretch(Stretch::new(0, 0.0, 1.0)));
    assert_eq!(Vec::from_iter(added.filter_map(Result::err)), [SceneError::ArrangementFull]);
}
