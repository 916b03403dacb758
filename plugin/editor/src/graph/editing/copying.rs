//! Copy to: choosing where the selection goes, by a click or by the number of a bar.

use std::ops::Range;

use egui::{CursorIcon, Id, Key, Rangef, Rect, Role, Sense, Ui, WidgetInfo};

use super::selection::{Snap, paint_span};
use crate::edits;
use crate::graph::axis::ruler::BarGrid;
use crate::notice::Notices;
use crate::positions::describe;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, select_all, text_field};

#[derive(Default)]
pub struct Copying {
    typed: String,
    has_focused: bool,
}

/// The parts of the graph that are used while the user chooses where the copy goes.
pub struct Places<'a> {
    pub grid: &'a BarGrid,
    pub strip: Rect,
    /// The rows of the lanes that are copied.
    pub rows: Vec<Rect>,
    /// The selection strip and the rows of all four lanes.
    pub all: Rect,
    pub foot: Rect,
}

/// The state of the copy at the end of a frame.
pub enum Progress {
    Choosing,
    /// The user cancelled it, or it was refused.
    Abandoned,
    /// The copy has been made, and lies in these beats.
    Copied(Range<f64>),
}

impl Copying {
    /// Asks where `beats` of `lanes` should go, and copies them once the user has answered.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        notices: &mut Notices,
        lanes: &[usize],
        beats: &Range<f64>,
        places: Places,
    ) -> Progress {
        let grid = places.grid;
        let from = |start: f64| start..start + beats.end - beats.start;
        let response =
            ui.interact(places.all, Id::unique("copy place"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Place for the copy"));
        let pointed =
            response.hover_pos().map(|at| Snap::new(ui, grid).start(grid.axis.beats_at(at.x)));
        if let Some(there) = pointed.map(from) {
            let x = Rangef::new(grid.axis.x_of(there.start), grid.axis.x_of(there.end));
            paint_span(
                ui,
                x,
                places.strip,
                places.rows.into_iter(),
                &describe(&there, grid.bars),
                0.6,
            );
        }
        let is_clicked = response.on_hover_cursor(CursorIcon::Copy).clicked();

        let (typed, is_cancelled) = self.prompt(ui, notices, places.foot);
        let typed = typed.map(|bar| grid.bars.start_beats(bar - 1.0));
        let Some(start) = typed.or(pointed.filter(|_| is_clicked)) else {
            return if is_cancelled { Progress::Abandoned } else { Progress::Choosing };
        };
        let allowed = edits::same_scenes(session, lanes, &[beats, &from(start)]);
        let copy = |draft: &mut edits::Draft| {
            allowed?;
            lanes.iter().try_for_each(|&lane| draft.copy(lane, beats, start))
        };
        let draft = edits::Draft::at(session, beats.start.midpoint(beats.end));
        if edits::apply(session, notices, draft, copy) {
            Progress::Copied(from(start))
        } else {
            Progress::Abandoned
        }
    }

    /// Shows the prompt. Returns the bar number if one was entered, and whether the user cancelled.
    fn prompt(
        &mut self,
        ui: &mut Ui,
        notices: &mut Notices,
        mut foot: Rect,
    ) -> (Option<f64>, bool) {
        let words = Text::new(
            "Click where the copy should start, or type a bar number:",
            Type::Label,
            theme::TEXT,
        );
        foot.min.x = words.announce(ui, foot).right() + theme::GAP;
        let field =
            text_field(ui, foot.cut_left(64.0), "First bar of the copy", "", &mut self.typed);
        foot.cut_left(theme::GAP);
        let pressed = |key: Key| ui.input(|input| input.key_pressed(key));
        let is_cancelled =
            Button::new("Cancel").small().show(ui, foot.cut_left(56.0)) || pressed(Key::Escape);

        let mut bar = None;
        if self.has_focused && field.lost_focus() && pressed(Key::Enter) {
            bar = self.typed.trim().parse::<i32>().ok().map(f64::from);
            if bar.is_none() {
                notices.warn("Type the number of a bar, such as 25.");
                self.has_focused = false;
            }
        }
        if !std::mem::replace(&mut self.has_focused, true) {
            select_all(ui, &field);
        }
        (bar, is_cancelled)
    }
}
