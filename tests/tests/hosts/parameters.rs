//! The table of settings, as a host meets it.

use std::collections::HashSet;

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_host::events::event_types::ParamModEvent;
use clack_host::prelude::Pckn;
use fermata_tests::clap::{Instance, Layout, parameter_id};

use crate::support::*;

#[test]
fn each_setting_is_a_parameter_with_an_id_and_a_name_of_its_own() {
    for layout in [Layout::Stereo, Layout::Cv] {
        let parameters = Instance::new(layout).parameters();
        assert_eq!(parameters.len(), listed_settings().len());
        let (mut ids, mut names) = (HashSet::new(), HashSet::new());
        for (parameter, setting) in parameters.iter().zip(listed_settings()) {
            let key = &setting.key;
            assert_eq!((parameter.id, &parameter.name), (parameter_id(key), &setting.name));
            assert!(ids.insert(parameter.id), "{key} hashes to an ID that is taken");
            assert!(names.insert(&parameter.name), "{key} has a name that is taken");
            // The VST3 wrapper keeps the last IDs for 130 controllers on 16 channels.
            assert!(parameter.id.get() < (1 << 31) - 16 * 130, "{key} is a MIDI controller");
            assert!(parameter.max <= f64::from(1 << 20), "{key} has too many steps for an f32");
            assert!((0.0..=parameter.max).contains(&parameter.default), "{key}");
        }
    }
}

#[test]
fn parameters_are_grouped_by_lane_and_stage_and_one_is_the_bypass() {
    let parameters = Instance::new(Layout::Stereo).parameters();
    let swing = parameters.iter().find(|one| one.id == parameter_id("lane2.swing"));
    assert_eq!(swing.unwrap().group, "Lane 2/Clock");

    let flagged = |flag| parameters.iter().filter(move |one| one.flags.contains(flag));
    let bypass: Vec<_> = flagged(ParamInfoFlags::IS_BYPASS).map(|one| one.id).collect();
    assert_eq!(bypass, [parameter_id("bypass")]);
    // All but lane 1's link, which has no earlier lane to choose.
    let movable = ParamInfoFlags::IS_AUTOMATABLE | ParamInfoFlags::IS_MODULATABLE;
    assert_eq!(flagged(movable).count(), parameters.len() - 1);
}

#[test]
fn there_is_no_parameter_after_the_last() {
    let mut plugin = Instance::new(Layout::Stereo);
    let params: PluginParams = plugin.extension();
    let (handle, count) = (plugin.plugin.plugin_handle(), listed_settings().len() as u32);
    assert!(params.get_info(&handle, count, &mut ParamInfoBuffer::new()).is_none());
}

#[test]
fn values_are_typed_and_shown_with_their_units() {
    let mut plugin = Instance::new(Layout::Stereo);
    for (key, typed, shown) in [
        ("fx.cutoff_hz", "1.2345k", "1.2345 kHz"),
        ("fx.gain_db", "-6", "-6 dB"),
        ("mix", "37.5%", "37.5 %"),
        ("lane1.qs.freq", "0.0043", "0.0043"),
        ("lane2.rate_hz", "0.001 hz", "0.001 Hz"),
        ("lane3.division", "1/8T", "1/8t"),
        ("lane4.rline.seed", "999999", "999999"),
        ("lane4.on", "On", "on"),
    ] {
        plugin.set(key, typed);
        assert_eq!(plugin.shown(key), shown);
    }
    assert_eq!(plugin.parse("fx.cutoff_hz", "loud"), None);
}

#[test]
fn every_parameter_starts_at_its_default_and_keeps_a_typed_value_exactly() {
    let mut plugin = Instance::new(Layout::Stereo);
    let mut random = fastrand::Rng::with_seed(2);
    for setting in listed_settings() {
        assert_eq!(plugin.shown(&setting.key), setting.format(setting.default()));
        for travel in [0.0, 1.0, random.f64(), random.f64(), random.f64()] {
            let typed = setting.format(setting.from_travel(travel));
            plugin.set(&setting.key, &typed);
            assert_eq!(plugin.shown(&setting.key), typed, "{}", setting.key);
        }
    }
}

#[test]
fn automation_lands_on_its_sample() {
    let mut player = Player::cv("lane1.min=0 lane1.max=0");
    let mut at = |frame, key, typed| player.plugin.automation(frame, key, typed);
    let (min, max) = (at(101, "lane1.min", "25 %"), at(101, "lane1.max", "25 %"));
    let off = at(333, "lane1.on", "off");
    player.play_with(512, &events(&[&min, &max, &off]));
    assert_eq!(player.take.jumps(1), [101, 333]);
    assert_eq!(player.take.value(1)[101], 0.25);
}

#[test]
fn modulation_is_heard_on_its_sample_and_is_not_saved() {
    let mut player = Player::cv("lane1.min=0.25 lane1.max=0.25");
    let unmodulated = player.plugin.save();
    let by = |frame, amount| {
        ["lane1.min", "lane1.max"]
            .map(|key| ParamModEvent::new(frame, parameter_id(key), Pckn::match_all(), amount))
    };
    let [min, max] = by(200, 0.5);
    player.play_with(512, &events(&[&min, &max]));
    assert_eq!(player.plugin.save(), unmodulated);

    let [min, max] = by(88, 0.0);
    player.play_with(512, &events(&[&min, &max]));
    assert_eq!(player.take.jumps(1), [200, 600]);
    assert_eq!([200, 600].map(|frame| player.take.value(1)[frame]), [0.75, 0.25]);
}

#[test]
fn a_value_set_or_loaded_while_modulation_pins_its_parameter_is_kept() {
    let modulate =
        |amount| ParamModEvent::new(0, parameter_id("lane1.max"), Pckn::match_all(), amount);
    for is_loaded in [false, true] {
        let mut player = Player::cv("lane1.min=0.25 lane1.max=0.75");
        let mut expected = Player::cv("lane1.min=0.25 lane1.max=0.25");
        player.play_with(512, &events(&[&modulate(1.0)]));
        match is_loaded {
            true => assert!(player.plugin.load(&expected.plugin.save())),
            false => player.change("lane1.max", "25 %"),
        }
        assert_eq!(player.plugin.shown("lane1.max"), "25 %");
        assert_eq!(player.plugin.save(), expected.plugin.save());
        assert!(player.record(512).value(1).iter().all(|value| *value > 0.25));

        player.play_with(512, &events(&[&modulate(0.0)]));
        assert_eq!(player.take.value(1), [0.25; 512]);
    }
}

#[test]
fn every_remote_control_page_has_eight_real_parameters() {
    let mut plugin = Instance::new(Layout::Stereo);
    let ids: HashSet<_> = plugin.parameters().iter().map(|one| one.id).collect();
    let pages: PluginRemoteControls = plugin.extension();
    let handle = plugin.plugin.plugin_handle();
    assert_eq!(pages.count(&handle), 5 + 4 * 5);
    let mut offered = HashSet::new();
    for index in 0..pages.count(&handle) {
        let mut buffer = RemoteControlsPageBuffer::new();
        let page = pages.get(&handle, index, &mut buffer).unwrap();
        let knobs: HashSet<_> = page.param_ids.into_iter().flatten().collect();
        let name = String::from_utf8_lossy(page.page_name);
        assert!(knobs.len() == 8 && knobs.is_subset(&ids), "{name}");
        offered.extend(knobs);
    }
    for setting in fermata_dsp::table::effect_sections().iter().flatten() {
        assert!(offered.contains(&parameter_id(&setting.key)), "{}", setting.key);
    }
}

/// CLAP tells hosts to truncate a stepped value, so 10.99999994 would be step 10.
#[test]
fn every_stepped_value_that_a_host_is_given_is_a_whole_number() {
    let mut plugin = Instance::new(Layout::Stereo);
    let params: PluginParams = plugin.extension();
    for (parameter, setting) in plugin.parameters().iter().zip(listed_settings()) {
        if !parameter.flags.contains(ParamInfoFlags::IS_STEPPED) {
            continue;
        }
        let (key, (min, max)) = (&setting.key, setting.range());
        assert_eq!(parameter.default, setting.default() - min, "{key}");
        for step in (0..=40).map(|step| (f64::from(step) / 40.0 * (max - min)).round()) {
            let typed = setting.format(min + step);
            assert_eq!(plugin.parse(key, &typed), Some(step), "{key}");
            plugin.set(key, &typed);
            let value = params.get_value(&plugin.plugin.plugin_handle(), parameter.id);
            assert_eq!(value, Some(step), "{key}");
        }
    }
}

#[test]
fn automation_that_was_recorded_just_under_a_step_plays_that_step() {
    let mut player = Player::cv("");
    let mut event = player.plugin.automation(0, "lane1.division", "1/8");
    event.set_value(event.value().round() - 6e-8);
    player.play_with(64, &events(&[&event]));
    assert_eq!(player.plugin.shown("lane1.division"), "1/8");
}
