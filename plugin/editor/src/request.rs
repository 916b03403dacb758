//! How the parts of the window ask the editor to open a dialog or the preset browser, to
//! switch between A and B, or to drag a clip.

use std::ops::Range;

use crate::compare;
use crate::exporter::ExportFormat;

/// What the user has asked for.
pub enum Request {
    Browse,
    Compare(compare::Action),
    Save,
    Export,
    /// Exports these beats, and drags the file out of the window.
    Drag(ExportFormat, Range<f64>),
    Options,
    Scene,
    ChooseGuest,
    AddParameter,
    SaveState,
    LoadState,
    LoopFile,
}
