//! Lists the plugins in a VST3 file, and creates them.

use std::mem::zeroed;
use std::path::Path;

use vst3::ComPtr;
use vst3::Steinberg::*;

use super::instance::Instance;
use super::module::Module;
use super::plugin::Plugin;
use super::strings::{from_narrow, from_wide};
use crate::backend::{Backend, Library, PluginInfo};
use crate::binary::Binary;
use crate::error::Error;

/// The most classes that are read from a file. No real file has so many, and the limit stops a
/// wrong count from wasting time.
const MAX_CLASSES: i32 = 10_000;

struct Factory {
    module: Module,
    classes: Vec<(TUID, PluginInfo)>,
}

pub(crate) fn open(file: &Path, binary: Binary) -> Result<Box<dyn Library>, Error> {
    let module = Module::open(file, binary)?;
    // SAFETY: the factory is alive.
    let count = unsafe { module.factory.countClasses() }.min(MAX_CLASSES);
    let classes = (0..count).filter_map(|index| class(&module.factory, index)).collect();
    Ok(Box::new(Factory { module, classes }))
}

impl Library for Factory {
    fn plugins(&self) -> Vec<PluginInfo> {
        self.classes.iter().map(|(_, info)| info.clone()).collect()
    }

    fn create(&self, id: &str) -> Result<Box<dyn Backend>, Error> {
        let class = self.classes.iter().find(|(_, info)| info.id == id);
        let (class, info) = class.ok_or_else(|| Error::new(format!("there is no plugin {id}")))?;
        Ok(Box::new(Plugin::new(Instance::new(self.module.clone(), class, &info.name)?)))
    }
}

/// Describes one of the factory's classes. Returns `None` if the class is not a plugin but only a
/// part of one, such as a controller.
fn class(factory: &ComPtr<IPluginFactory>, index: i32) -> Option<(TUID, PluginInfo)> {
    // SAFETY: each description is plain data, for which all zeros is valid, and outlives its call.
    unsafe {
        let mut basic: PClassInfo = zeroed();
        if factory.getClassInfo(index, &mut basic) != kResultOk
            || from_narrow(&basic.category) != "Audio Module Class"
        {
            return None;
        }
        let (mut wide, mut full): (PClassInfoW, PClassInfo2) = (zeroed(), zeroed());
        let (name, mut vendor, categories) = if (factory.cast::<IPluginFactory3>())
            .is_some_and(|factory| factory.getClassInfoUnicode(index, &mut wide) == kResultOk)
        {
            (from_wide(&wide.name), from_wide(&wide.vendor), from_narrow(&wide.subCategories))
        } else {
            if let Some(factory) = factory.cast::<IPluginFactory2>() {
                factory.getClassInfo2(index, &mut full);
            }
            (from_narrow(&basic.name), from_narrow(&full.vendor), from_narrow(&full.subCategories))
        };
        let mut maker: PFactoryInfo = zeroed();
        if vendor.is_empty() && factory.getFactoryInfo(&mut maker) == kResultOk {
            vendor = from_narrow(&maker.vendor);
        }
        let is_instrument = categories.split('|').any(|category| category == "Instrument");
        Some((basic.cid, PluginInfo { id: hexadecimal(&basic.cid), name, vendor, is_instrument }))
    }
}

fn hexadecimal(class: &TUID) -> String {
    let mut bytes = class.map(|byte| byte as u8);
    if cfg!(windows) {
        // On Windows the ID is laid out as a GUID, whose first three fields are little-endian.
        // Reversing them gives the same text as on other systems.
        [0..4, 4..6, 6..8].into_iter().for_each(|field| bytes[field].reverse());
    }
    bytes.map(|byte| format!("{byte:02x}")).concat()
}
