//! The editor in a window that is not on any screen, worked as a user would work it.

use std::ops::{Deref, DerefMut, Range};
use std::path::PathBuf;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Role, Shape, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use fermata_editor::{DEFAULT_SIZE, Editor, Host, KeysWanted};
use fermata_patch::FullPatch;
use fermata_patch::library::Library;
use tempfile::TempDir;

use crate::mock_rack::{MockRack, equaliser};
use crate::studio::{Studio, patch};

pub struct World {
    pub studio: Box<Studio>,
    pub editor: Editor,
    pub keys_wanted: KeysWanted,
    has_opened: bool,
}

pub struct Rig {
    harness: Harness<'static, World>,
    folder: TempDir,
    /// How often a mouse button has gone down. Each click or drag counts once.
    pub presses: usize,
}

/// Makes the default patch the blank one, which a Rack starts with.
pub const BLANK: &str = "fx.filter=off lane1.to.cutoff=0";

impl Deref for Rig {
    type Target = Harness<'static, World>;

    fn deref(&self) -> &Self::Target {
        &self.harness
    }
}

impl DerefMut for Rig {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.harness
    }
}

impl Rig {
    /// Opens on the default patch with `KEY=VALUE` words applied, and with all controls shown.
    pub fn new(assignments: &str) -> Self {
        Self::sized(assignments, DEFAULT_SIZE)
    }

    pub fn sized(assignments: &str, size: Vec2) -> Self {
        let mut rig = Self::first_screen(assignments, size);
        rig.activate("All controls");
        // The choice is saved among the presets, and tests expect to begin with no such folder.
        std::fs::remove_dir_all(rig.folder("presets")).unwrap();
        rig.run();
        rig
    }

    /// Opens as the editor does for a new user.
    pub fn first_screen(assignments: &str, size: Vec2) -> Self {
        let folder = TempDir::new().unwrap();
        let mut world = World {
            studio: Box::new(Studio::new(patch(assignments))),
            editor: Editor::new(
                Library::at(folder.path().join("presets")),
                &folder.path().join("exports"),
            ),
            keys_wanted: KeysWanted::None,
            has_opened: false,
        };
        world.studio.play(64);
        let frame = |ui: &mut egui::Ui, world: &mut World| {
            if std::mem::replace(&mut world.has_opened, true) {
                world.studio.serve_rack();
                world.keys_wanted = world.editor.show(ui, &mut *world.studio);
            } else {
                // Fonts arrive with the next frame.
                world.editor.open(ui.ctx());
                ui.request_repaint();
            }
        };
        let builder =
            Harness::builder().with_size(size).with_step_dt(1.0 / 60.0).with_max_steps(120);
        let mut harness = builder.build_ui_state(frame, world);
        harness.run();
        Self { harness, folder, presses: 0 }
    }

    /// Opens as a Rack with no guest.
    pub fn empty_rack() -> Self {
        let mut rig = Self::new(BLANK);
        rig.become_rack();
        rig
    }

    /// Opens as a Rack whose guest has these parameters in its slots.
    pub fn rack_with(assignments: &str, parameters: &[u32]) -> Self {
        let mut rig = Self::new(&format!("{BLANK} {assignments}"));
        rig.become_rack();
        rig.host_guest(parameters);
        rig
    }

    pub fn become_rack(&mut self) {
        self.studio().rack = Some(MockRack::new());
        self.run_steps(2);
    }

    /// Loads a guest with these parameters in its slots, as a song does.
    pub fn host_guest(&mut self, parameters: &[u32]) {
        self.studio().hosted.guest = Some(equaliser());
        parameters.iter().for_each(|&id| self.studio().learn(id));
        self.run_steps(2);
    }

    pub fn rack(&mut self) -> &mut MockRack {
        self.studio().rack.as_mut().unwrap()
    }

    /// Touches a knob in the guest's window while Learn is on.
    pub fn learn(&mut self, id: u32) {
        self.studio().learn(id);
        self.run_steps(2);
    }

    pub fn folder(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn studio(&mut self) -> &mut Studio {
        &mut self.state_mut().studio
    }

    /// The host's whole patch. It is boxed, because a few of these would fill a test's stack.
    pub fn full_patch(&self) -> Box<FullPatch> {
        Box::new(self.state().studio.full_patch())
    }

    /// A setting as the host has it.
    pub fn shown(&self, key: &str) -> String {
        fermata_patch::find(key).unwrap().whole().format(self.value(key))
    }

    pub fn value(&self, key: &str) -> f64 {
        fermata_patch::find(key).unwrap().whole().get(&self.state().studio.patch.settings)
    }

    pub fn has(&self, label: &str) -> bool {
        self.query_all_by_label(label).next().is_some()
    }

    pub fn says(&self, words: &str) -> bool {
        self.query_all_by_label_contains(words).next().is_some()
    }

    pub fn is_enabled(&self, label: &str) -> bool {
        !self.get_by_label(label).accesskit_node().is_disabled()
    }

    pub fn rect(&self, label: &str) -> Rect {
        self.get_by_label(label).rect()
    }

    /// The place of a button, whose name the help line may be showing too.
    pub fn button_rect(&self, label: &str) -> Rect {
        self.get_by_role_and_label(Role::Button, label).rect()
    }

    /// Gives the selected lane something to drive, from the Add menu.
    pub fn add_destination(&mut self, name: &str) {
        self.click("Add a destination");
        self.click_at(self.get_by_role_and_label(Role::MenuItemRadio, name).rect().center(), 1);
    }

    /// Lets time pass, as between two things that a user does.
    pub fn pause(&mut self) {
        let now = self.ctx.input(|input| input.time);
        self.input_mut().time = Some(now + 0.7);
        self.run_steps(2);
    }

    pub fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        let modifiers = self.ctx.input(|input| input.modifiers);
        self.presses += usize::from(pressed);
        self.event(Event::PointerButton { pos, button, pressed, modifiers });
        self.step();
    }

    pub fn click_at(&mut self, pos: Pos2, times: usize) {
        self.hover_at(pos);
        for _ in 0..times {
            self.button(pos, PointerButton::Primary, true);
            self.button(pos, PointerButton::Primary, false);
        }
        self.remove_cursor();
        self.step();
        self.pause();
    }

    pub fn click(&mut self, label: &str) {
        self.click_at(self.rect(label).center(), 1);
    }

    pub fn right_click(&mut self, label: &str) {
        let pos = self.rect(label).center();
        self.hover_at(pos);
        self.button(pos, PointerButton::Secondary, true);
        self.button(pos, PointerButton::Secondary, false);
        self.remove_cursor();
        self.run_steps(2);
    }

    /// Closes the window and opens it again.
    pub fn reopen(&mut self) {
        let world = self.state_mut();
        world.editor.close(&mut *world.studio);
        self.run_steps(2);
    }

    /// Replaces the editor with a new one, as in another instance of the plugin.
    pub fn open_another_instance(&mut self) {
        let editor = Editor::new(Library::at(self.folder("presets")), &self.folder("exports"));
        (self.state_mut().editor, self.state_mut().has_opened) = (editor, false);
        self.run_steps(3);
    }

    pub fn choose_source(&mut self, name: &str) {
        self.click("Lane 1 Source");
        self.click(name);
    }

    /// Every text that the last frame painted.
    pub fn texts(&self) -> Vec<&str> {
        let texts = self.shapes().filter_map(|shape| match shape {
            Shape::Text(text) => Some(text.galley.text()),
            _ => None,
        });
        texts.collect()
    }

    /// Presses a button as a screen reader would, which takes far fewer frames than a click.
    pub fn activate(&mut self, label: &str) {
        self.get_by_label(label).click_accesskit();
        self.run_steps(2);
    }

    /// Presses at `from` and moves by `by`, a few points a frame, without letting go.
    pub fn start_drag(&mut self, from: Pos2, by: Vec2) {
        self.hover_at(from);
        self.button(from, PointerButton::Primary, true);
        for part in 1..=5 {
            self.hover_at(from + by * part as f32 / 5.0);
            self.step();
        }
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2) {
        self.start_drag(from, by);
        self.button(from + by, PointerButton::Primary, false);
        self.remove_cursor();
        self.step();
        self.pause();
    }

    pub fn press(&mut self, key: Key) {
        self.key_press(key);
        self.step();
        self.pause();
    }

    pub fn type_text(&mut self, text: &str) {
        self.event(Event::Text(text.to_owned()));
        self.run_steps(2);
    }

    /// Replaces the text of a field.
    pub fn fill(&mut self, label: &str, text: &str) {
        self.get_by_role_and_label(Role::TextInput, label).focus();
        self.run_steps(2);
        self.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.type_text(text);
    }

    /// The beats that the graph shows, as it tells a screen reader.
    pub fn visible_beats(&self) -> Range<f64> {
        let words = self.get_by_label("Lane 1 graph").value().unwrap();
        let mut numbers = words.split(' ').filter_map(|word| word.parse().ok());
        numbers.next().unwrap()..numbers.next().unwrap()
    }

    /// The middle of a lane's row, at a beat.
    pub fn graph_point(&self, lane: usize, beats: f64) -> Pos2 {
        let shown = self.visible_beats();
        let along = (beats - shown.start) / (shown.end - shown.start);
        self.rect(&format!("Lane {lane} graph")).lerp_inside([along as f32, 0.5])
    }

    /// What the last frame painted.
    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.output().shapes.iter().map(|clipped| &clipped.shape)
    }
}
