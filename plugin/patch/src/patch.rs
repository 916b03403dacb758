//! A patch: the settings, with a name, an author, a description and tags.

use fermata_dsp::Settings;

pub(crate) const UNTITLED: &str = "Untitled";

/// What a preset holds, apart from any guest. The default is the plugin's default patch.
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
    /// The name under which the preset is listed.
    pub name: String,
    /// Who made the preset. It may be empty.
    pub author: String,
    /// What the preset does to a sound. It may be empty.
    pub description: String,
    /// Words by which a search finds the preset.
    pub tags: Vec<String>,
    /// The settings that the engine plays.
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
    /// The default patch with [`Settings::blank`], which leaves the sound unchanged. A Rack starts
    /// with this patch, so that its guest is heard alone.
    pub fn blank() -> Self {
        Self { settings: Settings::blank(), ..Self::default() }
    }

    /// The settings to play when this preset is picked while `current` is playing. `bypass` and
    /// `main_out` stay as they are, so that browsing can never send CV to the speakers.
    pub fn settings_over(&self, current: &Settings) -> Settings {
        let mut settings = self.settings;
        (settings.bypass, settings.main_out) = (current.bypass, current.main_out);
        settings
    }
}
