//! A meter of the latest hit that a lane has heard, against the lane's threshold.

use egui::{Rect, Ui};
use fermata_dsp::settings::React;

use super::caption::caption;
use crate::scale::decibels;
use crate::session::Session;
use crate::theme;
use crate::widgets::Cut;

const TRACK_HEIGHT: f32 = 12.0;
/// How far the threshold's mark sticks out above and below the track.
const MARK_OVERHANG: f32 = 5.0;

pub fn show(ui: &Ui, session: &Session, lane: usize, rect: Rect) {
    let peak = f64::from(session.live.snapshot.lanes[lane].hit_peak);
    let (peak_db, threshold_db) = (20.0 * peak.log10(), session.lane(lane).react.threshold_db);
    let counts = peak_db > threshold_db;
    let reading = match (peak > 0.0, counts) {
        (false, _) => "none yet".to_owned(),
        (true, true) => decibels(peak),
        (true, false) => format!("{}, ignored", decibels(peak)),
    };
    let track = caption(ui, rect, "Last hit", &reading).middle(TRACK_HEIGHT);
    let x_of = |db: f64| {
        let along = (1.0 - db / React::LOWEST_THRESHOLD_DB).clamp(0.0, 1.0);
        track.left() + along as f32 * track.width()
    };
    let painter = ui.painter();
    painter.rect_filled(track, 1.5, theme::RAISED);
    let colour = if counts { theme::LANE[lane] } else { theme::FAINT };
    painter.rect_filled(track.with_max_x(x_of(peak_db)), 1.5, colour);
    painter.vline(x_of(threshold_db), track.y_range().expand(MARK_OVERHANG), (2.0, theme::TEXT));
}
