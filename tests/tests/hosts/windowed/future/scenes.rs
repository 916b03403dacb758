//! Six things that a user wants of scenes, by real clicks in the real window. Each takes at most
//! four gestures, can be undone, and then plays as the graph shows it.

use fermata_tests::clap::{Layout, State};
use fermata_tests::vst3::{self, Block};
use fermata_tools::guests;

use super::{Bench, HEIGHTS, REDO, UNDO, changed};
use crate::support::desktop::{click, on_a_display, on_a_display_with};
use crate::support::desktop::{press_enter, type_words, xdotool};
use crate::support::rack::{add_guests, rack_state, racked};
use crate::support::*;

const MUTE_HERE: (i16, i16) = (795, 302);
const FILL: (i16, i16) = (849, 302);
const PLACE_SCENE: (i16, i16) = (892, 302);
// These two are in the menu of `PLACE_SCENE`.
const EMPTY_SCENE: (i16, i16) = (915, 332);
const BUILD_UP: (i16, i16) = (915, 356);
const STRETCHES_Y: i16 = 101;
/// Near the bottom of a stretch, clear of its name.
const STRETCH_FOOT_Y: i16 = 109;
/// From where a stretch was right-clicked to the 4 in its menu, when the menu opens to the left.
const EVERY_4_BARS: (i16, i16) = (-220, 42);
const FOLLOW: (i16, i16) = (873, 57);
const NEW_SCENE: (i16, i16) = (52, 78);
/// In the open scene's bar.
const HOLD: (i16, i16) = (478, 22);
const ECHO_PAGE: (i16, i16) = (31, 587);
const SLOT_1_TEXT: (i16, i16) = (269, 608);

/// A control's place, and the key of its setting.
type Control = ((i16, i16), &'static str);

const AMOUNT: Control = ((340, 22), "scene1.amount");
const BIAS: Control = ((628, 420), "lane1.bias");
const CUTOFF: Control = ((268, 580), "fx.cutoff_hz");
const ECHO: Control = ((111, 580), "fx.echo");
const SLOT_1: Control = ((269, 580), "slot1.value");

/// One thing that the user does with the mouse.
enum Gesture {
    /// Drags over these beats in the strip above the graph.
    Select(f64, f64),
    /// Clicks something that changes the patch.
    Click((i16, i16)),
    /// Clicks something that shows more at the height of the second place.
    Open((i16, i16), (i16, i16)),
    /// Right-clicks the stretch at this x.
    OpenStretchMenu(i16),
    /// Clicks an item of the menu that is open.
    Choose((i16, i16)),
    /// Turns a control up by dragging it this many points, which takes it to at least this value.
    Turn(Control, i16, f64),
}

use Gesture::{Choose, Click, Open, OpenStretchMenu, Select, Turn};

/// Does a task, and checks that Undo takes all of it back and that Redo restores it.
fn task(bench: &Bench, gestures: &[Gesture]) {
    assert!(gestures.len() <= 4);
    bench.rewind();
    let mut states = vec![bench.state()];
    for gesture in gestures {
        match *gesture {
            Select(from, to) => bench.select(from..to),
            Click(place) => bench.change(|| click(place)),
            Open(place, (_, y)) => bench.press(place, y - 3..y + 3),
            OpenStretchMenu(x) => {
                bench.gesture(HEIGHTS, &format!("mousemove {x} {STRETCHES_Y} click 3"));
            }
            Choose(item) => bench.change(|| bench.choose(item)),
            Turn(((x, y), key), points, least) => {
                let has_arrived = || value(bench, key).is_some_and(|value| value >= least);
                bench.drag_until([x, x + points], y, has_arrived);
            }
        }
        states.push(bench.state());
    }
    states.dedup();
    let undone = states.iter().rev().skip(1).map(|state| (UNDO, state));
    for (button, expected) in undone.chain(states[1..].iter().map(|state| (REDO, state))) {
        bench.change(|| click(button));
        bench.framed.until("undo or redo", || bench.state() == *expected);
    }
    bench.has_scenes.set(true);
}

/// The value that the first scene gives a setting, or that scene's amount.
fn value(bench: &Bench, key: &str) -> Option<f64> {
    let saved = State::parse(&as_clap_state(&bench.state()));
    if key == AMOUNT.1 {
        return saved.0["params"][key]["f32"].as_f64();
    }
    saved.0["fields"].get("scene1.set").and_then(|_| saved.field("scene1.set")[key].as_f64())
}

/// Waits until the graph shows stretches over just these `bars` of the first `count`, from 0.
fn assert_stretches_cover(bench: &Bench, bars: &[usize], count: usize) {
    bench.rewind();
    let is_covered = |bar: &usize| {
        let place = (bench.x(4.0 * *bar as f64 + 3.5), STRETCH_FOOT_Y);
        let [_, green, blue] = bench.desktop.colour(place);
        green > blue.saturating_add(20)
    };
    bench.framed.until("the stretches", || Vec::from_iter((0..count).filter(is_covered)) == bars);
}

/// The left channel of the song's first `bars`.
fn sound(track: &Track, bars: usize) -> Vec<f32> {
    track.record_afresh(bars * BAR).channels.swap_remove(0)
}

/// The same for a plugin that has no scenes, and has these settings on its knobs.
fn sound_with_knobs(assignments: &str, bars: usize) -> Vec<f32> {
    sound(&Track::playing(Layout::Cv, assignments), bars)
}

/// The assignment that turns a knob `share` of the way from its default to `value`.
fn part_way(key: &str, value: f64, share: f64) -> String {
    let setting = fermata_patch::find(key).unwrap();
    let [from, to] = [setting.default(), value].map(|end| setting.to_travel(end));
    format!("{key}={}", setting.from_travel(from + share * (to - from)))
}

#[test]
fn a_lane_is_muted_for_the_verse() {
    on_a_display(|desktop| {
        let track = &Track::playing(Layout::Cv, "");
        let mut bench = Bench::open(desktop, track);
        bench.zoom_out();
        let plain = bench.heard();
        task(&bench, &[Select(4.0, 12.0), Click(MUTE_HERE)]);
        assert_eq!(changed(&plain, &bench.heard_with_mute(16..48)), Vec::from_iter(16..48));
        assert_stretches_cover(&bench, &[1, 2], 6);
    });
}

#[test]
fn every_fourth_bar_has_a_faster_fill() {
    on_a_display(|desktop| {
        let track = &Track::playing(Layout::Cv, "");
        let mut bench = Bench::open(desktop, track);
        bench.zoom_out();
        let x = bench.x(14.0);
        let every_4_bars = (x + EVERY_4_BARS.0, STRETCHES_Y + EVERY_4_BARS.1);
        task(&bench, &[Select(12.0, 16.0), Click(FILL), OpenStretchMenu(x), Choose(every_4_bars)]);
        bench.heard();

        let [plain, fast] = ["", "lane1.division=1/32"]
            .map(|assignments| Track::playing(Layout::Cv, assignments).record(12 * BAR));
        let played = track.record_afresh(12 * BAR);
        for bar in 0..12 {
            let [played, plain, fast] =
                [&played, &plain, &fast].map(|take| &take.value(1)[bar * BAR..][..BAR]);
            assert!(plain != fast && played == if bar % 4 == 3 { fast } else { plain }, "{bar}");
        }
        bench.zoom_out();
        bench.press(FOLLOW, HEIGHTS);
        assert_stretches_cover(&bench, &[3, 7, 11], 12);
    });
}

#[test]
fn eight_bars_build_up() {
    on_a_display(|desktop| {
        let track = &Track::playing(Layout::Cv, "");
        let mut bench = Bench::open(desktop, track);
        bench.show_16_bars();
        let place = Open(PLACE_SCENE, BUILD_UP);
        task(&bench, &[Select(4.0, 36.0), place, Choose(BUILD_UP), Turn(CUTOFF, 60, 4000.0)]);
        assert_stretches_cover(&bench, &[1, 2, 3, 4, 5, 6, 7, 8], 12);
        desktop.picture("build-up");

        // For a moment, the sound is that of a knob which has been turned as far as the ramp has.
        let (played, open) = (sound(track, 10), value(&bench, "fx.cutoff_hz").unwrap());
        let turned = |share| sound_with_knobs(&part_way("fx.cutoff_hz", open, share), 10);
        let [closed, quarter, half, whole] = [0.0, 0.25, 0.5, 1.0].map(turned);
        for (beats, like, unlike) in [
            (3, &closed, &quarter),
            (12, &quarter, &closed),
            (20, &half, &quarter),
            (36, &whole, &half),
            (38, &closed, &quarter),
        ] {
            let moment = beats * BEAT - 500..beats * BEAT;
            let [near, far] = [like, unlike]
                .map(|other| largest_difference(&played[moment.clone()], &other[moment.clone()]));
            assert!(near < far / 20.0, "at beat {beats}: {near} against {far}");
        }
    });
}

#[test]
fn one_macro_opens_the_filter_and_the_echo() {
    on_a_display(|desktop| {
        let track = &Track::playing(Layout::Cv, "");
        let bench = Bench::open(desktop, track);
        let plain = bench.heard();
        let (new_scene, echo_page) = (Open(NEW_SCENE, HOLD), Open(ECHO_PAGE, ECHO.0));
        task(&bench, &[new_scene, Turn(CUTOFF, 60, 4000.0), echo_page, Turn(ECHO, 150, 0.5)]);
        assert!(sound(track, 2) == sound_with_knobs("", 2), "the amount is still 0");

        let mut amounts = Vec::new();
        for (points, least) in [(90, 0.3), (300, 1.0)] {
            task(&bench, &[Turn(AMOUNT, points, least)]);
            let amount = value(&bench, "scene1.amount").unwrap();
            let [cutoff, echo] = ["fx.cutoff_hz", "fx.echo"]
                .map(|key| part_way(key, value(&bench, key).unwrap(), amount));
            let played = sound(track, 2);
            let distance = |knobs: &str| largest_difference(&played, &sound_with_knobs(knobs, 2));
            assert!(distance(&format!("{cutoff} {echo}")) < 1e-3, "{cutoff} {echo}");
            assert!(distance(&cutoff) > 0.01 && distance(&echo) > 0.01, "{cutoff} {echo}");
            assert_eq!(bench.heard(), plain);
            amounts.push(amount);
        }
        assert!((0.1..0.9).contains(&amounts[0]) && amounts[1] == 1.0, "{amounts:?}");
    });
}

#[test]
fn a_key_plays_a_scene() {
    on_a_display(|desktop| {
        let track = &Track::playing(Layout::Cv, "");
        let bench = Bench::open(desktop, track);
        let plain = bench.heard();
        task(&bench, &[Open(NEW_SCENE, HOLD), Turn(BIAS, 60, 0.3), Click(HOLD)]);
        assert_eq!(bench.heard(), plain);

        let key = |status: u8| {
            track.run(move |deck| {
                let events = vec![vst3::note(0, [status, 24, 100], -1)];
                deck.play_block(Block { frames: 1, events, ..Block::default() });
            });
            track.record(1);
            bench.heard()
        };
        let played = key(0x90);
        assert!(played != plain);
        assert_eq!(key(0x80), plain);
        task(&bench, &[Turn(AMOUNT, 150, 0.5)]);
        assert_eq!(bench.heard(), played);
    });
}

#[test]
fn a_scene_moves_a_guests_knob() {
    on_a_display_with(add_guests, |desktop| {
        // The guest's left channel is the value of its parameter Left.
        let full = racked(&guests::clap(), "Test Probe", "slot1.param=Left slot1.value=0.25");
        let track = &Track::loaded(Layout::Rack, &rack_state(&full).bytes()[8..]).started();
        let mut bench = Bench::open(desktop, track);
        bench.zoom_out();
        let assert_second_bar_is_at = |value: f32| {
            let expected = [0.25, value, 0.25].map(|level| vec![level; BAR]).concat();
            // The guest fades in when it is first heard.
            assert_close(&[&sound(track, 3)[STEP..]], &[&expected[STEP..]], 1e-6, "Left");
            bench.rewind();
        };
        assert_second_bar_is_at(0.25);

        let place = Open(PLACE_SCENE, EMPTY_SCENE);
        task(&bench, &[Select(4.0, 8.0), place, Choose(EMPTY_SCENE), Turn(SLOT_1, 60, 0.4)]);
        assert_stretches_cover(&bench, &[1], 6);
        let dragged = value(&bench, "slot1.value").unwrap() as f32;
        assert_second_bar_is_at(dragged);

        // The guest reads a typed value, and that goes into the scene too.
        bench.press(SLOT_1_TEXT, SLOT_1_TEXT.1 - 3..SLOT_1_TEXT.1 + 3);
        type_words("0.93");
        bench.change(press_enter);
        assert_second_bar_is_at(0.93);
        xdotool("mousemove 0 0");
        desktop.picture("guest-in-a-scene");
        bench.change(|| click(UNDO));
        assert_second_bar_is_at(dragged);
    });
}
