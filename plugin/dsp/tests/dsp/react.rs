//! Known signals give known features.

use std::f64::consts::TAU;

use fermata_dsp::settings::Feature;
use fermata_dsp::{Choice, Settings};

use crate::rig::{RATE, Rig, edited, jumps, noise, patch, sine};

const BANDS: [(&str, f64); 6] = [
    ("sub", 38.0),
    ("bass", 140.0),
    ("low-mid", 370.0),
    ("mid", 1000.0),
    ("high-mid", 3500.0),
    ("high", 9000.0),
];
/// The longest that an onset may be late by.
const ONSET_DELAY_SECONDS: f64 = 0.025;

/// A lane whose value is `feature`, unsmoothed.
fn following(feature: &str) -> Settings {
    patch(&format!(
        "lane1.react.feature={feature} lane1.react.mode=blend lane1.react.amount=1 lane1.react.attack_ms=0 lane1.react.release_ms=0"
    ))
}

fn heard(
    feature: &str,
    rate: f64,
    seconds: f64,
    input: impl Fn(i64) -> f32 + Copy + 'static,
) -> Vec<f32> {
    Rig::at_rate(rate, &following(feature))
        .hearing(input)
        .play((seconds * rate) as usize)
        .cut()
        .values[0]
        .clone()
}

fn settled(feature: &str, rate: f64, input: impl Fn(i64) -> f32 + Copy + 'static) -> f32 {
    let values = heard(feature, rate, 0.3, input);
    values[values.len() / 2..].iter().sum::<f32>() / (values.len() / 2) as f32
}

/// Kick, hat, snare and hat in sixteenths at 120 BPM, from a tenth of a second on.
fn drums(rate: f64) -> impl Fn(i64) -> f32 + Copy {
    move |sample| {
        let time = sample as f64 / rate - 0.1;
        let (hit, white) = ((time * 8.0).floor() as i64, f64::from(noise(sample)));
        let voice = |hit: i64| {
            let t = time - hit as f64 / 8.0;
            match hit % 4 {
                _ if hit < 0 => 0.0,
                0 => {
                    0.7 * (-t / 0.07).exp()
                        * (TAU * (50.0 * t + 2.0 * (1.0 - (-t / 0.02).exp()))).sin()
                }
                2 => (-t / 0.04).exp() * (0.6 * white + 0.3 * (TAU * 190.0 * t).sin()),
                _ => 0.2 * (-t / 0.015).exp() * (white - f64::from(noise(sample - 1))),
            }
        };
        (hit - 3..=hit).map(voice).sum::<f64>() as f32
    }
}

#[test]
fn silence_gives_0_for_every_feature() {
    for feature in Feature::ALL {
        assert!(
            heard(feature.name(), RATE, 0.2, |_| 0.0).iter().all(|&value| value == 0.0),
            "{feature:?}"
        );
        let after_sound =
            heard(feature.name(), RATE, 1.0, |n| if n < 9000 { noise(n) } else { 0.0 });
        assert!(
            after_sound[..9000].iter().any(|&value| value > 0.0) && after_sound[47_999] == 0.0,
            "{feature:?}"
        );
    }
}

#[test]
fn a_sine_in_each_band_raises_that_band_at_any_sample_rate() {
    for rate in [22_050.0, 44_100.0, 192_000.0] {
        for (band, hz) in BANDS {
            for (other, _) in BANDS {
                let [level, share] = [other, &format!("{other}-share")]
                    .map(|feature| settled(feature, rate, sine(hz, rate, 0.1)));
                let as_expected = if other == band {
                    level > 0.65 && share > 0.9
                } else {
                    level < 0.5 && share < 0.3
                };
                assert!(as_expected, "{hz} Hz at {rate} in {other}: level {level}, share {share}");
            }
        }
    }
}

#[test]
fn the_level_is_in_decibels_at_any_sample_rate() {
    for rate in [8000.0, 48_000.0, 768_000.0] {
        // −24 dBFS is halfway from −39 to −9.
        let level = settled("rms", rate, sine(500.0, rate, 2f64.sqrt() * 10f64.powf(-24.0 / 20.0)));
        assert!((level - 0.5).abs() < 0.01, "{level} at {rate}");
    }
}

#[test]
fn noise_is_flatter_than_a_tone_and_changes_more() {
    for rate in [8000.0, 48_000.0, 96_000.0] {
        let tone = sine(440.0, rate, 0.3);
        assert!(settled("flatness", rate, noise) > 0.9 && settled("flatness", rate, tone) < 0.05);
        assert!(settled("flux", rate, noise) > 0.15 && settled("flux", rate, tone) < 0.02);
    }
}

#[test]
fn the_centroid_follows_a_sweep() {
    // Two octaves a second from 300 Hz.
    let sweep = |n: i64| {
        (0.3 * (TAU * 300.0 * (4f64.powf(n as f64 / RATE) - 1.0) / 4f64.ln()).sin()) as f32
    };
    let values = heard("centroid", RATE, 2.5, sweep);
    for sample in (6000..120_000).step_by(6000) {
        let octaves = 2.0 * (sample as f32 / 48_000.0 - 0.024);
        assert!(
            (values[sample] - octaves / (10_000f32 / 300.0).log2()).abs() < 0.015,
            "{sample}: {}",
            values[sample]
        );
    }
}

#[test]
fn a_drum_pattern_gives_one_onset_a_hit_in_time() {
    for (rate, gain) in [(44_100.0, 1.0), (48_000.0, 0.1), (96_000.0, 1.0), (22_050.0, 0.5)] {
        let pulse = heard("onset", rate, 4.1, move |n| gain * drums(rate)(n));
        let onsets: Vec<_> = jumps(&pulse)
            .into_iter()
            .filter(|&i| pulse[i] == 1.0)
            .map(|i| i as f64 / rate - 0.1)
            .collect();
        assert_eq!(onsets.len(), 32, "at {rate}: {onsets:?}");
        for (hit, onset) in onsets.into_iter().enumerate() {
            assert!(
                (0.0..ONSET_DELAY_SECONDS).contains(&(onset - hit as f64 / 8.0)),
                "hit {hit} at {rate}: {onset}"
            );
        }
    }
}

#[test]
fn steady_sounds_have_one_onset_only() {
    let count = |pulse: Vec<f32>| jumps(&pulse).into_iter().filter(|&i| pulse[i] == 1.0).count();
    assert_eq!(count(heard("onset", RATE, 10.0, noise)), 1);
    assert_eq!(count(heard("onset", RATE, 3.0, sine(45.0, RATE, 0.8))), 1);
}

#[test]
fn an_onset_in_the_sidechain_restarts_the_lane() {
    let mut rig = Rig::new(&patch(
        "lane1.restart=onset lane1.react.input=sidechain lane1.source=wave lane1.wave.shape=saw",
    ))
    .hearing(|_| 0.0);
    rig.inputs[2] = Box::new(drums(RATE));
    let values = &rig.play(52_800).cut().values[0];
    assert_eq!(values[1..].iter().filter(|&&value| value == 0.0).count(), 8);
}

#[test]
fn each_mode_applies_the_feature_by_its_amount() {
    let loud = sine(500.0, RATE, 1.0);
    for (mode, in_silence, when_loud) in
        [("scale", 0.2, 0.8), ("duck", 0.8, 0.2), ("blend", 0.2, 0.95)]
    {
        let settings = edited(
            following("rms"),
            &format!("lane1.min=0.8 lane1.max=0.8 lane1.react.amount=0.75 lane1.react.mode={mode}"),
        );
        let values = &Rig::new(&settings)
            .hearing(move |n| if n < 2000 { 0.0 } else { loud(n) })
            .play(5000)
            .cut()
            .values[0];
        assert!(
            (values[1999] - in_silence).abs() + (values[4999] - when_loud).abs() < 1e-6,
            "{mode}"
        );
    }
}

#[test]
fn attack_and_release_are_time_constants() {
    let settings = edited(following("rms"), "lane1.react.attack_ms=100 lane1.react.release_ms=500");
    let values = &Rig::new(&settings)
        .hearing(|n| if n < 51_200 { 2.0 } else { 0.0 })
        .play(80_000)
        .cut()
        .values[0];
    // The level is known a hop after the sound begins, and four hops after it ends.
    assert!(
        (values[256 + 4800] - 0.632).abs() < 0.002
            && (values[51_200 + 1024 + 24_000] - 0.368).abs() < 0.002
    );
}
