//! The UI thread's side of a plugin: buses, parameters, state and activation.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;
use std::{mem, ptr};

use vst3::Steinberg::Vst::BusDirections_::{kInput, kOutput};
use vst3::Steinberg::Vst::MediaTypes_::kAudio;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

use super::audio::Bus;
use super::data::Stream;
use super::handler::Handler;
use super::{Audio, Module, Point, RunLoop};
use crate::clap::{Layout, parameter_id};

/// The parameter of a setting.
pub fn id(key: &str) -> ParamID {
    parameter_id(key).get()
}

/// The text in one of VST3's arrays.
pub fn text(letters: &[TChar]) -> String {
    let end = letters.iter().position(|letter| *letter == 0).expect("an end");
    String::from_utf16(&letters[..end]).unwrap()
}

/// Which half of a plugin a host gives a state to first.
#[derive(Clone, Copy, Debug)]
pub enum Order {
    /// The usual order.
    ComponentFirst,
    /// The other.
    ControllerFirst,
}

/// One loaded plugin. Dropping it ends it, and fails if it has broken a rule.
pub struct Instance {
    /// The way in to calls that have no method here.
    pub component: ComPtr<IComponent>,
    /// The same for the controller's.
    pub controller: ComPtr<IEditController>,
    /// Whether the next activation is for a bounce.
    pub is_offline: bool,
    /// The latency that the plugin gave just before it was last activated.
    pub latency_before_activation: usize,
    processor: ComPtr<IAudioProcessor>,
    pub(super) handler: ComWrapper<Handler>,
    /// The run loop that the plugin was given as its context, if it was given one.
    pub run_loop: Option<ComWrapper<RunLoop>>,
    /// Inputs, then outputs.
    buses: [Vec<Bus>; 2],
}

// Each call below is one of VST3's, made when VST3 allows it, with pointers that outlive it.
impl Instance {
    /// Creates a plugin from the bundle under test.
    pub fn new(layout: Layout) -> Self {
        Self::from_module(Module::built(), layout)
    }

    /// Creates a plugin from a loaded bundle, with every bus switched on.
    pub fn from_module(module: &Module, layout: Layout) -> Self {
        Self::create(module, layout, false).arranged(layout)
    }

    /// Creates a plugin in a host whose context is a run loop, which [`Self::idle`] turns.
    pub fn with_run_loop(layout: Layout) -> Self {
        Self::create(Module::built(), layout, true).arranged(layout)
    }

    fn arranged(mut self, layout: Layout) -> Self {
        let (inputs, outputs) = layout.widths();
        assert!(self.arrange(inputs, outputs), "{layout:?} was refused");
        self
    }

    /// Creates a plugin as a careless host does, which never switches a bus on or off and passes
    /// buffers for all of them. `layout` must be the plugin's first.
    pub fn with_buses_untouched(layout: Layout) -> Self {
        let mut instance = Self::create(Module::built(), layout, false);
        instance.buses = [true, false]
            .map(|is_input| instance.ports(is_input).iter().map(|port| (port.1, true)).collect());
        instance
    }

    fn create(module: &Module, layout: Layout, has_run_loop: bool) -> Self {
        let (component, handler) = (module.create(layout.plugin()), Handler::new());
        let run_loop = has_run_loop.then(|| ComWrapper::new(RunLoop::new(handler.faults.clone())));
        let context = run_loop.as_ref().map(|one| one.as_com_ref::<FUnknown>().unwrap().as_ptr());
        let instance = Self {
            controller: component.cast().unwrap(),
            processor: component.cast().unwrap(),
            component,
            is_offline: false,
            latency_before_activation: 0,
            handler: ComWrapper::new(handler),
            run_loop,
            buses: Default::default(),
        };
        let handler = instance.handler.as_com_ref().unwrap().as_ptr();
        // SAFETY: as above.
        unsafe {
            assert_eq!(instance.component.initialize(context.unwrap_or_default()), kResultOk);
            assert_eq!(instance.controller.setComponentHandler(handler), kResultOk);
        }
        instance
    }

    /// Ends an inactive plugin, which may then be initialised again.
    pub fn terminate(&self) {
        // SAFETY: as above.
        assert_eq!(unsafe { self.component.terminate() }, kResultOk);
    }

    /// Starts a plugin again that has been ended, with no context.
    pub fn initialise(&self) {
        // SAFETY: as above.
        assert_eq!(unsafe { self.component.initialize(ptr::null_mut()) }, kResultOk);
    }

    /// Asks for buses of these widths, and says whether the plugin agreed.
    pub fn arrange(&mut self, inputs: &[usize], outputs: &[usize]) -> bool {
        let speakers = |width: &usize| match width {
            1 => SpeakerArr::kMono,
            _ => (1 << width) - 1,
        };
        let [mut ins, mut outs] =
            [inputs, outputs].map(|widths| Vec::from_iter(widths.iter().map(speakers)));
        let (in_count, out_count) = (ins.len() as i32, outs.len() as i32);
        // SAFETY: as above.
        let answer = unsafe {
            self.processor.setBusArrangements(
                ins.as_mut_ptr(),
                in_count,
                outs.as_mut_ptr(),
                out_count,
            )
        };
        if answer == kResultOk {
            for (is_input, widths) in [(true, inputs), (false, outputs)] {
                assert_eq!(Vec::from_iter(self.ports(is_input).iter().map(|p| p.1)), widths);
                self.buses[usize::from(!is_input)] = widths.iter().map(|&w| (w, true)).collect();
                (0..widths.len()).for_each(|bus| self.switch_bus(is_input, bus, true));
            }
        }
        answer == kResultOk
    }

    /// The name and channel count of each audio bus.
    pub fn ports(&self, is_input: bool) -> Vec<(String, usize)> {
        let side = direction(is_input);
        // SAFETY: as above.
        unsafe {
            let describe = |index| {
                let (mut bus, mut speakers): (BusInfo, u64) = mem::zeroed();
                assert_eq!(
                    self.component.getBusInfo(kAudio as _, side, index, &mut bus),
                    kResultOk
                );
                assert_eq!(self.processor.getBusArrangement(side, index, &mut speakers), kResultOk);
                assert_eq!(speakers.count_ones(), bus.channelCount as u32);
                (text(&bus.name), bus.channelCount as usize)
            };
            (0..self.component.getBusCount(kAudio as _, side)).map(describe).collect()
        }
    }

    /// Switches an audio bus of an inactive plugin on or off.
    pub fn switch_bus(&mut self, is_input: bool, bus: usize, is_on: bool) {
        self.buses[usize::from(!is_input)][bus].1 = is_on;
        let side = direction(is_input);
        // SAFETY: as above.
        let done = unsafe { self.component.activateBus(kAudio as _, side, bus as _, is_on.into()) };
        assert_eq!(done, kResultOk);
    }

    /// Whether each audio output bus asks to be switched on by default.
    pub fn default_outputs(&self) -> Vec<bool> {
        let is_on = |index| {
            // SAFETY: as above.
            let bus = unsafe {
                let mut bus: BusInfo = mem::zeroed();
                self.component.getBusInfo(kAudio as _, direction(false), index as _, &mut bus);
                bus
            };
            bus.flags & BusInfo_::BusFlags_::kDefaultActive as u32 != 0
        };
        (0..self.buses[1].len()).map(is_on).collect()
    }

    /// Whether the plugin has said that its buses changed, since the last call.
    pub fn has_reported_new_buses(&self) -> bool {
        self.handler.restart_flags.swap(0, Ordering::Relaxed) & RestartFlags_::kIoChanged != 0
    }

    /// Whether the plugin has said that its latency changed, since the last call.
    pub fn has_reported_new_latency(&self) -> bool {
        self.handler.restart_flags.swap(0, Ordering::Relaxed) & RestartFlags_::kLatencyChanged != 0
    }

    /// The plugin's latency, in samples.
    pub fn latency(&self) -> usize {
        // SAFETY: as above.
        unsafe { self.processor.getLatencySamples() as usize }
    }

    /// Activates the plugin. The audio thread then starts its processing.
    pub fn activate(&mut self, sample_rate: f64, max_frames: usize) -> Audio {
        let mode = if self.is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime };
        let mut setup = ProcessSetup {
            processMode: mode as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: max_frames as i32,
            sampleRate: sample_rate,
        };
        // SAFETY: as above.
        unsafe {
            assert_eq!(self.processor.setupProcessing(&mut setup), kResultOk);
            self.latency_before_activation = self.latency();
            assert_eq!(self.component.setActive(1), kResultOk);
        }
        Audio::new(self.processor.clone(), self.handler.clone(), setup, self.buses.clone())
    }

    /// Stops processing and deactivates the plugin.
    pub fn deactivate(&mut self, mut audio: Audio) {
        audio.set_processing(false);
        // SAFETY: as above.
        assert_eq!(unsafe { self.component.setActive(0) }, kResultOk);
    }

    /// Shows the controller the automation that has played, as a host does now and then.
    pub fn idle(&self) {
        let mut account = self.handler.account();
        let played = mem::take(&mut account.for_controller).into_iter();
        let played: Vec<_> = played.map(|id| (id, account.values[&id])).collect();
        drop(account);
        played.into_iter().for_each(|(id, value)| self.show(id, value));
        self.run_loop.iter().for_each(|run_loop| run_loop.turn());
        self.handler.faults.raise();
    }

    /// Gives a value to the controller alone.
    pub fn show(&self, id: ParamID, value: f64) {
        // SAFETY: as above.
        unsafe { self.controller.setParamNormalized(id, value) };
    }

    /// Moves one of the host's own sliders: the controller hears now, the processor in its next
    /// block.
    pub fn set(&self, id: ParamID, value: f64) {
        let mut account = self.handler.account();
        account.values.insert(id, value);
        account.for_processor.insert(id, value);
        drop(account);
        self.show(id, value);
    }

    /// The point that gives a setting a typed value at a frame of a block.
    pub fn automation(&self, frame: usize, key: &str, typed: &str) -> Point {
        let (mut typed, mut value) = (Vec::from_iter(typed.encode_utf16().chain([0])), 0.0);
        // SAFETY: as above.
        let read = unsafe {
            self.controller.getParamValueByString(id(key), typed.as_mut_ptr(), &mut value)
        };
        assert_eq!(read, kResultOk, "{key}");
        (id(key), frame, value)
    }

    /// A parameter's value in the controller, from 0 to 1.
    pub fn value(&self, id: ParamID) -> f64 {
        // SAFETY: as above.
        unsafe { self.controller.getParamNormalized(id) }
    }

    /// A value of a parameter as the host would show it.
    pub fn format(&self, id: ParamID, value: f64) -> String {
        let mut letters = [0; 128];
        // SAFETY: as above.
        let shown = unsafe { self.controller.getParamStringByValue(id, value, &mut letters) };
        assert_eq!(shown, kResultOk);
        text(&letters)
    }

    /// A setting's present value, as the host would show it.
    pub fn shown(&self, key: &str) -> String {
        self.format(id(key), self.value(id(key)))
    }

    /// The last value that the host has set or been told for each parameter, since the last load.
    pub fn known_values(&self) -> BTreeMap<ParamID, f64> {
        self.handler.account().values.clone()
    }

    /// How many edits the plugin has reported, unless a gesture is still open.
    pub fn finished_edits(&self) -> Option<usize> {
        let account = self.handler.account();
        account.gestures.is_empty().then_some(account.edits)
    }

    /// Every parameter, in the order that a host is given them.
    pub fn parameters(&self) -> Vec<ParameterInfo> {
        // SAFETY: the plugin fills in plain data.
        unsafe {
            let describe = |place| {
                let mut info: ParameterInfo = mem::zeroed();
                assert_eq!(self.controller.getParameterInfo(place, &mut info), kResultOk);
                info
            };
            (0..self.controller.getParameterCount()).map(describe).collect()
        }
    }

    /// Whether the plugin has said that the song needs saving, since it was last saved.
    pub fn is_dirty(&self) -> bool {
        self.handler.account().is_dirty
    }

    /// The state, as a song would store it.
    pub fn save(&self) -> Vec<u8> {
        self.handler.account().is_dirty = false;
        let stream = Stream::new(&[]);
        // SAFETY: as above.
        let saved = unsafe { self.component.getState(stream.as_com_ref().unwrap().as_ptr()) };
        assert_eq!(saved, kResultOk);
        stream.bytes()
    }

    /// Loads a state, and says whether the plugin took it.
    #[must_use]
    pub fn load(&self, bytes: &[u8], order: Order) -> bool {
        // Held throughout, so that no block carries a value from before the load into it.
        let mut account = self.handler.account();
        if let Order::ControllerFirst = order {
            self.tell_controller(bytes);
        }
        let stream = Stream::new(bytes);
        // SAFETY: as above.
        let taken = unsafe { self.component.setState(stream.as_com_ref().unwrap().as_ptr()) };
        if let Order::ComponentFirst = order {
            self.tell_controller(bytes);
        }
        if taken == kResultOk {
            account.values.clear();
            account.for_processor.clear();
            account.for_controller.clear();
        }
        taken == kResultOk
    }

    /// Gives the component's state to the controller.
    pub fn tell_controller(&self, bytes: &[u8]) {
        let stream = Stream::new(bytes);
        // SAFETY: as above.
        unsafe { self.controller.setComponentState(stream.as_com_ref().unwrap().as_ptr()) };
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the plugin is inactive, or a test has already failed.
        unsafe {
            self.controller.setComponentHandler(ptr::null_mut());
            self.component.terminate();
        }
        let is_tidy = self.run_loop.as_ref().is_none_or(|run_loop| run_loop.is_empty());
        self.handler.faults.require(is_tidy, "a timer was left in the context's run loop");
        self.handler.faults.raise();
    }
}

fn direction(is_input: bool) -> BusDirection {
    (if is_input { kInput } else { kOutput }) as BusDirection
}
