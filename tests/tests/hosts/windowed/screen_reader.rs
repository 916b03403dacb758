//! The editor as a screen reader meets it, through AT-SPI on a desktop bus of the test's own.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use fermata_tests::clap::Layout;
use serde_json::Value;
use tempfile::TempDir;

use crate::support::desktop::{Desktop, click, on_a_display_with, xdotool};
use crate::support::editor::Hosted;
use crate::support::{run, script, wait_for};

/// A session bus. The accessibility services that it starts end when it does.
struct Bus {
    daemon: Child,
    _folder: TempDir,
}

impl Bus {
    fn provide(command: &mut Command) -> Self {
        let folder = TempDir::new().unwrap();
        let mut daemon = Command::new("dbus-daemon");
        daemon.args(["--session", "--nofork", "--print-address"]).stdout(Stdio::piped());
        daemon.env("XDG_RUNTIME_DIR", folder.path()).env("GSETTINGS_BACKEND", "memory");
        daemon.env_remove("DISPLAY").stderr(Stdio::null());
        let mut daemon = daemon.spawn().expect("`cargo xtask test` installs dbus-daemon");
        let mut address = String::new();
        BufReader::new(daemon.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        command.env("DBUS_SESSION_BUS_ADDRESS", address.trim()).env_remove("AT_SPI_BUS_ADDRESS");
        Self { daemon, _folder: folder }
    }
}

impl Drop for Bus {
    fn drop(&mut self) {
        self.daemon.kill().unwrap();
        self.daemon.wait().unwrap();
    }
}

fn with_a_bus(body: impl FnOnce(&Desktop)) {
    let mut bus = None;
    on_a_display_with(|command| bus = Some(Bus::provide(command)), body);
}

fn reader(arguments: &[&str]) -> String {
    // Only the system's Python has Debian's bindings for AT-SPI.
    run(Command::new("/usr/bin/python3").arg(script("screen_reader.py")).args(arguments))
}

fn controls() -> Vec<Value> {
    reader(&["list"]).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[track_caller]
fn control_once(name: &str, condition: impl Fn(&Value) -> bool) -> Value {
    wait_for(name, || controls().into_iter().find(|own| own["name"] == name && condition(own)))
}

fn reads(control: &Value, value: &str) -> bool {
    control["description"].as_str().unwrap().starts_with(&format!("{value}."))
}

fn has_state(control: &Value, state: &str) -> bool {
    control["states"].as_array().unwrap().contains(&state.into())
}

#[test]
fn a_screen_reader_that_starts_later_reads_and_works_the_controls() {
    with_a_bus(|desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.open();
        reader(&["start"]);
        let cutoff = control_once("Cutoff", |_| true);
        assert_eq!((&cutoff["role"], &cutoff["value"]), (&"slider".into(), &1200.0.into()));
        assert_eq!(cutoff["description"], "1.2 kHz. The filter's frequency.");
        control_once("Lane 1 Division", |own| reads(own, "1/16"));
        assert_eq!(control_once("Fermata", |own| own["role"] != "application")["role"], "frame");
        let is_nameless = |own: &Value| has_state(own, "focusable") && own["name"] == "";
        assert_eq!(Vec::from_iter(controls().into_iter().filter(is_nameless)), [""; 0]);

        reader(&["set", "Cutoff", "500"]);
        hosted.until("the cutoff", |hosted| hosted.plugin.shown("fx.cutoff_hz") == "500 Hz");
        reader(&["press", "Bypass"]);
        hosted.until("bypass", |hosted| hosted.plugin.shown("bypass") == "on");
        hosted.plugin.set("mix", "30 %");
        control_once("Mix", |own| reads(own, "30 %"));
        hosted.close();
    });
}

#[test]
fn a_screen_reader_finds_each_control_on_the_screen_and_follows_the_keyboard() {
    with_a_bus(|desktop| {
        reader(&["start"]);
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.open();
        desktop.move_to(hosted.parent(), (300, 200));
        hosted.plugin.set("fx.resonance", "50 %");
        let centre = &control_once("Resonance", |own| own["value"] == 0.5)["centre"];
        let [x, y] = [0, 1].map(|axis| centre[axis].as_i64().unwrap() as i16);
        click((x, y - 5));
        control_once("Resonance", |own| has_state(own, "focused"));
        xdotool("key Up");
        control_once("Resonance", |own| reads(own, "51 %"));
        xdotool("key Tab");
        control_once("Resonance", |own| !has_state(own, "focused"));
        assert_eq!(controls().iter().filter(|own| has_state(own, "focused")).count(), 1);

        hosted.close();
        wait_for("the window to go", || {
            controls().iter().all(|own| own["role"] != "frame").then_some(())
        });
    });
}
