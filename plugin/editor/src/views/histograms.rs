//! Two histograms of a lane: the lengths of its holds, and its values.
//!
//! Both are counted from the start of the song, without the lane's edits, so they change only when
//! a setting does.

use egui::{Color32, Rect, Ui, pos2, vec2};
use fermata_dsp::{Forecast, Pattern, Settings, Snapshot};

use super::caption::caption;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text};

/// Holds are counted until there are this many, or they cover this many steps.
const MAX_HOLDS: usize = 128;
const MAX_STEPS: i64 = 2048;
const LONGEST_HOLD_STEPS: u32 = 4097;
const MIN_HOLD_BARS: i64 = 12;
const MAX_HOLD_BARS: i64 = 40;

const AXIS_HEIGHT: f32 = 10.0;
/// The room that a label on the axis takes for each digit, with space to the next.
const DIGIT_WIDTH: f32 = 10.0;

const VALUE_BARS: usize = 21;
const VALUE_PROBES: usize = 768;
/// The distance between the places where the lane's value is sampled. It is long enough that most
/// samples land in a new hold, and is not a round number, so that the samples do not fall into step
/// with a repeating pattern.
const PROBE_SPACING_STEPS: f64 = 11.090_169_943;

#[derive(Default)]
struct Histogram {
    made_for: Option<(Box<Settings>, usize)>,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    bars: Vec<u32>,
    reading: String,
    /// In the histogram of hold lengths, how many different lengths one bar counts.
    steps_per_bar: Option<i64>,
}

impl Histogram {
    fn refresh(&mut self, session: &Session, lane: usize, count: fn(&Settings, usize) -> Tally) {
        let settings = session.settings();
        if self
            .made_for
            .as_ref()
            .is_none_or(|(old, old_lane)| (&**old, *old_lane) != (settings, lane))
        {
            let mut unedited = *settings;
            unedited.edits = Default::default();
            self.tally = count(&unedited, lane);
            self.made_for = Some((Box::new(*settings), lane));
        }
    }

    /// Paints the histogram. `lit` is the bar to highlight, for the value that is being played.
    fn paint(&self, ui: &Ui, mut rect: Rect, colour: Color32, lit: Option<usize>) {
        let tallest = self.tally.bars.iter().copied().max().unwrap_or(0).max(1);
        let width = rect.width() / self.tally.bars.len() as f32;
        if let Some(steps_per_bar) = self.tally.steps_per_bar {
            let digits = (self.tally.bars.len() as f32 * steps_per_bar as f32).log10().ceil();
            let (axis, every) =
                (rect.cut_bottom(AXIS_HEIGHT), (DIGIT_WIDTH * digits / width).ceil() as usize);
            for bar in (0..self.tally.bars.len()).step_by(every) {
                let centre = pos2(axis.left() + (bar as f32 + 0.5) * width, axis.center().y + 2.0);
                let steps = (bar as i64 * steps_per_bar + 1).to_string();
                let room = Rect::from_center_size(centre, vec2(DIGIT_WIDTH * digits, AXIS_HEIGHT));
                Text::new(&steps, Type::Caption, theme::FAINT).centred(ui.painter(), room);
            }
        }
        for (index, &count) in self.tally.bars.iter().enumerate() {
            let left = rect.left() + index as f32 * width;
            let height = (rect.height() * count as f32 / tallest as f32).max(1.5);
            let (x, y) = (left + 1.0..=left + width - 1.0, rect.bottom() - height..=rect.bottom());
            let fill = match count {
                0 => theme::LINE,
                _ if lit == Some(index) => colour,
                _ => theme::tint(theme::WELL, colour, 0.55),
            };
            ui.painter().rect_filled(Rect::from_x_y_ranges(x, y), 1.0, fill);
        }
    }
}

#[derive(Default)]
pub struct Histograms {
    holds: Histogram,
    values: Histogram,
}

impl Histograms {
    pub fn holds(&mut self, ui: &Ui, session: &Session, lane: usize, rect: Rect) {
        self.holds.refresh(session, lane, count_holds);
        let plot = caption(ui, rect, "Hold lengths", &self.holds.tally.reading);
        self.holds.paint(ui, plot, theme::LANE[lane], None);
    }

    pub fn spread(&mut self, ui: &Ui, session: &Session, lane: usize, rect: Rect) {
        self.values.refresh(session, lane, count_values);
        let plot = caption(ui, rect, "Spread of values", &self.values.tally.reading);
        let lit = session.output(lane).map(|value| value_bar(value.into()));
        self.values.paint(ui, plot, theme::LANE[lane], lit);
    }
}

fn count_holds(settings: &Settings, lane: usize) -> Tally {
    let pattern = Pattern::new(settings, lane);
    let mut lengths = Vec::new();
    let (mut step, mut is_cut_short) = (0, false);
    while step < MAX_STEPS && lengths.len() < MAX_HOLDS && !is_cut_short {
        let hold = pattern.hold_within(step, LONGEST_HOLD_STEPS);
        lengths.push((hold.end - hold.start).max(1));
        (step, is_cut_short) = (hold.end, hold.open_end);
    }
    let shortest = lengths.iter().copied().min().unwrap_or(1);
    let longest = lengths.iter().copied().max().unwrap_or(1);
    let steps_per_bar = (longest - 1) / MAX_HOLD_BARS + 1;
    let mut bars = vec![0; ((longest - 1) / steps_per_bar + 1).max(MIN_HOLD_BARS) as usize];
    for length in lengths {
        bars[((length - 1) / steps_per_bar) as usize] += 1;
    }
    // SM picks lengths between Min Hold and Max Hold, but Reseed can cut a hold short. Show the
    // knobs' range, and say so if shorter holds were counted.
    let (own, sm) = (&settings.lanes[lane], settings.lanes[lane].sm);
    let is_as_drawn = own.chosen_source().name == "sm"
        && sm.min_hold < sm.max_hold
        && longest < sm.max_hold.into();
    let cut = if shortest < sm.min_hold.into() { "; Reseed cuts some short" } else { " steps" };
    let reading = match (shortest, longest) {
        _ if is_cut_short => "some too long to measure".to_owned(),
        _ if is_as_drawn => format!("{} to under {}{cut}", sm.min_hold, sm.max_hold),
        (1, 1) => "always 1 step".to_owned(),
        _ if shortest == longest => format!("always {longest} steps"),
        _ => format!("{shortest} to {longest} steps"),
    };
    Tally { bars, reading, steps_per_bar: Some(steps_per_bar) }
}

fn count_values(settings: &Settings, lane: usize) -> Tally {
    let forecast = Forecast::new(settings, &Snapshot::default());
    let origin = forecast.beats(lane, 0);
    let step_beats = (forecast.beats(lane, 2) - origin) / 2.0;
    let mut bars = vec![0; VALUE_BARS];
    let (mut low, mut high) = (1.0_f64, 0.0_f64);
    for probe in 0..VALUE_PROBES {
        let value = forecast.value(lane, origin + probe as f64 * PROBE_SPACING_STEPS * step_beats);
        bars[value_bar(value)] += 1;
        (low, high) = (low.min(value), high.max(value));
    }
    let reading = format!("{:.0} to {:.0} %", 100.0 * low, 100.0 * high);
    Tally { bars, reading, steps_per_bar: None }
}

fn value_bar(value: f64) -> usize {
    ((value * VALUE_BARS as f64) as usize).min(VALUE_BARS - 1)
}
