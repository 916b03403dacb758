//! How the top bar and the graph ask the editor to open a dialog or the preset browser.

/// What the user has asked to open.
pub enum Request {
    Browse,
    Save,
    Export,
    Options,
}
