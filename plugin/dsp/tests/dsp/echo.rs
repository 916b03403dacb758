//! The echo.

use fermata_dsp::{Block, Engine, Transport};

use crate::rig::{RATE, Rig, STEP, amplitude_at, edited, noise, patch, sine, steepest};

fn impulse(sample: i64) -> f32 {
    if sample == 10 { 0.25 } else { 0.0 }
}

/// The time and the level of each sample that is louder than the DC blocker's faint tail.
fn hits(audio: &[f32]) -> Vec<(usize, f32)> {
    let loud = audio.iter().enumerate().filter(|(_, sample)| sample.abs() > 1e-3);
    loud.map(|(at, sample)| (at - 10, (sample * 400.0).round() / 100.0)).collect()
}

#[test]
fn repeats_fall_on_the_division_and_fade_by_the_feedback() {
    let keys = "fx.echo=0.8 echo.division=1/8 echo.feedback=0.5 echo.tone=1";
    let [left, right] = Rig::new(&patch(keys)).hearing(impulse).play(7 * STEP).cut().audio;
    assert_eq!(hits(&left), [(0, 1.0), (2 * STEP, 0.8), (4 * STEP, 0.4), (6 * STEP, 0.2)]);
    assert!(left == right);

    let bounced = patch(&format!("{keys} echo.pingpong=on"));
    let [left, right] = Rig::new(&bounced).hearing(impulse).play(7 * STEP).cut().audio;
    assert_eq!(hits(&left), [(0, 1.0), (2 * STEP, 0.8), (6 * STEP, 0.2)]);
    assert_eq!(hits(&right), [(0, 1.0), (4 * STEP, 0.4)]);
    let mut mono = Rig { channels: 1, ..Rig::new(&bounced).hearing(impulse) };
    assert_eq!(hits(&mono.play(7 * STEP).cut().audio[0]).len(), 4);
}

#[test]
fn a_division_of_two_seconds_fits_and_a_longer_one_is_halved() {
    for (division, samples) in [("1/1", 96_000), ("8/1", 96_000), ("1/1d", 72_000)] {
        let settings = patch(&format!("fx.echo=1 echo.division={division} echo.tone=1"));
        let audio = &Rig::new(&settings).hearing(impulse).play(100_000).cut().audio[0];
        assert_eq!(hits(audio), [(0, 1.0), (samples, 1.0)], "{division}");
    }
}

#[test]
fn the_tone_is_a_low_pass_from_400_hz() {
    let repeat = |tone: f64| {
        let settings = patch(&format!("fx.echo=1 echo.division=1/4 echo.tone={tone}"));
        let burst = |n: i64| if n < 24_000 { sine(4000.0, RATE, 0.25)(n) } else { 0.0 };
        amplitude_at(
            &Rig::new(&settings).hearing(burst).play(48_000).cut().audio[0][24_000..],
            4000.0,
            RATE,
        ) * 4.0
    };
    assert!(
        (repeat(0.0) - 0.1).abs() < 0.005
            && (0.7..0.8).contains(&repeat(0.7))
            && repeat(1.0) > 0.9999
    );
}

#[test]
fn a_tail_rings_on_after_the_send_closes_and_then_the_echo_stops_running() {
    let settings = patch("fx.echo=1 echo.division=1/2 echo.feedback=0.1 echo.tone=1");
    let late_nan = |n: i64| if n == 700_000 { f32::NAN } else { impulse(n) };
    let mut rig = Rig::new(&settings).hearing(late_nan);
    rig.play(100).engine.set(&edited(settings, "fx.echo=0"));
    let audio = &rig.play(700_000).cut().audio[0];
    assert_eq!(hits(audio), [(0, 1.0), (48_000, 1.0), (96_000, 0.1), (144_000, 0.01)]);
    assert!(audio[700_000].is_nan(), "a running effect would have cleared it");
}

#[test]
fn full_feedback_stays_bounded_for_ten_minutes() {
    const RATE: f64 = 8000.0;
    let settings = patch("fx.echo=1 echo.division=1/32 echo.feedback=1 echo.tone=1");
    let (mut engine, mut peak) = (Engine::new(RATE, &settings), 0.0);
    for second in 0..600 {
        // The sine is in step with the repeats, and the rest is DC and noise.
        let input = |n: i64| sine(160.0, RATE, 0.5)(n) + 0.25 + 0.5 * noise(n);
        let mut audio: Vec<_> = (second * 8000..(second + 1) * 8000).map(input).collect();
        let transport = Transport::rolling(second * 8000, RATE, 120.0);
        engine.process(&transport, Block::new(&mut [&mut audio]), &[], &mut |_| true);
        peak = audio.iter().fold(0.0, |peak: f32, sample| sample.abs().max(peak));
        assert!(peak < 3.0 && audio.iter().all(|sample| sample.is_finite()), "{second}: {peak}");
    }
    assert!(peak > 2.0);
}

#[test]
fn changes_of_time_tempo_tone_and_feedback_do_not_click() {
    let mut settings = patch("echo.feedback=0.3 echo.division=1/16");
    let mut rig = Rig::new(&settings).hearing(sine(47.0, RATE, 0.25));
    let edits = "fx.echo=1 echo.division=1/32t echo.division=1/8 echo.pingpong=on echo.tone=0 echo.feedback=0 \
        echo.tone=1 echo.pingpong=off echo.division=1/4d fx.echo=0 fx.echo=1 bypass=on bypass=off";
    let mut beats = 0.0;
    for edit in edits.split_whitespace() {
        for block in 0..30 {
            let tempo = 90.0 + 3.0 * f64::from(block);
            rig.block(
                &Transport { tempo: Some(tempo), beats: Some(beats), ..rig.transport() },
                700,
            );
            beats += 700.0 * tempo / 60.0 / RATE;
        }
        settings = edited(settings, edit);
        rig.engine.set(&settings);
    }
    // The sine's own steepest step is 0.0015. Its repeats add at least as much again, and the
    // send's ramp adds 0.0017.
    let steepest = steepest(&rig.play(30_000).cut().audio[0]);
    assert!((0.003..0.005).contains(&steepest), "{steepest}");
}
