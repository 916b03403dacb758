//! Editing a scene, arranging its stretches, and editing the bars in which it plays.

use egui::{Key, PointerButton, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use fermata_dsp::scenes;
use fermata_dsp::settings::{Scenes, Stretch};
use fermata_editor::{Host, MIN_SIZE};

use crate::edits::{changed, wide};
use crate::export::exported;
use crate::help::{assert_no_text_is_cut_short, point_at_every_button_and_tab};
use crate::rig::Rig;

impl Rig {
    /// A scene's settings, as `KEY=VALUE` words.
    pub fn scene(&self, number: usize) -> Vec<String> {
        let contents = scenes::contents(&self.state().studio.patch.settings, number - 1);
        contents
            .map(|(setting, value)| format!("{}={}", setting.key, setting.format(value)))
            .collect()
    }

    fn stretches(&self) -> Vec<Stretch> {
        self.state().studio.patch.settings.scenes.stretches().collect()
    }

    /// Puts a setting in a scene, as loading a song does.
    pub fn set_in_scene(&mut self, number: usize, key: &str, text: &str) {
        let (settings, setting) = (&mut self.studio().patch.settings, fermata_patch::find(key));
        let setting = setting.unwrap().whole();
        scenes::set(settings, number - 1, setting, setting.parse(text).unwrap()).unwrap();
        self.run_steps(2);
    }

    fn place(&mut self, number: usize, from: f64, to: f64) {
        self.studio()
            .patch
            .settings
            .scenes
            .add_stretch(Stretch::new(number - 1, from, to))
            .unwrap();
        self.run_steps(2);
    }

    fn strip_point(&self, beats: f64) -> Pos2 {
        Pos2::new(self.graph_point(1, beats).x, self.rect("Arrangement").center().y)
    }

    fn choose_in_strip(&mut self, at: Pos2, item: &str) {
        self.hover_at(at);
        self.button(at, PointerButton::Secondary, true);
        self.button(at, PointerButton::Secondary, false);
        self.run_steps(2);
        self.click(item);
    }

    pub fn choose_for_stretch(&mut self, number: usize, item: &str) {
        self.choose_in_strip(self.rect(&format!("Stretch {number}")).center(), item);
    }

    /// Drags in the strip from a few `points` beside one beat, to another beat.
    fn drag_in_strip(&mut self, from: f64, points: f32, to: f64) -> String {
        let start = self.strip_point(from) + vec2(points, 0.0);
        self.drag(start, self.strip_point(to) - start);
        self.get_by_label("Stretch 1").value().unwrap()
    }
}

/// Opens with lane 1 twice as fast in the second bar.
fn with_fill(assignments: &str) -> Rig {
    let mut rig = Rig::new(assignments);
    rig.set_in_scene(1, "lane1.division", "1/32");
    rig.place(1, 4.0, 8.0);
    rig
}

#[test]
fn a_turned_knob_joins_the_open_scene_and_can_be_taken_out() {
    let mut rig = Rig::new("");
    let reading = |rig: &Rig| rig.get_by_label("Lane 1 Swing").value().unwrap();
    rig.click("New scene");
    assert!(rig.has("Editing scene 1") && rig.says("Press Done"));
    rig.turn("Lane 1 Swing", 300.0);
    let turned = reading(&rig);
    assert_eq!(rig.scene(1), [format!("lane1.swing={turned}")]);
    assert_eq!(rig.value("lane1.swing"), 0.0);
    assert!(!rig.studio().gestures.contains(&"lane1.swing"), "the host must not record it");

    rig.click("Done");
    assert_eq!(reading(&rig), "0 %");
    rig.click("Scene 1");
    assert_eq!(reading(&rig), turned);
    rig.click("Take Lane 1 Swing out of the scene");
    assert_eq!((rig.scene(1).len(), reading(&rig).as_str()), (0, "0 %"));
    rig.click("Undo");
    assert_eq!(reading(&rig), turned);
    rig.turn("Lane 1 Swing", -300.0);
    assert_eq!(rig.scene(1), [""; 0], "it is back at the knob's value");
}

#[test]
fn a_setting_that_no_scene_may_hold_and_a_full_scene_say_so() {
    let mut rig = Rig::new("");
    rig.click("New scene");
    let before = rig.studio().full_patch();
    rig.click("Free");
    assert!(rig.says("A scene cannot change Lane 1 Clock"));
    assert!(rig.studio().full_patch() == before);

    let depths = fermata_patch::settings().iter().filter(|row| row.key.contains(".to.slot"));
    depths.take(Scenes::MAX_SETTINGS).for_each(|row| rig.set_in_scene(1, &row.key, "50 %"));
    let before = rig.studio().full_patch();
    rig.turn("Cutoff", 30.0);
    assert!(rig.says("This scene is full"));
    assert!(rig.studio().full_patch() == before);
    rig.click("Bypass");
    assert_eq!(rig.value("bypass"), 1.0);
}

#[test]
fn a_name_is_one_step_of_undo_and_is_shown_as_it_was_typed() {
    let mut rig = with_fill("");
    rig.click("Stretch 1");
    rig.fill("Scene name", "lo-fi <b>");
    rig.type_text(" {0}");
    rig.click("Done");
    assert_eq!(rig.studio().scene_names[0], "lo-fi <b> {0}");
    assert!(rig.texts().contains(&"lo-fi <b> {0}"));
    rig.select(8.0..12.0);
    rig.click("Place a scene");
    rig.click("1  lo-fi <b> {0}");
    assert_eq!(rig.stretches()[1], Stretch::new(0, 8.0, 12.0));
    (0..2).for_each(|_| rig.click("Undo"));
    assert!(rig.studio().scene_names[0].is_empty() && !rig.is_enabled("Undo"));
}

#[test]
fn loading_a_preset_replaces_the_scenes_and_undo_brings_them_back() {
    let mut rig = Rig::new("");
    rig.select(4.0..8.0);
    rig.click("Fill");
    let arranged = rig.studio().full_patch();
    assert_eq!(arranged.scene_names[0], "Fill lane 1");
    assert_eq!(crate::presets::title(&rig), "Default *");
    rig.click("Next preset");
    assert!(rig.studio().scene_names[0] != "Fill lane 1" && rig.stretches().is_empty());
    rig.click("Undo");
    assert!(rig.studio().full_patch() == arranged);
}

#[test]
fn a_saved_preset_has_the_scenes_their_names_and_the_arrangement() {
    let mut rig = Rig::new("");
    rig.select(4.0..8.0);
    rig.click("Mute here");
    rig.click("Place a scene");
    rig.click("Empty scene");
    rig.click("Done");
    rig.click("Save as preset");
    rig.fill("Name", "Song");
    rig.click("Save");
    let saved = rig.studio().full_patch();
    rig.click("Next preset");
    rig.click("Previous preset");
    assert!(rig.studio().full_patch() == saved && rig.stretches().len() == 2);
    assert_eq!(crate::presets::title(&rig), "Song");

    rig.click("Scene 2");
    rig.fill("Scene name", "Chorus");
    rig.click("Done");
    assert_eq!(crate::presets::title(&rig), "Song *");
}

#[test]
fn an_export_plays_the_arrangement_whichever_scene_is_open() {
    let mut rig = with_fill("");
    rig.click("Scene 1");
    rig.click("Export");
    let path = exported(&mut rig, "Export CV", "Default bars 1 to 4.wav");
    let mut wav = hound::WavReader::open(path).unwrap();
    let written: Vec<f32> = wav.samples().step_by(8).map(Result::unwrap).collect();
    rig.studio().sample = 0;
    assert!(written == rig.studio().play(384_000)[0]);
}

#[test]
fn mute_here_and_fill_use_their_scenes_again_and_a_second_press_takes_one_away() {
    let mut rig = wide("");
    for (from, button) in [(0.0, "Fill"), (8.0, "Mute here"), (16.0, "Fill"), (24.0, "Mute here")] {
        rig.select(from..from + 4.0);
        rig.click(button);
        // A fill that the user has made faster still is still the fill.
        rig.set_in_scene(1, "lane1.division", "1/64");
    }
    let scenes = |rig: &Rig| Vec::from_iter(rig.stretches().iter().map(|stretch| stretch.scene));
    assert_eq!(scenes(&rig), [0, 1, 0, 1]);
    rig.click("Mute here");
    assert_eq!(scenes(&rig), [0, 1, 0]);

    (3..=8).for_each(|number| rig.set_in_scene(number, "seed", "5"));
    rig.click("Scene 2");
    rig.turn("Lane 1 Swing", 30.0);
    rig.fill("Scene name", "Verse");
    rig.press(Key::Enter);
    rig.click("Mute here");
    assert!(rig.says("All 8 scenes are in use"));
    rig.click("More about the scene");
    rig.click("Delete scene");
    assert_eq!((scenes(&rig), rig.scene(2).len(), rig.has("Done")), (vec![0, 0], 0, false));
}

#[test]
fn a_stretch_is_dragged_by_its_body_its_ends_and_its_ramps() {
    let mut rig = wide("");
    rig.place(1, 8.0, 16.0);
    assert_eq!(rig.drag_in_strip(12.0, 0.0, 17.0), "Scene 1: Bars 4 to 5");
    assert_eq!(rig.drag_in_strip(20.0, -2.0, 31.0), "Scene 1: Bars 4 to 8");
    assert_eq!(rig.drag_in_strip(12.0, 2.0, 4.5), "Scene 1: Bars 2 to 8");
    assert_eq!(rig.drag_in_strip(4.0, 10.0, 12.0), "Scene 1: Bars 2 to 8, in over 2 bars");
    let both = "Scene 1: Bars 2 to 8, in over 2 bars, out over 5 bars";
    assert_eq!(rig.drag_in_strip(32.0, -10.0, 0.0), both);
    (0..5).for_each(|_| rig.click("Undo"));
    assert_eq!(rig.stretches(), [Stretch::new(0, 8.0, 16.0)]);

    rig.choose_for_stretch(1, "Every 3 bars");
    rig.choose_in_strip(rig.strip_point(24.0), "Stop after this");
    assert_eq!((rig.stretches()[0].every, rig.stretches()[0].until), (12.0, 28.0));
    rig.choose_for_stretch(1, "Remove the stretch");
    assert_eq!(rig.stretches(), []);
}

#[test]
fn inserted_and_removed_bars_move_the_arrangement_with_the_lanes() {
    let mut rig = Rig::new("");
    rig.set_in_scene(1, "lane1.bias", "50 %");
    rig.place(1, 4.0, 8.0);
    let before = rig.heard(1, 0..12);
    rig.click("Scene 1");
    rig.select(0.0..4.0);
    rig.click("Insert bars");
    assert_eq!(rig.stretches(), [Stretch::new(0, 8.0, 12.0)]);
    assert_eq!(rig.heard(1, 4..16), before);
    rig.click("Remove bars");
    assert_eq!(rig.heard(1, 0..12), before);
}

#[test]
fn a_pin_in_a_fill_moves_the_hold_that_is_drawn() {
    let mut rig = with_fill("");
    let before = rig.heard(1, 0..12);
    rig.drag(rig.graph_point(1, 5.63), vec2(0.0, 25.0));
    let after = rig.heard(1, 0..12);
    let moved = changed(&before, &after);
    assert!(moved.contains(&22) && moved.iter().all(|&step| before[step] == before[22]));
    assert!(after[22] < before[22]);
    rig.assert_plays_what_is_drawn(0.0..0.0);
}

#[test]
fn keep_records_what_plays_on_each_side_of_a_switch() {
    for selected in [0.0..12.0, 0.0..4.0, 4.0..8.0, 8.0..12.0] {
        let mut rig = with_fill("");
        let before = rig.heard(1, 0..16);
        rig.select(selected.clone());
        rig.click("Keep");
        assert_eq!(rig.heard(1, 0..16), before, "{selected:?}");
        rig.click("Roll the dice");
        let moved = changed(&before, &rig.heard(1, 0..16));
        assert!(moved.iter().all(|&step| !selected.contains(&(step as f64 / 4.0))), "{selected:?}");
        assert!(!moved.is_empty());
    }
}

#[test]
fn loop_takes_and_copy_refuse_bars_that_they_could_not_play_as_drawn() {
    let mut rig = with_fill("");
    let before = rig.studio().full_patch();
    rig.select(0.0..8.0);
    rig.click("Takes");
    assert!(rig.says("in only some of these bars"));
    rig.click("Loop the selection");
    assert!(rig.says("cannot be looped"));
    rig.select(4.0..8.0);
    rig.click("Copy to");
    rig.click_at(rig.graph_point(1, 9.0) - vec2(0.0, 30.0), 1);
    assert!(rig.says("in only some of these bars"));
    assert!(rig.studio().full_patch() == before);
}

#[test]
fn a_stopped_song_shows_the_value_that_the_scene_gives_at_the_cursor() {
    let mut rig = Rig::new("lane1.to.cutoff=0 lane1.midi.send=cc");
    ["lane1.min", "lane1.max"].into_iter().for_each(|key| rig.set_in_scene(1, key, "79 %"));
    rig.place(1, 4.0, 8.0);
    rig.studio().is_stopped = true;
    for (beats, is_inside) in [(3, false), (5, true), (9, false)] {
        rig.studio().sample = beats * 24_000;
        rig.studio().play(64);
        rig.run_steps(2);
        assert_eq!(rig.texts().contains(&"100"), is_inside, "{beats}");
        assert_eq!(rig.get_by_label("Scene 1").value().unwrap() == "100 %", is_inside);
    }
}

#[test]
fn notes_and_time_actions_follow_the_scenes() {
    let mut rig = Rig::new("lane1.division=1/4");
    for (key, value) in [("lane1.midi.send", "note"), ("time.lane", "1"), ("time.chance", "100 %")]
    {
        rig.set_in_scene(1, key, value);
    }
    rig.place(1, 4.0, 8.0);
    let (row, [left, right]) =
        (rig.rect("Lane 1 graph"), [4.0, 8.0].map(|at| rig.graph_point(1, at).x));
    let marks = rig.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
        egui::Shape::Text(text) => {
            Some((text.galley.text(), text.visual_bounding_rect().intersect(clipped.clip_rect)))
        }
        _ => None,
    });
    let is_mark = |rect: &egui::Rect| {
        rect.is_positive() && row.with_min_x(row.left() + 60.0).contains_rect(*rect)
    };
    let marks = Vec::from_iter(marks.filter(|(_, rect)| is_mark(rect)));
    assert!(marks.iter().all(|(_, rect)| (left..right).contains(&rect.center().x)), "{marks:?}");
    let notes =
        marks.iter().filter(|(text, _)| text.ends_with(|c: char| c.is_ascii_digit())).count();
    assert!(0 < notes && notes < marks.len(), "{marks:?}");
}

#[test]
fn the_controls_of_scenes_fit_the_smallest_window() {
    for assignments in
        ["scenes.keys=latch scenes.first_key=25 scene1.amount=1", "lane1.restart=onset"]
    {
        let mut rig = Rig::sized(assignments, MIN_SIZE);
        point_at_every_button_and_tab(&mut rig);
        rig.select(4.0..8.0);
        rig.click("Fill");
        rig.click("Stretch 1");
        assert!(rig.rect("Place a scene").right() <= rig.rect("Deselect").left());
        assert!(rig.rect("Scene name").width() > 80.0);
        point_at_every_button_and_tab(&mut rig);
        rig.click("More about the scene");
        assert_no_text_is_cut_short(&rig);
    }
}
