//! The knobs of a Rack's slots, and the lanes that turn them.

use egui::{Key, Role, Shape, vec2};
use egui_kittest::kittest::Queryable;
use fermata_editor::MIN_SIZE;
use fermata_patch::SlotParam;

use crate::assigning::{drop_lane, on_ring};
use crate::mock_rack::{FREQUENCY, GAIN, MODE, equaliser};
use crate::rig::Rig;

fn reading(rig: &Rig, slot: usize) -> String {
    rig.get_by_label(&format!("Slot {slot} Value")).value().unwrap()
}

fn from_menu(rig: &mut Rig, slot: usize, item: &str) {
    rig.click(&format!("Slot {slot} menu"));
    rig.click(item);
}

fn type_value(rig: &mut Rig, text: &str) {
    rig.click_at(rig.rect("Slot 1 Value").center_bottom() + vec2(0.0, 7.0), 1);
    rig.type_text(text);
    rig.press(Key::Enter);
}

fn height_of(rig: &Rig, words: &str) -> f32 {
    let is_it = |shape: &Shape| matches!(shape, Shape::Text(text) if text.galley.text() == words);
    let shape = rig.shapes().find(|shape| is_it(shape));
    shape.unwrap_or_else(|| panic!("no {words} in {:?}", rig.texts())).visual_bounding_rect().top()
}

/// Names that are long, empty, on several lines, or those of Fermata's own destinations.
pub fn hostile_names() -> Vec<String> {
    let names = ["Cutoff", "Time", "MIDI notes", "", "two\nlines\u{202e}\0", "<b>&\"{}\"</b>"];
    let long = (6..15).map(|band| format!("Oscillator Modulation Envelope Amount {band}"));
    names.map(str::to_owned).into_iter().chain(long).chain(["W".repeat(10_000)]).collect()
}

#[test]
fn a_parameter_is_found_among_thousands_and_becomes_a_knob_in_one_step_of_undo() {
    let mut rig = Rig::rack_with("", &[GAIN]);
    rig.click("Add parameter");
    assert!(rig.query_all_by_role(Role::ListBoxOption).count() < 30, "only the rows in view");
    assert!(!rig.is_enabled("Add Master Gain"));
    rig.type_text("4321 band");
    rig.click("Add Band 4321");
    assert!(rig.texts().contains(&"Band 4321"));
    assert_eq!(reading(&rig, 2), "3.0 dB");
    rig.click("Undo");
    assert!(!rig.has("Slot 2 Value") && !rig.is_enabled("Undo"));
}

#[test]
fn a_learned_slot_is_undone_and_is_redone_where_the_guests_knob_left_it() {
    let mut rig = Rig::rack_with("", &[]);
    rig.learn(FREQUENCY);
    assert_eq!(reading(&rig, 1), "1000 Hz");
    rig.studio().patch.settings.slots[0].set_value(1.0);
    rig.click("Undo");
    assert!(!rig.has("Slot 1 Value"));
    assert_eq!((rig.value("slot1.value"), &*rig.shown("slot1.curve")), (1.0, "linear"));
    rig.click("Redo");
    assert_eq!((&*reading(&rig, 1), &*rig.shown("slot1.curve")), ("10000 Hz", "log"));
}

#[test]
fn a_lane_dropped_on_a_slot_turns_it_and_the_graph_reads_in_its_unit() {
    let mut rig = Rig::rack_with("fx.filter=low lane1.to.cutoff=0.45", &[GAIN, FREQUENCY]);
    let before = rig.studio().patch.clone();
    drop_lane(&mut rig, "Lane 2", "Slot 2 Value");
    assert_eq!([rig.value("lane2.to.slot2"), rig.value("lane2.on")], [0.5, 1.0]);
    assert!(height_of(&rig, "3162 Hz") < height_of(&rig, "316 Hz"));
    assert!(rig.texts().contains(&"→ Frequency 1") && !rig.says("Drives nothing"));
    rig.click("Undo");
    assert_eq!(rig.studio().patch, before);

    // The first lane sweeps Fermata's own filter too, but the slot's unit comes first.
    drop_lane(&mut rig, "Lane 1", "Slot 1 Value");
    assert!(height_of(&rig, "9.0 dB") < height_of(&rig, "-3.0 dB"));
    rig.click("Lane 3");
    assert!(rig.says("→ Master Gain, Cutoff"));
}

#[test]
fn up_means_more_under_a_negative_depth_too() {
    let rig = Rig::rack_with("lane1.to.slot1=-0.5", &[GAIN]);
    assert!(height_of(&rig, "9.0 dB") < height_of(&rig, "-3.0 dB"));
}

#[test]
fn a_depth_is_changed_by_the_ring_or_on_the_outputs_card_and_removed_under_the_lane() {
    let mut rig = Rig::rack_with("lane1.to.slot1=0.5", &[GAIN]);
    assert!(rig.has("Lane 1 To Slot 1") && !rig.has("Lane 1 To Slot 2"));
    let at = on_ring(&mut rig, "Slot 1 Value");
    rig.drag(at, vec2(0.0, 82.5));
    assert_eq!([rig.value("lane1.to.slot1"), rig.value("slot1.value")], [-0.25, 0.625]);
    rig.drag(rig.rect("Lane 1 To Slot 1").center(), vec2(0.0, -55.0));
    assert_eq!(rig.value("lane1.to.slot1"), 0.25);
    rig.click("Remove Slot 1");
    assert_eq!(rig.value("lane1.to.slot1"), 0.0);
    assert!(rig.has("Slot 1 Value"));
}

#[test]
fn a_lane_that_already_drives_a_slot_keeps_its_seeds_and_is_not_sent_to_the_volume() {
    let mut rig = Rig::rack_with("lane2.to.slot1=0.5 lane2.source=keys", &[GAIN]);
    let seed = rig.value("lane2.value_seed");
    rig.click("Lane 2 On");
    assert_eq!([rig.value("lane2.on"), rig.value("lane2.value_seed")], [1.0, seed]);
    rig.click("Pump");
    assert!(
        rig.studio().patch.settings.lanes[1].keys != fermata_dsp::Settings::default().lanes[1].keys
    );
    assert_eq!(rig.value("lane2.to.volume"), 0.0);
}

#[test]
fn a_value_is_dragged_or_typed_in_the_guests_unit_and_undone() {
    let mut rig = Rig::rack_with("", &[GAIN]);
    rig.drag(rig.rect("Slot 1 Value").center() + vec2(0.0, 9.0), vec2(0.0, -82.5));
    assert_eq!(reading(&rig, 1), "12.0 dB");
    type_value(&mut rig, "-6 dB");
    assert_eq!(rig.value("slot1.value"), 0.25);
    type_value(&mut rig, "loud");
    assert!(rig.says("cannot read “loud”"));
    for (button, value) in [("Undo", 1.0), ("Redo", 0.25), ("Undo", 1.0), ("Undo", 0.625)] {
        rig.click(button);
        assert_eq!(rig.value("slot1.value"), value);
    }
    assert!(!rig.is_enabled("Undo"));
}

#[test]
fn a_value_that_is_typed_in_a_scene_joins_it_and_is_shown_as_typed() {
    let mut rig = Rig::rack_with("", &[FREQUENCY]);
    rig.click("New scene");
    type_value(&mut rig, "440 Hz");
    rig.pause();
    assert_eq!((reading(&rig, 1).as_str(), rig.scene(1).len()), ("440 Hz", 1));
    assert_eq!(rig.value("slot1.value"), 0.5);
    assert!(!rig.studio().gestures.contains(&"slot1.value"), "the host must not record it");
    type_value(&mut rig, "high");
    assert!(rig.says("cannot read “high”"));
    type_value(&mut rig, "5000");
    for (button, text) in [("Done", "1000 Hz"), ("Scene 1", "5000 Hz"), ("Undo", "440 Hz")] {
        rig.click(button);
        rig.pause();
        assert_eq!(reading(&rig, 1), text, "after {button}");
    }
    let asked = rig.rack().requests.len();
    rig.run_steps(5);
    assert_eq!(rig.rack().requests.len(), asked, "the guest is asked for each text once");

    // The knob's own value takes the slot out of the scene, as it does for any control.
    type_value(&mut rig, "1000");
    assert_eq!(rig.scene(1), [""; 0]);
}

#[test]
fn a_slow_guests_answer_goes_to_the_scene_it_was_typed_in_unless_it_is_out_of_date() {
    let answered_after = |meanwhile: fn(&mut Rig)| {
        let mut rig = Rig::rack_with("", &[GAIN]);
        rig.click("New scene");
        rig.turn("Lane 1 Swing", 300.0);
        rig.rack().is_silent = true;
        type_value(&mut rig, "-6 dB");
        meanwhile(&mut rig);
        rig.rack().is_silent = false;
        rig.run_steps(4);
        assert_eq!((rig.value("slot1.value"), rig.scene(2).len()), (0.625, 0));
        let value = fermata_patch::find("slot1.value").unwrap();
        fermata_dsp::scenes::value(&rig.studio().patch.settings, 0, value)
    };
    assert_eq!(answered_after(|rig| rig.click("Done")), Some(0.25));
    assert_eq!(answered_after(|rig| rig.click("Scene 2")), Some(0.25));
    assert_eq!(answered_after(|rig| rig.turn("Lane 1 Bias", 50.0)), Some(0.25));
    assert_eq!(answered_after(|rig| rig.turn("Slot 1 Value", 200.0)), Some(1.0));
    assert_eq!(answered_after(|rig| rig.click("Undo")), None);
    assert_eq!(answered_after(|rig| from_menu(rig, 1, "Clear")), None);
}

#[test]
fn an_arrow_key_moves_a_stepped_parameter_by_one_step() {
    let mut rig = Rig::rack_with("", &[MODE]);
    rig.click("Slot 1 Value");
    for (key, text) in [(Key::ArrowUp, "Shelf"), (Key::ArrowUp, "Notch"), (Key::ArrowDown, "Shelf")]
    {
        rig.press(key);
        assert_eq!(reading(&rig, 1), text);
    }
}

#[test]
fn the_curve_changes_without_moving_the_parameter_and_log_needs_a_range_above_zero() {
    let mut rig = Rig::rack_with("", &[FREQUENCY, GAIN]);
    from_menu(&mut rig, 1, "Linear");
    assert_eq!((&*reading(&rig, 1), &*rig.shown("slot1.curve")), ("1000 Hz", "linear"));
    rig.click("Undo");
    assert_eq!((rig.value("slot1.value"), &*rig.shown("slot1.curve")), (0.5, "log"));
    rig.click("Slot 2 menu");
    assert!(rig.has("Linear") && !rig.has("Log") && rig.says("range above 0"));
}

#[test]
fn a_cleared_slot_comes_back_whole_after_another_parameter_has_had_it() {
    let mut rig = Rig::rack_with("lane1.to.slot1=0.5 lane3.to.slot1=-0.2", &[FREQUENCY]);
    rig.studio().patch.settings.slots[0].set_value(0.25);
    let before = (rig.studio().hosted.clone(), rig.studio().patch.clone());
    from_menu(&mut rig, 1, "Clear");
    assert_eq!(rig.studio().hosted.slot_params[0], None);
    let keys = ["lane1.to.slot1", "lane3.to.slot1", "slot1.curve", "slot1.value"];
    assert_eq!(keys.map(|key| rig.value(key)), [0.0, 0.0, 0.0, 0.25]);
    rig.learn(GAIN);
    rig.click("Undo");
    rig.click("Undo");
    assert_eq!((rig.studio().hosted.clone(), rig.studio().patch.clone()), before);
}

#[test]
fn a_slot_whose_parameter_is_gone_says_so_and_keeps_its_depth() {
    let mut rig = Rig::rack_with("lane1.to.slot1=0.5", &[]);
    rig.studio().hosted.slot_params[0] = Some(SlotParam::new("Warmth", None));
    rig.pause();
    assert!(rig.says("Slot 1: The guest has no parameter Warmth."));
    assert_eq!((&*reading(&rig, 1), rig.value("lane1.to.slot1")), ("50 %", 0.5));
}

#[test]
fn a_plugin_with_no_rack_neither_shows_nor_counts_the_slots() {
    let mut rig = Rig::new("lane1.to.cutoff=0 lane1.to.resonance=0 lane1.to.slot1=0.5");
    rig.studio().hosted.guest = Some(equaliser());
    rig.studio().hosted.slot_params[0] = Some(SlotParam::new("Master Gain", Some(GAIN)));
    rig.pause();
    assert!(rig.says("Drives nothing") && !rig.says("Slot") && !rig.says("Guest"));
    assert!(!rig.texts().concat().contains("Master Gain"));
}

#[test]
fn sixteen_hostile_names_stay_text_inside_their_own_cells() {
    let mut rig = Rig::sized("lane1.to.slot1=0.5 lane1.to.slot2=0.5", MIN_SIZE);
    rig.become_rack();
    rig.studio().hosted.guest = Some(equaliser());
    rig.rack().name_parameters(hostile_names());
    (0..16).for_each(|id| rig.learn(id));
    assert!(!rig.is_enabled("Add parameter"));

    let cells = Vec::from_iter((1..=16).map(|slot| rig.rect(&format!("Slot {slot} Value"))));
    let row = cells[0].union(cells[15]).with_max_y(cells[0].bottom() + 14.0);
    let mut checked = 0;
    for shape in rig.shapes() {
        let Shape::Text(text) = shape else { continue };
        let (words, rect) = (text.galley.text(), text.visual_bounding_rect());
        assert!(words.len() < 500 && !words.contains(['\n', '\0', '\u{202e}']), "{words:?}");
        if row.contains(rect.center()) {
            let holds =
                |cell: &egui::Rect| cell.left() <= rect.left() && rect.right() <= cell.right();
            assert!(cells.iter().any(holds), "{words:?} leaves its cell");
            checked += 1;
        }
    }
    assert!(checked >= 32, "only {checked} names and readings were found");

    // The first slot is called Cutoff, and so is one of the lane's own destinations.
    rig.click("Remove Slot 1");
    assert_eq!([rig.value("lane1.to.slot1"), rig.value("lane1.to.cutoff")], [0.0, 0.45]);
}
