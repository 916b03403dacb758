//! The standalone's own Play button, tempo, ruler and sounds, by real clicks.

use std::path::Path;
use std::process::Command;

use fermata_tests::built;
use jack::{Transport, TransportState};
use tempfile::{NamedTempFile, TempDir};

use super::live::{JACK_RATE, Live, Server, fermata_on, headless};
use super::recorder::{Master, Recorder};
use crate::support::desktop::{Desktop, click, on_a_display, xdotool};
use crate::support::editor::is_drawn;
use crate::support::*;

// Places in the standalone's window at its default size.
/// On the Play button, clear of its icon.
const PLAY: (i16, i16) = (18, 58);
const REWIND: (i16, i16) = (55, 58);
const TEMPO_FIELD: (i16, i16) = (137, 58);
/// On the ruler, four beats after the playhead.
const A_BAR_LATER: (i16, i16) = (580, 58);
/// On the button of the menu of sounds, clear of its text.
const SOUNDS: (i16, i16) = (894, 58);
const DRUMS: (i16, i16) = (850, 137);

const FRAMES: usize = 66_150;
/// Leaves the sound as it is.
const DRY: &str = "fx.filter=off lane1.to.cutoff=0";

fn windowed(mut command: Command, assignments: &str, desktop: &Desktop) -> Live {
    let live =
        Live::start(command.args(assignments.split_whitespace().map(|a| format!("--set={a}"))));
    wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));
    live
}

/// Whether a button is filled with a bright colour.
fn is_lit(desktop: &Desktop, place: (i16, i16)) -> bool {
    desktop.colour(place)[0] > 150
}

#[track_caller]
fn until(what: &str, holds: impl Fn() -> bool) {
    wait_for(what, || holds().then_some(()));
}

fn frame(transport: &Transport) -> u32 {
    transport.query().unwrap().pos.frame()
}

fn tempo(transport: &Transport) -> Option<f64> {
    transport.query().unwrap().pos.bbt().map(|bbt| bbt.bpm)
}

/// Whether the tempo has the background of a field, which it has only while it can be changed.
fn is_tempo_free(desktop: &Desktop) -> bool {
    desktop.colour((TEMPO_FIELD.0, 50)) != desktop.colour((TEMPO_FIELD.0, 46))
}

fn type_tempo(desktop: &Desktop, digits: &str) {
    let is_typing = || desktop.colour((TEMPO_FIELD.0 + 24, 58))[0] < 30;
    click(TEMPO_FIELD);
    until("the tempo's field", is_typing);
    xdotool(&format!("type {digits}"));
    xdotool("key Return");
    until("the field to close", || !is_typing());
}

#[test]
fn play_stop_and_the_ruler_move_jacks_transport() {
    on_a_display(|desktop| {
        let server = Server::start();
        let _live = windowed(server.fermata(), BUSY, desktop);
        let recorder = Recorder::connect(&server);
        let transport = &recorder.transport;
        assert!(is_lit(desktop, PLAY));

        click(A_BAR_LATER);
        until("the seek", || frame(transport) == 88_200);
        click(PLAY);
        let render = Render::new(&patch(BUSY), 2, FRAMES, JACK_RATE).with("--start", "2s");
        let heard = recorder.heard_from(88_200, FRAMES);
        assert_close(&heard.channels[2..], &render.everything().0.channels[2..], 1e-6, "CV");
        assert_eq!(tempo(transport), None, "it does not become the master unasked");

        until("the Stop button", || !is_lit(desktop, PLAY));
        xdotool("key space");
        until("the stop", || transport.query_state() == Ok(TransportState::Stopped));
        assert!(frame(transport) > 88_200);
        click(REWIND);
        until("the start of the song", || frame(transport) == 0);
    });
}

#[test]
fn a_new_tempo_reaches_other_programs_and_the_song_does_not_jump() {
    on_a_display(|desktop| {
        let server = Server::start();
        let _live =
            windowed(server.fermata(), &format!("{EVERY_STEP} lane1.midi.send=note"), desktop);
        let recorder = Recorder::connect(&server);
        let transport = &recorder.transport;
        type_tempo(desktop, "100");
        until("the tempo, while stopped", || tempo(transport) == Some(100.0));
        assert!(frame(transport) == 0 && is_tempo_free(desktop));

        click(PLAY);
        recorder.heard_from(0, 20_000);
        type_tempo(desktop, "150");
        until("the tempo, while playing", || tempo(transport) == Some(150.0));
        let now = transport.query().unwrap().pos;
        let starts = recorder.heard_from(0, now.frame() as usize + 20_000).note_starts();
        // A sixteenth has 6,615 samples at 100 BPM and 4,410 at 150, and one step has some of each.
        let mut gaps = Vec::from_iter(starts.windows(2).map(|pair| pair[1] - pair[0]));
        assert!(gaps.is_sorted_by(|a, b| a >= b), "{gaps:?}");
        gaps.dedup();
        assert!(matches!(gaps[..], [6615, 4410] | [6615, _, 4410]), "{gaps:?}");

        // The position that other programs get counts the same sixteenths.
        let bbt = now.bbt().unwrap();
        let sixteenths = (bbt.bar - 1) * 16 + (bbt.beat - 1) * 4 + bbt.tick / 480;
        assert_eq!(sixteenths + 1, starts.partition_point(|&at| at <= now.frame() as usize));
    });
}

#[test]
fn another_master_takes_the_tempo_and_its_song_can_still_be_sought_and_played() {
    on_a_display(|desktop| {
        let server = Server::start();
        let _live = windowed(server.fermata(), "seed=1", desktop);
        let client = server.client("looker");
        let transport = &client.transport();
        type_tempo(desktop, "90");
        until("its own tempo", || tempo(transport) == Some(90.0));

        let song = &Master { bpm: 100.0, meters: [(4.0, 4.0); 2], gives_bar_starts: true };
        let master = song.lead(server.client("master"));
        until("the tempo to be locked", || !is_tempo_free(desktop));
        xdotool(&format!("mousemove {} {} click 4 click 1", TEMPO_FIELD.0, TEMPO_FIELD.1));
        click(A_BAR_LATER);
        until("bar 2 at 100 BPM", || frame(transport) == 105_840);
        desktop.picture("another-master");
        click(PLAY);
        until("the song to play", || frame(transport) > 120_000);
        assert_eq!(tempo(transport), Some(100.0));

        drop(master);
        until("the tempo to be free", || is_tempo_free(desktop));
        type_tempo(desktop, "140");
        until("its own tempo again", || tempo(transport) == Some(140.0));
    });
}

/// The audio of `fermata render` with the dry patch and these flags, from a sample of the song.
fn rendered(flags: &[&str], start: usize, frames: usize) -> Vec<Vec<f32>> {
    let file = NamedTempFile::with_suffix(".wav").unwrap();
    let mut command = Command::new(built::binary());
    command.arg("render").args(DRY.split(' ').map(|word| format!("--set={word}"))).args(flags);
    command.args([format!("--start={start}smp"), format!("--length={frames}smp")]);
    run(command.arg("-o").arg(file.path()));
    read_wav(file.path())
}

/// Compares two takes from `from` on, which leaves out the fade at their start.
#[track_caller]
fn assert_sounds_like(heard: &[Vec<f32>], expected: &[Vec<f32>], from: usize) {
    let settled = |all: &[Vec<f32>]| [0, 1].map(|channel| all[channel][from..].to_vec());
    assert!(settled(expected)[0].iter().any(|sample| sample.abs() > 0.1));
    assert_close(&settled(heard), &settled(expected), 1e-4, "audio");
}

#[test]
fn the_built_in_sounds_replace_the_input_and_equal_a_render_from_any_position() {
    for sound in ["--demo=pad", "--demo=drums"] {
        let server = Server::start();
        let _live = Live::start(headless(server.fermata(), DRY).args([sound, "--bpm=127"]));
        let recorder = Recorder::connect(&server);
        assert!(recorder.tape.lock().unwrap().take.channels[0].iter().all(|sample| *sample == 0.0));
        recorder.transport.start().unwrap();
        for start in [0, 12_345_678] {
            if start > 0 {
                recorder.transport.locate(start as u32).unwrap();
            }
            let expected = rendered(&[sound, "--bpm=127", "--rate=44100"], start, FRAMES);
            assert_sounds_like(&recorder.heard_from(start, FRAMES).channels, &expected, 300);
        }
    }
}

#[test]
fn a_file_loops_as_in_a_render_and_follows_a_seek() {
    // One beat at 133 BPM has 19,894.7 samples.
    let file = NamedTempFile::with_suffix(".wav").unwrap();
    write_wav(file.path(), 2, 19_895, JACK_RATE);
    let server = Server::start();
    let mut command = headless(server.fermata(), DRY);
    let _live = Live::start(command.args(["--bpm=133", "--loop"]).arg(file.path()));
    let recorder = Recorder::connect(&server);
    recorder.transport.locate(400_000).unwrap();
    recorder.transport.start().unwrap();
    let heard = recorder.heard_from(400_000, FRAMES).channels;

    let flags = ["--bpm=133", "--loop-input", "-i", file.path().to_str().unwrap()];
    let whole = rendered(&flags, 0, 400_000 + FRAMES);
    // The two differ by less than a sample in the crossfade at the end of each pass.
    let is_compared =
        |frame: &usize| ((400_000 + frame) as f64 % (JACK_RATE * 60.0 / 133.0)) < 19_400.0;
    let compared = |all: &[Vec<f32>], start: usize| {
        [0, 1].map(|side| {
            Vec::from_iter((0..FRAMES).filter(is_compared).map(|at| all[side][start + at]))
        })
    };
    assert_sounds_like(&compared(&heard, 0), &compared(&whole, 400_000), 300);
}

#[test]
fn a_file_that_cannot_be_looped_is_an_error_and_one_that_drifts_gets_a_tempo() {
    let folder = TempDir::new().unwrap();
    let looping = |file: &Path| {
        let mut command = headless(fermata_on(&Server::unused_name()), "");
        Live::spawn(command.args(["--backend=dummy", "--loop"]).arg(file))
    };
    let file = folder.path().join("loop.wav");
    std::fs::write(&file, "no sound").unwrap();
    let (code, said) = looping(&file).ending();
    assert!(code == Some(1) && said.contains("cannot read") && said.contains("loop.wav"), "{said}");

    write_wav(&file, 1, 115_200, 48_000.0);
    looping(&file).until_it_says("It lasts 1 bar at 100 BPM");
}

#[test]
fn with_nothing_connected_two_clicks_play_the_drums() {
    on_a_display(|desktop| {
        let server = Server::start();
        let mut command = server.fermata();
        command.arg("--bpm=127");
        let _live = windowed(command, DRY, desktop);
        until("the offer", || is_lit(desktop, SOUNDS));
        let recorder = Recorder::connect(&server);
        until("the offer to go", || !is_lit(desktop, SOUNDS));
        let client = server.client("patchbay");
        for port in ["fermata:input_1", "fermata:input_2"] {
            client.disconnect(&client.port_by_name(port).unwrap()).unwrap();
        }
        until("the offer to return", || is_lit(desktop, SOUNDS));

        let before = desktop.colour(DRUMS);
        click(SOUNDS);
        until("the menu", || desktop.colour(DRUMS) != before);
        desktop.picture("sounds");
        click(DRUMS);
        // The song may start a little before the drums have been made, and they then join it.
        let expected = rendered(&["--demo=drums", "--bpm=127", "--rate=44100"], 0, 3 * FRAMES);
        assert_sounds_like(&recorder.heard_from(0, 3 * FRAMES).channels, &expected, 2 * FRAMES);
    });
}

#[test]
fn without_jack_it_opens_playing_and_the_button_stops_and_starts_the_sound() {
    on_a_display(|desktop| {
        let (config, heard) = (NamedTempFile::new().unwrap(), NamedTempFile::new().unwrap());
        // A device that plays into a pipe, of which one byte is kept for each 256 that are not 0.
        let filter = format!(
            "|tr -d '\\\\000\\\\n' | fold -b -w 256 | cut -b 1 > {}",
            heard.path().display()
        );
        let device =
            format!("pcm.default {{ type file slave.pcm {{ type null }} file \"{filter}\" }}");
        std::fs::write(&config, device).unwrap();
        let mut command = fermata_on(&Server::unused_name());
        command.arg("--demo=pad").env("ALSA_CONFIG_PATH", config.path());
        let _live = windowed(command, DRY, desktop);
        let sounded = || heard.path().metadata().unwrap().len();
        until("the pad", || sounded() > 0 && !is_lit(desktop, PLAY));

        click(PLAY);
        until("the Play button", || is_lit(desktop, PLAY));
        let at_rest = wait_for("silence", || {
            let before = sounded();
            std::thread::sleep(std::time::Duration::from_millis(500));
            (sounded() == before).then_some(before)
        });
        click(PLAY);
        until("the pad again", || sounded() > at_rest && !is_lit(desktop, PLAY));
    });
}
