//! Any settings, any place in the song, and a hand that goes anywhere.

use egui::{Event, PointerButton, vec2};
use fastrand::Rng;
use fermata_editor::DEFAULT_SIZE;

use crate::rig::Rig;

const HOUR_SAMPLES: i64 = 3600 * 48_000;

#[test]
fn nothing_panics_no_gesture_is_left_open_and_undo_finds_the_way_back() {
    let mut rig = Rig::new("");
    for seed in 0..18 {
        if seed == 12 {
            rig.become_rack();
            rig.host_guest(&Vec::from_iter(0..11));
        }
        let mut rng = Rng::with_seed(seed);
        for setting in fermata_patch::settings() {
            let travel = *rng.choice(&[0.0, 1.0, rng.clone().f64()]).unwrap();
            if rng.bool() {
                setting.set(&mut rig.studio().patch.settings, setting.from_travel(travel));
            }
        }
        let before = (rig.studio().patch.clone(), rig.studio().hosted.clone());
        rig.studio().sample = rng.i64(-HOUR_SAMPLES..10 * HOUR_SAMPLES);
        rig.hover_at(rig.rect("Lane 1 graph").center());
        rig.event(Event::Zoom(2.0_f32.powi(rng.i32(-16..16))));
        rig.step();

        rig.click_at(rig.rect("Select bars").center(), 1);
        for _ in 0..10 {
            rig.studio().play(64);
            // Under the top bar, whose dialogs would cover the rest.
            let from =
                egui::pos2(rng.f32() * DEFAULT_SIZE.x, 50.0 + rng.f32() * (DEFAULT_SIZE.y - 70.0));
            let to =
                from + vec2(rng.f32() - 0.5, rng.f32() - 0.5) * *rng.choice(&[0.0, 600.0]).unwrap();
            rig.hover_at(from);
            rig.button(from, PointerButton::Primary, true);
            rig.hover_at(to);
            rig.button(to, PointerButton::Primary, false);
            assert!(rig.studio().open.is_empty(), "seed {seed}");
        }
        rig.press(egui::Key::Escape);
        while rig.is_enabled("Undo") {
            rig.activate("Undo");
        }
        let after = (rig.studio().patch.clone(), rig.studio().hosted.clone());
        assert_eq!(after, before, "seed {seed}");
    }
}
