//! The flags that choose a guest.

use std::path::PathBuf;

use fermata_patch::SavedGuest;

use super::loaded::Choice;

/// The flags that choose a guest, which `render` and `live` share.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct GuestArgs {
    /// A .clap or a .vst3 for the slots to turn; an effect follows Fermata's effects, and an instrument comes before them
    #[arg(long, value_name = "PATH", help_heading = "Guest")]
    pub plugin: Option<PathBuf>,
    /// Which of the file's plugins to play, by its ID or its name [default: the preset's guest, or else the first]
    #[arg(long, value_name = "ID", requires = "plugin", help_heading = "Guest")]
    pub plugin_id: Option<String>,
    /// The plugin's state, as the editor saves it [default: the preset's guest.state]
    #[arg(long, value_name = "FILE", requires = "plugin", help_heading = "Guest")]
    pub plugin_state: Option<PathBuf>,
}

impl GuestArgs {
    /// Which guest to load, if `--plugin` was given. `saved` is the guest that the preset names.
    pub(crate) fn choice<'a>(&'a self, saved: Option<&'a SavedGuest>) -> Option<Choice<'a>> {
        let (id, state_file) = (self.plugin_id.as_deref(), self.plugin_state.as_deref());
        Some(Choice { path: self.plugin.as_deref()?, id, state_file, saved })
    }
}
