//! Text that is painted into a given rectangle, without egui's layout.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align, Align2, Color32, Id, Painter, Rect, Role, Sense, Ui, WidgetInfo};

use crate::theme::Type;

/// Text in one style and colour. It is painted on one line, except by `paragraph` and `lines`.
pub struct Text<'a> {
    pub words: &'a str,
    style: Type,
    colour: Color32,
}

impl<'a> Text<'a> {
    pub fn new(words: &'a str, style: Type, colour: Color32) -> Self {
        Self { words, style, colour }
    }

    /// The width of the whole text on one line.
    pub fn width(&self, painter: &Painter) -> f32 {
        let galley = painter.layout_no_wrap(self.words.to_owned(), self.style.font(), self.colour);
        galley.size().x
    }

    pub fn left(&self, painter: &Painter, rect: Rect) -> Rect {
        self.paint(painter, rect, Align2::LEFT_CENTER)
    }

    pub fn centred(&self, painter: &Painter, rect: Rect) -> Rect {
        self.paint(painter, rect, Align2::CENTER_CENTER)
    }

    pub fn right(&self, painter: &Painter, rect: Rect) -> Rect {
        self.paint(painter, rect, Align2::RIGHT_CENTER)
    }

    /// Like [`Self::left`], for text that a screen reader should find too.
    pub fn announce(&self, ui: &Ui, rect: Rect) -> Rect {
        let used = self.left(ui.painter(), rect);
        self.describe(ui, used);
        used
    }

    /// Paints the text centred in `rect`, wrapped over as many lines as it needs. A screen reader
    /// can find it too.
    pub fn paragraph(&self, ui: &Ui, rect: Rect) {
        let mut job =
            LayoutJob::simple(self.words.to_owned(), self.style.font(), self.colour, rect.width());
        job.halign = Align::Center;
        let galley = ui.painter().layout_job(job);
        let top = rect.center() - egui::vec2(0.0, galley.size().y / 2.0);
        ui.painter().galley(top, galley, self.colour);
        self.describe(ui, rect);
    }

    /// The height that [`Self::lines`] needs at this width.
    pub fn height(&self, painter: &Painter, width: f32) -> f32 {
        painter.layout(self.words.to_owned(), self.style.font(), self.colour, width).size().y
    }

    /// Paints the text aligned to the left, wrapped over at most as many lines as fit in `rect`. A
    /// screen reader can find it too.
    pub fn lines(&self, ui: &Ui, rect: Rect) {
        let font = self.style.font();
        let row_height = ui.fonts_mut(|fonts| fonts.row_height(&font));
        let mut job = LayoutJob::simple(self.words.to_owned(), font, self.colour, rect.width());
        job.wrap.max_rows = ((rect.height() / row_height + 0.25) as usize).max(1);
        let galley = ui.painter().layout_job(job);
        let used = Align2::LEFT_CENTER.align_size_within_rect(galley.size(), rect);
        ui.painter().galley(used.min, galley, self.colour);
        self.describe(ui, used);
    }

    fn describe(&self, ui: &Ui, rect: Rect) {
        let id = Id::unique((self.words, rect.left() as i32, rect.top() as i32));
        ui.interact(rect, id, Sense::hover())
            .widget_info(|| WidgetInfo::labeled(Role::Label, true, self.words));
    }

    /// Paints the text, cut short with an ellipsis if it does not fit `rect`. Returns the area that
    /// it covers.
    fn paint(&self, painter: &Painter, rect: Rect, align: Align2) -> Rect {
        let mut job =
            LayoutJob::simple_singleline(self.words.to_owned(), self.style.font(), self.colour);
        job.wrap = TextWrapping::truncate_at_width(rect.width().round());
        let galley = painter.layout_job(job);
        let used = align.align_size_within_rect(galley.size(), rect);
        painter.galley(used.min, galley, self.colour);
        used
    }
}
