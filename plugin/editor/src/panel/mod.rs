//! The selected lane's controls. The panel first shows only the `main_controls`. With all of them it
//! has four cards, left to right as the signal flows: Clock, Source, Shape and Outputs.

mod card;
mod depths;
mod detail;
mod dice;
mod main_controls;
mod pages;

use egui::{Rect, Ui, vec2};

use self::card::Card;
use self::depths::Depths;
pub use self::detail::Detail;
use crate::handles::{PerLane, lane};
use crate::session::Session;
use crate::theme;
use crate::views::CardViews;
use crate::widgets::{Button, Cut, Icon};

/// The width of the Fewer controls button, which is in the last card's top right corner.
const FEWER_WIDTH: f32 = 22.0;

/// Each card's title, its share of the width, and the choice that it shows above every page.
const CARDS: [(&str, f32, Option<PerLane>); 4] = [
    ("Clock", 0.19, Some(lane::CLOCK)),
    ("Source", 0.335, Some(lane::SOURCE)),
    ("Shape", 0.215, None),
    ("Outputs", 0.26, None),
];

#[derive(Default)]
pub struct LanePanel {
    pub detail: Detail,
    /// The tab chosen in each card. Selecting another lane keeps the tabs, so that lanes are easy
    /// to compare.
    tabs: [&'static str; CARDS.len()],
    views: CardViews,
    depths: Depths,
}

/// The panel's height, if each of its rows of controls is taller than the least by `growth`.
pub fn height(detail: Detail, growth: f32) -> f32 {
    match detail {
        Detail::Main => main_controls::HEIGHT + growth,
        Detail::All => card::HEIGHT + 2.0 * growth,
    }
}

impl LanePanel {
    /// Shows the panel. Returns the detail that the user has asked for instead, if any.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        lane: usize,
        rect: Rect,
    ) -> Option<Detail> {
        if self.detail == Detail::Main {
            return main_controls::show(ui, session, &mut self.depths, lane, rect)
                .then_some(Detail::All);
        }
        self.show_cards(ui, session, lane, rect);
        let corner = rect.right_top() + vec2(-theme::PADDING - FEWER_WIDTH, 7.0);
        let fewer = Button::icon(Icon::Down, "Fewer controls").raised();
        let fewer =
            fewer.help("Shows only the lane's main controls, and gives the graph more room.");
        let place = Rect::from_min_size(corner, vec2(FEWER_WIDTH, theme::FIELD_HEIGHT - 2.0));
        fewer.show(ui, place).then_some(Detail::Main)
    }

    fn show_cards(&mut self, ui: &mut Ui, session: &mut Session, lane: usize, mut rect: Rect) {
        let plays_drawn_curve = lane::KEYS_STEPS.of(lane).applies(session.settings());
        let source = pages::source(session.lane(lane), plays_drawn_curve);
        let outputs = pages::outputs(session.lane(lane));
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
            let margin = if is_last { FEWER_WIDTH + 4.0 } else { 0.0 };
            let mut card = Card { title, lane, selector, pages, margin, depths: &mut self.depths };
            if let Some(tab) = card.show(ui, session, &mut self.views, &mut self.tabs[index], place)
            {
                self.tabs[last] = tab;
            }
        }
    }
}
