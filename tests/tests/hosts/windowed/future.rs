//! Editing the future in the real window, by real clicks.

mod scenes;

use std::cell::Cell;
use std::ops::Range;
use std::thread;
use std::time::Duration;

use fermata_tests::clap::{Layout, State};

use crate::linux::ardour;
use crate::support::desktop::{Desktop, click, on_a_display, xdotool};
use crate::support::editor::*;
use crate::support::*;

const LEFT: f64 = 168.0;
const WIDTH: f64 = 824.0;
/// From the y of the value 1 to that of 0, in the first lane, and what the buttons take of that.
const HEIGHTS: Range<i16> = 109..229;
const BUTTONS_HEIGHT: i16 = 30;
/// What the row of scenes takes from the top of the first lane.
const SCENES_HEIGHT: i16 = 22;
const STRIP_Y: i16 = 80;
const ZOOM_OUT: (i16, i16) = (918, 57);
const UNDO: (i16, i16) = (671, 22);
const REDO: (i16, i16) = (701, 22);
const TAKES: (i16, i16) = (235, 302);
const KEEP: (i16, i16) = (285, 302);
const COPY_TO: (i16, i16) = (395, 302);
const LOOP: (i16, i16) = (494, 302);
const INSERT_BARS: (i16, i16) = (620, 302);
const THIRD_TAKE: (i16, i16) = (600, 438);
const SOURCE: (i16, i16) = (274, 366);
/// In the list of sources.
const MECHANICAL: (i16, i16) = (280, 133);
/// Between two gestures. Any nearer, and they would be a double-click.
const PAUSE: Duration = Duration::from_millis(400);
/// The colour of a button or a menu's item under the pointer.
const HOVERED: [u8; 3] = [0x36, 0x3c, 0x4a];
const STEP: usize = BEAT / 4;
/// How many notes the default scale has.
const NOTES: f32 = 11.0;

struct Bench<'a> {
    desktop: &'a Desktop,
    track: &'a Track,
    framed: Framed<'a>,
    /// The beats across the graph, a quarter of which are before the playhead at 0.
    span: f64,
    /// Whether the lane plays notes, so that each hold is drawn in the middle of its note's row.
    plays_notes: bool,
    has_selected: Cell<bool>,
    has_scenes: Cell<bool>,
}

impl<'a> Bench<'a> {
    fn open(desktop: &'a Desktop, track: &'a Track) -> Self {
        prefer_all_controls();
        let framed = Framed::open(desktop, &track.plugin);
        Self {
            desktop,
            track,
            framed,
            span: 16.0,
            plays_notes: false,
            has_selected: Cell::default(),
            has_scenes: Cell::default(),
        }
    }

    fn show_16_bars(&mut self) {
        (0..2).for_each(|_| self.zoom_out());
    }

    fn zoom_out(&mut self) {
        self.press(ZOOM_OUT, HEIGHTS);
        self.span *= 2.0;
    }

    fn x(&self, beats: f64) -> i16 {
        (LEFT + WIDTH * (beats / self.span + 0.25)).round() as i16
    }

    /// Waits until the picture has changed between two heights, so that no two gestures share a
    /// frame.
    fn gesture(&self, heights: Range<i16>, words: &str) {
        let before = self.desktop.strip(heights.clone());
        xdotool(words);
        self.framed.until(words, || self.desktop.strip(heights.clone()) != before);
        thread::sleep(PAUSE);
    }

    fn drag(&self, from: (i16, i16), to: (i16, i16)) {
        let heights = to.1 - 3..to.1 + 3;
        self.gesture(heights, &format!("mousemove {} {} sleep 0.3 mousedown 1 sleep 0.3 mousemove {} {} sleep 0.3 mouseup 1", from.0, from.1, to.0, to.1));
    }

    fn press(&self, (x, y): (i16, i16), changes: Range<i16>) {
        self.gesture(changes, &format!("mousemove {x} {y} click 1"));
    }

    /// Drags sideways at the height `y`, and holds the button down until the drag `has_worked`. On
    /// a busy machine, the editor could otherwise get the move and the release in one frame.
    fn drag_until(&self, [from, to]: [i16; 2], y: i16, has_worked: impl Fn() -> bool) {
        xdotool(&format!("mousemove {from} {y} sleep 0.3 mousedown 1 sleep 0.3"));
        // The first moves are short, so that a late frame still finds the pointer on the control.
        for part in [32, 16, 8, 4, 2, 1] {
            xdotool(&format!("mousemove {} {y} sleep 0.1", from + (to - from) / part));
        }
        self.framed.until("the drag", has_worked);
        xdotool("mouseup 1");
        thread::sleep(PAUSE);
    }

    fn select(&self, beats: Range<f64>) {
        self.has_selected.set(true);
        let [from, to] = [beats.start, beats.end].map(|beats| self.x(beats));
        let is_lit = |x: i16| self.desktop.colour((x, STRIP_Y))[0] > 160;
        let before = self.desktop.strip(STRIP_Y..STRIP_Y + 1);
        // A drag from the very end of a selection would move that end.
        self.drag_until([from + 10, to], STRIP_Y, || {
            is_lit(from + 4) && is_lit(to - 4) && self.desktop.strip(STRIP_Y..STRIP_Y + 1) != before
        });
    }

    /// Clicks an item of a menu that is opening, once the item has lit up under the pointer.
    fn choose(&self, (x, y): (i16, i16)) {
        xdotool(&format!("mousemove {x} {y}"));
        let is_lit = |y: i16| self.desktop.colour((x, y)) == HOVERED;
        self.framed.until("the menu", || (y - 10..y + 10).filter(|&y| is_lit(y)).count() > 5);
        click((x, y));
    }

    /// Puts the playhead at the start of the song, where [`Self::x`] expects it.
    fn rewind(&self) {
        self.track.run(|deck| deck.song.sample = 0);
        self.track.record(1);
    }

    fn state(&self) -> Vec<u8> {
        self.track.plugin.save()
    }

    /// Makes a change, and waits until the plugin has it.
    fn change(&self, change: impl FnOnce()) {
        let before = self.state();
        change();
        self.framed.until("the change", || self.state() != before);
        thread::sleep(PAUSE);
    }

    /// Makes a change, sees that one Undo takes all of it back, and returns what then plays.
    fn one_step(&self, change: impl FnOnce()) -> Vec<f32> {
        let before = self.state();
        self.change(change);
        let after = self.state();
        for (button, expected) in [(UNDO, &before), (REDO, &after)] {
            self.press(button, STRIP_Y..HEIGHTS.end);
            self.framed.until("undo or redo", || self.state() == *expected);
        }
        self.heard()
    }

    /// Each sixteenth of the first 20 bars, having checked those in view against the screen.
    fn heard(&self) -> Vec<f32> {
        self.heard_with_mute(0..0)
    }

    /// Like [`Self::heard`]. In the `muted` steps, the lane must be silent and its curve dimmed.
    fn heard_with_mute(&self, muted: Range<usize>) -> Vec<f32> {
        self.track.run(|deck| deck.song.sample = 0);
        let take = self.track.record(20 * BAR);
        let values = Vec::from_iter(take.value(1).iter().skip(STEP / 2).step_by(STEP).copied());
        self.rewind();
        xdotool("mousemove 0 0");
        let is_drawn = |step: usize| {
            let bottom =
                f32::from(HEIGHTS.end - BUTTONS_HEIGHT * i16::from(self.has_selected.get()));
            let top = HEIGHTS.start + SCENES_HEIGHT * i16::from(self.has_scenes.get());
            let row = (values[step] * NOTES).floor().min(NOTES - 1.0);
            let height = if self.plays_notes { (row + 0.5) / NOTES } else { values[step] };
            let y = bottom - height * (bottom - f32::from(top));
            // A fill can jump in the middle of a sixteenth, so look just after that.
            let x = self.x((step as f64 + 0.5) / 4.0) + i16::from(self.has_scenes.get());
            if muted.contains(&step) {
                let is_dim = |y| self.desktop.colour((x, y))[0] <= 200;
                return values[step] == 0.0 && (step % 16 != 8 || (top..bottom as i16).all(is_dim));
            }
            (-1..=1).any(|off| self.desktop.colour((x, y as i16 + off))[0] > 200)
        };
        let shown = 2..(3.0 * self.span) as usize - 2;
        self.framed.until("the graph to show what plays", || shown.clone().all(is_drawn));
        self.desktop.picture(&format!("future-{}", self.state().len()));
        values
    }
}

fn changed(before: &[f32], after: &[f32]) -> Vec<usize> {
    (0..before.len()).filter(|&step| before[step] != after[step]).collect()
}

/// The step after the hold that `step` is in. Keep widens a selection to there.
fn hold_end(values: &[f32], step: usize) -> usize {
    (step..).find(|&later| values[later] != values[step]).unwrap()
}

#[test]
fn five_wishes_take_three_gestures_or_fewer_and_outlast_a_song_in_ardour() {
    on_a_display(|desktop| {
        let track = &Track::playing(Layout::Cv, "lane1.midi.send=note");
        let mut bench = Bench { plays_notes: true, ..Bench::open(desktop, track) };
        let plain = bench.heard();

        // Change one note.
        let pinned = bench.one_step(|| bench.drag((bench.x(5.6), 180), (bench.x(5.9), 240)));
        let note = changed(&plain, &pinned);
        assert!(
            note.contains(&22) && note.iter().all(|&step| plain[step] == plain[22]),
            "{note:?}"
        );

        bench.show_16_bars();
        // Keep four bars and re-roll the rest.
        bench.select(0.0..16.0);
        assert_eq!(bench.one_step(|| click(KEEP)), pinned);
        let rolled = bench.one_step(|| click(DICE));
        assert_eq!(changed(&pinned, &rolled), Vec::from_iter(hold_end(&pinned, 63)..plain.len()));

        // Pick the best of eight takes.
        bench.select(16.0..24.0);
        bench.press(TAKES, 428..448);
        bench.framed.until("the takes", || {
            desktop.strip(428..448).chunks(4).any(|pixel| pixel[2] > 220 && pixel[0] < 120)
        });
        let chosen = bench.one_step(|| click(THIRD_TAKE));
        assert_eq!(changed(&rolled, &chosen), Vec::from_iter(64..96));

        // Make chorus 2 repeat chorus 1.
        bench.select(12.0..24.0);
        bench.press(COPY_TO, 298..306);
        let copied = bench.one_step(|| click((bench.x(33.0), 180)));
        assert_eq!(copied[128..176], chosen[48..96]);

        // Restore the song after eight bars are inserted at the top.
        bench.select(0.0..32.0);
        let moved = bench.one_step(|| click(INSERT_BARS));
        assert_eq!(moved[128..], copied[..192]);

        let [saved, reopened] = [bench.state(), ardour::saved_and_reopened(&bench.state())];
        let reopened = Track::loaded(Layout::Cv, &reopened).started();
        assert_eq!(
            State::parse(&as_clap_state(&reopened.plugin.save())),
            State::parse(&as_clap_state(&saved))
        );
    });
}

#[test]
fn kept_bars_outlast_another_source_the_dice_and_reopening_and_loop_repeats_them() {
    on_a_display(|desktop| {
        let track = &Track::playing(Layout::Cv, "lane1.midi.send=note");
        let mut bench = Bench { plays_notes: true, ..Bench::open(desktop, track) };
        bench.show_16_bars();
        let plain = bench.heard();
        let played = |state: &[u8]| Track::loaded(Layout::Cv, state).started().record(12 * BAR);
        let before = played(&bench.state());

        bench.select(0.0..16.0);
        assert_eq!(bench.one_step(|| click(KEEP)), plain);
        bench.press(SOURCE, MECHANICAL.1 - 3..MECHANICAL.1 + 3);
        let other_source = bench.one_step(|| bench.choose(MECHANICAL));
        assert_eq!(changed(&plain, &other_source)[0], hold_end(&plain, 63));
        let rolled = bench.one_step(|| click(DICE));
        assert_eq!(changed(&plain, &rolled), Vec::from_iter(hold_end(&plain, 63)..plain.len()));

        let reopened = played(&ardour::saved_and_reopened(&bench.state()));
        let kept = ..4 * BAR;
        assert!(reopened.value(1)[kept] == before.value(1)[kept]);
        assert!(reopened.gate(1)[kept] == before.gate(1)[kept]);
        assert!(reopened.value(1) != before.value(1));

        assert_eq!(bench.one_step(|| click(LOOP)), plain[..64].repeat(5));
        assert!(played(&bench.state()).value(1) == before.value(1)[kept].repeat(3));
    });
}
