//! How the plugins and their parameters are described to a VST3 host.

use std::collections::BTreeSet;
use std::ffi::c_char;
use std::sync::OnceLock;

use fermata_dsp::guest::Place;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::midi_controllers::Controller;
use crate::parameters::{Listing, Parameter};
use crate::plugins::{VENDOR, VERSION, Variant};

const SDK_VERSION: &str = "VST 3.6.14";

/// Encodes text as UTF-16 for one of the SDK's arrays, truncated if necessary to leave room for the
/// terminating zero.
pub fn wide<const N: usize>(text: &str) -> [TChar; N] {
    let mut letters = text.encode_utf16().take(N - 1).fuse();
    [(); N].map(|()| letters.next().unwrap_or(0))
}

fn narrow<const N: usize>(text: &str) -> [c_char; N] {
    let mut letters = text.bytes().take(N - 1).fuse();
    [(); N].map(|()| letters.next().unwrap_or(0) as c_char)
}

pub fn factory() -> PFactoryInfo {
    let flags = PFactoryInfo_::FactoryFlags_::kUnicode as i32;
    PFactoryInfo { vendor: narrow(VENDOR), url: narrow(""), email: narrow(""), flags }
}

pub fn class(variant: &Variant) -> PClassInfo {
    let mut id = variant.vst3_id;
    if cfg!(windows) {
        // On Windows the ID is a GUID, whose first three fields are little-endian. Reversing them
        // makes songs hold the same ID on every system.
        [0..4, 4..6, 6..8].into_iter().for_each(|field| id[field].reverse());
    }
    PClassInfo {
        cid: id.map(|byte| byte as c_char),
        cardinality: PClassInfo_::ClassCardinality_::kManyInstances as i32,
        category: narrow("Audio Module Class"),
        name: narrow(variant.name),
    }
}

pub fn class_in_full(variant: &Variant) -> PClassInfo2 {
    let PClassInfo { cid, cardinality, category, name } = class(variant);
    let is_instrument = variant.guest == Some(Place::Instrument);
    PClassInfo2 {
        cid,
        cardinality,
        category,
        name,
        classFlags: ComponentFlags_::kSimpleModeSupported as u32,
        subCategories: narrow(if is_instrument { "Instrument|Synth" } else { "Fx|Modulation" }),
        vendor: narrow(VENDOR),
        version: narrow(VERSION),
        sdkVersion: narrow(SDK_VERSION),
    }
}

pub fn class_in_unicode(variant: &Variant) -> PClassInfoW {
    let class = class_in_full(variant);
    PClassInfoW {
        cid: class.cid,
        cardinality: class.cardinality,
        category: class.category,
        name: wide(variant.name),
        classFlags: class.classFlags,
        subCategories: class.subCategories,
        vendor: wide(VENDOR),
        version: wide(VERSION),
        sdkVersion: wide(SDK_VERSION),
    }
}

/// The description of a plugin's parameters and of their folders.
pub struct Described {
    /// First Fermata's settings, then the hidden parameters that stand for MIDI controllers.
    pub parameters: Vec<ParameterInfo>,
    /// The path of each folder in a host's tree of parameters, which VST3 calls a unit. A unit's ID
    /// is its index here. The root's path is empty, so the root comes first and has the ID 0, as it
    /// must.
    units: Vec<String>,
}

/// The description of the parameters in `listing`. It is cached, because some hosts read the whole
/// list again for each parameter.
pub fn described(listing: Listing) -> &'static Described {
    static CACHED: [OnceLock<Described>; 2] = [const { OnceLock::new() }; 2];
    CACHED[listing as usize].get_or_init(|| Described::new(listing))
}

impl Described {
    fn new(listing: Listing) -> Self {
        let listed = listing.parameters();
        let with_parent = |path: String| [split_path(&path).0.to_owned(), path];
        let paths = listed.iter().map(|one| one.group()).flat_map(with_parent);
        let units = Vec::from_iter(BTreeSet::from_iter(paths.chain([String::new()])));
        let own = listed.iter().map(|one| parameter(one, listing, unit_id(&units, &one.group())));
        let controllers = Controller::all().map(|controller| ParameterInfo {
            defaultNormalizedValue: controller.default_value(),
            ..hidden(controller.id(), &controller.title())
        });
        Self { parameters: own.chain(controllers).collect(), units }
    }

    pub fn unit_count(&self) -> i32 {
        self.units.len() as i32
    }

    pub fn unit(&self, id: UnitID) -> Option<UnitInfo> {
        let (parent, name) = split_path(self.units.get(usize::try_from(id).ok()?)?);
        let (parent, name) = match id == kRootUnitId {
            true => (kNoParentUnitId, "Root"),
            false => (unit_id(&self.units, parent), name),
        };
        let name = wide(name);
        Some(UnitInfo { id, parentUnitId: parent, name, programListId: kNoProgramListId })
    }
}

fn hidden(id: ParamID, name: &str) -> ParameterInfo {
    let title = wide(name);
    ParameterInfo {
        id,
        title,
        shortTitle: title,
        units: [0; 128],
        stepCount: 0,
        defaultNormalizedValue: 0.0,
        unitId: kRootUnitId,
        flags: kIsReadOnly | kIsHidden,
    }
}

fn parameter(one: &Parameter, listing: Listing, unit: UnitID) -> ParameterInfo {
    let base = hidden(one.id, &one.setting.name);
    let bypass = if one.is_bypass() { kIsBypass } else { 0 };
    ParameterInfo {
        stepCount: one.steps() as i32,
        defaultNormalizedValue: one.normalize(listing.default_of(one)).into(),
        unitId: unit,
        flags: if one.is_hidden() { base.flags } else { kCanAutomate | bypass },
        ..base
    }
}

/// The path of a folder's parent, and the folder's own name.
fn split_path(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

fn unit_id(units: &[String], path: &str) -> UnitID {
    units.iter().position(|other| other == path).map_or(kRootUnitId, |index| index as UnitID)
}

/// The name and unit of each standard note expression, indexed by its ID. A host sends only the
/// expressions that a plugin declares.
pub const EXPRESSIONS: [(&str, &str); 6] = [
    ("Volume", "dB"),
    ("Pan", ""),
    ("Tuning", "semitones"),
    ("Vibrato", ""),
    ("Expression", ""),
    ("Brightness", ""),
];

pub fn expression(place: i32) -> Option<NoteExpressionTypeInfo> {
    let (name, unit) = EXPRESSIONS.get(usize::try_from(place).ok()?)?;
    Some(NoteExpressionTypeInfo {
        typeId: place as u32,
        title: wide(name),
        shortTitle: wide(name),
        units: wide(unit),
        unitId: kNoParentUnitId,
        valueDesc: NoteExpressionValueDescription {
            defaultValue: 0.5,
            minimum: 0.0,
            maximum: 1.0,
            stepCount: 0,
        },
        associatedParameterId: kNoParamId,
        flags: NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::kIsAbsolute as i32,
    })
}
