//! The VST3 on one of Ardour's MIDI tracks, with an instrument after it.

use std::fs;
use std::path::{Path, PathBuf};

use fermata_tests::clap::Layout;
use midly::{MidiMessage, Smf, Timing, TrackEventKind};
use tempfile::TempDir;

use super::ardour::{ardour, scan, write_preset};
use crate::support::*;

/// A short note on every beat, with a long rest after it in which the script can load a preset.
const MELODY: &str = "lane1.source=rline lane1.sample=true lane1.division=1/4 lane1.midi.send=note lane1.midi.gate=0.1";

/// The files that Ardour recorded for a track, in one of the song's folders.
fn recordings(home: &Path, folder: &str, track: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(home.join("song/interchange/song").join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.file_name().unwrap().to_string_lossy().contains(track)).collect()
}

/// Each message in a MIDI file, with its time in beats.
fn messages(path: &Path) -> Vec<(f64, MidiMessage)> {
    let bytes = fs::read(path).unwrap();
    let file = Smf::parse(&bytes).unwrap();
    let Timing::Metrical(ticks_a_beat) = file.header.timing else { panic!("not in beats") };
    let mut tick = 0;
    let timed = file.tracks[0].iter().filter_map(|event| {
        tick += event.delta.as_int();
        let TrackEventKind::Midi { message, .. } = event.kind else { return None };
        Some((f64::from(tick) / f64::from(ticks_a_beat.as_int()), message))
    });
    timed.collect()
}

#[test]
fn an_instrument_gets_a_lanes_notes_and_no_stray_controller_through_a_preset_load_and_a_reopening()
{
    let folder = TempDir::new().unwrap();
    let home = folder.path();
    write_preset(home, &vst3_state(&patch(MELODY)));
    scan(home);
    let scripts = home.join("config/ardour7/scripts");
    fs::create_dir_all(&scripts).unwrap();
    for plugin in ["play_volume.lua", "count_controllers.lua"] {
        fs::copy(script(plugin), scripts.join(plugin)).unwrap();
    }
    let expected = Player::new(Layout::Stereo, MELODY).record(5 * BEAT).messages(0x90);

    for mode in ["create", "reopen"] {
        run(ardour("ardour7-lua", home).arg(script("midi_in_ardour.lua")).arg(mode).arg(home));

        let files = recordings(home, "midifiles", &format!("{mode}-notes"));
        let all = Vec::from_iter(files.iter().flat_map(|file| messages(file)));
        let controllers = fs::read_to_string(home.join(mode).with_extension("txt")).unwrap();
        assert_eq!(controllers, "1", "{mode}: only the volume that was played may arrive");
        let played = all.iter().filter_map(|(beats, message)| match message {
            MidiMessage::NoteOn { key, .. } => {
                Some(((beats * 96.0).round() as usize, key.as_int()))
            }
            _ => None,
        });
        let wanted = expected.iter().map(|on| (on.frame * 96 / BEAT, on.bytes[1]));
        assert_eq!(Vec::from_iter(played.take(expected.len())), Vec::from_iter(wanted), "{mode}");

        let sound = read_wav(&recordings(home, "audiofiles", &format!("{mode}-sound"))[0]);
        for beat in sound[0][..5 * BEAT].chunks(BEAT) {
            assert!(
                beat.iter().any(|sample| sample.abs() > 0.01),
                "{mode}: the instrument is silent"
            );
        }
    }
}
