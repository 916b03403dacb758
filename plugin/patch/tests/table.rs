//! The table of settings holds together.

use std::collections::HashSet;

use fermata_dsp::Settings;
use fermata_patch::{Setting, find, settings};

fn across_the_knob(setting: &Setting) -> impl Iterator<Item = f64> {
    (0..=211).map(|i| setting.from_travel(f64::from(i) / 211.0))
}

#[test]
fn keys_and_names_are_unique_and_help_fits_one_line() {
    let distinct =
        |text: fn(&Setting) -> &str| settings().iter().map(text).collect::<HashSet<_>>().len();
    assert_eq!(
        [distinct(|setting| &setting.key), distinct(|setting| &setting.name)],
        [settings().len(); 2]
    );
    assert!(
        settings().iter().all(|setting| setting.help.ends_with('.') && setting.help.len() <= 140)
    );
    assert_eq!(find("lane2.sm.min_hold").unwrap().name, "Lane 2 SM Min Hold");
}

#[test]
fn every_default_is_a_value_that_its_setting_can_take() {
    for setting in settings() {
        assert_eq!(setting.snap(setting.default()), setting.default(), "{}", setting.key);
    }
}

#[test]
fn each_row_has_a_field_of_its_own_that_holds_its_whole_range() {
    for setting in settings() {
        for end in <[f64; 2]>::from(setting.range()) {
            let mut patch = Settings::default();
            setting.set(&mut patch, end);
            for other in settings() {
                let expected = if other.index == setting.index { end } else { other.default() };
                assert_eq!(other.get(&patch), expected, "{} after {}", other.key, setting.key);
            }
        }
    }
}

#[test]
fn a_value_survives_a_hosts_f32_its_own_text_and_a_decimal() {
    for setting in settings() {
        for value in across_the_knob(setting) {
            let single = |x: f64| f64::from(x as f32);
            assert_eq!(setting.snap(single(value)), value, "{}", setting.key);
            assert_eq!(
                setting.from_travel(single(setting.to_travel(value))),
                value,
                "{}",
                setting.key
            );
            assert_eq!(setting.parse(&setting.format(value)), Some(value), "{}", setting.key);
            assert_eq!(format!("{value:.8}").parse(), Ok(value), "{}", setting.key);
        }
    }
}

#[test]
fn typed_values_take_units_and_are_clamped() {
    let cases = [
        ("fx.cutoff_hz", "1.2k", Some(1200.0)),
        ("fx.cutoff_hz", " 440,5 HZ", Some(440.5)),
        ("fx.cutoff_hz", "1,000", None),
        ("fx.cutoff_hz", "99 kHz", Some(20_000.0)),
        ("fx.cutoff_hz", "3 dB", None),
        ("fx.gain_db", "-inf", Some(-60.0)),
        ("fx.pan", "30L", Some(-0.3)),
        ("mix", "25", Some(0.25)),
        ("lane1.react.release_ms", "1.5 s", Some(1500.0)),
        ("lane1.midi.root", "Bb2", Some(46.0)),
        ("lane1.midi.root", "é", None),
        ("lane1.source", "R-Line", Some(4.0)),
        ("lane1.qs.freq", "0.0043", Some(0.0043)),
        ("lane1.rate_hz", "0.00123456", Some(0.001_234_6)),
    ];
    for (key, text, expected) in cases {
        assert_eq!(find(key).unwrap().parse(text), expected, "{key} = {text}");
    }
}
