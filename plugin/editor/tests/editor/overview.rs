//! The strip that shows the whole song.

use egui::{Shape, vec2};
use egui_kittest::kittest::Queryable;

use crate::rig::Rig;

fn length(rig: &Rig) -> String {
    rig.get_by_label("Whole song").value().unwrap()
}

/// The bars, counting from 0, at which marks of a colour begin in a strip of so many bars.
fn marks(rig: &Rig, [red, green, blue]: [u8; 3], bars: f32) -> Vec<f32> {
    let (strip, colour) = (rig.rect("Whole song"), egui::Color32::from_rgb(red, green, blue));
    let marks = rig.shapes().filter_map(|shape| match shape {
        Shape::Rect(mark) if mark.fill == colour && strip.contains_rect(mark.rect) => {
            Some(mark.rect)
        }
        _ => None,
    });
    marks.map(|mark| (bars * (mark.left() - strip.left()) / strip.width()).round()).collect()
}

#[test]
fn it_reaches_the_last_edit_and_marks_edits_and_repeating_scenes() {
    let mut rig = Rig::new("lane1.edits=[{from=280,to=284,value=0.5}]");
    assert_eq!(length(&rig), "Bars 1 to 96");
    assert_eq!(marks(&rig, fermata_patch::caption::colour(0), 96.0), [70.0]);

    rig.select(4.0..8.0);
    rig.click("Mute here");
    let scenes = &mut rig.studio().patch.settings.scenes;
    let mut stretch = scenes.stretches().next().unwrap();
    stretch.every = 160.0;
    scenes.clear_stretches();
    scenes.add_stretch(stretch).unwrap();
    rig.run_steps(2);
    assert_eq!(marks(&rig, [0xb6, 0xe3, 0x5c], 96.0), [1.0, 41.0, 81.0]);
}

#[test]
fn a_click_or_a_drag_shows_that_part_of_the_song_until_follow_is_pressed() {
    let mut rig = Rig::new("");
    let middle = |rig: &Rig| rig.visible_beats().start.midpoint(rig.visible_beats().end).round();
    let strip = rig.rect("Whole song");
    assert_eq!(length(&rig), "Bars 1 to 32");
    rig.click_at(strip.center(), 1);
    assert_eq!(middle(&rig), 64.0);
    rig.drag(strip.center(), vec2(strip.width() / 4.0, 40.0));
    assert_eq!(middle(&rig), 96.0);
    rig.click("Follow");
    assert_eq!(middle(&rig), 4.0);
    assert!(!rig.is_enabled("Undo"));
}

#[test]
fn it_grows_as_the_song_is_played_and_stays_that_long() {
    let mut rig = Rig::new("");
    for sample in [40 * 96_000, 0] {
        rig.studio().sample = sample;
        rig.studio().play(64);
        rig.run_steps(2);
        assert_eq!(length(&rig), "Bars 1 to 64");
    }
}
