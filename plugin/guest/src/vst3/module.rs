//! A loaded VST3 library, which is entered once however many guests and threads use it.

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

/// Every module in use, by its library's real path. Entries and exits are made under this lock.
static MODULES: Mutex<BTreeMap<PathBuf, Arc<Loaded>>> = Mutex::new(BTreeMap::new());

/// A share in a loaded library. Dropping the last share unloads the library.
#[derive(Clone)]
pub struct Module(ManuallyDrop<Arc<Loaded>>);

/// The fields are dropped in this order, which is the one that VST3 requires.
pub struct Loaded {
    pub factory: ComPtr<IPluginFactory>,
    /// The factory's context.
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
        // A library has one factory for the whole process, so a DAW's context must be left in it.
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
        // Some libraries, such as DPF's, do not count their entries, and an exit would break the
        // DAW's own use of them. So a library that the DAW has loaded too is never exited.
        if Arc::strong_count(&loaded) > 2 || loaded.entered.is_shared {
            return;
        }
        modules.remove(&loaded.key);
        let (file, key) = (loaded.entered.file.clone(), loaded.key.clone());
        drop(loaded);
        // The DAW may have loaded the library since Fermata did, which shows only now.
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

    /// Runs the factory's timers and file events, if `guest` is the oldest. Leaving them to one
    /// guest keeps them on one thread.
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

/// Calls the library's entry function, if it has one, and returns whether all is well.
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
    // Not every plugin retains the bundle that it keeps, so this reference is never released.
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
