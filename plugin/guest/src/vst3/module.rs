//! A loaded VST3 library. All the guests that use a library share one copy of it, whatever their
//! threads, so its entry function is not called again for each guest.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use libloading::Library;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

use super::host::{Context, lock};
use crate::binary::{self, Binary};
use crate::error::Error;
use crate::format::Format;

/// Every module in use, by its library's canonical path. The libraries' entry and exit functions
/// are called with this lock held.
static MODULES: Mutex<BTreeMap<PathBuf, Arc<Loaded>>> = Mutex::new(BTreeMap::new());

/// A counted reference to a loaded library. Dropping the last one unloads the library, unless the
/// DAW uses it too.
#[derive(Clone)]
pub struct Module(ManuallyDrop<Arc<Loaded>>);

/// A loaded library and its plugin factory. The fields are dropped in order, and VST3 requires this
/// order: the factory is released before the library's exit function is called.
pub struct Loaded {
    pub factory: ComPtr<IPluginFactory>,
    /// The host context that is offered to the factory. Each plugin has a separate one.
    context: ComWrapper<Context>,
    /// The guests made from this module, oldest first, each identified by its context's address.
    guests: Mutex<Vec<usize>>,
    entered: Entered,
    key: PathBuf,
}

impl Module {
    pub fn open(file: &Path, binary: Binary) -> Result<Self, Error> {
        let key = binary.path.canonicalize().unwrap_or_else(|_| binary.path.clone());
        let mut modules = lock(&MODULES);
        if let Some(loaded) = modules.get(&key) {
            return Ok(Self(ManuallyDrop::new(loaded.clone())));
        }
        let failure = |reason| Error::new(format!("{} {reason}", file.display()));
        let entered = Entered::new(file, binary).ok_or_else(|| failure("refused to start"))?;
        let factory = entered.factory().ok_or_else(|| failure("offers no plugins"))?;
        let context = Context::new();
        // A library has one factory for the whole process. If the DAW loaded the library first, the
        // factory may hold the DAW's host context, which must not be replaced.
        if let Some(factory) = factory.cast::<IPluginFactory3>().filter(|_| !entered.is_shared) {
            // SAFETY: the context outlives the factory.
            unsafe { factory.setHostContext(Context::as_unknown(&context)) };
        }
        let guests = Mutex::default();
        let loaded = Arc::new(Loaded { factory, context, guests, entered, key: key.clone() });
        modules.insert(key, loaded.clone());
        Ok(Self(ManuallyDrop::new(loaded)))
    }
}

impl Deref for Module {
    type Target = Loaded;

    fn deref(&self) -> &Loaded {
        &self.0
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        let mut modules = lock(&MODULES);
        // SAFETY: the field is not used again.
        let loaded = unsafe { ManuallyDrop::take(&mut self.0) };
        // A count above 2 (this reference and the one in `MODULES`) means that the module is still
        // in use. If the DAW loaded the library first, its exit function is never called. Some
        // libraries, such as those built on the DISTRHO Plugin Framework, do not count calls to
        // their entry function, so one exit would break the DAW's instances too.
        if Arc::strong_count(&loaded) > 2 || loaded.entered.is_shared {
            return;
        }
        modules.remove(&loaded.key);
        let (file, key) = (loaded.entered.file.clone(), loaded.key.clone());
        drop(loaded);
        // If the library is still loaded, the DAW may have loaded it after Fermata did, which could
        // not be detected until now. Call the entry function again, to undo the exit for the DAW.
        if binary::is_loaded(&key)
            && let Ok(binary) = Binary::load(&file, Format::Vst3)
        {
            std::mem::forget(Entered::new(&file, binary));
        }
    }
}

impl Loaded {
    pub fn add_guest(&self, guest: &Context) {
        lock(&self.guests).push(address(guest));
    }

    pub fn remove_guest(&self, guest: &Context) {
        lock(&self.guests).retain(|other| *other != address(guest));
    }

    /// Runs the factory's timers and file events, if `guest` is the oldest guest from this module.
    /// Guests may be on different threads, so leaving this to one guest keeps the calls on one
    /// thread.
    pub fn idle(&self, guest: &Context) {
        let is_oldest = lock(&self.guests).first() == Some(&address(guest));
        if is_oldest {
            self.context.run_loop.turn();
        }
    }
}

fn address(context: &Context) -> usize {
    std::ptr::from_ref(context).addr()
}

const ENTRY_AND_EXIT: [&[u8]; 2] = if cfg!(windows) {
    [b"InitDll", b"ExitDll"]
} else if cfg!(target_os = "macos") {
    [b"bundleEntry", b"bundleExit"]
} else {
    [b"ModuleEntry", b"ModuleExit"]
};

/// A library whose entry function has succeeded. Dropping it calls the exit function.
struct Entered {
    library: Library,
    file: PathBuf,
    /// Whether something else in the process had loaded the library first.
    is_shared: bool,
}

impl Entered {
    fn new(file: &Path, binary: Binary) -> Option<Self> {
        let (library, has_started) = enter(file, binary.library);
        has_started.then(|| Self { library, file: file.to_owned(), is_shared: binary.was_loaded })
    }

    fn factory(&self) -> Option<ComPtr<IPluginFactory>> {
        type Get = unsafe extern "system" fn() -> *mut IPluginFactory;
        // SAFETY: VST3 fixes the function's type, and gives the caller a reference to the factory.
        unsafe { ComPtr::from_raw(self.library.get::<Get>(b"GetPluginFactory").ok()?()) }
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        // SAFETY: VST3 fixes the function's type, and nothing from the library is alive any more.
        unsafe {
            if let Ok(exit) = self.library.get::<unsafe extern "C" fn() -> u8>(ENTRY_AND_EXIT[1]) {
                exit();
            }
        }
    }
}

/// Calls the library's entry function, if it has one. Returns false only if that function fails.
fn call_entry(library: &Library, argument: *mut c_void) -> bool {
    // SAFETY: VST3 fixes the function's type. On Windows it has no argument, and the C calling
    // convention allows a caller to pass one too many.
    unsafe {
        let entry = library.get::<unsafe extern "C" fn(*mut c_void) -> u8>(ENTRY_AND_EXIT[0]);
        entry.ok().is_none_or(|entry| entry(argument) != 0)
    }
}

#[cfg(windows)]
fn enter(_: &Path, library: Library) -> (Library, bool) {
    let has_started = call_entry(&library, std::ptr::null_mut());
    (library, has_started)
}

#[cfg(target_os = "macos")]
fn enter(file: &Path, library: Library) -> (Library, bool) {
    use core_foundation::base::TCFType;
    use core_foundation::bundle::CFBundle;
    use core_foundation::url::CFURL;

    let bundle = CFURL::from_path(file, true).and_then(CFBundle::new);
    // The bundle is never released, because some plugins keep the pointer without retaining it.
    let bundle = bundle.map(|bundle| ManuallyDrop::new(bundle).as_CFTypeRef().cast_mut());
    let has_started = call_entry(&library, bundle.unwrap_or_default());
    (library, has_started)
}

#[cfg(all(unix, not(target_os = "macos")))]
fn enter(_: &Path, library: Library) -> (Library, bool) {
    use libloading::os::unix;

    let handle = unix::Library::from(library).into_raw();
    // SAFETY: the handle has just come from `into_raw`.
    let library = Library::from(unsafe { unix::Library::from_raw(handle) });
    let has_started = call_entry(&library, handle);
    (library, has_started)
}
