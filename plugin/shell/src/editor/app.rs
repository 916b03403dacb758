//! The egui application that runs in one editor window, from its opening to its closing.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use egui::{Context, Ui, ViewportCommand, vec2};
use fermata_editor::{Editor, Host, KeysWanted, MIN_SIZE};
use fermata_patch::library::Library;
use keyboard_types::NamedKey;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::PluginApi;
use nice_plug_egui::baseview::{HandlerError, WindowContext, WindowSize};
use nice_plug_egui::{Frame, Key, KeyCapture, NiceEguiApp};

use super::drag_ends::DragEnds;
use super::frame_cost::FrameCost;
use super::geometry::Geometry;
use super::host::{PluginHost, Shared};
#[cfg(target_os = "macos")]
use super::macos_drag::Drag;
use super::pace::Pace;
#[cfg(windows)]
use super::win32_drag::Drag;
#[cfg(target_os = "linux")]
use super::x11::Drag;
use crate::panics;
use crate::sync::lock;

pub struct App {
    shared: Arc<Shared>,
    context: GuiContext,
    geometry: Geometry,
    /// Whether the window has been resized since its size was last checked against the minimum.
    was_resized: bool,
    egui: Option<Context>,
    frame_cost: FrameCost,
    pace: Pace,
    /// The file that the editor has asked to drag out of the window in this frame.
    file_to_drag: Option<PathBuf>,
    drag: Option<Drag>,
    /// The panic's message, if the editor has panicked. The window shows it in place of the editor
    /// until the user asks for a new editor.
    failure: Option<String>,
    #[cfg(windows)]
    keyboard: Option<super::win32_keyboard::Keyboard>,
    #[cfg(target_os = "linux")]
    reminder: Option<super::x11::Reminder>,
}

impl App {
    pub fn new(shared: Arc<Shared>, context: GuiContext, geometry: Geometry) -> Self {
        Self {
            shared,
            context,
            geometry,
            was_resized: false,
            egui: None,
            frame_cost: FrameCost::default(),
            pace: Pace::default(),
            file_to_drag: None,
            drag: None,
            failure: None,
            #[cfg(windows)]
            keyboard: None,
            #[cfg(target_os = "linux")]
            reminder: None,
        }
    }

    /// Runs `work` on the editor, and then applies the changes that it made. If `work` panics,
    /// those changes are discarded, any open gestures are ended, and the editor is dropped.
    fn with_editor<T: Default>(
        &mut self,
        work: impl FnOnce(&mut Editor, &mut PluginHost) -> T,
    ) -> T {
        let mut host = PluginHost::new(&self.shared, &self.context);
        let new = || Box::new(Editor::new(Library::user(), &export_folder()));
        let done =
            panics::contain(|| work(lock(&self.shared.editor).get_or_insert_with(new), &mut host));
        // The changes are applied only after the editor's lock has been released, because the host
        // may call back into the plugin when it is told of them.
        match done {
            Ok(result) => {
                self.file_to_drag = host.file_to_drag.take();
                host.commit();
                result
            }
            Err(cause) => {
                self.failure = Some(cause);
                _ = panics::contain(|| drop(lock(&self.shared.editor).take()));
                host.abandon();
                T::default()
            }
        }
    }

    fn show(&mut self, ui: &mut Ui) -> KeysWanted {
        let Some(cause) = &self.failure else {
            let wanted = self.with_editor(|editor, host| {
                let wanted = editor.show(ui, host);
                panics::provoke("editor", || host.patch().settings.seed);
                wanted
            });
            if self.failure.is_some() {
                ui.request_repaint();
            }
            return wanted;
        };
        if panics::contain(|| Editor::show_failure(ui, cause)) == Ok(true) {
            self.failure = None;
            self.with_editor(|editor, _| editor.open(ui.ctx()));
            ui.request_repaint();
        }
        KeysWanted::None
    }

    /// Corrects the window library's handling of keys, whose faults differ from system to system.
    #[cfg_attr(target_os = "macos", expect(unused_variables, reason = "it passes keys on itself"))]
    fn listen_to_keys(&mut self, ctx: &Context, window: &WindowContext) {
        let has_host = self.context.plugin_api() != PluginApi::Standalone;
        #[cfg(target_os = "linux")]
        if let Some(keyboard) = super::x11::Keyboard::new(window, has_host) {
            ctx.add_plugin(keyboard);
        }
        #[cfg(not(target_os = "linux"))]
        ctx.add_plugin(super::shortcuts::Shortcuts);
        #[cfg(windows)]
        if has_host {
            self.keyboard = super::win32_keyboard::Keyboard::new(window);
        }
    }

    fn keep_pace(&mut self, ctx: &Context) {
        if let Some(cost) = self.frame_cost.take() {
            self.pace.add_cost(cost);
        }
        let is_moving = self.shared.feed.read().snapshot.cursor.is_none();
        self.pace.begin_frame(ctx, &self.shared.parameters.values.repaint, is_moving);
    }

    fn remember_size(&mut self, window: WindowSize, system_scale: f64) {
        self.shared.system_scale.store(system_scale, Ordering::Relaxed);
        let pixels = vec2(window.physical.width as f32, window.physical.height as f32);
        self.geometry.size = pixels / (system_scale as f32 * self.geometry.zoom);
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
        #[cfg(target_os = "linux")]
        self.shared.window_thread.register();
        self.with_editor(|editor, _| editor.open(&ctx));
        let window = frame.baseview_window();
        self.shared.system_scale.store(window.scale_factor(), Ordering::Relaxed);
        self.listen_to_keys(&ctx, window);
        ctx.add_plugin(DragEnds::default());
        #[cfg(target_os = "linux")]
        {
            self.reminder = super::x11::Reminder::new(window);
            let notifier = &self.shared.parameters.values.repaint.notifier;
            if let Some(reader) = super::x11::ScreenReader::new(window, notifier) {
                ctx.add_plugin(reader);
            }
        }
        self.egui = Some(ctx);
        self.shared.feed.levels();
        self.shared.feed.is_open.store(true, Ordering::Relaxed);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        #[cfg(target_os = "linux")]
        drop(self.reminder.take());
        // Draw nothing the first time that egui runs this function. egui is still applying the
        // saved zoom then, and reports a wrong window size.
        if ui.cumulative_pass_nr() == 0 {
            return ui.request_repaint();
        }
        let began = Instant::now();
        self.keep_pace(ui.ctx());
        // The size is saved on every frame, because loading a state overwrites the saved size
        // without resizing the open window.
        let window = frame.baseview_window().size();
        self.remember_size(window, window.scale_factor);
        // Enlarge a window that is below the minimum size, because some hosts resize it without
        // asking which sizes are allowed.
        let size = self.geometry.size.round();
        if std::mem::take(&mut self.was_resized) && size.max(MIN_SIZE) != size {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size.max(MIN_SIZE)));
        }

        let wanted = self.show(ui);
        if let Some(file) = self.file_to_drag.take() {
            // An earlier drag may still be waiting for its target, and must end first.
            self.drag = None;
            self.drag = Drag::start(frame.baseview_window(), &file);
        }
        self.frame_cost.measure(ui.ctx(), began);
        frame.set_key_capture(capture(wanted));
        #[cfg(target_os = "linux")]
        ui.ctx().with_plugin(|keyboard: &mut super::x11::Keyboard| keyboard.wanted = wanted);
        #[cfg(windows)]
        self.keyboard.as_ref().inspect(|keyboard| keyboard.set_wanted(wanted));
        panics::provoke("window", || self.shared.parameters.seed());
    }

    fn resized(&mut self, window: WindowSize) {
        // The window's scale factor includes the zoom that egui has applied so far, so the zoom is
        // divided out to get the system's scale.
        let zoom = self.egui.as_ref().map_or(1.0, Context::zoom_factor);
        self.remember_size(window, window.scale_factor / f64::from(zoom));
        self.was_resized = true;
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.geometry.zoom = zoom;
    }
}

/// Closes the editor. nice-plug-egui never calls `editor_closed`, but a window drops its `App` as
/// it closes.
impl Drop for App {
    fn drop(&mut self) {
        self.shared.feed.is_open.store(false, Ordering::Relaxed);
        if self.egui.is_some() && self.failure.is_none() {
            self.with_editor(|editor, host| editor.close(host));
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
