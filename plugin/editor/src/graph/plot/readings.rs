//! The selected lane's vertical scale: lines and labels in the unit of what it drives, or piano
//! keys if it plays notes.

use egui::{Painter, Rangef, Rect, pos2, vec2};
use fermata_dsp::Settings;

use super::curve::CurveStyle;
use super::row::LaneRow;
use crate::graph::sampling::note_heights::NoteRows;
use crate::scale::{LaneScale, note_name};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::Text;

const LABEL_HEIGHT: f32 = 11.0;
/// The stripe behind the curve for a piano key is not drawn if it would be thinner than this.
const MIN_KEY_HEIGHT: f32 = 2.5;
const BLACK_KEYS: [u8; 5] = [1, 3, 6, 8, 10];

/// Each note of a lane's scale, with the range of y in which the curve plays that note.
fn keys<'a>(
    settings: &'a Settings,
    lane: usize,
    curve: &'a CurveStyle,
) -> impl Iterator<Item = (u8, Rangef)> + 'a {
    let midi = &settings.lanes[lane].midi;
    let count = NoteRows::new(midi).count as f32;
    (0..count as usize).map(move |place| {
        let [low, middle, high] = [0.0, 0.5, 1.0].map(|within| (place as f32 + within) / count);
        (midi.note(middle.into()), Rangef::new(curve.y_of(high), curve.y_of(low)))
    })
}

pub fn paint_lines(painter: &Painter, session: &Session, row: &LaneRow, curve: &CurveStyle) {
    let line = (1.0, theme::LINE.gamma_multiply(0.7));
    if !matches!(LaneScale::of(session, row.lane), LaneScale::Notes) {
        return [0.0, 0.5, 1.0]
            .into_iter()
            .for_each(|value| _ = painter.hline(row.axis.x, curve.y_of(value), line));
    }
    let root = session.modulated.lanes[row.lane].midi.root;
    for (note, y) in
        keys(&session.modulated, row.lane, curve).filter(|(_, y)| y.span() >= MIN_KEY_HEIGHT)
    {
        let fill = match note % 12 {
            pitch if pitch == root % 12 => theme::tint(theme::WELL, curve.colour, 0.1),
            pitch if BLACK_KEYS.contains(&pitch) => theme::BACKDROP,
            _ => theme::NEUTRAL.gamma_multiply(0.035),
        };
        painter.rect_filled(
            Rect::from_x_y_ranges(row.axis.x, y.shrink(0.5)),
            0.0,
            fill.gamma_multiply(0.8),
        );
    }
}

/// Paints the scale's labels along the plot's left edge.
pub fn paint_readings(painter: &Painter, session: &Session, row: &LaneRow, curve: &CurveStyle) {
    let (settings, left) = (&session.modulated, row.plot.left());
    let scale = LaneScale::of(session, row.lane);
    let label = |text: &str, y: f32, fill, ink, least_width: f32| {
        let text = Text::new(text, Type::Caption, ink);
        let size = vec2((text.width(painter) + 8.0).max(least_width), LABEL_HEIGHT);
        let chip = Rect::from_min_size(pos2(left, y - LABEL_HEIGHT / 2.0), size);
        painter.rect_filled(chip, 2.0, fill);
        text.centred(painter, chip);
    };
    if !matches!(scale, LaneScale::Notes) {
        for value in [0.0, 0.5, 1.0] {
            label(
                &scale.read(session, row.lane, value),
                curve.y_of(value as f32),
                theme::WELL,
                theme::MUTED,
                0.0,
            );
        }
        return;
    }
    let (root, mut lowest_free) = (settings.lanes[row.lane].midi.root, f32::INFINITY);
    for (note, y) in keys(settings, row.lane, curve) {
        let is_black = BLACK_KEYS.contains(&(note % 12));
        let (fill, ink) =
            if is_black { (theme::RAISED, theme::MUTED) } else { (theme::MUTED, theme::BACKDROP) };
        let is_named = y.span() >= LABEL_HEIGHT || note % 12 == root % 12;
        if is_named && y.center() <= lowest_free {
            label(&note_name(note), y.center(), fill, ink, 30.0);
            lowest_free = y.center() - LABEL_HEIGHT;
        } else if y.center() <= lowest_free + LABEL_HEIGHT / 2.0 {
            painter.rect_filled(
                Rect::from_x_y_ranges(left..=left + 12.0, y.shrink(0.5)),
                0.0,
                fill,
            );
        }
    }
}
