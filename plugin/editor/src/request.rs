//! How the parts of the window ask the editor to open a dialog or the preset browser.

/// What the user has asked to open.
pub enum Request {
    Browse,
    Save,
    Export,
    Options,
    Scene,
    ChooseGuest,
    AddParameter,
    SaveState,
    LoadState,
}
