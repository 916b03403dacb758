//! `fermata live --plugin`. A test guest aborts the program if it is called on the wrong thread or
//! in the wrong order, so every test also checks that the program ends well.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fermata_patch::{FullPatch, SavedGuest};
use fermata_tests::built;
use fermata_tools::guests;
use jack::contrib::ClosureProcessHandler;
use jack::{Client, ClientOptions, Control, LatencyType, ProcessScope, TransportState};
use tempfile::{NamedTempFile, TempDir};

use super::live::{JACK_RATE, Live, Server, fermata_on, headless};
use super::pipewire;
use super::recorder::Recorder;
use crate::support::desktop::{click, on_a_display};
use crate::support::editor::is_drawn;
use crate::support::rack::{dry, guest_files};
use crate::support::*;

const FRAMES: usize = 22_050;
/// By this frame, whatever the start of the transport disturbed has settled.
const SETTLED: usize = 2048;
/// The variable that names the file in which the test guests note what happens to them.
const MARK: &str = "FERMATA_TEST_GUEST_MARK";

/// Adds the test guest called `Test {name}` to a command, with some `KEY=VALUE` words.
fn with_guest(mut command: Command, file: &Path, name: &str, assignments: &str) -> Command {
    command.arg("--plugin").arg(file).arg(format!("--plugin-id=Test {name}"));
    command.args(assignments.split_whitespace().map(|word| format!("--set={word}")));
    command
}

/// The standalone with no window, no server and no sound.
fn on_the_dummy() -> Command {
    let mut command = fermata_on(&Server::unused_name());
    command.args(["live", "--no-gui", "--backend=dummy", "--rate=44100"]);
    command
}

fn render_into(output: &Path) -> Command {
    let mut command = Command::new(built::binary());
    command.args(["render", "--rate=44100", &format!("--length={FRAMES}smp"), "-o"]).arg(output);
    command
}

/// Runs `test` for each file on one server, whose transport is at the start each time.
fn under_jack(files: [PathBuf; 2], test: impl Fn(&Server, &Path)) {
    let server = Server::start();
    let client = server.client("rewinder");
    let transport = client.transport();
    for file in files {
        println!("With {}:", file.display());
        transport.stop().unwrap();
        transport.locate(0).unwrap();
        wait_for("the transport to rewind", || {
            let now = transport.query().unwrap();
            (now.state == TransportState::Stopped && now.pos.frame() == 0).then_some(())
        });
        test(&server, &file);
    }
}

/// Rolls the transport, and returns what is heard from the start of the song.
fn play(recorder: &Recorder) -> Take {
    recorder.transport.start().unwrap();
    recorder.heard_from(0, FRAMES)
}

fn settled(channels: &[Vec<f32>]) -> [&[f32]; 2] {
    [0, 1].map(|channel| &channels[channel][SETTLED..FRAMES])
}

/// Presses Ctrl-C, and checks that the program ends without a complaint.
#[track_caller]
fn end(live: Live) {
    live.process.signal("INT");
    let (code, said) = live.ending();
    assert!(code == Some(0) && !said.contains("error"), "{code:?}: {said}");
}

/// Checks that a guest has been created, and that every one has been destroyed.
#[track_caller]
fn assert_unloaded(mark: &Path) {
    let marks = fs::read_to_string(mark).unwrap();
    let [created, destroyed] = ["created", "destroyed"].map(|word| marks.matches(word).count());
    assert!(created > 0 && created == destroyed, "{marks}");
}

/// A saved state in which Test Gain, as a CLAP, multiplies by `gain`.
fn gain_state(gain: f64) -> Vec<u8> {
    let block = |bytes: &[u8]| [&(bytes.len() as u64).to_le_bytes(), bytes].concat();
    let value = [&100_u32.to_le_bytes()[..], &(gain / 2.0).to_le_bytes()].concat();
    let start = b"Fermata guest\r\n\0\x01\0\0\0".to_vec();
    [start, block(b"test.gain"), block(b"Test Gain"), vec![1], block(&value)].concat()
}

/// A preset whose guest is Test Gain, as a CLAP, with its gain at a half.
fn quiet_preset() -> NamedTempFile {
    let mut guest = SavedGuest::new("test.gain", "TestGuests.clap", "Test Gain");
    guest.state = gain_state(0.5);
    let mut full = FullPatch::from_toml("format = 1\nname = 'Quiet'").unwrap();
    full.guest = Some(Arc::new(guest));
    let file = NamedTempFile::with_suffix(".toml").unwrap();
    fs::write(&file, full.to_toml()).unwrap();
    file
}

#[test]
fn a_lane_turns_a_guest_as_in_a_render_and_a_slot_without_a_value_rests_where_it_was() {
    let keys =
        format!("{EVERY_STEP} slot1.param=left slot1.value=0.5 lane1.to.slot1=1 slot2.param=101");
    under_jack(guest_files(), |server, file| {
        let live =
            Live::start(&mut with_guest(headless(server.fermata(), ""), file, "Probe", &keys));
        let heard = play(&Recorder::connect(server));
        end(live);

        let output = NamedTempFile::with_suffix(".wav").unwrap();
        run(&mut with_guest(render_into(output.path()), file, "Probe", &keys));
        assert_close(&heard.channels[..2], &read_wav(output.path()), 1e-4, "the render");
        assert_close(&heard.channels[..1], &[heard.value(1)], 1e-6, "the lane");
        assert!(heard.jumps(1).len() >= 3 && (heard.channels[1][0] - 440.0).abs() < 0.02);
    });
}

#[test]
fn a_preset_gives_the_guest_its_state_unless_a_file_does_and_the_patch_starts_blank() {
    let (preset, state, file) = (quiet_preset(), NamedTempFile::new().unwrap(), guests::clap());
    fs::write(&state, gain_state(1.5)).unwrap();
    let [preset, state] = [("-p", &preset), ("--plugin-state", &state)]
        .map(|(flag, file)| format!("{flag}={}", file.path().display()));
    let server = Server::start();
    for (flags, gain) in [(&[][..], 1.0), (&[&preset], 0.5), (&[&preset, &state], 1.5)] {
        let mut command = headless(server.fermata(), "slot1.param=Gain");
        let live = Live::start(command.arg("--plugin").arg(&file).args(flags));
        let recorder = Recorder::connect(&server);
        recorder.transport.locate(100_000).unwrap();
        recorder.transport.start().unwrap();
        let heard = recorder.heard_from(100_000, 4096);
        assert_close(&heard.channels[..2], &dry(100_000..104_096, gain), 1e-6, "audio");
        end(live);
    }
}

#[test]
fn an_instrument_comes_before_the_effects_and_ctrl_c_ends_its_notes_and_unloads_it() {
    let drone = "lane1.midi.send=note lane1.source=rline lane1.clock=free lane1.rate_hz=0.001";
    let keys = format!("{drone} fx.pan=-1");
    under_jack(guest_files(), |server, file| {
        let mark = NamedTempFile::new().unwrap();
        let mut command = with_guest(headless(server.fermata(), ""), file, "Synth", &keys);
        let live = Live::start(command.env(MARK, mark.path()));
        let recorder = Recorder::connect(server);
        let heard = play(&recorder);
        end(live);
        assert_unloaded(mark.path());
        assert_eq!(heard.sounding().len(), 1);
        assert!(recorder.tape.lock().unwrap().take.sounding().is_empty());

        let output = NamedTempFile::with_suffix(".wav").unwrap();
        run(&mut with_guest(render_into(output.path()), file, "Synth", &keys));
        let [left, right] = settled(&heard.channels);
        assert_close(&[left, right], &settled(&read_wav(output.path())), 1e-5, "the render");
        assert!(left[0] > 0.1 && right[0].abs() < 1e-6, "{} and {}", left[0], right[0]);
    });
}

/// Waits until JACK has `latency` for the audio and the MIDI, in both directions, and none for the
/// CV. One of the inputs must be connected to the system's capture port.
fn await_latency(client: &Client, latency: u32) {
    let most = |port: &str, mode| client.port_by_name(port).unwrap().get_latency_range(mode).1;
    wait_for(&format!("a latency of {latency}"), || {
        let captured = most("system:capture_1", LatencyType::Capture);
        let outputs = ["output_1", "output_2", "midi_output", "cv_1", "gate_4"]
            .map(|port| most(&format!("fermata:{port}"), LatencyType::Capture));
        let played = most("system:playback_1", LatencyType::Playback);
        let is_right = outputs == [latency, latency, latency, 0, 0].map(|own| captured + own)
            && most("fermata:input_1", LatencyType::Playback) == played + latency;
        is_right.then_some(())
    });
}

#[test]
fn a_guests_latency_is_reported_for_audio_and_midi_but_not_for_cv_and_so_is_a_change() {
    // The guest's latency is 480 samples until beat 1000, and 64 from there on.
    let keys = "slot1.param=Latency slot1.value=0.5 lane1.to.slot1=1 \
                lane1.edits=[{from=-99,to=1000,value=0.67},{from=1000,to=9999,value=0.33}]";
    let later = (600.0 * JACK_RATE) as usize;
    under_jack(guest_files(), |server, file| {
        let mut command = with_guest(headless(server.fermata(), ""), file, "Delay", keys);
        let live = Live::start(&mut command);
        let (recorder, client) = (Recorder::connect(server), server.client("looker"));
        client.connect_ports_by_name("system:capture_1", "fermata:sidechain_1").unwrap();
        recorder.transport.start().unwrap();
        // Waits until the audio that began at `position` is late by `latency`, with no fade left.
        let await_delay = |position: usize, latency: usize| {
            let mut frames = SETTLED;
            wait_for(&format!("a delay of {latency}"), || {
                frames += 1024;
                let heard = recorder.heard_from(position, frames);
                let [input, _] =
                    dry(position + frames - 1024 - latency..position + frames - latency, 1.0);
                (heard.channels[0][frames - 1024..] == input).then_some(())
            });
        };
        await_latency(&client, 480);
        await_delay(0, 480);

        recorder.transport.locate(later as u32).unwrap();
        await_latency(&client, 64);
        await_delay(later, 64);
        end(live);
    });
}

#[test]
fn a_real_plugin_is_turned_and_a_mono_one_gets_a_warning() {
    let files = ["clap", "vst3"].map(|format| format!("/usr/lib/{format}/ZamEQ2.{format}").into());
    under_jack(files, |server, file| {
        let keys = format!("{EVERY_STEP} lane1.to.slot1=0.8");
        let mut command = headless(server.fermata(), &keys);
        command.args(["--set=slot1.param=Master Gain", "--plugin"]).arg(file);
        let mut live = Live::spawn(&mut command);
        let said = live.until_it_says("Playing");
        assert!(said.contains("warning: ZamEQ2 is mono, so it was given the sum"), "{said}");
        let heard = play(&Recorder::connect(server));
        end(live);

        // The knob runs from -12 to 12 dB, and rests at 0.
        let expected = Vec::from_iter((0..FRAMES).map(|frame| {
            let gain_db = 24.0 * 0.8 * (heard.value(1)[frame] - 0.5);
            0.5 * (saws(0, frame) + saws(1, frame)) * 10_f32.powf(gain_db / 20.0)
        }));
        assert!(heard.jumps(1).len() >= 3);
        assert_close(&settled(&heard.channels), &[&expected[SETTLED..]; 2], 1e-4, "audio");
    });
}

#[test]
fn bad_input_gets_the_errors_of_a_render_before_any_sound() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("text.clap"), "Not a plugin, although it is named as one.")
        .unwrap();
    fs::write(folder.path().join("gain.state"), gain_state(1.0)).unwrap();
    for file in guest_files() {
        for (file, name, keys, state, cause) in [
            (Path::new("missing.vst3"), "Gain", "", None, "does not exist"),
            (Path::new("text.clap"), "Gain", "", None, "not a library of code"),
            (&file, "Tuba", "", None, "it has Test Gain ("),
            (&file, "Gain", "slot4.param=Gian slot5.param=Meter", None, "did you mean \"Gain\"?"),
            (&file, "No Layout", "", None, "refuse"),
            (&file, "Gain", "", Some("missing.state"), "cannot read missing.state"),
            (&file, "Probe", "", Some("gain.state"), "of another plugin"),
        ] {
            let [live, render] =
                [on_the_dummy(), render_into(Path::new("out.wav"))].map(|command| {
                    let mut command = with_guest(command, file, name, keys);
                    command.args(state.map(|state| format!("--plugin-state={state}")));
                    Live::spawn(command.current_dir(&folder)).ending()
                });
            assert!(live.0 == Some(1) && live.1.contains(cause), "{live:?}");
            assert_eq!(live, render);
        }
    }
}

#[test]
fn after_an_error_under_jack_the_guest_is_unloaded_and_the_server_is_undisturbed() {
    under_jack(guest_files(), |server, file| {
        for (name, input, cause) in [
            ("Synth", "system:capture_1", "takes none from --connect-jack-inputs"),
            ("Gain", "guitar:out", "no port \"guitar:out\""),
        ] {
            let mark = NamedTempFile::new().unwrap();
            let mut command = with_guest(headless(server.fermata(), ""), file, name, "");
            command.args(["--connect-jack-inputs", input]).env(MARK, mark.path());
            let (code, said) = Live::spawn(&mut command).ending();
            assert!(code == Some(1) && said.contains(cause), "{code:?}: {said}");
            assert_unloaded(mark.path());
        }
        assert!(!server.log().contains("name = fermata"), "{}", server.log());
    });
}

#[test]
fn a_preset_never_loads_its_guest_and_says_what_to_pass() {
    let (preset, mark) = (quiet_preset(), NamedTempFile::new().unwrap());
    let mut command = on_the_dummy();
    command.env("CLAP_PATH", guests::folder()).env(MARK, mark.path());
    let mut live = Live::spawn(command.arg("-p").arg(preset.path()));
    let said = live.until_it_says("Playing \"Quiet\"");
    assert!(said.contains("add --plugin with the path of \"TestGuests.clap\""), "{said}");
    end(live);
    assert_eq!(fs::read_to_string(&mark).unwrap(), "");
}

#[test]
fn without_a_server_the_guest_is_heard_on_the_systems_device() {
    for file in guest_files() {
        let [config, heard, mark] = [(); 3].map(|()| NamedTempFile::new().unwrap());
        // A device that plays into a pipe, of which only the start is kept.
        let pipe = format!("|head -c 65536 > {}; cat > /dev/null", heard.path().display());
        let device =
            format!("pcm.default {{ type file slave.pcm {{ type null }} file \"{pipe}\" }}");
        fs::write(&config, device).unwrap();
        let command = headless(fermata_on(&Server::unused_name()), "");
        let mut command = with_guest(command, &file, "Probe", "slot1.param=Left slot1.value=0.25");
        let live =
            Live::start(command.env("ALSA_CONFIG_PATH", config.path()).env(MARK, mark.path()));
        let bytes =
            wait_for("the sound", || fs::read(&heard).ok().filter(|all| all.len() == 65536));
        end(live);
        assert_unloaded(mark.path());
        assert_eq!(bytes[65528..65532], 0.25_f32.to_le_bytes());
    }
}

#[test]
fn what_goes_wrong_while_a_guest_plays_is_printed() {
    let mut live = Live::spawn(&mut with_guest(on_the_dummy(), &guests::clap(), "NaN", ""));
    live.until_it_says("Test NaN: It wrote samples that are not numbers");
    end(live);
}

#[test]
fn the_editor_shows_the_guest_panel_and_the_program_ends_with_the_guests_window_open() {
    const OPEN_WINDOW: (i16, i16) = (112, 578);
    on_a_display(|desktop| {
        let mut command = Command::new(built::binary());
        let live = Live::start(command.args(["-b=dummy", "--plugin=/usr/lib/vst3/ZamComp.vst3"]));
        wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));
        click(OPEN_WINDOW);
        wait_for("the guest's window", || desktop.place_of("ZamComp"));
        end(live);
    });
}

#[test]
fn a_change_of_sample_rate_activates_the_guest_again() {
    let prepare =
        |command: &mut Command| pipewire::provide(command.env(guests::VARIABLE, guests::folder()));
    apart(prepare, || {
        // PipeWire 0.3.65 can stop for good if its rate is changed while its graph is starting. So
        // this client keeps the graph running, and each change waits for a few more cycles.
        let cycles = Arc::new(AtomicUsize::new(0));
        let counted = cycles.clone();
        let count = ClosureProcessHandler::new(move |_: &Client, _: &ProcessScope| {
            counted.fetch_add(1, Relaxed);
            Control::Continue
        });
        let (counter, _) = Client::new("counter", ClientOptions::NO_START_SERVER).unwrap();
        let _counter = counter.activate_async((), count).unwrap();

        for (file, rate) in guest_files().into_iter().zip([32_000, 96_000]) {
            let mark = NamedTempFile::new().unwrap();
            let mut command = with_guest(headless(fermata_on("default"), ""), &file, "Delay", "");
            let mut live = Live::start(command.args(["-b=jack", "--play"]).env(MARK, mark.path()));
            cycles.store(0, Relaxed);
            wait_for("the graph to run", || (cycles.load(Relaxed) >= 8).then_some(()));
            let setting = ["-n", "settings", "0", "clock.force-rate", &rate.to_string()];
            run(Command::new("pw-metadata").args(setting));
            wait_for("the guest to be activated at the new rate", || {
                let marks = fs::read_to_string(&mark).unwrap();
                marks.ends_with(&format!("activated at {rate} Hz\n")).then_some(())
            });
            live.until_it_says(&format!("now {rate} Hz"));
            wait_for("the latency", || {
                // PipeWire tells a client of another's latency only as the client joins.
                let (client, _) = Client::new("looker", ClientOptions::NO_START_SERVER).unwrap();
                let output = client.port_by_name("fermata:output_1")?;
                (output.get_latency_range(LatencyType::Capture) == (480, 480)).then_some(())
            });
            end(live);
            assert_unloaded(mark.path());
        }
    });
}
