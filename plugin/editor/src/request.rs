//! How the parts of the window ask the editor to open a dialog or the preset browser, or to
//! switch between A and B.

use crate::compare;

/// What the user has asked for.
pub enum Request {
    Browse,
    Compare(compare::Action),
    Save,
    Export,
    Options,
    Scene,
    ChooseGuest,
    AddParameter,
    SaveState,
    LoadState,
    LoopFile,
}
