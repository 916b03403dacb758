//! What opens over the window: saving, export and options. One at a time.

mod export;
mod layout;
mod options;
mod range;
mod save;

pub use self::export::Export;
pub use self::layout::Outcome;
pub use self::options::options;
pub use self::save::Save;

/// The dialog that is open.
pub enum Dialog {
    Save(Save),
    Export(Export),
    Options,
}
