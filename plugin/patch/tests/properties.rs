//! Any patch survives being written and read, and no text of any kind causes a panic.

use std::sync::Arc;

use fermata_dsp::settings::{Bank, Ease, Edit, KeptHold, KeyPoint, Stretch};
use fermata_dsp::{SCENES, SLOTS, Settings, scenes};
use fermata_patch::scenes::{exists, load_fields, to_fields};
use fermata_patch::{FullPatch, Patch, SavedGuest, SlotParam, settings};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

/// Pieces of TOML, and the slips that people make in it.
const FRAGMENTS: [&str; 30] = [
    "",
    "\n",
    "\r",
    "=",
    ",",
    ".",
    "[",
    "]",
    "[[",
    "{",
    "}",
    "\"",
    "'",
    "\"\"\"",
    "\\",
    "#",
    "-",
    "0",
    "1e999",
    "nan",
    "true",
    "é",
    "\u{FEFF}",
    "\0",
    "1979-05-27",
    "lane1",
    " kHz",
    "%",
    "c#",
    "0x",
];

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn any_text() -> impl Strategy<Value = String> {
    vec(any::<char>(), 0..12).prop_map(String::from_iter)
}

prop_compose! {
    fn any_stretch()(
        scene in 0..SCENES,
        from in -1e8..1e8,
        length in prop::option::weighted(0.9, 0.1..1e3),
        gap in prop::option::of(0.0..1e3),
        lasts in prop::option::of(0.1..1e4),
        ramps in prop::option::of([0.0..=0.5, 0.0..=0.5]),
    ) -> Stretch {
        let mut stretch = Stretch::new(scene, from, from + length.unwrap_or(f64::INFINITY));
        stretch.every = length.zip(gap).map_or(0.0, |(length, gap): (f64, f64)| length + gap);
        stretch.until = from + lasts.unwrap_or(f64::INFINITY);
        [stretch.ramp_in, stretch.ramp_out] =
            ramps.unwrap_or_default().map(|share: f64| share * length.unwrap_or(1e3));
        stretch
    }
}

prop_compose! {
    fn any_patch(most_edits: usize)(
        words in [any_text(), any_text(), any_text()],
        tags in vec(any_text(), 0..3),
        edits in vec((any::<Index>(), 0.0..=1.0), 0..most_edits),
        bank in vec(0.0..=1.0, 0..=16),
        points in vec((0.0..=4096.0, 0.0..=1.0, select(&Ease::ALL[..])), 0..=128),
        stretches in vec((-1e9..1e9, 0.0..=1.0, prop::option::of(any::<u16>()), any::<bool>()), 0..most_edits / 10),
        in_scenes in vec((0..SCENES, any::<Index>(), 0.0..=1.0), 0..most_edits / 2),
        arrangement in vec(any_stretch(), 0..most_edits / 10),
        lane in 0..4_usize,
    ) -> Box<Patch> {
        let [name, author, description] = words;
        let mut patch = Patch { name: name + "!", author, description, tags, ..Patch::default() };
        for (index, travel) in edits {
            let setting = index.get(settings()).whole();
            setting.set(&mut patch.settings, setting.from_travel(travel));
        }
        let points: Vec<_> = points.into_iter().map(|(step, value, ease)| KeyPoint { step, value, ease }).collect();
        patch.settings.lanes[lane].keys.set_points(&points);
        patch.settings.lanes[lane].bank = Bank::new(&bank);
        for (from, part, seed, rest) in stretches {
            let mut edit = Edit::new(from, from + 1e-3 + part);
            (edit.seed, edit.value, edit.rest) = (seed, seed.is_none().then_some(part), rest);
            (edit.shift, edit.vary, edit.fade) = (-from, part, 9.0 * part);
            let holds = [KeptHold::new(0.0, part), KeptHold::new(1e-4 + part / 3.0, 1.0 - part)];
            edit.tie_in = rest;
            patch.settings.edits.insert_with_holds(lane, edit, if rest { &holds } else { &[] }).unwrap();
        }
        for (scene, index, travel) in in_scenes {
            // A setting is left out if no scene may change it, or if the scene is full.
            let setting = index.get(settings()).whole();
            _ = scenes::set(&mut patch.settings, scene, setting, setting.from_travel(travel));
        }
        for stretch in arrangement {
            patch.settings.scenes.add_stretch(stretch).unwrap();
        }
        Box::new(patch)
    }
}

prop_compose! {
    fn any_guest()(
        words in [any_text(), any_text(), any_text()],
        state in vec(any::<u8>(), 0..130),
    ) -> SavedGuest {
        let [id, file, name] = words;
        let file = format!("_{}.clap", file.replace(['/', '\\', '\0'], ""));
        let mut guest = SavedGuest::new(&(id + "!"), &file, &name);
        guest.state = state;
        guest
    }
}

fn any_param() -> impl Strategy<Value = SlotParam> {
    let either = (any_text(), any::<Option<u32>>());
    let named = either.prop_filter("names nothing", |(name, id)| !name.is_empty() || id.is_some());
    named.prop_map(|(name, id)| SlotParam::new(&name, id))
}

prop_compose! {
    fn any_full_patch(most_edits: usize)(
        patch in any_patch(most_edits),
        guest in prop::option::of(any_guest()),
        params in vec((0..SLOTS, any_param()), 0..most_edits / 10),
        names in vec((0..SCENES, any_text()), 0..4),
    ) -> Box<FullPatch> {
        let mut full = Box::new(FullPatch::from(*patch));
        full.guest = guest.map(Arc::new);
        for (slot, param) in params {
            full.slot_params[slot] = Some(param);
        }
        for (scene, name) in names {
            full.scene_names[scene] = name;
        }
        // The writer would give these scenes names of its own.
        for Stretch { scene, .. } in full.patch.settings.scenes.stretches() {
            if !exists(&full.patch.settings, &full.scene_names, scene) {
                full.scene_names[scene] = "Empty".into();
            }
        }
        full
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_patch_with_a_guest_is_read_back_exactly(full in any_full_patch(300)) {
        let text = full.to_toml();
        prop_assert_eq!(Patch::from_toml(&text), Ok(full.patch.clone()));
        prop_assert_eq!(FullPatch::from_toml(&text), Ok(*full));
    }

    #[test]
    fn any_guest_and_parameter_survive_a_song(guest in any_guest(), param in any_param()) {
        prop_assert_eq!(SavedGuest::from_json(&guest.to_json()), Some(guest));
        prop_assert_eq!(SlotParam::from_json(&param.to_json()), Some(param));
    }

    #[test]
    fn any_scenes_survive_a_song(full in any_full_patch(300)) {
        let mut opened = Settings::default();
        let names = load_fields(&to_fields(&full.patch.settings, &full.scene_names), &mut opened);
        prop_assert_eq!((opened.scenes, &names), (full.patch.settings.scenes, &full.scene_names));
    }

    #[test]
    fn any_patch_is_read_back_exactly(patch in any_patch(600)) {
        prop_assert_eq!(Patch::from_toml(&patch.to_toml()), Ok(*patch));
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_mutated_preset_gives_an_error_or_a_patch_that_can_be_saved(
        patch in any_full_patch(30),
        mutations in vec((any::<Index>(), 0..6_usize, select(&FRAGMENTS[..])), 1..4),
    ) {
        let mut bytes = patch.to_toml().into_bytes();
        for (place, removed, fragment) in mutations {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), fragment.bytes());
        }
        match FullPatch::from_bytes(&bytes) {
            Ok(patch) => prop_assert_eq!(FullPatch::from_toml(&patch.to_toml()), Ok(patch)),
            Err(error) => prop_assert!(error.to_string().lines().all(|line| (10..500).contains(&line.len()))),
        }
    }

    #[test]
    fn any_set_gives_an_error_and_no_change_or_a_patch_that_can_be_saved(
        key in prop_oneof![
            4 => any::<Index>().prop_map(|index| index.get(settings()).key.clone()),
            1 => select(&["tags", "format", "lane1.bank", "lane4.keys.points", "lane2.edits"][..]).prop_map(String::from),
            1 => select(&["guest", "guest.id", "guest.file", "guest.state", "slot16.param"][..]).prop_map(String::from),
            1 => select(&["arrangement", "scene1", "scene2.set", "scene8.name"][..]).prop_map(String::from),
            2 => any::<Index>().prop_map(|index| format!("scene3.set.{}", index.get(settings()).key)),
            1 => any_text(),
        ],
        value in prop_oneof![
            vec(select(&FRAGMENTS[..]), 0..5).prop_map(|fragments| fragments.concat()),
            "-?[0-9]{1,3}([.,][0-9]{1,8})?",
            any_text(),
        ],
        guest in prop::option::of(any_guest()),
    ) {
        let mut before = Box::<FullPatch>::default();
        before.guest = guest.map(Arc::new);
        let mut patch = FullPatch::clone(&before);
        match patch.assign(&format!("{key}={value}")) {
            Ok(()) => prop_assert_eq!(FullPatch::from_toml(&patch.to_toml()), Ok(patch)),
            Err(_) => prop_assert_eq!(patch, *before),
        }
    }
}
