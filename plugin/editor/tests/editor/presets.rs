//! Browsing, saving, copying and pasting.

use std::fs;

use egui::{Key, OutputCommand};
use egui_kittest::kittest::{NodeT, Queryable};

use crate::rig::Rig;

pub fn save_as(rig: &mut Rig, name: &str) {
    rig.click("Save as preset");
    rig.fill("Name", name);
    rig.click("Save");
}

pub fn write(rig: &Rig, file: &str, text: &str) {
    fs::create_dir_all(rig.folder("presets")).unwrap();
    fs::write(rig.folder("presets").join(file), text).unwrap();
}

pub fn title(rig: &Rig) -> String {
    rig.get_by_label("Browse presets").value().unwrap()
}

pub fn browse_own(rig: &mut Rig) {
    rig.click("Browse presets");
    rig.click("Yours");
}

#[test]
fn a_saved_preset_loads_back_whole_under_any_name() {
    let name = "../My \"best\": take?";
    let mut rig = Rig::new("lane1.source=keys lane3.on=on lane3.qs.freq=0.0043 fx.drift=0.2");
    rig.click_at(rig.rect("Lane 1 curve").lerp_inside([0.6, 0.1]), 1);
    let saved = rig.studio().patch.settings;
    save_as(&mut rig, name);
    assert!(rig.says(&format!("Saved to {}", rig.folder("presets").display())));
    assert_eq!(title(&rig), name);

    rig.click("Remove the point");
    rig.choose_source("Twitchy (BD)");
    assert_eq!(title(&rig), format!("{name} *"));
    browse_own(&mut rig);
    rig.click(name);
    assert_eq!(rig.studio().patch.settings, saved);
    assert_eq!(title(&rig), name);
}

#[test]
fn saving_asks_before_it_replaces() {
    let mut rig = Rig::new("");
    save_as(&mut rig, "Take");
    let file = fs::read_dir(rig.folder("presets")).unwrap().next().unwrap().unwrap().path();
    let first = fs::read(&file).unwrap();
    rig.choose_source("Mechanical (TM)");
    save_as(&mut rig, "Take");
    assert!(rig.says("Replace it?"));
    assert_eq!(fs::read(&file).unwrap(), first);
    rig.click("Replace");
    assert_ne!(fs::read(&file).unwrap(), first);
}

#[test]
fn a_save_that_fails_says_why_and_keeps_what_was_typed() {
    let mut rig = Rig::new("");
    fs::write(rig.folder("presets"), "a file where the folder should be").unwrap();
    save_as(&mut rig, "Take");
    assert!(rig.says(&rig.folder("presets").display().to_string()));
    assert_eq!(rig.get_by_label("Name").value().unwrap(), "Take");
}

#[test]
fn a_broken_file_shows_its_error_and_hides_no_others() {
    let mut rig = Rig::new("");
    write(&rig, "a.toml", "format = 1\nname = \"Broken\"\nlane1.sorce = \"qs\"\n");
    write(&rig, "b.toml", "format = 1\nname = \"Sound\"\nlane1.source = \"bd\"\n");
    browse_own(&mut rig);
    assert!(rig.says("sorce"));
    rig.press(Key::ArrowDown);
    assert_eq!((title(&rig).as_str(), rig.shown("lane1.source").as_str()), ("Sound", "bd"));
}

#[cfg(unix)]
#[test]
fn links_list_a_preset_once_and_a_dead_link_can_be_deleted() {
    let mut rig = Rig::new("");
    write(&rig, "mine.toml", "format = 1\nname = \"Only one\"\n");
    for (name, target) in [("alias.toml", "mine.toml"), ("up", ".."), ("gone", "nothing")] {
        std::os::unix::fs::symlink(target, rig.folder("presets").join(name)).unwrap();
    }
    browse_own(&mut rig);
    assert_eq!(rig.query_all_by_label("Delete: Only one").count(), 1);
    assert!(rig.says("it is a link to nothing, which does not exist"));
    rig.click("Delete: gone");
    assert!(rig.says("Only the link is removed"));
    rig.click("Delete for good");
    assert!(!rig.has("Delete: gone") && rig.has("Delete: Only one"));
}

#[test]
fn search_and_tags_narrow_the_list() {
    let mut rig = Rig::new("");
    write(
        &rig,
        "a.toml",
        "format = 1\nname = \"Heron\"\ndescription = \"Wades slowly\"\ntags = [\"A bird\"]\n",
    );
    write(&rig, "b.toml", "format = 1\nname = \"Wren\"\ntags = [\"a bird\"]\n");
    write(&rig, "c.toml", "format = 1\nname = \"Otter\"\n");
    browse_own(&mut rig);
    let listed = |rig: &Rig| ["Heron", "Wren", "Otter"].map(|name| rig.has(name));
    assert_eq!(listed(&rig), [true, true, true]);
    rig.activate("a bird");
    assert_eq!(listed(&rig), [true, true, false]);
    rig.fill("Search presets", "SLOW wades");
    assert_eq!(listed(&rig), [true, false, false]);
}

#[test]
fn next_and_previous_walk_the_factory_presets_and_never_touch_bypass_or_the_main_output() {
    let mut rig = Rig::new("bypass=on main_out=cv");
    let before = rig.studio().patch.clone();
    let factory = fermata_patch::library::factory();
    for (button, index) in [("Next preset", 0), ("Next preset", 1), ("Previous preset", 0)] {
        rig.click(button);
        let preset = factory[index].patch.as_ref().unwrap();
        assert_eq!(title(&rig), preset.name);
        assert_eq!(rig.studio().patch.settings.lanes, preset.settings.lanes);
        assert_eq!([rig.shown("bypass"), rig.shown("main_out")], ["on", "cv"]);
    }
    for _ in 0..3 {
        rig.click("Undo");
    }
    assert_eq!(rig.studio().patch, before);
}

#[test]
fn a_preset_opens_on_a_lane_that_is_on() {
    let mut rig = Rig::new("");
    rig.studio().clipboard =
        Some("format = 1\nname = \"Third\"\nlane1.on = false\nlane3.on = true".to_owned());
    rig.click("Browse presets");
    rig.click("Paste patch");
    rig.click("Close the presets");
    assert!(rig.has("Lane 3 Swing"));
}

#[test]
fn the_default_patch_can_be_had_back() {
    let mut rig = Rig::new("");
    rig.click("Next preset");
    rig.click("Browse presets");
    rig.click("Load default");
    assert_eq!(rig.studio().patch, fermata_patch::Patch::default());
}

#[test]
fn a_patch_copied_from_one_instance_pastes_into_another() {
    let mut from = Rig::new("lane2.on=on lane2.source=noise fx.crush=0.3");
    from.click("Browse presets");
    from.get_by_label("Copy patch").click_accesskit();
    from.step();
    let commands = &from.output().platform_output.commands;
    let [OutputCommand::CopyText(text)] = commands.as_slice() else {
        panic!("{commands:?}");
    };

    let mut to = Rig::new("");
    to.studio().clipboard = Some("a shopping list".to_owned());
    to.click("Browse presets");
    to.click("Paste patch");
    assert!(to.says("is not a valid patch") && to.studio().gestures.is_empty());
    to.studio().clipboard = Some(text.clone());
    to.click("Paste patch");
    assert_eq!(to.studio().patch.settings, from.studio().patch.settings);
}

#[test]
fn the_browser_leaves_the_graph_in_sight_and_typing_finds_a_name_first() {
    let mut rig = Rig::new("");
    write(&rig, "a.toml", "format = 1\nname = 'Aardvark'\ndescription = 'Eats an otter'");
    write(&rig, "b.toml", "format = 1\nname = 'Sea otter'");
    write(&rig, "c.toml", "format = 1\nname = 'Otter'");
    rig.click("Browse presets");
    rig.type_text("otter");
    let tops = ["Lane 4 graph", "Search presets", "Otter", "Sea otter", "Aardvark"];
    assert!(tops.map(|name| rig.rect(name).top()).is_sorted());
    rig.press(Key::Enter);
    assert!(title(&rig) == "Otter" && rig.has("Mix"));
}

#[test]
fn a_favourite_is_kept_in_the_folder_and_goes_with_a_new_name() {
    let mut rig = Rig::new("");
    write(&rig, "a.toml", "# Mine.\r\nformat = 1\r\nNAME = 'Heron' # So there.\r\nmix = 0.5");
    write(&rig, "b.toml", "format = 1\nname = 'Wren'");
    browse_own(&mut rig);
    rig.click("Favourite: Heron");
    rig.click("Heron");
    for (name, is_refused) in [("wren", true), ("Grey \"heron\"", false)] {
        rig.click("Rename: Heron");
        rig.type_text(name);
        rig.press(Key::Enter);
        assert_eq!(rig.has("Heron"), is_refused);
        assert!(rig.says("already have a preset"));
    }
    assert_eq!(title(&rig), "Grey \"heron\"");
    let text = fs::read_to_string(rig.folder("presets").join("Grey _heron_.toml")).unwrap();
    assert_eq!(text, "# Mine.\nformat = 1\nNAME = \"Grey \\\"heron\\\"\" # So there.\nmix = 0.5");
    assert!(!rig.folder("presets").join("a.toml").exists());
    rig.click("Favourites");
    assert!(rig.has("Favourite: Grey \"heron\"") && !rig.has("Wren"));
    assert_eq!(
        fs::read_to_string(rig.folder("presets").join("favourites.txt")).unwrap(),
        "grey \"heron\"\n"
    );
}

#[test]
fn deleting_asks_first_and_is_only_for_the_users_own() {
    let mut rig = Rig::new("");
    write(&rig, "a.toml", "format = 1\nname = 'Heron'");
    browse_own(&mut rig);
    for (answer, is_left) in [("Cancel", true), ("Delete for good", false)] {
        rig.click("Delete: Heron");
        rig.click(answer);
        assert_eq!(
            (rig.folder("presets").join("a.toml").exists(), rig.has("Heron")),
            (is_left, is_left)
        );
    }
    rig.click("Factory");
    assert!(rig.has("Favourite: Acid line") && !rig.has("Delete: Acid line"));
}

#[test]
fn the_browser_leads_with_what_presets_are_for_and_draws_their_curves() {
    let mut rig = Rig::new("");
    rig.click("Browse presets");
    let items = rig.query_all_by_role(egui::Role::MenuItemRadio);
    let tags = Vec::from_iter(items.filter_map(|item| item.accesskit_node().label()).skip(4));
    assert_eq!(tags[..3], ["filter", "gate", "ducking"]);
    assert!(!tags.contains(&"sm".to_owned()) && tags.contains(&"Organic source".to_owned()));

    let folder = rig.folder("presets");
    std::fs::create_dir_all(&folder).unwrap();
    let ramp =
        "lane1.source=keys lane1.keys.steps=32 lane1.keys.points=[[0,1],[32,0]] lane1.to.cutoff=-1";
    let mut patch = crate::studio::patch(ramp);
    (patch.name, patch.tags) =
        ("Riser".to_owned(), ["keys", "mine", "transition"].map(String::from).into());
    std::fs::write(folder.join("riser.toml"), patch.to_toml()).unwrap();
    ["Close the presets", "Browse presets", "Yours"].into_iter().for_each(|label| rig.click(label));
    let row = rig.rect("Riser");
    let curve = rig.shapes().find_map(|shape| match shape {
        egui::Shape::Path(path) if path.points.len() > 50 && row.contains(path.points[0]) => {
            Some(&path.points)
        }
        _ => None,
    });
    assert!(curve.unwrap().is_sorted_by(|left, right| left.y > right.y), "the cutoff rises");
    let is_purpose = |shape: &egui::Shape| matches!(shape, egui::Shape::Text(text) if row.contains(text.pos) && text.galley.text() == "transition");
    assert!(rig.shapes().any(is_purpose));
}
