//! The plot's layout: a heading, a row for each scene that plays, a panel for each lane that is on,
//! and panels for the audio's level and brightness. All share one time axis.

use fermata_dsp::settings::{ClockMode, Restart, TimeAction};
use fermata_dsp::{Choice, PlayedAction};
use fermata_patch::FullPatch;

use super::actions::ActionMarks;
use super::caption;
use super::envelope::{Column, Envelope};
use super::picture::{Anchor, Colour, Picture, Point, Style};
use super::ruler::{self, Mark};
use super::scenes::{self, SceneRow};
use crate::span::Span;
use crate::tempo_map::TempoMap;

const WIDTH: f32 = 1200.0;
const MARGIN: f32 = 20.0;
const LEFT: f32 = 104.0;
const RIGHT: f32 = WIDTH - 36.0;
const TITLE_HEIGHT: f32 = 62.0;
const DESCRIPTION_HEIGHT: f32 = 22.0;
const LEGEND_HEIGHT: f32 = 30.0;
const GAP: f32 = 8.0;
/// The height of the strip of time actions, under the panel of the lane that plays them.
const ACTIONS_HEIGHT: f32 = 18.0;
const AUDIO_HEIGHT: f32 = 96.0;
/// The height of a scene's row, and of the gap under it.
const SCENE_HEIGHT: f32 = 22.0;
const SCENE_GAP: f32 = 3.0;
const AXES_HEIGHT: f32 = 60.0;

/// The margin inside a panel's top and bottom, which keeps a line at 0 or 1 clear of the edge.
const INSET: f32 = 10.0;

/// The height of each lane's panel, indexed by the number of lanes in the plot.
const LANE_HEIGHTS: [f32; 5] = [0.0, 260.0, 180.0, 144.0, 120.0];

const PAPER: Colour = Colour::hex(0x12151b);
const PANEL: Colour = Colour::hex(0x1a1e27);
const INK: Colour = Colour::hex(0xe8ebf2);
const SOFT_INK: Colour = Colour::hex(0x9ba4b7);

const TITLE: Style = Style { size: 22.0, colour: INK };
const LABEL: Style = Style { size: 13.0, colour: INK };
const NOTE: Style = Style { size: 13.0, colour: SOFT_INK };
const NUMBER: Style = Style { size: 11.5, colour: SOFT_INK };
const ACTION: Style = Style { size: 11.5, colour: PAPER };
const SHORT_ACTION: Style = Style { size: 9.0, colour: PAPER };

/// The distance from the middle of a line of small text down to its baseline.
const BASELINE: f32 = 4.5;

/// One lane's output, reduced to columns for drawing.
pub(super) struct Curve {
    pub lane: usize,
    pub value: Envelope,
    /// The lane's gate, or `None` unless the lane sends MIDI notes.
    pub gate: Option<Envelope>,
}

pub(super) fn draw(
    full: &FullPatch,
    map: &TempoMap,
    span: &Span,
    curves: &[Curve],
    actions: &ActionMarks,
    audio: &[Envelope],
) -> Picture {
    let patch = &full.patch;
    let lane_height = LANE_HEIGHTS[curves.len()];
    let actions = Vec::from_iter(curves.iter().map(|curve| actions.of(curve.lane)));
    let strips = actions.iter().filter(|marks| !marks.is_empty()).count();
    let lanes_height = curves.len() as f32 * (LEGEND_HEIGHT + lane_height + GAP)
        + strips as f32 * (ACTIONS_HEIGHT + GAP);
    let top = TITLE_HEIGHT + if patch.description.is_empty() { 0.0 } else { DESCRIPTION_HEIGHT };
    let scenes = scenes::rows(full, map, span);
    let top = top + scenes.len() as f32 * (SCENE_HEIGHT + SCENE_GAP);
    let size =
        (WIDTH, top + lanes_height + 2.0 * (LEGEND_HEIGHT + AUDIO_HEIGHT + GAP) + AXES_HEIGHT);
    let picture =
        Picture { title: TITLE.fit(&patch.name, 0.7 * (RIGHT - LEFT)), size, shapes: Vec::new() };
    let mut figure = Figure { picture, bars: ruler::bars(map, span), top };
    figure.picture.rectangle((0.0, 0.0), size, PAPER);
    figure.heading(&patch.description, &caption::render(map, span));
    for (curve, actions) in curves.iter().zip(&actions) {
        let panel = figure.lane(curve, &caption::lane(full, curve.lane), lane_height);
        let lane = patch.settings.clock_of(curve.lane);
        let position = |time: f64| {
            position_of(
                span,
                if lane.clock == ClockMode::Sync { map.seconds_at(time) } else { time },
            )
        };
        let edits = patch.settings.edits.audible(curve.lane);
        for (edit, holds) in edits.filter(|_| lane.restart == Restart::Timeline) {
            let name = fermata_patch::caption::edit_with_holds(&edit, holds);
            figure.edit(panel, name, position(edit.from), position(edit.to));
        }
        if !actions.is_empty() {
            figure.actions(panel, lane_colour(curve.lane), actions, span);
        }
    }
    figure.scenes(&scenes, top);
    figure.level(audio);
    figure.brightness(audio, span);
    figure.time_axes(span);
    figure.picture
}

/// One panel of the plot. It converts a position and a value, each from 0 to 1, to a point in the
/// picture.
#[derive(Clone, Copy)]
struct Panel {
    top: f32,
    bottom: f32,
}

impl Panel {
    fn place(self, (position, value): Point) -> Point {
        (x_of(position), self.bottom - INSET - value * (self.bottom - self.top - 2.0 * INSET))
    }
}

/// How far a time of the song is through the render, from 0 to 1.
fn position_of(span: &Span, seconds: f64) -> f32 {
    ((seconds - span.seconds_at(span.start)) / span.length_seconds()).clamp(0.0, 1.0) as f32
}

fn x_of(position: f32) -> f32 {
    LEFT + position * (RIGHT - LEFT)
}

/// A plot that is being drawn from the top down. `top` is where its next part goes.
struct Figure {
    picture: Picture,
    bars: Vec<Mark>,
    top: f32,
}

impl Figure {
    fn heading(&mut self, description: &str, facts: &str) {
        self.picture.text(self.picture.title.clone(), (LEFT, 44.0), Anchor::Start, TITLE);
        self.picture.text(facts, (RIGHT, 44.0), Anchor::End, NOTE);
        self.picture.text(NOTE.fit(description, RIGHT - LEFT), (LEFT, 68.0), Anchor::Start, NOTE);
    }

    /// Draws a row for each scene, with the last row ending at `end`. A row is filled to the height
    /// of the scene's weight, and has the scene's name at each run where there is room.
    fn scenes(&mut self, rows: &[SceneRow], end: f32) {
        for (rows_below, row) in rows.iter().rev().enumerate() {
            let bottom = end - rows_below as f32 * (SCENE_HEIGHT + SCENE_GAP);
            let (top, baseline) = (bottom - SCENE_HEIGHT, bottom - SCENE_HEIGHT / 2.0 + BASELINE);
            self.picture.rectangle((LEFT, top), (RIGHT, bottom), PANEL);
            let title = format!("Scene {}", row.scene + 1);
            self.picture.text(title, (MARGIN, baseline), Anchor::Start, NOTE);
            for run in &row.runs {
                let place = |&(at, weight): &Point| (x_of(at), bottom - weight * SCENE_HEIGHT);
                self.picture.area(run.iter().map(place).collect(), SOFT_INK.faded(0.4));
            }
            let name = LABEL.fit(&row.name, (RIGHT - LEFT) / 3.0);
            let (width, mut free_from) = (LABEL.width(&name), LEFT);
            for run in row.runs.iter().filter(|_| !name.is_empty()) {
                let x = x_of(run[0].0).min(RIGHT - width - 10.0) + 5.0;
                if x >= free_from {
                    self.picture.text(&name, (x, baseline), Anchor::Start, LABEL);
                    free_from = x + width + 20.0;
                }
            }
        }
    }

    /// Draws a sample of the line's colour, a name and a note, on the line above a panel.
    fn legend(&mut self, colour: Colour, name: &str, note: &str) {
        let middle = self.top + LEGEND_HEIGHT / 2.0;
        let (name_x, baseline) = (LEFT + 26.0, middle + BASELINE);
        let note_x = name_x + LABEL.width(name) + 12.0;
        self.picture.line([(LEFT, middle), (LEFT + 18.0, middle)], 3.0, colour);
        self.picture.text(name, (name_x, baseline), Anchor::Start, LABEL);
        self.picture.text(NOTE.fit(note, RIGHT - note_x), (note_x, baseline), Anchor::Start, NOTE);
        self.top += LEGEND_HEIGHT;
    }

    /// Draws an empty panel with its grid. Its vertical axis gets `title`, and `labels` at the
    /// bottom, middle and top.
    fn panel(&mut self, height: f32, title: &str, labels: [&str; 3]) -> Panel {
        let panel = Panel { top: self.top, bottom: self.top + height };
        self.picture.rectangle((LEFT, panel.top), (RIGHT, panel.bottom), PANEL);
        for mark in &self.bars {
            let (x, strength) = (x_of(mark.position), if mark.is_bar { 0.3 } else { 0.08 });
            self.picture.line([(x, panel.top), (x, panel.bottom)], 1.0, SOFT_INK.faded(strength));
        }
        for (value, label) in [0.0, 0.5, 1.0].into_iter().zip(labels) {
            let (_, y) = panel.place((0.0, value));
            self.picture.line([(LEFT, y), (RIGHT, y)], 1.0, SOFT_INK.faded(0.14));
            self.picture.text(label, (LEFT - 8.0, y + BASELINE), Anchor::End, NUMBER);
        }
        self.picture.text(title, (MARGIN + 12.0, panel.top + height / 2.0), Anchor::Upright, NOTE);
        self.top = panel.bottom + GAP;
        panel
    }

    fn lane(&mut self, curve: &Curve, note: &str, height: f32) -> Panel {
        let colour = lane_colour(curve.lane);
        self.legend(colour, &format!("Lane {}", curve.lane + 1), note);
        let panel = self.panel(height, "Value", ["0", "0.5", "1"]);
        let line: Vec<_> = curve.value.line().into_iter().map(|point| panel.place(point)).collect();
        let floor = [panel.place((1.0, 0.0)), panel.place((0.0, 0.0))];
        self.picture.area([&line[..], &floor].concat(), colour.faded(0.12));
        self.picture.line(line, 1.6, colour);
        if let Some(gate) = &curve.gate {
            let strip = |(position, open): Point| (x_of(position), panel.bottom - 2.0 - 5.0 * open);
            let outline = gate.line().into_iter().chain([(1.0, 0.0), (0.0, 0.0)]).map(strip);
            self.picture.area(outline.collect(), colour);
        }
        panel
    }

    /// Marks an edit with a stripe along the top of a lane's panel, and writes the edit's name if
    /// there is room.
    fn edit(&mut self, panel: Panel, name: String, from: f32, to: f32) {
        let (left, right) = (x_of(from), x_of(to));
        if right > left {
            let inset = 0.5_f32.min((right - left) / 4.0);
            self.picture.rectangle((left, panel.top), (right, panel.bottom), INK.faded(0.05));
            self.picture.rectangle(
                (left + inset, panel.top),
                (right - inset, panel.top + 3.0),
                INK,
            );
        }
        if NUMBER.width(&name) + 8.0 < right - left {
            self.picture.text(name, (left + 4.0, panel.top + 17.0), Anchor::Start, NUMBER);
        }
    }

    /// Shades each hold of a lane's `panel` that played a time action, and names the action in a strip
    /// under the panel if there is room.
    fn actions(&mut self, panel: Panel, colour: Colour, marks: &[PlayedAction], span: &Span) {
        let (top, bottom) = (self.top, self.top + ACTIONS_HEIGHT);
        let baseline = f32::midpoint(top, bottom) + BASELINE;
        self.picture.rectangle((LEFT, top), (RIGHT, bottom), PANEL);
        self.picture.text("Action", (MARGIN, baseline), Anchor::Start, NOTE);
        for mark in marks {
            let [left, right] = [mark.samples.start, mark.samples.end]
                .map(|sample| x_of(sample as f32 / span.frames as f32));
            // The gap keeps the marks of neighbouring holds apart.
            let inset = 0.5_f32.min((right - left) / 4.0);
            let (left, right) = (left + inset, right - inset);
            self.picture.rectangle((left, panel.top), (right, panel.bottom), colour.faded(0.1));
            self.picture.rectangle((left, top), (right, bottom), colour.faded(0.85));
            let names = [(mark.action.name(), ACTION), (short_name(mark.action), SHORT_ACTION)];
            let fits = |(name, style): &(&str, Style)| style.width(name) < right - left;
            if let Some((name, style)) = names.into_iter().find(fits) {
                let middle = f32::midpoint(left, right);
                self.picture.text(name, (middle, baseline), Anchor::Middle, style);
            }
        }
        self.top = bottom + GAP;
    }

    /// Draws the panel of the audio's level. The left channel is above the middle and the right
    /// channel below it, so that panning shows.
    fn level(&mut self, channels: &[Envelope]) {
        let sides = if channels.len() == 2 { ", left above and right below" } else { "" };
        self.legend(SOFT_INK, "Output", &format!("peak and RMS{sides}"));
        let peaks = channels.iter().flat_map(|channel| &channel.columns).map(Column::peak);
        let peak = peaks.filter(|peak| peak.is_finite()).fold(0.01, f32::max);
        // The panel's top is the peak rounded up to a power of two, such as 0.5 or 0.25, so that
        // quiet audio still fills the panel.
        let full_scale = peak.log2().ceil().exp2();
        let label = format!("{}", (full_scale * 1000.0).round() / 1000.0);
        let panel = self.panel(AUDIO_HEIGHT, "Level", [&label, "0", &label]);
        for (measure, opacity) in [(Column::peak as fn(&Column) -> f32, 0.3), (Column::rms, 0.75)] {
            let edge = |channel: &Envelope, sign: f32| -> Vec<Point> {
                let levels =
                    channel.columns.iter().map(|column| (measure(column) / full_scale).min(1.0));
                let last = (channel.columns.len() - 1).max(1) as f32;
                levels
                    .enumerate()
                    .map(|(index, level)| {
                        panel.place((index as f32 / last, 0.5 + sign * level / 2.0))
                    })
                    .collect()
            };
            let mut outline = edge(&channels[0], 1.0);
            outline.extend(edge(&channels[channels.len() - 1], -1.0).into_iter().rev());
            self.picture.area(outline, SOFT_INK.faded(opacity));
        }
    }

    fn brightness(&mut self, channels: &[Envelope], span: &Span) {
        let (channel, side) =
            (&channels[0], if channels.len() == 2 { " of the left side" } else { "" });
        self.legend(INK, "Brightness", &format!("RMS frequency{side}"));
        let panel = self.panel(AUDIO_HEIGHT, "Hz", ["100", "1k", "10k"]);
        let points = channel.columns.iter().enumerate().map(|(index, column)| {
            let hz = column.brightness()? * f64::from(span.sample_rate);
            let height = ((hz.log10() - 2.0) / 2.0).clamp(0.0, 1.0) as f32;
            Some(panel.place((f32::midpoint(channel.edge(index), channel.edge(index + 1)), height)))
        });
        for sounding in
            points.collect::<Vec<_>>().split(Option::is_none).filter(|run| run.len() > 1)
        {
            self.picture.line(
                sounding.iter().flatten().copied().collect::<Vec<_>>(),
                1.2,
                INK.faded(0.85),
            );
        }
    }

    fn time_axes(&mut self, span: &Span) {
        let (clock_title, clock) = ruler::clock(span);
        let bars = std::mem::take(&mut self.bars);
        for (title, marks, style, y) in
            [("Bar", bars, LABEL, self.top + 14.0), (clock_title, clock, NUMBER, self.top + 38.0)]
        {
            self.picture.text(
                title,
                (MARGIN, y),
                Anchor::Start,
                Style { colour: SOFT_INK, ..style },
            );
            for Mark { position, label, is_bar } in marks {
                if let Some(label) = label {
                    self.picture.text(
                        label,
                        (x_of(position), y),
                        Anchor::Middle,
                        if is_bar { style } else { NUMBER },
                    );
                }
            }
        }
    }
}

fn lane_colour(lane: usize) -> Colour {
    let [red, green, blue] = fermata_patch::caption::colour(lane);
    Colour::hex(u32::from_be_bytes([0, red, green, blue]))
}

/// What to call an action in a hold that is too narrow for its name.
fn short_name(action: TimeAction) -> &'static str {
    match action {
        TimeAction::Repeat => "rep",
        TimeAction::Reverse => "rev",
        TimeAction::Stop => "st",
        TimeAction::Half => "½",
        TimeAction::Shuffle => "sh",
        other => other.name(),
    }
}
