//! A Rack's editor and its guest's window, worked with a real pointer while the song plays.

mod on_screen;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod zam;

use std::process::Command;
use std::{env, fs};

use fermata_tests::built;
use fermata_tools::guests;
use on_screen::{BESIDE, OnScreen, has_row};

use crate::support::desktop::{click, on_a_display_with, press_enter};
use crate::support::editor::BYPASS;
use crate::support::rack::Daw;

/// The first two rows in the list of a file's plugins.
const PLUGINS: [(i16, i16); 2] = [(300, 185), (300, 209)];

#[test]
fn listing_the_files_runs_none_of_their_code() {
    const MARK: &str = "FERMATA_TEST_GUEST_MARK";
    let folder = tempfile::tempdir().unwrap();
    let prepare = |command: &mut Command| {
        command.env("CLAP_PATH", guests::folder()).env(MARK, folder.path().join("mark"));
    };
    on_a_display_with(prepare, |desktop| {
        let has_run = || fs::exists(env::var_os(MARK).unwrap()).unwrap();
        let mut rack = OnScreen::new(desktop, Daw::Clap);
        rack.list_files();
        rack.search("testguests clap");
        assert!(!has_run());
        press_enter();
        rack.until("the chosen file to be loaded", |_| has_run());
    });
}

#[test]
fn fermata_is_chosen_as_its_own_guest_and_shows_its_window() {
    // The user's own folders may hold an installed Fermata, which the search would find too.
    let home = tempfile::tempdir().unwrap();
    let prepare = |command: &mut Command| {
        command.env("CLAP_PATH", built::bundles()).env("HOME", home.path());
    };
    on_a_display_with(prepare, |desktop| {
        for (daw, search) in [(Daw::Clap, "fermata vst3"), (Daw::Vst3, "fermata clap")] {
            let mut rack = OnScreen::new(desktop, daw);
            rack.list_files();
            rack.search(search);
            press_enter();
            rack.until("the file's plugins", |_| PLUGINS.iter().all(|row| has_row(desktop, row.1)));
            click(PLUGINS[0]);
            rack.await_guest();
            assert_eq!(rack.rack().save().field("guest")["name"], "Fermata");

            let window = rack.open_window("Fermata");
            // Under Wine 8.0 a view's OpenGL shows only in the host's own window.
            if cfg!(target_os = "linux") {
                let bypass = (BESIDE.0 + BYPASS.0, BYPASS.1);
                rack.until("the guest to be drawn", |_| desktop.colour(bypass) != [0; 3]);
            }
            let is_closed = || desktop.window_titled("Fermata").is_none();
            if daw == Daw::Clap {
                desktop.press_close(window);
                rack.until("the guest's window to go", |_| is_closed());
            }
            rack.close_editor();
            drop(rack);
            assert!(is_closed());
        }
    });
}
