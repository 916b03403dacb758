//! The loaded library and its factory.

use std::path::Path;
use std::sync::LazyLock;
use std::{mem, ptr};

use fermata_tools::bundle::Platform;
use libloading::Library;
use vst3::Steinberg::Vst::IComponent;
use vst3::Steinberg::*;
use vst3::{ComPtr, Interface};

use crate::built;

/// A loaded `Fermata.vst3`.
pub struct Module(Library);

impl Module {
    /// The bundle under test.
    pub fn built() -> &'static Self {
        static MODULE: LazyLock<Module> = LazyLock::new(|| Module::open(&built::vst3()));
        &MODULE
    }

    /// Loads any `Fermata.vst3`.
    pub fn open(bundle: &Path) -> Self {
        let [_, library] = Platform::NATIVE.libraries();
        // SAFETY: the library is a build of this project, and VST3 fixes its entries' types.
        unsafe {
            let library = Library::new(bundle.with_file_name(library)).unwrap();
            if cfg!(windows) {
                assert!(library.get::<extern "system" fn() -> bool>(b"InitDll").unwrap()());
            } else {
                let name = if cfg!(target_os = "macos") { "bundleEntry" } else { "ModuleEntry" };
                let enter = library.get::<extern "C" fn(*mut ()) -> bool>(name.as_bytes());
                assert!(enter.unwrap()(ptr::null_mut()));
            }
            Self(library)
        }
    }

    /// The description of each plugin in the bundle.
    pub fn classes(&self) -> Vec<PClassInfoW> {
        let factory: ComPtr<IPluginFactory3> = self.factory().cast().unwrap();
        // SAFETY: a description is plain data, which the factory fills in.
        unsafe {
            let describe = |index| {
                let mut class = mem::zeroed();
                assert_eq!(factory.getClassInfoUnicode(index, &mut class), kResultOk);
                class
            };
            (0..factory.countClasses()).map(describe).collect()
        }
    }

    /// The ID of each plugin as songs store it, in hexadecimal.
    pub fn class_ids(&self) -> Vec<String> {
        let stored = |class: &PClassInfoW| {
            let mut id = class.cid.map(|byte| byte as u8);
            if cfg!(windows) {
                // In memory it is a GUID there, whose first three fields are little-endian.
                [0..4, 4..6, 6..8].into_iter().for_each(|field| id[field].reverse());
            }
            id.map(|byte| format!("{byte:02x}")).concat()
        };
        self.classes().iter().map(stored).collect()
    }

    pub(super) fn create(&self, class: usize) -> ComPtr<IComponent> {
        let (id, mut component) = (self.classes()[class].cid, ptr::null_mut());
        // SAFETY: both IDs outlive the call, which returns the interface that was asked for.
        unsafe {
            let interface = IComponent::IID.as_ptr().cast();
            let made = self.factory().createInstance(id.as_ptr(), interface, &mut component);
            assert_eq!(made, kResultOk);
            ComPtr::from_raw(component.cast()).unwrap()
        }
    }

    fn factory(&self) -> ComPtr<IPluginFactory> {
        type Entry = unsafe extern "system" fn() -> *mut IPluginFactory;
        // SAFETY: VST3 fixes the entry's type.
        unsafe { ComPtr::from_raw(self.0.get::<Entry>(b"GetPluginFactory").unwrap()()).unwrap() }
    }
}
