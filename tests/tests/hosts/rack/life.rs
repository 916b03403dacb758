//! When a Rack activates and destroys its guest, as the marks that the test guests leave show.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;
use std::{env, fs};

use clack_host::events::event_types::MidiEvent;
use fermata_tests::clap::{Block, Layout};
use libloading::Library;

use crate::support::rack::*;
use crate::support::*;

const MARK: &str = "FERMATA_TEST_GUEST_MARK";
/// The note that makes Test Pair show a dialog, and then change its state.
const SHOW_DIALOG: [u8; 3] = [0x90, 6, 100];

/// Runs `test` for each of the test guests' files, in a process where the guests leave marks.
fn with_marks(test: impl Fn(&Path)) {
    let prepare = |command: &mut Command| {
        let marks = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        add_guests(command);
        command.env(MARK, &marks);
        marks
    };
    apart(prepare, || {
        for file in guest_files() {
            println!("With {}", file.display());
            test(&file);
        }
    });
}

fn count_marks(word: &str) -> usize {
    fs::read_to_string(env::var_os(MARK).unwrap()).unwrap().matches(word).count()
}

/// How many of the guests' objects exist. A VST3 has two: its component and its controller.
fn living_objects() -> usize {
    count_marks("created") - count_marks("destroyed")
}

/// The library of a plugin, which is `path` itself or is somewhere inside that bundle.
fn library_in(path: &Path) -> Option<PathBuf> {
    match fs::read_dir(path) {
        Ok(mut entries) => entries.find_map(|entry| library_in(&entry.unwrap().path())),
        Err(_) => (path.file_stem()? == "TestGuests").then(|| path.to_owned()),
    }
}

/// Calls `tick` until the guest in `file` shows its dialog. `meanwhile` runs from inside that
/// dialog, as a host's event loop would, and its result is returned. The guest must outlive the
/// dialog, and be destroyed before `tick` returns.
fn during_dialog<T: 'static>(
    file: &Path,
    tick: impl Fn(),
    meanwhile: impl FnOnce() -> T + 'static,
) -> T {
    thread_local!(static WORK: Cell<Option<Box<dyn FnOnce()>>> = Cell::default());
    extern "C" fn event_loop() {
        WORK.take().unwrap()();
    }
    let outcome = Rc::new(Cell::new(None));
    let (own_outcome, objects) = (outcome.clone(), living_objects());
    WORK.set(Some(Box::new(move || own_outcome.set(Some((meanwhile(), living_objects()))))));
    // SAFETY: the Rack has already loaded this library, and the function has this type there.
    unsafe {
        let library = Library::new(library_in(file).unwrap()).unwrap();
        let set = library.get::<extern "C" fn(extern "C" fn())>(b"fermata_test_set_event_loop");
        set.unwrap()(event_loop);
    }
    let (result, objects_in_dialog) = wait_for("the dialog", || {
        tick();
        outcome.take()
    });
    assert!(objects > 0 && objects_in_dialog == objects, "the guest was destroyed in its dialog");
    assert_eq!(living_objects(), 0, "the guest was never destroyed");
    result
}

#[test]
fn a_clap_that_is_destroyed_during_its_guests_dialog_never_calls_the_host_again() {
    with_marks(|file| {
        let mut rack = Rack::new(Daw::Clap, Layout::Rack, &racked(file, "Test Pair", ""));
        let Rack::Clap(player) = &mut rack else { unreachable!() };
        let Player { mut audio, mut plugin, mut song, .. } = *player.take().unwrap();
        let note = events(&[&MidiEvent::new(0, 0, SHOW_DIALOG)]);
        audio.process(&Block::new(512, song.advance(512)).with(&note));

        // SAFETY: `during_dialog` stops calling this once the dialog has destroyed the plugin.
        let tick = unsafe { plugin.timer() };
        let has_called_host = during_dialog(file, tick, move || {
            plugin.deactivate(audio);
            plugin.destroy()
        });
        assert!(!has_called_host());
    });
}

#[test]
fn a_vst3_that_is_terminated_during_its_guests_dialog_keeps_what_the_dialog_changed() {
    with_marks(|file| {
        let full = racked(file, "Test Pair", "");
        let mut rack = Rack::new(Daw::Vst3WithRunLoop, Layout::Rack, &full);
        let before = rack.save().field("guest");
        rack.play_note(0, SHOW_DIALOG);
        let Rack::Vst3(track) = &rack else { unreachable!() };
        let run_loop = track.plugin.run_loop.clone().unwrap();

        let terminate = move || {
            let Rack::Vst3(track) = &mut rack else { unreachable!() };
            track.stop();
            track.plugin.terminate();
            rack
        };
        let after = during_dialog(file, || run_loop.turn(), terminate).save().field("guest");
        assert_eq!(after["id"], before["id"]);
        assert_ne!(after["state"], before["state"]);
    });
}

#[test]
fn a_guest_is_activated_once_each_time_that_the_rack_is() {
    with_marks(|file| {
        for daw in [Daw::Clap, Daw::Vst3] {
            let before = count_marks("activated");
            let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Gain", ""));
            assert_eq!(count_marks("activated") - before, 1, "{daw:?}");
            rack.restart();
            assert_eq!(count_marks("activated") - before, 2, "{daw:?}");
        }
    });
}
