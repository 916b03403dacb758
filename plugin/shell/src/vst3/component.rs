//! The half of a VST3 instance that processes audio, which VST3 calls the component: its buses, its
//! state and its activation.

use std::slice;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::sync::{Arc, Mutex};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

use super::buses::Buses;
use super::guest_thread::GuestThread;
use super::handler::Handler;
use super::process::{Blocks, Status};
use super::results::{answer, verdict};
use crate::editor::{Contained, Route};
use crate::panics::contain;
use crate::parameters::{Listing, Parameters};
use crate::plugins::Variant;
use crate::sync::{lock, try_lock};
use crate::{saving, state};

const SINGLE_PRECISION: i32 = SymbolicSampleSizes_::kSample32 as i32;

pub struct Instance {
    pub parameters: Arc<Parameters>,
    pub handler: Arc<Handler>,
    pub editor: Contained,
    pub status: Status,
    buses: Buses,
    /// Runs the guest's main-thread work. It is `Some` only in a Rack, from `initialize` to
    /// `terminate`.
    guest_thread: Mutex<Option<GuestThread>>,
    setup: Mutex<Option<ProcessSetup>>,
    blocks: Mutex<Blocks>,
    is_active: AtomicBool,
    must_reset: AtomicBool,
    /// The bytes of the state that was last saved or loaded. They are kept so that the state is not
    /// loaded again when the host also gives it to `setComponentState`.
    last_state: Mutex<Vec<u8>>,
}

impl Class for Instance {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IProcessContextRequirements,
        IEditController,
        IMidiMapping,
        INoteExpressionController,
        IUnitInfo,
    );
}

impl Instance {
    pub fn new(variant: &'static Variant) -> Self {
        let blocks = Blocks::new(variant);
        let processor = &blocks.audio.player.processor;
        let parameters = processor.parameters.clone();
        let handler = Arc::new(Handler::new(parameters.clone(), processor.rack.clone()));
        let reporter = handler.clone();
        // On Windows and macOS the window runs on the UI thread, so it reports its edits to the
        // host at once. On Linux the window has a thread of its own, so a timer on the UI thread
        // reports them.
        let route = Route::Direct(Box::new(move || {
            if cfg!(any(windows, target_os = "macos")) {
                reporter.report();
            }
        }));
        Self {
            editor: Contained { editor: processor.editor_by(route) },
            buses: Buses::new(variant.layouts, parameters.clone()),
            parameters,
            handler,
            status: Status::new(),
            guest_thread: Mutex::new(None),
            setup: Mutex::new(None),
            blocks: Mutex::new(blocks),
            is_active: AtomicBool::new(false),
            must_reset: AtomicBool::new(false),
            last_state: Mutex::default(),
        }
    }

    pub fn listing(&self) -> Listing {
        self.parameters.values.listing
    }

    /// Loads a state from the rest of a stream.
    ///
    /// Hosts give the same state to the component and then to the controller, which here are one
    /// object. So the controller skips a state that the component has just saved or loaded, since
    /// loading it again would only undo any automation since then.
    ///
    /// # Safety
    ///
    /// `stream` is null or a valid pointer from the host.
    pub unsafe fn load(&self, stream: *mut IBStream, is_for_controller: bool) -> tresult {
        // SAFETY: the host passes a stream that is null or valid during this call.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        // Read until no more bytes arrive, because not every stream can seek to find its length,
        // and not every stream returns a reliable result code.
        let (mut bytes, mut chunk) = (Vec::new(), [0_u8; 4096]);
        while bytes.len() as u64 <= state::MAX_BYTES {
            let mut count = 0;
            // SAFETY: the stream writes at most `chunk.len()` bytes into `chunk`.
            unsafe { stream.read(chunk.as_mut_ptr().cast(), chunk.len() as i32, &mut count) };
            match chunk.get(..count as usize) {
                Some([]) | None => break,
                Some(read) => bytes.extend_from_slice(read),
            }
        }
        if is_for_controller && *lock(&self.last_state) == bytes {
            return kResultOk;
        }
        let has_cv_on_by_default = || self.parameters.has_cv_on_by_default.load(Relaxed);
        let had_cv_on_by_default = has_cv_on_by_default();
        let is_loaded = saving::load(&self.parameters, &self.handler.rack, &bytes);
        if is_loaded {
            *lock(&self.last_state) = bytes;
            self.handler.report_latency();
        }
        // If this load has made the CV outputs on by default, as an old song does, a host that has
        // already read the buses' defaults must read them again. Otherwise the song's CV would be
        // silent.
        if has_cv_on_by_default() && !had_cv_on_by_default && self.buses.has_unclaimed_cv() {
            self.handler.report_new_buses();
        }
        verdict(is_loaded)
    }
}

impl IPluginBaseTrait for Instance {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        let Some(rack) = &self.handler.rack else { return kResultOk };
        // SAFETY: the host passes a context that is null or a live object.
        let context = unsafe { ComRef::from_raw(context) };
        self.handler.messenger.meet(context);
        // The thread is started only once, because some hosts call `initialize` twice: for the
        // component and for the controller, which here are one object.
        let start = || GuestThread::start(rack.clone(), &self.handler, context);
        verdict(contain(|| _ = lock(&self.guest_thread).get_or_insert_with(start)).is_ok())
    }

    unsafe fn terminate(&self) -> tresult {
        self.handler.set(None);
        let _guest_thread = lock(&self.guest_thread).take();
        kResultOk
    }
}

impl IComponentTrait for Instance {
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNoInterface
    }

    unsafe fn setIoMode(&self, _: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, side: BusDirection) -> i32 {
        self.buses.count(media, side)
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        side: BusDirection,
        bus: i32,
        out: *mut BusInfo,
    ) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, self.buses.info(media, side, bus)) }
    }

    unsafe fn getRoutingInfo(&self, input: *mut RoutingInfo, out: *mut RoutingInfo) -> tresult {
        // SAFETY: the host passes two pointers that are each null or valid during this call.
        unsafe {
            match input.as_ref().copied() {
                main @ Some(RoutingInfo { busIndex: 0, .. }) => answer(out, main),
                _ => kResultFalse,
            }
        }
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        side: BusDirection,
        bus: i32,
        state: TBool,
    ) -> tresult {
        if self.buses.switch(media, side, bus, state != 0) { kResultOk } else { kInvalidArgument }
    }

    /// Activates or deactivates the plugin. The engine and its buffers are prepared here rather
    /// than in `setupProcessing`, because some hosts choose the bus layout between the two calls.
    unsafe fn setActive(&self, state: TBool) -> tresult {
        self.is_active.store(state != 0, Relaxed);
        if state == 0 {
            self.status.is_processing.store(false, Relaxed);
            self.handler.rack.as_ref().inspect(|rack| rack.deactivate());
            return kResultOk;
        }
        let Some(setup) = *lock(&self.setup) else { return kResultFalse };
        self.must_reset.store(true, Release);
        verdict(contain(|| lock(&self.blocks).activate(self.buses.layout(), &setup)).is_ok())
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host passes a stream that is null or valid during this call.
        unsafe { self.load(stream, false) }
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host passes a stream that is null or valid during this call.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        let Some(mut bytes) = saving::save(&self.parameters, &self.handler.rack) else {
            return kResultFalse;
        };
        let mut rest = &mut bytes[..];
        while !rest.is_empty() {
            // If the host does not set `count`, it is assumed to have written everything.
            let mut count = rest.len() as i32;
            // SAFETY: the stream reads at most `count` bytes, which is the length of `rest`.
            let result = unsafe { stream.write(rest.as_mut_ptr().cast(), count, &mut count) };
            if result != kResultOk || count <= 0 || rest.split_off_mut(..count as usize).is_none() {
                return kResultFalse;
            }
        }
        *lock(&self.last_state) = bytes;
        kResultOk
    }
}

impl IAudioProcessorTrait for Instance {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        // An instrument has no inputs, and a host may then pass a null array of them.
        let buses = |all: *mut SpeakerArrangement, count: i32| match usize::try_from(count).ok()? {
            0 => Some(&[][..]),
            // SAFETY: the array is not null, and has the length that the host gives for it.
            count => (!all.is_null()).then(|| unsafe { slice::from_raw_parts(all, count) }),
        };
        let asked = buses(inputs, input_count).zip(buses(outputs, output_count));
        verdict(asked.is_some_and(|(inputs, outputs)| self.buses.choose(inputs, outputs)))
    }

    unsafe fn getBusArrangement(
        &self,
        side: BusDirection,
        bus: i32,
        out: *mut SpeakerArrangement,
    ) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, self.buses.speakers(side, bus)) }
    }

    unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
        verdict(size == SINGLE_PRECISION)
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        self.handler.latency()
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes a `setup` that is null or valid during this call.
        let setup = unsafe { setup.as_ref() };
        let usable = setup.filter(|setup| setup.symbolicSampleSize == SINGLE_PRECISION);
        let Some(setup) = usable else { return kResultFalse };
        *lock(&self.setup) = Some(*setup);
        // Activate the guest now, so that its latency is known. Hosts built on JUCE ask for the
        // latency between this call and `setActive`, and not afterwards.
        if let Some(rack) = self.handler.rack.as_ref().filter(|_| !self.is_active.load(Relaxed)) {
            let channels = self.buses.layout().main_output_channels.map_or(2, |width| width.get());
            rack.deactivate();
            rack.set_offline(setup.processMode == ProcessModes_::kOffline as i32);
            rack.activate_early(setup.sampleRate, channels as usize);
        }
        kResultOk
    }

    /// Records whether the host is processing. Starting also makes the next block reset the engine.
    /// This takes no lock, because hosts call it on the UI thread or the audio thread, and some
    /// from inside `setActive`.
    unsafe fn setProcessing(&self, state: TBool) -> tresult {
        self.status.is_processing.store(state != 0, Relaxed);
        self.must_reset.fetch_or(state != 0, Release);
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host passes a `data` that is null or valid during this call.
        let (Some(data), Some(mut blocks)) = (unsafe { data.as_ref() }, try_lock(&self.blocks))
        else {
            return kResultFalse;
        };
        if data.numSamples > 0 && data.symbolicSampleSize != SINGLE_PRECISION {
            return kResultFalse;
        }
        if self.must_reset.swap(false, Relaxed) {
            blocks.audio.reset();
        }
        // SAFETY: `data` and all that it points to are valid during this call, and the check above
        // ensures that any samples are 32-bit.
        unsafe { blocks.process(data, &self.buses, &self.status, &self.parameters.values) };
        kResultOk
    }

    /// Tells the host that the output never ends after the input falls silent. MIDI and CV continue
    /// through silence, so the host must not put the plugin to sleep.
    unsafe fn getTailSamples(&self) -> u32 {
        kInfiniteTail
    }
}

impl IProcessContextRequirementsTrait for Instance {
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        use IProcessContextRequirements_::Flags_::*;
        (kNeedProjectTimeMusic
            | kNeedBarPositionMusic
            | kNeedCycleMusic
            | kNeedTimeSignature
            | kNeedTempo
            | kNeedTransportState) as u32
    }
}
