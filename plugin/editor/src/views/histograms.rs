//! Two histograms of a lane: the lengths of its holds, and its values.
//!
//! Both are counted from the start of the song, without the lane's edits, so they change only when
//! a setting does.

use egui::{Color32, Id, Rect, Sense, Ui, pos2, vec2};
use fermata_dsp::settings::{Bank, Rule};
use fermata_dsp::{Forecast, Pattern, Settings, Snapshot};

use super::caption::caption;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text, help};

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
    /// What the help line says about `reading`, if that needs explaining.
    explanation: &'static str,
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
        let response = ui.interact(rect, Id::unique("hold lengths"), Sense::hover());
        help(&response, "Hold lengths", self.holds.tally.explanation, "");
    }

    pub fn spread(&mut self, ui: &Ui, session: &Session, lane: usize, rect: Rect) {
        self.values.refresh(session, lane, count_values);
        let plot = caption(ui, rect, "Spread of values", &self.values.tally.reading);
        let lit = session.output(lane).map(|value| value_bar(value.into()));
        self.values.paint(ui, plot, theme::LANE[lane], lit);
    }
}

/// The lengths of a lane's first holds, in steps, and whether the last was too long to measure.
/// Counting stops after `most_holds` holds or `most_steps` steps.
fn hold_lengths(
    settings: &Settings,
    lane: usize,
    most_holds: usize,
    most_steps: i64,
) -> (Vec<i64>, bool) {
    let pattern = Pattern::new(settings, lane);
    let mut lengths = Vec::new();
    let (mut step, mut is_cut_short) = (0, false);
    while step < most_steps && lengths.len() < most_holds && !is_cut_short {
        let hold = pattern.hold_within(step, LONGEST_HOLD_STEPS);
        lengths.push((hold.end - hold.start).max(1));
        (step, is_cut_short) = (hold.end, hold.open_end);
    }
    (lengths, is_cut_short)
}

/// If a later stage of the lane makes holds longer than any of its source's, says why: in a few
/// words, and in a sentence. `lengths` are those of the lane's first holds.
fn lengthening(settings: &Settings, lane: usize, lengths: &[i64]) -> Option<[&'static str; 2]> {
    let own = &settings.lanes[lane];
    if settings.clock_lane(lane) != lane {
        return Some([
            "set by the link",
            "This lane is clocked, so it jumps only when the linked lane does.",
        ]);
    }
    let mut plain = Box::new(*settings);
    let source = &mut plain.lanes[lane];
    (source.rule, source.spread, source.bias) = (Rule::None, 0.0, 0.0);
    (source.levels, source.bank) = (0, Bank::default());
    if *source == *own {
        return None;
    }
    let (of_source, _) =
        hold_lengths(&plain, lane, usize::MAX, lengths.iter().sum::<i64>().min(MAX_STEPS));
    (lengths.iter().max() > of_source.iter().max()).then_some(match own.rule {
        Rule::None => [
            "equal values join up",
            "This lane has only a few values. Neighbouring holds that get the same one join into a longer hold.",
        ],
        _ => ["the rule skips jumps", "When the rule refuses a new value, the hold before it goes on."],
    })
}

fn count_holds(settings: &Settings, lane: usize) -> Tally {
    let (lengths, is_cut_short) = hold_lengths(settings, lane, MAX_HOLDS, MAX_STEPS);
    let lengthening = lengthening(settings, lane, &lengths);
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
    let [cause, explanation] =
        lengthening.unwrap_or(["", "How often the lane plays a hold of each length, in steps."]);
    let reading = match (shortest, longest) {
        _ if is_cut_short => "some too long to measure".to_owned(),
        _ if !cause.is_empty() => format!("up to {longest} steps: {cause}"),
        _ if is_as_drawn => format!("{} to under {}{cut}", sm.min_hold, sm.max_hold),
        (1, 1) => "always 1 step".to_owned(),
        _ if shortest == longest => format!("always {longest} steps"),
        _ => format!("{shortest} to {longest} steps"),
    };
    Tally { bars, reading, explanation, steps_per_bar: Some(steps_per_bar) }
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
    Tally { bars, reading, explanation: "", steps_per_bar: None }
}

fn value_bar(value: f64) -> usize {
    ((value * VALUE_BARS as f64) as usize).min(VALUE_BARS - 1)
}
