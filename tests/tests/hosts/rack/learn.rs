//! A guest's own changes: Learn, and marking the song as changed. In Test Turner, keys 1 to 3 stand
//! for a user in the guest's window.

use fermata_tests::clap::Layout;
use serde_json::json;

use crate::support::rack::*;

#[test]
fn a_touched_knob_takes_the_next_slot_and_turning_it_moves_the_resting_value() {
    in_each(&Daw::ALL, |daw, file| {
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Turner", ""));
        rack.play_note(0, [0x90, 1, 100]);
        rack.play_until("Knob in slot 1", |rack, _| rack.shown("slot1.value") == "75 %");
        rack.play_note(0, [0x90, 2, 100]);
        // 1 kHz is this far along 20 Hz to 20 kHz, in octaves.
        rack.play_until("Frequency in slot 2", |rack, _| rack.shown("slot2.value") == "56.6323 %");

        let state = rack.save();
        assert_eq!(state.field("slot1.param"), json!({ "name": "Knob", "id": 150 }));
        assert_eq!(state.field("slot2.param"), json!({ "name": "Frequency", "id": 101 }));
        assert_eq!([rack.shown("slot1.curve"), rack.shown("slot2.curve")], ["linear", "log"]);
    });
}

#[test]
fn any_change_in_the_guest_marks_the_song_as_changed_but_a_lane_or_a_meter_does_not() {
    in_each(&Daw::CALLABLE, |daw, file| {
        let words = "slot1.param=Gain lane1.source=noise lane1.to.slot1=1";
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Gain", words));
        let mut blocks = 0..10;
        rack.play_until("ten ticks", |_, _| blocks.next().is_none());
        assert!(!rack.is_dirty());
        assert_eq!(rack.shown("slot1.value"), "50 %");

        rack.load(&rack_state(&racked(file, "Test Turner", "")));
        let before = rack.save().field("guest");
        assert!(!rack.is_dirty());
        rack.play_note(0, [0x90, 3, 100]);
        rack.play_until("the song to be marked", |rack, _| rack.is_dirty());
        assert_ne!(rack.save().field("guest"), before);
    });
}
