//! A Rack whose song plays while a user works in its editor.

// Some of this is only for the tests that need Zam's plugins.
#![cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), allow(dead_code))]

use clack_extensions::gui::PluginGui;
use fermata_tests::clap::{Instance, Layout, State};
use fermata_tests::vst3::View;

use crate::support::desktop::{Desktop, Window, click, type_words};
use crate::support::editor::{BYPASS, embed, is_drawn};
use crate::support::rack::{Daw, Rack};
use crate::support::{Take, wait_for};

const CHOOSE_A_PLUGIN: (i16, i16) = (139, 578);
const OPEN_WINDOW: (i16, i16) = (113, 578);
// These two are on their buttons, clear of the text.
const OPEN_WINDOW_EDGE: (i16, i16) = (72, 578);
const LEARN_EDGE: (i16, i16) = (205, 578);
/// The heights of the first two rows in the list of files.
const FILES_Y: [i16; 2] = [151, 175];
/// Where the guest's window is put, clear of the editor.
pub const BESIDE: (i16, i16) = (1010, 0);

/// Whether a list has a row at height `y`, going by the tag at its right end, such as "CLAP".
pub fn has_row(desktop: &Desktop, y: i16) -> bool {
    (754..768).any(|x| desktop.colour((x, y))[2] > 100)
}

pub struct OnScreen<'a> {
    /// The editor of a VST3.
    view: Option<View>,
    /// This is `None` once the Rack has been removed.
    rack: Option<Rack>,
    desktop: &'a Desktop,
    parent: Window,
    /// The song's position.
    pub frames: usize,
}

impl<'a> OnScreen<'a> {
    /// Adds a new Rack to a track, and opens its editor.
    pub fn new(desktop: &'a Desktop, daw: Daw) -> Self {
        Self::open(desktop, daw, &State::parse(&Instance::new(Layout::Rack).save()))
    }

    /// Opens a song that holds `state`, and then the Rack's editor.
    pub fn open(desktop: &'a Desktop, daw: Daw, state: &State) -> Self {
        let (mut rack, parent) = (Rack::open(daw, Layout::Rack, state), desktop.host_window());
        let view = match &mut rack {
            Rack::Clap(player) => {
                embed(&mut player.as_mut().unwrap().plugin, parent);
                None
            }
            Rack::Vst3(track) => {
                let mut view = View::new(&track.plugin);
                assert!(view.attach(parent as usize));
                Some(view)
            }
        };
        let mut opened = Self { view, rack: Some(rack), desktop, parent, frames: 0 };
        opened.until("the editor to be drawn", |_| is_drawn(desktop));
        opened
    }

    pub fn rack(&mut self) -> &mut Rack {
        self.rack.as_mut().expect("the Rack is on its track")
    }

    pub fn record(&mut self, frames: usize) -> Take {
        self.frames += frames;
        self.rack().record(frames)
    }

    /// Plays on, and runs the host's event loops, until `condition` holds.
    #[track_caller]
    pub fn until(&mut self, what: &str, mut condition: impl FnMut(&mut Self) -> bool) {
        wait_for(what, || {
            self.view.iter().for_each(|view| view.run_loop().turn());
            if let Some(Rack::Vst3(track)) = &self.rack {
                track.plugin.idle();
            }
            if self.rack.is_some() {
                self.record(512);
            }
            condition(self).then_some(())
        });
    }

    /// Presses "Choose a plugin", and waits until the files are listed.
    pub fn list_files(&mut self) {
        let (desktop, undimmed) = (self.desktop, self.desktop.colour(BYPASS));
        click(CHOOSE_A_PLUGIN);
        self.until("the list of files", |_| {
            desktop.colour(BYPASS) != undimmed
                && has_row(desktop, FILES_Y[0])
                && has_row(desktop, FILES_Y[1])
        });
    }

    /// Searches the open list until only one row is left.
    pub fn search(&mut self, search: &str) {
        let desktop = self.desktop;
        type_words(search);
        self.until("one match", |_| has_row(desktop, FILES_Y[0]) && !has_row(desktop, FILES_Y[1]));
    }

    /// Waits until the guest is playing, which is when "Learn" is lit.
    pub fn await_guest(&mut self) {
        let desktop = self.desktop;
        let is_lit = |place| desktop.colour(place)[0] > 200;
        // "Choose a plugin" is lit in the same place, but it reaches further left.
        self.until("the guest's buttons", |_| is_lit(LEARN_EDGE) && !is_lit(OPEN_WINDOW_EDGE));
    }

    /// Presses "Open window", and moves the guest's window beside the editor.
    pub fn open_window(&mut self, title: &str) -> Window {
        let desktop = self.desktop;
        click(OPEN_WINDOW);
        let with_view =
            || desktop.window_titled(title).filter(|w| !desktop.children(*w).is_empty());
        self.until("the guest's window", |_| with_view().is_some());
        let window = with_view().unwrap();
        desktop.move_to(window, BESIDE);
        window
    }

    pub fn close_editor(&mut self) {
        self.view = None;
        if let Some(Rack::Clap(Some(player))) = &mut self.rack {
            let gui: PluginGui = player.plugin.extension();
            gui.destroy(&player.plugin.plugin.plugin_handle());
        }
        self.until("the editor to go", |this| this.desktop.children(this.parent).is_empty());
    }

    /// Removes the Rack from its track.
    pub fn remove(&mut self) {
        self.rack = None;
    }
}

impl Drop for OnScreen<'_> {
    fn drop(&mut self) {
        (self.view, self.rack) = (None, None);
        self.desktop.destroy(self.parent);
    }
}
