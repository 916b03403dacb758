//! Kept holds, and the Loop button over edits.

use egui::{Key, vec2};

use crate::edits::{changed, hold, wide};
use crate::rig::Rig;

/// Keeps bars 1 to 4 and then chooses another source, so that only kept holds can play those bars
/// as before. Returns what they play.
fn with_kept_bars(assignments: &str) -> (Rig, Vec<f32>) {
    let mut rig = wide(assignments);
    let kept = rig.heard(1, 0..16);
    rig.select(0.0..16.0);
    rig.click("Keep");
    rig.choose_source("Mechanical (TM)");
    assert_eq!(rig.heard(1, 0..16), kept);
    (rig, kept)
}

#[test]
fn kept_bars_outlast_a_flowing_source_and_keep_is_one_step_of_undo() {
    let mut rig = wide("");
    let (patch, before) = (rig.studio().patch.clone(), rig.heard(1, 0..32));
    rig.select(0.0..16.0);
    rig.click("Keep");
    assert!(rig.texts().contains(&"Kept") && rig.heard(1, 0..32) == before);
    rig.choose_source("Noise");
    let after = rig.heard(1, 0..32);
    assert_eq!(changed(&before, &after), Vec::from_iter(hold(&before, 63).end..128));
    (0..2).for_each(|_| rig.click("Undo"));
    assert!(rig.studio().patch == patch && !rig.is_enabled("Undo"));
}

#[test]
fn a_flowing_lane_or_too_many_holds_keep_only_their_seeds_and_say_so() {
    for (lane, reason) in [
        ("lane1.source=noise", "Lane 1 flows"),
        ("lane1.clock=free lane1.rate_hz=4000", "room for 2048 kept holds"),
    ] {
        let mut rig = wide(lane);
        rig.select(0.0..16.0);
        rig.click("Keep");
        assert!(rig.says(reason) && rig.texts().contains(&"Seeds kept"), "{lane}");
        let before = rig.heard(1, 0..16);
        rig.click("Roll the dice");
        // In a flowing lane, the steps at the ends bend to meet the new pattern.
        assert_eq!(rig.heard(1, 0..16)[1..63], before[1..63], "{lane}");
    }
}

#[test]
fn a_kept_hold_can_be_dragged_tied_and_released() {
    let (mut rig, kept) = with_kept_bars("");
    let (patch, steps) = (rig.studio().patch.clone(), hold(&kept, 22));
    rig.drag(rig.graph_point(1, 5.6), vec2(0.0, if kept[22] > 0.5 { 30.0 } else { -30.0 }));
    assert_eq!(changed(&kept, &rig.heard(1, 0..16)), Vec::from_iter(steps.clone()));
    rig.click_at(rig.graph_point(1, 5.6), 2);
    assert_eq!(rig.studio().patch, patch);

    rig.choose_for_hold(5.6, "Tie");
    let tied = fermata_dsp::Pattern::new(&rig.studio().patch.settings, 0).hold(22);
    assert_eq!(
        (tied.start, tied.end),
        (hold(&kept, steps.start - 1).start as i64, steps.end as i64)
    );
    rig.choose_for_hold(5.6, "Release");
    assert_eq!(rig.studio().patch, patch);
}

#[test]
fn new_values_keep_the_rhythm_of_kept_bars_and_a_take_replaces_them_and_is_kept() {
    let (mut rig, kept) = with_kept_bars("");
    let jumps = |values: &[f32]| changed(&values[1..], values);
    rig.click("Re-roll the values");
    let redrawn = rig.heard(1, 0..16);
    assert_eq!((changed(&kept, &redrawn).len(), jumps(&redrawn)), (64, jumps(&kept)));
    rig.click("Vary");
    rig.click("100 %");
    let varied = rig.heard(1, 0..16);
    assert_eq!((changed(&redrawn, &varied).len(), jumps(&varied)), (64, jumps(&kept)));
    (0..2).for_each(|_| rig.click("Undo"));

    rig.click("Takes");
    rig.wait_for_takes();
    rig.click("Take 3");
    rig.click("Close the takes");
    rig.choose_source("Noise");
    assert_eq!(rig.heard(1, 0..16), Rig::new("lane1.source=tm seed=3").heard(1, 0..16));
}

#[test]
fn a_copy_that_the_patch_has_no_room_for_is_refused() {
    let holds = Vec::from_iter(
        (0..1100).map(|index| format!("[{},{}]", f64::from(index) / 100.0, index % 2)),
    );
    let mut rig = wide(&format!("lane1.edits={{from=0,to=12,holds=[{}]}}", holds.join(",")));
    let patch = rig.studio().patch.clone();
    rig.select(0.0..12.0);
    rig.click("Copy to");
    rig.type_text("101");
    rig.press(Key::Enter);
    assert!(rig.says("at most 2048 kept holds") && rig.studio().patch == patch);
}

#[test]
fn undo_brings_back_kept_holds_that_another_lane_had_taken_the_room_of() {
    let holds = Vec::from_iter((0..2000).map(|beat| format!("[{beat},0.5]"))).join(",");
    let mut rig = Rig::new(&format!("lane1.edits={{from=0,holds=[{holds}]}}"));
    let first = rig.studio().patch.settings;
    let other = format!("format = 1\nlane2.edits = [{{ from = 0, holds = [{holds}] }}]");
    rig.studio().clipboard = Some(other);
    rig.click("Browse presets");
    rig.click("Paste patch");
    assert_eq!((rig.edits(1).len(), rig.edits(2).len()), (0, 1));
    rig.press(Key::Escape);
    rig.click("Undo");
    assert!(rig.studio().patch.settings == first);
}

#[test]
fn loop_repeats_kept_bars_and_pins_but_not_over_other_kept_bars() {
    let (mut rig, _) = with_kept_bars("lane1.edits={from=2,to=3,value=1}");
    rig.select(36.0..40.0);
    rig.click("Keep");
    let (before, patch) = (rig.heard(1, 0..64), rig.studio().patch.clone());
    rig.select(0.0..16.0);
    rig.click("Loop the selection");
    let looped = rig.heard(1, 0..64);
    for pass in [0, 1, 3] {
        assert_eq!(looped[64 * pass..][..64], before[..64], "pass {pass}");
    }
    assert_eq!(looped[144..160], before[144..160]);

    // A hold of a later pass is pinned in that pass alone.
    let (at, patch_looped) = (rig.graph_point(1, 21.6), rig.studio().patch.clone());
    rig.drag(at, vec2(0.0, if looped[86] > 0.5 { 30.0 } else { -30.0 }));
    assert_eq!(changed(&looped, &rig.heard(1, 0..64)), Vec::from_iter(hold(&looped, 86)));
    rig.click("Undo");
    assert_eq!(rig.studio().patch, patch_looped);

    rig.click("Release loop");
    assert_eq!(rig.heard(1, 24..64), before[96..]);
    (0..2).for_each(|_| rig.click("Undo"));
    assert_eq!(rig.studio().patch, patch);
}

#[test]
fn loop_repeats_what_a_rule_an_earlier_loop_or_a_mixed_lane_showed() {
    for lanes in [
        "lane2.rule=rise",
        "lane2.loop.steps=7 lane2.loop.variation=0.5",
        "lane2.loop.steps=7",
        "lane2.link.lane=1 lane2.link.mode=multiply",
        "lane2.link.lane=1 lane2.link.clocked=on",
        "lane2.clock=free lane2.rate_hz=2000",
    ] {
        let mut rig = wide(&format!("lane2.on=on {lanes}"));
        rig.click("Lane 2");
        let shown = rig.heard(2, 4..12);
        rig.select(4.0..12.0);
        rig.click("Loop the selection");
        assert_eq!(rig.heard(2, 4..20), shown.repeat(2), "{lanes}");
    }
}

#[test]
fn loop_and_release_loop_lose_no_pin_and_no_kept_bar() {
    for edit in [
        "{from=0,to=64,value=1}",
        "{from=3.5,to=4.5,value=1}",
        "{from=0,to=9,holds=[[0,0.2],[3.5,0.9]]}",
        "{from=-4,to=4,holds=[[0,0.2],[4.5,0.9]]}",
    ] {
        let mut rig = wide(&format!("lane1.edits={edit}"));
        let patch = rig.studio().patch.clone();
        rig.select(0.0..4.0);
        rig.click("Loop the selection");
        rig.click("Release loop");
        assert!(rig.studio().patch == patch, "{edit}");
    }
}

#[test]
fn release_loop_frees_the_linked_lanes_that_loop_looped() {
    for link in ["lane2.link.clocked=on", "lane2.link.mode=multiply lane1.division=1/8"] {
        let mut rig = wide(&format!("lane2.on=on lane2.link.lane=1 {link}"));
        let before = [1, 2].map(|lane| rig.heard(lane, 16..32));
        rig.click("Lane 2");
        rig.select(4.0..12.0);
        rig.click("Loop the selection");
        rig.click("Release loop");
        assert!([1, 2].map(|lane| rig.heard(lane, 16..32)) == before, "{link}");
    }
    let mut rig =
        wide("lane2.link.lane=1 lane2.link.mode=multiply lane1.loop.steps=7 lane2.loop.steps=16");
    rig.click("Lane 2");
    rig.click("Release loop");
    assert_eq!((rig.value("lane1.loop.steps"), rig.value("lane2.loop.steps")), (7.0, 0.0));
}

#[test]
fn an_action_on_kept_bars_leaves_no_sliver_of_the_holds_that_cross_their_ends() {
    let kept = "lane1.edits={from=3,to=9.5,holds=[[0,0.2],[2,0.9],[4,0.4]]}";
    for action in ["Clear", "Re-roll", "Re-roll the rhythm", "Takes", "Re-roll the values"] {
        let mut rig = wide(kept);
        rig.select(4.0..8.0);
        rig.click(action);
        if action == "Takes" {
            rig.wait_for_takes();
            rig.click("Take 3");
        }
        let times = Vec::from_iter(rig.edits(1).iter().map(|edit| edit.from..edit.to));
        let expected = match action {
            "Clear" => None,
            "Re-roll the values" => Some(3.0..9.5),
            _ => Some(4.0..8.0),
        };
        assert_eq!(times, Vec::from_iter(expected), "{action}");
    }
}

#[test]
fn clearing_kept_bars_inside_a_re_roll_clears_only_those_bars() {
    let [mut rig, mut unkept] = [(); 2].map(|()| wide("lane1.edits={from=0,to=32,value_seed=7}"));
    for (rig, actions) in [(&mut rig, &["Keep", "Clear"][..]), (&mut unkept, &["Clear"])] {
        rig.select(8.0..12.0);
        actions.iter().for_each(|action| rig.click(action));
    }
    assert_eq!(rig.edits(1), unkept.edits(1));
}

#[test]
fn an_edit_that_a_repeat_hides_outlasts_a_pin_and_another_loop() {
    for hidden in ["value_seed=7", "shift=-32"] {
        let mut rig =
            wide(&format!("lane1.edits={{from=32,to=48,{hidden}}} lane1.repeat={{from=0,to=16}}"));
        let (patch, looped) = (rig.studio().patch.clone(), rig.heard(1, 0..64));
        for beats in [32.1, 37.6] {
            let step = (4.0 * beats) as usize;
            let by = vec2(0.0, if looped[step] > 0.5 { 30.0 } else { -30.0 });
            rig.drag(rig.graph_point(1, beats), by);
            assert!(changed(&looped, &rig.heard(1, 0..64)).contains(&step));
            rig.choose_for_hold(beats, "Release");
            assert!(rig.studio().patch == patch, "{hidden} at {beats}");
        }
        rig.select(36.0..40.0);
        rig.click("Loop the selection");
        assert_eq!(rig.says("the loop hides"), hidden == "value_seed=7");
        assert!(rig.edits(1).iter().copied().eq(patch.settings.edits.of_lane(0)), "{hidden}");
    }
}

#[test]
fn inserting_or_removing_bars_resizes_a_repeat_or_warns_that_its_passes_are_out_of_place() {
    for (action, beats, repeat, warns) in [
        ("Insert bars", 32.0..36.0, 8.0..24.0, true),
        ("Remove bars", 32.0..36.0, 8.0..24.0, true),
        ("Insert bars", 32.0..48.0, 8.0..24.0, false),
        ("Insert bars", 0.0..4.0, 12.0..28.0, false),
        ("Insert bars", 4.0..8.0, 12.0..28.0, true),
        ("Insert bars", 12.0..16.0, 8.0..28.0, true),
        ("Remove bars", 20.0..28.0, 8.0..20.0, true),
        ("Remove bars", 4.0..12.0, 4.0..16.0, true),
    ] {
        let mut rig = wide("lane1.repeat={from=8,to=24}");
        rig.select(beats.clone());
        rig.click(action);
        assert_eq!(rig.says("Check the loop of lane 1"), warns, "{action} {beats:?}");
        assert_eq!(rig.studio().patch.settings.edits.repeat(0), Some(repeat), "{action} {beats:?}");
    }
}

#[test]
fn clear_leaves_a_kept_bar_that_shares_a_hold_with_the_selection() {
    let mut rig = wide("lane1.edits={from=0,to=9,holds=[[0,0.2],[3.5,0.9]]}");
    let kept = rig.heard(1, 4..9);
    rig.select(0.0..4.0);
    rig.click("Clear");
    assert_eq!(rig.heard(1, 4..9), kept);
}

#[test]
fn moves_and_figures_can_be_set_while_a_flowing_lane_has_kept_holds() {
    let keys = ["move", "ease", "lead", "hold.shape", "hold.amount", "hold.chance"];
    for (edit, applies) in [("{from=0,to=4,holds=[[0,1]]}", true), ("{from=0,seed=1}", false)] {
        let mut rig = wide(&format!(
            "lane1.source=noise lane1.move=0.6 lane1.hold.shape=swell lane1.edits={edit}"
        ));
        let rows = fermata_patch::settings().iter().filter(|row| row.lane == Some(0));
        let rows = rows.filter(|row| keys.contains(&row.short_key()));
        let shown = Vec::from_iter(rows.map(|row| row.applies(&rig.studio().patch.settings)));
        assert_eq!(shown, [applies; 6], "{edit}");
    }
}
