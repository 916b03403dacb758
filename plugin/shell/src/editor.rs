//! The editor's window, and what the audio thread tells it.

mod app;
mod clipboard;
mod contained;
mod drag_ends;
mod feed;
mod file_manager;
#[allow(unsafe_code)]
mod frame_cost;
mod geometry;
mod host;
mod levels;
#[cfg(target_os = "macos")]
mod macos_drag;
mod pace;
#[cfg(not(target_os = "linux"))]
mod shortcuts;
#[cfg(windows)]
#[allow(unsafe_code)]
mod win32_drag;
#[cfg(windows)]
#[allow(unsafe_code)]
mod win32_keyboard;
#[cfg(target_os = "linux")]
mod x11;

use std::error::Error;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, OnceLock};

use atomic_float::AtomicF64;
use fermata_editor::MIN_SIZE;
use fermata_editor::playback::Playback;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{EguiEditorHandle, EguiEditorState, EguiNiceSettings, create_egui_editor};

use self::app::App;
pub use self::contained::{Contained, ContainedHandle};
pub use self::feed::Publisher;
use self::geometry::Geometry;
pub use self::host::Route;
use self::host::Shared;
use crate::parameters::Parameters;
use crate::rack::Rack;

const RESIZE_HINT: ResizeHint =
    ResizeHint::RESIZABLE.with_min_logical_size(LogicalSize::new(MIN_SIZE.x, MIN_SIZE.y));

/// The plugins' editor.
///
/// nice-plug-egui fixes a window's initial size when the plugin is created, which is before the
/// song's saved size is loaded. So this type wraps it, and creates a new egui editor each time a
/// window opens.
pub struct Editor {
    shared: Arc<Shared>,
}

impl Editor {
    pub(crate) fn new(
        parameters: &Arc<Parameters>,
        rack: Option<Arc<Rack>>,
        publisher: &Publisher,
        route: Route,
    ) -> Self {
        let shared = Arc::new(Shared {
            parameters: Arc::clone(parameters),
            rack,
            feed: publisher.feed(),
            route,
            playback: OnceLock::new(),
            editor: Mutex::new(None),
            gestures: Mutex::default(),
            system_scale: AtomicF64::new(1.0),
            #[cfg(target_os = "linux")]
            window_thread: Default::default(),
        });
        Self { shared }
    }

    /// Gives the editor controls for a transport and an input. This is for the standalone, and is
    /// not part of the released interface.
    #[doc(hidden)]
    pub fn with_playback(self, playback: Arc<dyn Playback>) -> Self {
        self.shared.playback.get_or_init(|| playback);
        self
    }
}

impl nice_plug::editor::Editor for Editor {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let geometry = Geometry::load(&self.shared.parameters);
        let size = LogicalSize::new(geometry.size.x, geometry.size.y);
        let mut settings =
            EguiNiceSettings::new().with_tile("Fermata").with_resize_hint(RESIZE_HINT);
        // Dithering is work for every pixel, which is slow without a graphics card.
        settings.graphics.dithering = false;
        let egui = create_egui_editor(
            EguiEditorState::from_size(size, geometry.zoom),
            self.shared.parameters.values.repaint.notifier.clone(),
            settings,
            App::new(Arc::clone(&self.shared), context.clone(), geometry),
        );
        let egui = egui.ok_or("egui could not make an editor")?;
        // On X11, a window that is created with a scale factor is drawn at that scale but is not
        // enlarged to match. So on Linux the scale is set only after the window exists.
        let scale_afterwards = fallback_scale_factor.filter(|_| cfg!(target_os = "linux"));
        let scale_at_once = fallback_scale_factor.filter(|_| scale_afterwards.is_none());
        let spawned = egui.spawn(parent, wait_for_parent, scale_at_once, context, host)?;
        if let Some(scale) = scale_afterwards {
            spawned.handle.set_fallback_scale_factor(scale, &spawned.window)?;
        }
        Ok(spawned)
    }

    fn size(&self) -> NativeSize<u32> {
        let Geometry { size, zoom } = Geometry::load(&self.shared.parameters);
        let zoomed = LogicalSize::new(size.x * zoom, size.y * zoom);
        NativeSize::from_size(zoomed.into(), self.shared.system_scale.load(Ordering::Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        RESIZE_HINT
    }
}
