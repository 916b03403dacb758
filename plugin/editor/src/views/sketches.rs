//! Close-ups of what a setting does: QS's two streams, a few steps of a flowing source, an ease.

use egui::{Color32, Pos2, Rect, Stroke, Ui, pos2};
use fermata_dsp::{Forecast, Snapshot};

use super::caption::caption;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::Text;

/// The close-up of QS turns a page after this many steps, so that it stands still to be read.
const STREAM_STEPS: i64 = 96;
const FLOWING_STEPS: i64 = 8;

/// `value_at` over `0..=1` across `plot`, a sample every other point.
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
    if !own.is_stepped() {
        let note = "This source flows, so it has no holds to move between. Turn on Sample to give it some.";
        return Text(note, Type::Label, theme::FAINT).paragraph(ui, rect);
    }
    let plot = caption(ui, rect, "One hold", if own.move_part > 0.0 { "" } else { "a jump" });
    // The hold before is shown too, and room is left above for an ease that overshoots.
    let (before, hold) =
        plot.with_min_y(plot.top() + 0.25 * plot.height()).split_left_right_at_fraction(0.12);
    let moving = hold.with_max_x(hold.left() + own.move_part as f32 * hold.width());
    ui.painter().rect_filled(moving.with_min_y(plot.top()), 0.0, theme::CARD);
    let mut curve = vec![before.left_bottom(), hold.left_bottom()];
    if moving.width() >= 2.0 {
        curve.extend(outline(moving, |along| own.ease.at(along)).into_iter().skip(1));
    } else {
        curve.push(moving.right_top());
    }
    curve.push(pos2(hold.right() + 0.5, hold.top()));
    ui.painter().line(curve, line(theme::LANE[lane]));
}

fn line(colour: Color32) -> Stroke {
    Stroke::new(1.5, colour)
}
