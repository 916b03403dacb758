//! The standalone under JACK, with Ardour itself as the timebase master.

use std::fs;
use std::process::Stdio;

use tempfile::TempDir;

use super::ardour::ardour;
use super::live::{Live, Process, Server, headless};
use super::recorder::Recorder;
use super::standalone::assert_follows_the_transport;
use crate::support::*;

/// The tempo of the script's song.
const SONG_TEMPO: f64 = 100.0;
/// How long a master gets to answer a move of the transport: 20 of the server's cycles.
const ANSWER_FRAMES: usize = 20 * 1024;
/// Chooses what a synced song follows, which a script cannot do.
const CONFIGURATION: &str = r#"<Ardour><TransportMasters current="JACK Transport">
    <TransportMaster type="JACK" name="JACK Transport" removeable="0"/>
</TransportMasters></Ardour>"#;

/// How many times the transport is moved for one Ardour, and how many Ardours are started, before
/// the test gives up on getting one to lead.
const MOVES: usize = 6;
const STARTS: usize = 8;

/// Starts Ardour with a new song, and returns it if it then gives JACK the song's tempo. Now and
/// then an Ardour never does so, however long it is given.
fn leading_ardour(server: &Server, recorder: &Recorder, mode: &str) -> Option<(Process, TempDir)> {
    let folder = TempDir::new().unwrap();
    let home = folder.path();
    fs::create_dir_all(home.join("config/ardour7")).unwrap();
    fs::write(home.join("config/ardour7/config"), CONFIGURATION).unwrap();
    let mut command = ardour("ardour7-lua", home);
    command.arg(script("ardour_leads_jack.lua")).arg(mode).arg(home);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut master = Process(server.serve(&mut command).spawn().unwrap());
    wait_for("Ardour's song", || home.join("ready").exists().then_some(()));

    let tempo = || recorder.transport.query().unwrap().pos.bbt().map(|bbt| bbt.bpm);
    for _ in 0..MOVES {
        // A master is asked for its bars and beats only when the transport moves. The move clears
        // them for a few cycles, so the wait is counted in cycles, which may be slow.
        recorder.transport.locate(0).unwrap();
        let heard = || recorder.tape.lock().unwrap().take.frames();
        let answered = heard() + ANSWER_FRAMES;
        wait_for("a few cycles", || (heard() > answered).then_some(()));
        if tempo().map(f64::round) == Some(SONG_TEMPO) {
            return Some((master, folder));
        }
    }
    println!("The tempo is {:?}. The server has said: {}", tempo(), server.log());
    drop(master.0.stdin.take());
    master.wait();
    None
}

/// Fails unless the standalone plays as a render does, beside an Ardour that is `synced` or `idle`.
fn assert_follows_ardour(mode: &str) {
    let server = Server::start();
    let _live =
        Live::start(&mut headless(server.fermata(), &format!("{BUSY} lane1.follow_bars=on")));
    let recorder = Recorder::connect(&server);
    let leading = (0..STARTS).find_map(|_| leading_ardour(&server, &recorder, mode));
    let (mut master, _folder) = leading.expect("no Ardour would lead");
    assert_follows_the_transport(&recorder, SONG_TEMPO);
    // A synced Ardour has followed the seek to bar 117, and an idle one has not moved.
    let bar = recorder.transport.query().unwrap().pos.bbt().unwrap().bar;
    assert!(if mode == "synced" { bar >= 117 } else { bar == 1 }, "Ardour is in bar {bar}");

    drop(master.0.stdin.take());
    master.wait();
}

#[test]
fn the_standalone_follows_ardours_song() {
    assert_follows_ardour("synced");
}

#[test]
fn the_lanes_run_on_while_jack_rolls_and_ardour_stands_still() {
    assert_follows_ardour("idle");
}
