//! Receives what a plugin's controller reports: restart requests, and *edits*, which is VST3's word
//! for grabbing, turning and releasing a parameter. The reports should arrive on the guest's main
//! thread, but some plugins report from the audio thread, so the methods that a plugin calls never
//! allocate or wait.

use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32};

use crossbeam_queue::ArrayQueue;
use vst3::Steinberg::Vst::RestartFlags_::kParamValuesChanged;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use crate::processor::Value;

const MAX_EDITS: usize = 4096;

#[derive(Clone, Copy)]
pub enum Edit {
    Begin(ParamID),
    Perform(Value),
    End(ParamID),
}

pub struct Handler {
    edits: ArrayQueue<Edit>,
    /// The flags of every `restartComponent` since they were last taken.
    flags: AtomicI32,
    is_dirty: AtomicBool,
    /// The parameter that the host is setting at this moment, or `kNoParamId`.
    being_set: AtomicU32,
}

impl Handler {
    pub fn new() -> ComWrapper<Self> {
        ComWrapper::new(Self {
            edits: ArrayQueue::new(MAX_EDITS),
            flags: AtomicI32::new(0),
            is_dirty: AtomicBool::new(false),
            being_set: AtomicU32::new(kNoParamId),
        })
    }

    pub fn take_edits(&self) -> Vec<Edit> {
        (0..self.edits.len()).map_while(|_| self.edits.pop()).collect()
    }

    /// Clears those of the restart flags in `mask` that are set, and returns them.
    pub fn take_flags(&self, mask: RestartFlags) -> RestartFlags {
        self.flags.fetch_and(!mask, AcqRel) & mask
    }

    pub fn raise(&self, flags: RestartFlags) {
        self.flags.fetch_or(flags, AcqRel);
    }

    pub fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, Relaxed)
    }

    /// Runs `set`, and ignores any edits of parameter `id` that the controller reports meanwhile.
    /// Such edits only echo the value that the host is setting.
    pub fn without_echo(&self, id: ParamID, set: impl FnOnce()) {
        self.being_set.store(id, Relaxed);
        set();
        self.being_set.store(kNoParamId, Relaxed);
    }

    fn add(&self, id: ParamID, edit: Edit) -> tresult {
        if id != self.being_set.load(Relaxed) && self.edits.force_push(edit).is_some() {
            // The queue was full and its oldest edit is lost, so have every value read again.
            self.raise(kParamValuesChanged);
        }
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.add(id, Edit::Begin(id))
    }

    unsafe fn performEdit(&self, id: ParamID, value: f64) -> tresult {
        if !value.is_finite() {
            return kInvalidArgument;
        }
        self.add(id, Edit::Perform(Value { id, normalized: value.clamp(0.0, 1.0) }))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.add(id, Edit::End(id))
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        self.raise(flags);
        kResultOk
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, state: TBool) -> tresult {
        self.is_dirty.fetch_or(state != 0, Relaxed);
        kResultOk
    }

    /// Refuses, because only the user may open the guest's window.
    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kResultFalse
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kResultOk
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kResultOk
    }
}
