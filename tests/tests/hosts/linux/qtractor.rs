//! The CLAP in Qtractor itself, on a MIDI track with an instrument after it.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{fs, thread};

use base64::prelude::{BASE64_STANDARD, Engine};
use fermata_tests::built;
use fermata_tests::clap::{Instance, Layout, State};
use fermata_tools::guests;
use jack::contrib::ClosureProcessHandler;
use jack::{AudioIn, Client, Control, ProcessScope, TransportState};
use midly::{MidiMessage, TrackEventKind};
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib;
use tempfile::TempDir;

use super::ardour::PLUGINS;
use super::live::{JACK_RATE, Process, Server};
use super::zam::guest_of;
use crate::support::desktop::{Desktop, click, on_a_display, xdotool};
use crate::support::editor::{BAR_2, DICE, DRAG_MIDI};
use crate::support::rack::{guest_files, rack_state, racked};
use crate::support::*;

const MELODY: &str = "lane1.source=rline lane1.sample=true lane1.division=1/4 \
                      lane1.midi.send=note lane1.midi.gate=0.5 lane1.follow_bars=on";
/// A quarter note at the song's tempo and the server's rate.
const QUARTER: usize = 22_050;
const NOTES: usize = 6;
/// Fermata's name in the track's list of plugins.
const PLUGIN_IN_THE_TRACK: (i16, i16) = (180, 180);

#[test]
fn its_scanner_finds_the_editor_of_every_plugin() {
    let scanner = "echo \"CLAP:$0\" | /usr/lib/x86_64-linux-gnu/qtractor/qtractor_plugin_scan";
    let rows = run(Command::new("sh").args(["-c", scanner]).arg(built::clap()));
    let column = |at| Vec::from_iter(rows.lines().map(|row| row.split('|').nth(at).unwrap()));
    assert_eq!(column(1), PLUGINS, "{rows}");
    assert_eq!(column(5), ["GUI,EXT,RT"; 4], "{rows}");
}

/// Writes a song that begins from a state. Qtractor stores one as its length and then zlib's form.
fn write_song(folder: &Path, layout: Layout, state: &[u8]) {
    let packed =
        [&(state.len() as u32).to_be_bytes()[..], &compress_to_vec_zlib(state, 6)].concat();
    let song = fs::read_to_string(script("in_qtractor.qtr")).unwrap();
    let song = song
        .replace("@FOLDER@", folder.to_str().unwrap())
        .replace("@CLAP@", built::clap().to_str().unwrap())
        .replace("@INDEX@", &layout.plugin().to_string())
        .replace("@LABEL@", PLUGINS[layout.plugin()])
        .replace("@STATE@", &BASE64_STANDARD.encode(packed));
    fs::write(folder.join("song.qtr"), song).unwrap();
}

/// A running Qtractor, with the song in its folder open.
struct Qtractor<'a> {
    process: Process,
    server: &'a Server,
    folder: &'a Path,
}

impl<'a> Qtractor<'a> {
    fn open(server: &'a Server, folder: &'a Path, desktop: &Desktop) -> Self {
        let sequencer = folder.join("sequencer.so");
        run(Command::new("cc")
            .args(["-shared", "-fPIC", "-o"])
            .arg(&sequencer)
            .arg(script("empty_sequencer.c")));
        // A home of its own each time, so that its window has the same layout.
        let home = TempDir::new_in(folder).unwrap().keep();
        let mut command = Command::new("qtractor");
        command.arg(folder.join("song.qtr")).env("LD_PRELOAD", sequencer);
        command.env("HOME", &home).env("XDG_CONFIG_HOME", &home).env("XDG_CACHE_HOME", &home);
        command.env("CLAP_PATH", guests::folder());
        let child = server.serve(&mut command).stderr(Stdio::null()).spawn();
        let process = Process(child.expect("qtractor is missing: `cargo xtask test` installs it"));
        // The green light beside the plugin's name.
        let is_lit = |[red, green, _]: [u8; 3]| green > 150 && red < 100;
        wait_for("the song to open", || is_lit(desktop.colour((158, 180))).then_some(()));
        Self { process, server, folder }
    }

    /// Saves the song, and returns its text.
    fn save_song(&self) -> String {
        let path = self.folder.join("song.qtr");
        fs::write(&path, "").unwrap();
        self.process.signal("USR1");
        wait_for("the song to be saved", || {
            fs::read_to_string(&path).ok().filter(|song| song.contains("</session>"))
        })
    }

    /// Saves the song, and returns the state that it holds for Fermata.
    fn save(&self) -> Vec<u8> {
        let song = self.save_song();
        let text = song.split_once(r#"<config key="state">"#).unwrap().1.split('<').next().unwrap();
        let packed = BASE64_STANDARD.decode(String::from_iter(text.split_whitespace())).unwrap();
        decompress_to_vec_zlib(&packed[4..]).unwrap()
    }

    /// Plays from the start, and returns the instrument's sound.
    fn play(&self) -> Vec<f32> {
        let client = self.server.client("recorder");
        let port = client.register_port("sound", AudioIn::default()).unwrap();
        let sound = Arc::new(Mutex::new(Vec::new()));
        let tape = sound.clone();
        let record = move |client: &Client, cycle: &ProcessScope| {
            if client.transport().query_state() == Ok(TransportState::Rolling) {
                tape.lock().unwrap().extend_from_slice(port.as_slice(cycle));
            }
            Control::Continue
        };
        let active = client.activate_async((), ClosureProcessHandler::new(record)).unwrap();
        let client = active.as_client();
        client.connect_ports_by_name("Qtractor:Master/out_1", "recorder:sound").unwrap();
        client.transport().start().unwrap();
        wait_for("the notes", || (sound.lock().unwrap().len() >= NOTES * QUARTER).then_some(()));
        client.transport().stop().unwrap();
        sound.lock().unwrap().clone()
    }
}

impl Drop for Qtractor<'_> {
    /// Ends it politely if possible, since JACK waits a long time for a client that was killed.
    /// Qtractor does not end while it is offering to save a song, so the song is saved first.
    fn drop(&mut self) {
        if !thread::panicking() {
            self.save();
            self.process.signal("TERM");
            let asked = Instant::now();
            while matches!(self.process.0.try_wait(), Ok(None)) && asked.elapsed().as_secs() < 30 {
                thread::sleep(Duration::from_millis(20));
            }
        }
        _ = self.process.0.kill();
    }
}

/// The MIDI key whose pitch is strongest in a sound.
fn strongest_key(sound: &[f32]) -> u8 {
    let strength = |key: &u8| {
        let hz = 440.0 * ((f64::from(*key) - 69.0) / 12.0).exp2();
        let turn = |frame: usize| (std::f64::consts::TAU * hz * frame as f64 / JACK_RATE).sin_cos();
        let parts =
            sound.iter().enumerate().fold((0.0, 0.0), |(sines, cosines), (frame, sample)| {
                (
                    sines + turn(frame).0 * f64::from(*sample),
                    cosines + turn(frame).1 * f64::from(*sample),
                )
            });
        (f64::hypot(parts.0, parts.1) * 1e6) as u64
    };
    (24..108).max_by_key(strength).unwrap()
}

/// The key that the instrument played on each beat.
fn keys_heard(sound: &[f32]) -> Vec<u8> {
    sound.chunks(QUARTER).take(NOTES).map(|beat| strongest_key(&beat[3000..10_000])).collect()
}

/// Fails unless the instrument played, on each beat, the note that a state's lane has there.
#[track_caller]
fn assert_plays(state: &[u8], sound: &[f32]) -> Vec<u8> {
    let mut plugin = Instance::new(Layout::Stereo);
    assert!(plugin.load(state));
    let notes = Player::of(plugin, JACK_RATE, TEMPO).record(NOTES * QUARTER).messages(0x90);
    let keys = Vec::from_iter(notes.iter().map(|on| on.bytes[1]));
    assert_eq!(keys_heard(sound), keys);
    keys
}

/// Opens Fermata's window, and returns its top left corner.
fn open_editor(desktop: &Desktop) -> (i16, i16) {
    let (x, y) = PLUGIN_IN_THE_TRACK;
    xdotool(&format!("mousemove {x} {y} click --repeat 2 1"));
    let (left, top) = wait_for("the editor's window", || desktop.place_of("^Fermata"));
    wait_for("the editor to be drawn", || {
        (1..100).contains(&desktop.colour((left + 2, top + 2))[2]).then_some(())
    });
    (left, top)
}

#[test]
fn its_editor_opens_a_lanes_notes_reach_an_instrument_and_the_song_reopens_the_same() {
    on_a_display(|desktop| {
        let (server, folder) = (Server::start(), TempDir::new().unwrap());
        // Every setting of the other lanes has an odd value, though those lanes are off.
        let (mut song, mut random) = (patch(MELODY), fastrand::Rng::with_seed(24));
        for setting in listed_settings() {
            if setting.lane > Some(0) && !setting.key.ends_with(".on") {
                setting.set(&mut song.settings, setting.from_travel(random.f64()));
            }
        }
        let first_state = as_clap_state(&vst3_state(&song));
        write_song(folder.path(), Layout::Stereo, &first_state);

        let first = Qtractor::open(&server, folder.path(), desktop);
        let first_keys = assert_plays(&first_state, &first.play());

        let (left, top) = open_editor(desktop);
        let dice = (left + DICE.0, top + DICE.1);
        desktop.picture("qtractor");
        click(dice);
        let seed = |state: &[u8]| State::parse(state).0["params"]["seed"].clone();
        let saved = wait_for("a new seed", || {
            Some(first.save()).filter(|state| seed(state) != seed(&first_state))
        });
        // Qtractor notices the change on a timer, and only then marks the song as changed.
        thread::sleep(Duration::from_secs(2));
        drop(first);

        server.client("rewinder").transport().locate(0).unwrap();
        wait_for("the window to go", || (desktop.colour((158, 180)) == [0; 3]).then_some(()));
        let second = Qtractor::open(&server, folder.path(), desktop);
        assert_ne!(assert_plays(&saved, &second.play()), first_keys);
        let [saved, reopened] = [saved, second.save()].map(|state| State::parse(&state).0);
        for (key, value) in saved["params"].as_object().unwrap() {
            assert_eq!(&reopened["params"][key], value, "{key}");
        }
        assert_eq!(reopened, saved);
    });
}

/// The guest ends Qtractor if the Rack calls it on a wrong thread or in a wrong order.
#[test]
fn a_racks_guest_transposes_a_lanes_notes_before_and_after_the_song_is_reopened() {
    on_a_display(|desktop| {
        let (server, folder) = (Server::start(), TempDir::new().unwrap());
        for file in guest_files() {
            let full = racked(&file, "Test Transposer", MELODY);
            let mut plugin = Instance::new(Layout::Stereo);
            plugin.apply(&full.patch);
            let notes = Player::of(plugin, JACK_RATE, TEMPO).record(NOTES * QUARTER).messages(0x90);
            let transposed = Vec::from_iter(notes.iter().map(|on| on.bytes[1] + 12));

            write_song(folder.path(), Layout::Rack, &rack_state(&full).bytes());
            let [saved, reopened] = ["new", "reopened"].map(|song| {
                server.client("rewinder").transport().locate(0).unwrap();
                wait_for("no window", || (desktop.colour((158, 180)) == [0; 3]).then_some(()));
                let qtractor = Qtractor::open(&server, folder.path(), desktop);
                assert_eq!(keys_heard(&qtractor.play()), transposed, "{song}: {}", file.display());
                State::parse(&qtractor.save())
            });
            assert!(!guest_of(&saved).state.is_empty());
            assert_eq!(reopened, saved);
        }
    });
}

#[test]
fn a_bar_of_a_melody_is_dragged_onto_a_track_unless_the_drag_is_given_up() {
    const CORNER: (i16, i16) = (1100, 700);
    /// Qtractor takes a whole MIDI file only under its last track, and makes a new track for it.
    const TRACK: (i16, i16) = (420, 260);
    on_a_display(|desktop| {
        let (server, folder) = (Server::start(), TempDir::new().unwrap());
        let state = as_clap_state(&vst3_state(&patch(MELODY)));
        write_song(folder.path(), Layout::Stereo, &state);
        let qtractor = Qtractor::open(&server, folder.path(), desktop);
        open_editor(desktop);
        xdotool(&format!(
            "search --onlyvisible --name ^Fermata windowmove {} {}",
            CORNER.0, CORNER.1
        ));
        let [bar, handle] = [BAR_2, DRAG_MIDI].map(|(x, y)| (CORNER.0 + x, CORNER.1 + y));
        wait_for("the window to move", || (desktop.colour(bar) != [0; 3]).then_some(()));
        click(bar);
        wait_for("the selection", || (desktop.colour((bar.0 - 80, bar.1))[0] > 160).then_some(()));

        let track = || desktop.strip(TRACK.1..TRACK.1 + 1)[4 * 300..4 * 700].to_vec();
        let is_grey = |row: &Vec<u8>| row.chunks(4).all(|pixel| pixel[0] > 100);
        let empty = wait_for("the track to be drawn", || Some(track()).filter(is_grey));
        // Qtractor draws the clip's outline while it is over the track, which shows that it knows.
        let drag_to_the_track = || {
            let (x, y) = handle;
            xdotool(&format!(
                "mousemove {x} {y} sleep 0.5 mousedown 1 sleep 0.5 mousemove {x} {}",
                y + 8
            ));
            let mut nudge = 0;
            wait_for("Qtractor to see the drag", || {
                nudge ^= 1;
                xdotool(&format!("sleep 0.3 mousemove {} {}", TRACK.0 + nudge, TRACK.1));
                (track() != empty).then_some(())
            });
        };
        drag_to_the_track();
        xdotool("keydown Escape");
        wait_for("the outline to go", || (track() == empty).then_some(()));
        xdotool("keyup Escape mouseup 1");
        drag_to_the_track();
        xdotool("mouseup 1");
        let song = wait_for("a clip", || {
            Some(qtractor.save_song()).filter(|song| song.contains("<midi-clip"))
        });
        desktop.picture("qtractor-drop");
        assert_eq!(song.matches("<midi-clip").count(), 1);

        let named = song.split_once("<midi-clip").unwrap().1.split_once("<filename>").unwrap().1;
        let file = fs::read(folder.path().join(named.split('<').next().unwrap())).unwrap();
        let events = midly::Smf::parse(&file).unwrap().tracks.concat();
        let dropped = events.iter().filter_map(|event| match event.kind {
            TrackEventKind::Midi { message: MidiMessage::NoteOn { key, .. }, .. } => {
                Some(key.as_int())
            }
            _ => None,
        });
        let mut plugin = Instance::new(Layout::Stereo);
        assert!(plugin.load(&state));
        let played = Player::of(plugin, JACK_RATE, TEMPO).record(8 * QUARTER).messages(0x90);
        assert_eq!(
            Vec::from_iter(dropped),
            Vec::from_iter(played[4..].iter().map(|on| on.bytes[1]))
        );
    });
}
