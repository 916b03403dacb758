//! A guest's component, as its host sees it.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, Weak};

use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::Vst::IProcessContextRequirements_::Flags_::{
    kNeedProjectTimeMusic, kNeedTempo, kNeedTimeSignature, kNeedTransportState,
};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{
    FUnknown, IBStream, IPluginBaseTrait, TUID, kInvalidArgument, kNotImplemented, kResultFalse,
    kResultOk, tresult,
};
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::classes::{ClassOf, answer};
use super::link::{self, Message};
use super::processor::{Bus, Processor};
use super::stream;
use crate::catalogue::{Guest, Kind, port_name};
use crate::rules::{self, Rules, Stage};
use crate::text;

struct Timer(Weak<Processor>);

impl Class for Timer {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Timer {
    unsafe fn onTimer(&self) {
        let gone = || rules::abort("VST3", "a timer fired after its plugin was released");
        let processor = self.0.upgrade().unwrap_or_else(gone);
        processor.instance.rules.main_call("onTimer");
        processor.poll();
    }
}

pub struct Component {
    guest: &'static Guest,
    processor: Arc<Processor>,
    setup: Mutex<Option<ProcessSetup>>,
    timer: Mutex<Option<(ComPtr<IRunLoop>, ComPtr<ITimerHandler>)>>,
}

impl Class for Component {
    type Interfaces = (IComponent, IAudioProcessor, IConnectionPoint, IProcessContextRequirements);
}

impl Component {
    pub fn new(guest: &'static Guest) -> Self {
        let processor = Arc::new(Processor::new(guest));
        Self { guest, processor, setup: Mutex::default(), timer: Mutex::default() }
    }

    fn rules(&self) -> &Rules {
        &self.processor.instance.rules
    }

    /// Checks a call that belongs to the main thread of a plugin that is not active.
    fn inactive_call(&self, call: &str) {
        self.rules().on_main_thread(call);
        self.rules().during(call, &[Stage::Inactive]);
    }

    /// A bus and its number of channels, if there is such a bus.
    fn bus(&self, media: i32, direction: i32, index: i32) -> Option<(Bus, u32)> {
        let is_audio = media == MediaTypes_::kAudio as i32;
        let is_input = direction == BusDirections_::kInput as i32;
        let index = usize::try_from(index).ok()?;
        let channels = if is_audio {
            *self.guest.audio_ports(is_input).get(index)?
        } else {
            (index == 0 && self.guest.has_note_port(is_input)).then_some(16)?
        };
        Some((Bus { is_audio, is_input, index }, channels))
    }

    fn start_timer(&self, run_loop: ComPtr<IRunLoop>) {
        let timer = ComWrapper::new(Timer(Arc::downgrade(&self.processor)));
        let timer = timer.to_com_ptr::<ITimerHandler>().expect("a timer is a handler");
        // SAFETY: We keep the timer until it is unregistered.
        if unsafe { run_loop.registerTimer(timer.as_ptr(), 20) } == kResultOk {
            self.processor.has_timer.store(true, SeqCst);
            *self.timer.lock().unwrap() = Some((run_loop, timer));
        }
    }
}

fn arrangement(channels: u32) -> SpeakerArrangement {
    match channels {
        1 => SpeakerArr::kMono,
        2 => SpeakerArr::kStereo,
        _ => SpeakerArr::k51,
    }
}

impl Drop for Component {
    fn drop(&mut self) {
        let is_terminated = self.rules().stage() == Stage::Uninitialised;
        self.rules().require(is_terminated, "it was released without being terminated");
    }
}

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: The host passes its context.
        let context = unsafe {
            self.processor.link.initialise(self.rules(), context);
            ComRef::from_raw(context)
        };
        let has_news =
            matches!(self.guest.kind, Kind::Turner | Kind::Pair | Kind::Delay | Kind::Synth);
        if has_news && let Some(run_loop) = context.and_then(|context| context.cast()) {
            self.start_timer(run_loop);
        }
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        self.processor.link.terminate(self.rules());
        self.processor.has_timer.store(false, SeqCst);
        let timer = self.timer.lock().unwrap().take();
        if let Some((run_loop, timer)) = timer {
            // SAFETY: We hold references to both.
            unsafe { run_loop.unregisterTimer(timer.as_ptr()) };
        }
        kResultOk
    }
}

impl IConnectionPointTrait for Component {
    unsafe fn connect(&self, other: *mut IConnectionPoint) -> tresult {
        // SAFETY: The host passes a connection point.
        unsafe { self.processor.link.connect(self.rules(), other) }
    }

    unsafe fn disconnect(&self, _: *mut IConnectionPoint) -> tresult {
        self.processor.link.disconnect(self.rules())
    }

    unsafe fn notify(&self, message: *mut IMessage) -> tresult {
        // SAFETY: The peer passes a message.
        match unsafe { link::receive(self.rules(), message) } {
            Some(Message::Value(id, value)) => _ = self.processor.instance.values.set(id, value),
            Some(Message::Poll) => {}
            _ => return kResultFalse,
        }
        self.processor.poll();
        kResultOk
    }
}

impl IComponentTrait for Component {
    unsafe fn getControllerClassId(&self, out: *mut TUID) -> tresult {
        // SAFETY: The host passes room for the answer.
        unsafe { out.write(ClassOf { guest: self.guest, is_controller: true }.id()) };
        kResultOk
    }

    unsafe fn setIoMode(&self, _: i32) -> tresult {
        kNotImplemented
    }

    unsafe fn getBusCount(&self, media: i32, direction: i32) -> i32 {
        self.rules().main_call("getBusCount");
        (0..).map_while(|index| self.bus(media, direction, index)).count() as i32
    }

    unsafe fn getBusInfo(
        &self,
        media: i32,
        direction: i32,
        index: i32,
        out: *mut BusInfo,
    ) -> tresult {
        self.rules().main_call("getBusInfo");
        let Some((bus, channels)) = self.bus(media, direction, index) else {
            return kInvalidArgument;
        };
        let mut info = BusInfo {
            mediaType: media,
            direction,
            channelCount: channels as i32,
            name: [0; _],
            busType: if index == 0 { BusTypes_::kMain } else { BusTypes_::kAux } as i32,
            flags: if index == 0 { BusInfo_::BusFlags_::kDefaultActive as u32 } else { 0 },
        };
        let name = if bus.is_audio { port_name(bus.is_input, bus.index) } else { "Notes" };
        text::write_utf16(name, &mut info.name);
        // SAFETY: The host passes room for the answer.
        unsafe { out.write(info) };
        kResultOk
    }

    unsafe fn getRoutingInfo(&self, _: *mut RoutingInfo, _: *mut RoutingInfo) -> tresult {
        kNotImplemented
    }

    unsafe fn activateBus(&self, media: i32, direction: i32, index: i32, state: u8) -> tresult {
        self.inactive_call("activateBus");
        let Some((bus, _)) = self.bus(media, direction, index) else { return kInvalidArgument };
        self.processor.activate_bus(bus, state != 0);
        kResultOk
    }

    unsafe fn setActive(&self, state: u8) -> tresult {
        if state == 0 {
            self.rules().on_main_thread("setActive(false)");
            self.rules().during("setActive(false)", &[Stage::Inactive, Stage::Active]);
            self.processor.instance.deactivate();
            return kResultOk;
        }
        self.inactive_call("setActive(true)");
        let setup = *self.setup.lock().unwrap();
        let setup =
            setup.unwrap_or_else(|| self.rules().broken("it was activated before setupProcessing"));
        answer(self.processor.instance.activate(setup.sampleRate, setup.maxSamplesPerBlock as u32))
    }

    unsafe fn setState(&self, state: *mut IBStream) -> tresult {
        self.rules().main_call("setState");
        // SAFETY: The host passes a stream.
        answer(self.processor.instance.load(&unsafe { stream::read(state) }))
    }

    unsafe fn getState(&self, state: *mut IBStream) -> tresult {
        self.rules().main_call("getState");
        // SAFETY: The host passes a stream.
        answer(unsafe { stream::write(state, &self.processor.instance.values.save()) })
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        self.inactive_call("setBusArrangements");
        let matches = |ours: &[u32], theirs: *mut SpeakerArrangement, count: i32| {
            // SAFETY: The host passes that many arrangements.
            let theirs = (0..count.max(0) as usize).map(|index| unsafe { *theirs.add(index) });
            theirs.eq(ours.iter().copied().map(arrangement))
        };
        answer(
            matches(self.guest.inputs, inputs, input_count)
                && matches(self.guest.outputs, outputs, output_count),
        )
    }

    unsafe fn getBusArrangement(
        &self,
        direction: i32,
        index: i32,
        out: *mut SpeakerArrangement,
    ) -> tresult {
        self.rules().main_call("getBusArrangement");
        let bus = self.bus(MediaTypes_::kAudio as i32, direction, index);
        let Some((_, channels)) = bus else { return kInvalidArgument };
        // SAFETY: The host passes room for the answer.
        unsafe { out.write(arrangement(channels)) };
        kResultOk
    }

    unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
        answer(size == SymbolicSampleSizes_::kSample32 as i32)
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        self.rules().main_call("getLatencySamples");
        let instance = &self.processor.instance;
        if self.rules().is_active() { instance.latency() } else { instance.chosen_latency() }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        self.inactive_call("setupProcessing");
        // SAFETY: The host passes a setup.
        let setup = unsafe { *setup };
        if setup.symbolicSampleSize != SymbolicSampleSizes_::kSample32 as i32 {
            return kResultFalse;
        }
        self.processor
            .is_offline
            .store(setup.processMode == ProcessModes_::kOffline as i32, SeqCst);
        *self.setup.lock().unwrap() = Some(setup);
        kResultOk
    }

    unsafe fn setProcessing(&self, state: u8) -> tresult {
        if state != 0 {
            self.rules().during("setProcessing(true)", &[Stage::Active, Stage::Processing]);
            self.rules().enter(Stage::Processing);
        } else if self.rules().stage() == Stage::Processing {
            // VST3 has no call for a reset, so hosts stop the processing and start it again.
            self.processor.instance.reset();
            self.rules().enter(Stage::Active);
        }
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: The host passes a block, which lives until this call returns.
        unsafe { self.processor.process(&*data) };
        kResultOk
    }

    unsafe fn getTailSamples(&self) -> u32 {
        0
    }
}

impl IProcessContextRequirementsTrait for Component {
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        (kNeedProjectTimeMusic | kNeedTempo | kNeedTimeSignature | kNeedTransportState) as u32
    }
}
