//! Exporting a stretch of the song as MIDI or CV.

use std::ops::Range;

use egui::{Context, Rect, Ui, vec2};
use fermata_dsp::settings::{LaneSettings, MidiSend};

use super::choose_folder::ChooseFolder;
use super::layout::{Outcome, ROW_HEIGHT, dialog, labelled_row, press_right};
use crate::exporter::{ExportFormat, Exporter, Finished};
use crate::graph::Graph;
use crate::handles::lane;
use crate::positions::describe;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::typed_range;
use crate::widgets::{Button, Cut, Text, select_all, text_field};

const EXPLANATION: &str = "Export MIDI writes the notes and controllers that the lanes send. Export CV writes each lane's value and \
    gate as WAV. A lane that reacts to audio or notes is exported as if there were no input. To drag a clip \
    straight into your DAW, select bars above the graph and use Drag MIDI or Drag CV.";

const RACK_EXPLANATION: &str = "Export MIDI writes the notes and controllers that the lanes send. Export CV writes each lane's \
    value and gate as WAV. Neither holds the guest's sound or its parameters: bounce the track for those.";

pub struct Export {
    /// The ranges that the buttons offer, with their names. They are fixed when the dialog opens,
    /// although the graph goes on scrolling behind it.
    stretches: [(&'static str, Option<Range<f64>>); 3],
    /// The text in the fields for the first and last bar.
    typed: [String; 2],
    /// The exact range that the two fields were filled from, when the dialog opened or a button was
    /// pressed. It is `None` once the user has typed in either field.
    chosen: Option<Range<f64>>,
    lane: usize,
    /// The folder chooser, which takes this dialog's place while it is open.
    chooser: Option<Box<ChooseFolder>>,
    /// How the last export ended.
    pub finished: Option<Finished>,
}

impl Export {
    pub fn new(graph: &Graph, session: &Session) -> Self {
        // Widen the visible range to whole bars, so that the exported file lines up with the DAW's
        // grid.
        let (bars, shown) = (session.bars(), graph.visible_beats(session));
        let start = bars.start_beats(bars.bar_at(shown.start).floor());
        let start = if shown.end > 0.0 { start.max(0.0) } else { start };
        let visible = start..bars.start_beats(bars.bar_at(shown.end).ceil());
        let (selected, looped) = (graph.selection.beats.clone(), graph.looped_beats(session));
        let chosen = selected.clone().or(looped.clone()).unwrap_or(visible.clone());
        Self {
            typed: typed_range::texts(&chosen, bars),
            chosen: Some(chosen),
            lane: graph.selected,
            stretches: [("Selection", selected), ("Visible bars", Some(visible)), ("Loop", looped)],
            chooser: None,
            finished: None,
        }
    }

    pub fn show(
        &mut self,
        ctx: &Context,
        session: &mut Session,
        exporter: &mut Exporter,
    ) -> Outcome {
        if let Some(chooser) = &mut self.chooser {
            if chooser.show(ctx, &mut exporter.folder) == Outcome::Close {
                self.chooser = None;
                ctx.request_repaint();
            }
            return Outcome::Stay;
        }
        dialog(ctx, "Export", vec2(540.0, 254.0 + ROW_HEIGHT + theme::GAP), |ui, mut rest| {
            let beats = self.choose(ui, session, &mut rest);
            let mut row = labelled_row(ui, &mut rest, "Folder");
            if press_right(ui, &mut row, Button::new("Choose a folder").text("Choose…")) {
                self.chooser = Some(Box::new(ChooseFolder::new(&exporter.folder)));
            }
            text_field(ui, row, "Export folder", "", &mut exporter.folder);
            let cv = choose_cv_format(ui, &mut rest, &mut exporter.splits_cv);

            let mut foot = rest.cut_bottom(ROW_HEIGHT);
            let sends = |lane: &LaneSettings| lane.on && lane.midi.send != MidiSend::Off;
            let has_midi = session.settings().lanes.iter().any(sends);
            for (name, format) in [("Export CV", cv), ("Export MIDI", ExportFormat::Midi)] {
                let is_next = has_midi && matches!(format, ExportFormat::Midi);
                let button = Button::new(name).lit(is_next, theme::LANE[0]);
                let is_ready = beats.is_ok() && !exporter.is_running();
                if press_right(ui, &mut foot, button.enabled(is_ready))
                    && let Ok(beats) = &beats
                {
                    self.finished = exporter.start(session, format, beats, false).err().map(Err);
                }
            }
            if !has_midi {
                let name = format!("Make lane {} play notes", self.lane + 1);
                if press_right(ui, &mut foot, Button::new(&name)) {
                    session.turn(lane::MIDI_SEND.of(self.lane), MidiSend::Note as usize as f64);
                    self.finished = None;
                }
            }
            let (message, ink) = match &self.finished {
                _ if exporter.is_running() => {
                    if Button::new("Stop the export").text("Stop").show(ui, foot.cut_left(64.0)) {
                        exporter.cancel();
                    }
                    ("Exporting…".to_owned(), theme::TEXT)
                }
                _ if beats.is_err() => (beats.err().unwrap_or_default().to_owned(), theme::WARNING),
                Some(Ok(exported)) => {
                    if Button::new("Show file").show(ui, foot.cut_left(84.0)) {
                        exported.first().into_iter().for_each(|file| session.show_file(file));
                    }
                    (exported.to_string(), theme::TEXT)
                }
                Some(Err(error)) => (error.clone(), theme::WARNING),
                None if session.slots_in_use().next().is_some() => {
                    (RACK_EXPLANATION.to_owned(), theme::MUTED)
                }
                None => (EXPLANATION.to_owned(), theme::MUTED),
            };
            rest.cut_bottom(theme::GAP);
            Text::new(&message, Type::Label, ink).paragraph(ui, rest);
            Outcome::Stay
        })
    }

    /// Shows the rows that choose the stretch to export. Returns its beats, or a message for the
    /// user if the typed bars are not valid.
    fn choose(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        rest: &mut Rect,
    ) -> Result<Range<f64>, &'static str> {
        let mut row = labelled_row(ui, rest, "Range");
        for (name, beats) in &self.stretches {
            let button = Button::new(name).enabled(beats.is_some());
            let is_chosen = beats.is_some() && *beats == self.chosen;
            if button.lit(is_chosen, theme::NEUTRAL).show(ui, row.cut_left(88.0))
                && let Some(beats) = beats
            {
                (self.typed, self.chosen) =
                    (typed_range::texts(beats, session.bars()), Some(beats.clone()));
            }
            row.cut_left(4.0);
        }
        let mut has_new_first = false;
        let mut row = labelled_row(ui, rest, "From bar");
        for ((name, after), text) in
            [("First bar", "to the end of bar"), ("Last bar", "")].into_iter().zip(&mut self.typed)
        {
            let field = text_field(ui, row.cut_left(64.0), name, "", text);
            if field.gained_focus() {
                select_all(ui, &field);
            }
            if field.changed() {
                (self.chosen, self.finished, has_new_first) = (None, None, !after.is_empty());
            }
            row.cut_left(theme::GAP);
            row.min.x = Text::new(after, Type::Body, theme::MUTED).left(ui.painter(), row).right()
                + theme::GAP;
        }
        // Users type the first bar first. If it passes the last bar, move the last bar too instead
        // of showing an error.
        let alone = [self.typed[0].clone(), self.typed[0].clone()];
        let is_valid = |texts: &[String; 2]| typed_range::parse(texts, session.bars()).is_ok();
        if has_new_first && is_valid(&alone) && !is_valid(&self.typed) {
            self.typed = alone;
        }
        let beats = self
            .chosen
            .clone()
            .map_or_else(|| typed_range::parse(&self.typed, session.bars()), Ok)?;
        Text::new(&describe(&beats, session.bars()), Type::Body, theme::TEXT)
            .right(ui.painter(), row);
        Ok(beats)
    }
}

/// Shows the row that chooses whether CV is exported as one file or as several mono files, and
/// returns the chosen format.
fn choose_cv_format(ui: &Ui, rest: &mut Rect, splits: &mut bool) -> ExportFormat {
    let mut row = labelled_row(ui, rest, "CV as");
    for (name, is_split) in [("One file", false), ("Mono files", true)] {
        if Button::new(name).lit(*splits == is_split, theme::NEUTRAL).show(ui, row.cut_left(88.0)) {
            *splits = is_split;
        }
        row.cut_left(4.0);
    }
    let (format, about) = match splits {
        false => (ExportFormat::Cv, "Eight channels, which some DAWs cannot import"),
        true => (ExportFormat::SplitCv, "A value and a gate for each lane that is on"),
    };
    Text::new(about, Type::Label, theme::MUTED).right(ui.painter(), row);
    format
}
