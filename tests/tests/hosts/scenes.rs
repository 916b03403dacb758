//! Scenes in a host: saved with the song, played from keys and amounts, and turning a guest's knobs.

use fermata_patch::FullPatch;
use fermata_tests::clap::{Instance, Layout, State};
use serde_json::json;

use crate::support::rack::*;
use crate::support::*;

const FORMATS: [Daw; 2] = [Daw::Clap, Daw::Vst3];

/// A fill that recurs, a ramp, and a lane that only a scene turns on.
const SONG: &str = r#"format = 1
fx.filter = "low"
arrangement = [
    { from = 1.5, to = 2, every = 2, scene = 1 },
    { from = 1, to = 7, scene = 8, ramp_in = 3, ramp_out = 1.25 },
]
lane1 = { source = "rline", sample = true, to.cutoff = 0.4 }
scene1 = { name = "Très \"vite\"", set = { lane1.division = "1/64" } }
scene8.set = { fx.cutoff_hz = 9000, lane1.min = 0.5, lane2 = { on = true, source = "life" } }
"#;

fn song() -> FullPatch {
    FullPatch::from_toml(SONG).unwrap()
}

/// The state of a plugin that has no slots.
fn state_of(full: &FullPatch) -> State {
    let mut plugin = Instance::new(Layout::Cv);
    plugin.apply(&full.patch);
    let mut state = State::parse(&plugin.save());
    state.set_scenes(&full.patch.settings, &full.scene_names);
    state
}

#[test]
fn a_song_with_scenes_is_saved_reopened_and_played_as_rendered() {
    let (rendered, _) = Render::new(&song().patch, 2, 2 * BAR, RATE).everything();
    let mut unarranged = song().patch;
    unarranged.settings.scenes.clear_stretches();
    let without = Render::new(&unarranged, 2, 2 * BAR, RATE).audio();
    assert!(largest_difference(&rendered.channels[0], &without[0]) > 0.05);

    for daw in FORMATS {
        let saved = Rack::open(daw, Layout::Cv, &state_of(&song())).save();
        assert_eq!(saved.field("scene1.name"), song().scene_names[0]);
        assert_eq!(saved.field("scene1.set"), json!({ "lane1.division": "1/64" }));
        let mut reopened = Rack::open(daw, Layout::Cv, &saved);
        let played = reopened.record(2 * BAR).channels;
        assert_close(&played, &rendered.channels, 1e-6, &format!("{daw:?}"));
        assert_eq!(reopened.save(), saved);
    }
}

#[test]
fn a_damaged_item_is_dropped_alone_and_a_song_without_scenes_clears_them() {
    let whole = Rack::open(Daw::Clap, Layout::Cv, &state_of(&song())).save();
    let (mut damaged, mut stretches) = (whole.clone(), whole.field("arrangement"));
    stretches.as_array_mut().unwrap().insert(1, json!({ "from": 0, "scene": 9 }));
    damaged.set_field("arrangement", stretches);
    damaged.set_field("scene1.set", json!({ "lane9.warp": 1, "lane1.division": "1/64" }));
    damaged.0["fields"]["scene2.set"] = "{\"mix\": ".into();
    let mut plugin = Rack::open(Daw::Clap, Layout::Cv, &damaged);
    assert_eq!(plugin.save(), whole);

    let plain = state_of(&FullPatch::default());
    plugin.load(&plain);
    assert_eq!(plugin.save(), plain);
}

#[test]
fn a_key_plays_its_scene_from_its_sample_and_is_not_passed_on() {
    let words = "lane1.min=0.25 lane1.max=0.25 scenes.keys=hold scenes.first_key=36 \
        scene2.set.lane1.min=0.75 scene2.set.lane1.max=0.75";
    let step = |before: f32, after: f32| [[vec![before; 100], vec![after; 412]].concat()];
    for daw in FORMATS {
        let mut plugin = Rack::open(daw, Layout::Cv, &state_of(&patch(words).into()));
        plugin.record(512);
        let [down, up] = [[0x90, 37, 100], [0x80, 37, 0]].map(|key| plugin.play_note(100, key));
        assert_close(&[down.value(1)], &step(0.25, 0.75), 0.0, "the key is pressed");
        assert_close(&[up.value(1)], &step(0.75, 0.25), 0.0, "the key is released");
        assert_eq!((down.midi, up.midi), (vec![], vec![]), "{daw:?}");
        assert_eq!(plugin.play_note(100, [0x90, 44, 100]).note_starts(), [100], "{daw:?}");
    }
}

#[test]
fn a_scene_moves_a_guests_knob_by_the_arrangement_or_by_its_amount() {
    in_each(&FORMATS, |daw, file| {
        let words = "slot1.param=Left slot1.value=0.25 scene1.set.slot1.value=0.75 \
            arrangement={from=1,to=3,ramp_in=1,scene=1}";
        let full = racked(file, "Test Probe", words);
        let mut rack = Rack::new(daw, Layout::Rack, &full);
        let played = rack.record(BAR).channels;
        let sent =
            [BEAT - 1, 3 * BEAT / 2, 2 * BEAT, 3 * BEAT - 1, 3 * BEAT].map(|at| played[0][at]);
        assert_close(&[sent], &[[0.25, 0.5, 0.75, 0.75, 0.25]], 1e-6, "the arrangement");
        assert_close(&played, &Render::with_guest(&full, file, 2, BAR).audio(), 1e-6, "render");

        let by_hand = rack.change("scene1.amount", "20 %").channels;
        assert_close(&by_hand[..1], &[[0.35; 512]], 1e-6, "the amount");
    });
}
