//! The output's peak level, with a light that stays on after a clip.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::scale::decibels;
use crate::session::Session;
use crate::theme::{self, LINE_HEIGHT, Type};
use crate::widgets::{Cut, Text, help};

const RANGE_DB: f32 = 60.0;
const FALL_DB_PER_SECOND: f64 = 40.0;

#[derive(Default)]
pub struct OutputMeter {
    peak: f32,
    seen_seconds: f64,
    /// The highest peak over full scale since the clip light was last reset.
    clipped: Option<f32>,
}

impl OutputMeter {
    /// Reads this frame's levels. Call this even while the meter is hidden, so that no clip is
    /// missed.
    pub fn follow(&mut self, session: &Session, now_seconds: f64) {
        let peak = session.levels.iter().map(|level| level.output).fold(0.0, f32::max);
        let elapsed = now_seconds - std::mem::replace(&mut self.seen_seconds, now_seconds);
        let fallen = self.peak * 10_f64.powf(-FALL_DB_PER_SECOND * elapsed / 20.0) as f32;
        // While the song is stopped there are too few repaints to animate the fall, so jump
        // straight to the new level.
        let is_last = session.is_standing && !session.levels.is_empty();
        self.peak = if is_last { peak } else { peak.max(fallen) };
        if peak > 1.0 {
            self.clipped = Some(self.clipped.unwrap_or(0.0).max(peak));
        }
    }

    pub fn show(&mut self, ui: &Ui, mut rect: Rect) {
        let response = ui.interact(rect, Id::unique("meter"), Sense::click());
        let reading = match self.clipped {
            Some(peak) => format!("Clipped at +{}", decibels(peak.into())),
            None if self.height() > 0.0 => decibels(self.peak.into()),
            None => "silence".to_owned(),
        };
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(reading.clone()),
            ..WidgetInfo::labeled(Role::Meter, true, "Output level")
        });
        help(
            &response,
            "Output",
            &format!("The peak level: {reading}."),
            "Click to reset the clip light.",
        );
        if response.clicked() {
            self.clipped = None;
        }

        let painter = ui.painter();
        Text::new("Out", Type::Label, theme::MUTED).centred(painter, rect.cut_top(LINE_HEIGHT));
        let (word, ink) = self.clipped.map_or(("", theme::FAINT), |_| ("Clip", theme::WARNING));
        Text::new(word, Type::Heading, ink).centred(painter, rect.cut_bottom(LINE_HEIGHT));
        let mut track = Rect::from_center_size(rect.center(), vec2(10.0, rect.height() - 2.0));
        let light = self.clipped.map_or(theme::HOVERED, |_| theme::WARNING);
        painter.rect_filled(track.cut_top(5.0), 1.5, light);
        track.cut_top(2.0);
        painter.rect_filled(track, 1.5, theme::WELL);
        painter.rect_filled(track.cut_bottom(self.height() * track.height()), 1.5, theme::NEUTRAL);
    }

    fn height(&self) -> f32 {
        (1.0 + 20.0 * self.peak.log10() / RANGE_DB).clamp(0.0, 1.0)
    }
}
