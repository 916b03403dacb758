//! The lights that show a lane sending MIDI and CV.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo, pos2};
use fermata_dsp::settings::MidiSend;

use crate::session::Session;
use crate::summary;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text, help};

/// How long a light takes to go out after one message.
const GLOW_SECONDS: f64 = 0.2;

#[derive(Default)]
pub struct Lights {
    /// The lane that was shown in the last frame, and how many MIDI messages it had sent.
    seen: Option<(usize, u32)>,
    lit_until_seconds: f64,
}

impl Lights {
    /// Draws a light for each output that the lane uses, starting at the left of `rect`.
    pub fn show(&mut self, ui: &Ui, session: &Session, lane: usize, mut rect: Rect) {
        let (own, live) = (session.lane(lane), session.live.snapshot.lanes[lane]);
        let now = ui.input(|input| input.time);
        let has_sent = self
            .seen
            .replace((lane, live.midi_sent))
            .is_some_and(|(seen_lane, sent)| seen_lane == lane && sent != live.midi_sent);
        // Do not flash while the song is stopped. A fading light needs repaints, and the editor
        // should then be idle.
        if has_sent && !session.is_standing {
            self.lit_until_seconds = now + GLOW_SECONDS;
        }
        let glow = ((self.lit_until_seconds - now) / GLOW_SECONDS).clamp(0.0, 1.0) as f32;
        // While the song plays, the window is repainted anyway, at a rate that the machine can afford.
        if glow > 0.0 && session.is_standing {
            ui.request_repaint();
        }
        for (name, text, is_used, glow) in [
            (
                "MIDI",
                "Flashes when this lane sends a message.",
                own.midi.send != MidiSend::Off,
                glow,
            ),
            (
                "CV",
                "This lane is sent out as CV. The light is on while the lane's gate is open.",
                summary::has_cv(session, lane),
                live.gate.into(),
            ),
        ] {
            if !(own.on && is_used) {
                continue;
            }
            let label = Text::new(name, Type::Caption, theme::FAINT);
            let cell = rect.cut_left(label.width(ui.painter()) + 17.0);
            let response = ui.interact(cell, Id::unique(("light", name)), Sense::hover());
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Status, true, format!("{name} activity"))
            });
            help(&response, name, text, "");
            let colour = theme::tint(theme::CARD, theme::LANE[lane], 0.35 + 0.65 * glow);
            ui.painter().circle_filled(pos2(cell.left() + 3.5, cell.center().y), 3.5, colour);
            label.left(ui.painter(), cell.with_min_x(cell.left() + 10.0));
        }
    }
}
