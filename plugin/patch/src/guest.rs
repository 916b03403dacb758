//! What a patch saves of its guest: which plugin it is, its state, and the parameters that the
//! slots turn.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use serde_json::{Value, json};

/// Standard base64. Padding is written when encoding, but is optional when decoding.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// A guest as a song or a preset saves it. The plugin's file is given by name and not by path, so
/// that it can be found on any machine, and so that a preset cannot make Fermata run an arbitrary
/// file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SavedGuest {
    /// The plugin's ID, which tells it from any other plugins in the same file.
    pub id: String,
    /// The name of the plugin's file, such as `ZamEQ2.clap`, without any folder.
    pub file: String,
    /// The plugin's name, to show while it is not loaded.
    pub name: String,
    /// The plugin's own state. It is empty for a plugin that is to start from its defaults.
    pub state: Vec<u8>,
}

impl SavedGuest {
    /// A guest with no state.
    pub fn new(id: &str, file: &str, name: &str) -> Self {
        Self { id: id.into(), file: file.into(), name: name.into(), state: Vec::new() }
    }

    /// The guest as a JSON object, to be saved in a song. The state may be of any size.
    pub fn to_json(&self) -> String {
        let state = encode_state(&self.state);
        json!({ "id": self.id, "file": self.file, "name": self.name, "state": state }).to_string()
    }

    /// Reads what [`to_json`](Self::to_json) wrote. Returns `None` if the text is damaged, or if
    /// it gives a path in place of the file's name.
    pub fn from_json(text: &str) -> Option<Self> {
        let object: Value = serde_json::from_str(text).ok()?;
        let field = |name: &str| object.get(name)?.as_str();
        Some(Self {
            id: field("id")?.to_owned(),
            file: field("file").filter(|file| is_file_name(file))?.to_owned(),
            name: field("name")?.to_owned(),
            state: decode_state(field("state")?)?,
        })
    }
}

/// Identifies the guest's parameter that a slot turns. Fermata saves both the name and the ID, so
/// that the parameter is still found after either has changed. A handwritten preset may give just
/// one of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SlotParam {
    /// The parameter's name, in any letter case, or empty.
    pub name: String,
    /// The parameter's ID.
    pub id: Option<u32>,
}

impl SlotParam {
    /// The parameter with this name and ID.
    pub fn new(name: &str, id: Option<u32>) -> Self {
        Self { name: name.into(), id }
    }

    /// The parameter as a JSON object, to be saved in a song.
    pub fn to_json(&self) -> String {
        json!({ "name": self.name, "id": self.id }).to_string()
    }

    /// Reads what [`to_json`](Self::to_json) wrote. Returns `None` if the text is damaged.
    pub fn from_json(text: &str) -> Option<Self> {
        let object: Value = serde_json::from_str(text).ok()?;
        let id = match object.get("id")? {
            Value::Null => None,
            id => Some(u32::try_from(id.as_u64()?).ok()?),
        };
        Some(Self::new(object.get("name")?.as_str()?, id))
    }
}

/// Whether `text` is a bare file name, which cannot lead outside a folder. Presets are shared
/// between operating systems, so text that is a path on any system is refused on all of them.
pub(crate) fn is_file_name(text: &str) -> bool {
    let has_drive = matches!(text.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    let is_only_dots = text.trim_matches(['.', ' ']).is_empty();
    !has_drive && !is_only_dots && !text.contains(['/', '\\', '\0'])
}

pub(crate) fn encode_state(state: &[u8]) -> String {
    BASE64.encode(state)
}

/// Decodes base64 that may have been broken into lines or indented.
pub(crate) fn decode_state(text: &str) -> Option<Vec<u8>> {
    BASE64.decode(text.split_whitespace().collect::<String>()).ok()
}
