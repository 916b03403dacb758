//! Opens a plugin file, and creates the plugins in it.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::backend::{Library, PluginInfo};
use crate::binary::Binary;
use crate::error::Error;
use crate::format::Format;
use crate::guest::Guest;
use crate::text::{excerpt, folded, printable};

/// The IDs of Fermata Rack and Fermata Rack Instrument, which may not be guests. The first two are
/// CLAP IDs. The last two are VST3 class IDs: `FermataGuestRack` and `FermataSynthRack` in
/// hexadecimal.
const RACKS: [&str; 4] = [
    "fermata.rack",
    "fermata.rack-instrument",
    "4665726d61746147756573745261636b",
    "4665726d61746153796e74685261636b",
];

/// A `.clap` or a `.vst3` whose code has been loaded.
pub struct PluginFile {
    path: PathBuf,
    library: Box<dyn Library>,
}

impl PluginFile {
    /// Loads the file, which runs its code.
    pub fn open(path: &Path) -> Result<Self, Error> {
        // Rebuilding the path drops the trailing slash that a shell's completion adds to a bundle's
        // name.
        let path: PathBuf = path.components().collect();
        let failure = |reason: &str| Error::new(format!("{} {reason}", path.display()));
        path.metadata().map_err(|error| match error.kind() {
            ErrorKind::NotFound => failure("does not exist"),
            _ => failure(&format!("cannot be read: {error}")),
        })?;
        let format = Format::of(&path).ok_or_else(|| failure("is not a .clap or a .vst3"))?;
        let binary = Binary::load(&path, format)?;
        let library = open_library(&path, format, binary)?;
        Ok(Self { path, library })
    }

    /// The plugins in the file, in its own order. Fermata's Racks are left out.
    pub fn plugins(&self) -> Vec<PluginInfo> {
        let all = self.library.plugins().into_iter().map(made_printable);
        all.filter(|plugin| !is_rack(plugin)).collect()
    }

    /// The plugin whose ID is `id`, or else whose name is `id`, in any letter case. `None` gives
    /// the file's first plugin.
    pub fn plugin(&self, id: Option<&str>) -> Result<PluginInfo, Error> {
        let (path, offered) = (self.path.display(), self.plugins());
        let Some(id) = id else {
            let first = offered.into_iter().next();
            return first.ok_or_else(|| Error::new(format!("{path} holds no plugin to host")));
        };
        let all: Vec<_> = self.library.plugins().into_iter().map(made_printable).collect();
        let wanted = folded(id);
        let found = (all.iter().find(|plugin| plugin.id == id))
            .or_else(|| all.iter().find(|plugin| folded(&plugin.id) == wanted))
            .or_else(|| all.iter().find(|plugin| folded(&plugin.name) == wanted));
        match found {
            Some(plugin) if is_rack(plugin) => Err(rack_in_rack()),
            Some(plugin) => Ok(plugin.clone()),
            None => {
                let describe = |plugin: &PluginInfo| format!("{} ({})", plugin.name, plugin.id);
                let list = Vec::from_iter(offered.iter().map(describe)).join(", ");
                let list = if list.is_empty() { "none" } else { &list };
                Err(Error::new(format!("{path} has no plugin \"{}\"; it has {list}", excerpt(id))))
            }
        }
    }

    /// Creates one of the file's plugins. The calling thread becomes that guest's main thread.
    pub fn create(&self, plugin: &PluginInfo) -> Result<Guest, Error> {
        let info = self.plugin(Some(&plugin.id))?;
        // `info.id` has had its control characters removed, but the library needs the original ID.
        let mut ids = self.library.plugins().into_iter().map(|plugin| plugin.id);
        let id = ids.find(|id| printable(id) == info.id).unwrap_or_else(|| info.id.clone());
        Ok(Guest::new(info, self.library.create(&id)?))
    }
}

/// Hands a loaded library to the code for its format.
fn open_library(path: &Path, format: Format, binary: Binary) -> Result<Box<dyn Library>, Error> {
    match format {
        Format::Clap => crate::clap::open(path, binary),
        Format::Vst3 => crate::vst3::open(path, binary),
    }
}

fn made_printable(plugin: PluginInfo) -> PluginInfo {
    let [id, name, vendor] = [&plugin.id, &plugin.name, &plugin.vendor].map(|text| printable(text));
    PluginInfo { id, name, vendor, ..plugin }
}

fn is_rack(plugin: &PluginInfo) -> bool {
    RACKS.contains(&plugin.id.as_str())
}

fn rack_in_rack() -> Error {
    Error::new("a Rack cannot hold a Rack")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::Backend;

    struct Listed(Vec<PluginInfo>);

    impl Library for Listed {
        fn plugins(&self) -> Vec<PluginInfo> {
            self.0.clone()
        }

        fn create(&self, id: &str) -> Result<Box<dyn Backend>, Error> {
            Err(Error::new(format!("asked for {id:?}")))
        }
    }

    fn info(id: &str) -> PluginInfo {
        let (name, vendor) = ("Name".to_owned(), String::new());
        PluginInfo { id: id.to_owned(), name, vendor, is_instrument: false }
    }

    #[test]
    fn a_rack_is_neither_offered_nor_created() {
        let hexadecimal = |id: &[u8; 16]| id.map(|byte| format!("{byte:02x}")).concat();
        let [effect, instrument] = [b"FermataGuestRack", b"FermataSynthRack"].map(hexadecimal);
        let racks = ["fermata.rack", "fermata.rack-instrument", &effect, &instrument].map(info);
        let library = Box::new(Listed([&racks[..], &[info("other\n")]].concat()));
        let file = PluginFile { path: "Fermata.clap".into(), library };

        assert_eq!(file.plugins(), [info("other")]);
        assert_eq!(file.plugin(None), Ok(info("other")));
        for rack in &racks {
            assert_eq!(file.create(rack).err(), Some(rack_in_rack()));
        }
        assert_eq!(file.create(&info("other")).err(), Some(Error::new(r#"asked for "other\n""#)));
    }
}
