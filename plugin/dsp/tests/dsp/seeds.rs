//! A lane's seeds are said to apply exactly when they change its curve.

use fermata_dsp::settings::Edit;
use fermata_dsp::table::find;

use crate::lanes::held;
use crate::rig::{edited, patch};

/// Whether the rhythm seed and the value seed apply to a Wave lane with one edit. Each answer is
/// checked against the lane's curve.
fn seeds_that_apply(assignments: &str, set_up: fn(&mut Edit)) -> [bool; 2] {
    let mut settings = patch(&format!("lane1.source=wave {assignments}"));
    let mut edit = Edit::new(0.0, 16.0);
    set_up(&mut edit);
    settings.edits.insert(0, edit).unwrap();
    ["lane1.rhythm_seed", "lane1.value_seed"].map(|key| {
        let reseeded = edited(settings, &format!("{key}=7"));
        let changes = held(&reseeded, 0, 0..64) != held(&settings, 0, 0..64);
        assert_eq!(find(key).unwrap().applies(&settings), changes, "{key} with {edit:?}");
        changes
    })
}

#[test]
fn an_edit_that_varies_a_wave_uses_the_lane_s_seeds_unless_it_has_its_own() {
    for lane in ["", "lane1.sample=on"] {
        assert_eq!(seeds_that_apply(lane, |edit| edit.vary = 0.5), [true, true]);
        let own_rhythm = |edit: &mut Edit| (edit.vary, edit.rhythm_seed) = (0.5, Some(3));
        assert_eq!(seeds_that_apply(lane, own_rhythm), [false, true]);
        let own_values = |edit: &mut Edit| (edit.vary, edit.value_seed) = (0.5, Some(3));
        assert_eq!(seeds_that_apply(lane, own_values), [true, false]);
    }
}

#[test]
fn an_edit_that_varies_nothing_leaves_a_wave_without_seeds() {
    assert_eq!(seeds_that_apply("", |edit| edit.shift = 1.0), [false; 2]);
    assert_eq!(seeds_that_apply("", |edit| (edit.vary, edit.value) = (0.5, Some(1.0))), [false; 2]);
    assert_eq!(seeds_that_apply("lane1.restart=note", |edit| edit.vary = 0.5), [false; 2]);
}
