//! What opens over the window: saving, export and options. One at a time.

mod export;
mod options;
mod range;
mod save;
mod sheet;

pub use self::export::Export;
pub use self::options::options;
pub use self::save::Save;
pub use self::sheet::Outcome;

/// The dialog that is open.
pub enum Dialog {
    Save(Save),
    Export(Export),
    Options,
}
