//! The VST3 in a real DAW, without its display.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, SystemTime};

use base64::prelude::{BASE64_STANDARD, Engine};
use fermata_tests::built;
use fermata_tests::clap::{Layout, State};
use fermata_tests::vst3::Module;
use serde_json::{Deserializer, Value};
use tempfile::TempDir;

use crate::support::*;

const TREMOLO: &str = "lane1.source=rline lane1.sample=true lane1.division=1/8 lane1.to.gain=0.25 \
                       lane1.to.cutoff=0 fx.filter=off fx.gain_db=-3 seed=4242 \
                       lane3.qs.freq=0.0043 lane4.rline.seed=987654";
/// The plugins of a bundle, in order.
pub const PLUGINS: [&str; 4] = ["Fermata", "Fermata CV", "Fermata Rack", "Fermata Rack Instrument"];
const EIGHTH: usize = BEAT / 2;

/// A command of Ardour's that sees our bundle, and none of the user's settings.
pub fn ardour(program: &str, home: &Path) -> Command {
    let mut command = Command::new(program);
    command.env("HOME", home).env("VST3_PATH", built::vst3().parent().unwrap());
    command.env("XDG_CACHE_HOME", home.join("cache")).env("XDG_CONFIG_HOME", home.join("config"));
    command
}

/// Without a display Ardour scans nothing, and trusts only a cache that is newer than the plugin.
pub fn scan(home: &Path) {
    let mut scanner = ardour("/usr/lib/ardour7/ardour-vst3-scanner", home);
    run(scanner.env("LD_LIBRARY_PATH", "/usr/lib/ardour7").arg("--force").arg(built::vst3()));
    for entry in fs::read_dir(home.join("cache/ardour7/vst")).unwrap() {
        let later = SystemTime::now() + Duration::from_secs(60);
        File::open(entry.unwrap().path()).unwrap().set_modified(later).unwrap();
    }
}

/// Ardour's controls hold the same numbers as a saved state.
fn write_knobs(path: &Path) {
    let state = State::parse(&Player::new(Layout::Stereo, TREMOLO).plugin.save());
    let knobs = listed_settings().iter().map(|setting| {
        let stored = state.0["params"][&setting.key].as_object().unwrap().values().next().unwrap();
        let number = stored.as_f64().or(stored.as_bool().map(|on| u8::from(on).into()));
        format!("[{:?}] = {},\n", setting.name, number.unwrap())
    });
    fs::write(path, format!("return {{\n{}}}", knobs.collect::<String>())).unwrap();
}

/// Has the song begin from a state. A script can give Ardour one only as a preset.
pub fn write_preset(home: &Path, state: &[u8]) {
    write_named_preset(home, Layout::Stereo, "start", state);
}

/// Writes a state where Ardour looks for the presets of the plugin that has `layout`.
pub fn write_named_preset(home: &Path, layout: Layout, name: &str, state: &[u8]) {
    let folder = home.join(".vst3/presets/Fermata").join(PLUGINS[layout.plugin()]);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(format!("{name}.vstpreset")), vst3_preset(layout, state)).unwrap();
}

/// A state in the form of a `.vstpreset` file.
pub fn vst3_preset(layout: Layout, state: &[u8]) -> Vec<u8> {
    const HEADER_BYTES: u64 = 48;
    let (class, size) = (&Module::built().class_ids()[layout.plugin()], state.len() as u64);
    let header =
        [b"VST3\x01\0\0\0", class.as_bytes(), &(HEADER_BYTES + size).to_le_bytes()].concat();
    let list =
        [&b"List\x01\0\0\0Comp"[..], &HEADER_BYTES.to_le_bytes(), &size.to_le_bytes()].concat();
    [&header, state, &list].concat()
}

/// Makes a song, and then reopens it in a new process. Each saves it.
fn create_and_reopen(home: &Path, mut after_each: impl FnMut(&str)) {
    scan(home);
    for mode in ["create", "reopen"] {
        run(ardour("ardour7-lua", home).arg(script("in_ardour.lua")).arg(mode).arg(home));
        after_each(mode);
    }
}

/// A VST3's state once it has been saved in a song, reopened and saved again.
pub fn saved_and_reopened(state: &[u8]) -> Vec<u8> {
    let folder = TempDir::new().unwrap();
    write_preset(folder.path(), state);
    create_and_reopen(folder.path(), |_| {});
    saved_states(folder.path())[0].to_string().into()
}

/// The state of each VST3 in the saved song, in the order of the tracks.
pub fn saved_states(home: &Path) -> Vec<Value> {
    let song = fs::read_to_string(home.join("song/song.ardour")).unwrap();
    let states = song.split("<chunk>").skip(1).map(|rest| {
        let bytes = BASE64_STANDARD.decode(rest.split_once("</chunk>").unwrap().0.trim()).unwrap();
        let start = bytes.windows(2).position(|pair| pair == b"{\"").unwrap();
        Deserializer::from_slice(&bytes[start..]).into_iter().next().unwrap().unwrap()
    });
    states.collect()
}

/// The level in the middle of each eighth, which a recording's latency does not disturb.
fn levels(channel: &[f32]) -> Vec<f32> {
    (0..10).map(|step| channel[step * EIGHTH + EIGHTH / 2]).collect()
}

/// Ardour records a file for each channel.
fn recorded(home: &Path, track: &str) -> Vec<Vec<f32>> {
    let folder = fs::read_dir(home.join("song/interchange/song/audiofiles")).unwrap();
    let mut files: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.file_name().unwrap().to_string_lossy().contains(track));
    files.sort();
    files.iter().map(|file| levels(&read_wav(file)[0])).collect()
}

#[test]
fn ardour_modulates_a_mono_and_a_stereo_track_and_reopens_the_song_whole() {
    let folder = TempDir::new().unwrap();
    let home = folder.path();
    write_knobs(&home.join("knobs.lua"));

    create_and_reopen(home, |mode| {
        for (track, layout) in [("mono", Layout::Mono), ("stereo", Layout::Stereo)] {
            let mut clap = Player::new(layout, TREMOLO);
            clap.input = |_, _| 0.5;
            let expected: Vec<_> =
                clap.record(2 * BAR).channels.iter().map(|all| levels(all)).collect();
            assert!(largest_difference(&expected[0], &expected[0][1..]) > 0.1);

            let name = format!("{mode}-{track}");
            assert_close(&recorded(home, &name), &expected, 1e-4, &name);
        }
    });

    let [saved, reopened] =
        ["create.txt", "reopen.txt"].map(|name| fs::read_to_string(home.join(name)).unwrap());
    assert_eq!(saved, reopened);
    for track in ["mono", "stereo"] {
        assert!(reopened.contains(&format!("{track}\tLane 4 R-Line Seed\t987654\n")), "{reopened}");
        assert!(
            listed_settings()
                .iter()
                .all(|row| reopened.contains(&format!("{track}\t{}\t", row.name))
                    || row.key == "lane1.link.lane")
        );
    }
}

#[test]
fn a_lane_follows_ardours_bars_and_plays_its_edits_before_and_after_the_song_is_reopened() {
    let keys = format!(
        "{TREMOLO} lane1.follow_bars=on lane1.edits=[{{from=1,to=2,value=1}},{{from=4,seed=9}}]"
    );
    let folder = TempDir::new().unwrap();
    write_preset(folder.path(), &vst3_state(&patch(&keys)));
    fs::write(folder.path().join("meter.lua"), "return 3, 8").unwrap();
    let [in_three, in_four] = [(3, 8), (4, 4)].map(|meter| {
        let mut clap = Player::new(Layout::Stereo, &keys);
        (clap.input, clap.song.meters) = (|_, _| 0.5, vec![meter]);
        Vec::from_iter(clap.record(2 * BAR).channels.iter().map(|all| levels(all)))
    });
    assert!(largest_difference(&in_three[0], &in_four[0]) > 0.05);
    create_and_reopen(folder.path(), |mode| {
        assert_close(&recorded(folder.path(), &format!("{mode}-stereo")), &in_three, 1e-4, mode);
    });
}
