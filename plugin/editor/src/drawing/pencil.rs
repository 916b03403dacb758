//! The pencil, which draws a curve as a row of flat segments, called levels.

use egui::{Pos2, Response};
use fermata_dsp::settings::Keys;

use super::sheet::Sheet;
use crate::curve;

/// A level this close to 0 or 1 snaps to it, so that a gate closes and opens fully.
const EDGE: f64 = 0.04;

#[derive(Default)]
pub struct Pencil {
    /// The pointer's position in the last frame of this stroke.
    last: Option<Pos2>,
}

impl Pencil {
    /// Sets every level that the pointer passes while its button is down.
    pub fn draw(&mut self, response: &Response, sheet: &Sheet, keys: &mut Keys) {
        let pointer = response.interact_pointer_pos().filter(|_| {
            response
                .ctx
                .input(|input| input.pointer.primary_down() || input.pointer.primary_clicked())
        });
        let (Some(to), last) = (
            pointer,
            std::mem::replace(
                &mut self.last,
                pointer.filter(|_| response.is_pointer_button_down_on()),
            ),
        ) else {
            return;
        };
        let (from, cell) = (last.unwrap_or(to), curve::level_steps(keys));
        let probes = (to.x - from.x).abs().ceil().max(1.0);
        for probe in 0..=probes as usize {
            // A stroke may run on into a neighbouring cycle of the curve, so wrap its position back
            // into this cycle.
            let at = from.lerp(to, probe as f32 / probes);
            let (step, value) = sheet.under(Pos2::new(
                sheet.x.min + (at.x - sheet.x.min).rem_euclid(sheet.x.span()),
                at.y,
            ));
            let start = (step.min(sheet.steps - 1e-6) / cell).floor() * cell;
            let value = if (value - value.round()).abs() < EDGE {
                value.round()
            } else {
                (value * 100.0).round() / 100.0
            };
            curve::set_level(keys, start..(start + cell).min(sheet.steps), value);
        }
    }
}
