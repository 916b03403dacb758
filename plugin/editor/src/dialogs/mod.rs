//! What opens over the window: the preset browser, saving, export and options. One at a time.

mod browser;
mod export;
mod options;
mod save;
mod sheet;

pub use self::browser::Browser;
pub use self::export::Export;
pub use self::options::options;
pub use self::save::Save;
pub use self::sheet::Outcome;

/// A dialog that the user has asked for.
pub enum Request {
    Browse,
    Save,
    Export,
    Options,
}

/// The dialog that is open.
pub enum Dialog {
    Browser(Browser),
    Save(Save),
    Export(Export),
    Options,
}
