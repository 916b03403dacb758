//! A/B, which switches between two versions of the patch.

use std::sync::Arc;

use egui_kittest::kittest::Queryable;

use crate::mock_rack::{FREQUENCY, GAIN};
use crate::rig::Rig;

fn side(rig: &Rig) -> String {
    rig.get_by_label("A/B").value().unwrap()
}

#[test]
fn each_side_keeps_its_whole_patch_also_while_the_window_is_closed() {
    let mut rig = Rig::new("lane1.edits=[{from=0,to=2,holds=[[0,0.8],[1,0.25]]}] lane2.bank=[0,1]");
    rig.select(4.0..8.0);
    rig.click("Mute here");
    let a = rig.full_patch();
    rig.click("A/B");
    assert_eq!((side(&rig).as_str(), rig.full_patch()), ("B", a.clone()));
    rig.click("Next preset");
    rig.click("Roll the dice");
    let b = rig.full_patch();

    for (button, letter, patch) in
        [("A/B", "A", &a), ("Undo", "B", &b), ("Redo", "A", &a), ("A/B", "B", &b)]
    {
        rig.reopen();
        rig.click(button);
        assert_eq!((side(&rig).as_str(), &rig.full_patch()), (letter, patch), "{button}");
    }
    rig.click("Bypass");
    rig.click("A/B");
    assert_eq!(rig.value("bypass"), 1.0);
}

#[test]
fn copying_over_a_side_or_discarding_it_can_be_undone() {
    let mut rig = Rig::new("mix=0.5");
    rig.click("A/B");
    rig.studio().patch.settings.mix = 0.25;
    let other_mix =
        |rig: &mut Rig| rig.studio().other_side.as_ref().map(|other| other.full.patch.settings.mix);
    for (item, letter, mix) in [("Copy B to A", "B", Some(0.25)), ("Discard A", "A", None)] {
        rig.right_click("A/B");
        rig.click(item);
        assert_eq!(
            (side(&rig).as_str(), other_mix(&mut rig), rig.value("mix")),
            (letter, mix, 0.25)
        );
        rig.click("Undo");
        assert_eq!((side(&rig).as_str(), other_mix(&mut rig)), ("B", Some(0.5)));
    }
}

#[test]
fn a_shared_guest_plays_on_and_each_side_has_its_own_slots() {
    let mut rig = Rig::rack_with("lane1.to.slot1=0.5", &[GAIN]);
    let (a, guest) = (rig.full_patch(), rig.studio().hosted.guest.clone().unwrap());
    rig.rack().state = vec![1];
    rig.click("A/B");
    rig.learn(FREQUENCY);
    rig.studio().patch.assign("slot1.value=0.1").unwrap();
    let b = rig.full_patch();
    for patch in [a, b] {
        rig.click("A/B");
        assert_eq!(rig.full_patch(), patch);
        assert!(Arc::ptr_eq(rig.studio().hosted.guest.as_ref().unwrap(), &guest));
    }
}

#[test]
fn a_guest_that_is_removed_on_one_side_returns_on_the_other_with_its_state() {
    let mut rig = Rig::rack_with("lane1.to.slot1=0.5", &[GAIN]);
    rig.rack().state = vec![1, 2, 3];
    rig.click("A/B");
    rig.click("Guest menu");
    rig.click("Remove guest");
    rig.click("A/B");
    assert_eq!(rig.studio().hosted.guest.as_ref().unwrap().state, [1, 2, 3]);
    assert!(rig.studio().hosted.slot_params[0].is_some() && rig.value("lane1.to.slot1") == 0.5);
    rig.click("A/B");
    assert_eq!(rig.studio().hosted, Default::default());
}

#[test]
fn nothing_is_switched_if_the_guest_does_not_give_its_state() {
    let mut rig = Rig::rack_with("", &[GAIN]);
    rig.rack().is_silent = true;
    rig.click("A/B");
    (0..16).for_each(|_| rig.pause());
    assert!(rig.says("the guest did not give its state") && side(&rig) == "A");
}
