//! A panic in the engine, the editor or its window does not take the host down.

use clack_host::events::event_types::MidiEvent;
use fermata_tests::clap::{self, Layout, State};
use fermata_tests::vst3::{Block, id, note};

use crate::support::desktop::{click, with_a_panic_in};
use crate::support::editor::*;
use crate::support::*;

const DRONE: &str = "lane1.midi.send=note lane2.on=true lane2.midi.send=bend lane2.min=1";

/// Fails unless a take is modulated up to a frame and dry from it, with nothing left sounding.
#[track_caller]
fn assert_dry_from(take: &Take, frame: usize) {
    let dry = |side| Vec::from_iter((0..take.frames()).map(|frame| saws(side, frame)));
    assert!(largest_difference(&take.channels[0][..frame], &dry(0)) > 0.01);
    for (side, channel) in take.channels.iter().enumerate() {
        let expected = if side < 2 { dry(side) } else { vec![0.0; take.frames()] };
        assert_close(&[&channel[frame..]], &[&expected[frame..]], 0.0, "after the panic");
    }
    assert_eq!((take.note_starts().len(), take.sounding().len()), (1, 0));
    assert_eq!(take.messages(0xe0).pop().unwrap().bytes, [0xe0, 0, 64]);
}

#[test]
fn after_a_panic_in_the_engine_the_clap_passes_audio_and_midi_dry_until_it_is_activated_again() {
    with_a_panic_in("engine", |_| {
        let mut player = Player::cv(DRONE);
        player.play(1000);
        let provocation = player.plugin.automation(100, "seed", "666");
        player.play_with(512, &events(&[&provocation]));
        assert_dry_from(&player.record(1000), 1100);

        player.play_with(512, &events(&[&MidiEvent::new(7, 0, [0x95, 60, 100])]));
        assert_eq!(player.record(0).note_starts(), [7]);
        assert_eq!(player.plugin.shown("seed"), "666");

        player.change("seed", "0");
        let mut player = player.restart(RATE);
        assert!(player.record(BEAT).value(2)[BEAT - 1] > 0.9);
    });
}

#[test]
fn after_a_panic_in_the_engine_the_vst3_passes_dry_and_its_window_says_so() {
    with_a_panic_in("engine", |desktop| {
        let track = Track::playing(Layout::Cv, DRONE);
        let framed = Framed::open(desktop, &track.plugin);
        assert!(!warns(desktop));
        let automation = vec![track.plugin.automation(100, "seed", "666")];
        track.run(|deck| {
            deck.play(1000);
            deck.play_block(Block { frames: 512, automation, ..Block::default() });
        });
        assert_dry_from(&track.record(1000), 1100);
        framed.until("the warning", || warns(desktop));
        desktop.picture("engine-panic");
    });
}

#[test]
fn a_panic_while_the_clap_reads_events_leaves_that_block_dry_and_its_window_says_why() {
    with_a_panic_in("events", |desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Cv);
        hosted.plugin.apply(&patch(DRONE));
        hosted.open();
        assert!(!warns(desktop));
        let mut player = Player::of(hosted.plugin, RATE, TEMPO);
        player.play(1000);
        // The block after this one is the first to begin with that seed, and every later one does.
        player.change("seed", "666");
        player.audio.outputs.iter_mut().for_each(|channel| channel.fill(0.7));
        assert_dry_from(&player.record(2000), 1512);
        wait_for("the warning", || warns(desktop).then_some(()));

        player.plugin.deactivate(player.audio);
        player.plugin.set("seed", "1");
        player.audio = player.plugin.activate(RATE, 512);
        assert!(player.record(BEAT).value(2)[BEAT - 1] > 0.9);
    });
}

#[test]
fn a_panic_while_the_vst3_reads_events_leaves_that_block_dry_and_its_window_says_why() {
    with_a_panic_in("events", |desktop| {
        let track = Track::playing(Layout::Cv, DRONE);
        let framed = Framed::open(desktop, &track.plugin);
        assert!(!warns(desktop));
        let set_seed = |typed| vec![track.plugin.automation(0, "seed", typed)];
        let automation = set_seed("666");
        track.run(|deck| {
            deck.play(1000);
            deck.play_block(Block { frames: 512, automation, ..Block::default() });
            deck.audio().outputs.iter_mut().for_each(|channel| channel.fill(0.7));
        });
        assert_dry_from(&track.record(2000), 1512);
        framed.until("the warning", || warns(desktop));

        // A note that passes after one panic is ended by the next.
        track.plugin.show(id("seed"), 0.0);
        let (automation, events) = (set_seed("666"), vec![note(7, [0x95, 60, 100], -1)]);
        track
            .run(|deck| deck.play_block(Block { frames: 64, automation, events, transport: None }));
        let take = track.record(64);
        assert_eq!((take.note_starts(), take.sounding().len()), (vec![7], 0));
    });
}

/// Gives the CLAP the seed that provokes a panic, calls it, and fails unless it then passes dry.
fn assert_dry_after(call: impl FnOnce(&mut Player)) {
    let mut player = Player::cv(DRONE);
    let mut state = State::parse(&player.plugin.save());
    state.0["params"]["seed"]["i32"] = 666.into();
    assert!(player.plugin.load(&state.bytes()));
    call(&mut player);
    assert_eq!(player.record(512).channels[0], Vec::from_iter((0..512).map(|at| saws(0, at))));
}

#[test]
fn a_panic_in_the_claps_flush_leaves_the_audio_dry() {
    with_a_panic_in("flush", |_| {
        assert_dry_after(|player| player.process(&clap::Block::new(0, None)));
    });
}

#[test]
fn a_panic_in_the_claps_reset_leaves_the_audio_dry() {
    with_a_panic_in("reset", |_| assert_dry_after(|player| player.audio.reset()));
}

#[test]
fn after_a_panic_in_the_editor_its_window_says_so_and_it_can_be_restarted() {
    with_a_panic_in("editor", |desktop| {
        let track = Track::playing(Layout::Stereo, "");
        let framed = Framed::open(desktop, &track.plugin);
        let button = desktop.colour(BYPASS);
        let set_seed = |typed| {
            let (id, _, value) = track.plugin.automation(0, "seed", typed);
            track.plugin.set(id, value);
        };
        set_seed("666");
        framed.until("the warning", || warns(desktop) && desktop.colour(BYPASS) != button);
        desktop.picture("editor-panic");
        let expected = Player::new(Layout::Stereo, "seed=666").record(BEAT);
        track.record(BEAT).assert_same(&expected, "with no editor");

        set_seed("1");
        click(RESTART);
        framed.until("the editor to return", || desktop.colour(BYPASS) == button);
        framed.edit(&track.plugin, BYPASS);
    });
}

#[cfg(target_os = "linux")]
#[test]
fn a_window_whose_thread_has_panicked_can_be_closed_and_opened_again() {
    with_a_panic_in("window", |desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.open();
        hosted.plugin.set("seed", "666");
        hosted.until("the window to die", |_| !is_drawn(desktop));
        hosted.close();

        hosted.plugin.set("seed", "1");
        hosted.while_playing(|hosted, controls| {
            hosted.open();
            hosted.until("some audio", |_| {
                controls.blocks.load(std::sync::atomic::Ordering::Relaxed) > 2
            });
            hosted.close();
        });
    });
}
