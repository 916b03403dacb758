//! Creates a plugin's component and controller, connects them, and takes them apart again.

use std::ptr;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, ThreadId};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use super::host::{Context, Handler, Stream, pointer};
use super::module::Module;
use crate::error::Error;

/// The COM objects of one VST3 plugin. The fields are dropped in order, and `module` comes last so
/// that the library stays loaded until the other fields are gone.
pub struct Instance {
    /// The edit controller. A plugin with no parameters and no view may have none.
    pub controller: Option<ComPtr<IEditController>>,
    pub processor: ComPtr<IAudioProcessor>,
    pub component: ComPtr<IComponent>,
    pub handler: ComWrapper<Handler>,
    pub context: ComWrapper<Context>,
    /// The thread that created the plugin.
    pub thread: ThreadId,
    /// Whether the `Guest` has been dropped while the audio thread still holds its processor. The
    /// plugin is then no longer asked to process audio.
    pub is_abandoned: AtomicBool,
    /// Whether the plugin was made with the DISTRHO Plugin Framework (DPF), which needs some
    /// workarounds.
    pub is_dpf: bool,
    /// Whether the controller is a separate object from the component.
    is_separate: bool,
    is_active: AtomicBool,
    name: String,
    module: Module,
}

/// Whether a call to the plugin succeeded. "Not implemented" counts as success, because a plugin
/// may leave out calls that it does not need.
pub fn is_accepted(result: tresult) -> bool {
    result == kResultOk || result == kNotImplemented
}

impl Instance {
    pub fn new(module: Module, class: &TUID, name: &str) -> Result<Self, Error> {
        let failure = |what| Error::new(format!("{name} {what}"));
        let component: ComPtr<IComponent> =
            create(&module, class).ok_or_else(|| failure("could not be created"))?;
        let context = Context::new();
        // SAFETY: the context outlives the component.
        if unsafe { component.initialize(Context::as_unknown(&context)) } != kResultOk {
            return Err(failure("refused to start"));
        }
        let Some(processor) = component.cast() else {
            // SAFETY: the component has been initialised.
            unsafe { component.terminate() };
            return Err(failure("does not process audio"));
        };
        module.add_guest(&context);
        let mut instance = Self {
            controller: component.cast(),
            processor,
            component,
            handler: Handler::new(),
            context,
            thread: thread::current().id(),
            // DPF begins every class ID with the codes "DPF " and "clas", as little-endian numbers.
            is_dpf: class.map(|byte| byte as u8).starts_with(b" FPDsalc"),
            is_separate: false,
            is_active: AtomicBool::new(false),
            is_abandoned: AtomicBool::new(false),
            name: name.to_owned(),
            module,
        };
        if instance.controller.is_none() {
            instance.controller = instance.create_controller()?;
            instance.is_separate = instance.controller.is_some();
        }
        instance.connect();
        Ok(instance)
    }

    /// An error that is the plugin's name followed by `what`.
    pub fn failure(&self, what: &str) -> Error {
        Error::new(format!("{} {what}", self.name))
    }

    fn create_controller(&self) -> Result<Option<ComPtr<IEditController>>, Error> {
        let mut class: TUID = [0; 16];
        // SAFETY: the ID outlives the call.
        let result = unsafe { self.component.getControllerClassId(&mut class) };
        if result != kResultOk || class == [0; 16] {
            return Ok(None);
        }
        // SAFETY: the context outlives the controller.
        let start = |controller: &ComPtr<IEditController>| unsafe {
            controller.initialize(Context::as_unknown(&self.context)) == kResultOk
        };
        let controller = create(&self.module, &class).filter(start);
        controller.map(Some).ok_or_else(|| self.failure("refused to start its controller"))
    }

    fn connect(&self) {
        let Some(controller) = &self.controller else { return };
        // SAFETY: every object passed is alive, and stays so until `drop` has undone these calls.
        unsafe {
            controller.setComponentHandler(pointer(&self.handler));
            if let Some([one, other]) = self.connection_points() {
                one.connect(other.as_ptr());
                other.connect(one.as_ptr());
            }
            let state = Stream::new(&[]);
            if self.is_separate && self.component.getState(pointer(&state)) == kResultOk {
                let state = state.take();
                if !self.is_blank(&state) {
                    controller.setComponentState(pointer(&Stream::new(&state)));
                }
            }
        }
    }

    /// Whether `state` is what a plugin built on DPF saves when it has nothing to save. Such a
    /// plugin refuses to load that state, so it must not be given it.
    pub fn is_blank(&self, state: &[u8]) -> bool {
        self.is_dpf && state == [0]
    }

    fn connection_points(&self) -> Option<[ComPtr<IConnectionPoint>; 2]> {
        let controller = self.controller.as_ref().filter(|_| self.is_separate)?;
        Some([self.component.cast()?, controller.cast()?])
    }

    /// Activates the plugin and starts its processing.
    pub fn start(&self, mut setup: ProcessSetup) -> Result<(), Error> {
        // SAFETY: the plugin is inactive, and the calls come in the order that VST3 lays down.
        unsafe {
            if self.processor.canProcessSampleSize(setup.symbolicSampleSize) == kResultFalse {
                return Err(self.failure("cannot process 32-bit samples"));
            }
            if !is_accepted(self.processor.setupProcessing(&mut setup)) {
                return Err(self.failure(&format!(
                    "refused to play at {} Hz in blocks of up to {} samples",
                    setup.sampleRate, setup.maxSamplesPerBlock
                )));
            }
            if !is_accepted(self.component.setActive(1)) {
                return Err(self.failure("refused to be activated"));
            }
            self.is_active.store(true, Relaxed);
            // The result is ignored, because many plugins that play correctly report a failure
            // here.
            self.processor.setProcessing(1);
        }
        Ok(())
    }

    /// Undoes [`start`](Self::start). The audio thread must have finished with the plugin.
    pub fn stop(&self) {
        if self.is_active.swap(false, Relaxed) {
            // SAFETY: the plugin is active, and is not processing a block.
            unsafe {
                self.processor.setProcessing(0);
                self.component.setActive(0);
            }
        }
    }

    /// Runs the timers and file events that are due.
    pub fn idle(&self) {
        self.module.idle(&self.context);
        self.context.run_loop.turn();
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.stop();
        // SAFETY: each call undoes one that was made on creation, in the opposite order.
        unsafe {
            if let Some([one, other]) = self.connection_points() {
                other.disconnect(one.as_ptr());
                one.disconnect(other.as_ptr());
            }
            if let Some(controller) = &self.controller {
                controller.setComponentHandler(ptr::null_mut());
                if self.is_separate {
                    controller.terminate();
                }
            }
            self.component.terminate();
        }
        self.module.remove_guest(&self.context);
    }
}

fn create<I: Interface>(module: &Module, class: &TUID) -> Option<ComPtr<I>> {
    let mut object = ptr::null_mut();
    // SAFETY: both IDs outlive the call. On success, the call gives the caller an owned reference
    // to the interface `I`.
    unsafe {
        let result =
            module.factory.createInstance(class.as_ptr(), I::IID.as_ptr().cast(), &mut object);
        if result == kResultOk { ComPtr::from_raw(object.cast()) } else { None }
    }
}
