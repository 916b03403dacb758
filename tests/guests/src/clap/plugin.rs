//! The data behind a `clap_plugin`, and the calls that the plugin makes to its host.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU32};

use clap_sys::ext::params::{
    CLAP_PARAM_RESCAN_ALL, CLAP_PARAM_RESCAN_INFO, CLAP_PARAM_RESCAN_VALUES,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;

use super::host::Host;
use crate::catalogue::{ADDED, GAIN, Guest, Kind};
use crate::dialog;
use crate::instance::{Action, Actions, Instance};
use crate::parameter::{Parameter, Role};
use crate::rules::{Library, Rules, Stage};

pub static LIBRARY: Library = Library::new("CLAP");

/// The fields are in C's order, so that a pointer to the first is a pointer to the whole.
#[repr(C)]
pub struct Plugin {
    raw: clap_plugin,
    raw_host: *const clap_host,
    host: OnceLock<Host>,
    pub instance: Instance,
    pub timer: OnceLock<u32>,
    /// The turns that the host has yet to be told of.
    pub gestures: Actions,
    pub is_offline: AtomicBool,
    pub fewest_frames: AtomicU32,
    /// The least steady time that the next block may have.
    pub steady_time: AtomicI64,
    /// The list of parameters may change only while the plugin is inactive, so this follows
    /// Test Shifter's "More" only then.
    lists_more: AtomicBool,
}

impl Plugin {
    /// # Safety
    /// The host outlives the plugin.
    pub unsafe fn new(raw: clap_plugin, raw_host: *const clap_host, guest: &'static Guest) -> Self {
        Self {
            raw,
            raw_host,
            host: OnceLock::new(),
            instance: Instance::new(guest, &LIBRARY),
            timer: OnceLock::new(),
            gestures: Actions::default(),
            is_offline: false.into(),
            fewest_frames: 0.into(),
            steady_time: 0.into(),
            lists_more: false.into(),
        }
    }

    /// # Safety
    /// `raw` came from our factory, and is not destroyed while the result is in use.
    pub unsafe fn of<'a>(raw: *const clap_plugin) -> &'a Self {
        // SAFETY: The factory hands out pointers to whole plugins.
        unsafe { &*raw.cast() }
    }

    /// The plugin, for a call that belongs to the main thread.
    ///
    /// # Safety
    /// As for [`Self::of`].
    pub unsafe fn on_main<'a>(raw: *const clap_plugin, call: &str) -> &'a Self {
        // SAFETY: The caller vouches for the pointer.
        let plugin = unsafe { Self::of(raw) };
        plugin.rules().main_call(call);
        plugin.rules().require(
            plugin.host().is_main_thread() != Some(false),
            format_args!("is_main_thread() was false during {call}"),
        );
        plugin
    }

    /// The plugin, for a call that belongs to the audio thread and to certain stages.
    ///
    /// # Safety
    /// As for [`Self::of`].
    pub unsafe fn on_audio<'a>(raw: *const clap_plugin, call: &str, stages: &[Stage]) -> &'a Self {
        // SAFETY: The caller vouches for the pointer.
        let plugin = unsafe { Self::of(raw) };
        let rules = plugin.rules();
        rules.during(call, stages);
        rules.require(
            plugin.host().is_audio_thread() != Some(false),
            format_args!("is_audio_thread() was false during {call}"),
        );
        // The main thread may act as the audio thread, but no other may pass for the main one.
        rules.require(
            rules.is_main_thread() || plugin.host().is_main_thread() != Some(true),
            format_args!("is_main_thread() was true on another thread during {call}"),
        );
        plugin
    }

    pub fn rules(&self) -> &Rules {
        &self.instance.rules
    }

    /// The host. Do not call this before `init`, because until then a plugin may not call its host.
    pub fn host(&self) -> &Host {
        // SAFETY: The host outlives the plugin.
        self.host.get_or_init(|| unsafe { Host::new(self.raw_host) })
    }

    pub fn initialise(&self) {
        self.rules().enter(Stage::Inactive);
        let host = self.host();
        if matches!(self.instance.guest.kind, Kind::Turner | Kind::Pair)
            && let Some(id) = host.start_timer(20)
        {
            _ = self.timer.set(id);
        }
    }

    pub fn parameters(&self) -> impl Iterator<Item = &'static Parameter> + use<> {
        let listed = self.instance.guest.listed(self.lists_more.load(SeqCst));
        listed.filter(|parameter| matches!(parameter.role, Role::Knob | Role::Meter))
    }

    pub fn parameter(&self, id: u32) -> Option<&'static Parameter> {
        self.parameters().find(|parameter| parameter.id == id)
    }

    /// Makes the requests of the host that new values call for. While the plugin is inactive, call
    /// this only on the main thread.
    pub fn react(&self) {
        let is_more = self.instance.values.is_more();
        let is_list_stale = is_more != self.lists_more.load(SeqCst);
        if self.instance.should_ask_for_restart(is_list_stale) {
            self.host().request_restart();
        }
        if is_list_stale && !self.rules().is_active() {
            self.lists_more.store(is_more, SeqCst);
            self.host().clear(if is_more { GAIN.id } else { ADDED.id });
            self.host().rescan(CLAP_PARAM_RESCAN_ALL);
        }
        if !self.instance.actions.is_empty() && self.timer.get().is_none() {
            self.host().request_callback();
        }
    }

    /// Does on the main thread what a user would do in a window.
    pub fn act(&self) {
        let (values, host) = (&self.instance.values, self.host());
        for action in self.instance.actions.take() {
            if let Some((parameter, value)) = action.turn() {
                values.set(parameter.id, value);
                self.gestures.add(action);
                host.request_flush();
            } else if action == Action::LoadPreset {
                values.load_preset();
                host.rescan(CLAP_PARAM_RESCAN_VALUES);
            } else if action == Action::SwapNames {
                values.swap_names();
                host.rescan(CLAP_PARAM_RESCAN_INFO);
            } else {
                if action == Action::ShowDialog {
                    dialog::show();
                }
                values.edit();
                host.mark_dirty();
            }
        }
    }
}
