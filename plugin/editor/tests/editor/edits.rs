//! Editing the future in the graph: holds, selected bars and takes.

use std::ops::Range;
use std::time::{Duration, Instant};

use egui::{Key, PointerButton, Pos2, Vec2, vec2};
use fermata_dsp::settings::Edit;
use fermata_dsp::{Bars, Meter};

use crate::rig::Rig;

/// Samples in a sixteenth.
const STEP: usize = 6000;

impl Rig {
    pub fn select(&mut self, beats: Range<f64>) {
        let y = self.rect("Select bars").center().y;
        let [from, to] = [beats.start, beats.end].map(|at| Pos2::new(self.graph_point(1, at).x, y));
        // Begin inside the first bar, because a drag from the end of a selection would move that end.
        let from = from + egui::vec2(10.0 * f32::from(self.has("Deselect")), 0.0);
        self.drag(from, to - from);
    }

    pub fn edits(&self, lane: usize) -> Vec<Edit> {
        self.state().studio.patch.settings.edits.of_lane(lane - 1).collect()
    }

    /// What the engine plays in the middle of each sixteenth. The playhead is then put back.
    pub fn heard(&mut self, lane: usize, beats: Range<usize>) -> Vec<f32> {
        let studio = self.studio();
        let mut value = |step: usize| {
            studio.sample = (step * STEP + STEP / 2) as i64;
            studio.play(1)[lane - 1][0]
        };
        let values = (4 * beats.start..4 * beats.end).map(&mut value).collect();
        studio.sample = 0;
        studio.play(64);
        self.step();
        values
    }

    pub fn choose_for_hold(&mut self, beats: f64, item: &str) {
        let at = self.graph_point(1, beats);
        self.hover_at(at);
        self.button(at, PointerButton::Secondary, true);
        self.button(at, PointerButton::Secondary, false);
        self.run_steps(2);
        self.click(item);
    }

    pub fn wait_for_takes(&mut self) {
        let started = Instant::now();
        while self.has("Searching…") {
            assert!(started.elapsed() < Duration::from_secs(120));
            std::thread::sleep(Duration::from_millis(10));
            self.step();
        }
    }
}

/// Opens on 16 bars, from a little before the first.
pub fn wide(assignments: &str) -> Rig {
    let mut rig = Rig::new(assignments);
    (0..2).for_each(|_| rig.click("Zoom out"));
    rig
}

pub fn changed(before: &[f32], after: &[f32]) -> Vec<usize> {
    (0..before.len()).filter(|&step| before[step] != after[step]).collect()
}

/// The steps of the hold that `step` is in.
pub fn hold(values: &[f32], step: usize) -> Range<usize> {
    let is_other = |other: &usize| values[*other] != values[step];
    (0..step).rfind(is_other).unwrap() + 1..(step..).find(is_other).unwrap()
}

#[test]
fn a_drag_however_slanted_changes_only_the_hold_under_it_in_one_step_of_undo() {
    for by in [vec2(0.0, -40.0), vec2(70.0, -25.0), vec2(-300.0, 900.0)] {
        let mut rig = Rig::new("");
        let (patch, before) = (rig.studio().patch.clone(), rig.heard(1, 0..16));
        rig.drag(rig.graph_point(1, 5.6), by);
        let after = rig.heard(1, 0..16);
        assert_eq!(changed(&before, &after), Vec::from_iter(hold(&before, 22)), "{by}");
        assert_eq!(after[22] > before[22], by.y < 0.0);
        rig.click("Undo");
        assert!(rig.studio().patch == patch && !rig.is_enabled("Undo"));
    }
}

#[test]
fn a_click_or_a_level_drag_changes_nothing_and_a_double_click_releases() {
    let mut rig = Rig::new("");
    let at = rig.graph_point(1, 5.6);
    [Vec2::ZERO, vec2(200.0, 3.0)].into_iter().for_each(|by| rig.drag(at, by));
    assert!(!rig.is_enabled("Undo"));
    rig.drag(at, vec2(0.0, 30.0));
    assert_eq!(rig.edits(1).len(), 1);
    rig.click_at(at, 2);
    assert_eq!(rig.edits(1), []);
}

#[test]
fn a_pin_snaps_to_the_levels_the_bank_or_the_scale() {
    let pinned = |lane: &str| {
        let mut rig = Rig::new(lane);
        let way = if rig.heard(1, 5..6)[2] > 0.5 { 1.0 } else { -1.0 };
        rig.drag(rig.graph_point(1, 5.6), vec2(0.0, 71.0 * way));
        rig.edits(1)[0].value.unwrap()
    };
    assert_eq!((pinned("lane1.levels=5") * 4.0).fract(), 0.0);
    assert!([0.1, 0.45, 0.9].contains(&pinned("lane1.bank=0.9,0.1,0.45")));
    assert!(((pinned("lane1.midi.send=note") * 11.0).fract() - 0.5).abs() < 0.001);
}

#[test]
fn a_holds_menu_rerolls_rests_ties_and_releases_it() {
    let mut rig = Rig::new("lane1.midi.send=note");
    let before = rig.heard(1, 0..16);
    let steps = hold(&before, 22);
    rig.choose_for_hold(5.6, "Re-roll the hold");
    assert_eq!(changed(&before, &rig.heard(1, 0..16)), Vec::from_iter(steps.clone()));
    rig.choose_for_hold(5.6, "Rest");
    let [edit] = rig.edits(1)[..] else { panic!("{:?}", rig.edits(1)) };
    assert!(
        edit.rest && 4.0 * edit.from == steps.start as f64 && 4.0 * edit.to == steps.end as f64
    );
    rig.choose_for_hold(5.6, "Release");
    assert_eq!(rig.edits(1), []);
    rig.choose_for_hold(5.6, "Tie");
    assert_eq!(hold(&rig.heard(1, 0..16), 22), hold(&before, steps.start - 1).start..steps.end);
}

#[test]
fn a_pin_in_another_edit_leaves_the_rest_of_that_as_it_was_and_is_released_into_it() {
    let mut rig = Rig::new("lane1.edits={from=0,to=11,seed=4,vary=0.5,fade=1}");
    let (edits, before) = (rig.edits(1), rig.heard(1, 0..12));
    rig.drag(rig.graph_point(1, 0.6), vec2(0.0, 30.0));
    assert!(rig.says("part of a fade") && rig.edits(1) == edits);
    rig.drag(rig.graph_point(1, 5.6), vec2(0.0, if before[22] > 0.5 { 30.0 } else { -30.0 }));
    assert_eq!(changed(&before, &rig.heard(1, 0..12)), Vec::from_iter(hold(&before, 22)));
    rig.click_at(rig.graph_point(1, 5.6), 2);
    assert_eq!(rig.edits(1), edits);
}

#[test]
fn kept_bars_outlast_the_dice_with_the_lane_that_is_mixed_into_them() {
    let mut rig = wide("lane2.on=on lane2.link.lane=1 lane2.link.mode=multiply");
    rig.click("Lane 2");
    let before = rig.heard(2, 0..32);
    rig.select(0.3..15.6);
    rig.click("Keep");
    rig.click("Roll the dice");
    // The last kept hold of each lane may reach a little way into bar 5.
    let changed = changed(&before, &rig.heard(2, 0..32));
    assert!((64..72).contains(&changed[0]) && changed.iter().copied().eq(changed[0]..128));
}

#[test]
fn a_reroll_or_vary_stays_in_the_selection_and_its_lanes_and_clear_takes_it_back() {
    let mut rig = wide("lane2.on=on");
    let before = [1, 2].map(|lane| rig.heard(lane, 0..24));
    let jumps = |values: &[f32]| changed(&values[33..63], &values[34..]);
    rig.select(8.0..16.0);
    rig.click("Re-roll the values");
    let after = rig.heard(1, 0..24);
    assert_eq!(
        (changed(&before[0], &after), jumps(&after)),
        ((32..64).collect(), jumps(&before[0]))
    );
    assert_eq!(rig.edits(2), []);

    rig.click("Select in all lanes");
    rig.click("Vary");
    rig.click("100 %");
    assert_eq!(changed(&before[1], &rig.heard(2, 0..24)), Vec::from_iter(32..64));
    rig.click("Re-roll the rhythm");
    assert!([1, 2].iter().all(|&lane| rig.edits(lane)[0].rhythm_seed.is_some()));
    rig.click("Clear");
    assert_eq!([1, 2].map(|lane| rig.heard(lane, 0..24)), before);
}

#[test]
fn a_copy_repeats_the_selection_with_its_edits_at_a_click_or_a_typed_bar() {
    for lane in ["lane1.division=1/8t", "lane1.clock=free lane1.rate_hz=4"] {
        let mut rig =
            wide(&format!("{lane} lane1.edits=[{{from=1,to=2,value=1}},{{from=3,to=5,vary=1}}]"));
        rig.select(0.0..12.0);
        rig.click("Copy to");
        rig.click_at(rig.graph_point(1, 24.5), 1);
        assert_eq!(rig.heard(1, 24..36), rig.heard(1, 0..12), "{lane}");
        rig.click("Copy to");
        rig.type_text("101");
        rig.press(Key::Enter);
        assert!(rig.visible_beats().contains(&400.0));
        rig.click("Roll the dice");
        assert_eq!(rig.heard(1, 400..412), rig.heard(1, 0..12), "{lane}");
    }
}

#[test]
fn inserted_bars_move_every_lane_and_edit_and_removing_them_moves_it_all_back() {
    let song = "lane1.edits=[{from=2,to=3,value=1},{from=9,to=20,seed=3,vary=0.4}] \
                lane2.on=on lane2.division=1/8t lane2.loop.steps=7 lane2.edits={from=12,shift=-5} \
                lane3.on=on lane3.clock=free lane3.rate_hz=3 lane3.edits={from=7,to=9,value=0}";
    for start in [0, 12] {
        let mut rig = wide(song);
        let (patch, before) =
            (rig.studio().patch.clone(), [1, 2, 3].map(|lane| rig.heard(lane, 0..32)));
        rig.select(start as f64..start as f64 + 32.0);
        rig.click("Insert bars");
        let moved = |lane| [rig.heard(lane, 0..start), rig.heard(lane, start + 32..64)].concat();
        assert_eq!([1, 2, 3].map(moved), before, "at {start}");
        rig.click("Remove bars");
        assert_eq!(rig.studio().patch, patch, "at {start}");
        rig.click("Undo");
        rig.click("Undo");
        assert!(rig.studio().patch == patch && !rig.is_enabled("Undo"));
    }
}

#[test]
fn bars_inserted_at_the_top_move_a_lane_by_part_of_a_step_and_elsewhere_it_says_so() {
    let mut rig = wide("lane1.source=noise lane1.division=1/4d");
    let before = rig.heard(1, 0..8);
    rig.select(0.0..32.0);
    rig.click("Insert bars");
    assert!(before.iter().zip(rig.heard(1, 32..40)).all(|(a, b)| (a - b).abs() < 0.01));
    rig.select(36.0..40.0);
    rig.click("Insert bars");
    assert!(rig.says("to its nearest step"));
}

#[test]
fn a_take_is_played_and_kept_and_the_takes_can_be_sorted_and_paged() {
    let mut rig = wide("");
    let before = rig.heard(1, 0..24);
    rig.select(8.0..16.0);
    rig.click("Takes");
    rig.wait_for_takes();
    rig.click("More takes");
    rig.wait_for_takes();
    rig.click("Take 11");
    rig.click("Roll the dice");
    assert_eq!(rig.heard(1, 8..16), Rig::new("seed=11").heard(1, 8..16));
    rig.click("Undo");
    assert_eq!(changed(&before, &rig.heard(1, 0..24)), Vec::from_iter(32..64));

    let mut first = |order: &str| {
        rig.click(order);
        rig.wait_for_takes();
        rig.click("Take 1");
        rig.heard(1, 8..16)
    };
    let climb =
        |take: Vec<f32>| (take[16..].iter().sum::<f32>() - take[..16].iter().sum::<f32>()) / 16.0;
    assert!(climb(first("Rising")) > 0.5 && climb(first("Falling")) < -0.5);
    let jumps = |take: &[f32]| changed(&take[1..], take).len();
    let (busy, sparse) = (first("Busy"), first("Sparse"));
    assert!(jumps(&busy) >= 2 * jumps(&sparse));
    let gap =
        |take: &[f32]| take.iter().zip(&sparse).map(|(a, b)| (a - b).abs()).sum::<f32>() / 32.0;
    let alike = first("Like this one");
    assert!(gap(&alike) > 0.0 && gap(&alike) < 0.15, "{}", gap(&alike));
}

#[test]
fn the_window_goes_on_working_while_takes_are_sorted() {
    let mut rig =
        wide("lane1.clock=free lane1.rate_hz=9000 lane1.rule=rise lane1.source=qs lane1.move=1");
    rig.select(0.0..40.0);
    rig.click("Takes");
    rig.activate("Busy");
    rig.activate("Keep");
    assert!(rig.has("Searching…") && rig.edits(1).len() == 1);
    rig.click("Close the takes");
    assert!(rig.has("Mix"));
}

#[test]
fn past_the_limit_it_says_so_and_drops_nothing_and_undo_crosses_lanes() {
    let pins = (0..255).map(|beat| format!("{{from={},to={}.5,value=1}}", beat + 20, beat + 20));
    let mut rig = Rig::new(&format!("lane2.edits=[{}]", Vec::from_iter(pins).join(",")));
    rig.drag(rig.graph_point(1, 5.6), vec2(0.0, 30.0));
    let full = rig.studio().patch.clone();
    rig.drag(rig.graph_point(1, 9.6), vec2(0.0, 30.0));
    assert!(rig.says("at most 256 edits") && rig.studio().patch == full);

    let mut other = full.clone();
    other.settings.edits.clear(1);
    (0..200).for_each(|beat| {
        other.settings.edits.insert(0, Edit::new((beat + 9).into(), (beat + 10).into())).unwrap()
    });
    rig.studio().clipboard = Some(other.to_toml());
    rig.click("Browse presets");
    rig.click("Paste patch");
    assert_eq!(rig.studio().patch.settings, other.settings);
    rig.press(Key::Escape);
    rig.click("Undo");
    assert_eq!(rig.studio().patch.settings, full.settings);
}

#[test]
fn a_lane_off_the_timeline_says_why_it_has_no_edits() {
    let mut rig = Rig::new("lane1.restart=note");
    assert!(rig.says("Set its Restart to Timeline"));
    rig.drag(rig.graph_point(1, 5.6), vec2(0.0, 30.0));
    rig.select(0.0..4.0);
    assert!(rig.edits(1).is_empty() && !rig.has("Keep"));
}

#[test]
fn in_another_meter_it_offers_to_follow_and_selects_copies_and_exports_whole_bars() {
    let mut rig = wide("lane1.midi.send=note");
    assert!(!rig.has("Follow the song's bars"));
    rig.studio().engine.set_bars(Bars::through(Meter::new(7.0, 8.0).unwrap(), 4.0, Some(1)));
    rig.step();
    rig.click("Follow the song's bars");
    assert!(rig.value("lane1.follow_bars") == 1.0 && !rig.has("Follow the song's bars"));
    rig.select(4.2..10.5);
    rig.click("Copy to");
    rig.click_at(rig.graph_point(1, 25.5), 1);
    assert_eq!(rig.heard(1, 25..32), rig.heard(1, 4..11));

    rig.click("Export the selection");
    let file =
        std::fs::read(crate::export::exported(&mut rig, "Export MIDI", "Default bars 8 to 9.mid"));
    assert!(file.unwrap().windows(5).any(|event| event == [0xff, 0x58, 4, 7, 3]));
}

#[test]
fn either_end_of_a_selection_can_be_dragged() {
    let mut rig = Rig::new("");
    rig.select(4.0..8.0);
    let y = rig.rect("Select bars").center().y;
    for (from, to, expected) in
        [(8.0, 11.8, "Bars 2 to 3"), (4.0, 0.2, "Bars 1 to 3"), (11.95, 4.1, "Bar 1")]
    {
        let [from, to] = [from, to].map(|at| Pos2::new(rig.graph_point(1, at).x, y));
        rig.drag(from, to - from);
        assert_eq!(
            egui_kittest::kittest::Queryable::get_by_label(&*rig, "Select bars").value().unwrap(),
            expected
        );
    }
}
