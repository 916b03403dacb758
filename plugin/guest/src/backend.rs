//! What each plugin format provides: the calls to a loaded file, and to one plugin from that file.
//! They are all made on the guest's main thread, which is the thread that created the guest.
//! [`Guest`](crate::Guest) documents the calls that it forwards to a backend.

use std::ffi::c_void;

use crate::error::Error;
use crate::parameter::Parameter;
use crate::processor::{Processor, Setup, Value};

/// One of the plugins in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PluginInfo {
    /// A CLAP's ID, or a VST3's class ID as 32 hexadecimal digits that are the same on every system.
    pub id: String,
    /// The plugin's name, with no control characters.
    pub name: String,
    /// The plugin's maker, with no control characters.
    pub vendor: String,
    /// Whether the plugin describes itself as an instrument.
    pub is_instrument: bool,
}

/// Something that a guest has reported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum News {
    /// The user has taken hold of the parameter with this ID, in the guest's window.
    Grabbed(u32),
    /// A parameter has a new value, set by the user in the guest's window or by the guest itself.
    /// This is not reported for a read-only parameter (a meter), or when the guest only repeats a
    /// value that Fermata sent.
    Turned(Value),
    /// The user has let go of the parameter with this ID.
    Released(u32),
    /// Something other than a parameter has changed in the guest's state, so the song needs saving.
    Dirty,
    /// The guest has changed many values at once, as it does on loading one of its own presets.
    ValuesChanged,
    /// The guest's parameters, or their names or texts, have changed.
    ParametersChanged,
    /// The guest must be deactivated and activated again, as after a change of its latency.
    Restart,
}

/// A width and a height: in points on macOS, and in pixels elsewhere.
pub(crate) type Size = (u32, u32);

/// A guest's view, which is its editor before it has been put in a window.
pub(crate) struct View {
    pub size: Size,
    pub is_resizable: bool,
}

/// Something that a guest asks of the window around its view.
pub(crate) enum ViewRequest {
    Resize(Size),
    Close,
}

/// A loaded plugin file. Each plugin created from the file keeps the file's code loaded for as long
/// as that plugin needs it, even after the `Library` is dropped.
pub(crate) trait Library {
    fn plugins(&self) -> Vec<PluginInfo>;
    fn create(&self, id: &str) -> Result<Box<dyn Backend>, Error>;
}

/// One instance of a plugin, behind an interface that is the same for CLAP and VST3.
pub(crate) trait Backend {
    /// Every parameter, in the guest's order.
    fn parameters(&mut self) -> Vec<Parameter>;
    fn value(&mut self, id: u32) -> Option<f64>;
    fn text(&mut self, value: Value) -> Option<String>;
    fn parse(&mut self, id: u32, text: &str) -> Option<f64>;
    fn set(&mut self, values: &[Value]);
    /// Whether Fermata should save this parameter's value, when the plugin cannot save a state of
    /// its own and its parameters' values are saved instead.
    fn is_writable(&self, parameter: &Parameter) -> bool {
        parameter.is_turnable
    }

    /// The plugin's own state, or `None` if the plugin has no way to save one.
    fn save(&mut self) -> Option<Result<Vec<u8>, Error>>;
    fn load(&mut self, state: &[u8]) -> Result<(), Error>;

    fn set_offline(&mut self, is_offline: bool);
    fn activate(&mut self, setup: Setup) -> Result<Box<dyn Processor>, Error>;
    fn deactivate(&mut self, processor: Box<dyn Processor>);
    fn idle(&mut self, news: &mut Vec<News>);

    /// Creates the plugin's view. `scale` is the number of pixels to a point.
    fn create_view(&mut self, scale: f64) -> Result<View, Error>;
    /// Shows the view inside `parent`, which is an X11 window's ID, an `HWND` or an `NSView`. The
    /// parent stays alive until [`destroy_view`](Self::destroy_view) has returned.
    fn attach_view(&mut self, parent: *mut c_void) -> Result<(), Error>;
    /// Asks the view to take the size that the user has dragged the window to. Returns the size
    /// that the view actually took.
    fn resize_view(&mut self, size: Size) -> Size;
    fn take_view_request(&mut self) -> Option<ViewRequest>;
    fn destroy_view(&mut self);
}
