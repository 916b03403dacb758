//! The top of the graph: the song position, the buttons beside the ruler, and scrolling and
//! zooming.

use egui::{CursorIcon, Id, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use fermata_dsp::LANES;
use fermata_patch::Setting;

use crate::graph::axis::viewport::Viewport;
use crate::graph::editing::looping;
use crate::handles::lane;
use crate::positions::position_text;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, help};

/// Turning the wheel by this many points doubles or halves the length of song that the graph shows.
const SCROLL_POINTS_PER_OCTAVE: f32 = 160.0;

/// Shows the buttons at the right end of the ruler, and returns the rest of the ruler.
pub fn buttons(
    ui: &Ui,
    session: &mut Session,
    viewport: &mut Viewport,
    is_tall: &mut bool,
    selected: usize,
    mut ruler: Rect,
) -> Rect {
    ruler.cut_right(4.0);
    let mut press = |button: Button| {
        let width = button.width(ui.painter()).max(24.0);
        let pressed = button.show(ui, ruler.cut_right(width).middle(20.0));
        ruler.cut_right(4.0);
        pressed
    };
    *is_tall ^= press(match *is_tall {
        true => Button::icon(Icon::Up, "Show the panels"),
        false => Button::icon(Icon::Down, "Give the graph the whole window"),
    });
    for (icon, name, factor) in [(Icon::Plus, "Zoom in", 2.0), (Icon::Minus, "Zoom out", 0.5)] {
        if press(Button::icon(icon, name).help("You can also zoom by scrolling over the graph.")) {
            viewport.zoom(factor, 0.5);
        }
    }
    if !viewport.is_following() {
        let follow = Button::new("Follow").small().lit(true, theme::NEUTRAL);
        if press(follow.help("Returns to the playhead, and scrolls with it.")) {
            viewport.follow();
        }
    }
    if let Some(lane) = session.solo() {
        let text = format!("End solo of lane {}", lane + 1);
        let end = Button::new("End solo").text(&text).small().lit(true, theme::LANE[lane]);
        if press(end.help("Lets the other lanes be heard again.")) {
            session.set_solo(None);
        }
    }
    let bars = session.bars();
    let switches = (0..LANES).map(|lane| lane::FOLLOW_BARS.of(lane));
    let switches = Vec::from_iter(switches.filter(|switch| switch.applies(session.settings())));
    let is_off_the_beat = |switch: &&Setting| {
        switch.lane.is_some_and(|lane| session.lane(lane).on) && session.get(switch) == 0.0
    };
    if bars.are_irregular() && switches.iter().any(is_off_the_beat) {
        let text = format!("Follow the bars of {}/{}", bars.meter().count(), bars.meter().unit());
        let offer = Button::new("Follow the song's bars").text(&text).small();
        let help = "The song has bars that are not 4/4. This keeps every lane in step with the song's bars.";
        if press(offer.help(help).lit(true, theme::LANE[selected])) {
            switches.into_iter().for_each(|switch| session.set(switch, 1.0));
        }
    }
    let repeats = session.settings().edits.repeat(selected).is_some();
    if repeats || session.looped_steps(selected).is_some() {
        let release = Button::new("Release loop").small();
        let help = "Turns this lane's loop off, along with that of any linked lane looped with it.";
        if press(release.help(help)) {
            looping::release(session, selected);
        }
    }
    ruler
}

/// Dragging the ruler scrolls the graph. The wheel zooms, or scrolls while Shift is held. Returns
/// the ruler's response.
pub fn navigate(
    ui: &Ui,
    viewport: &mut Viewport,
    playhead_beats: f64,
    ruler: Rect,
    plots: Rect,
) -> Response {
    let response = ui.interact(ruler, Id::unique("ruler"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::ScrollBar, true, "Ruler"));
    help(
        &response,
        "Ruler",
        "Drag to see an earlier or later part of the song.",
        "Double-click to follow the playhead again.",
    );
    let mut moved_points = response.drag_delta().x;
    if response.double_clicked() {
        viewport.follow();
    }
    if ui.rect_contains_pointer(plots.union(ruler)) {
        let (scroll, pinch, pointer) =
            ui.input(|i| (i.smooth_scroll_delta, i.zoom_delta(), i.pointer.hover_pos()));
        let pivot = pointer.map_or(0.5, |at| (at.x - plots.left()) / plots.width());
        if scroll.x.abs() > scroll.y.abs() {
            moved_points += scroll.x;
        } else {
            let factor = pinch * (scroll.y / SCROLL_POINTS_PER_OCTAVE).exp2();
            viewport.zoom(f64::from(factor), f64::from(pivot));
        }
    }
    if moved_points != 0.0 {
        viewport.scrub(playhead_beats, f64::from(-moved_points / plots.width()));
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal)
}

pub fn paint_position(ui: &Ui, session: &Session, corner: Rect) {
    let (painter, snapshot) = (ui.painter(), &session.live.snapshot);
    let room = corner.shrink2(vec2(theme::PADDING + 2.0, 0.0));
    let position = position_text(snapshot.beats, session.bars(), 2);
    let (state, ink) = if snapshot.playing {
        (format!("{} BPM", (snapshot.tempo * 10.0).round() / 10.0), theme::TEXT)
    } else {
        ("Stopped".to_owned(), theme::MUTED)
    };
    Text::new(&position, Type::Title, ink).left(painter, room);
    Text::new(&state, Type::Label, theme::FAINT).right(painter, room);
}
