//! What the plugin tells the host, and the rules that it must keep as it does.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, ThreadId};

use vst3::Class;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

/// Broken rules. They are noted here and raised later, since a panic cannot cross the plugin.
#[derive(Clone)]
pub(super) struct Faults {
    ui_thread: ThreadId,
    noted: Arc<Mutex<BTreeSet<String>>>,
}

impl Faults {
    /// Takes the calling thread for the UI thread.
    pub fn new() -> Self {
        Self { ui_thread: thread::current().id(), noted: Arc::default() }
    }

    pub fn is_ui_thread(&self) -> bool {
        thread::current().id() == self.ui_thread
    }

    pub fn require(&self, holds: bool, fault: &str) {
        if !holds {
            self.noted.lock().unwrap().insert(fault.to_owned());
        }
    }

    pub fn require_ui_thread(&self, call: &str) {
        self.require(self.is_ui_thread(), &format!("{call} was not on the UI thread"));
    }

    #[track_caller]
    pub fn raise(&self) {
        let noted = self.noted.lock().unwrap().clone();
        assert!(noted.is_empty() || thread::panicking(), "the plugin broke rules: {noted:#?}");
    }
}

/// The host's own account of one plugin's parameters.
#[derive(Default)]
pub(super) struct Account {
    /// The last value that either side gave each parameter since the last load.
    pub values: BTreeMap<ParamID, f64>,
    /// What the next block owes the processor.
    pub for_processor: BTreeMap<ParamID, f64>,
    /// Automation that the controller has yet to be shown.
    pub for_controller: BTreeSet<ParamID>,
    pub gestures: BTreeSet<ParamID>,
    pub edits: usize,
    pub is_dirty: bool,
}

pub(super) struct Handler {
    pub faults: Faults,
    /// The flags of every call to `restartComponent` that the host has not acted on yet.
    pub restart_flags: AtomicI32,
    account: Mutex<Account>,
}

impl Handler {
    pub fn new() -> Self {
        Self { faults: Faults::new(), restart_flags: AtomicI32::new(0), account: Mutex::default() }
    }

    pub fn account(&self) -> MutexGuard<'_, Account> {
        self.account.lock().unwrap()
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.faults.require_ui_thread("beginEdit");
        self.faults.require(self.account().gestures.insert(id), "a gesture began twice");
        kResultOk
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.faults.require_ui_thread("performEdit");
        self.faults.require((0.0..=1.0).contains(&value), "an edit was out of range");
        let mut account = self.account();
        self.faults.require(account.gestures.contains(&id), "an edit had no gesture");
        account.values.insert(id, value);
        account.for_processor.insert(id, value);
        account.edits += 1;
        kResultOk
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.faults.require_ui_thread("endEdit");
        self.faults.require(self.account().gestures.remove(&id), "a gesture ended unbegun");
        kResultOk
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        self.faults.require_ui_thread("restartComponent");
        self.restart_flags.fetch_or(flags, Ordering::Relaxed);
        kResultOk
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, state: TBool) -> tresult {
        self.faults.require_ui_thread("setDirty");
        self.account().is_dirty = state != 0;
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}
