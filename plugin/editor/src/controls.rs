//! Rows of controls, each chosen by the kind of its setting.

use egui::{Rect, Ui, vec2};
use fermata_dsp::table::KNOBS;
use fermata_patch::{Kind, Setting};

use crate::assign;
use crate::handles::PerLane;
use crate::session::{Session, choices};
use crate::theme::{self, LINE_HEIGHT, Type};
use crate::widgets::{Cut, Text, choice_text, dropdown, knob, switch};

/// The height of a knob together with its label and the text of its value.
pub const CELL_HEIGHT: f32 = 64.0;
const MAX_FIELD_WIDTH: f32 = 132.0;
/// A dropdown takes two columns, if the row has room, when any of its choices has more letters than
/// this.
const NARROW_LETTERS: usize = 8;
const NARROW_WIDTH: f32 = 60.0;

/// Lays out one row of controls, from left to right.
pub struct ControlRow {
    /// The part of the row that is still free.
    pub rest: Rect,
    column_width: f32,
}

impl ControlRow {
    pub fn new(row: Rect, columns: usize) -> Self {
        Self { rest: row, column_width: row.width() / columns as f32 }
    }

    pub fn add(&mut self, ui: &mut Ui, session: &mut Session, setting: &'static Setting) {
        let is_wide = |choice: &&str| choice_text(choice).len() > NARROW_LETTERS;
        // A name of exactly `NARROW_LETTERS` also needs two columns if the columns are very narrow.
        let is_cramped =
            |choice: &&str| choice.len() == NARROW_LETTERS && self.column_width < NARROW_WIDTH;
        let is_wide = choices(setting).iter().any(|choice| is_wide(choice) || is_cramped(choice));
        let columns =
            if is_wide && self.rest.width() > 1.5 * self.column_width { 2.0 } else { 1.0 };
        let cell = self.rest.cut_left(self.column_width * columns);
        control(ui, session, setting, cell);
    }
}

/// Shows the knob, switch or dropdown that suits a setting, with the setting's label above it.
pub fn control(ui: &mut Ui, session: &mut Session, setting: &'static Setting, cell: Rect) {
    let is_switch = matches!(setting.kind, Kind::Switch);
    if !is_switch && choices(setting).is_empty() {
        knob(ui, session, setting, cell);
        if let Some(slot) = setting.slot() {
            return assign::slot_target(ui, session, slot, cell);
        }
        let turned = KNOBS.iter().find(|knob| PerLane::depth(knob).is(setting));
        return turned.into_iter().for_each(|knob| assign::target(ui, session, knob, cell));
    }
    let mut face = cell;
    let label = face.cut_top(LINE_HEIGHT);
    Text::new(setting.label, Type::Label, theme::MUTED).centred(ui.painter(), label);
    // This lines the field up with the dials beside it.
    face.cut_bottom(LINE_HEIGHT - 4.0);
    let margin = ((face.width() - MAX_FIELD_WIDTH) / 2.0).max(2.0);
    let field = face.middle(theme::FIELD_HEIGHT).shrink2(vec2(margin, 0.0));
    if is_switch {
        switch(ui, session, setting, field);
    } else {
        dropdown(ui, session, setting, field);
    }
}
