//! The small pictures in the lane panel's cards. Two of them, the bank and the drawn curve, can be
//! edited.

mod bank;
mod caption;
mod histograms;
mod hits;
mod keys;
mod phrases;
mod sketches;
mod starters;

use egui::{Rect, Ui};

use self::histograms::Histograms;
use self::keys::KeysEditor;
use crate::session::Session;
use crate::theme;

#[derive(Clone, Copy, PartialEq)]
pub enum CardView {
    /// How long the holds are.
    Holds,
    /// How the values are spread.
    Spread,
    /// The two streams of values of the QS source, and which of them is playing.
    Streams,
    /// The first steps of a flowing source or of the `walk` source.
    Steps,
    /// Several phrases of the `attractor` source, drawn over each other.
    Phrases,
    /// The cells of the `life` source, with one row for each pass.
    Cells,
    /// One cycle of the `euclid` source, with its pulses.
    Pulses,
    /// The level of the latest hit in the audio, against the threshold.
    Hits,
    /// One hold, with the lane's move and figure applied to it.
    Ease,
    /// The editor of the drawn curve.
    Keys,
    /// The editor of the bank of values.
    Bank,
    /// Buttons that set up React in one click.
    Starters,
}

#[derive(Default)]
pub struct CardViews {
    histograms: Histograms,
    keys: KeysEditor,
}

impl CardViews {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        view: CardView,
        lane: usize,
        rect: Rect,
    ) {
        ui.painter().rect_filled(rect, theme::FIELD_RADIUS, theme::WELL);
        let inside = rect.shrink2(egui::vec2(7.0, 4.0));
        match view {
            CardView::Holds => self.histograms.holds(ui, session, lane, inside),
            CardView::Spread => self.histograms.spread(ui, session, lane, inside),
            CardView::Streams => sketches::streams(ui, session, lane, inside),
            CardView::Steps => sketches::steps(ui, session, lane, inside),
            CardView::Phrases => phrases::attractor(ui, session, lane, inside),
            CardView::Cells => phrases::life(ui, session, lane, inside),
            CardView::Pulses => phrases::euclid(ui, session, lane, inside),
            CardView::Hits => hits::show(ui, session, lane, inside),
            CardView::Ease => sketches::ease(ui, session, lane, inside),
            CardView::Keys => self.keys.show(ui, session, lane, inside),
            CardView::Starters => starters::show(ui, session, lane, inside),
            CardView::Bank => bank::show(ui, session, lane, inside),
        }
    }
}
