//! Six things that a user wants of scenes. Each takes at most four gestures, can be undone, and
//! then plays as the graph shows it.

use std::ops::Range;

use egui::{Rangef, vec2};
use egui_kittest::kittest::Queryable;
use fermata_dsp::guest::{GuestPort, Piece, Place};
use fermata_dsp::table::KNOBS;
use fermata_dsp::{Block, MidiEvent, MidiOut, Transport};

use crate::edits::{changed, wide};
use crate::graph::{painted, y_at};
use crate::mock_rack::GAIN;
use crate::rig::Rig;
use crate::studio::{SAMPLE_RATE, TEMPO};

const SAMPLES_PER_BEAT: f64 = SAMPLE_RATE * 60.0 / TEMPO;
/// The room above and below the selected lane's curve.
const MARGINS: [f32; 2] = [19.0, 12.0];

impl Rig {
    /// Drags a control up by this many points.
    pub fn turn(&mut self, label: &str, points: f32) {
        self.drag(self.rect(label).center(), vec2(0.0, -points));
    }

    /// Checks that the engine plays lane 1 as the graph draws it, from the song's start to the
    /// graph's right edge, and that the lane is silent in `muted`.
    #[track_caller]
    pub fn assert_plays_what_is_drawn(&mut self, muted: Range<f64>) {
        self.rewind();
        let (curve, row, shown) =
            (painted(self, 1), self.rect("Lane 1 graph"), self.visible_beats());
        let y = Rangef::new(row.top() + MARGINS[0], row.bottom() - MARGINS[1]);
        let beats_at = |x: f32| {
            shown.start + f64::from((x - row.left()) / row.width()) * (shown.end - shown.start)
        };
        let sample_at = |x: f32| (beats_at(x) * SAMPLES_PER_BEAT) as usize;
        self.studio().sample = 0;
        let played = &self.studio().play((shown.end * SAMPLES_PER_BEAT) as usize)[0];
        let first = self.graph_point(1, 0.0).x as usize + 3;
        for x in (first..row.right() as usize - 3).map(|x| x as f32) {
            let is_muted = muted.contains(&beats_at(x));
            let drawn = if is_muted { 0.0 } else { (y.max - y_at(&curve, x)) / y.span() };
            // The line has a corner at most once a point, so it is true to within a point.
            let near = played[sample_at(x - 1.01)..=sample_at(x + 1.01)].iter().copied();
            let (low, high) = (near.clone().fold(1.0, f32::min), near.fold(0.0, f32::max));
            let is_true = (low - 0.002..=high + 0.002).contains(&drawn);
            assert!(is_true, "drew {drawn} at beat {}, played {low} to {high}", beats_at(x));
        }
        self.rewind();
    }

    fn rewind(&mut self) {
        self.studio().sample = 0;
        self.studio().play(64);
        self.run_steps(2);
    }

    /// Does a task, and checks that it took `gestures`, and that undo and redo reverse all of it.
    #[track_caller]
    fn task(&mut self, gestures: usize, task: impl FnOnce(&mut Self)) {
        let (before, presses) = (self.full_patch(), self.presses);
        task(self);
        assert_eq!(self.presses - presses, gestures);
        let after = self.full_patch();
        assert!(after != before);
        for (button, expected) in [("Undo", before), ("Redo", after)] {
            for _ in 0..gestures {
                if self.full_patch() != expected {
                    self.click(button);
                }
            }
            assert!(self.full_patch() == expected, "after {button}");
        }
    }

    /// How far the engine has an effect's knob turned at `beats`.
    fn travel_at(&mut self, key: &str, beats: f64) -> f64 {
        self.studio().sample = (beats * SAMPLES_PER_BEAT) as i64;
        self.studio().play(64);
        let knob = KNOBS.iter().find(|knob| knob.key() == Some(key)).unwrap();
        self.studio().engine.snapshot().travel(knob).into()
    }
}

/// How far a control on the screen is turned, from 0 to 1.
fn shown_travel(rig: &Rig, key: &str) -> f64 {
    let setting = fermata_patch::find(key).unwrap();
    let node = rig.get_by_label(&setting.name);
    setting.to_travel(egui_kittest::kittest::NodeT::accesskit_node(&node).numeric_value().unwrap())
}

#[test]
fn a_lane_is_muted_for_the_verse() {
    let mut rig = wide("");
    let plain = rig.heard(1, 0..48);
    rig.task(2, |rig| {
        rig.select(16.0..32.0);
        rig.click("Mute here");
    });
    assert_eq!(changed(&plain, &rig.heard(1, 0..48)), Vec::from_iter(64..128));
    assert!((rig.rect("Muted").center().x - rig.graph_point(1, 24.0).x).abs() < 2.0);
    rig.assert_plays_what_is_drawn(16.0..32.0);
}

#[test]
fn every_fourth_bar_has_a_faster_fill() {
    let mut rig = wide("");
    let (plain, fast) = (rig.heard(1, 0..64), Rig::new("lane1.division=1/32").heard(1, 0..64));
    rig.task(4, |rig| {
        rig.select(12.0..16.0);
        rig.click("Fill");
        rig.choose_for_stretch(1, "Every 4 bars");
    });
    let expected = (0..256).map(|step| if step % 64 < 48 { plain[step] } else { fast[step] });
    assert_eq!(rig.heard(1, 0..64), Vec::from_iter(expected));
    // Over 16 bars, the fill's steps are too narrow for a line.
    rig.click("Zoom in");
    rig.assert_plays_what_is_drawn(0.0..0.0);
}

#[test]
fn eight_bars_build_up() {
    let mut rig = wide("lane1.to.cutoff=0");
    let closed = rig.travel_at("fx.cutoff_hz", 0.0);
    rig.task(4, |rig| {
        rig.select(8.0..40.0);
        rig.click("Place a scene");
        rig.click("Build-up");
        rig.turn("Cutoff", 60.0);
    });
    let open = shown_travel(&rig, "fx.cutoff_hz");
    assert!(open > closed + 0.2);
    for (beats, share) in [(7.0, 0.0), (16.0, 0.25), (24.0, 0.5), (39.0, 31.0 / 32.0), (41.0, 0.0)]
    {
        let expected = closed + share * (open - closed);
        assert!((rig.travel_at("fx.cutoff_hz", beats) - expected).abs() < 0.002, "{beats}");
    }

    // A lane's range glides with the same ramp, and the graph shows that.
    rig.click("Outputs: Range");
    rig.turn("Lane 1 Min", 150.0);
    rig.assert_plays_what_is_drawn(0.0..0.0);
}

#[test]
fn one_macro_opens_the_filter_and_the_echo() {
    let mut rig = Rig::new("lane1.to.cutoff=0");
    let (closed, mut open) = (rig.travel_at("fx.cutoff_hz", 0.0), 0.0);
    rig.task(4, |rig| {
        rig.click("New scene");
        rig.turn("Cutoff", 60.0);
        open = shown_travel(rig, "fx.cutoff_hz");
        rig.click("Effects: Echo");
        rig.turn("Echo", 150.0);
    });
    let echo = shown_travel(&rig, "fx.echo");
    assert!(open > closed + 0.2 && echo > 0.5);
    for _ in 0..3 {
        let amount = rig.value("scene1.amount");
        let cutoff = closed + amount * (open - closed);
        assert!((rig.travel_at("fx.cutoff_hz", 1.0) - cutoff).abs() < 0.002, "{amount}");
        assert!((rig.travel_at("fx.echo", 2.0) - amount * echo).abs() < 0.002, "{amount}");
        rig.turn("Scene 1 Amount", 120.0);
    }
    assert!(rig.has("Playing at 100 %"));
    rig.assert_plays_what_is_drawn(0.0..0.0);
}

#[test]
fn a_key_plays_a_scene() {
    let mut rig = Rig::new("");
    let plain = rig.heard(1, 0..8);
    rig.task(3, |rig| {
        rig.click("New scene");
        rig.turn("Lane 1 Bias", 80.0);
        rig.click("Hold");
    });
    assert!(rig.texts().contains(&"C1") && rig.has("Not playing now"));
    assert_eq!(rig.heard(1, 0..8), plain);

    for (status, is_playing) in [(0x90, true), (0x80, false)] {
        rig.studio().midi_in.push(MidiEvent { timing: 0, bytes: [status, 24, 100] });
        assert_eq!(rig.heard(1, 0..8) != plain, is_playing);
        assert_eq!(rig.has("Playing at 100 %"), is_playing);
        rig.assert_plays_what_is_drawn(0.0..0.0);
    }
}

/// A guest that only notes where its first slot is.
struct SlotWatcher(f64);

impl MidiOut for SlotWatcher {
    fn send(&mut self, _: MidiEvent) -> bool {
        true
    }
}

impl GuestPort for SlotWatcher {
    fn place(&self) -> Place {
        Place::Effect
    }

    fn play(&mut self, piece: Piece<'_, '_>) {
        self.0 = piece.slots.travels[0];
    }
}

#[test]
fn a_scene_moves_a_guests_knob() {
    let mut rig = Rig::rack_with("", &[GAIN]);
    rig.task(4, |rig| {
        rig.select(4.0..8.0);
        rig.click("Place a scene");
        rig.click("Empty scene");
        rig.turn("Slot 1 Value", 200.0);
    });
    assert_eq!(rig.get_by_label("Slot 1 Value").value().unwrap(), "12.0 dB");
    for (beats, travel) in [(3.0, 0.625), (5.0, 1.0), (9.0, 0.625)] {
        let (studio, mut guest, mut audio) = (rig.studio(), SlotWatcher(-1.0), [0.0; 64]);
        let transport = Transport::rolling((beats * SAMPLES_PER_BEAT) as i64, SAMPLE_RATE, TEMPO);
        let mut main = [audio.as_mut_slice()];
        studio.engine.set(&studio.patch.settings);
        let mut block = Block::new(&mut main);
        studio.engine.process_with_guest(Some(&transport), &mut block, 0..64, &[], &mut guest);
        assert_eq!(guest.0, travel, "{beats}");
    }
    rig.click("Done");
    assert_eq!(rig.get_by_label("Slot 1 Value").value().unwrap(), "3.0 dB");

    // The next parameter in that slot must not inherit the scene's value.
    rig.click("Deselect");
    rig.click("Slot 1 menu");
    rig.click("Clear");
    assert_eq!(rig.scene(1), [""; 0]);
}
