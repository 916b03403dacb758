//! A sound, with the words that go with it.

use std::path::Path;

use fermata_dsp::Settings;

use crate::error::Error;
use crate::preset;

pub(crate) const UNTITLED: &str = "Untitled";

/// What a preset holds. The default is the plugin's default patch.
///
/// ```
/// use fermata_patch::Patch;
///
/// let mut patch = Patch::from_toml("format = 1\nname = 'Sway'\nlane1.to.pan = 0.5")?;
/// patch.assign("lane1.source=rline")?;
/// assert_eq!(Patch::from_toml(&patch.to_toml())?, patch);
/// # Ok::<(), fermata_patch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    /// What it is listed as.
    pub name: String,
    /// Who made it, or nothing.
    pub author: String,
    /// What it does to a sound, or nothing.
    pub description: String,
    /// Words to find it by.
    pub tags: Vec<String>,
    /// The sound.
    pub settings: Settings,
}

impl Default for Patch {
    fn default() -> Self {
        Self {
            name: "Default".to_owned(),
            author: String::new(),
            description: String::new(),
            tags: Vec::new(),
            settings: Settings::default(),
        }
    }
}

impl Patch {
    /// Reads a preset's text. Nothing in it is ignored or clamped: it loads whole, or the error
    /// says what to change.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        preset::read_text(text, UNTITLED)
    }

    /// Reads a preset in any Unicode encoding, or else in the likeliest legacy code page.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(preset::read_bytes(bytes, UNTITLED)?.0)
    }

    /// Reads a preset file. One without a `name` takes the file's.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Ok(preset::read_file(path)?.0)
    }

    /// The preset's text, leaving out what is at its default.
    pub fn to_toml(&self) -> String {
        preset::write(self)
    }

    /// Applies `KEY=VALUE` as `--set` does: by a preset's rules, but words need no quotes.
    /// After an error the patch is as it was.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Error> {
        preset::assign(self, assignment)
    }

    /// The settings to play when this preset is picked while `current` is playing. `bypass` and
    /// `main_out` stay as they are, so that browsing can never send CV to the speakers.
    pub fn settings_over(&self, current: &Settings) -> Settings {
        let mut settings = self.settings;
        (settings.bypass, settings.main_out) = (current.bypass, current.main_out);
        settings
    }
}
