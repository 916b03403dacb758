//! How many of a lane's controls the panel shows. The choice is the user's and not the song's, so it
//! is kept in a file among the user's presets, and every window opens with it.

use std::path::Path;
use std::{fs, io};

const FILE: &str = "editor-controls.txt";

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Detail {
    #[default]
    Main,
    All,
}

impl Detail {
    /// The choice that was last saved in `folder`, if one was.
    pub fn load(folder: &Path) -> Option<Self> {
        let text = fs::read_to_string(folder.join(FILE)).ok()?;
        [Self::Main, Self::All].into_iter().find(|detail| text.trim() == detail.word())
    }

    pub fn save(self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        fs::write(folder.join(FILE), format!("{}\n", self.word()))
    }

    fn word(self) -> &'static str {
        match self {
            Self::Main => "main",
            Self::All => "all",
        }
    }
}
