//! Where the steps fall, under everything that a transport does.

use fermata_dsp::{Cycle, MidiEvent, Modulator, Pattern, Settings, Transport};

use crate::rig::{RATE, Rig, STEP, edited, jumps, patch, rounded, steepest};

/// A lane that jumps at every step.
fn every_step(more: &str) -> Settings {
    edited(patch("lane1.sm.min_hold=1 lane1.sm.max_hold=1"), more)
}

#[test]
fn an_hour_into_128_bpm_at_44100_every_jump_is_on_its_exact_sample() {
    let mut modulator = Modulator::new(44_100.0, &every_step(""));
    let (mut block, mut last, mut step) = ([0.0; 4096], f32::NAN, 0_i64);
    for start in (0..3610 * 44_100).step_by(block.len()) {
        modulator.render(
            &rounded(Transport::rolling(start, 44_100.0, 128.0)),
            [&mut block, &mut [], &mut [], &mut []],
        );
        if block[4095] != last {
            // A step is 5,167.96875 samples, which is 165,375 / 32.
            let exact = (step * 165_375 + 31) / 32;
            assert_eq!(start + block.partition_point(|&value| value == last) as i64, exact);
            (last, step) = (block[4095], step + 1);
        }
    }
    assert!(step > 30_720);
}

#[test]
fn ten_hours_in_a_seek_lands_jumps_on_their_exact_samples() {
    let mut rig = Rig::at_rate(44_100.0, &every_step(""));
    rig.tempo = 128.0;
    let start = 36_000 * 44_100 - 100;
    let exact: Vec<_> =
        (307_200..307_208).map(|step: i64| ((step * 165_375 + 31) / 32 - start) as usize).collect();
    assert_eq!(jumps(&rig.seek(start).play(40_000).cut().values[0]), exact);
}

#[test]
fn a_sample_of_host_jitter_moves_nothing() {
    let settings = every_step("lane1.move=0.5 lane2.on=on lane2.clock=free lane2.source=rline");
    let mut rig = Rig::new(&settings);
    for jitter in [0, 1, -1, 1, 0, -1].into_iter().cycle().take(60) {
        rig.block(&Transport::rolling(rig.position + jitter, RATE, 120.0), 500);
    }
    assert!(rig.cut() == Rig::new(&settings).play(30_000).cut());
}

#[test]
fn beats_given_only_to_the_tick_move_nothing() {
    let mut rig = Rig::new(&every_step(""));
    for _ in 0..60 {
        let transport = rig.transport();
        rig.block(
            &Transport {
                beats: transport.beats.map(|beats| (beats * 1920.0).floor() / 1920.0),
                ..transport
            },
            499,
        );
    }
    assert_eq!(jumps(&rig.cut().values[0]), [STEP, 2 * STEP, 3 * STEP, 4 * STEP]);
}

#[test]
fn synced_lanes_follow_a_tempo_change_and_free_lanes_ignore_it() {
    let mut rig = Rig::new(&every_step(
        "lane2.on=on lane2.clock=free lane2.sm.min_hold=1 lane2.sm.max_hold=1",
    ));
    rig.play(2 * STEP);
    let take = rig.block(&Transport { tempo: Some(240.0), ..rig.transport() }, 2 * STEP).cut();
    assert_eq!(jumps(&take.values[0]), [6000, 12_000, 15_000, 18_000, 21_000]);
    assert_eq!(jumps(&take.values[1]), [6000, 12_000, 18_000]);
}

#[test]
fn a_tempo_ramp_that_arrives_in_steps_sounds_each_note_once() {
    let mut rig = Rig::new(&every_step("lane1.midi.send=note lane1.midi.gate=1"));
    for _ in 0..375 {
        // From 240 down to 60 BPM over four seconds, which is ten beats.
        let seconds = rig.position as f64 / RATE;
        let (tempo, beats) = (240.0 - 45.0 * seconds, 4.0 * seconds - 0.375 * seconds * seconds);
        rig.block(&Transport { tempo: Some(tempo), beats: Some(beats), ..rig.transport() }, 511);
    }
    assert_eq!(rig.cut().times(0x90).len(), 40);
}

#[test]
fn swing_delays_odd_steps_and_offset_plays_early() {
    let played = |more| jumps(&Rig::new(&every_step(more)).play(4 * STEP).cut().values[0]);
    assert_eq!(played("lane1.swing=0.5"), [9000, 12_000, 21_000]);
    assert_eq!(played("lane1.offset=0.25"), [4500, 10_500, 16_500, 22_500]);
    assert_eq!(played("lane1.division=1/8t"), [8000, 16_000]);
    assert_eq!(played("lane1.division=1/16d"), [9000, 18_000]);
}

#[test]
fn a_rate_above_the_sample_rate_is_a_step_a_sample() {
    let settings = every_step("lane1.clock=free lane1.rate_hz=48000");
    let pattern = Pattern::new(&settings, 0);
    let steps: Vec<_> = (-300..300).map(|step| pattern.held(step) as f32).collect();
    assert_eq!(Rig::at_rate(8000.0, &settings).seek(-300).play(600).cut().values[0], steps);
}

#[test]
fn a_count_in_leaves_bar_one_unchanged() {
    let settings = patch("lane1.move=0.4 lane1.swing=0.2");
    let counted_in = Rig::new(&settings).seek(-96_000).play(192_000).cut();
    assert!(counted_in.values[0][96_000..] == Rig::new(&settings).play(96_000).cut().values[0]);
    assert!(!jumps(&counted_in.values[0][..96_000]).is_empty());
}

#[test]
fn with_the_transport_stopped_or_missing_lanes_run_on_and_nothing_sounds() {
    let settings = every_step("lane1.midi.send=note");
    let rolling = Rig::new(&settings).play(4 * STEP).cut();
    let missing = Rig::new(&settings).block(&Transport::default(), 4 * STEP).cut();
    assert!(missing.values == rolling.values && missing.audio == rolling.audio);
    assert!(missing.midi.is_empty() && missing.gates[0].iter().all(|&gate| gate == 0.0));

    let mut rig = Rig::new(&settings);
    let paused = rig.play(STEP).seek(0).stop(STEP).seek(0).stop(2 * STEP).cut();
    assert!(paused.values == rolling.values);
    assert!(
        rig.seek(0).play(4 * STEP).cut().values == rolling.values,
        "on play it is at the song position at once"
    );
}

#[test]
fn told_to_hold_a_stopped_lane_stands_still() {
    let take = Rig::new(&patch("stopped=hold lane1.source=rline")).play(1000).stop(20_000).cut();
    assert_eq!(jumps(&take.values[0]).last(), Some(&1000));
}

#[test]
fn a_loop_that_wraps_inside_a_block_plays_the_same_as_one_that_ends_it() {
    let settings = every_step(
        "lane1.move=0.3 lane1.midi.send=note lane2.on=on lane2.clock=free lane2.source=noise lane2.midi.send=cc",
    );
    let perform = |size: usize, jitter: &[i64]| {
        let mut rig = Rig::new(&settings);
        for (block, jitter) in (0..72_000 / size).zip(jitter.iter().cycle()) {
            let transport =
                Transport::rolling(24_000 + (block * size % 24_000) as i64 + jitter, RATE, 120.0);
            let cycle = Cycle { start_beats: 1.0, end_beats: 2.0, start_seconds: None };
            rig.block(&Transport { cycle: Some(cycle), ..transport }, size);
        }
        rig.cut()
    };
    let split = perform(500, &[0]);
    assert_eq!(split.times(0x90), (0..12).map(|step| step * STEP).collect::<Vec<_>>());
    assert!(split.values[1][..24_000] == split.values[1][48_000..]);
    assert!(perform(900, &[0]) == split);
    assert!(perform(900, &[0, 1, -1]) == split);
    assert_eq!(perform(500, &[0, 0, 0, -1, 1]).times(0x90).len(), 12);
}

#[test]
fn the_modulator_alone_wraps_a_loop_as_the_engine_does() {
    let settings = every_step("lane1.move=0.5 lane3.on=on lane3.link.lane=1 lane3.link.mode=min");
    let cycle = Cycle { start_beats: 0.0, end_beats: 0.5, start_seconds: None };
    let transport = Transport { cycle: Some(cycle), ..Transport::rolling(5000, RATE, 120.0) };
    let (mut first, mut third) = (vec![0.0; 30_000], vec![0.0; 30_000]);
    Modulator::new(RATE, &settings).render(&transport, [&mut first, &mut [], &mut third, &mut []]);
    let take = Rig::new(&settings).block(&transport, 30_000).cut();
    assert!(first == take.values[0] && third == take.values[2]);
    assert!(first[..12_000] == first[12_000..24_000]);
}

#[test]
fn restart_on_play_begins_at_step_0_and_ignores_seeks() {
    let from_the_top = Rig::new(&every_step("")).play(4 * STEP).cut();
    let mut rig = Rig::new(&every_step("lane1.restart=play"));
    rig.stop(777).cut();
    assert!(
        rig.seek(50_123).play(STEP + 5).seek(9).play(3 * STEP - 5).cut().values
            == from_the_top.values
    );
}

#[test]
fn off_the_timeline_a_change_of_rate_does_not_jump() {
    let steepest_with = |restart: &str| {
        let settings =
            patch(&format!("lane1.source=rline lane1.clock=free lane1.restart={restart}"));
        let mut rig = Rig::new(&settings);
        rig.play(100_000).engine.set(&edited(settings, "lane1.rate_hz=11"));
        steepest(&rig.play(1000).cut().values[0])
    };
    assert!(steepest_with("play") < 1e-3 && steepest_with("timeline") > 0.01);
}

#[test]
fn a_key_restarts_its_lane_on_the_sample_and_sounds_it_while_stopped() {
    let mut rig = Rig::new(&every_step(
        "lane1.restart=note lane1.midi.send=note lane1.midi.channel=2 midi.thru=off stopped=hold",
    ));
    rig.incoming = vec![
        MidiEvent { timing: 1234, bytes: [0x90, 40, 90] },
        MidiEvent { timing: 14_000, bytes: [0x80, 40, 0] },
    ];
    let take = rig.stop(30_000).cut();
    assert_eq!(take.times(0x90), [1234, 7234, 13_234]);
    assert_eq!(take.times(0x80), [4234, 10_234, 14_000]);
    assert_eq!(jumps(&take.values[0]), [7234, 13_234]);
}
