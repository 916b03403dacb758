//! The Racks' parameters and IDs, which songs store.

use fermata_tests::clap::{Instance, Layout, parameter_id};
use fermata_tests::vst3::{self, Module};

use crate::support::*;

#[test]
fn the_racks_list_fermatas_parameters_with_the_slots_among_them() {
    let slots = (1..=16).flat_map(|slot| ["value", "curve"].map(|key| format!("slot{slot}.{key}")));
    let depths =
        (1..=4).flat_map(|lane| (1..=16).map(move |slot| format!("lane{lane}.to.slot{slot}")));
    let mut keys = Vec::from_iter(listed_settings().iter().map(|setting| setting.key.clone()));
    // The settings that were added after the slots, such as the scenes', are listed after them.
    let place = fermata_patch::find("slot1.value").unwrap().index;
    assert!(keys[place..].contains(&"scene1.amount".to_owned()));
    keys.splice(place..place, slots.chain(depths));
    let ids = Vec::from_iter(keys.iter().map(|key| parameter_id(key).get()));
    assert_eq!(std::collections::BTreeSet::from_iter(&ids).len(), ids.len());

    for layout in [Layout::Rack, Layout::RackInstrument] {
        let in_clap = Instance::new(layout).parameters();
        assert_eq!(Vec::from_iter(in_clap.iter().map(|one| one.id.get())), ids);
        let in_vst3 = vst3::Instance::new(layout).parameters();
        assert_eq!(Vec::from_iter(in_vst3.iter().map(|one| one.id).take(ids.len())), ids);
    }
    assert_eq!(Instance::new(Layout::Stereo).parse("slot1.value", "50"), None);
}

#[test]
fn the_vst3_racks_have_their_ids_and_only_one_is_an_instrument() {
    let module = Module::built();
    assert_eq!(
        module.class_ids()[2..],
        ["4665726d61746147756573745261636b", "4665726d61746153796e74685261636b"]
    );
    let is_instrument = |class: &::vst3::Steinberg::PClassInfoW| {
        class.subCategories.map(|letter| letter as u8).starts_with(b"Instrument")
    };
    assert_eq!(
        Vec::from_iter(module.classes().iter().map(is_instrument)),
        [false, false, false, true]
    );
}

#[test]
fn a_new_rack_leaves_the_sound_alone_and_says_so_in_its_defaults() {
    let mut plugin = Instance::new(Layout::Rack);
    let filter = plugin.parameters().into_iter().find(|one| one.id == parameter_id("fx.filter"));
    assert_eq!((filter.unwrap().default, plugin.shown("fx.filter")), (0.0, "off".to_owned()));
    let played = Player::of(plugin, RATE, TEMPO).record(BEAT);
    assert_close(&played.channels, &rack::dry(0..BEAT, 1.0), 0.0, "a new Rack");

    let plugin = vst3::Instance::new(Layout::Rack);
    for parameter in plugin.parameters() {
        assert_eq!(plugin.value(parameter.id), parameter.defaultNormalizedValue);
    }
}
