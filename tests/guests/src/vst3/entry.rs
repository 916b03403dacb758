//! The library's VST3 entry points and its factory.

use std::ffi::{c_char, c_void};
use std::{mem, ptr};

use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

use super::classes::{ClassOf, LIBRARY};
use super::component::Component;
use super::controller::Controller;
use crate::catalogue::{Kind, VENDOR, VERSION};
use crate::mark;
use crate::text::{write_utf8, write_utf16};

const SDK_VERSION: &str = "VST 3.7.0";

/// Windows passes no argument, and the others pass one that is of no use here.
#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(all(unix, not(target_os = "macos")), unsafe(export_name = "ModuleEntry"))]
extern "C" fn enter(#[cfg(unix)] _library: *mut c_void) -> bool {
    mark::leave("VST3 entry");
    LIBRARY.enter();
    true
}

#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(all(unix, not(target_os = "macos")), unsafe(export_name = "ModuleExit"))]
extern "C" fn exit() -> bool {
    LIBRARY.exit("the module's exit function");
    true
}

#[unsafe(export_name = "GetPluginFactory")]
extern "system" fn factory() -> *mut IPluginFactory {
    mark::leave("GetPluginFactory");
    // On Windows the entry function is optional.
    if cfg!(unix) {
        LIBRARY.require_entered("GetPluginFactory");
    }
    ComWrapper::new(Factory).to_com_ptr().map_or(ptr::null_mut(), ComPtr::into_raw)
}

struct Factory;

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

/// Fills in the fields that all three descriptions of a class have, and lets `more` do the rest.
macro_rules! describe {
    ($index:ident, $out:ident, $write:ident, |$info:ident, $class:ident| $more:block) => {{
        let Some($class) = ClassOf::all().nth($index as usize) else { return kInvalidArgument };
        // SAFETY: The host passes room for the answer, which may be all zeros.
        let $info = unsafe {
            $out.write(mem::zeroed());
            &mut *$out
        };
        let category = if $class.is_controller { "Component Controller Class" } else { "Audio Module Class" };
        $info.cid = $class.id();
        $info.cardinality = PClassInfo_::ClassCardinality_::kManyInstances as i32;
        write_utf8(category, &mut $info.category);
        $write($class.guest.name, &mut $info.name);
        $more
        kResultOk
    }};
}

fn subcategories(class: ClassOf) -> &'static str {
    match class.guest.kind {
        _ if class.is_controller => "",
        Kind::Synth => "Instrument|Synth",
        _ => "Fx",
    }
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, out: *mut PFactoryInfo) -> tresult {
        let flags = PFactoryInfo_::FactoryFlags_::kUnicode as i32;
        let mut info = PFactoryInfo { vendor: [0; _], url: [0; _], email: [0; _], flags };
        write_utf8(VENDOR, &mut info.vendor);
        // SAFETY: The host passes room for the answer.
        unsafe { out.write(info) };
        kResultOk
    }

    unsafe fn countClasses(&self) -> i32 {
        ClassOf::all().count() as i32
    }

    unsafe fn getClassInfo(&self, index: i32, out: *mut PClassInfo) -> tresult {
        describe!(index, out, write_utf8, |info, class| {})
    }

    unsafe fn createInstance(
        &self,
        id: *const c_char,
        interface: *const c_char,
        out: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: The host passes an ID of sixteen bytes, and room for the answer.
        let id = unsafe {
            out.write(ptr::null_mut());
            *id.cast::<TUID>()
        };
        let object: Option<ComPtr<FUnknown>> = match ClassOf::all().find(|class| class.id() == id) {
            Some(ClassOf { guest, is_controller: true }) => {
                ComWrapper::new(Controller::new(guest)).to_com_ptr()
            }
            Some(ClassOf { guest, .. }) => ComWrapper::new(Component::new(guest)).to_com_ptr(),
            None => None,
        };
        let Some(object) = object else { return kNoInterface };
        let raw = object.as_ptr();
        // SAFETY: The object is ours, and the interface's ID has sixteen bytes.
        unsafe { ((*(*raw).vtbl).queryInterface)(raw, interface.cast(), out) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, out: *mut PClassInfo2) -> tresult {
        describe!(index, out, write_utf8, |info, class| {
            write_utf8(subcategories(class), &mut info.subCategories);
            write_utf8(class.guest.vendor, &mut info.vendor);
            write_utf8(VERSION, &mut info.version);
            write_utf8(SDK_VERSION, &mut info.sdkVersion);
        })
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, out: *mut PClassInfoW) -> tresult {
        describe!(index, out, write_utf16, |info, class| {
            write_utf8(subcategories(class), &mut info.subCategories);
            write_utf16(class.guest.vendor, &mut info.vendor);
            write_utf16(VERSION, &mut info.version);
            write_utf16(SDK_VERSION, &mut info.sdkVersion);
        })
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
