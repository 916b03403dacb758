//! What the editor and a Rack say to each other.
//!
//! The editor may have a thread of its own, so it never calls a guest. It posts a [`Request`], and
//! reads the result from a later [`View`]. This module is not part of the released interface.

use std::path::PathBuf;
use std::sync::Arc;

use fermata_dsp::SLOTS;
use fermata_dsp::settings::SlotCurve;
use fermata_patch::SavedGuest;

/// All that the editor can know of a Rack and its guest at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    /// Whether this is Fermata Rack Instrument.
    pub is_instrument: bool,
    /// Whether the guest is playing.
    pub status: Status,
    /// Remarks about the guest, such as that it is mono. The editor shows each for as long as it is
    /// listed.
    pub notes: Vec<String>,
    /// The latest message for the user, such as why a request failed. It comes with a serial
    /// number, by which the editor tells a new message from one that it has shown.
    pub message: Option<(u64, String)>,
    /// The guest's parameters that a slot can turn.
    pub parameters: Arc<[Parameter]>,
    /// What the guest says of each slot's parameter.
    pub slots: [SlotView; SLOTS],
    /// Whether the guest's own window is open.
    pub is_window_open: bool,
    /// Whether a knob that is touched in the guest's window takes the next free slot.
    pub is_learning: bool,
    /// The plugin files that were found, or `None` until they have been listed.
    pub files: Option<Arc<[PathBuf]>>,
    /// The folders that the user has added to the standard ones.
    pub folders: Vec<PathBuf>,
    /// The answer to [`Request::OpenFile`].
    pub offer: Option<Offer>,
    /// The answer to [`Request::ReadState`]: its ticket, and the guest with its present state.
    pub state: Option<(u64, Arc<SavedGuest>)>,
}

/// Whether a Rack has a guest, and whether that guest is playing.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Status {
    /// The patch names no guest.
    #[default]
    Empty,
    /// The guest is being loaded.
    Loading,
    /// The guest is loaded.
    Playing {
        /// The guest's name.
        name: String,
        /// Who made the guest.
        vendor: String,
    },
    /// The guest is missing or would not load. The sound passes through, and the guest's saved
    /// state is kept.
    Failed {
        /// The guest's name.
        name: String,
        /// What went wrong.
        reason: String,
    },
}

/// One of the guest's parameters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameter {
    /// The parameter's ID.
    pub id: u32,
    /// The parameter's name.
    pub name: String,
}

/// What the guest says of one slot's parameter.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SlotView {
    /// Why the slot turns nothing, such as that the guest has no such parameter.
    pub problem: Option<String>,
    /// Whether the parameter's whole range is above 0, which the log curve needs.
    pub allows_log: bool,
    /// How many steps lead from a stepped parameter's lowest value to its highest: 1 for a switch.
    /// It is 0 for a continuous parameter.
    pub steps: u32,
    /// The guest's own text for the parameter's value, at evenly spaced positions of the slot's
    /// knob from 0 to 1. The list may be empty.
    pub texts: Arc<[String]>,
    /// The guest's own text for the resting value.
    pub resting_text: String,
    /// The latest answer to [`Request::ParseValue`]: its ticket, and the position of the slot's knob
    /// from 0 to 1.
    pub parsed: Option<(u64, f64)>,
    /// The latest answer to [`Request::FormatValue`].
    pub formatted: Option<(SlotPosition, String)>,
}

impl SlotView {
    /// The guest's own text for `position`, if that is the one last asked for.
    pub(crate) fn text_at(&self, position: SlotPosition) -> Option<&str> {
        self.formatted.as_ref().filter(|(own, _)| *own == position).map(|(_, text)| text.as_str())
    }
}

/// A position of a slot's knob, with the curve that makes it a value of the guest's parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SlotPosition {
    /// How far the knob is turned, from 0 to 1.
    pub travel: f64,
    /// The slot's curve.
    pub curve: SlotCurve,
}

/// The plugins in one file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Offer {
    /// The file, as it was named in [`Request::OpenFile`].
    pub file: PathBuf,
    /// The plugins that can be chosen.
    pub plugins: Vec<OfferedPlugin>,
}

/// A plugin that can become the guest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OfferedPlugin {
    /// What to put in the patch to choose this plugin.
    pub guest: SavedGuest,
    /// Who made the plugin.
    pub vendor: String,
    /// Whether the plugin is an instrument rather than an effect.
    pub is_instrument: bool,
}

/// Something that the editor asks a Rack to do.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// Lists the plugin files into [`View::files`], without loading any.
    ListFiles,
    /// Adds a folder to those that are searched for plugins, and lists the files again.
    AddFolder(PathBuf),
    /// Removes a folder that was added, and lists the files again.
    RemoveFolder(PathBuf),
    /// Loads a file's code, and answers with [`View::offer`] or [`View::message`].
    OpenFile(PathBuf),
    /// Looks for a missing guest again.
    Retry,
    /// Opens the guest's own window.
    OpenWindow,
    /// Closes the guest's own window.
    CloseWindow,
    /// Switches Learn on or off.
    SetLearning(bool),
    /// Gives the next free slot to the parameter with this ID. The parameter's present value
    /// becomes the slot's resting value.
    AddSlot(u32),
    /// Sets a slot's resting value from text.
    TypeValue {
        /// The slot, counted from 0.
        slot: usize,
        /// The value, in the guest's own unit.
        text: String,
    },
    /// Reads text as a slot's value, and changes nothing. The answer is [`SlotView::parsed`], or a
    /// refusal in [`View::message`].
    ParseValue {
        /// The slot, counted from 0.
        slot: usize,
        /// The value, in the guest's own unit.
        text: String,
        /// The curve that the slot has in the scene that the value is for.
        curve: SlotCurve,
        /// A number that comes back with the answer.
        ticket: u64,
    },
    /// Asks for the guest's text for a slot's value, which arrives in [`SlotView::formatted`].
    FormatValue {
        /// The slot, counted from 0.
        slot: usize,
        /// The value.
        position: SlotPosition,
    },
    /// Changes a slot's curve, and its resting value so that the parameter stays where it is.
    SetCurve {
        /// The slot, counted from 0.
        slot: usize,
        /// The new curve.
        curve: SlotCurve,
    },
    /// Asks for the guest's present state, which arrives in [`View::state`] with this ticket.
    ReadState(u64),
    /// Writes the guest's present state to a file.
    SaveState(PathBuf),
    /// Gives the guest the state in a file.
    LoadState(PathBuf),
}
