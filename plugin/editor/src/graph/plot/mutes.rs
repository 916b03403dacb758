//! Dims the parts of a lane's row in which the scenes leave the lane switched off.

use egui::{Painter, Rangef, Rect, Ui, vec2};

use super::row::LaneRow;
use crate::session::Session;
use crate::song;
use crate::theme::{self, Type};
use crate::widgets::Text;

const VEIL: f32 = 0.8;
const LABEL: &str = "Muted";

pub fn paint(ui: &Ui, painter: &Painter, session: &Session, row: &LaneRow) {
    // A lane that is never on is drawn faintly from end to end.
    if session.song.scenes.is_empty() || !song::is_ever_on(&session.song, row.lane) {
        return;
    }
    let mut muted = Vec::<Rangef>::new();
    for beats in row.song_pieces.iter().map(|piece| &piece.beats) {
        let x = Rangef::new(row.axis.x_of(beats.start), row.axis.x_of(beats.end));
        match muted.last_mut() {
            _ if row.timeline.lane(row.lane, beats.start.midpoint(beats.end)).on => {}
            Some(last) if last.max == x.min => last.max = x.max,
            _ => muted.push(x),
        }
    }
    for x in muted {
        let area = Rect::from_x_y_ranges(x, row.plot.y_range());
        painter.rect_filled(area, 0.0, theme::WELL.gamma_multiply(VEIL));
        let text = Text::new(LABEL, Type::Label, theme::MUTED);
        let size = vec2(text.width(painter) + 2.0, theme::LINE_HEIGHT);
        if size.x < area.width() {
            text.announce(ui, Rect::from_center_size(area.center(), size));
        }
    }
}
