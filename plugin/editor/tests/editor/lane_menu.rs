//! A lane's menu, and giving a setting to all lanes.

use egui::{Key, OutputCommand};
use egui_kittest::kittest::Queryable;
use fermata_dsp::settings::{Edit, Edits, Scenes};
use fermata_dsp::{LANES, Settings, scenes};
use fermata_editor::MIN_SIZE;
use fermata_patch::{Group, find};

use crate::help::point_at_every_button_and_tab;
use crate::mock_rack::{FREQUENCY, GAIN, MODE};
use crate::rig::{BLANK, Rig};
use crate::typing::type_into;

/// Lane 2 has every kind of list, a link, the time effect, and a setting in a scene that plays in
/// bar 3.
fn full_lane(others: &str) -> Rig {
    let mut rig = Rig::new(&format!(
        "lane2.on=on lane2.source=walk lane2.swing=0.2 lane2.value_seed=77 lane2.to.pan=0.5 time.lane=2 \
         lane2.bank=[0,0.3,0.6,1] lane2.link.lane=1 lane2.link.mode=multiply lane2.link.amount=0.5 \
         lane2.edits=[{{from=0,to=2,holds=[[0,0.8],[1,0.25]]}},{{from=5,to=6,value=0.9}}] \
         lane2.repeat=[{{from=0,to=7}}] scene1.set.lane2.division=1/8t arrangement=[{{scene=1,from=8,to=12}}] {others}"
    ));
    let keys = &mut rig.studio().patch.settings.lanes[1].keys;
    let points = keys.points()[..1].to_vec();
    keys.set_points(&points);
    rig.step();
    rig
}

/// Chooses an item of a lane's menu, and checks that one Undo takes all of it back.
fn choose(rig: &mut Rig, lane: usize, item: &str) {
    let before = rig.full_patch();
    rig.right_click(&format!("Lane {lane}"));
    rig.click(item);
    let after = rig.full_patch();
    if after != before {
        for (button, expected) in [("Undo", before), ("Redo", after)] {
            rig.activate(button);
            assert_eq!(rig.full_patch(), expected, "{button} of {item}");
        }
    }
}

/// Copies a lane, and puts the text on the clipboard as the window would.
fn copy(rig: &mut Rig, lane: usize) -> Option<String> {
    rig.right_click(&format!("Lane {lane}"));
    rig.get_by_label("Copy the lane").click_accesskit();
    rig.step();
    let [OutputCommand::CopyText(text)] = rig.output().platform_output.commands.as_slice() else {
        panic!("nothing was copied");
    };
    rig.studio().clipboard = Some(text.clone());
    rig.press(Key::Escape);
    rig.studio().clipboard.clone()
}

fn settings(rig: &mut Rig) -> Box<Settings> {
    Box::new(rig.studio().patch.settings)
}

fn in_scene(rig: &mut Rig, scene: usize, key: &str) -> Option<f64> {
    scenes::value(&settings(rig), scene - 1, find(key).unwrap())
}

#[test]
fn a_pasted_lane_plays_what_the_copied_one_does_through_edits_links_and_scenes() {
    let mut rig = full_lane(
        "lane3.edits=[{from=20,to=21,rest=true}] scene1.set.lane3.bias=1 lane4.on=on lane4.link.lane=3",
    );
    let played = rig.heard(2, 0..16);
    copy(&mut rig, 2);
    choose(&mut rig, 3, "Paste the lane");
    assert_eq!([rig.heard(3, 0..16), rig.heard(2, 0..16)], [played.clone(), played]);
    let after = settings(&mut rig);
    assert_eq!((after.lanes[2], rig.edits(3)), (after.lanes[1], rig.edits(2)));
    assert_eq!(in_scene(&mut rig, 1, "lane3.bias"), None);
    assert_eq!([rig.value("time.lane"), rig.value("lane4.link.lane")], [2.0, 3.0]);
    assert!(rig.says("The time effect stays with lane 2. Lane 4 is still linked to it."));
}

#[test]
fn a_reset_lane_leaves_nothing_behind_and_pasting_it_back_restores_the_patch() {
    let mut rig = full_lane("scene2.set.time.lane=2 scene2.set.mix=0.5");
    let before = rig.full_patch();
    copy(&mut rig, 2);
    choose(&mut rig, 2, "Reset the lane");
    let expected = "lane2.on=on scene1.set.mix=1 scene2.set.time.lane=0 scene2.set.mix=0.5 arrangement=[{scene=1,from=8,to=12}]";
    let mut expected = crate::studio::patch(expected).settings;
    expected.scenes.clear_scene(0);
    assert_eq!(*settings(&mut rig), expected);
    choose(&mut rig, 2, "Paste the lane");
    assert_eq!(rig.full_patch(), before);

    choose(&mut rig, 1, "Reset the lane");
    assert_eq!(rig.shown("fx.filter"), "off", "an unswept filter would only dull the sound");
}

#[test]
fn a_lane_pasted_into_another_patch_says_what_it_had_to_leave_out() {
    let text = copy(&mut full_lane("lane2.to.cutoff=0.3"), 2);
    let mut rig = Rig::new(&format!("{BLANK} scene1.set.mix=0.5"));
    rig.studio().clipboard = text;
    choose(&mut rig, 1, "Paste the lane");
    assert!(
        rig.says("Its link to lane 1 was left out") && rig.says("scenes that this patch lacks")
    );
    let keys = ["lane1.source", "lane1.link.lane", "time.lane", "fx.filter"];
    assert_eq!(keys.map(|key| rig.shown(key)), ["walk", "0", "1", "low"]);
    assert_eq!((rig.edits(1).len(), in_scene(&mut rig, 1, "lane1.division")), (2, None));
}

#[test]
fn depths_on_slots_follow_the_guests_parameters() {
    let mut from = Rig::rack_with("lane1.to.slot1=0.5 lane1.to.slot2=-0.25", &[GAIN, FREQUENCY]);
    from.rack().state = vec![7; 100];
    let text = copy(&mut from, 1);
    choose(&mut from, 2, "Paste the lane");
    assert_eq!(["lane2.to.slot1", "lane2.to.slot2"].map(|key| from.value(key)), [0.5, -0.25]);
    choose(&mut from, 2, "Swap with lane 4");
    assert_eq!(["lane2.to.slot1", "lane4.to.slot1"].map(|key| from.value(key)), [0.0, 0.5]);

    let mut rig = Rig::rack_with("lane1.to.slot1=0.9", &[MODE, GAIN]);
    rig.studio().clipboard = text;
    choose(&mut rig, 1, "Paste the lane");
    assert_eq!(["lane1.to.slot1", "lane1.to.slot2"].map(|key| rig.value(key)), [0.0, 0.5]);
    assert!(rig.says("that have no slot here were left out"));
}

#[test]
fn a_paste_that_cannot_be_done_whole_changes_nothing_and_says_why() {
    let refused = |rig: &mut Rig, words: &str| {
        let before = rig.full_patch();
        choose(rig, 3, "Paste the lane");
        assert!(rig.says(words), "{:?}", rig.texts());
        assert_eq!(rig.full_patch(), before);
    };
    let mut rig = full_lane("");
    for text in [None, Some("format = 1"), Some("# Fermata lane 5\nformat = 1")] {
        rig.studio().clipboard = text.map(str::to_owned);
        refused(&mut rig, "There is no lane on the clipboard");
    }
    rig.studio().clipboard = copy(&mut rig, 2).map(|text| text.replace("swing", "swong"));
    refused(&mut rig, "is damaged");

    copy(&mut rig, 2);
    let own = &mut rig.studio().patch.settings;
    let others = fermata_patch::settings().iter().filter(|one| {
        one.lane == Some(3) && one.group == Group::Depths
            || one.lane == Some(0) && one.slot().is_some()
            || one.group == Group::Slots && one.lane == Some(3)
    });
    for setting in others.take(Scenes::MAX_SETTINGS - 1) {
        scenes::set(own, 0, setting, 0.5).unwrap();
    }
    refused(&mut rig, "scene 1 would have more than 32 settings");
    for place in 3..Edits::MAX {
        let mut pin = Edit::new(place as f64, place as f64 + 0.5);
        pin.value = Some(0.5);
        rig.studio().patch.settings.edits.insert(0, pin).unwrap();
    }
    refused(&mut rig, "at most 256 edits");
    choose(&mut rig, 2, "Swap with lane 3");
    assert_eq!([1, 2, 3].map(|lane| rig.edits(lane).len()), [Edits::MAX - 3, 0, 2]);
}

#[test]
fn swapped_lanes_play_as_they_did_and_swapping_back_restores_the_patch() {
    let mut rig = full_lane(
        "lane3.on=on lane3.source=qs lane4.on=on lane4.link.lane=2 lane4.link.clocked=on scene1.set.lane4.link.lane=3 scene1.set.time.lane=3",
    );
    let before = rig.full_patch();
    let played = [1, 3, 2, 4].map(|lane| rig.heard(lane, 0..16));
    choose(&mut rig, 2, "Swap with lane 3");
    assert_eq!([1, 2, 3, 4].map(|lane| rig.heard(lane, 0..16)), played);
    assert_eq!((rig.value("time.lane"), in_scene(&mut rig, 1, "time.lane")), (3.0, Some(2.0)));
    assert!(rig.has("Lane 3 Swing"), "the selection goes with the lane");
    choose(&mut rig, 2, "Swap with lane 3");
    assert_eq!(rig.full_patch(), before);

    choose(&mut rig, 1, "Swap with lane 2");
    assert!(rig.says("lane 2 is linked to lane 1, and must stay below it"));
    choose(&mut rig, 3, "Swap with lane 4");
    assert!(rig.says("lane 4 is linked to lane 3 in scene 1"));
    assert_eq!(rig.full_patch(), before);
}

#[test]
fn a_mute_follows_its_lane_by_name_too_even_while_its_scene_is_open() {
    let mut rig = Rig::new("lane2.on=on");
    rig.select(4.0..8.0);
    rig.click("Mute here");
    rig.click("Scene 1");
    choose(&mut rig, 1, "Swap with lane 2");
    assert_eq!(rig.studio().scene_names[0], "Mute lane 2");
    assert_eq!(["lane1.on", "lane2.on"].map(|key| in_scene(&mut rig, 1, key)), [None, Some(0.0)]);
    assert_eq!([rig.value("lane2.to.cutoff"), rig.value("lane2.on")], [0.45, 1.0]);
    assert!(rig.says("Editing scene 1"));
}

#[test]
fn a_solo_never_touches_the_patch_and_ends_with_the_window() {
    let mut rig = full_lane("");
    let before = rig.full_patch();
    rig.click("Lane 1 menu");
    rig.click("Solo");
    assert_eq!(rig.studio().solo, Some(0));
    assert!(rig.has("Silenced by a solo") && !rig.is_enabled("Undo"));
    rig.click("End solo");
    assert_eq!(rig.studio().solo, None);
    choose(&mut rig, 2, "Solo");
    assert_eq!(rig.studio().solo, Some(1));
    assert!(rig.studio().gestures.is_empty() && rig.full_patch() == before);
    choose(&mut rig, 2, "Swap with lane 3");
    assert_eq!(rig.studio().solo, Some(2));
    rig.reopen();
    assert_eq!(rig.studio().solo, None);
    rig.right_click("Lane 4");
    assert!(!rig.is_enabled("Solo"), "a lane that is off has nothing to hear");
}

#[test]
fn a_setting_is_given_to_all_lanes_in_one_step() {
    let all = |rig: &Rig, key: &str| {
        Vec::from_iter((1..=LANES).map(|lane| rig.shown(&format!("lane{lane}.{key}"))))
    };
    let mut rig = Rig::new("lane1.swing=0.33 lane1.source=walk lane1.to.pan=0.5");
    rig.right_click("Lane 1 Swing");
    rig.click("Set in all lanes");
    assert_eq!(all(&rig, "swing"), ["33 %"; LANES]);
    rig.right_click("Lane 1 Source");
    rig.click("Set in all lanes");
    assert_eq!(all(&rig, "source"), ["walk"; LANES]);

    type_into(&mut rig, "Lane 1 To Pan", "loud");
    rig.click("Set in all lanes");
    assert!(rig.says("Pan must be from"));
    rig.type_text("20");
    rig.click("Set in all lanes");
    assert_eq!(all(&rig, "to.pan"), ["20 %"; LANES]);
    assert_eq!(all(&rig, "on"), ["on", "off", "off", "off"]);
    rig.click("Undo");
    assert_eq!(all(&rig, "to.pan"), ["50 %", "0 %", "0 %", "0 %"]);
    rig.right_click("Mix");
    assert!(rig.has("Type Mix") && !rig.has("Set in all lanes"));
    rig.press(Key::Escape);

    rig.click("New scene");
    type_into(&mut rig, "Lane 1 Swing", "50");
    rig.click("Set in all lanes");
    assert_eq!((in_scene(&mut rig, 1, "lane4.swing"), rig.value("lane4.swing")), (Some(0.5), 0.33));
}

#[test]
fn the_menu_and_its_help_fit_the_smallest_window() {
    let mut rig = Rig::sized("lane1.source=tm lane2.on=on", MIN_SIZE);
    choose(&mut rig, 1, "Solo");
    rig.click("Lane 1 menu");
    point_at_every_button_and_tab(&mut rig);
    assert!(rig.has("Reset the lane"));
}
