//! The standalone under PipeWire, which changes the sample rate under running JACK clients.

use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use jack::contrib::ClosureProcessHandler;
use jack::{Client, ClientOptions, Control, MidiIn, ProcessScope};
use tempfile::TempDir;

use super::live::{Live, Process, fermata_on, headless};
use crate::support::*;

/// Where Debian keeps PipeWire's stand-in for JACK's library.
const JACK_LIBRARY: &str = "/usr/lib/x86_64-linux-gnu/pipewire-0.3/jack";

/// Starts a server with no devices, and has a process use it for JACK.
pub fn provide(command: &mut Command) -> (Process, TempDir) {
    let folder = TempDir::new().unwrap();
    let mut server = Command::new("pipewire");
    for command in [&mut server, command] {
        command.env("PIPEWIRE_RUNTIME_DIR", folder.path()).env("XDG_CONFIG_HOME", folder.path());
        command.env("LD_LIBRARY_PATH", JACK_LIBRARY).env("DISABLE_RTKIT", "1");
    }
    let server = server.stderr(Stdio::null()).spawn();
    let server = Process(server.expect("pipewire is missing: `cargo xtask test` installs it"));
    wait_for("PipeWire", || folder.path().join("pipewire-0").exists().then_some(()));
    (server, folder)
}

#[test]
fn sixteenths_stay_sixteenths_when_the_sample_rate_changes() {
    apart(provide, || {
        let keys = format!("{EVERY_STEP} lane1.midi.send=note");
        let live = Live::start(headless(fermata_on("default"), &keys).args(["-b=jack", "--play"]));

        let (client, _) = Client::new("recorder", ClientOptions::NO_START_SERVER).unwrap();
        let port = client.register_port("notes", MidiIn::default()).unwrap();
        // The transport's frame at each note.
        let notes = Arc::new(Mutex::new(Vec::new()));
        let recorded = notes.clone();
        let record = move |client: &Client, cycle: &ProcessScope| {
            let start = client.transport().query().unwrap().pos.frame();
            let begun = port.iter(cycle).filter(|message| message.bytes[0] & 0xf0 == 0x90);
            recorded.lock().unwrap().extend(begun.map(|message| start + message.time));
            Control::Continue
        };
        let active = client.activate_async((), ClosureProcessHandler::new(record)).unwrap();
        let client = active.as_client();
        client.connect_ports_by_name("fermata:midi_output", "recorder:notes").unwrap();

        for rate in [48_000, 32_000, 96_000] {
            let setting = ["-n", "settings", "0", "clock.force-rate", &rate.to_string()];
            run(Command::new("pw-metadata").args(setting));
            wait_for("the new rate", || (client.sample_rate() == rate).then_some(()));
            notes.lock().unwrap().clear();
            // PipeWire does not wait for a late client, so on a busy machine a note can be lost.
            wait_for(&format!("six notes on their samples at {rate} Hz"), || {
                let is_on_the_grid = |run: &[u32]| {
                    (0..).zip(run).all(|(step, frame)| *frame == run[0] + step * rate / 8)
                        && run[0].is_multiple_of(rate / 8)
                };
                notes.lock().unwrap().windows(6).any(is_on_the_grid).then_some(())
            });
        }

        live.process.signal("INT");
        let (code, said) = live.ending();
        assert!(code == Some(0) && said.contains("now 32000 Hz"), "{code:?}: {said}");
    });
}
