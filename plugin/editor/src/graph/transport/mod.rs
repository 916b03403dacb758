//! The standalone's controls along the ruler: Play, the tempo, seeking, and the sound to process.
//! A plugin shows none of them, because its DAW has its own.

mod input;
mod tempo;

use egui::{Rect, Response, Ui};

use self::tempo::Tempo;
use super::axis::ruler::BarGrid;
use super::axis::viewport::Viewport;
use crate::notice::Notices;
use crate::plain;
use crate::playback::{Message, Playback, Request};
use crate::positions::position_text;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, help};

const PLAY_WIDTH: f32 = 28.0;
const REWIND_WIDTH: f32 = 20.0;
const HEIGHT: f32 = 20.0;

#[derive(Default)]
pub struct Transport {
    /// Whether the user has asked for the dialog that chooses a file to loop.
    pub wants_file: bool,
    tempo: Tempo,
}

impl Transport {
    /// Shows the buttons, the song position and the tempo in the corner beside the ruler.
    pub fn corner(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        playback: &dyn Playback,
        notices: &mut Notices,
        viewport: &mut Viewport,
        corner: Rect,
    ) {
        let snapshot = &session.live.snapshot;
        let mut rest = corner.middle(HEIGHT).translate(egui::vec2(0.0, 1.0));
        rest.cut_left(theme::PADDING - 1.0);
        let (button, request) = match snapshot.playing {
            true => (Button::icon(Icon::Stop, "Stop").raised(), Request::Stop),
            false => (Button::icon(Icon::Play, "Play").lit(true, theme::LANE[0]), Request::Play),
        };
        let button = button.help("Starts or stops the song. The space bar does the same.");
        if button.show(ui, rest.cut_left(PLAY_WIDTH)) {
            playback.ask(request);
        }
        rest.cut_left(2.0);
        let rewind = Button::icon(Icon::Rewind, "Back to the start").help("Goes to bar 1.");
        if rewind.show(ui, rest.cut_left(REWIND_WIDTH)) {
            playback.ask(Request::Seek(0.0));
            viewport.follow();
        }
        rest.cut_left(2.0);
        let position = position_text(snapshot.beats, session.bars(), 2);
        let used = Text::new(&position, Type::Title, theme::TEXT).left(ui.painter(), rest);
        let room = rest.with_min_x(used.right() + 2.0);
        self.tempo.show(ui, playback, notices, snapshot.tempo, room);

        // A notice replaces the one before, so the next message waits until that has gone.
        match notices.is_empty().then(|| playback.take_message()).flatten() {
            Some(Message::News(text)) => notices.report(plain::message(&text)),
            Some(Message::Warning(text)) => notices.warn(plain::message(&text)),
            None => {}
        }
    }

    /// Shows the menu of sounds, in room that is cut from the right of `ruler`. An instrument makes
    /// its own sound, so it has no menu.
    pub fn input(&mut self, ui: &Ui, session: &Session, playback: &dyn Playback, ruler: &mut Rect) {
        if !session.rack().is_some_and(|rack| rack.is_instrument) {
            self.wants_file |= input::show(ui, playback, ruler);
        }
    }
}

/// Moves the song to the grid line that is nearest to a click on the ruler.
pub fn seek(ruler: &Response, playback: &dyn Playback, grid: &BarGrid) {
    let about = "Click to move the song there. Drag to see an earlier or later part of the song.";
    help(ruler, "Ruler", about, "Double-click to move there and follow the playhead again.");
    // The first click of a double-click may have scrolled another bar under the pointer.
    let is_click = ruler.clicked() && !ruler.double_clicked() && !ruler.triple_clicked();
    if let Some(pointer) = ruler.interact_pointer_pos().filter(|_| is_click) {
        playback.ask(Request::Seek(grid.nearest_line(pointer.x).max(0.0)));
    }
}
