//! The dialogs that open over the window: Save, Export, Options, a scene's, those of a Rack's guest,
//! and the standalone's Loop a file. Only one is open at a time.

mod add_parameter;
mod choose_folder;
mod choose_guest;
mod export;
mod folders;
mod guest_question;
mod layout;
mod loop_file;
mod options;
mod picker;
mod save;
mod scene;
mod state_file;
mod walker;

pub use self::add_parameter::AddParameter;
pub use self::choose_guest::ChooseGuest;
pub use self::export::Export;
pub use self::guest_question::guest_question;
pub use self::layout::Outcome;
pub use self::loop_file::LoopFile;
pub use self::options::options;
pub use self::save::Save;
pub use self::scene::scene;
pub use self::state_file::StateFile;

/// The dialog that is open.
pub enum Dialog {
    Save(Save),
    Export(Export),
    Options,
    Scene,
    ChooseGuest(Box<ChooseGuest>),
    AddParameter(Box<AddParameter>),
    StateFile(StateFile),
    LoopFile(Box<LoopFile>),
}
