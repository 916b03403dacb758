//! One card of the lane panel, such as Clock or Source. It has a title, its tabs, and the page
//! under the chosen tab.

use egui::{Rect, Ui, UiBuilder, vec2};
use fermata_patch::Setting;

use super::depths::{self, Depths, Places};
use super::dice;
use super::pages::Page;
use crate::controls::{CELL_HEIGHT, ControlRow};
use crate::handles::{PerLane, lane};
use crate::session::{Session, choices};
use crate::theme::{self, FIELD_HEIGHT, PADDING, Type};
use crate::views::{CardView, CardViews};
use crate::widgets::{Cut, Tab, Text, dropdown, range_meter, segments, tabs};
use crate::{starters, summary};

/// The gaps above the title, the tabs, and each of the two rows of controls.
const GAPS: [f32; 4] = [6.0, 4.0, 8.0, 7.0];
/// A card's least height. Any extra height goes to the rows of controls.
pub const HEIGHT: f32 =
    2.0 * (FIELD_HEIGHT + CELL_HEIGHT) + GAPS[0] + GAPS[1] + GAPS[2] + GAPS[3] + PADDING;
/// The room around each tab that shares a row with the title.
const TAB_PADDING: f32 = 14.0;

/// The two ends of the range that is marked on the meter of the audio feature.
const FEATURE_RANGE: [PerLane; 2] = [lane::REACT_LOW, lane::REACT_HIGH];

const SOURCE_WIDTH: f32 = 136.0;
const STARTERS_WIDTH: f32 = 136.0;

const DIE_HEIGHT: f32 = 28.0;

pub struct Card<'a> {
    pub title: &'static str,
    pub lane: usize,
    /// A choice that is shown above every page of the card.
    pub selector: Option<PerLane>,
    pub pages: &'a [Page],
    /// The room to leave free at the right of the title's row.
    pub margin: f32,
    pub depths: &'a mut Depths,
}

impl Card<'_> {
    /// Shows the card. If the user picked a starter from the Quick start menu, returns the tab that
    /// the Outputs card should open.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        views: &mut CardViews,
        tab: &mut &'static str,
        rect: Rect,
    ) -> Option<&'static str> {
        let mut outputs_tab = None;
        theme::paint_card(ui.painter(), rect);
        let mut rest = rect.shrink2(vec2(PADDING, 0.0));
        let mut row = |gap, height| {
            rest.cut_top(gap);
            rest.cut_top(height)
        };
        let (mut head, mut strip) = (row(GAPS[0], FIELD_HEIGHT), row(GAPS[1], FIELD_HEIGHT));
        head.cut_right(self.margin);
        let cell_height = CELL_HEIGHT + (rect.height() - HEIGHT) / 2.0;
        let rows = [row(GAPS[2], cell_height), row(GAPS[3], cell_height)];
        let title = Text::new(self.title, Type::Title, theme::TEXT)
            .left(ui.painter(), head.translate(vec2(2.0, 0.0)));

        // A page with nothing on it gets no tab.
        let has_content = |page: &&Page| {
            page.view.is_some()
                || page.has_depths
                || self.settings(session, page).next().is_some()
                || !page.note.is_empty()
        };
        let pages: Vec<&Page> = self.pages.iter().filter(has_content).collect();
        let labels: Vec<Tab> = pages.iter().map(|page| self.tab(session, page)).collect();
        if let Some(selector) = self.selector.map(|handle| handle.of(self.lane)) {
            if !selector.applies(session.settings()) {
                Text::new("Clocked by a link", Type::Label, theme::FAINT)
                    .centred(ui.painter(), strip);
            } else if choices(selector).len() == 2 {
                segments(ui, session, selector, strip);
            } else {
                dropdown(ui, session, selector, strip.cut_left(SOURCE_WIDTH));
                strip.cut_left(PADDING);
                outputs_tab = starters::show(
                    ui,
                    session,
                    self.lane,
                    strip.cut_right(STARTERS_WIDTH.min(strip.width())),
                );
            }
            let width = |tab: &Tab| {
                Text::new(tab.text, Type::Label, theme::TEXT).width(ui.painter()) + TAB_PADDING
            };
            let width = labels.iter().map(width).sum::<f32>().min(head.right() - title.right());
            strip = head.cut_right(width).translate(vec2(4.0, 0.0));
        } else {
            ui.painter().hline(strip.x_range(), strip.bottom() - 0.5, (1.0, theme::LINE));
        }
        let mut chosen = pages.iter().position(|page| page.tab == *tab).unwrap_or(0);
        if pages.len() > 1
            && let Some(pressed) =
                tabs(ui, strip, self.title, &labels, chosen, theme::LANE[self.lane])
        {
            (chosen, *tab) = (pressed, pages[pressed].tab);
        }

        let page = pages[chosen];
        if let Some(corner) = session.applying(self.lane, page.corner.as_slice()).pop() {
            let place = head
                .cut_right((head.right() - title.right() - 6.0).min(132.0))
                .middle(FIELD_HEIGHT - 2.0);
            let control = if choices(corner).len() == 2 { segments } else { dropdown };
            control(ui, session, corner, place);
        }
        // Fade the pattern's controls in a lane that follows only the audio, since they have no
        // effect.
        let mut body = ui.new_child(UiBuilder::new());
        let is_of_pattern = self.title != "Outputs" && page.view != Some(CardView::Hits);
        if is_of_pattern && summary::only_listens(session, self.lane) {
            body.multiply_opacity(0.35);
        }
        if page.has_depths {
            self.show_depths(&mut body, session, page, rows);
        } else {
            self.page(&mut body, session, views, page, rows);
        }
        outputs_tab
    }

    fn settings(&self, session: &Session, page: &Page) -> impl Iterator<Item = &'static Setting> {
        let on_meter = if page.has_feature_meter { &FEATURE_RANGE[..] } else { &[] };
        let lists = [page.rows[0], page.rows[1], page.corner.as_slice(), on_meter];
        lists.map(|handles| session.applying(self.lane, handles)).into_iter().flatten()
    }

    fn tab(&self, session: &Session, page: &Page) -> Tab<'static> {
        let has_bank = !session.lane(self.lane).bank.values().is_empty();
        let is_changed = |setting: &Setting| !session.is_default(setting);
        Tab {
            text: page.tab,
            in_use: (page.view == Some(CardView::Bank) && has_bank)
                || (page.has_depths && depths::has_any(session, self.lane))
                || self.settings(session, page).any(is_changed),
        }
    }

    fn page(
        &self,
        ui: &mut Ui,
        session: &mut Session,
        views: &mut CardViews,
        page: &Page,
        mut rows: [Rect; 2],
    ) {
        if page.has_dice {
            let height = dice::count(session, self.lane) as f32 * DIE_HEIGHT;
            let mut rest = rows[0].cut_right(dice::WIDTH).middle(height);
            dice::show(ui, session, self.lane, || rest.cut_top(DIE_HEIGHT).shrink2(vec2(0.0, 2.0)));
            rows[0].cut_right(6.0);
        }
        let mut free = rows;
        for (handles, free) in page.rows.into_iter().zip(&mut free) {
            let mut controls = ControlRow::new(*free, page.columns);
            for setting in session.applying(self.lane, handles) {
                controls.add(ui, session, setting);
            }
            *free = controls.rest;
        }
        if page.has_feature_meter {
            let column = rows[0].union(rows[1]).cut_right(rows[0].width() / page.columns as f32);
            self.feature_meter(ui, session, column);
        }
        let below = if free[0] == rows[0] { rows[0].union(rows[1]) } else { free[1] };
        match page.view {
            Some(CardView::Keys) => {
                let beside = free[0].union(free[1]).with_min_x(free[0].left() + 4.0);
                views.show(ui, session, CardView::Keys, self.lane, beside);
            }
            Some(view) => views.show(ui, session, view, self.lane, below),
            None if free[1] == rows[1] && !page.note.is_empty() => {
                Text::new(page.note, Type::Label, theme::FAINT)
                    .paragraph(ui, below.shrink2(vec2(4.0, 0.0)));
            }
            None => {}
        }
    }

    /// Shows the audio feature that the lane follows, with the part of its range that the lane uses.
    fn feature_meter(&self, ui: &mut Ui, session: &mut Session, column: Rect) {
        let ends = FEATURE_RANGE.map(|end| end.of(self.lane));
        let level = session.live.snapshot.lanes[self.lane].feature;
        range_meter(ui, session, "Audio feature", ends, level, column);
    }

    /// Shows the depths in use, with their buttons in the page's last column.
    fn show_depths(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        page: &Page,
        mut rows: [Rect; 2],
    ) {
        let cell_width = rows[0].width() / page.columns as f32;
        let [add, arrows] =
            rows.each_mut().map(|row| row.cut_right(cell_width).middle(FIELD_HEIGHT));
        let cell_widths = [rows[0].width() / 2.0, cell_width];
        let places = Places { rows: &rows, cell_widths, add: add.shrink2(vec2(1.0, 0.0)), arrows };
        self.depths.show(ui, session, self.lane, &[], &places);
    }
}
