//! The effects, measured for what an ear would notice.

use std::f64::consts::PI;

use fermata_dsp::Settings;

use crate::rig::{
    RATE, Rig, STEP, amplitude_at, decibels, edited, largest_gap, noise, patch, rms, sine, steepest,
};

/// A lane that leaps between 0 and 1 at every step.
const LEAPING: &str = "lane1.source=wave lane1.wave.shape=square lane1.wave.steps=2";

fn bits(samples: &[f32]) -> Vec<u32> {
    samples.iter().map(|sample| sample.to_bits()).collect()
}

/// Anything that a float can be.
fn any_float(sample: i64) -> f32 {
    [-0.0, 1e-42, f32::NAN, f32::INFINITY, 3e30, -1.17e-38, -f32::MIN_POSITIVE]
        .get(sample as usize % 16)
        .copied()
        .unwrap_or(noise(sample))
}

fn steady_gain(rate: f64, hz: f64, assignments: &str) -> [f64; 2] {
    let take = Rig::at_rate(rate, &patch(assignments))
        .hearing(sine(hz, rate, 0.25))
        .play(2 * rate as usize)
        .cut();
    take.audio.map(|audio| rms(&audio[rate as usize..]) / (0.25 / 2f64.sqrt()))
}

#[test]
fn neutral_settings_and_bypass_pass_all_but_subnormals_bit_for_bit() {
    let input = (0..20_000).map(any_float);
    let input: Vec<_> =
        input.map(|sample| if sample.is_subnormal() { 0.0 } else { sample }).collect();
    for settings in [
        Settings::blank(),
        patch("mix=0.3"),
        edited(Settings::default(), "bypass=on"),
        edited(Settings::default(), "mix=0"),
    ] {
        assert!(
            bits(&Rig::new(&settings).hearing(any_float).play(20_000).cut().audio[1])
                == bits(&input)
        );

        let mut rig =
            Rig::new(&edited(Settings::default(), "fx.drift=0.5 fx.crush=0.5 fx.gain_db=-3 fx.drive=0.5 fx.slope=24 time.lane=1 fx.band_low_hz=99"))
                .hearing(any_float);
        rig.play(1000).engine.set(&settings);
        assert!(bits(&rig.play(19_000).cut().audio[0][12_000..]) == bits(&input[12_000..]));
    }
}

#[test]
fn the_filters_measured_response_matches_its_formula() {
    for (rate, cutoff, resonance) in [
        (48_000.0, 1000.0, 0.0),
        (44_100.0, 200.0, 0.7),
        (44_100.0, 15_000.0, 0.4),
        (96_000.0, 40.0, 0.2),
    ] {
        let damping = 2f64.sqrt() / 2f64.powf(4.5 * resonance);
        for hz in [cutoff / 4.0, cutoff, cutoff * 1.25] {
            let w = (PI * hz / rate).tan() / (PI * cutoff / rate).tan();
            let low = 1.0 / (1.0 - w * w).hypot(damping * w);
            let flat = 1.0 / (1.0 - w * w).hypot(2f64.sqrt() * w);
            for (mode, expected) in [
                ("low", low),
                ("band", damping * w * low),
                ("high", w * w * low),
                ("notch", (1.0 - w * w).abs() * low),
                ("low fx.slope=24", low * flat),
                ("band fx.slope=24", (damping * w * low).powi(2)),
                ("high fx.slope=24", w.powi(4) * low * flat),
                ("notch fx.slope=24", ((1.0 - w * w) * low).powi(2)),
            ] {
                let [measured, _] = steady_gain(
                    rate,
                    hz,
                    &format!("fx.filter={mode} fx.cutoff_hz={cutoff} fx.resonance={resonance}"),
                );
                assert!(
                    (measured - expected).abs() < 2e-3 * expected.max(1.0),
                    "{mode} at {cutoff}, {hz} Hz: {measured}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn the_filter_stays_stable_under_full_range_jumps() {
    for (rate, mode, rate_hz) in [
        (8000.0, "low", 48_000),
        (44_100.0, "high", 3000),
        (48_000.0, "band", 50),
        (768_000.0, "low", 48_000),
        (8000.0, "high fx.slope=24", 48_000),
        (44_100.0, "low fx.slope=24", 3000),
        (48_000.0, "band fx.slope=24", 50),
        (96_000.0, "notch fx.slope=24", 700),
        (192_000.0, "low fx.slope=24", 20),
        (768_000.0, "low fx.slope=24", 48_000),
    ] {
        let settings = patch(&format!(
            "declick_ms=0 fx.filter={mode} fx.cutoff_hz=632 fx.resonance=1 lane1.to.cutoff=1 lane1.spread=1 lane1.clock=free lane1.rate_hz={rate_hz}"
        ));
        let audio = &Rig::at_rate(rate, &settings).play(200_000).cut().audio[0];
        assert!(largest_gap(audio, &vec![0.0; audio.len()]) < 32.0, "{mode} at {rate}");
        assert!(rms(&audio[100_000..]) < 1.5 * rms(&audio[..100_000]));
    }
}

#[test]
fn nan_never_sticks_and_silence_ends_in_true_zeros() {
    for keys in [
        "fx.resonance=0.9 fx.drift=0.3 fx.crush=0.02",
        "fx.slope=24 fx.drive=1 fx.band_low_hz=200 fx.band_high_hz=5000",
        "time.lane=1 time.chance=1 time.stop=1 fx.echo=1 echo.division=1/64 echo.pingpong=on",
    ] {
        let audio = &Rig::new(&edited(Settings::default(), keys))
            .hearing(|n| if n < 1000 { any_float(n) } else { 0.0 })
            .play(96_000)
            .cut()
            .audio[0];
        assert!(audio.iter().all(|sample| sample.is_finite()) && rms(&audio[..1000]) > 0.01);
        assert!(audio[90_000..].iter().all(|&sample| sample == 0.0), "{keys}");
    }
}

#[test]
fn gain_pan_width_and_mix_have_their_stated_laws() {
    let near = |assignments: &str, expected: [f64; 2]| {
        let measured = steady_gain(8000.0, 100.0, assignments);
        assert!(
            (measured[0] - expected[0]).abs() + (measured[1] - expected[1]).abs() < 2e-5,
            "{assignments}: {measured:?}"
        );
    };
    near("fx.gain_db=-20", [0.1, 0.1]);
    near("fx.gain_db=-60", [0.0, 0.0]);
    near("fx.gain_db=-60 mix=0.25", [0.75, 0.75]);
    near("fx.pan=1", [0.0, 2f64.sqrt()]);
    near("fx.pan=-0.5", [(PI / 8.0).cos(), (PI / 8.0).sin()].map(|gain| gain * 2f64.sqrt()));
    // Lanes sum: 0.25 · (1 − 0.5) − 0.5 · 0.5 of 72 dB is −9 dB.
    let summed = "lane1.min=1 lane1.to.gain=0.25 lane2.on=on lane2.min=0.5 lane2.max=0.5 lane2.to.gain=-0.5 lane2.polarity=unipolar lane3.to.gain=1";
    near(summed, [10f64.powf(-9.0 / 20.0); 2]);

    let [left, right] = Rig::new(&patch("fx.width=0")).play(1000).cut().audio;
    assert!(largest_gap(&left, &right) < 1e-6 && rms(&left) > 0.1);
}

#[test]
fn on_a_mono_track_pan_and_width_do_nothing() {
    let mut rig = Rig::new(&patch("lane1.to.pan=1 lane1.to.width=1 fx.pan=0.5"));
    rig.channels = 1;
    assert!(rig.play(5000).cut().audio[0] == (0..5000).map(noise).collect::<Vec<_>>());
}

#[test]
fn the_declick_is_a_straight_ramp_that_ends_on_time() {
    let settings = patch(&format!("{LEAPING} lane1.to.gain=-1 lane1.polarity=unipolar"));
    let audio = &Rig::new(&settings).hearing(|_| 1.0).play(2 * STEP).cut().audio[0];
    let ramp: Vec<_> = (0..200).map(|i| (i as f32 / 144.0).min(1.0)).collect();
    assert!(largest_gap(&audio[STEP - 1..][..ramp.len()], &ramp) < 1e-6);
}

#[test]
fn a_bass_note_has_no_click_through_jumps_seeks_edits_and_switches() {
    // The sine's own steepest step is 0.0033, and a leap of its full height over 3 ms adds 0.005.
    let steepest_with = |declick_ms: f64| {
        let mut settings =
            patch(&format!("{LEAPING} declick_ms={declick_ms} lane1.to.pan=1 lane1.offset=0.04"));
        let mut rig = Rig::new(&settings).hearing(sine(50.0, RATE, 0.5));
        let edits = "lane1.division=1/4t bypass=on bypass=off fx.filter=high fx.filter=low fx.cutoff_hz=90 fx.slope=24
            fx.filter=notch fx.filter=high fx.slope=12 fx.filter=off fx.band_low_hz=60 fx.band_high_hz=200 bypass=on bypass=off
            fx.band_low_hz=900 fx.band_high_hz=20000 fx.band_low_hz=20 lane1.to.pan=0
            lane1.to.gain=0.1 lane1.on=off fx.gain_db=-60 fx.gain_db=0 mix=0 mix=1 fx.drift=1 fx.drift=0 main_out=cv main_out=audio
            declick_ms=80 fx.pan=1 declick_ms=3 lane1.on=on lane1.to.pan=1 seed=3";
        for edit in edits.split_whitespace() {
            settings = edited(settings, edit);
            rig.play(1200).engine.set(&settings);
            let position = rig.position;
            rig.play(960).seek(position + 960 * 8);
        }
        steepest(&rig.cut().audio[0])
    };
    assert!(steepest_with(3.0) < 0.012, "{}", steepest_with(3.0));
    assert!(steepest_with(0.0) > 0.1);
}

#[test]
fn drift_is_an_accurate_delay_and_a_jump_in_it_glides() {
    for (drift, samples) in [(0.0011, 0.528), (0.5011, 240.528), (1.0, 480.0)] {
        let audio = &Rig::new(&patch(&format!("fx.drift={drift}")))
            .hearing(sine(1000.0, RATE, 1.0))
            .play(2000)
            .cut()
            .audio[0];
        let delayed: Vec<_> = (500..2000)
            .map(|n| (2.0 * PI * 1000.0 * (f64::from(n) - samples) / RATE).sin() as f32)
            .collect();
        assert!(largest_gap(&audio[500..], &delayed) < 1e-4, "{drift}");
    }
    let settings = patch(&format!("{LEAPING} declick_ms=0 fx.drift=0.5 lane1.to.drift=1"));
    let audio = &Rig::new(&settings).hearing(sine(250.0, RATE, 1.0)).play(4 * STEP).cut().audio[0];
    let own_slope = (2.0 * PI * 250.0 / RATE) as f32;
    assert!((1.05 * own_slope..1.11 * own_slope).contains(&steepest(audio)));
}

#[test]
fn crush_grows_from_clean_and_adds_no_dc() {
    let input: Vec<_> = (0..48_000).map(sine(441.0, RATE, 0.5)).collect();
    let crushed = |amount: f64| {
        Rig::new(&patch(&format!("fx.crush={amount}")))
            .hearing(sine(441.0, RATE, 0.5))
            .play(48_000)
            .cut()
            .audio[0]
            .clone()
    };
    let errors = [0.001, 0.25, 0.5, 0.75, 1.0].map(|amount| largest_gap(&crushed(amount), &input));
    assert!(errors.is_sorted() && errors[0] < 2e-4 && errors[4] > 0.1, "{errors:?}");

    let full = crushed(1.0);
    assert!(full.iter().sum::<f32>().abs() / 48_000.0 < 1e-3);
    assert!(full.chunks(16).all(|held| steepest(held) < 1e-6));
    assert!(full.iter().all(|sample| (sample * 8.0 - (sample * 8.0).round()).abs() < 1e-4));
}

#[test]
fn the_main_output_can_carry_the_first_two_lanes_exactly() {
    let take = Rig::new(&edited(
        Settings::default(),
        "main_out=cv lane2.on=on lane2.cv=bipolar lane2.source=noise",
    ))
    .play(30_000)
    .cut();
    assert!(take.audio[..] == take.values[..2]);
    assert!(take.audio[1].iter().any(|&value| value < 0.0));
}

#[test]
fn volume_only_ever_turns_down_by_its_formula_and_lanes_multiply() {
    let keys = "declick_ms=0 lane1.source=rline lane1.to.volume=0.75 lane1.polarity=bipolar \
                lane2.on=on lane2.levels=2 lane2.to.volume=1";
    let take = Rig::new(&patch(keys)).hearing(|_| 1.0).play(200_000).cut();
    for (frame, &heard) in take.audio[0].iter().enumerate() {
        let expected = (1.0 - 0.75 * (1.0 - take.values[0][frame])) * take.values[1][frame];
        assert!((heard - expected).abs() < 1e-6 && heard <= 1.0, "{frame}: {heard} and {expected}");
    }
    let gate =
        Rig::new(&patch("lane1.levels=2 lane1.to.volume=1")).hearing(|_| 0.7).play(200_000).cut();
    let at = |level: f32| gate.audio[0].iter().filter(|&&sample| sample == level).count();
    assert!(at(0.0) > 20_000 && at(0.7) > 20_000 && at(0.0) + at(0.7) > 198_000);
    assert!(steepest(&gate.audio[0]) < 0.7 / 140.0, "it is declicked");
}

/// These are the figures in the manual.
#[test]
fn automation_in_long_blocks_leaves_sidebands_that_a_longer_declick_removes() {
    let sideband = |declick_ms: f64| {
        let mut settings = patch(&format!("declick_ms={declick_ms}"));
        let mut rig = Rig::new(&settings).hearing(sine(1000.0, RATE, 0.5));
        for block in 0..48 {
            settings.fx.gain_db = -12.0 + 0.25 * f64::from(block);
            rig.engine.set(&settings);
            rig.play_in(2048, &[2048]);
        }
        let audio = &rig.cut().audio[0];
        decibels(
            amplitude_at(audio, 1000.0 + RATE / 2048.0, RATE) / amplitude_at(audio, 1000.0, RATE),
        )
    };
    let (short, long) = (sideband(3.0), sideband(43.0));
    assert!((-48.0..-46.0).contains(&short) && long < -80.0, "{short} and {long}");
}
