//! A song saved on one platform opens on another and plays the same, to the bit.
//!
//! Each platform writes its songs, and what they play, into a folder of its own in
//! `FERMATA_EXCHANGE`. It then opens those of `FERMATA_PEER`, or else its own.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use fermata_patch::{Patch, library};
use fermata_tests::built;
use fermata_tests::clap::{Instance, Layout};

use crate::support::*;

/// Every factory preset, and the first release's fixtures. Between them they use every source and stage.
fn patches() -> Vec<Patch> {
    let fixtures = ["song.toml", "preset.toml"]
        .map(|name| built::root().join("tests/releases/0.1.0").join(name));
    let factory = library::factory().into_iter().map(|entry| entry.patch.unwrap());
    factory.chain(fixtures.map(|path| Patch::read(&path).unwrap())).collect()
}

fn bytes(take: &Take) -> Vec<u8> {
    let samples = take.channels.iter().flatten().flat_map(|sample| sample.to_le_bytes());
    samples.chain(format!("{:?}", take.midi).into_bytes()).collect()
}

/// What the CLAP and the VST3 play after opening their states.
fn play(clap_state: &[u8], vst3_state: &[u8]) -> [Vec<u8>; 2] {
    let mut clap = Instance::new(Layout::Cv);
    assert!(clap.load(clap_state));
    let from_clap = Player::of(clap, RATE, TEMPO).record(BAR);
    [from_clap, Track::loaded(Layout::Cv, vst3_state).started().record(BAR)]
        .map(|take| bytes(&take))
}

fn write(patch: &Patch, folder: &Path) {
    fs::create_dir_all(folder).unwrap();
    let mut clap = Instance::new(Layout::Cv);
    clap.apply(patch);
    let (clap, vst3) = (clap.save(), Track::loaded(Layout::Cv, &vst3_state(patch)).plugin.save());
    let [take, _] = play(&clap, &vst3);
    let preset = patch.to_toml().into_bytes();
    for (name, bytes) in [("clap", clap), ("vst3", vst3), ("take", take), ("preset.toml", preset)] {
        fs::write(folder.join(name), bytes).unwrap();
    }
    let render = "render -p ./preset.toml --length 1bar -o audio.wav --cv cv.wav --midi notes.mid";
    run(Command::new(built::binary()).current_dir(folder).args(render.split(' ')));
}

#[test]
fn songs_and_renders_are_the_same_bytes_on_the_peers_platform() {
    let temporary = tempfile::tempdir().unwrap();
    let exchange = env::var_os("FERMATA_EXCHANGE").map_or(temporary.path().into(), PathBuf::from);
    let own = format!("{OS}-{ARCH}");
    let peer = env::var("FERMATA_PEER").unwrap_or(own.clone());

    let mut differences = Vec::new();
    for (number, patch) in patches().iter().enumerate() {
        let [ours, theirs] = [&own, &peer].map(|name| exchange.join(name).join(number.to_string()));
        write(patch, &ours);
        let read = |folder: &Path, name: &str| fs::read(folder.join(name)).expect(&peer);
        let [clap, vst3] = play(&read(&theirs, "clap"), &read(&theirs, "vst3"));
        let files = ["clap", "vst3", "preset.toml", "audio.wav", "cv.wav", "notes.mid"];
        let files = files.map(|name| (name, read(&ours, name)));
        for (name, bytes) in [("take", clap), ("take", vst3)].into_iter().chain(files) {
            if bytes != read(&theirs, name) {
                differences.push(format!("{number}, {}: {name}", patch.name));
            }
        }
    }
    assert!(differences.is_empty(), "{own} differs from {peer} in {differences:#?}");
}
