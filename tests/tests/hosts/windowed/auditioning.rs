//! Solo and A/B in the real window. Neither may lose anything when the song is saved meanwhile.

use std::thread;
use std::time::Duration;

use fermata_tests::clap::Layout;

use crate::support::desktop::{Desktop, click, on_a_display, xdotool};
use crate::support::editor::*;
use crate::support::*;

const A_B: (i16, i16) = (637, 22);
/// Under the row of scenes.
const LANE_1: (i16, i16) = (58, 127);
/// In the menu that a right-click on `LANE_1` opens, clear of the item's text.
const SOLO: (i16, i16) = (80, 145);
/// The colour of a button under the pointer.
const HOVERED: [u8; 3] = [0x36, 0x3c, 0x4a];
/// Between two clicks. Any nearer, and they would be a double-click.
const PAUSE: Duration = Duration::from_millis(400);

/// The CV of the first three lanes, over the first two bars.
fn played(track: &Track) -> [Vec<f32>; 3] {
    let take = track.record_afresh(2 * BAR);
    [1, 2, 3].map(|lane| take.value(lane).to_vec())
}

fn solo_lane_1(desktop: &Desktop, framed: &Framed) {
    xdotool(&format!("mousemove {} {} sleep 0.3 click 3 sleep 0.5", LANE_1.0, LANE_1.1));
    xdotool(&format!("mousemove {} {}", SOLO.0, SOLO.1));
    framed.until("the menu", || desktop.colour(SOLO) == HOVERED);
    click(SOLO);
}

#[test]
fn a_solo_is_heard_but_never_saved_and_ends_with_the_window() {
    on_a_display(|desktop| {
        let patch = "lane2.on=true scene1.set.lane3.on=true arrangement=[{scene=1,from=4}]";
        let track = Track::playing(Layout::Cv, patch);
        let all = played(&track);
        assert!(all.iter().all(|lane| lane.iter().any(|&value| value > 0.0)));
        let framed = Framed::open(desktop, &track.plugin);
        solo_lane_1(desktop, &framed);
        let alone = [all[0].clone(), vec![0.0; 2 * BAR], vec![0.0; 2 * BAR]];
        framed.until("the solo", || played(&track) == alone);

        assert!(played(&Track::loaded(Layout::Cv, &track.plugin.save()).started()) == all);
        assert!(!track.plugin.is_dirty());
        drop(framed);
        assert!(played(&track) == all);
    });
}

#[test]
fn a_song_that_is_saved_on_side_b_opens_on_b_and_still_has_a() {
    on_a_display(|desktop| {
        let track = Track::playing(Layout::Cv, "lane1.edits=[{from=1,to=2,value=0.5}]");
        let a = played(&track);
        let framed = Framed::open(desktop, &track.plugin);
        click(A_B);
        framed.until("the song to be marked", || track.plugin.is_dirty());
        thread::sleep(PAUSE);
        click(NEXT_PRESET);
        framed.until("the preset", || played(&track) != a);
        let (b, saved) = (played(&track), track.plugin.save());
        drop(framed);

        let reopened = Track::loaded(Layout::Cv, &saved).started();
        assert!(played(&reopened) == b);
        let framed = Framed::open(desktop, &reopened.plugin);
        for (side, expected) in [("side A", a), ("side B", b)] {
            thread::sleep(PAUSE);
            click(A_B);
            framed.until(side, || played(&reopened) == expected);
        }
    });
}
