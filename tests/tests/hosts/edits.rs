//! Values that a VST3 host gives to the controller, which plays no audio.

use fermata_tests::clap::Layout;
use fermata_tests::vst3::{Block, id};

use crate::support::*;

#[test]
fn a_hosts_slider_moved_during_a_stall_is_saved_and_plays_next() {
    let expected = Player::cv("seed=13107").record(BAR);
    for reaches_the_processor in [true, false] {
        let track = Track::playing(Layout::Cv, "");
        match reaches_the_processor {
            true => track.plugin.set(id("seed"), 0.2),
            false => track.plugin.show(id("seed"), 0.2),
        }
        assert_holds(&as_clap_state(&track.plugin.save()), &patch("seed=13107"));
        track.record(BAR).assert_same(&expected, "after the stall");
    }
}

#[test]
fn automation_shown_late_to_the_controller_is_not_played_again() {
    let play = |shows_late: bool| {
        let track = Track::playing(Layout::Cv, EVERY_STEP);
        for value in [0.1, 0.2, 0.3] {
            let automation = vec![(id("seed"), 100, value)];
            track
                .run(|deck| deck.play_block(Block { frames: 512, automation, ..Block::default() }));
            if shows_late {
                track.plugin.show(id("seed"), value - 0.1);
            }
            track.run(|deck| deck.play(STEP));
        }
        track.record(0)
    };
    play(true).assert_same(&play(false), "with late values");
}

#[test]
fn handing_the_controller_a_state_just_saved_undoes_no_automation() {
    let track = Track::playing(Layout::Stereo, "");
    let saved = track.plugin.save();
    let automation = vec![track.plugin.automation(0, "mix", "25 %")];
    track.run(|deck| deck.play_block(Block { frames: 64, automation, ..Block::default() }));
    track.plugin.tell_controller(&saved);
    assert_eq!(track.plugin.shown("mix"), "25 %");

    track.plugin.tell_controller(&vst3_state(&patch("mix=0.5")));
    assert_eq!(track.plugin.shown("mix"), "50 %");
}
