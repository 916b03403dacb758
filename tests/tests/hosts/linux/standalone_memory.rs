//! The patch that the standalone remembers from one run to the next.

use std::fs;
use std::path::PathBuf;

use fermata_patch::library::{Entry, Library};
use fermata_patch::{FullPatch, Patch};

use super::live::{Live, Server, fermata_on};
use crate::support::desktop::{Desktop, click, on_a_display};
use crate::support::editor::{DICE, NEXT_PRESET, is_drawn, warns};
use crate::support::*;

const LAST: &str = "last-patch.txt";

/// A file in the test's own preset folder.
fn file(name: &str) -> PathBuf {
    Library::user().folder().join(name)
}

fn read(name: &str) -> Option<FullPatch> {
    Entry::read(&file(name)).full_patch().ok()
}

/// Starts the standalone without sound, and returns it with all that it said before it played.
fn start(flags: &[&str]) -> (Live, String) {
    let mut live = Live::spawn(fermata_on(&Server::unused_name()).arg("-b=dummy").args(flags));
    let said = live.until_it_says("Playing");
    (live, said)
}

/// Clicks a button of the top bar, and waits for it to have changed the patch.
fn change(desktop: &Desktop, button: (i16, i16)) {
    // The Undo button lights up.
    let undo = || {
        desktop
            .strip(14..30)
            .chunks(4000)
            .flat_map(|row| row[4 * 600..4 * 720].to_vec())
            .collect::<Vec<_>>()
    };
    wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));
    let before = undo();
    click(button);
    wait_for("the change", || (undo() != before).then_some(()));
}

/// Closes the window, and returns what the program said last.
fn close(desktop: &Desktop, live: Live) -> String {
    wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));
    desktop.press_close(desktop.window_titled("Fermata").unwrap());
    let (code, said) = live.ending();
    assert_eq!(code, Some(0), "{said}");
    wait_for("the window to go", || (!is_drawn(desktop)).then_some(()));
    said
}

fn remember(assignments: &str) -> String {
    let text = patch(assignments).to_toml();
    fs::write(file(LAST), &text).unwrap();
    text
}

#[test]
fn the_next_run_plays_the_patch_that_the_window_was_closed_on() {
    on_a_display(|desktop| {
        close(desktop, start(&[]).0);
        assert!(!file(LAST).exists(), "nothing was changed");
        let (live, _) = start(&[]);
        change(desktop, NEXT_PRESET);
        close(desktop, live);
        assert!(Library::user().entries().iter().all(|entry| entry.path.is_none()));

        let server = Server::start();
        let _live = Live::start(&mut server.fermata());
        let recorder = super::recorder::Recorder::connect(&server);
        recorder.transport.start().unwrap();
        let (rendered, _) = Render::new(&first_preset(), 2, 44_100, 44_100.0).everything();
        let heard = recorder.heard_from(0, 44_100);
        assert_close(&heard.channels[2..], &rendered.channels[2..], 1e-6, "CV");
    });
}

#[test]
fn a_change_is_written_while_it_plays_with_all_else_that_the_patch_holds() {
    on_a_display(|desktop| {
        let mut full =
            FullPatch::from(patch(&format!("{BUSY} lane1.edits=[{{from=1,to=2,value=1}}]")));
        full.scene_names[1] = "Chorus".to_owned();
        fs::write(file(LAST), full.to_toml()).unwrap();
        let (live, _) = start(&[]);
        change(desktop, DICE);
        let seed = full.patch.settings.seed;
        let kept =
            wait_for("the file", || read(LAST).filter(|kept| kept.patch.settings.seed != seed));
        live.process.signal("KILL");
        full.patch.settings.seed = kept.patch.settings.seed;
        assert_eq!(kept.to_toml(), full.to_toml());
        assert!(!file("last-patch-before.txt").exists());
    });
}

#[test]
fn a_patch_from_the_command_line_is_not_mixed_with_it_and_does_not_destroy_it() {
    on_a_display(|desktop| {
        let precious = remember("name=Precious lane2.on=true");
        let preset = first_preset().name;
        for (flags, name) in [(&["-p", &preset][..], &*preset), (&["--set=mix=0.5"], "Default")] {
            let (live, said) = start(flags);
            assert!(said.contains(&format!("Playing \"{name}\"")), "{said}");
            close(desktop, live);
        }
        assert!(start(&["--no-gui"]).1.contains("Playing \"Default\""));
        assert_eq!(fs::read_to_string(file(LAST)).unwrap(), precious);

        let (live, _) = start(&["--set=mix=0.5"]);
        change(desktop, DICE);
        live.process.signal("INT");
        assert_eq!(live.ending().0, Some(0));
        let kept = read(LAST).unwrap().patch;
        assert_eq!(kept, patch(&format!("mix=0.5 seed={}", kept.settings.seed)));
        assert_eq!(fs::read_to_string(file("last-patch-before.txt")).unwrap(), precious);
    });
}

#[test]
fn a_damaged_file_is_named_and_kept() {
    on_a_display(|desktop| {
        let damaged = ["format = 1\nlane1.source = \"s", "format = 99\n", ""];
        for (number, text) in (1..).zip(damaged) {
            fs::write(file(LAST), text).unwrap();
            let (live, said) = start(&[]);
            let kept = format!("last-patch-damaged-{number}.txt");
            assert!(
                said.contains("the last patch cannot be read") && said.contains(&kept),
                "{said}"
            );
            wait_for("the warning", || warns(desktop).then_some(()));
            desktop.picture("damaged");
            change(desktop, DICE);
            close(desktop, live);
            assert_eq!(fs::read_to_string(file(&kept)).unwrap(), text);
            assert_eq!(read(LAST).unwrap().patch.name, Patch::default().name);
        }
    });
}

#[test]
fn a_file_that_cannot_be_written_is_reported() {
    on_a_display(|desktop| {
        fs::write(file("plain"), "").unwrap();
        let mut command = fermata_on(&Server::unused_name());
        let mut live =
            Live::start(command.arg("-b=dummy").env("FERMATA_PRESETS", file("plain/presets")));
        change(desktop, DICE);
        live.until_it_says("the patch will not be remembered");
        wait_for("the warning", || warns(desktop).then_some(()));
    });
}

#[test]
fn remembered_cv_does_not_reach_an_audio_device() {
    on_a_display(|desktop| {
        remember("main_out=cv");
        let (live, said) = start(&[]);
        assert!(said.contains("so it now sends audio"), "{said}");
        change(desktop, DICE);
        close(desktop, live);
        assert_eq!(read(LAST).unwrap().patch.settings.main_out, Patch::default().settings.main_out);
    });
}

#[test]
fn a_patch_with_a_guest_is_kept_apart_with_the_guests_state() {
    const GUEST: &str = "--plugin=/usr/lib/vst3/ZamCompX2.vst3";
    on_a_display(|desktop| {
        let precious = remember("name=Precious");
        let (live, said) = start(&[GUEST]);
        assert!(!said.contains("Precious"), "{said}");
        change(desktop, DICE);
        let kept = file("last-patch-with-guest.txt").display().to_string();
        assert!(close(desktop, live).contains(&kept));
        assert_eq!(fs::read_to_string(file(LAST)).unwrap(), precious);
        let guest = read("last-patch-with-guest.txt").unwrap().guest.unwrap();
        assert!(guest.name == "ZamCompX2" && !guest.state.is_empty());
        let (live, said) = start(&[GUEST, "--preset", &kept]);
        assert!(!said.contains("warning"), "{said}");
        close(desktop, live);
    });
}
