//! Exporting the selection, the loop or what the graph shows, as MIDI or CV.

use std::ops::Range;

use egui::{Context, OpenUrl, vec2};

use super::sheet::{Outcome, ROW_HEIGHT, labelled_row, press_right, sheet};
use crate::exporter::{Exporter, Finished, Format};
use crate::graph::{Graph, position_text};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, text_field};

const EXPLANATION: &str = "MIDI holds what the lanes send. CV is a WAV with each lane's value and \
    gate. A lane that listens to audio or notes is written as it plays in silence.";

pub struct Export {
    /// By name. They stand as they were when the dialog opened, while the graph scrolls on behind it.
    stretches: [(&'static str, Option<Range<f64>>); 3],
    beats: Range<f64>,
    /// How the last export ended.
    pub finished: Option<Finished>,
}

impl Export {
    pub fn new(graph: &Graph, session: &Session) -> Self {
        // Whole bars, so that the file drops onto the DAW's grid.
        let (bars, shown) = (session.bars(), graph.visible_beats(session));
        let start = bars.start_beats(bars.bar_at(shown.start).floor());
        let start = if shown.end > 0.0 { start.max(0.0) } else { start };
        let visible = start..bars.start_beats(bars.bar_at(shown.end).ceil());
        let (selected, looped) = (graph.selection.beats.clone(), graph.looped_beats(session));
        Self {
            beats: selected.clone().or(looped.clone()).unwrap_or(visible.clone()),
            stretches: [("Selection", selected), ("Visible bars", Some(visible)), ("Loop", looped)],
            finished: None,
        }
    }

    pub fn show(&mut self, ctx: &Context, session: &Session, exporter: &mut Exporter) -> Outcome {
        sheet(ctx, "Export", vec2(500.0, 206.0), |ui, mut rest| {
            let mut row = labelled_row(ui, &mut rest, "Stretch");
            for (name, beats) in &self.stretches {
                let is_chosen = beats.as_ref() == Some(&self.beats);
                let button = Button::new(name).enabled(beats.is_some());
                if button.lit(is_chosen, theme::NEUTRAL).show(ui, row.cut_left(88.0)) {
                    self.beats = beats.clone().unwrap_or(self.beats.clone());
                }
                row.cut_left(4.0);
            }
            let beats = self.beats.clone();
            let [from, to] =
                [beats.start, beats.end].map(|at| position_text(at, session.bars(), 3));
            Text(&format!("{from} to {to}"), Type::Body, theme::TEXT).right(ui.painter(), row);
            let row = labelled_row(ui, &mut rest, "Folder");
            text_field(ui, row, "Export folder", "", &mut exporter.folder);

            let mut foot = rest.cut_bottom(ROW_HEIGHT);
            for (name, format) in [("Export CV", Format::Cv), ("Export MIDI", Format::Midi)] {
                let button = Button::new(name).lit(true, theme::LANE[0]);
                if press_right(ui, &mut foot, button.enabled(!exporter.is_running())) {
                    self.finished = exporter.start(session, format, beats.clone()).err().map(Err);
                }
            }
            let (message, ink) = match &self.finished {
                _ if exporter.is_running() => {
                    if Button::new("Stop").show(ui, foot.cut_left(64.0)) {
                        exporter.cancel();
                    }
                    ("Exporting…".to_owned(), theme::TEXT)
                }
                Some(Ok(path)) => {
                    if Button::new("Show folder").show(ui, foot.cut_left(100.0))
                        && let Some(folder) = path.parent()
                    {
                        ctx.open_url(OpenUrl::same_tab(folder.display()));
                    }
                    (format!("Exported to {}", path.display()), theme::TEXT)
                }
                Some(Err(error)) => (error.clone(), theme::WARNING),
                None => (EXPLANATION.to_owned(), theme::MUTED),
            };
            rest.cut_bottom(theme::GAP);
            Text(&message, Type::Label, ink).paragraph(ui, rest);
            Outcome::Stay
        })
    }
}
