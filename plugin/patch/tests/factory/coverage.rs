//! Between them, the presets show all that a lane can do.

use std::collections::BTreeSet;

use fermata_dsp::settings::{LaneSettings, SourceKind};
use fermata_dsp::{LANES, Settings};
use fermata_patch::{Kind, Setting, settings};

use crate::presets;

/// Whether a lane is on, or feeds one that is.
fn plays(patch: &Settings, lane: usize) -> bool {
    let feeds = |later| patch.linked_lane(later) == Some(lane) && plays(patch, later);
    patch.lanes[lane].on || (0..LANES).any(feeds)
}

/// The values that a key, in any lane, takes where it has an effect.
fn values_in_use(key: &str) -> Vec<f64> {
    let mut values = Vec::new();
    for patch in presets().iter().map(|preset| &preset.settings) {
        let counts = |row: &&Setting| {
            row.short_key() == key
                && row.applies(patch)
                && row.lane.is_none_or(|lane| plays(patch, lane))
        };
        values.extend(settings().iter().filter(counts).map(|row| row.get(patch)));
    }
    values
}

fn row(key: &str) -> &'static Setting {
    settings().iter().find(|row| row.short_key() == key).expect(key)
}

fn any_lane(wanted: impl Fn(&LaneSettings) -> bool) -> bool {
    let has = |patch: &Settings| (0..LANES).any(|n| plays(patch, n) && wanted(&patch.lanes[n]));
    presets().iter().any(|preset| has(&preset.settings))
}

#[test]
fn there_are_at_least_32_each_named_described_and_tagged() {
    let presets = presets();
    let names: BTreeSet<_> = presets.iter().map(|preset| preset.name.to_lowercase()).collect();
    assert!(names.len() >= 32 && names.len() == presets.len());
    for preset in &presets {
        assert!(preset.description.ends_with('.') && preset.tags.len() >= 2, "{}", preset.name);
    }
    for family in "filter gate time echo drive stereo tape glitch ducking melody cc cv".split(' ') {
        assert!(presets.iter().filter(|preset| preset.tags[0] == family).count() >= 3, "{family}");
    }
}

#[test]
fn every_source_and_every_mode_of_every_stage_is_used() {
    let keys = "source clock restart noise.kind rule link.mode react.mode react.input polarity \
                fx.filter fx.slope midi.send cv later_source hold.shape loop.direction midi.follow attractor.axis";
    for key in keys.split_whitespace() {
        let Kind::Choice(names) = row(key).kind else { panic!("{key} is no choice") };
        let used = values_in_use(key);
        for (index, name) in names.iter().enumerate() {
            assert!(used.contains(&(index as f64)), "no preset has {key} = {name}");
        }
    }
}

#[test]
fn every_stage_and_every_effect_is_put_to_work() {
    let keys = "swing offset loop.steps loop.variation edition hashed sample qs.wave \
                rline.jitter noise.warp spread bias levels move ease min max react.amount to.gain \
                to.pan to.width to.cutoff to.resonance to.drift to.crush midi.chance mix \
                to.volume to.drive to.echo echo.pingpong time.reverse time.stop time.half time.shuffle \
                fx.band_low_hz fx.band_high_hz lead loop.evolve link.clocked midi.accent \
                euclid.rotate react.band react.threshold_db react.low react.high";
    for key in keys.split_whitespace() {
        let blank = row(key).get(&Settings::blank());
        assert!(values_in_use(key).iter().any(|&value| value != blank), "no preset sets {key}");
    }
    assert!(any_lane(|lane| !lane.bank.values().is_empty()));
}

#[test]
fn scenes_are_played_in_every_way() {
    let presets = presets();
    let with_scenes = || presets.iter().filter(|preset| !preset.settings.scenes.is_empty());
    assert!(with_scenes().count() >= 10);
    assert!(with_scenes().all(|preset| preset.tags.iter().any(|tag| tag == "scenes")));
    let stretches = || with_scenes().flat_map(|preset| preset.settings.scenes.stretches());
    assert!(stretches().any(|one| one.ramp_in > 0.0) && stretches().any(|one| one.ramp_out > 0.0));
    assert!(values_in_use("scene1.amount").iter().any(|&amount| amount > 0.0));
    for mode in ["hold", "latch"] {
        let number = row("scenes.keys").parse(mode).unwrap();
        assert!(values_in_use("scenes.keys").contains(&number), "no preset has keys that {mode}");
    }
}

#[test]
fn the_known_settings_of_fps_r_are_there() {
    let sm = |wanted: fn([i32; 3]) -> bool| {
        any_lane(|lane| {
            lane.source == SourceKind::Sm
                && wanted([lane.sm.reseed, lane.sm.min_hold, lane.sm.max_hold])
        })
    };
    assert!(sm(|lengths| lengths == [20, 25, 50]), "SM as a metronome");
    assert!(sm(|lengths| lengths == [20, 11, 22]), "SM as an organic rhythm");
    assert!(sm(|lengths| lengths.iter().all(|n| [3, 5, 7, 13].contains(n))), "SM on primes");

    let swings = |lane: &LaneSettings| !lane.hashed && lane.levels == 2 && lane.move_part == 1.0;
    assert!(any_lane(|lane| lane.source == SourceKind::Tm && swings(lane)), "TM as a pendulum");

    let qs = |wanted: fn(&LaneSettings) -> bool| {
        any_lane(|lane| lane.source == SourceKind::Qs && wanted(lane))
    };
    assert!(qs(|lane| lane.on && (0.005..=0.012).contains(&lane.qs.freq)), "QS, slow");
    let levels_a_step =
        |lane: &LaneSettings| lane.qs.freq * lane.qs.ratio * f64::from(lane.qs.max_levels);
    assert!(any_lane(|lane| lane.source == SourceKind::Qs && levels_a_step(lane) > 3.0), "flicker");
    assert!(qs(|lane| !lane.hashed && !lane.qs.quantise), "QS as a switch between two waves");
}
