//! A stretch's right-click menu, which repeats or removes it.

use egui::{Popup, Response, vec2};

use crate::notice::Notices;
use crate::scenes::arrangement;
use crate::session::Session;
use crate::theme::{self, FIELD_HEIGHT, Type};
use crate::widgets::{Button, Cut, Text};

/// The choices for how many bars lie between the starts of two repeats.
const PERIODS_BARS: [u8; 10] = [1, 2, 3, 4, 6, 8, 12, 16, 32, 64];
const CELL_WIDTH: f32 = 30.0;
const GAP: f32 = 3.0;

/// Shows the menu of the stretch at `index`, if it is open. The repeat that was clicked begins
/// `later_beats` after the first.
pub fn show(
    session: &mut Session,
    notices: &mut Notices,
    response: &Response,
    index: usize,
    later_beats: f64,
) {
    let Some(old) = session.knobs().scenes.stretches().nth(index) else { return };
    Popup::context_menu(response).accessible_name("Stretch").show(|ui| {
        let width = PERIODS_BARS.len() as f32 * (CELL_WIDTH + GAP) - GAP;
        let (_, mut rest) = ui.allocate_space(vec2(width, 3.0 * FIELD_HEIGHT + theme::GAP));
        Text::new("Repeat it every so many bars", Type::Label, theme::MUTED)
            .left(ui.painter(), rest.cut_top(FIELD_HEIGHT));
        let (mut periods, mut new) = (rest.cut_top(FIELD_HEIGHT), Some(old));
        let with_repeats = |every: f64, until: f64| {
            let mut stretch = old;
            (stretch.every, stretch.until) = (every, until);
            Some(stretch)
        };
        for bars in PERIODS_BARS {
            let every = f64::from(bars) * session.bars().meter().bar_beats();
            let name =
                if bars == 1 { "Every bar".to_owned() } else { format!("Every {bars} bars") };
            let text = bars.to_string();
            let button = Button::new(&name).text(&text).lit(every == old.every, theme::SCENE);
            if button.enabled(every >= old.to - old.from).show(ui, periods.cut_left(CELL_WIDTH)) {
                new = with_repeats(every, f64::INFINITY);
            }
            periods.cut_left(GAP);
        }

        let mut row = rest.cut_bottom(FIELD_HEIGHT);
        let mut press = |button: Button| {
            let place = row.cut_left((width - 2.0 * GAP) / 3.0);
            row.cut_left(GAP);
            button.small().show(ui, place)
        };
        if press(Button::new("Play once").enabled(old.every > 0.0)) {
            new = with_repeats(0.0, f64::INFINITY);
        }
        let last = Button::new("Stop after this").help("Makes this the stretch's last repeat.");
        if press(last.enabled(old.every > 0.0)) {
            new = with_repeats(old.every, old.to + later_beats);
        }
        let about = "Removes the stretch with all its repeats. Its scene is kept.";
        if press(Button::new("Remove the stretch").text("Remove").help(about)) {
            new = None;
        }
        if new != Some(old) {
            match arrangement::replaced(&session.knobs().scenes, index, new) {
                Ok(scenes) => session.set_scenes(&scenes),
                Err(refusal) => notices.warn(refusal),
            }
        }
    });
}
