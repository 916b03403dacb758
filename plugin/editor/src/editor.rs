//! The window: what goes where, and the order of one frame.

use std::path::Path;
use std::sync::Arc;

use egui::{
    Context, CursorIcon, Id, Rect, Role, Sense, StrokeKind, Ui, Vec2, ViewportCommand, WidgetInfo,
    vec2,
};
use fermata_patch::library::Library;

use crate::browser::Browser;
use crate::clipboard::Copier;
use crate::compare::Comparer;
use crate::dialogs::{self, ChooseGuest, Dialog, Export, LoopFile, Outcome, Save, StateFile};
use crate::effects::Effects;
use crate::exporter::Exporter;
use crate::graph::{self, Graph};
use crate::host::Host;
use crate::keyboard::{self, KeysWanted};
use crate::notice::{self, Notices};
use crate::panel::{self, Detail, LanePanel};
use crate::presets::Presets;
use crate::request::Request;
use crate::session::{Remark, Session, SessionState};
use crate::takes::TakesPanel;
use crate::widgets::{Cut, help_line, scene_marks};
use crate::{plain, theme, top_bar};

/// The window's size when first opened, in points.
pub const DEFAULT_SIZE: Vec2 = vec2(1000.0, 640.0);
/// The smallest size at which everything fits, in points.
pub const MIN_SIZE: Vec2 = vec2(920.0, 600.0);

const TOP_BAR_HEIGHT: f32 = 44.0;
const EFFECTS_HEIGHT: f32 = 84.0;
const HELP_HEIGHT: f32 = 20.0;
/// What the help line says while the pointer is on nothing.
const ADVICE: &str = "To make a lane turn a knob, drag the lane's name onto that knob. Point at any control to see what it does.";
const SCENE_ADVICE: &str = "Each control that you change now joins this scene. Press Done, at the top, to go back to the knobs.";
/// In a window taller than the default, each row of knobs grows by this share of the extra height,
/// up to `MAX_GROWTH`. The graph gets the rest.
const GROWTH_SHARE: f32 = 0.05;
const MAX_GROWTH: f32 = 20.0;
/// How often a running export is asked whether it is done.
const EXPORT_POLL_SECONDS: f32 = 0.03;

/// The editor. It outlives its window, so that undo and a running export survive closing it.
pub struct Editor {
    state: SessionState,
    graph: Graph,
    /// While the takes or the browser are open, they replace the lane panel and the effects.
    takes: Option<TakesPanel>,
    browser: Option<Browser>,
    panel: LanePanel,
    effects: Effects,
    presets: Presets,
    copier: Copier,
    comparer: Comparer,
    exporter: Exporter,
    notices: Notices,
    dialog: Option<Dialog>,
    /// The serial number of the last message from the Rack that was shown, so that no message is
    /// shown twice.
    heard: Option<u64>,
}

impl Editor {
    /// An editor that browses the presets of `library`. It exports into `export_folder` until the
    /// user types another folder.
    pub fn new(library: Library, export_folder: &Path) -> Self {
        Self {
            state: SessionState::default(),
            graph: Graph::default(),
            takes: None,
            browser: None,
            panel: LanePanel::default(),
            effects: Effects::default(),
            presets: Presets::new(library),
            copier: Copier::default(),
            comparer: Comparer::default(),
            exporter: Exporter::new(export_folder),
            notices: Notices::default(),
            dialog: None,
            heard: None,
        }
    }

    /// Prepares for a new window, before its first frame.
    pub fn open(&mut self, ctx: &Context) {
        theme::install(ctx);
        self.presets.refresh();
        self.panel.detail =
            Detail::load(self.presets.library.folder()).unwrap_or(self.panel.detail);
    }

    /// Call this when the window closes. It ends any open gesture on a parameter, and closes the
    /// dialogs, the browser, the takes, the open scene and any notice. It also ends a solo.
    pub fn close(&mut self, host: &mut dyn Host) {
        Session::new(host, &mut self.state, 0.0).close();
        self.graph.close();
        (self.takes, self.browser) = (None, None);
        self.effects = Effects::default();
        (self.copier, self.comparer) = Default::default();
        self.notices = Notices::default();
        self.dialog = None;
    }

    /// Draws one frame over the whole window. Returns the keys that the window should pass to the
    /// editor for the next frame.
    pub fn show(&mut self, ui: &mut Ui, host: &mut dyn Host) -> KeysWanted {
        let ctx = ui.ctx().clone();
        let (is_standalone, alert) = (host.is_standalone(), host.alert());
        let mut state = std::mem::take(&mut self.state);
        let mut session = Session::new(host, &mut state, ctx.input(|input| input.time));
        if let Some(playback) = session.playback() {
            keyboard::play_or_stop(&ctx, &session, &*playback);
        }
        keyboard::leave_space_to_the_host(&ctx);
        if is_standalone {
            keyboard::shortcuts(&ctx, &mut session);
        }
        if ctx.input(|input| input.pointer.any_pressed()) {
            session.finish();
        }

        self.effects.meter.follow(&session, ctx.input(|input| input.time));
        self.hear_rack(&session);
        let (graph, foot) = self.show_window(ui, &mut session);
        self.show_dialog(&ctx, &mut session);
        dialogs::guest_question(&ctx, &mut session, &mut self.presets);
        self.copier.follow(&ctx, &session, &mut self.notices);
        self.comparer.follow(&ctx, &mut session, &mut self.notices);
        help_line(ui, foot, if session.scene().is_some() { SCENE_ADVICE } else { ADVICE });
        match session.take_remark() {
            Some(Remark::Refusal(text)) => self.notices.warn(text),
            Some(Remark::News(text)) => self.notices.tell(text),
            None => {}
        }
        self.follow_export(&ctx, &mut session);
        if let Some(text) = alert {
            notice::alert(&ctx, &text, graph);
        }
        self.notices.show(&ctx, if self.dialog.is_some() { ctx.content_rect() } else { graph });

        if let Some(seconds) = session.end_frame(ctx.input(|input| input.pointer.any_down())) {
            ctx.request_repaint_after_secs(seconds as f32);
        }
        self.state = state;
        let is_asking = self.dialog.is_some() || self.presets.waiting().is_some();
        KeysWanted::now(&ctx, is_asking || self.browser.is_some())
    }

    /// Draws an error message in place of an editor that has panicked. Returns whether the user
    /// pressed the button that restarts the editor.
    pub fn show_failure(ui: &mut Ui, cause: &str) -> bool {
        notice::failure(ui, cause)
    }

    /// Draws the top bar, the graph and the panels. Returns two areas. The first is the graph
    /// without its bottom row of buttons, where notices may be shown. The second is the place of
    /// the help line.
    fn show_window(&mut self, ui: &mut Ui, session: &mut Session) -> (Rect, Rect) {
        let window = ui.content_rect();
        ui.set_clip_rect(window);
        // A host that ignores the smallest size gets a cropped editor rather than a jumbled one.
        let whole = Rect::from_min_size(window.min, window.size().max(MIN_SIZE).round());
        let mut rest = whole.shrink2(vec2(theme::GAP, 0.0));
        let top = rest.cut_top(TOP_BAR_HEIGHT);
        let foot = rest.cut_bottom(HELP_HEIGHT).shrink2(vec2(theme::PADDING, 0.0));
        let growth =
            (GROWTH_SHARE * (whole.height() - DEFAULT_SIZE.y)).clamp(0.0, MAX_GROWTH).round();
        // The takes and the browser always get the room that all the controls would have.
        let has_list = self.takes.is_some() || self.browser.is_some();
        let panel_height =
            panel::height(if has_list { Detail::All } else { self.panel.detail }, growth);
        let mut below = None;
        if has_list || !self.graph.is_tall {
            below = Some(rest.cut_bottom(panel_height + theme::GAP + EFFECTS_HEIGHT + growth));
            rest.cut_bottom(theme::GAP);
        }

        theme::fill_around(ui.painter(), window, rest, theme::BACKDROP);
        let from_top = top_bar::show(ui, session, &mut self.presets, top);
        if let Some(request) = self.graph.show(ui, session, &mut self.notices, rest).or(from_top) {
            self.answer(ui, request, session);
        }
        if std::mem::take(&mut self.graph.transport.wants_file) {
            self.answer(ui, Request::LoopFile, session);
        }
        // The browser would hide the controls that the open scene is edited with.
        self.browser.take_if(|_| session.scene().is_some());
        if self.graph.shows_takes != self.takes.is_some() {
            self.takes = self.graph.shows_takes.then(|| TakesPanel::new(session));
            self.browser.take_if(|_| self.graph.shows_takes);
            ui.request_repaint();
        }
        if let (Some(browser), Some(below)) = (&mut self.browser, below) {
            if !browser.show(
                ui,
                session,
                &mut self.presets,
                &mut self.copier,
                &mut self.notices,
                below,
            ) {
                self.browser = None;
                ui.request_repaint();
            }
        } else if let (Some(takes), Some(below)) = (&mut self.takes, below) {
            if !takes.show(ui, session, &mut self.notices, &self.graph, below) {
                self.graph.shows_takes = false;
                ui.request_repaint();
            }
        } else if let Some(mut below) = below {
            if session.scene().is_some() {
                let (frame, stroke) = (below.expand(2.0), (1.5, theme::SCENE));
                ui.painter().rect_stroke(
                    frame,
                    theme::CARD_RADIUS + 2.0,
                    stroke,
                    StrokeKind::Outside,
                );
            }
            let place = below.cut_top(panel_height);
            if let Some(detail) = self.panel.show(ui, session, self.graph.selected, place) {
                self.choose_detail(detail);
                ui.request_repaint();
            }
            below.cut_top(theme::GAP);
            let (notices, selected) = (&mut self.notices, self.graph.selected);
            if let Some(request) = self.effects.show(ui, session, notices, selected, below) {
                self.answer(ui, request, session);
            }
        }
        scene_marks::show(ui, session);
        resize_grip(ui, window);
        (rest.with_max_y(rest.bottom() - graph::FOOT_HEIGHT), foot)
    }

    fn choose_detail(&mut self, detail: Detail) {
        self.panel.detail = detail;
        if let Err(error) = detail.save(self.presets.library.folder()) {
            self.notices.warn(format!("Other windows will not remember this choice: {error}"));
        }
    }

    fn answer(&mut self, ctx: &Context, request: Request, session: &mut Session) {
        match request {
            Request::Browse if self.browser.take().is_some() => {}
            Request::Browse => {
                self.presets.refresh();
                (self.browser, self.graph.shows_takes) = (Some(Browser::default()), false);
            }
            Request::Compare(action) => self.comparer.start(ctx, session, action),
            Request::Save => self.dialog = Some(Dialog::Save(Save::new(session.patch()))),
            Request::Export => {
                self.dialog = Some(Dialog::Export(Export::new(&self.graph, session)))
            }
            Request::Drag(format, beats) => {
                let started = self.exporter.start(session, format, &beats, true);
                started.unwrap_or_else(|error| self.notices.warn(error));
            }
            Request::Options => self.dialog = Some(Dialog::Options),
            Request::Scene => self.dialog = Some(Dialog::Scene),
            Request::ChooseGuest => {
                self.dialog = Some(Dialog::ChooseGuest(Box::new(ChooseGuest::new(session))));
            }
            Request::AddParameter => {
                self.dialog = Some(Dialog::AddParameter(Box::default()));
            }
            Request::SaveState | Request::LoadState => {
                let saves = matches!(request, Request::SaveState);
                let dialog = StateFile::new(saves, session, &self.exporter.folder);
                self.dialog = Some(Dialog::StateFile(dialog));
            }
            Request::LoopFile => {
                let new = |playback: Arc<_>| LoopFile::new(&*playback, &self.exporter.folder);
                self.dialog = session.playback().map(new).map(Box::new).map(Dialog::LoopFile);
            }
        }
    }

    /// Shows each of the Rack's messages once.
    fn hear_rack(&mut self, session: &Session) {
        let Some((number, text)) = session.rack().and_then(|rack| rack.message.as_ref()) else {
            return;
        };
        match &mut self.dialog {
            _ if self.heard.replace(*number) == Some(*number) => {}
            Some(Dialog::ChooseGuest(chooser)) => chooser.hear(plain::message(text)),
            _ => self.notices.report(plain::message(text)),
        }
    }

    fn show_dialog(&mut self, ctx: &Context, session: &mut Session) {
        let (presets, notices) = (&mut self.presets, &mut self.notices);
        let outcome = match &mut self.dialog {
            None => return,
            Some(Dialog::Save(save)) => save.show(ctx, session, presets, notices),
            Some(Dialog::Export(export)) => export.show(ctx, session, &mut self.exporter),
            Some(Dialog::Options) => dialogs::options(ctx, session),
            Some(Dialog::Scene) => dialogs::scene(ctx, session),
            Some(Dialog::ChooseGuest(chooser)) => chooser.show(ctx, session),
            Some(Dialog::AddParameter(add)) => add.show(ctx, session),
            Some(Dialog::StateFile(file)) => file.show(ctx, session),
            Some(Dialog::LoopFile(file)) => {
                session.playback().map_or(Outcome::Close, |playback| file.show(ctx, &*playback))
            }
        };
        if outcome == Outcome::Close {
            self.dialog = None;
            ctx.request_repaint();
        }
    }

    fn follow_export(&mut self, ctx: &Context, session: &mut Session) {
        if self.exporter.is_running() {
            ctx.request_repaint_after_secs(EXPORT_POLL_SECONDS);
        }
        match (self.exporter.poll(), &mut self.dialog) {
            (None, _) => {}
            (finished, Some(Dialog::Export(export))) => export.finished = finished,
            (Some(Ok(exported)), _) => {
                let is_held =
                    self.exporter.is_dragged && ctx.input(|input| input.pointer.primary_down());
                if !(is_held && exported.first().is_some_and(|file| session.drag_file(file))) {
                    self.notices.tell(exported.to_string());
                }
            }
            (Some(Err(error)), _) => self.notices.warn(error),
        }
    }
}

/// Draws a grip for resizing, because many hosts give a plugin's window no border to drag.
fn resize_grip(ui: &Ui, window: Rect) {
    let grip = Rect::from_min_max(window.max - Vec2::splat(18.0), window.max);
    let response = ui.interact(grip, Id::unique("resize"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize window"));
    for length in [4.0, 8.0] {
        let corner = window.max - Vec2::splat(2.0);
        let ends = [corner - vec2(length, 0.0), corner - vec2(0.0, length)];
        ui.painter().line_segment(ends, (1.0, theme::FAINT));
    }
    if let Some(pointer) =
        response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO)
    {
        let size = (pointer - window.min + grip.size() / 2.0).max(MIN_SIZE).round();
        ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
}
