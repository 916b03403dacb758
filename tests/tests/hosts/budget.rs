//! The plugins limit the lanes' work while they play live, and never in a bounce.

use fermata_tests::clap::Layout;

use crate::support::*;

fn words() -> String {
    format!("{EVERY_STEP} {TOO_HEAVY}")
}

/// What the CLAP and the VST3 play with a lane that is too heavy.
fn play(is_offline: bool) -> [Take; 2] {
    let mut player = Player::cv(&words());
    player.plugin.set_offline(is_offline);
    let mut track = Track::with(Layout::Cv, &words());
    track.plugin.is_offline = is_offline;
    [player.record(BEAT), track.started().record(BEAT)]
}

fn rendered() -> Take {
    Render::new(&patch(&words()), 2, BEAT, RATE).everything().0
}

#[test]
fn a_heavy_lane_stands_still_in_live_playing_while_the_other_lanes_are_exact() {
    let rendered = rendered();
    assert!(rendered.jumps(4).len() > BEAT / 2 && !rendered.jumps(1).is_empty());
    for take in play(false) {
        assert_eq!(take.jumps(4).len(), 0);
        assert_close(&[take.value(1)], &[rendered.value(1)], 1e-6, "lane 1");
    }
}

#[test]
fn a_bounce_of_a_heavy_lane_is_exact() {
    let rendered = rendered();
    for take in play(true) {
        assert_close(&take.channels, &rendered.channels, 1e-6, "audio and CV");
    }
}

#[test]
fn a_clap_that_was_late_is_exact_from_the_first_block_of_a_bounce_and_limited_again_after_it() {
    let mut player = Player::cv(&words());
    player.record(BEAT / 2);
    player.plugin.set_offline(true);
    let bounced = player.record(BEAT / 2);
    assert_close(&[bounced.value(4)], &[&rendered().value(4)[BEAT / 2..]], 1e-6, "lane 4");
    player.plugin.set_offline(false);
    assert_eq!(player.record(BEAT).jumps(4).len(), 0);
}
