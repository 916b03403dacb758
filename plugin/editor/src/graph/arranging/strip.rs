//! The strip of stretches: dragging a stretch, its ends and its ramps, and opening its scene.

use egui::{CursorIcon, Id, PointerButton, Pos2, Rect, Role, Sense, Ui, WidgetInfo};
use fermata_dsp::settings::Stretch;
use fermata_dsp::{Bars, SCENES};

use super::blocks::{self, Block, Grip};
use super::menu;
use crate::graph::axis::ruler::BarGrid;
use crate::graph::axis::viewport::Axis;
use crate::graph::editing::selection::Snap;
use crate::notice::Notices;
use crate::positions::describe;
use crate::scenes::{arrangement, roster};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Text, help};

const EMPTY_HINT: &str = "To place a scene, select bars above and press Scene";

/// A stretch that is being dragged.
struct Grab {
    index: usize,
    grip: Grip,
    /// The stretch before the drag. Each frame of the drag starts from this again.
    stretch: Stretch,
    /// How many beats after the stretch's first repeat the grabbed one begins.
    later_beats: f64,
    /// Where the pointer was pressed.
    pressed_beats: f64,
}

#[derive(Default)]
pub struct Strip {
    grab: Option<Grab>,
    /// The stretch that was right-clicked last, and the `later_beats` of the block.
    clicked: Option<(usize, f64)>,
}

impl Strip {
    /// Shows the strip in `rect`. `passes` is `grid`'s axis, divided as the host loops.
    pub fn show(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        notices: &mut Notices,
        grid: &BarGrid,
        passes: &[Axis],
        rect: Rect,
    ) {
        let response = ui.interact(rect, Id::unique("arrangement"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Arrangement"));
        let lay_out = |&axis| blocks::lay_out(&session.knobs().scenes, axis, rect.y_range());
        let blocks = Vec::from_iter(passes.iter().flat_map(lay_out));
        let block_at = |at: Pos2| {
            let block = blocks.iter().rfind(|block| block.visible().contains(at))?;
            Some((block, block.grip_at(at.x)))
        };
        let hovered = response.hover_pos().or(response.interact_pointer_pos()).and_then(block_at);

        if response.hovered() && ui.input(|input| input.pointer.primary_pressed()) {
            self.grab = ui.input(|input| input.pointer.press_origin()).and_then(|at| {
                let (&Block { index, stretch, later_beats, axis, .. }, grip) = block_at(at)?;
                Some(Grab { index, grip, stretch, later_beats, pressed_beats: axis.beats_at(at.x) })
            });
        }
        let dragged_to = response.interact_pointer_pos();
        let dragged_to = dragged_to.filter(|_| response.dragged_by(PointerButton::Primary));
        if let (Some(grab), Some(at)) = (&self.grab, dragged_to) {
            let moved = grab.moved(ui, grid, grid.axis.beats_at(at.x));
            // A position that makes the stretch invalid is ignored, and the drag goes on.
            if let Ok(scenes) =
                arrangement::replaced(&session.knobs().scenes, grab.index, Some(moved))
            {
                session.set_scenes(&scenes);
            }
            ui.request_repaint();
        }
        self.grab.take_if(|_| !ui.input(|input| input.pointer.primary_down()));
        if let Some((block, _)) = hovered.filter(|_| response.clicked()) {
            session.open_scene(Some(block.stretch.scene));
            ui.request_repaint();
        }
        if response.secondary_clicked() {
            self.clicked = hovered.map(|(block, _)| (block.index, block.later_beats));
        }
        if let Some((index, later_beats)) = self.clicked {
            menu::show(session, notices, &response, index, later_beats);
        }

        let active = self.grab.as_ref().map(|grab| (grab.index, grab.grip));
        let active = active.or(hovered.map(|(block, grip)| (block.index, grip)));
        paint(ui, session, &blocks, active.map(|(index, _)| index), rect);
        let stretch = active.and_then(|(index, _)| session.knobs().scenes.stretches().nth(index));
        if let (Some(stretch), Some((_, grip))) = (stretch, active) {
            let (cursor, hint) = hint(grip);
            let title = roster::name(session, stretch.scene);
            help(&response, &title, &in_words(&stretch, grid.bars), hint);
            ui.set_cursor_icon(cursor);
        } else {
            help(&response, "Arrangement", "Shows where in the song each scene plays.", "");
        }
    }
}

impl Grab {
    /// The stretch with the grabbed part at the pointer, which is at `pointer_beats`. Ends snap as a
    /// selection does, and ramps snap to beats.
    fn moved(&self, ui: &Ui, grid: &BarGrid, pointer_beats: f64) -> Stretch {
        let (snap, mut stretch) = (Snap::new(ui, grid), self.stretch);
        let Stretch { from, to, every, ramp_in, ramp_out, .. } = stretch;
        let (by, in_first) = (pointer_beats - self.pressed_beats, pointer_beats - self.later_beats);
        // A stretch can be no longer than the time between its repeats.
        let longest = if every > 0.0 { every } else { f64::INFINITY };
        let ramp_end = Snap::to_beats(grid).nearest(in_first);
        match self.grip {
            Grip::Body => return arrangement::shifted(stretch, snap.whole_units(by)),
            Grip::Start => {
                return arrangement::resized(
                    stretch,
                    snap.nearest(from + by).max(to - longest)..to,
                );
            }
            Grip::End => {
                return arrangement::resized(
                    stretch,
                    from..snap.nearest(in_first).min(from + longest),
                );
            }
            Grip::RampIn => stretch.ramp_in = (ramp_end - from).min(to - from - ramp_out).max(0.0),
            Grip::RampOut => stretch.ramp_out = (to - ramp_end).min(to - from - ramp_in).max(0.0),
        }
        stretch
    }
}

/// Paints the blocks, and describes the first of each stretch to a screen reader.
fn paint(ui: &Ui, session: &Session, blocks: &[Block], active: Option<usize>, rect: Rect) {
    let painter = ui.painter_at(rect);
    if session.knobs().scenes.stretches().len() == 0 {
        Text::new(EMPTY_HINT, Type::Caption, theme::FAINT).centred(&painter, rect);
    }
    let names: [String; SCENES] = std::array::from_fn(|scene| roster::name(session, scene));
    let mut described = Vec::new();
    for block in blocks {
        let scene = block.stretch.scene;
        let is_active = active == Some(block.index) || session.scene() == Some(scene);
        block.paint(&painter, &names[scene], is_active);
        if !described.contains(&block.index) {
            described.push(block.index);
            let label = format!("Stretch {}", block.index + 1);
            let words =
                || format!("{}: {}", names[scene], in_words(&block.stretch, session.bars()));
            ui.interact(block.visible(), Id::unique(&label), Sense::hover()).widget_info(|| {
                let info = WidgetInfo::labeled(Role::Status, true, &label);
                WidgetInfo { current_text_value: Some(words()), ..info }
            });
        }
    }
}

/// Where a stretch is, such as "Bar 4, every 4 bars".
fn in_words(stretch: &Stretch, bars: Bars) -> String {
    let length = |beats: f64| match (100.0 * beats / bars.meter().bar_beats()).round() / 100.0 {
        1.0 => "1 bar".to_owned(),
        count => format!("{count} bars"),
    };
    let mut words = match stretch.to.is_finite() {
        true => describe(&(stretch.from..stretch.to), bars),
        false => format!("From bar {}", bars.bar_at(stretch.from).floor() + 1.0),
    };
    for (name, beats) in
        [("every", stretch.every), ("in over", stretch.ramp_in), ("out over", stretch.ramp_out)]
    {
        if beats > 0.0 {
            words += &format!(", {name} {}", length(beats));
        }
    }
    words
}

fn hint(grip: Grip) -> (CursorIcon, &'static str) {
    match grip {
        Grip::Body => (
            CursorIcon::Grab,
            "Drag to move it. Click to edit its scene. Right-click to repeat or remove it.",
        ),
        Grip::Start | Grip::End => {
            (CursorIcon::ResizeHorizontal, "Drag to move this end. Hold Shift for single beats.")
        }
        Grip::RampIn => (CursorIcon::ResizeNeSw, "Drag to set how slowly the scene comes in."),
        Grip::RampOut => (CursorIcon::ResizeNwSe, "Drag to set how slowly the scene goes out."),
    }
}
