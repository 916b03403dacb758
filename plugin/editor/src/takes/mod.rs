//! The Takes panel. It shows the selected bars as they would play with other seeds, eight at a
//! time, and a click keeps one.
//!
//! `search` sorts the takes. `by_hand` has the buttons for finding one by a `sketch` or by `taps`.

mod by_hand;
mod search;
mod sketch;
mod taps;

use std::ops::Range;

use egui::{Color32, Id, Painter, Pos2, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, pos2, vec2};

use self::by_hand::ByHand;
use self::search::{Order, Query, ROWS, SEEDS, Search, Subject, Take};
use crate::edits::{self, Draft};
use crate::graph::{Graph, HEADER_WIDTH, fill_under};
use crate::notice::Notices;
use crate::positions::describe;
use crate::scale::LaneScale;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text};

const HEAD_HEIGHT: f32 = 34.0;
/// How often a running search is asked whether it is done.
const POLL_SECONDS: f32 = 0.03;
const ORDERS: [(Order, &str, &str); 6] = [
    (Order::Unsorted, "Any", "Lists the takes by seed number."),
    (Order::Rising, "Rising", "Lists first the takes that rise the most."),
    (Order::Falling, "Falling", "Lists first the takes that fall the most."),
    (Order::Sparse, "Sparse", "Lists first the takes that move the least."),
    (Order::Busy, "Busy", "Lists first the takes that move the most."),
    (
        Order::Alike,
        "Like this one",
        "Lists first the takes that are most like what these bars play now.",
    ),
];

pub struct TakesPanel {
    order: Order,
    /// While the user sketches or taps, that decides the order instead.
    by_hand: ByHand,
    /// The patch as it was when the order was chosen, which "Like this one" compares with.
    model: Draft,
    page: usize,
    search: Search,
}

impl TakesPanel {
    pub fn new(session: &Session) -> Self {
        Self {
            order: Order::Unsorted,
            by_hand: ByHand::default(),
            model: Draft::new(session),
            page: 0,
            search: Search::default(),
        }
    }

    /// Shows the panel, and returns whether it stays open.
    pub fn show(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        notices: &mut Notices,
        graph: &Graph,
        mut rect: Rect,
    ) -> bool {
        let (lane, lanes) = (graph.selected, graph.selection.lanes(session, graph.selected));
        let Some(beats) = graph.selection.beats.clone().filter(|_| lanes.contains(&lane)) else {
            return false;
        };
        if let Err(refusal) = edits::same_scenes(session, &lanes, &[&beats]) {
            notices.warn(refusal);
            return false;
        }
        let middle = beats.start.midpoint(beats.end);
        let mut draft = Draft::at(session, middle);
        let pieces = draft.pieces(lane, &beats);
        let playing = pieces.first().and_then(|first| first.seed);
        let playing = playing.filter(|&seed| pieces.iter().all(|piece| piece.seed == Some(seed)));
        if let Err(refusal) = lanes.iter().try_for_each(|&lane| draft.try_take(lane, &beats, 0)) {
            notices.warn(refusal);
            return false;
        }

        theme::paint_card(ui.painter(), rect);
        let mut head = rect.cut_top(HEAD_HEIGHT).shrink2(vec2(theme::PADDING, 0.0)).middle(22.0);
        let stays = !Button::icon(Icon::Close, "Close the takes").show(ui, head.cut_right(22.0));
        let title = format!("Takes of {}", describe(&beats, session.bars()).to_lowercase());
        Text::new(&title, Type::Title, theme::TEXT)
            .left(ui.painter(), head.cut_left(HEADER_WIDTH + 20.0));
        let mut free = self.choose_order(ui, session, middle, head);
        let is_stepped = draft.settings.lanes[lane].is_stepped();
        let before = self.by_hand.order();
        self.by_hand.show(ui, session, graph, &beats, is_stepped, &mut free);
        let by_hand = self.by_hand.order();
        if by_hand != before {
            (self.order, self.page) = (Order::Unsorted, 0);
        }

        let is_flipped = LaneScale::is_flipped(session, lane);
        let subject = Subject { draft, lane, beats: beats.clone(), is_flipped };
        let order = by_hand.unwrap_or_else(|| self.order.clone());
        let query = Query { subject, order, model: self.model.clone(), page: self.page };
        let is_answered = self.search.poll(&query);
        if !is_answered {
            ui.request_repaint_after_secs(POLL_SECONDS);
        }
        let status = match (is_answered, &query.order) {
            (false, _) => "Searching…".to_owned(),
            (true, Order::Unsorted) => {
                self.by_hand.prompt().unwrap_or("Click one to keep it").to_owned()
            }
            (true, _) => format!("Best of {SEEDS}"),
        };
        Text::new(&status, Type::Label, theme::FAINT).announce(ui, free);

        rect.cut_bottom(theme::PADDING);
        let (mut rows, height) =
            (rect.shrink2(vec2(theme::PADDING, 0.0)), rect.height() / ROWS as f32);
        // While a search is running, the rows of the previous search stay on the screen, dimmed, so
        // that the panel does not flicker.
        let Some(found) = &self.search.found else { return stays };
        for (number, one) in (found.query.page * ROWS + 1..).zip(&found.takes) {
            let strength = if is_answered { 1.0 } else { 0.3 };
            let colour = theme::tint(theme::WELL, theme::LANE[lane], strength);
            let row = TakeRow { take: one, number, colour, is_playing: playing == Some(one.seed) };
            let place = rows.cut_top(height).shrink2(vec2(0.0, 1.0));
            if row.show(ui, session, &found.query.subject.beats, place) && is_answered {
                edits::apply(session, notices, Draft::at(session, middle), |draft| {
                    lanes.iter().try_for_each(|&lane| draft.take(lane, &beats, one.seed))
                });
            }
        }
        stays
    }

    /// Shows the buttons for sorting and paging, and returns the room left between them. `beats`
    /// is a position in the selection.
    fn choose_order(&mut self, ui: &Ui, session: &Session, beats: f64, mut head: Rect) -> Rect {
        for (order, name, help) in ORDERS {
            let is_chosen = self.order == order && !self.by_hand.is_in_use();
            let button = Button::new(name).help(help).small().lit(is_chosen, theme::NEUTRAL);
            let place = head.cut_left(button.width(ui.painter()));
            head.cut_left(3.0);
            if button.show(ui, place) {
                (self.order, self.model, self.page) = (order, Draft::at(session, beats), 0);
                self.by_hand = ByHand::default();
            }
        }
        head.cut_left(theme::GAP);
        head.cut_right(theme::GAP);
        let has_more = (self.page + 1) * ROWS < SEEDS.into();
        let more = Button::new("More takes").text("More").small().enabled(has_more);
        self.page += usize::from(more.show(ui, head.cut_right(52.0)));
        head.cut_right(3.0);
        let back = Button::new("Earlier takes").text("Back").small().enabled(self.page > 0);
        self.page -= usize::from(back.show(ui, head.cut_right(52.0)));
        head
    }
}

struct TakeRow<'a> {
    take: &'a Take,
    number: usize,
    colour: Color32,
    is_playing: bool,
}

impl TakeRow<'_> {
    /// Shows the take, and returns whether the user pressed it.
    fn show(&self, ui: &Ui, session: &Session, beats: &Range<f64>, rect: Rect) -> bool {
        let name = format!("Take {}", self.number);
        let response = ui.interact(rect, Id::unique(("take", self.number % ROWS)), Sense::click());
        response
            .widget_info(|| WidgetInfo::selected(Role::RadioButton, true, self.is_playing, &name));
        let painter = ui.painter_at(rect);
        let share = match (self.is_playing, response.hovered() || response.has_focus()) {
            (true, _) => 0.16,
            (false, true) => 0.08,
            (false, false) => 0.0,
        };
        painter.rect_filled(
            rect,
            theme::FIELD_RADIUS,
            theme::tint(theme::WELL, self.colour, share),
        );
        if self.is_playing {
            painter.rect_stroke(rect, theme::FIELD_RADIUS, (1.0, self.colour), StrokeKind::Inside);
        }

        let mut plot = rect;
        let label = plot.cut_left(HEADER_WIDTH - theme::PADDING).shrink2(vec2(10.0, 0.0));
        let ink = if self.is_playing { theme::TEXT } else { theme::MUTED };
        Text::new(&name, Type::Heading, ink).left(&painter, label);
        let note =
            if self.is_playing { "Kept".to_owned() } else { format!("Seed {}", self.take.seed) };
        Text::new(&note, Type::Caption, theme::FAINT).right(&painter, label);
        plot.cut_right(4.0);
        paint_bars(&painter, session, beats, plot);
        let marks = plot.with_min_y(plot.bottom() - 0.3 * plot.height());
        by_hand::paint_taps(&painter, &self.take.taps, beats, plot.x_range(), marks.y_range());
        let plot = plot.shrink2(vec2(0.0, 3.0));
        let outline = outline(&self.take.values, plot);
        painter.add(fill_under(&outline, plot.y_range(), self.colour));
        painter.line(outline, (1.25, self.colour));
        response.clicked()
    }
}

/// Paints the playhead, and the bar lines unless they would be too close together.
fn paint_bars(painter: &Painter, session: &Session, beats: &Range<f64>, plot: Rect) {
    let x_of = |at: f64| {
        plot.left() + plot.width() * ((at - beats.start) / (beats.end - beats.start)) as f32
    };
    let bars = session.bars();
    let lines = bars.bar_at(beats.start).ceil() as i64..bars.bar_at(beats.end).ceil() as i64;
    if (lines.end - lines.start) as f32 * 8.0 < plot.width() {
        for bar in lines {
            painter.vline(
                x_of(bars.start_beats(bar as f64)),
                plot.y_range(),
                (1.0, theme::HOVERED),
            );
        }
    }
    let now = session.live.snapshot.beats;
    if beats.contains(&now) {
        painter.vline(x_of(now), plot.y_range(), (1.0, theme::FAINT));
    }
}

/// The points of a line through `values`, spread across `plot`. A run of equal values becomes one
/// segment.
fn outline(values: &[f32], plot: Rect) -> Vec<Pos2> {
    let last = values.len() - 1;
    let is_corner = |&place: &usize| {
        place % last == 0
            || values[place - 1] != values[place]
            || values[place] != values[place + 1]
    };
    let point = |place: usize| {
        let x = plot.left() + plot.width() * place as f32 / last as f32;
        pos2(x, plot.bottom() - values[place] * plot.height())
    };
    (0..=last).filter(is_corner).map(point).collect()
}
