//! A song saved on one platform opens on another and plays the same, to the bit.
//!
//! Each platform writes its songs, and what they play, into a folder of its own in
//! `FERMATA_EXCHANGE`. It then opens the songs of `FERMATA_PEER`, or its own if there is no peer,
//! and makes every file again by a different route. So each comparison can fail even without a peer.

use std::collections::BTreeSet;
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
    let mut patches =
        Vec::from_iter(library::factory().iter().map(|entry| entry.patch.clone().unwrap()));
    fixtures.iter().for_each(|path| patches.push(Patch::read(path).unwrap()));
    patches
}

fn bytes(take: &Take) -> Vec<u8> {
    let samples = take.channels.iter().flatten().flat_map(|sample| sample.to_le_bytes());
    samples.chain(format!("{:?}", take.midi).into_bytes()).collect()
}

fn read(path: PathBuf) -> Vec<u8> {
    fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn clap_with(patch: &Patch) -> Instance {
    let mut clap = Instance::new(Layout::Cv);
    clap.apply(patch);
    clap
}

/// Renders the `preset.toml` in a folder into that folder, in blocks of the given size.
fn render(folder: &Path, block: &str) {
    let render = "render -p ./preset.toml --length 1bar -o audio.wav --cv cv.wav --midi notes.mid";
    let mut command = Command::new(built::binary());
    run(command.current_dir(folder).args(render.split(' ')).args(["--block", block]));
}

/// Writes a patch as each plugin's state and as a preset, with what the CLAP plays before it is
/// ever reopened, and what the renderer makes of the preset.
fn write(patch: &Patch, folder: &Path) {
    fs::create_dir_all(folder).unwrap();
    let mut plugin = clap_with(patch);
    let (clap, vst3) = (plugin.save(), Track::loaded(Layout::Cv, &vst3_state(patch)).plugin.save());
    let take = bytes(&Player::of(plugin, RATE, TEMPO).record(BAR));
    let preset = patch.to_toml().into_bytes();
    for (name, bytes) in [("clap", clap), ("vst3", vst3), ("take", take), ("preset.toml", preset)] {
        fs::write(folder.join(name), bytes).unwrap();
    }
    render(folder, "512");
}

/// Opens the states and the preset that [`write`] left in a folder, and makes its files again from
/// them. Returns each file's name, how it was made this time, and its bytes.
fn remake(folder: &Path) -> Vec<(&'static str, &'static str, Vec<u8>)> {
    let mut clap = Instance::new(Layout::Cv);
    assert!(clap.load(&read(folder.join("clap"))));
    let clap_take = bytes(&Player::of(clap, RATE, TEMPO).record(BAR));

    let vst3 = Track::loaded(Layout::Cv, &read(folder.join("vst3")));
    let resaved = vst3.plugin.save();
    let vst3_take = bytes(&vst3.started().record(BAR));

    let patch = Patch::read(&folder.join("preset.toml")).unwrap();
    let scratch = tempfile::tempdir().unwrap();
    fs::copy(folder.join("preset.toml"), scratch.path().join("preset.toml")).unwrap();
    render(scratch.path(), "61");

    let mut files = vec![
        ("take", "played by the reopened CLAP", clap_take),
        ("take", "played by the reopened VST3", vst3_take),
        ("clap", "saved by a CLAP that was given the preset", clap_with(&patch).save()),
        ("clap", "saved by the reopened VST3", as_clap_state(&resaved)),
        ("vst3", "saved by the reopened VST3", resaved),
        ("preset.toml", "read and written again", patch.to_toml().into_bytes()),
    ];
    for name in ["audio.wav", "cv.wav", "notes.mid"] {
        files.push((name, "rendered in blocks of another size", read(scratch.path().join(name))));
    }
    files
}

#[test]
fn songs_and_renders_are_the_same_bytes_on_the_peers_platform() {
    let temporary = tempfile::tempdir().unwrap();
    let exchange = env::var_os("FERMATA_EXCHANGE").map_or(temporary.path().into(), PathBuf::from);
    let own = format!("{OS}-{ARCH}");
    let peer = env::var("FERMATA_PEER").unwrap_or(own.clone());

    let mut differences = Vec::new();
    for (number, patch) in patches().iter().enumerate() {
        let folder = |platform: &str| exchange.join(platform).join(number.to_string());
        write(patch, &folder(&own));
        for (name, how, bytes) in remake(&folder(&peer)) {
            for platform in BTreeSet::from([&own, &peer]) {
                if bytes != read(folder(platform).join(name)) {
                    differences.push(format!("{platform}/{number}/{name} ({}), {how}", patch.name));
                }
            }
        }
    }
    assert!(differences.is_empty(), "these differ when {own} makes them again: {differences:#?}");
}
