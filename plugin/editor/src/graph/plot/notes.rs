//! Marks the notes that a lane plays, with their names and velocities, and a dot for each further
//! stroke within a hold.

use egui::{Painter, Rangef, Rect, pos2};
use fermata_dsp::generators::Hold;
use fermata_dsp::settings::MidiSend;

use super::curve::CurveStyle;
use super::row::LaneRow;
use crate::scale::note_name;
use crate::theme::{self, Type};
use crate::widgets::Text;

/// A hold is labelled with its note if it is at least this wide.
const NAMED_HOLD_POINTS: f32 = 20.0;
/// The height of the stem of a note at full velocity.
const STEM_POINTS: f32 = 22.0;

pub fn paint(painter: &Painter, row: &LaneRow, curve: &CurveStyle) {
    let (steps, forecast) = (row.steps(), row.forecast());
    let pattern = forecast.pattern(row.lane);
    if !row.settings().has_pitch() {
        return;
    }
    let shown = row.area().x_range();
    let (mut step, end) = (steps.at(shown.min).floor() as i64, steps.at(shown.max) as i64);
    while step <= end && (end - step) as f32 <= row.axis.x.span() {
        let hold = pattern.hold_within(step, row.axis.x.span() as u32);
        let x = Rangef::new(steps.x_of(hold.start), steps.x_of(hold.end));
        // Skip a hold in a stretch that was played with earlier settings. The graph shows the old
        // curve there, which the present holds would not match.
        let played_with = row.timeline.at(row.axis.beats_at(x.max - 0.5));
        let is_current = !row.is_first_pass || std::ptr::eq(played_with, &row.timeline.forecast);
        if is_current && pattern.is_stepped_at(step) && !pattern.rests(step) {
            paint_one(painter, row, curve, &hold, x);
        }
        step = hold.end.max(step + 1);
    }
}

fn paint_one(painter: &Painter, row: &LaneRow, curve: &CurveStyle, hold: &Hold, x: Rangef) {
    let (forecast, midi) = (row.forecast(), row.settings().midi);
    let value = row.note_value(hold.start);
    let y = curve.y_of_hold(value);
    let is_clear = x.min > row.plot.left() + 32.0 * f32::from(row.is_first_pass) - 1.0;
    let heard = row.cut(x);
    if heard.span() >= NAMED_HOLD_POINTS && is_clear {
        let y = y + if value > 0.9 { 9.0 } else { -8.0 };
        let room = Rect::from_x_y_ranges(heard.expand(4.0), y - 6.0..=y + 6.0);
        Text::new(&note_name(midi.note(value)), Type::Caption, theme::MUTED).centred(painter, room);
    }
    for note in forecast.pattern(row.lane).notes(hold) {
        let at = x.min + note.at as f32 * x.span();
        if note.at > 0.0 {
            painter.circle(pos2(at, y), 2.0, theme::WELL, (1.0, curve.colour));
        }
        if midi.send == MidiSend::Note && (midi.accent > 0.0 || note.velocity != midi.velocity) {
            let top = row.plot.bottom() - STEM_POINTS * f32::from(note.velocity) / 127.0;
            painter.vline(
                at + 1.0,
                top..=row.plot.bottom(),
                (2.0, theme::TEXT.gamma_multiply(0.6)),
            );
        }
    }
}
