//! One window, from opening to closing.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use egui::{Context, Ui, ViewportCommand, vec2};
use fermata_editor::{KeysWanted, MIN_SIZE};
use fermata_patch::library::Library;
use keyboard_types::NamedKey;
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, Key, KeyCapture, NiceEguiApp};

use super::Shared;
use super::geometry::Geometry;
use super::host::PluginHost;
use crate::parameters::lock;

pub struct App {
    shared: Arc<Shared>,
    context: GuiContext,
    geometry: Geometry,
    /// The window has changed size, and has not been checked against the smallest since.
    was_resized: bool,
    #[cfg(target_os = "linux")]
    relay: Option<super::x11_keys::Relay>,
    #[cfg(target_os = "linux")]
    reminder: Option<super::x11_first_frame::Reminder>,
}

impl App {
    pub fn new(shared: Arc<Shared>, context: GuiContext, geometry: Geometry) -> Self {
        Self {
            shared,
            context,
            geometry,
            was_resized: false,
            #[cfg(target_os = "linux")]
            relay: None,
            #[cfg(target_os = "linux")]
            reminder: None,
        }
    }

    fn host(&self) -> PluginHost<'_> {
        PluginHost { shared: &self.shared, context: &self.context }
    }

    fn remember_size(&mut self, window: WindowSize) {
        let system_scale = self.shared.system_scale.load(Ordering::Relaxed) as f32;
        let pixels = vec2(window.physical.width as f32, window.physical.height as f32);
        self.geometry.size = pixels / (system_scale * self.geometry.zoom);
        self.geometry.save(&self.shared.parameters);
    }
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        ctx: Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        let new = || fermata_editor::Editor::new(Library::user(), &export_folder());
        lock(&self.shared.editor).get_or_insert_with(new).open(&ctx);
        let window = frame.baseview_window();
        self.shared.system_scale.store(window.scale_factor(), Ordering::Relaxed);
        #[cfg(target_os = "linux")]
        if !fermata_editor::Host::is_standalone(&self.host()) {
            self.relay = super::x11_keys::Relay::new(window);
        }
        #[cfg(target_os = "linux")]
        {
            self.reminder = super::x11_first_frame::Reminder::new(window);
        }
        self.shared.feed.is_open.store(true, Ordering::Relaxed);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        #[cfg(target_os = "linux")]
        drop(self.reminder.take());
        // egui takes up a saved zoom in its first pass, and misjudges the window's size as it does.
        if ui.cumulative_pass_nr() == 0 {
            return ui.request_repaint();
        }
        // Every frame, because loading a state replaces the saved size but not the open window's.
        let window = frame.baseview_window().size();
        self.shared.system_scale.store(window.scale_factor, Ordering::Relaxed);
        self.remember_size(window);
        // The smallest size that hosts are told takes no account of the zoom.
        let size = self.geometry.size.round();
        if std::mem::take(&mut self.was_resized) && size.max(MIN_SIZE) != size {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size.max(MIN_SIZE)));
        }

        let shown =
            lock(&self.shared.editor).as_mut().map(|editor| editor.show(ui, &mut self.host()));
        let wanted = shown.unwrap_or_default();
        frame.set_key_capture(capture(wanted));
        #[cfg(target_os = "linux")]
        if let Some(relay) = &mut self.relay {
            relay.pass_on(wanted);
        }
    }

    fn resized(&mut self, window: WindowSize) {
        self.remember_size(window);
        self.was_resized = true;
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.geometry.zoom = zoom;
    }
}

/// nice-plug-egui never calls `editor_closed`, but the window owns this, and drops it.
impl Drop for App {
    fn drop(&mut self) {
        self.shared.feed.is_open.store(false, Ordering::Relaxed);
        if let Some(editor) = lock(&self.shared.editor).as_mut() {
            editor.close(&mut self.host());
        }
    }
}

fn capture(wanted: KeysWanted) -> KeyCapture {
    match wanted {
        KeysWanted::None => KeyCapture::IgnoreAll,
        KeysWanted::All => KeyCapture::CaptureAll,
        KeysWanted::Navigation => {
            use NamedKey::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Enter, Escape, Tab};
            let keys = [ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Enter, Escape, Tab];
            KeyCapture::CaptureKeys(keys.map(Key::Named).to_vec())
        }
    }
}

fn export_folder() -> PathBuf {
    let music = dirs::audio_dir().or_else(dirs::home_dir);
    music.unwrap_or_else(std::env::temp_dir).join("Fermata")
}
