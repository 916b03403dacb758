//! The VST3 Racks in Ardour, with guests of both formats, from bounce to bounce.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fermata_patch::FullPatch;
use fermata_tests::clap::{Layout, State};
use fermata_tools::guests;
use tempfile::TempDir;

use super::ardour::{ardour, saved_states, scan, write_named_preset};
use super::zam::{as_saved, guest_of, zam_files};
use crate::support::rack::*;
use crate::support::*;

/// A stepped lane on ZamEQ2's gain, and a flowing one on the frequency of a band.
const MOVING: &str = "lane1.source=rline lane1.sample=true lane1.division=1/16 lane1.swing=0.123 \
    slot1.param=Master+Gain slot1.value=0.4 lane1.to.slot1=0.5 lane2.on=true lane2.source=noise \
    slot2.param=Frequency+1 slot2.curve=log slot2.value=0.5 lane2.to.slot2=0.4";
/// Boosts that band. The song has this only in the guest's own state.
const BOOST: &str = "slot1.param=Boost/Cut+1 slot1.value=1";
const MELODY: &str = "lane1.source=rline lane1.sample=true lane1.division=1/8 lane1.midi.send=note";

/// A track of the song. The script knows its kind by its name.
struct Part {
    name: String,
    layout: Layout,
    state: State,
    /// What `render --plugin` writes for it.
    rendered: Vec<Vec<f32>>,
}

impl Part {
    fn new(kind: &str, file: &Path, full: &FullPatch) -> Self {
        let name = format!("{kind}-{}", file.extension().unwrap().display());
        let (layout, render) = match kind {
            "synth" => (Layout::RackInstrument, Render::of_instrument(full, file, BAR)),
            _ => (Layout::Rack, Render::with_guest(full, file, 2, BAR)),
        };
        Self { name, layout, state: rack_state(full), rendered: render.audio() }
    }

    fn is_equaliser(&self) -> bool {
        self.name.starts_with("equaliser")
    }
}

/// Copies ZamEQ2 into `folder` under a name that no other file has, so that it can go missing.
fn copy_equaliser(folder: &Path) -> [PathBuf; 2] {
    let [clap, vst3] = zam_files("ZamEQ2");
    let copies = ["Borrowed.clap", "Borrowed.vst3"].map(|name| folder.join(name));
    let inside = "Contents/x86_64-linux";
    fs::create_dir_all(copies[1].join(inside)).unwrap();
    fs::copy(clap, &copies[0]).unwrap();
    fs::copy(vst3.join(inside).join("ZamEQ2.so"), copies[1].join(inside).join("Borrowed.so"))
        .unwrap();
    copies
}

fn parts(copies: &[PathBuf; 2]) -> Vec<Part> {
    let equalisers = copies.iter().zip(zam_files("ZamEQ2")).map(|(copy, original)| {
        let mut full = racked(copy, "ZamEQ2", MOVING);
        let without_boost = Render::with_guest(&full, copy, 2, BAR).audio();
        let mut guest = as_saved(&racked(&original, "ZamEQ2", BOOST));
        guest.file.clone_from(&full.guest.take().unwrap().file);
        full.guest = Some(Arc::new(guest));
        let part = Part::new("equaliser", copy, &full);
        let boost = largest_difference(&part.rendered[0], &without_boost[0]);
        assert!(boost > 0.05, "the guest's own state adds only {boost}");
        part
    });
    let limiters = zam_files("ZaMaximX2")
        .map(|file| Part::new("limiter", &file, &racked(&file, "ZaMaximX2", "")));
    let synths =
        guest_files().map(|file| Part::new("synth", &file, &racked(&file, "Test Synth", MELODY)));
    // Ardour must tell the plugin that it is bouncing, or this part would be late. The lane turns a
    // slot, because a declicked knob would glide from wherever it was before the bounce.
    let words = format!("{TOO_HEAVY} lane4.to.gain=0 slot1.param=Gain lane4.to.slot1=0.5");
    let [gain, _] = guest_files();
    let heavy = Part::new("heavy", &gain, &racked(&gain, "Test Gain", &words));
    equalisers.chain(limiters).chain(synths).chain([heavy]).collect()
}

/// What a launch of Ardour left, for each part in turn.
struct Outcome {
    sounds: Vec<Vec<Vec<f32>>>,
    states: Vec<State>,
}

/// Opens the song, or makes it if there is none, and then bounces it and saves it.
fn bounce(home: &Path, parts: &[Part], name: &str) -> Outcome {
    let mut command = ardour("ardour7-lua", home);
    let folders = std::env::join_paths([home.join("plugins"), guests::folder()]).unwrap();
    command.env("CLAP_PATH", folders).arg(script("racks_in_ardour.lua")).arg(home).arg(name);
    // With its own routines for vector instructions, Ardour 7.3 damages its heap in a bounce,
    // even of a song without Fermata.
    command.env("ARDOUR_FPU_FLAGS", "0");
    if !home.join("song").exists() {
        command.args(parts.iter().map(|part| &part.name)).arg("dry");
    }
    run(&mut command);

    let channels = read_wav(&home.join(name).with_extension("wav"));
    let mut sounds = Vec::from_iter(channels.chunks(2).map(<[_]>::to_vec));
    assert_close(&sounds.pop().unwrap(), &dry(0..BAR, 1.0), 0.0, "the track without a Rack");
    let states = Vec::from_iter(saved_states(home).into_iter().map(State));
    assert_eq!([sounds.len(), states.len()], [parts.len(); 2]);
    Outcome { sounds, states }
}

/// Ardour activates a Rack on its audio thread, whose stack is small, and holds a lock while a
/// limiter's preset brings a new latency. The test synths abort Ardour if a Rack calls them on the
/// wrong thread or in the wrong order.
#[test]
fn a_song_bounces_as_rendered_when_new_when_reopened_and_after_its_guests_were_missing() {
    with_guests(|| {
        let folder = TempDir::new().unwrap();
        let home = folder.path();
        let parts = parts(&copy_equaliser(&home.join("plugins")));
        for part in &parts {
            write_named_preset(home, part.layout, &part.name, &part.state.bytes()[8..]);
        }
        write_wav(&home.join("in.wav"), 2, BAR, RATE);
        let exports = home.join("config/ardour7/export");
        fs::create_dir_all(&exports).unwrap();
        fs::copy(script("float_wav.preset"), exports.join("float_wav.preset")).unwrap();
        scan(home);

        let [new, reopened] = ["new", "reopened"].map(|name| bounce(home, &parts, name));
        fs::rename(home.join("plugins"), home.join("elsewhere")).unwrap();
        let missing = bounce(home, &parts, "missing");
        fs::rename(home.join("elsewhere"), home.join("plugins")).unwrap();
        let found = bounce(home, &parts, "found");

        for (index, part) in parts.iter().enumerate() {
            let (name, first) = (&part.name, &new.sounds[index]);
            // The limiters make Ardour start before the song, which a render does not. The trace
            // that this leaves in an equaliser's sound has died away after a beat.
            // A render also sends a slot the heavy lane's first jump at once, where Ardour, in which
            // the lane is already jumping, waits for the next multiple of 32 samples.
            let start = if name.starts_with("heavy") { 32 } else { 0 };
            let [whole, rendered] =
                [first, &part.rendered].map(|sound| [&sound[0][start..], &sound[1][start..]]);
            assert_close(&whole, &rendered, 1e-4, &format!("{name} against render"));
            let [late, rendered_late] =
                [first, &part.rendered].map(|sound| [&sound[0][BEAT..], &sound[1][BEAT..]]);
            assert_close(&late, &rendered_late, 1e-6, &format!("{name} against render"));
            assert!(largest_difference(&first[0], &first[0][STEP..]) > 0.1, "{name} is silent");
            if name.starts_with("limiter") {
                assert_close(first, &dry(0..BAR, 1.0), 1e-3, &format!("{name} against dry"));
            }
            assert_close(&reopened.sounds[index], first, 0.0, &format!("{name} reopened"));
            let meanwhile = if part.is_equaliser() { &dry(0..BAR, 1.0)[..] } else { first };
            assert_close(&missing.sounds[index], meanwhile, 0.0, &format!("{name} meanwhile"));
            assert_close(&found.sounds[index], first, 0.0, &format!("{name} found"));

            assert!(!guest_of(&reopened.states[index]).state.is_empty(), "{name}");
            assert_eq!(missing.states[index], reopened.states[index], "{name}");
        }
    });
}
