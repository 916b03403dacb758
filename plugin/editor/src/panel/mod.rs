//! The selected lane, left to right as the signal flows: Clock, Source, Shape, Outputs.

mod card;
mod pages;
mod slot_depths;

use egui::{Rect, Ui};

use self::card::Card;
use self::slot_depths::SlotDepths;
use crate::handles::{PerLane, lane};
use crate::session::Session;
use crate::theme;
use crate::views::CardViews;
use crate::widgets::Cut;

pub const HEIGHT: f32 = card::HEIGHT;

/// Each card's title, its share of the width, and the choice that it shows above every page.
const CARDS: [(&str, f32, Option<PerLane>); 4] = [
    ("Clock", 0.19, Some(lane::CLOCK)),
    ("Source", 0.335, Some(lane::SOURCE)),
    ("Shape", 0.215, None),
    ("Outputs", 0.26, None),
];

#[derive(Default)]
pub struct LanePanel {
    /// The tab chosen in each card. Selecting another lane keeps the tabs, so that lanes are easy
    /// to compare.
    tabs: [&'static str; CARDS.len()],
    views: CardViews,
    slot_depths: SlotDepths,
}

impl LanePanel {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, lane: usize, mut rect: Rect) {
        let plays_drawn_curve = lane::KEYS_STEPS.of(lane).applies(session.settings());
        let source = pages::source(session.lane(lane), plays_drawn_curve);
        let outputs = pages::outputs(session, lane);
        let clock = pages::clock(session, lane);
        let all_pages = [&clock[..], &source, &pages::SHAPE, &outputs];

        let width = rect.width() - (CARDS.len() - 1) as f32 * theme::GAP;
        let last = CARDS.len() - 1;
        for (index, ((title, share, selector), pages)) in
            CARDS.into_iter().zip(all_pages).enumerate()
        {
            let is_last = index == last;
            let place = rect.cut_left(if is_last { rect.width() } else { (share * width).round() });
            rect.cut_left(theme::GAP);
            let mut card =
                Card { title, lane, selector, pages, slot_depths: &mut self.slot_depths };
            if let Some(tab) = card.show(ui, session, &mut self.views, &mut self.tabs[index], place)
            {
                let is_renamed = tab == pages::DEPTHS_TAB && session.rack().is_some();
                self.tabs[last] = if is_renamed { pages::RACK_DEPTHS_TAB } else { tab };
            }
        }
    }
}
