//! Wraps the editor so that closing its window ends the notes, and failing to open it is an error.
//!
//! Without this, nice-plug stops the audio as soon as the window closes, which leaves notes
//! hanging. And when there is no display, it keeps playing without reporting anything.

use std::error::Error;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{Editor, EditorHandle, HostMethods, ParentWindowHandle, SpawnedEditor};

use super::stop;

/// Wraps either an editor or the handle to its window.
pub struct Windowed<T>(pub T);

impl<E: Editor> Editor for Windowed<E> {
    type Handle = Windowed<E::Handle>;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        match self.0.spawn(parent, wait_for_parent, scale, context, host) {
            Ok(SpawnedEditor { handle, window }) => {
                Ok(SpawnedEditor { handle: Windowed(handle), window })
            }
            Err(error) => {
                stop::fail(&format!("could not open a window: {error}. --no-gui plays without one"))
            }
        }
    }

    fn size(&self) -> NativeSize<u32> {
        self.0.size()
    }
}

impl<H: EditorHandle> EditorHandle for Windowed<H> {
    type Window = H::Window;
    type Error = H::Error;

    fn run_until_closed(window: H::Window) -> Result<(), H::Error> {
        stop::stay_for_the_window();
        match H::run_until_closed(window) {
            Ok(()) => stop::exit(),
            Err(error) => stop::fail(&format!("the window failed: {error}")),
        }
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &H::Window) -> Result<(), H::Error> {
        self.0.set_parent(parent, window)
    }

    fn show(&self, window: &H::Window) -> Result<(), H::Error> {
        self.0.show(window)
    }

    fn hide(&self, window: &H::Window) -> Result<(), H::Error> {
        self.0.hide(window)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &H::Window) -> Result<(), H::Error> {
        self.0.set_size(size, window)
    }

    fn host_main_thread_callback(&self, window: &H::Window) {
        self.0.host_main_thread_callback(window);
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, value: f32) {
        self.0.param_value_changed(id, value);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
