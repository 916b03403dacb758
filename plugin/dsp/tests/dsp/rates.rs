//! Each effect sounds the same at every sample rate.

use crate::rig::{RATE, amplitude_at, decibels, settled};

const RATES: [f64; 4] = [44_100.0, 88_200.0, 96_000.0, 192_000.0];

/// The level of the images below 16 kHz that Crush's sample-and-hold adds to a 1 kHz sine, in
/// decibels relative to the sine.
fn grit(rate: f64, crush: f64) -> f64 {
    let audio = settled(rate, &format!("fx.crush={crush}"), 1013.0, 0.5);
    let lowest = rate / (rate / 3000.0).log2().round().exp2();
    let images = (1..6).flat_map(|n| [-1013.0, 1013.0].map(|side| f64::from(n) * lowest + side));
    let power = images.filter(|&hz| hz < 16_000.0).map(|hz| amplitude_at(&audio, hz, rate).powi(2));
    decibels(power.sum::<f64>().sqrt() / 0.5)
}

#[test]
fn crush_has_the_grit_that_it_has_at_48_khz() {
    for crush in [0.3, 0.4, 0.7, 1.0] {
        let wanted = grit(RATE, crush);
        for rate in RATES {
            assert!(
                (grit(rate, crush) - wanted).abs() < 1.5,
                "{crush} at {rate}: {}, not {wanted}",
                grit(rate, crush)
            );
        }
    }
}

#[test]
fn every_other_effect_has_the_same_gain_within_half_a_decibel() {
    for keys in [
        "fx.filter=low fx.cutoff_hz=2000 fx.resonance=0.5",
        "fx.filter=high fx.slope=24 fx.cutoff_hz=500",
        "fx.drift=0.3333",
        "fx.drive=0.6",
        "fx.echo=0.5 echo.division=1/16 echo.feedback=0 echo.tone=0.5",
        "fx.band_low_hz=300 fx.band_high_hz=2500 fx.gain_db=-12",
    ] {
        for hz in [200.0, 1000.0, 3000.0] {
            let gain = |rate: f64| decibels(amplitude_at(&settled(rate, keys, hz, 0.25), hz, rate));
            let wanted = gain(RATE);
            for rate in RATES {
                assert!(
                    (gain(rate) - wanted).abs() < 0.5,
                    "{keys}, {hz} Hz at {rate}: {}, not {wanted}",
                    gain(rate)
                );
            }
        }
    }
}
