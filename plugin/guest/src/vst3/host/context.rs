//! The host context: the object that a plugin is given when it is initialised, and through which it
//! asks for the host's name, for message objects and for the run loop.

use std::ffi::c_void;
use std::ptr;
use std::sync::Arc;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use super::message::{Attributes, Message};
use super::pointers::{answer, pointer};
use super::run_loop::{RunLoop, offer_run_loop};
use crate::vst3::strings::to_wide;

pub struct Context {
    pub run_loop: Arc<RunLoop>,
}

impl Context {
    pub fn new() -> ComWrapper<Self> {
        ComWrapper::new(Self { run_loop: Arc::default() })
    }

    pub fn as_unknown(context: &ComWrapper<Self>) -> *mut FUnknown {
        pointer::<IHostApplication>(context).cast()
    }
}

impl Class for Context {
    #[cfg(target_os = "linux")]
    type Interfaces = (IHostApplication, IPlugInterfaceSupport, Linux::IRunLoop);
    #[cfg(not(target_os = "linux"))]
    type Interfaces = (IHostApplication, IPlugInterfaceSupport);
}

offer_run_loop!(Context);

/// # Safety
///
/// `id` is null or points to an ID.
unsafe fn read_id(id: *const TUID) -> Option<[u8; 16]> {
    // SAFETY: the caller vouches for the pointer.
    unsafe { id.as_ref() }.map(|id| id.map(|byte| byte as u8))
}

impl IHostApplicationTrait for Context {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        // SAFETY: the guest passes room for a string.
        unsafe { answer(name, to_wide("Fermata")) }
    }

    unsafe fn createInstance(
        &self,
        class: *mut TUID,
        interface: *mut TUID,
        out: *mut *mut c_void,
    ) -> tresult {
        fn create<I: Interface>(object: ComWrapper<impl Class>) -> *mut c_void {
            object.to_com_ptr::<I>().map_or(ptr::null_mut(), ComPtr::into_raw).cast()
        }
        if out.is_null() {
            return kInvalidArgument;
        }
        // SAFETY: the guest passes two IDs.
        let (class, interface) = unsafe { (read_id(class), read_id(interface)) };
        let is = |id| class == Some(id) && [class, Some(FUnknown::IID)].contains(&interface);
        let object = if is(IMessage::IID) {
            create::<IMessage>(ComWrapper::new(Message::default()))
        } else if is(IAttributeList::IID) {
            create::<IAttributeList>(ComWrapper::new(Attributes::default()))
        } else {
            ptr::null_mut()
        };
        // SAFETY: the guest passes room for a pointer.
        unsafe { answer(out, object) };
        if object.is_null() { kResultFalse } else { kResultOk }
    }
}

impl IPlugInterfaceSupportTrait for Context {
    unsafe fn isPlugInterfaceSupported(&self, id: *const TUID) -> tresult {
        let used = [
            IComponent::IID,
            IAudioProcessor::IID,
            IEditController::IID,
            IConnectionPoint::IID,
            IMidiMapping::IID,
            IPlugView::IID,
            IPlugViewContentScaleSupport::IID,
        ];
        // SAFETY: the guest passes an ID.
        let is_used = unsafe { read_id(id) }.is_some_and(|id| used.contains(&id));
        if is_used { kResultTrue } else { kResultFalse }
    }
}
