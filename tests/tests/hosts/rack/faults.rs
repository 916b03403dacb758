//! Guests that misbehave or change themselves, and slots that name nothing.

use fermata_tests::built;
use fermata_tests::clap::Layout;
use serde_json::json;

use crate::support::rack::*;
use crate::support::*;

#[test]
fn a_guest_that_refuses_its_layout_or_its_state_passes_the_sound_and_loses_nothing() {
    in_each(&Daw::ALL, |daw, file| {
        for name in ["Test No Layout", "Test Stubborn"] {
            let full = racked(file, name, "slot1.param=Gain slot1.value=0.25");
            let state = Rack::new(daw, Layout::Rack, &full).save();
            assert_ne!(state.field("guest")["state"], "");

            let mut rack = Rack::open(daw, Layout::Rack, &state);
            assert_close(&rack.record(BEAT).channels, &dry(0..BEAT, 1.0), 0.0, name);
            assert_eq!(rack.save(), state, "{name}");
        }
    });
}

#[test]
fn a_guests_nan_and_infinity_are_silenced_and_the_rest_is_played() {
    in_each(&[Daw::Clap, Daw::Vst3], |daw, file| {
        let played = Rack::new(daw, Layout::Rack, &racked(file, "Test NaN", "")).record(BEAT);
        let mut expected = dry(0..BEAT, 1.0);
        for sixteen in expected.iter_mut().flat_map(|side| side.chunks_mut(16)) {
            (sixteen[3], sixteen[7], sixteen[11]) = (0.0, 0.0, 0.0);
        }
        assert_close(&played.channels, &expected, 0.0, "the broken guest");
    });
}

#[test]
fn slots_follow_a_guest_that_changes_its_parameters() {
    in_each(&Daw::ALL, |daw, file| {
        let words = "slot1.param=More slot1.value=0 slot2.param=Gain slot2.value=0.25 \
                     slot3.param=Added slot3.value=0.125";
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Shifter", words));
        let peak = |take: Take| take.channels[0].iter().fold(0.0, |peak, x| x.abs().max(peak));
        assert_eq!(peak(rack.record(512)), 0.25 * 0.5);
        for (more, gain) in [("100", 0.125), ("0", 0.5)] {
            rack.change("slot1.value", more);
            rack.play_until("the other parameter", |_, take| peak(take) == 0.25 * gain);
        }
        assert_eq!(rack.save().field("slot3.param")["name"], "Added");
    });
}

/// The values of Test Pair's two parameters at the end of `take`.
fn pair_of(take: Take) -> [f32; 2] {
    [0, 1].map(|side| *take.channels[side].last().unwrap())
}

#[test]
fn a_renamed_parameter_keeps_its_slot_although_another_takes_its_name() {
    const SWAP_NAMES: [u8; 3] = [0x90, 5, 100];
    in_each(&[Daw::Clap, Daw::Vst3], |daw, file| {
        let mut rack =
            Rack::new(daw, Layout::Rack, &racked(file, "Test Pair", "slot1.param=First"));
        let saved_param = |rack: &mut Rack| rack.save().field("slot1.param");
        let before = saved_param(&mut rack);
        assert_eq!(before, json!({ "name": "First", "id": 180 }));

        rack.play_note(0, SWAP_NAMES);
        rack.play_until("the new names", |rack, _| saved_param(rack) != before);
        assert_eq!(saved_param(&mut rack), json!({ "name": "Second", "id": 180 }));
        assert_eq!(pair_of(rack.change("slot1.value", "75")), [0.75, 0.0]);
    });
}

#[test]
fn a_held_value_is_sent_again_after_the_guest_loads_a_preset_of_its_own() {
    const LOAD_PRESET: [u8; 3] = [0x90, 4, 100];
    in_each(&[Daw::Clap, Daw::Vst3], |daw, file| {
        let words = "slot1.param=First slot1.value=0.25";
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Pair", words));
        assert_eq!(pair_of(rack.record(512)), [0.25, 0.0]);

        // The preset sets both parameters to 1, and only the first has a slot to bring it back.
        rack.play_note(0, LOAD_PRESET);
        rack.play_until("the preset", |_, take| pair_of(take)[1] == 1.0);
        // Saving waits for the guest's thread, which has by then heard of the preset.
        rack.save();
        assert_eq!(pair_of(rack.record(512)), [0.25, 1.0]);
        assert_eq!(rack.shown("slot1.value"), "25 %");
    });
}

#[test]
fn a_slot_whose_parameter_is_unknown_is_kept_and_the_others_play() {
    in_each(&[Daw::Clap, Daw::Vst3], |daw, file| {
        let words = "slot1.param=Gian slot2.param=Gain slot2.value=0.25 \
                     slot3.param=Gain slot3.value=1 slot4.param=Meter";
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Gain", words));
        assert_close(&rack.record(BEAT).channels, &dry(0..BEAT, 0.5), 0.0, "the second slot");
        assert_eq!(rack.save().field("slot1.param")["name"], "Gian");
    });
}

#[test]
fn a_rack_refuses_a_rack() {
    with_guests(|| {
        for file in [built::clap(), built::vst3()] {
            // A Rack that did load would be silenced by this slot.
            let full = racked(&file, "Fermata Rack", "slot1.param=Gain slot1.value=0");
            let played = Rack::new(Daw::Clap, Layout::Rack, &full).record(BEAT);
            assert_close(&played.channels, &dry(0..BEAT, 1.0), 0.0, "a Rack in a Rack");
        }
    });
}
