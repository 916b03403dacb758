//! Every setting can be reached, and every page fits the smallest window.

use std::collections::BTreeSet;

use egui::{Rect, Role, Shape};
use egui_kittest::kittest::{NodeT, Queryable};
use fermata_dsp::table::SOURCES;
use fermata_dsp::{LANES, SCENES, SLOTS};
use fermata_editor::MIN_SIZE;

use crate::rig::Rig;
use crate::studio::patch;

const ALL_CARDS: [&str; 5] = ["Clock: ", "Source: ", "Shape: ", "Outputs: ", "Effects: "];

/// States of a lane that between them bring out every control, and the cards that they change.
/// A source that is not here is looked at with its defaults.
const STATES: [(&str, &[&str]); 11] = [
    (
        "source=sm hashed=off loop.steps=8 move=0.5 ease=smootherstep hold.shape=ratchet loop.direction=backward rule=threshold \
         react.amount=1 midi.send=note restart=timeline",
        &ALL_CARDS,
    ),
    ("source=tm clock=free midi.send=cc14 cv=pitch edition=classic-bipolar", &ALL_CARDS),
    ("source=sm react.amount=1 react.feature=onset react.band=high-mid", &["Clock: ", "Outputs: "]),
    (
        "source=sm restart=onset react.amount=1 react.low=0.49 react.high=0.51",
        &["Clock: ", "Outputs: "],
    ),
    ("source=qs qs.wave=keys", &["Source: "]),
    ("source=bd bd.op=rotl", &["Source: "]),
    ("source=bd bd.op=lshift-dynamic", &["Source: "]),
    ("source=rline", &["Source: ", "Shape: "]),
    ("source=noise noise.kind=gradient", &["Source: "]),
    ("source=wave wave.shape=triangle", &["Source: "]),
    ("source=keys", &["Source: "]),
];

/// Opens every page that these lanes have.
pub fn tour(lanes: &[usize], mut look: impl FnMut(&mut Rig)) {
    let mut rig = Rig::sized("", MIN_SIZE);
    let is_listed = |state: &String| STATES.iter().any(|(listed, _)| listed.starts_with(state));
    let others = SOURCES.iter().map(|source| format!("source={}", source.name));
    let others = others.filter(|state| !is_listed(state)).map(|state| (state, &["Source: "][..]));
    for (state, cards) in
        STATES.map(|(state, cards)| (state.to_owned(), cards)).into_iter().chain(others)
    {
        for lane in lanes {
            let link = if *lane > 1 { " link.lane=1 link.mode=difference" } else { "" };
            let words = format!("on=on {state}{link}");
            let words: Vec<_> =
                words.split_whitespace().map(|word| format!("lane{lane}.{word}")).collect();
            rig.studio().patch = patch(&format!("time.lane={} {}", lane % 4, words.join(" ")));
            rig.activate(&format!("Lane {lane}"));
            rig.activate("Fewer controls");
            look(&mut rig);
            rig.activate("All controls");
            look(&mut rig);
            let tabs =
                rig.query_all_by_role(Role::Tab).filter_map(|tab| tab.accesskit_node().label());
            let tabs: Vec<_> =
                tabs.filter(|tab| cards.iter().any(|card| tab.starts_with(card))).collect();
            for tab in tabs {
                rig.activate(&tab);
                look(&mut rig);
            }
        }
    }
}

/// Opens every page and menu of a Rack that has all its slots and depths in use.
fn tour_slots(mut look: impl FnMut(&mut Rig)) {
    let mut rig = Rig::sized("", MIN_SIZE);
    rig.become_rack();
    rig.host_guest(&Vec::from_iter(0..SLOTS as u32));
    for lane in 1..=LANES {
        rig.activate(&format!("Lane {lane}"));
        let depths = fermata_patch::settings().iter().filter(|setting| {
            setting.lane == Some(lane - 1) && setting.short_key().starts_with("to.")
        });
        depths.for_each(|depth| depth.set(&mut rig.studio().patch.settings, 0.5));
        rig.run_steps(2);
        for arrow in ["Later depths", "Earlier depths"] {
            while rig.is_enabled(arrow) {
                rig.activate(arrow);
                look(&mut rig);
            }
        }
    }
    for slot in 1..=SLOTS {
        rig.click(&format!("Slot {slot} menu"));
        look(&mut rig);
        rig.press(egui::Key::Escape);
    }
}

#[test]
fn every_setting_in_the_table_has_a_control() {
    let mut unseen: BTreeSet<&str> =
        fermata_patch::settings().iter().map(|s| s.whole().name.as_str()).collect();
    let mut look = |rig: &mut Rig| {
        let window = Rect::from_min_size(egui::Pos2::ZERO, MIN_SIZE);
        for node in rig.root().children_recursive() {
            let is_control = matches!(
                node.accesskit_node().role(),
                Role::Slider | Role::ComboBox | Role::Switch | Role::RadioGroup
            );
            if let Some(label) = node.accesskit_node().label().filter(|_| is_control) {
                assert!(window.contains_rect(node.rect()), "{label} is outside the window");
                unseen.remove(label.as_str());
            }
        }
    };
    tour(&Vec::from_iter(1..=LANES), &mut look);
    let mut rig = Rig::sized("", MIN_SIZE);
    rig.click("Options");
    look(&mut rig);
    tour_slots(&mut look);
    let mut rig = Rig::sized("", MIN_SIZE);
    rig.click("New scene");
    for scene in (1..=SCENES).rev() {
        rig.activate(&format!("Scene {scene}"));
        look(&mut rig);
    }
    rig.click("More about the scene");
    look(&mut rig);

    // The first lane has no earlier lane to link to, so these can never do anything.
    let idle =
        ["Lane 1 Link Amount", "Lane 1 Link Clocked", "Lane 1 Link Lane", "Lane 1 Link Mode"];
    assert_eq!(Vec::from_iter(unseen), idle);
}

#[test]
fn in_the_smallest_window_no_text_is_cut_short_or_lies_on_another() {
    let mut faults = BTreeSet::new();
    tour(&[2], |rig| {
        let mut texts: Vec<(&str, Rect)> = Vec::new();
        for shape in rig.shapes() {
            let Shape::Text(text) = shape else { continue };
            let (words, rect) = (text.galley.text(), text.visual_bounding_rect().shrink(1.0));
            if text.galley.elided {
                faults.insert(format!("{words:?} is cut short"));
            }
            let beneath = texts.iter().filter(|(_, other)| other.intersects(rect));
            faults.extend(beneath.map(|(other, _)| format!("{words:?} lies on {other:?}")));
            texts.push((words, rect));
        }
    });
    assert!(faults.is_empty(), "{faults:#?}");
}
