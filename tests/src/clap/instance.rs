//! The main thread's side of a plugin: parameters, state and activation.

use std::ffi::CString;
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::Ordering;

use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::GuiSize;
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::timer::PluginTimer;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_plugin_timer_support};
use fermata_patch::{FullPatch, Patch, Setting};
use serde_json::json;

use super::callbacks::{Host, MainThread, Offers, Requests};
use super::{Audio, State};
use crate::built;

/// Which plugin, on what kind of track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Fermata on a stereo track.
    Stereo,
    /// Fermata on a mono track.
    Mono,
    /// Fermata CV.
    Cv,
    /// Fermata between a mono source and a stereo track.
    MonoToStereo,
    /// Fermata CV in the same place.
    MonoToStereoCv,
    /// Fermata Rack on a stereo track.
    Rack,
    /// Fermata Rack on a mono track.
    MonoRack,
    /// Fermata Rack Instrument on a stereo track.
    RackInstrument,
}

impl Layout {
    /// The plugin's place in a bundle.
    pub fn plugin(self) -> usize {
        match self {
            Self::Stereo | Self::Mono | Self::MonoToStereo => 0,
            Self::Cv | Self::MonoToStereoCv => 1,
            Self::Rack | Self::MonoRack => 2,
            Self::RackInstrument => 3,
        }
    }

    /// The channels in each input port, and in each output port.
    pub fn widths(self) -> (&'static [usize], &'static [usize]) {
        match self {
            Self::Stereo => (&[2], &[2]),
            Self::Mono => (&[1], &[1]),
            Self::Cv => (&[2, 2], &[2; 5]),
            Self::MonoToStereo => (&[1], &[2]),
            Self::MonoToStereoCv => (&[1, 2], &[2; 5]),
            Self::Rack => (&[2, 2], &[2]),
            Self::MonoRack => (&[1, 2], &[1]),
            Self::RackInstrument => (&[], &[2]),
        }
    }

    /// Its place in the CLAP's list of layouts, which songs store.
    fn place(self) -> u32 {
        match self {
            Self::Stereo | Self::Cv | Self::Rack | Self::RackInstrument => 0,
            Self::Mono | Self::MonoToStereoCv | Self::MonoRack => 1,
            Self::MonoToStereo => 2,
        }
    }
}

/// A parameter as a host sees it. Its values run from 0 to `max`.
#[derive(Debug)]
pub struct Parameter {
    /// What automation refers to.
    pub id: ClapId,
    /// Its name in a flat list.
    pub name: String,
    /// Its folder in a tree, with slashes.
    pub group: String,
    /// 1, or the number of steps.
    pub max: f64,
    /// Its value in a new instance.
    pub default: f64,
    /// What the host may do with it.
    pub flags: ParamInfoFlags,
}

/// The number by which hosts know a setting. Songs store it, so it may never change.
pub fn parameter_id(key: &str) -> ClapId {
    let mix = |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte));
    ClapId::new(key.bytes().fold(0, mix) & 0x7fff_ffff)
}

/// The settings that Fermata and Fermata CV list as parameters: all but the slots'.
pub fn listed_settings() -> &'static [&'static Setting] {
    static LISTED: LazyLock<Vec<&Setting>> = LazyLock::new(|| {
        fermata_patch::settings().iter().filter(|setting| setting.slot().is_none()).collect()
    });
    &LISTED
}

/// One loaded plugin.
pub struct Instance {
    /// The way in to extensions that have no method here, such as the editor's window.
    pub plugin: PluginInstance<Host>,
}

impl Instance {
    /// Creates a plugin from the bundle under test.
    pub fn new(layout: Layout) -> Self {
        Self::in_host_with(Offers::default(), layout)
    }

    /// Creates a plugin from the bundle under test, in a host that offers more or less than usual.
    pub fn in_host_with(offers: Offers, layout: Layout) -> Self {
        static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| Instance::open(&built::clap()));
        Self::create(&ENTRY, offers, layout)
    }

    /// Opens any `Fermata.clap`.
    pub fn open(bundle: &Path) -> PluginEntry {
        // SAFETY: the bundle is a build of this project, which does nothing on being loaded.
        unsafe { PluginEntry::load(bundle) }
            .unwrap_or_else(|error| panic!("{}: {error}", bundle.display()))
    }

    /// Creates a plugin from an opened bundle.
    pub fn from_entry(entry: &PluginEntry, layout: Layout) -> Self {
        Self::create(entry, Offers::default(), layout)
    }

    /// Creates a plugin from an opened bundle, in a host that offers more or less than usual.
    pub fn create(entry: &PluginEntry, offers: Offers, layout: Layout) -> Self {
        let factory = entry.get_plugin_factory().expect("a plugin factory");
        let descriptor = factory.plugin_descriptor(layout.plugin() as u32);
        let id = descriptor.and_then(|plugin| plugin.id()).expect("an ID");
        let host = HostInfo::new("Fermata's tests", "Fermata", "", "1").unwrap();
        let (requests, main_thread) = (Requests::new(offers), MainThread::new(offers));
        let plugin = PluginInstance::new(|_| requests, |_| main_thread, entry, id, &host);

        let mut instance = Self { plugin: plugin.expect("the plugin can be created") };
        if layout.place() > 0 {
            let layouts: PluginAudioPortsConfig = instance.extension();
            let chosen =
                layouts.select(&instance.plugin.plugin_handle(), ClapId::new(layout.place()));
            chosen.unwrap_or_else(|_| panic!("{layout:?} was refused"));
        }
        instance
    }

    /// An extension that the plugin must have.
    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        let extension = self.plugin.plugin_shared_handle().get_extension();
        extension.unwrap_or_else(|| panic!("the plugin lacks {:?}", E::IDENTIFIERS))
    }

    /// Activates the plugin and starts processing.
    pub fn activate(&mut self, sample_rate: f64, max_frames: usize) -> Audio {
        let widths = |ports: Vec<(String, usize)>| ports.into_iter().map(|port| port.1).collect();
        let (inputs, outputs) = (widths(self.ports(true)), widths(self.ports(false)));
        let configuration = PluginAudioConfiguration {
            sample_rate,
            min_frames_count: 1,
            max_frames_count: max_frames as u32,
        };
        let processor = self.plugin.activate(|_, _| (), configuration);
        Audio::start(processor.expect("it activates"), inputs, outputs, max_frames)
    }

    /// Stops processing and deactivates the plugin.
    pub fn deactivate(&mut self, audio: Audio) {
        self.plugin.deactivate(audio.stop());
    }

    /// Does the main-thread work that the plugin has asked for, as a host's event loop would.
    pub fn idle(&mut self) {
        if let Some(timer) = self.plugin.access_handler(|main| main.timer.get()) {
            let timers: PluginTimer = self.extension();
            timers.on_timer(&self.plugin.plugin_handle(), timer);
        }
        let asked = |requests: &Requests| requests.callback.swap(false, Ordering::Acquire);
        if self.plugin.access_shared_handler(asked) {
            self.plugin.call_on_main_thread_callback();
        }
    }

    /// Returns a function that fires the plugin's timer. It does not borrow the plugin, so a test
    /// can destroy the plugin from inside that call.
    ///
    /// # Safety
    ///
    /// The function must not be called once the plugin has been destroyed.
    pub unsafe fn timer(&self) -> impl Fn() + use<> {
        let timer = self.plugin.access_handler(|main| main.timer.get()).expect("it has a timer");
        let raw = std::ptr::from_ref(self.plugin.raw_instance());
        // SAFETY: the caller vouches that the plugin is alive, and the table is of the type that
        // goes with the extension's ID.
        move || unsafe {
            let table = (*raw).get_extension.unwrap()(raw, CLAP_EXT_TIMER_SUPPORT.as_ptr());
            (*table.cast::<clap_plugin_timer_support>()).on_timer.unwrap()(raw, timer.0);
        }
    }

    /// Destroys an inactive plugin, but leaks the host's side of it. Returns a function that says
    /// whether the plugin has asked for a callback since, which in a DAW would use freed memory.
    pub fn destroy(self) -> impl Fn() -> bool {
        let plugin = &Box::leak(Box::new(self)).plugin;
        let raw = std::ptr::from_ref(plugin.raw_instance());
        // SAFETY: this is the main thread, and the leaked instance never calls the plugin again.
        unsafe { (*raw).destroy.unwrap()(raw) };
        let has_asked = |requests: &Requests| requests.callback.swap(false, Ordering::Acquire);
        plugin.access_shared_handler(has_asked);
        move || plugin.access_shared_handler(has_asked)
    }

    /// Whether the plugin has asked to be restarted, since the last call.
    pub fn wants_restart(&self) -> bool {
        self.plugin.access_shared_handler(|asked| asked.restart.swap(false, Ordering::Acquire))
    }

    /// The latency of an active plugin, in samples.
    pub fn latency(&mut self) -> usize {
        let latency: PluginLatency = self.extension();
        latency.get(&self.plugin.plugin_handle()) as usize
    }

    /// Whether the plugin has said that the song needs saving.
    pub fn is_dirty(&self) -> bool {
        self.plugin.access_handler(|main| main.is_dirty.get())
    }

    /// Says whether the host is bouncing.
    pub fn set_offline(&mut self, is_offline: bool) {
        let render: PluginRender = self.extension();
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        render.set(&self.plugin.plugin_handle(), mode).expect("the mode is taken");
    }

    /// The size that the editor last asked for.
    pub fn requested_window_size(&self) -> Option<GuiSize> {
        self.plugin.access_shared_handler(|requests| *requests.window_size.lock().unwrap())
    }

    /// The name and channel count of each audio port.
    pub fn ports(&mut self, is_input: bool) -> Vec<(String, usize)> {
        let ports: PluginAudioPorts = self.extension();
        let handle = self.plugin.plugin_handle();
        let describe = |index| {
            let mut buffer = AudioPortInfoBuffer::new();
            let port = ports.get(&handle, index, is_input, &mut buffer).unwrap();
            (text(port.name), port.channel_count as usize)
        };
        (0..ports.count(&handle, is_input)).map(describe).collect()
    }

    /// Every parameter, in the plugin's order.
    pub fn parameters(&mut self) -> Vec<Parameter> {
        let params: PluginParams = self.extension();
        let handle = self.plugin.plugin_handle();
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&handle, index, &mut buffer).unwrap();
            Parameter {
                id: info.id,
                name: text(info.name),
                group: text(info.module),
                max: info.max_value,
                default: info.default_value,
                flags: info.flags,
            }
        };
        (0..params.count(&handle)).map(describe).collect()
    }

    /// The host's number for a setting's typed value, if the plugin understands the text.
    pub fn parse(&mut self, key: &str, typed: &str) -> Option<f64> {
        let params: PluginParams = self.extension();
        let typed = CString::new(typed).unwrap();
        params.text_to_value(&self.plugin.plugin_handle(), parameter_id(key), &typed)
    }

    /// The event that gives a setting a typed value at a frame of a block.
    pub fn automation(&mut self, frame: usize, key: &str, typed: &str) -> ParamValueEvent {
        let value = self.parse(key, typed);
        let value = value.unwrap_or_else(|| panic!("{key} does not take {typed:?}"));
        ParamValueEvent::new(frame as u32, parameter_id(key), Pckn::match_all(), value)
    }

    /// Types a value into an inactive plugin. An active one takes [`Self::automation`].
    pub fn set(&mut self, key: &str, typed: &str) {
        let params: PluginParams = self.extension();
        let event = self.automation(0, key, typed);
        let mut handle = self.plugin.inactive_plugin_handle().expect("inactive");
        let events = InputEvents::from_buffer(&event);
        params.flush(&mut handle, &events, &mut OutputEvents::void());
    }

    /// Gives an inactive plugin a whole patch: each setting typed into its parameter, and the
    /// lists and the scenes by way of the state.
    pub fn apply(&mut self, patch: &Patch) {
        for setting in listed_settings() {
            self.set(&setting.key, &setting.format(setting.get(&patch.settings)));
        }
        let mut state = State::parse(&self.save());
        state.set_field("preset", json!({ "name": patch.name }));
        for list in fermata_patch::lists() {
            state.set_field(&list.key, list.to_json(&patch.settings).parse().unwrap());
        }
        state.set_scenes(&patch.settings, &Default::default());
        assert!(self.load(&state.bytes()));
    }

    /// Gives an inactive Rack a whole patch, with its slots and its guest.
    pub fn apply_full(&mut self, full: &FullPatch) {
        self.apply(&full.patch);
        for setting in fermata_patch::settings().iter().filter(|one| one.slot().is_some()) {
            self.set(&setting.key, &setting.format(setting.get(&full.patch.settings)));
        }
        let mut state = State::parse(&self.save());
        state.set_routing(full);
        state.set_scenes(&full.patch.settings, &full.scene_names);
        assert!(self.load(&state.bytes()));
    }

    /// A setting's present value, as the host would show it.
    pub fn shown(&mut self, key: &str) -> String {
        let params: PluginParams = self.extension();
        let (handle, id) = (self.plugin.plugin_handle(), parameter_id(key));
        let value = params.get_value(&handle, id);
        let value = value.unwrap_or_else(|| panic!("{key} is no parameter"));
        let mut buffer = [0; 256];
        text(params.value_to_text(&handle, id, value, &mut buffer).unwrap())
    }

    /// The state, as a song would store it.
    pub fn save(&mut self) -> Vec<u8> {
        let state: PluginState = self.extension();
        let mut bytes = Vec::new();
        let saved = state.save(&self.plugin.plugin_handle(), &mut bytes);
        saved.expect("the state can be saved");
        bytes
    }

    /// Loads a state, and says whether the plugin took it.
    #[must_use]
    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        let state: PluginState = self.extension();
        state.load(&self.plugin.plugin_handle(), &mut bytes).is_ok()
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).expect("CLAP's text is UTF-8")
}
