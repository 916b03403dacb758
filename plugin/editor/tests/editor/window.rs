//! Being a good guest: repainting, the keyboard, size and zoom.

use std::time::Duration;

use egui::{Key, Modifiers, ViewportCommand, ViewportId, vec2};
use fermata_editor::{KeysWanted, MIN_SIZE};

use crate::rig::Rig;

#[test]
fn no_repaint_is_asked_for_once_nothing_moves() {
    let mut rig = Rig::new("lane1.midi.send=cc");
    let delay = |rig: &Rig| rig.output().viewport_output[&ViewportId::ROOT].repaint_delay;
    rig.studio().play(48_000);
    rig.step();
    rig.studio().is_stopped = true;
    rig.studio().play(64);
    rig.step();
    assert_eq!(delay(&rig), Duration::ZERO, "the MIDI light fades after the song has stopped");
    for label in ["Roll the dice", "Mix", "Save as preset"] {
        rig.click(label);
        rig.run_steps(30);
        assert_eq!(delay(&rig), Duration::MAX, "after {label}");
    }
}

#[test]
fn the_space_bar_presses_nothing_and_is_wanted_only_while_typing() {
    let mut rig = Rig::new("");
    assert_eq!(rig.state().keys_wanted, KeysWanted::None);
    rig.click("Bypass");
    rig.press(Key::Space);
    assert_eq!(rig.shown("bypass"), "on");
    assert_eq!(rig.state().keys_wanted, KeysWanted::Navigation);
    rig.click("Save as preset");
    assert_eq!(rig.state().keys_wanted, KeysWanted::All);
    rig.click("Cancel");
    assert_eq!(rig.state().keys_wanted, KeysWanted::None);
}

#[test]
fn the_undo_key_is_the_daws_and_works_only_in_the_standalone() {
    let mut rig = Rig::new("");
    rig.choose_source("Mechanical (TM)");
    for (is_standalone, source) in [(false, "tm"), (true, "sm")] {
        rig.studio().is_standalone = is_standalone;
        rig.key_press_modifiers(Modifiers::COMMAND, Key::Z);
        rig.step();
        assert_eq!(rig.shown("lane1.source"), source);
    }
}

#[test]
fn the_grip_resizes_the_window_but_not_below_its_smallest() {
    let mut rig = Rig::new("");
    rig.start_drag(rig.rect("Resize window").center(), vec2(-30.0, -200.0));
    let commands = &rig.output().viewport_output[&ViewportId::ROOT].commands;
    assert_eq!(commands, &[ViewportCommand::InnerSize(vec2(970.0, MIN_SIZE.y))]);
}

#[test]
fn the_options_set_the_zoom_and_the_top_left_corner_takes_it_back() {
    let mut rig = Rig::new("");
    rig.click("Options");
    rig.click("150 %");
    assert_eq!(rig.ctx.zoom_factor(), 1.5);
    rig.press(Key::Escape);
    assert!(rig.rect("Zoom back to 100 %").max.to_vec2().length() < 400.0);
    rig.activate("Zoom back to 100 %");
    rig.step();
    assert_eq!(rig.ctx.zoom_factor(), 1.0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_in_another_script_is_set_in_a_font_of_the_systems() {
    let rig = Rig::new("name=Շարժում");
    let font = egui::FontId::proportional(12.0);
    assert!(rig.ctx.fonts_mut(|fonts| fonts.has_glyphs(&font, "Շարժում")));
}
