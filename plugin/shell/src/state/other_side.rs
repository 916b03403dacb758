//! Saves and loads the side of an A/B comparison that is not playing.
//!
//! Its fields are those of the patch itself, each with `ab.` before its key. `ab.side` names the
//! side, and `ab.settings` has the settings that differ from their defaults. A guest that both sides
//! share is saved only once, with the patch.

use std::collections::BTreeMap;
use std::sync::Arc;

use fermata_editor::OtherSide;
use fermata_patch::{SavedGuest, find, settings};

use super::fields::{self, Fields, json, read};

const PREFIX: &str = "ab.";

/// The fields for `other`. `loaded_guest` is the patch's own guest. A different guest is saved with
/// its state only if that fits in `free_bytes`, because a larger song could not be opened again.
pub fn save(
    other: &OtherSide,
    loaded_guest: Option<&Arc<SavedGuest>>,
    free_bytes: usize,
) -> Fields {
    let (mut full, is_shared) = (Box::new(other.full.clone()), other.shares(loaded_guest));
    full.guest = full.guest.take().filter(|_| !is_shared).map(|guest| {
        match guest.state.len() <= free_bytes {
            true => guest,
            false => Arc::new(SavedGuest::new(&guest.id, &guest.file, &guest.name)),
        }
    });
    let values = settings().iter().map(|setting| (setting, setting.get(&full.patch.settings)));
    let changed = values.filter(|(setting, value)| *value != setting.default());
    let changed = BTreeMap::from_iter(changed.map(|(setting, value)| (&setting.key, value)));
    let mut fields = fields::of_patch(&full);
    fields.insert("settings".into(), json(&changed));
    fields.insert("side".into(), json(&if other.is_a { "a" } else { "b" }));
    fields.insert("shares_guest".into(), json(&is_shared));
    fields.into_iter().map(|(key, text)| (format!("{PREFIX}{key}"), text)).collect()
}

/// The other side in a state's fields, if there is one. `loaded_guest` is the patch's own guest.
pub fn load(all: &Fields, loaded_guest: Option<Arc<SavedGuest>>) -> Option<OtherSide> {
    let own = |(key, text): (&String, &String)| {
        Some((key.strip_prefix(PREFIX)?.to_owned(), text.clone()))
    };
    let fields = Fields::from_iter(all.iter().filter_map(own));
    let is_a = read::<String>(&fields, "side")? == "a";
    let mut full = *fields::to_patch(&fields);
    for (key, value) in read::<BTreeMap<String, f64>>(&fields, "settings")? {
        find(&key).inspect(|setting| setting.set(&mut full.patch.settings, value));
    }
    if read(&fields, "shares_guest") == Some(true) {
        full.guest = loaded_guest;
    }
    Some(OtherSide { is_a, loaded_guest: full.guest.clone(), full })
}

#[cfg(test)]
mod tests {
    use fermata_patch::FullPatch;

    use super::*;

    /// Side A, with something in every part of its patch.
    fn side() -> OtherSide {
        let mut full = FullPatch::default();
        for assignment in [
            "name=Verse",
            "lane1.to.cutoff=0",
            "lane2.source=walk",
            "lane2.bank=[0,0.3,1]",
            "lane2.edits=[{from=0,to=2,holds=[[0,0.8],[1,0.25]]}]",
            "scene2.name=Fill",
            "scene2.set.lane2.division=1/32",
            "arrangement=[{scene=2,from=8,to=12}]",
            "guest={id='eq',file='Eq.clap',state='AQID'}",
            "slot3.param=Gain",
            "lane2.to.slot3=-0.25",
        ] {
            full.assign(assignment).unwrap();
        }
        OtherSide { is_a: true, loaded_guest: full.guest.clone(), full }
    }

    #[test]
    fn a_side_with_its_own_guest_loads_back_whole_and_loses_only_a_state_that_has_no_room() {
        let playing = Some(Arc::new(SavedGuest::new("organ", "Organ.clap", "")));
        let loaded =
            |free_bytes| load(&save(&side(), playing.as_ref(), free_bytes), playing.clone());
        assert_eq!(loaded(3), Some(side()));
        let (cramped, whole) = (loaded(2).unwrap().full, side().full);
        assert_eq!(cramped.guest.as_deref(), Some(&SavedGuest::new("eq", "Eq.clap", "")));
        assert_eq!((cramped.patch, cramped.slot_params), (whole.patch, whole.slot_params));
    }

    #[test]
    fn a_shared_guest_is_saved_once_and_is_still_shared_after_loading() {
        let side = side();
        let fields = save(&side, side.loaded_guest.as_ref(), usize::MAX);
        assert!(!fields.contains_key("ab.guest"));
        let reopened = side.loaded_guest.as_deref().cloned().map(Arc::new);
        let loaded = load(&fields, reopened.clone()).unwrap();
        assert!(loaded.shares(reopened.as_ref()) && loaded == side);
        assert_eq!(load(&Fields::new(), reopened), None);
    }
}
