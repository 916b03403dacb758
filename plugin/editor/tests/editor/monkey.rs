//! Any settings, any place in the song, and a hand that goes anywhere.

use egui::{Event, PointerButton, Role, vec2};
use egui_kittest::kittest::Queryable;
use fastrand::Rng;
use fermata_dsp::settings::Stretch;
use fermata_dsp::{SCENES, Settings, scenes};
use fermata_editor::{DEFAULT_SIZE, Host};

use crate::rig::Rig;

const HOUR_SAMPLES: i64 = 3600 * 48_000;

/// Replaces the scenes with random ones, and places them around `beats`.
fn arrange(settings: &mut Settings, beats: f64, rng: &mut Rng) {
    settings.scenes = Default::default();
    for _ in 0..200 {
        let setting = rng.choice(fermata_patch::settings()).unwrap().whole();
        // A setting that no scene may hold is refused, and so left out.
        let _ =
            scenes::set(settings, rng.usize(1..SCENES), setting, setting.from_travel(rng.f64()));
    }
    for _ in 0..6 {
        let (from, length) = (beats + 16.0 * rng.f64() - 6.0, 0.1 + 6.0 * rng.f64());
        let mut stretch = Stretch::new(rng.usize(..SCENES), from, from + length);
        stretch.every = length * f64::from(rng.u8(..3));
        stretch.ramp_in = length * rng.f64() * f64::from(rng.u8(..2));
        if stretch.every == 0.0 && rng.bool() {
            stretch.to = f64::INFINITY;
        }
        settings.scenes.add_stretch(stretch).unwrap();
    }
}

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
        let (sample, has_scenes) = (rng.i64(-HOUR_SAMPLES..10 * HOUR_SAMPLES), seed % 3 > 0);
        rig.studio().sample = sample;
        rig.studio().patch.settings.scenes = Default::default();
        if has_scenes {
            arrange(&mut rig.studio().patch.settings, sample as f64 / 24_000.0, &mut rng);
        }
        let before = rig.studio().full_patch();
        rig.hover_at(rig.rect("Lane 1 graph").center());
        rig.event(Event::Zoom(2.0_f32.powi(rng.i32(-16..16))));
        rig.step();

        rig.click_at(rig.rect("Select bars").center(), 1);
        if has_scenes {
            rig.activate(rng.choice(["Mute here", "Fill"]).unwrap());
            rig.activate(&format!("Scene {}", rng.usize(1..=SCENES)));
        }
        for gesture in 0..if has_scenes { 14 } else { 10 } {
            rig.studio().play(64);
            // Under the top bar, whose dialogs would cover the rest.
            let mut from =
                egui::pos2(rng.f32() * DEFAULT_SIZE.x, 50.0 + rng.f32() * (DEFAULT_SIZE.y - 70.0));
            if gesture >= 10 {
                from.y = rig.get_by_role_and_label(Role::Canvas, "Arrangement").rect().center().y;
            }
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
        assert_eq!(rig.studio().full_patch(), before, "seed {seed}");
        if rig.has("Done") {
            rig.activate("Done");
        }
    }
}
