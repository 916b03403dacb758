//! The dialogs that open over the window: Save, Export and Options. Only one is open at a time.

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
