//! `fermata live`, on a JACK server that each test starts for itself.

use std::process::Command;

use fermata_patch::FullPatch;
use fermata_tests::built;
use fermata_tests::clap::Sent;
use fermata_tools::guests;
use jack::{Client, PortFlags};
use tempfile::NamedTempFile;

use super::live::{JACK_RATE, Live, Server, fermata_on, headless};
use super::recorder::{Master, Recorder};
use crate::bars::FOLLOWING;
use crate::support::desktop::{Desktop, click, enter, on_a_display, xdotool};
use crate::support::editor::{BYPASS, MAIN_OUT, NEXT_PRESET, OPTIONS, SAVE, is_drawn, warns};
use crate::support::*;

const FRAMES: usize = 66_150;

fn connections(client: &Client, port: &str) -> Vec<String> {
    client.port_by_name(port).unwrap().get_connections()
}

/// Rolls from the start, relocates while rolling, and compares both stretches with renders.
pub fn assert_follows_the_transport(recorder: &Recorder, tempo: f64) {
    recorder.transport.start().unwrap();
    for position in [0, 12_345_678] {
        if position > 0 {
            recorder.transport.locate(position as u32).unwrap();
        }
        let mut heard = recorder.heard_from(position, FRAMES);
        let render = Render::new(&patch(BUSY), 2, FRAMES + 1000, JACK_RATE).with("--bpm", tempo);
        let (mut rendered, tick) = render.with("--start", format!("{position}smp")).everything();
        rendered.channels.iter_mut().for_each(|channel| channel.truncate(FRAMES));
        assert_close(&heard.channels[2..], &rendered.channels[2..], 1e-6, "CV");

        // The relocation itself may end a note, and the recording cuts the file short.
        heard.midi.retain(|sent| sent.frame > 0 || sent.bytes[0] & 0xf0 != 0x80);
        let is_left_out = |sent: &Sent| sent.frame + tick >= FRAMES;
        assert!(heard.midi.len() > 100 && is_left_out(&rendered.midi[heard.midi.len()]));
        heard.assert_midi_within(&rendered.midi[..heard.midi.len()], tick);
    }
}

#[test]
fn cv_and_midi_equal_a_render_when_the_transport_rolls_and_relocates() {
    let server = Server::start();
    let _live = Live::start(headless(server.fermata(), BUSY).args(["--bpm", "125"]));
    let recorder = Recorder::connect(&server);
    assert_follows_the_transport(&recorder, 125.0);

    let tape = recorder.tape.lock().unwrap();
    for (sent, length) in tape.take.midi.iter().zip(&tape.lengths) {
        let is_pressure = sent.bytes[0] & 0xf0 == 0xd0;
        assert_eq!(*length, if is_pressure { 2 } else { 3 }, "{sent:?}");
    }
}

#[test]
fn a_heavy_lane_is_late_in_real_time_and_exact_while_jack_freewheels() {
    const HEARD: usize = 8192;
    let server = Server::start();
    let _live = Live::start(&mut headless(server.fermata(), TOO_HEAVY));
    let (recorder, exporter) = (Recorder::connect(&server), server.client("exporter"));
    let freewheel = |is_on: bool| {
        // SAFETY: the client is open.
        let refused = unsafe { jack::jack_sys::jack_set_freewheel(exporter.raw(), is_on.into()) };
        assert_eq!(refused, 0);
    };
    recorder.transport.start().unwrap();
    assert_eq!(recorder.heard_from(0, HEARD).jumps(4).len(), 0);

    freewheel(true);
    wait_for("the lane to move", || {
        (!recorder.tape.lock().unwrap().take.jumps(4).is_empty()).then_some(())
    });
    recorder.transport.locate(1_000_000).unwrap();
    let heard = recorder.heard_from(1_000_000, HEARD);
    freewheel(false);
    let render = Render::new(&patch(TOO_HEAVY), 2, HEARD, JACK_RATE).with("--start", "1000000smp");
    assert_close(&[heard.value(4)], &[render.everything().0.value(4)], 1e-6, "lane 4");
}

#[test]
fn it_follows_the_bars_and_beats_of_a_timebase_master() {
    let server = Server::start();
    let in_eighths = &Master { bpm: 200.0, meters: [(6.0, 8.0); 2], gives_bar_starts: false };
    let _master = in_eighths.lead(server.client("master"));
    let _live = Live::start(&mut headless(server.fermata(), BUSY));
    assert_follows_the_transport(&Recorder::connect(&server), 100.0);
}

#[test]
fn it_keeps_its_place_after_a_change_of_meter() {
    let server = Server::start();
    let changing = &Master { bpm: 100.0, meters: [(4.0, 4.0), (3.0, 4.0)], gives_bar_starts: true };
    let _master = changing.lead(server.client("master"));
    let _live = Live::start(&mut headless(server.fermata(), BUSY));
    assert_follows_the_transport(&Recorder::connect(&server), 100.0);
}

#[test]
fn lanes_follow_a_masters_bars_and_play_their_edits() {
    let server = Server::start();
    let master = &Master { bpm: 200.0, meters: [(7.0, 8.0); 2], gives_bar_starts: true };
    let _master = master.lead(server.client("master"));
    let _live = Live::start(&mut headless(server.fermata(), FOLLOWING));
    let recorder = Recorder::connect(&server);
    recorder.transport.locate(441_000).unwrap();
    recorder.transport.start().unwrap();
    let render = Render::new(&patch(FOLLOWING), 2, FRAMES, JACK_RATE).with("--meter", "7/8");
    let (rendered, _) = render.with("--bpm", 100).with("--start", "10s").everything();
    assert_close(
        &recorder.heard_from(441_000, FRAMES).channels[2..],
        &rendered.channels[2..],
        1e-6,
        "CV",
    );
}

#[test]
fn it_follows_a_master_whose_tempo_counts_quarter_notes_in_any_meter() {
    for master in &[
        Master { bpm: 100.0, meters: [(6.0, 8.0); 2], gives_bar_starts: false },
        Master { bpm: 100.0, meters: [(2.0, 2.0); 2], gives_bar_starts: true },
    ] {
        let server = Server::start();
        let _master = master.lead(server.client("master"));
        let _live = Live::start(&mut headless(
            server.fermata(),
            &format!("{EVERY_STEP} lane1.midi.send=note"),
        ));
        let recorder = Recorder::connect(&server);
        recorder.transport.start().unwrap();
        // Ten sixteenths at 100 beats a minute.
        let steps = Vec::from_iter((0..10).map(|step| step * FRAMES / 10));
        assert_eq!(recorder.heard_from(0, FRAMES).note_starts(), steps);
    }
}

fn open_the_options(desktop: &Desktop) {
    wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));
    let before = desktop.colour(BYPASS);
    click(OPTIONS);
    wait_for("the options to open", || (desktop.colour(BYPASS) != before).then_some(()));
}

/// Turns the wheel over Main Out, toward "cv" or "audio", until that has had its effect.
fn choose_main_out(choice: &str, has_effect: impl Fn() -> bool) {
    let ((x, y), wheel) = (MAIN_OUT, if choice == "cv" { 4 } else { 5 });
    wait_for(choice, || {
        xdotool(&format!("mousemove {x} {y} click {wheel}"));
        has_effect().then_some(())
    });
}

#[test]
fn cv_chosen_for_the_main_output_while_playing_never_reaches_the_speakers() {
    on_a_display(|desktop| {
        let server = Server::start();
        let _live =
            Live::start(server.fermata().args(["--set=lane1.min=1", "--set=fx.filter=off"]));
        let recorder = Recorder::connect(&server);
        let client = server.client("looker");
        let feeds_speakers = || connections(&client, "system:playback_1") == ["fermata:output_1"];
        let is_cv = || recorder.tape.lock().unwrap().take.channels[0].last() == Some(&1.0);
        assert!(feeds_speakers() && !is_cv());

        open_the_options(desktop);
        choose_main_out("cv", is_cv);
        assert!(!feeds_speakers());
        choose_main_out("audio", feeds_speakers);

        // The input is at most a quarter, and the CV is 1.
        let loudest = recorder.tape.lock().unwrap().loudest_at_the_speakers;
        assert!(0.0 < loudest && loudest <= 0.25, "{loudest}");
    });
}

#[test]
fn cv_chosen_for_the_default_audio_device_is_held_back_with_a_warning() {
    on_a_display(|desktop| {
        let (config, heard) = (NamedTempFile::new().unwrap(), NamedTempFile::new().unwrap());
        // A device that plays into a pipe, of which only the bytes that are not 0 are kept.
        let filter = format!("|tr -d '\\\\000' > {}", heard.path().display());
        std::fs::write(
            &config,
            format!("pcm.default {{ type file slave.pcm {{ type null }} file \"{filter}\" }}"),
        )
        .unwrap();
        let mut command = fermata_on(&Server::unused_name());
        let live =
            Live::start(command.arg("--set=lane1.min=1").env("ALSA_CONFIG_PATH", config.path()));
        open_the_options(desktop);
        choose_main_out("cv", || warns(desktop) || heard.path().metadata().unwrap().len() > 0);
        desktop.picture("cv-held-back");
        live.process.signal("INT");
        assert_eq!(live.ending().0, Some(0));
        assert_eq!(heard.path().metadata().unwrap().len(), 0, "there is no input, so this is CV");
    });
}

#[test]
fn it_plays_a_preset_file_on_its_audio_input() {
    let server = Server::start();
    let mut preset = patch("lane1.source=rline lane1.to.gain=0.3 fx.filter=off");
    preset.name = "Tremolo".into();
    let file = NamedTempFile::with_suffix(".toml").unwrap();
    std::fs::write(&file, preset.to_toml()).unwrap();
    let _live = Live::start(server.fermata().args(["live", "--no-gui", "-p"]).arg(file.path()));

    let recorder = Recorder::connect(&server);
    recorder.transport.start().unwrap();
    let heard = recorder.heard_from(0, FRAMES);
    let rendered = Render::new(&preset, 2, FRAMES, JACK_RATE).audio();
    let settled = |all: &[Vec<f32>]| [0, 1].map(|channel| all[channel][1000..].to_vec());
    assert_close(&settled(&heard.channels), &settled(&rendered), 1e-5, "audio");
}

#[test]
fn its_ports_are_well_named_and_cv_never_reaches_the_speakers() {
    let server = Server::start();
    let client = server.client("looker");
    let own_ports = || client.ports(Some("^fermata:"), None, PortFlags::empty());
    let wiring = || {
        let wires = own_ports().into_iter().flat_map(|port| {
            let ends = connections(&client, &port).into_iter();
            ends.map(move |other| format!("{port} {other}"))
        });
        wires.collect::<Vec<_>>()
    };

    let live = Live::start(&mut headless(server.fermata(), ""));
    assert_eq!(
        own_ports().join(" ").replace("fermata:", ""),
        "input_1 input_2 sidechain_1 sidechain_2 output_1 output_2 cv_1 cv_2 cv_3 cv_4 \
         gate_1 gate_2 gate_3 gate_4 midi_input midi_output"
    );
    wait_for("the speakers", || (wiring().len() >= 2).then_some(()));
    assert_eq!(
        wiring(),
        ["fermata:output_1 system:playback_1", "fermata:output_2 system:playback_2"]
    );
    drop(live);
    wait_for("its ports to go", || own_ports().is_empty().then_some(()));

    let mut as_cv = headless(server.fermata(), "main_out=cv");
    let _live = Live::start(as_cv.args(["--connect-jack-inputs", "system:capture_1", "--play"]));
    // It rolls the transport last, so by then every connection has been made.
    let is_rolling = || client.transport().query().unwrap().pos.frame() > 4096;
    wait_for("--play", || is_rolling().then_some(()));
    assert_eq!(wiring(), ["fermata:input_1 system:capture_1", "fermata:input_2 system:capture_1"]);
}

#[test]
fn its_cv_and_gate_ports_are_marked_as_cv_and_no_others_are() {
    let server = Server::start();
    let _live = Live::start(&mut headless(server.fermata(), ""));
    let client = server.client("looker");
    let mut marked = client.ports(Some("^fermata:"), None, PortFlags::empty());
    marked.retain(|name| {
        // SAFETY: the port belongs to a client that is still running.
        let id =
            unsafe { jack::jack_sys::jack_port_uuid(client.port_by_name(name).unwrap().raw()) };
        let signal = client.property_get(id, "http://jackaudio.org/metadata/signal-type");
        signal.is_some_and(|signal| signal.value() == "CV")
    });
    assert_eq!(
        marked.join(" ").replace("fermata:", ""),
        "cv_1 cv_2 cv_3 cv_4 gate_1 gate_2 gate_3 gate_4"
    );
}

#[test]
fn a_preset_is_never_heard_half_loaded() {
    on_a_display(|desktop| {
        let server = Server::start();
        let mut command = server.fermata();
        // One value for ever, which takes both a list and a parameter.
        command.args(["--set=lane1.edits=[{from=-99,to=9999,value=1}]", "--set=lane1.max=0.125"]);
        // Whatever waited for a block of the framework's own host would wait for over a second.
        let _live = Live::start(command.arg("--block=65536"));
        let recorder = Recorder::connect(&server);
        recorder.transport.start().unwrap();
        wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));

        click(NEXT_PRESET);
        let mut frames = 0;
        let changed_at = wait_for("the preset", || {
            frames += 8192;
            recorder.heard_from(0, frames).value(1).iter().position(|value| *value != 0.125)
        });
        let heard = recorder.heard_from(0, changed_at + FRAMES);
        let (rendered, _) = Render::new(&first_preset(), 2, heard.frames(), JACK_RATE).everything();
        let [heard, rendered] = [&heard, &rendered].map(|take| &take.value(1)[changed_at..]);
        assert_close(&[heard], &[rendered], 1e-6, "from the change on");
    });
}

#[test]
fn ctrl_c_ends_its_notes_and_then_the_program() {
    let server = Server::start();
    let drone = "lane1.midi.send=note lane1.source=rline lane1.clock=free lane1.rate_hz=0.001";
    let bend = "lane2.on=true lane2.midi.send=bend lane2.min=1";
    let live = Live::start(&mut headless(server.fermata(), &format!("{drone} {bend}")));
    let recorder = Recorder::connect(&server);
    recorder.transport.start().unwrap();
    assert_eq!(recorder.heard_from(0, 2048).sounding().len(), 1);

    live.process.signal("INT");
    let (code, said) = live.ending();
    assert!(code == Some(0) && !said.contains("error"), "{code:?}: {said}");
    assert!(recorder.tape.lock().unwrap().take.sounding().is_empty());
    let last_bend = recorder.tape.lock().unwrap().take.messages(0xe0).pop();
    assert_eq!(last_bend.map(|sent| sent.bytes), Some([0xe0, 0, 64]));
    // A client that exits without leaving makes the server complain, and stalls it.
    assert!(!server.log().contains("name = fermata"), "{}", server.log());
}

#[track_caller]
fn assert_refused(command: &mut Command, reason: &str) {
    let (code, said) = Live::spawn(command).ending();
    assert!(code == Some(1) && said.contains(reason), "{code:?}: {said}");
}

#[test]
fn a_second_instance_gets_ports_of_its_own_and_a_wrong_port_is_refused() {
    let server = Server::start();
    let _both = [(); 2].map(|()| Live::start(&mut headless(server.fermata(), "")));
    let ports = server.client("looker").ports(Some(":cv_1"), None, PortFlags::empty());
    assert_eq!(ports, ["fermata:cv_1", "fermata-01:cv_1"]);

    let mut miswired = headless(server.fermata(), "");
    miswired.args(["--connect-jack-midi-output", "synth:in"]);
    assert_refused(&mut miswired, "no port \"synth:in\"");
}

#[test]
fn a_window_that_cannot_open_is_an_error() {
    let mut command = fermata_on(&Server::unused_name());
    // With a patch given, it does not look at the one that the developer's own window remembers.
    assert_refused(
        command.args(["--backend", "dummy", "--set=seed=1"]).env_remove("DISPLAY"),
        "--no-gui",
    );
}

#[test]
fn it_ends_with_an_error_when_the_server_goes() {
    let server = Server::start();
    let live = Live::start(&mut headless(server.fermata(), ""));
    server.process.signal("TERM");
    let (code, said) = live.ending();
    assert!(code == Some(1) && said.contains("server has stopped"), "{code:?}: {said}");
}

#[test]
fn without_a_server_or_a_device_it_says_how_to_start_one_and_plays_no_dummy_unasked() {
    // An empty ALSA configuration has no devices, whatever the machine has.
    let no_devices = NamedTempFile::new().unwrap();
    let alone = |assignments| {
        let mut command = headless(fermata_on(&Server::unused_name()), assignments);
        command.env("ALSA_CONFIG_PATH", no_devices.path());
        command
    };
    assert_refused(&mut alone(""), "jackd -d alsa");
    assert_refused(alone("").args(["--backend", "jack"]), "jackd -d alsa");
    assert_refused(&mut alone("main_out=cv"), "--output-device");

    let asked = Live::start(alone("").args(["--backend", "dummy"]));
    asked.process.signal("TERM");
    assert_eq!(asked.ending().0, Some(0));
}

#[test]
fn without_a_server_it_plays_on_the_systems_device() {
    let null_device = NamedTempFile::new().unwrap();
    std::fs::write(&null_device, "pcm.default { type null }").unwrap();
    let mut command = headless(fermata_on(&Server::unused_name()), "");
    let live = Live::start(command.env("ALSA_CONFIG_PATH", null_device.path()));
    live.process.signal("INT");
    assert_eq!(live.ending().0, Some(0));
}

#[test]
fn a_preset_that_it_saves_keeps_the_names_of_its_scenes() {
    on_a_display(|desktop| {
        let song = "format = 1\nscene3 = { name = 'Très vite', set = { slot1.value = 0.25 } }";
        let file = NamedTempFile::with_suffix(".toml").unwrap();
        std::fs::write(&file, song).unwrap();
        for guest in [None, Some(guests::clap())] {
            let (server, presets) = (Server::start(), tempfile::tempdir().unwrap());
            let mut command = server.fermata();
            command.env("FERMATA_PRESETS", presets.path());
            command.arg("-p").arg(file.path()).arg("--set=scene8.name=Outro");
            if let Some(guest) = &guest {
                command.arg("--plugin").arg(guest).arg("--plugin-id=test.gain");
                command.arg("--set=slot1.param=Gain");
            }
            let live = Live::start(&mut command);
            wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));
            let undimmed = desktop.colour(BYPASS);
            click(SAVE);
            wait_for("the dialog", || (desktop.colour(BYPASS) != undimmed).then_some(()));
            enter('x');
            let path = presets.path().join("x.toml");
            let saved = wait_for("the preset", || std::fs::read_to_string(&path).ok());
            let names = FullPatch::from_toml(&saved).unwrap().scene_names;
            assert_eq!(names, ["", "", "Très vite", "", "", "", "", "Outro"], "{guest:?}");
            drop(live);
            wait_for("the window to go", || (!is_drawn(desktop)).then_some(()));
        }
    });
}

#[test]
fn the_standalone_opens_and_answers_a_click() {
    on_a_display(|desktop| {
        let _standalone = Live::start(Command::new(built::binary()).args(["--backend", "dummy"]));
        wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));
        let is_lit = || desktop.colour(BYPASS)[0] > 200;
        assert!(!is_lit());
        click(BYPASS);
        wait_for("bypass to light up", || is_lit().then_some(()));
    });
}
