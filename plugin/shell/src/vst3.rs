//! The VST3's entry points and factory. They implement the SDK's interfaces directly rather than
//! through nice-plug, for the reasons in docs/hosts.md.
//!
//! VST3 divides a plugin into a *component*, which processes audio, and a *controller*, which
//! serves the host's UI. Here one object is both. It calls the host only on the host's UI
//! thread, with the one exception that `messenger` explains.
//!
//! Every `unsafe` in this module and its children rests on VST3's rules: a host's pointers are null
//! or valid during the call, and the host makes each call on the thread that the SDK's headers
//! name.

#![allow(unsafe_code)]
// The SDK's enumerations are signed on Windows and unsigned elsewhere, so a cast that is needless
// on one system is needed on another.
#![allow(clippy::unnecessary_cast)]

#[deny(unsafe_code)]
mod buses;
mod component;
mod controller;
mod guest_thread;
mod handler;
#[deny(unsafe_code)]
mod info;
mod messenger;
#[deny(unsafe_code)]
mod midi_controllers;
mod notes;
mod process;
mod results;
mod view;

use std::ffi::c_void;

use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use crate::panics::contain;
use crate::plugins::{VARIANTS, Variant};
use component::Instance;
use results::answer;

/// Gives a VST3 host an `IPluginFactory`.
#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut c_void {
    let factory = ComWrapper::new(Factory).to_com_ptr::<IPluginFactory>();
    factory.map_or(std::ptr::null_mut(), |factory| factory.into_raw().cast())
}

/// Defines the functions that a host calls on loading and unloading the library. Their names differ
/// between systems, and Fermata has nothing to do in either.
macro_rules! entries {
    ($system:meta, $abi:literal, $enter:ident($($handle:ty)?), $leave:ident) => {
        /// What a VST3 host calls after loading the library.
        #[cfg($system)]
        #[unsafe(no_mangle)]
        pub extern $abi fn $enter($(_: $handle)?) -> bool {
            true
        }

        /// What a VST3 host calls before unloading the library.
        #[cfg($system)]
        #[unsafe(no_mangle)]
        pub extern $abi fn $leave() -> bool {
            true
        }
    };
}

entries!(windows, "system", InitDll(), ExitDll);
entries!(target_os = "macos", "C", bundleEntry(*mut c_void), bundleExit);
entries!(not(any(windows, target_os = "macos")), "C", ModuleEntry(*mut c_void), ModuleExit);

struct Factory;

fn variant(place: i32) -> Option<&'static Variant> {
    VARIANTS.get(usize::try_from(place).ok()?)
}

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, out: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, Some(info::factory())) }
    }

    unsafe fn countClasses(&self) -> i32 {
        VARIANTS.len() as i32
    }

    unsafe fn getClassInfo(&self, place: i32, out: *mut PClassInfo) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, variant(place).map(info::class)) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        if class.is_null() || interface.is_null() || out.is_null() {
            return kInvalidArgument;
        }
        // SAFETY: none of the pointers is null, each ID is sixteen bytes, and `queryInterface`
        // takes its own reference, which keeps the instance alive for the host.
        let made = contain(|| unsafe {
            out.write(std::ptr::null_mut());
            let is_wanted = |variant: &&Variant| info::class(variant).cid == *class.cast::<TUID>();
            let instance = ComWrapper::new(Instance::new(VARIANTS.iter().find(is_wanted)?));
            let unknown = instance.as_com_ref::<FUnknown>()?.as_ptr();
            Some(((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), out))
        });
        made.map_or(kInternalError, |result| result.unwrap_or(kInvalidArgument))
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, place: i32, out: *mut PClassInfo2) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, variant(place).map(info::class_in_full)) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, place: i32, out: *mut PClassInfoW) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, variant(place).map(info::class_in_unicode)) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
