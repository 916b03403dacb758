//! The Options dialog. It has the global settings that are seldom changed, and the window's zoom.

use egui::{Context, vec2};

use super::layout::{Outcome, ROW_HEIGHT, dialog};
use crate::controls::{CELL_HEIGHT, ControlRow};
use crate::handles::{Global, global};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, scene_marks};

const ZOOMS: [f32; 5] = [1.0, 1.25, 1.5, 1.75, 2.0];
const SECTIONS: [(&str, [Global; 2]); 3] = [
    ("Lanes", [global::SEED, global::STOPPED]),
    ("Audio", [global::DECLICK_MS, global::MAIN_OUT]),
    ("MIDI", [global::MIDI_MAX_RATE_HZ, global::MIDI_THRU]),
];

pub fn options(ctx: &Context, session: &mut Session) -> Outcome {
    dialog(ctx, "Options", vec2(300.0, 396.0), |ui, mut rest| {
        let heading = |ui: &egui::Ui, rest: &mut egui::Rect, text| {
            let line = rest.cut_top(16.0);
            let used = Text::new(text, Type::Heading, theme::FAINT).left(ui.painter(), line);
            let x = used.right() + theme::GAP..=line.right();
            ui.painter().hline(x, line.center().y, (1.0, theme::LINE));
            rest.cut_top(theme::GAP);
        };
        for (title, handles) in SECTIONS {
            heading(ui, &mut rest, title);
            let mut controls = ControlRow::new(rest.cut_top(CELL_HEIGHT), handles.len());
            for handle in handles {
                controls.add(ui, session, handle.setting());
            }
            rest.cut_top(theme::GAP);
        }
        scene_marks::show(ui, session);
        heading(ui, &mut rest, "Zoom");
        let mut row = rest.cut_top(ROW_HEIGHT).expand2(vec2(2.0, 0.0));
        let width = row.width() / ZOOMS.len() as f32;
        for zoom in ZOOMS {
            let name = format!("{} %", 100.0 * zoom);
            let button = Button::new(&name).lit(ctx.zoom_factor() == zoom, theme::NEUTRAL);
            if button.show(ui, row.cut_left(width).shrink2(vec2(2.0, 0.0))) {
                ctx.set_zoom_factor(zoom);
            }
        }
        let version = concat!("Fermata ", env!("CARGO_PKG_VERSION"));
        Text::new(version, Type::Caption, theme::FAINT)
            .centred(ui.painter(), rest.cut_bottom(10.0));
        Outcome::Stay
    })
}
