//! The drive.

use crate::rig::{
    RATE, Rig, amplitude_at, decibels, largest_gap, noise, patch, rms, settled, sine,
};

#[test]
fn aliases_below_12_khz_are_50_db_down() {
    for rate in [44_100.0, 48_000.0, 96_000.0] {
        let audio = settled(rate, "fx.drive=0.6", 3100.0, 0.5);
        let level = |hz: f64| amplitude_at(&audio, hz, rate) / amplitude_at(&audio, 3100.0, rate);
        let harmonics =
            (3..80).step_by(2).map(|n| 3100.0 * f64::from(n)).filter(|&hz| hz > rate / 2.0);
        let aliases =
            harmonics.map(|hz| (hz - (hz / rate).round() * rate).abs()).filter(|&hz| hz < 12_000.0);
        let together = decibels(aliases.map(|hz| level(hz).powi(2)).sum::<f64>().sqrt());
        assert!(together < -50.0 && decibels(level(9300.0)) > -20.0, "{rate}: {together} dB");
    }
}

#[test]
fn it_keeps_the_loudness_of_an_ordinary_track_and_adds_no_dc() {
    let chord = |n: i64| {
        [110.0, 165.0, 277.0, 523.0].map(|hz| sine(hz, RATE, 0.089)(n)).iter().sum::<f32>()
    };
    for drive in [0.1, 0.3, 0.6, 0.8, 1.0] {
        let audio =
            &Rig::new(&patch(&format!("fx.drive={drive}"))).hearing(chord).play(48_000).cut().audio
                [0];
        let change = decibels(rms(audio)) + 18.0;
        assert!(change.abs() < 1.5, "{drive}: {change} dB");
    }
    let pulse = |n: i64| if n % 400 < 100 { 0.3 } else { -0.1 };
    let audio = &Rig::new(&patch("fx.drive=1")).hearing(pulse).play(48_000).cut().audio[0];
    assert!(audio[24_000..].iter().sum::<f32>().abs() / 24_000.0 < 1e-4);
}

#[test]
fn it_grows_from_clean_with_no_latency() {
    let input: Vec<_> = (0..9000).map(noise).collect();
    let audio = &Rig::new(&patch("fx.drive=0.001")).play(9000).cut().audio[0];
    assert!(largest_gap(audio, &input) < 1e-5 && *audio != input);
}
