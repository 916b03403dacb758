//! Three small pictures that show what a lane's settings do: the two streams of the QS source, the
//! first steps of a source, and the shape of one hold.

use egui::{Color32, Pos2, Rect, Stroke, Ui};
use fermata_dsp::settings::{Edit, HoldShape};
use fermata_dsp::{Forecast, Settings, Snapshot};

use super::caption::caption;
use crate::handles::lane;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::Text;

/// The picture of QS shows this many steps and then jumps to the next page, because it would be
/// hard to read if it scrolled.
const STREAM_STEPS: i64 = 96;
const FLOWING_STEPS: i64 = 8;
const WALK_STEPS: i64 = 64;

/// The points of a line that plots `value_at` across `plot`. Its argument runs from 0 at the left
/// to 1 at the right, and it is sampled at every second screen point.
fn outline(plot: Rect, value_at: impl Fn(f64) -> f64) -> Vec<Pos2> {
    let samples = (plot.width() / 2.0).ceil();
    let point = |sample| {
        let along = sample as f32 / samples;
        plot.lerp_inside([along, 1.0 - value_at(f64::from(along)) as f32])
    };
    (0..=samples as usize).map(point).collect()
}

pub fn streams(ui: &Ui, session: &Session, lane: usize, rect: Rect) {
    let forecast = Forecast::new(session.settings(), &session.live.snapshot);
    let (pattern, now) =
        (forecast.pattern(lane), forecast.steps(lane, session.live.snapshot.beats));
    let first = now.floor() as i64 - (now.floor() as i64).rem_euclid(STREAM_STEPS);
    let playing = pattern.qs_streams(now.floor() as i64).map_or(0, |streams| streams.active);
    let plot = caption(ui, rect, "Two streams", &format!("stream {} is playing", playing + 1));
    let x_of = |steps: f64| plot.left() + (steps / STREAM_STEPS as f64) as f32 * plot.width();
    let (upper, lower) = plot.split_top_bottom_at_fraction(0.5);
    for offset in 0..STREAM_STEPS {
        let Some(streams) = pattern.qs_streams(first + offset) else {
            return;
        };
        let x = x_of(offset as f64)..=x_of(offset as f64 + 1.0);
        for (stream, band) in [upper, lower].into_iter().enumerate() {
            let height =
                1.0 + streams.values[stream].clamp(0.0, 1.0) as f32 * (band.height() - 3.0);
            let colour = if stream == streams.active {
                theme::tint(theme::WELL, theme::LANE[lane], 0.8)
            } else {
                theme::HOVERED
            };
            let bar = Rect::from_x_y_ranges(x.clone(), band.bottom() - height..=band.bottom());
            ui.painter().rect_filled(bar, 0.0, colour);
        }
    }
    ui.painter().vline(x_of(now - first as f64), plot.y_range(), (1.0, theme::TEXT));
}

pub fn steps(ui: &Ui, session: &Session, lane: usize, rect: Rect) {
    let own = session.lane(lane);
    let (count, reading) = match own.chosen_source().name {
        "wave" => (i64::from(own.wave.steps), "one cycle".to_owned()),
        "walk" => (WALK_STEPS, format!("the first {WALK_STEPS} steps")),
        _ => (FLOWING_STEPS, format!("the first {FLOWING_STEPS} steps")),
    };
    let plot = caption(ui, rect, "Close-up", &reading);
    let forecast = Forecast::new(session.settings(), &Snapshot::default());
    let (start, end) = (forecast.beats(lane, 0), forecast.beats(lane, count));
    for step in (0..=count).filter(|_| count <= 32) {
        let along = (forecast.beats(lane, step) - start) / (end - start);
        let x = plot.left() + along as f32 * plot.width();
        ui.painter().vline(x, plot.y_range(), (1.0, theme::LINE));
    }
    let curve = outline(plot, |along| forecast.value(lane, start + along * (end - start)));
    ui.painter().line(curve, line(theme::LANE[lane]));
}

pub fn ease(ui: &Ui, session: &Session, lane: usize, rect: Rect) {
    let own = session.lane(lane);
    if !lane::MOVE.of(lane).applies(session.settings()) {
        let note = "This source changes continuously, so it has no holds. Turn on Sample to make it hold values.";
        return Text::new(note, Type::Label, theme::FAINT).paragraph(ui, rect);
    }
    let is_plain = own.move_part == 0.0 && own.hold.shape == HoldShape::Flat;
    let plot = caption(ui, rect, "One hold", if is_plain { "a jump" } else { "" });
    // Sketch a hold that lasts one beat, with a little of its neighbours on either side. Its value
    // is 0.7, which leaves room for an overshoot.
    let mut sketch = Settings::blank();
    let shown = &mut sketch.lanes[0];
    (shown.move_part, shown.lead, shown.ease, shown.hold) =
        (own.move_part, own.lead, own.ease, own.hold);
    for (beat, value) in [(-1.0, 0.0), (0.0, 0.7), (1.0, 0.3)] {
        let mut pin = Edit::new(beat, beat + 1.0);
        (pin.value, pin.shape) =
            (Some(value), Some(if beat == 0.0 { own.hold.shape } else { HoldShape::Flat }));
        sketch.edits.insert(0, pin).expect("they do not overlap");
    }
    let (forecast, margin) = (Forecast::new(&sketch, &Snapshot::default()), 0.25);
    let hold = plot.shrink2(egui::vec2(plot.width() * (margin / (1.0 + 2.0 * margin)) as f32, 0.0));
    ui.painter().rect_filled(hold, 0.0, theme::CARD);
    let curve = outline(plot, |along| forecast.value(0, along * (1.0 + 2.0 * margin) - margin));
    ui.painter().line(curve, line(theme::LANE[lane]));
}

fn line(colour: Color32) -> Stroke {
    Stroke::new(1.5, colour)
}
