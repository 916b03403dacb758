//! What a song stores comes back whole, and what is damaged does no harm.

use fermata_dsp::settings::{Bank, Ease, KeyPoint};
use fermata_patch::Patch;
use fermata_tests::clap::{Instance, Layout, State};
use serde_json::json;

use crate::support::*;

/// A patch that is heard through its drawn curve and its bank.
fn with_lists() -> Patch {
    let mut patch = patch(&format!("{BUSY} lane2.source=keys lane2.keys.steps=7"));
    patch.name = "Très \"lent\"\n🎹".into();
    let point = |step, value, ease| KeyPoint { step, value, ease };
    let points = [point(0.1, 1.0 / 3.0, Ease::Bounce), point(4.0, 0.9, Ease::Linear)];
    patch.settings.lanes[1].keys.set_points(&points);
    patch.settings.lanes[2].bank = Bank::new(&[0.1, 0.7, 2.0 / 7.0]);
    patch
}

fn saved(patch: &Patch) -> Vec<u8> {
    let mut plugin = Instance::new(Layout::Cv);
    plugin.apply(patch);
    plugin.save()
}

fn loaded(state: &[u8]) -> Instance {
    let mut plugin = Instance::new(Layout::Cv);
    assert!(plugin.load(state));
    plugin
}

#[test]
fn a_new_instance_plays_a_saved_state_identically() {
    let mut first = Instance::new(Layout::Cv);
    first.apply(&with_lists());
    let state = first.save();
    assert_eq!(State::parse(&state).field("preset")["name"], with_lists().name);

    let mut second = loaded(&state);
    assert_eq!(second.save(), state);
    let heard = Player::of(first, RATE, TEMPO).record(BAR);
    Player::of(second, RATE, TEMPO).record(BAR).assert_same(&heard, "reloaded");

    let (rendered, _) = Render::new(&with_lists(), 2, BAR, RATE).everything();
    assert_close(&heard.channels, &rendered.channels, 1e-6, "rendered");
}

#[test]
fn a_state_loaded_while_playing_is_heard_in_the_next_block() {
    let state = saved(&with_lists());
    let expected = Player::of(loaded(&state), RATE, TEMPO).record(2 * BAR);

    let mut player = Player::cv("");
    player.record(BAR);
    assert!(player.plugin.load(&state));
    let heard = player.record(BAR);
    for lane in 1..=4 {
        assert_close(&[heard.value(lane)], &[&expected.value(lane)[BAR..]], 1e-6, "a lane");
    }
}

#[test]
fn the_two_plugins_read_each_others_state_and_keep_the_window() {
    let mut state = State::parse(&saved(&with_lists()));
    state.set_field("window", json!({ "width": 1234, "height": 777, "zoom": 1.5 }));
    let mut plain = Instance::new(Layout::Stereo);
    assert!(plain.load(&state.bytes()));
    assert_eq!(State::parse(&plain.save()), state);
}

#[test]
fn a_truncated_or_garbled_state_is_rejected_and_leaves_the_sound_as_it_was() {
    let other = saved(&patch("lane1.source=tm"));
    let mut random = fastrand::Rng::with_seed(3);
    let mut broken: Vec<Vec<u8>> = [0, 1, 8, 9, other.len() / 2, other.len() - 1]
        .map(|length| other[..length].to_vec())
        .into();
    broken.push(vec![0xff; 64]);
    broken
        .extend([json!([1]), json!(null), json!({ "params": 3 })].map(|text| State(text).bytes()));
    broken.extend((0..10).map(|_| {
        let noise = (0..500).map(|_| random.u8(..));
        500u64.to_le_bytes().into_iter().chain(noise).collect()
    }));

    let mut player = Player::cv(BUSY);
    for state in &broken {
        assert!(!player.plugin.load(state), "took {}", String::from_utf8_lossy(state));
        player.play(1000);
    }
    let undisturbed = Player::cv(BUSY).record(1000 * broken.len());
    player.take.assert_same(&undisturbed, "after rejected loads");
}

#[test]
fn a_state_with_flipped_bytes_loads_or_not_but_always_plays() {
    let whole = saved(&with_lists());
    let mut random = fastrand::Rng::with_seed(4);
    let mut player = Player::cv("");
    let mut taken = 0;
    for _ in 0..200 {
        let mut state = whole.clone();
        for _ in 0..3 {
            state[random.usize(8..whole.len())] = random.choice(*b"0123456789-.e\"x").unwrap();
        }
        taken += usize::from(player.plugin.load(&state));
        assert!(player.record(256).channels.concat().iter().all(|sample| sample.is_finite()));
    }
    assert!((1..200).contains(&taken), "{taken} were taken");
}

#[test]
fn values_out_of_range_are_clamped() {
    for sign in [-1, 1] {
        let mut state = State::parse(&saved(&Patch::default()));
        for value in state.0["params"].as_object_mut().unwrap().values_mut() {
            if value.get("f32").is_some() {
                *value = json!({ "f32": f64::from(sign) * 1e30 });
            } else if value.get("i32").is_some() {
                *value = json!({ "i32": sign * i32::MAX });
            } else {
                *value = json!({ "bool": sign > 0 });
            }
        }
        state.set_field("lane1.bank", json!(vec![sign * 9; 100]));
        state.set_field("lane1.keys.points", json!([[sign * 1_000_000, sign * 9, "wobbly"]]));

        let mut plugin = loaded(&state.bytes());
        let end = f64::from(sign.max(0));
        for setting in listed_settings() {
            assert_eq!(plugin.shown(&setting.key), setting.format(setting.from_travel(end)));
        }
        let kept = State::parse(&plugin.save());
        assert_eq!(kept.0["params"]["mix"], json!({ "f32": end }));
        assert_eq!(kept.field("lane1.bank"), json!(vec![end; 16]));
        assert_eq!(kept.field("lane1.keys.points"), json!([[end * 4096.0, end, "linear"]]));
        let take = Player::of(plugin, RATE, TEMPO).record(BEAT);
        assert!(take.channels.concat().iter().all(|sample| sample.is_finite()));
    }
}

#[test]
fn missing_unknown_and_mistyped_keys_mean_the_defaults_and_not_the_last_patch() {
    let sparse = State(json!({
        "params": {
            "lane1.sm.max_hold": { "i32": 13 },
            "lane9.warp": { "f32": 0.5 },
            "lane2.on": { "string": "perhaps" },
            "fx.drift": { "bool": true },
        },
        "fields": { "lane3.bank": "[0.5, ", "colour": "teal" },
    }));
    let mut plugin = loaded(&saved(&with_lists()));
    assert!(plugin.load(&sparse.bytes()));

    let mut expected = Instance::new(Layout::Cv);
    expected.set("lane1.sm.max_hold", "13");
    // A state without this field is from a release that had the CV outputs on by default.
    let mut expected = State::parse(&expected.save());
    expected.set_field("cv_on_by_default", true.into());
    assert_eq!(State::parse(&plugin.save()), expected);
}

#[test]
fn a_state_in_a_newer_format_is_refused_and_changes_nothing() {
    let mut newer = State::parse(&saved(&patch("lane1.source=tm")));
    assert_eq!(newer.field("format"), 1);
    newer.set_field("format", json!(2));

    let before = saved(&with_lists());
    let mut plugin = loaded(&before);
    assert!(!plugin.load(&newer.bytes()));
    assert_eq!(plugin.save(), before);
}
