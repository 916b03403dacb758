//! The band that the effects work in.

use crate::rig::{RATE, Rig, amplitude_at, decibels, patch, rms, settled, sine};

fn gain_db(rate: f64, keys: &str, hz: f64) -> f64 {
    decibels(amplitude_at(&settled(rate, keys, hz, 0.25), hz, rate) / 0.25)
}

#[test]
fn the_crossovers_sum_flat_at_any_mix() {
    for (rate, low, high, mix) in [
        (48_000.0, 200, 3000, 1.0),
        (44_100.0, 500, 600, 0.5),
        (48_000.0, 4000, 300, 1.0),
        (192_000.0, 21, 20_000, 0.3),
        (44_100.0, 20, 19_000, 1.0),
    ] {
        for hz in [30.0, 200.0, 550.0, 3000.0, 18_000.0] {
            let gain = gain_db(
                rate,
                &format!("fx.band_low_hz={low} fx.band_high_hz={high} mix={mix}"),
                hz,
            );
            assert!(gain.abs() < 0.01, "{low} to {high}, at {hz} Hz: {gain} dB");
        }
    }
}

#[test]
fn silencing_the_band_leaves_24_db_an_octave_on_either_side() {
    let left = |hz| gain_db(RATE, "fx.band_low_hz=100 fx.band_high_hz=3200 fx.gain_db=-60", hz);
    for (hz, expected) in
        [(25.0, 0.0), (100.0, -6.0), (200.0, -24.6), (3200.0, -6.0), (12_800.0, 0.0)]
    {
        assert!((left(hz) - expected).abs() < 0.1, "{hz} Hz: {} dB", left(hz));
    }
}

#[test]
fn a_bass_note_below_the_band_passes_a_full_gate_at_its_own_level() {
    let levels = |hz: f64| {
        let settings = patch("lane1.levels=2 lane1.to.volume=1 fx.band_low_hz=200");
        let take = Rig::new(&settings).hearing(sine(hz, RATE, 0.5)).play(192_000).cut();
        let cycles =
            take.audio[0][9600..].chunks(960).map(|cycle| decibels(rms(cycle) / 0.125_f64.sqrt()));
        cycles
            .fold((0.0_f64, -99.0_f64), |(least, most), level| (least.min(level), most.max(level)))
    };
    let (bass, lead) = (levels(50.0), levels(2000.0));
    assert!(
        bass.0 > -0.05 && bass.1 < 0.05 && lead.0 < -70.0 && lead.1 > -0.05,
        "{bass:?} {lead:?}"
    );
}
