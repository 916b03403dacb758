//! A guest in a saved song.

use std::{env, fs};

use fermata_patch::library::Library;
use fermata_tests::clap::Layout;
use fermata_tests::clap::{Instance, State};
use serde_json::json;

use crate::support::rack::*;
use crate::support::*;

/// A song in which Test Gain's own state, and no slot, halves the sound.
fn song_with_half_gain(daw: Daw, file: &std::path::Path) -> State {
    let full = racked(file, "Test Gain", "slot1.param=Gain slot1.value=0.25");
    let mut rack = Rack::new(daw, Layout::Rack, &full);
    rack.record(512);
    let mut state = rack.save();
    state.0["fields"].as_object_mut().unwrap().remove("slot1.param").unwrap();
    state
}

#[test]
fn a_song_reopens_with_its_guests_state_in_any_host() {
    in_each(&Daw::ALL, |daw, file| {
        let state = song_with_half_gain(daw, file);
        for other in Daw::ALL {
            let played = Rack::open(other, Layout::Rack, &state).record(BEAT);
            assert_close(&played.channels, &dry(0..BEAT, 0.5), 0.0, "the reopened song");
        }
    });
}

#[test]
fn a_song_with_moving_slots_plays_the_same_after_reopening_and_names_each_parameter_twice() {
    in_each(&Daw::ALL, |daw, file| {
        let words = "slot3.param=GAIN lane1.source=noise lane1.to.slot3=0.8 slot4.param=104";
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Gain", words));
        let (first, state) = (rack.record(BAR), rack.save());
        assert_eq!(state.field("slot3.param"), json!({ "name": "Gain", "id": 100 }));
        assert_eq!(state.field("slot4.param"), json!({ "name": "Sidechain", "id": 104 }));
        Rack::open(daw, Layout::Rack, &state).record(BAR).assert_same(&first, "reopened");
    });
}

#[test]
fn a_missing_guest_passes_the_sound_and_is_saved_untouched_until_its_folder_is_added() {
    in_each(&[Daw::Clap, Daw::Vst3], |daw, file| {
        let (mut state, folder) = (song_with_half_gain(daw, file), tempfile::tempdir().unwrap());
        let mut guest = state.field("guest");
        guest["file"] = "Elsewhere.clap".into();
        state.set_field("guest", guest.clone());
        state.set_field("slot2.param", json!({ "name": "Mode", "id": 102 }));

        let mut rack = Rack::open(daw, Layout::Rack, &state);
        assert_close(&rack.record(BEAT).channels, &dry(0..BEAT, 1.0), 0.0, "with no guest");
        let saved = rack.save();
        assert_eq!(saved.field("guest"), guest);
        assert_eq!(saved.field("slot2.param")["name"], "Mode");
        assert_eq!(saved.0["params"], state.0["params"]);

        if file.is_file() {
            let library = Library::at(env::var_os("FERMATA_PRESETS").unwrap());
            fs::copy(file, folder.path().join("Elsewhere.clap")).unwrap();
            library.set_plugin_folder(folder.path(), true).unwrap();
            let played = Rack::open(daw, Layout::Rack, &saved).record(BEAT);
            assert_close(&played.channels, &dry(0..BEAT, 0.5), 0.0, "with the guest found");
            library.set_plugin_folder(folder.path(), false).unwrap();
        }
    });
}

#[test]
fn a_song_cannot_name_its_guest_by_a_path() {
    in_each(&[Daw::Clap], |daw, file| {
        let mut state = song_with_half_gain(daw, file);
        let mut guest = state.field("guest");
        guest["file"] = file.to_str().unwrap().into();
        state.set_field("guest", guest);
        let played = Rack::open(daw, Layout::Rack, &state).record(BEAT);
        assert_close(&played.channels, &dry(0..BEAT, 1.0), 0.0, "with a path");
    });
}

#[test]
fn fermata_keeps_a_guest_and_its_slots_without_playing_them() {
    with_guests(|| {
        let words = "slot1.param=Gain slot1.value=0.25 lane1.to.slot1=0.5";
        let state = rack_state(&racked(&guest_files()[0], "Test Gain", words));
        let mut plugin = Instance::new(Layout::Stereo);
        assert!(plugin.load(&state.bytes()));
        let mut player = Player::of(plugin, RATE, TEMPO);
        assert_close(&player.record(BEAT).channels, &dry(0..BEAT, 1.0), 0.0, "Fermata");

        let saved = State::parse(&player.plugin.save());
        assert_eq!(saved.0["fields"], state.0["fields"]);
        for key in ["slot1.value", "lane1.to.slot1"] {
            assert_eq!(saved.0["params"][key], state.0["params"][key]);
        }
    });
}

#[test]
fn a_host_may_save_from_another_thread_and_even_while_its_main_thread_waits_for_that() {
    in_each(&[Daw::Vst3WithRunLoop, Daw::Vst3], |daw, file| {
        let mut rack = Rack::open(daw, Layout::Rack, &song_with_half_gain(daw, file));
        let expected = rack.save().field("guest");
        let Rack::Vst3(track) = &rack else { unreachable!() };
        for runs_its_loop in [true, false] {
            let saved = std::thread::scope(|scope| {
                let saving = scope.spawn(|| track.plugin.save());
                wait_for("the state", || {
                    runs_its_loop.then(|| track.plugin.idle());
                    saving.is_finished().then_some(())
                });
                saving.join().unwrap()
            });
            assert_eq!(State::parse(&as_clap_state(&saved)).field("guest"), expected);
        }
    });
}

#[test]
fn a_vst3_that_is_terminated_keeps_its_guests_state() {
    in_each(&[Daw::Vst3], |daw, file| {
        let full = racked(file, "Test Gain", "slot1.param=Gain slot1.value=0.25");
        let mut rack = Rack::new(daw, Layout::Rack, &full);
        let Rack::Vst3(track) = &mut rack else { unreachable!() };
        track.record(512);
        track.stop();
        track.plugin.terminate();
        let mut state = State::parse(&as_clap_state(&track.plugin.save()));
        state.0["fields"].as_object_mut().unwrap().remove("slot1.param").unwrap();
        track.plugin.initialise();
        let played = Rack::open(daw, Layout::Rack, &state).record(BEAT);
        assert_close(&played.channels, &dry(0..BEAT, 0.5), 0.0, "the guest's own gain");
    });
}
