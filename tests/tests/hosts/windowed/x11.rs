//! What the CLAP's window does on X11 in particular.

use std::process::Command;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiSize, PluginGui};
use fermata_tests::clap::{Layout, State};
use x11rb::protocol::Event;

use crate::support::desktop::{click, on_a_display, on_a_display_with, xdotool};
use crate::support::editor::*;
use crate::support::{run, wait_for};

#[test]
fn the_space_bar_stays_with_the_host() {
    on_a_display(|desktop| {
        Hosted::new(desktop, Layout::Cv).while_playing(|hosted, _| {
            hosted.open();
            click(BYPASS);
            hosted.until("bypass to go on", |hosted| hosted.plugin.shown("bypass") == "on");

            // The button has the focus, so Up is its own. It comes first, and would arrive first.
            xdotool("key Up space");
            let pressed = |event: Event| match event {
                Event::KeyPress(key) => Some(desktop.keysym(key.detail)),
                _ => None,
            };
            let first = wait_for("a key to reach the host", || {
                desktop.events().into_iter().find_map(pressed)
            });
            assert_eq!(first, u32::from(b' '));

            hosted.close();
        });
    });
}

#[test]
fn the_hosts_scale_holds_for_the_next_window_too() {
    on_a_display(|desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.open();
        let gui: PluginGui = hosted.plugin.extension();
        gui.set_scale(&hosted.plugin.plugin.plugin_handle(), 1.5).unwrap();
        hosted.close();
        assert_eq!(hosted.open(), GuiSize { width: 1500, height: 960 });
        assert_eq!(desktop.size(hosted.window()), (1500, 960));
        hosted.close();
    });
}

#[test]
fn a_stopped_song_is_drawn_four_times_a_second_while_it_sounds_and_then_not_at_all() {
    on_a_display(|desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.plugin.set("lane1.midi.send", "cc");
        hosted.while_playing(|hosted, deck| {
            hosted.open();
            desktop.watch_drawing(hosted.window());
            let mut frames = 0;
            hosted.until("the graph to scroll", |_| {
                frames += desktop.events().len();
                frames > 10
            });

            deck.is_stopped.store(true, Relaxed);
            // Counted against the blocks played, since a busy machine plays and draws late alike.
            let (first, mut frames) = (deck.blocks.load(Relaxed) + 50, 0);
            hosted.until("four seconds of sound", |_| {
                let blocks = deck.blocks.load(Relaxed);
                frames += usize::from(!desktop.events().is_empty() && blocks > first);
                blocks > first + 375
            });
            assert!((1..=18).contains(&frames), "{frames} frames");

            deck.is_silent.store(true, Relaxed);
            let mut last_drawn = (Instant::now(), deck.blocks.load(Relaxed));
            hosted.until("the window to rest", |_| {
                let blocks = deck.blocks.load(Relaxed);
                if !desktop.events().is_empty() {
                    last_drawn = (Instant::now(), blocks);
                }
                last_drawn.0.elapsed() > Duration::from_secs(3) && blocks > last_drawn.1 + 100
            });

            deck.is_stopped.store(false, Relaxed);
            hosted.until("the graph to scroll again", |_| !desktop.events().is_empty());
            hosted.close();
        });
    });
}

#[test]
fn dead_keys_put_their_accents_on_what_is_typed() {
    on_a_display(|desktop| {
        // The first key of a new X server's test keyboard would bring back the default layout.
        xdotool("key Shift_L");
        run(Command::new("setxkbmap").arg("de"));
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.open();
        let before = desktop.colour(BYPASS);
        click(SAVE);
        hosted.until("the dialog", |_| desktop.colour(BYPASS) != before);
        std::thread::sleep(Duration::from_millis(500));
        xdotool(
            "key --delay 60 dead_acute e e dead_grave A dead_circumflex space dead_acute x Return",
        );
        let name = |hosted: &mut Hosted| {
            State::parse(&hosted.plugin.save()).field("preset")["name"].clone()
        };
        hosted.until("the name", |hosted| name(hosted) != "Default");
        assert_eq!(name(&mut hosted), "éeÀ^´x");
        hosted.close();
    });
}

/// With no file manager on D-Bus, the file's folder is opened with `xdg-open`.
#[test]
fn show_file_opens_the_folder_of_an_export() {
    const EXPORT_CV: (i16, i16) = (725, 342);
    /// Clear of the Stop button, which has the same place during the export.
    const SHOW_FILE: (i16, i16) = (305, 342);
    let scratch = tempfile::tempdir().unwrap();
    let prepare = |command: &mut Command| {
        let (home, opener) = (scratch.path(), scratch.path().join("xdg-open"));
        std::fs::write(&opener, "#!/bin/sh\nprintf %s \"$1\" > \"$HOME/opened\"\n").unwrap();
        run(Command::new("chmod").arg("+x").arg(&opener));
        let path = format!("{}:{}", home.display(), std::env::var("PATH").unwrap());
        command.env("PATH", path).env("HOME", home).env("XDG_CONFIG_HOME", home);
        command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}/none", home.display()));
    };
    on_a_display_with(prepare, |desktop| {
        let home = std::env::home_dir().unwrap();
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.open();
        for (place, next) in [(EXPORT, EXPORT_CV), (EXPORT_CV, SHOW_FILE)] {
            click(place);
            let is_a_button =
                |_: &mut Hosted| desktop.colour((next.0, next.1 - 11)) == [0x28, 0x2d, 0x38];
            hosted.until("the next button", is_a_button);
        }
        click(SHOW_FILE);
        let (opened, folder) = (home.join("opened"), home.join("Fermata").canonicalize().unwrap());
        hosted.until("the file manager", |_| {
            std::fs::read_to_string(&opened)
                .is_ok_and(|opened| folder == std::path::Path::new(&opened))
        });
        hosted.close();
    });
}
