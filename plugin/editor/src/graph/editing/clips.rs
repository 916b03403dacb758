//! The two handles by which the selected bars are dragged out of the window, as a file.

use egui::{CursorIcon, Rect, Ui};
use fermata_dsp::LANES;
use fermata_dsp::settings::MidiSend;

use super::selection::Selection;
use crate::exporter::ExportFormat;
use crate::handles::lane;
use crate::notice::Notices;
use crate::session::Session;
use crate::song;
use crate::widgets::{Button, Cut, Icon};

/// Shows the handles at the right end of `ruler`, and cuts their room off it. When a drag begins,
/// returns the kind of file to write.
pub fn show(
    ui: &Ui,
    session: &Session,
    notices: &mut Notices,
    selection: &Selection,
    lane: usize,
    ruler: &mut Rect,
) -> Option<ExportFormat> {
    let mut is_dragged = |name: &str, about: &str| {
        let button = Button::icon(Icon::Grip, name).text(name).help(about).small().raised();
        let place = ruler.cut_right(button.width(ui.painter()) - 4.0).middle(20.0);
        ruler.cut_right(4.0);
        let response = button.draggable().respond(ui, place).on_hover_cursor(CursorIcon::Grab);
        if response.dragged() {
            ui.set_cursor_icon(CursorIcon::Grabbing);
        }
        if response.clicked() {
            notices.tell(format!("Hold the mouse button on {name}, and drag into your DAW."));
        }
        response.drag_started()
    };
    let drags_cv = is_dragged(
        "Drag CV",
        "Drag this into your DAW, to get this lane's curve in the selected bars as a mono audio file.",
    );
    let drags_midi = is_dragged(
        "Drag MIDI",
        "Drag this into your DAW, to get the notes or controllers in the selected bars as a MIDI clip.",
    );
    if !drags_midi {
        return drags_cv.then_some(ExportFormat::LaneCv(lane));
    }
    if selection.has_all_lanes && (0..LANES).any(|lane| sends_midi(session, lane)) {
        return Some(ExportFormat::Midi);
    }
    if !sends_midi(session, lane) {
        notices.warn(format!(
            "Lane {} sends no MIDI yet. Press Add, under the graph, and choose MIDI notes.",
            lane + 1
        ));
        return None;
    }
    Some(ExportFormat::LaneMidi(lane))
}

fn sends_midi(session: &Session, lane: usize) -> bool {
    session.knobs().lanes[lane].midi.send != MidiSend::Off
        || song::in_any_scene(session.knobs(), lane::MIDI_SEND.of(lane), |send| send != 0.0)
}
