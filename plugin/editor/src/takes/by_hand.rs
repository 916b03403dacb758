//! The Sketch and Tap buttons, by which the user shows what kind of take to look for.

use std::ops::Range;

use egui::{Painter, Rangef, Rect, Ui, lerp};

use super::search::Order;
use super::sketch::SketchPad;
use super::taps::{Moment, Tapper};
use crate::graph::Graph;
use crate::session::Session;
use crate::theme;
use crate::widgets::{Button, Cut};

/// Tap is wider than its text needs, so that it is easy to hit again and again.
const TAP_WIDTH: f32 = 44.0;
const MARK_HEIGHT: f32 = 16.0;

#[derive(Default)]
enum Tool {
    #[default]
    None,
    Sketch(SketchPad),
    Tap(Tapper),
}

#[derive(Default)]
pub struct ByHand {
    tool: Tool,
    /// The lane and the bars that the sketch or the taps are for.
    subject: Option<(usize, Range<f64>)>,
}

impl ByHand {
    pub fn is_in_use(&self) -> bool {
        !matches!(self.tool, Tool::None)
    }

    /// The order that the user is asking for, or `None` if neither button is in use.
    pub fn order(&self) -> Option<Order> {
        match &self.tool {
            Tool::None => None,
            Tool::Sketch(pad) if !pad.finished.is_empty() => {
                Some(Order::Sketched(pad.finished.clone()))
            }
            Tool::Tap(tapper) if tapper.rhythm.beats.len() > 1 => {
                Some(Order::Tapped(tapper.rhythm.clone()))
            }
            Tool::Sketch(_) | Tool::Tap(_) => Some(Order::Unsorted),
        }
    }

    /// What to tell a user who has not yet given enough to sort by.
    pub fn prompt(&self) -> Option<&'static str> {
        match self.tool {
            Tool::None => None,
            Tool::Sketch(_) => Some("Draw in the graph"),
            Tool::Tap(_) => Some("Go on tapping"),
        }
    }

    /// Shows the buttons at the left of `room`, and the sketch or the taps over the selected `beats`
    /// in the graph. `is_stepped` says whether the lane has jumps to tap.
    pub fn show(
        &mut self,
        ui: &Ui,
        session: &Session,
        graph: &Graph,
        beats: &Range<f64>,
        is_stepped: bool,
        room: &mut Rect,
    ) {
        let subject = Some((graph.selected, beats.clone()));
        if std::mem::replace(&mut self.subject, subject) != self.subject {
            self.tool = match self.tool {
                Tool::Sketch(_) => Tool::Sketch(SketchPad::default()),
                Tool::None | Tool::Tap(_) => Tool::None,
            };
        }
        let sketch =
            Button::new("Sketch").small().lit(matches!(self.tool, Tool::Sketch(_)), theme::NEUTRAL);
        let sketch =
            sketch.help("Lets you draw over the selected bars, and lists the nearest takes first.");
        let place = room.cut_left(sketch.width(ui.painter()));
        if sketch.show(ui, place) {
            self.tool = Tool::Sketch(SketchPad::default());
        }
        room.cut_left(3.0);
        let tap = Button::new("Tap").small().lit(matches!(self.tool, Tool::Tap(_)), theme::NEUTRAL);
        let tap = tap.enabled(is_stepped).help(match is_stepped {
            true => {
                "Click here in the rhythm that you want, and the nearest takes are listed first."
            }
            false => "This lane flows, so it has no rhythm to tap.",
        });
        let response = tap.respond(ui, room.cut_left(TAP_WIDTH));
        room.cut_left(theme::GAP);
        // A tap is the press of the mouse button, since its release is not in time. A key or a
        // screen reader gives only a click.
        let (is_pressed, is_released) =
            ui.input(|input| (input.pointer.primary_pressed(), input.pointer.any_released()));
        if is_stepped && (is_pressed && response.hovered() || response.clicked() && !is_released) {
            self.tap(ui, session, beats);
        }

        match (&mut self.tool, &graph.selected_plot) {
            (Tool::Sketch(pad), Some(plot)) => pad.show(ui, plot),
            (Tool::Tap(tapper), Some(plot)) => {
                let y = { plot.area }.cut_bottom(MARK_HEIGHT).y_range();
                paint_taps(&ui.painter_at(plot.area), &tapper.rhythm.beats, beats, plot.x, y);
            }
            _ => {}
        }
    }

    fn tap(&mut self, ui: &Ui, session: &Session, beats: &Range<f64>) {
        let snapshot = &session.live.snapshot;
        let now = Moment {
            seconds: ui.input(|input| input.time),
            tempo: snapshot.tempo,
            bar_beats: session.bars().meter().bar_beats(),
            playhead_beats: snapshot.playing.then_some(snapshot.beats),
        };
        let mut tapper = match std::mem::take(&mut self.tool) {
            Tool::Tap(tapper) => tapper,
            Tool::None | Tool::Sketch(_) => Tapper::default(),
        };
        tapper.tap(&now, beats);
        self.tool = Tool::Tap(tapper);
    }
}

/// Paints a mark for each of `taps`, which count from the start of `beats`. Those beats span `x`.
pub fn paint_taps(painter: &Painter, taps: &[f64], beats: &Range<f64>, x: Rangef, y: Rangef) {
    for tap in taps {
        let along = lerp(x, (tap / (beats.end - beats.start)) as f32);
        painter.vline(along.max(x.min + 1.0), y, (2.0, theme::TEXT));
    }
}
