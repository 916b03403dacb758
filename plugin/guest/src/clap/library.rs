//! A loaded `.clap`, and the plugins in it.

use std::ffi::{CStr, CString};
use std::path::Path;

use clack_host::entry::{LibraryEntry, PluginEntryError};
use clack_host::plugin::PluginDescriptor;
use clack_host::plugin::features::INSTRUMENT;
use clack_host::prelude::*;

use super::instance::Instance;
use crate::backend::{Backend, Library, PluginInfo};
use crate::binary::Binary;
use crate::error::Error;
use crate::text::{excerpt, printable};

struct ClapFile {
    entry: PluginEntry,
    /// Each plugin, with its ID exactly as the file spells it.
    plugins: Vec<(PluginInfo, CString)>,
}

/// Initialises the library of the `.clap` at `path`. The library then stays loaded until the
/// process ends.
pub(crate) fn open(path: &Path, binary: Binary) -> Result<Box<dyn Library>, Error> {
    let entry = start(path, binary).map_err(|error| {
        let cause = match error {
            PluginEntryError::IncompatibleClapVersion { plugin_version } => {
                format!("is for CLAP {plugin_version}, which Fermata cannot host")
            }
            PluginEntryError::EntryInitFailed => "refused to start".to_owned(),
            error => format!("could not be loaded: {error}"),
        };
        Error::new(format!("{} {cause}", path.display()))
    })?;
    // Leak a reference, so that the library is never deinitialised. The DAW may use the same file,
    // now or later, and plugins older than CLAP 1.2 do not count their initialisations.
    // Deinitialising such a library here would break the DAW's own instances too.
    std::mem::forget(entry.clone());

    let descriptors = entry.get_plugin_factory().into_iter().flatten();
    let plugins = descriptors.filter_map(describe).collect();
    Ok(Box::new(ClapFile { entry, plugins }))
}

/// Calls the library's `init`. `clack-host` does that only once, however many threads open the
/// file.
#[allow(unsafe_code)]
fn start(path: &Path, binary: Binary) -> Result<PluginEntry, PluginEntryError> {
    // The plugin uses this path to find its own resources. On macOS it is the path of the bundle,
    // not of the library inside.
    let path = CString::new(std::path::absolute(path)?.as_os_str().as_encoded_bytes())?;
    // SAFETY: this runs the plugin's code, which the user has chosen to trust.
    unsafe { PluginEntry::load_from(LibraryEntry::load_from_library(binary.library)?, &path) }
}

fn describe(descriptor: &PluginDescriptor) -> Option<(PluginInfo, CString)> {
    let text = |text: Option<&CStr>| printable(&text.unwrap_or_default().to_string_lossy());
    let exact_id = descriptor.id()?;
    let (id, name) = (text(Some(exact_id)), text(descriptor.name()));
    let info = PluginInfo {
        name: if name.is_empty() { id.clone() } else { name },
        id,
        vendor: text(descriptor.vendor()),
        is_instrument: descriptor.features().any(|feature| feature == INSTRUMENT),
    };
    Some((info, exact_id.to_owned()))
}

impl Library for ClapFile {
    fn plugins(&self) -> Vec<PluginInfo> {
        self.plugins.iter().map(|(info, _)| info.clone()).collect()
    }

    fn create(&self, id: &str) -> Result<Box<dyn Backend>, Error> {
        let Some((info, exact_id)) = self.plugins.iter().find(|(info, _)| info.id == id) else {
            return Err(Error::new(format!("the file has no plugin \"{}\"", excerpt(id))));
        };
        Ok(Box::new(Instance::new(&self.entry, exact_id, &info.name)?))
    }
}
