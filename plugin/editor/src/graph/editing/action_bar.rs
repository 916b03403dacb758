//! The row of buttons at the foot of the graph, which act on the selected bars.

use std::ops::Range;

use egui::{Rect, Ui, vec2};
use fermata_dsp::settings::Edits;
use fermata_dsp::{LANES, SCENES, Settings, scenes};

use super::looping;
use super::selection::Selection;
use crate::edits::{self, Draft, Kept, Moved, Piece, Refusal, Reroll};
use crate::handles::{PerLane, lane};
use crate::notice::Notices;
use crate::positions::describe;
use crate::scenes::arrangement;
use crate::session::Session;
use crate::song;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, menu};

const SHARES: [(&str, f64); 6] =
    [("None", 0.0), ("10 %", 0.1), ("25 %", 0.25), ("50 %", 0.5), ("75 %", 0.75), ("100 %", 1.0)];
const GROUP_GAP: f32 = 12.0;
/// In a row narrower than `ROOMY_WIDTH`, each button is made narrower by `SQUEEZE`.
const ROOMY_WIDTH: f32 = 920.0;
const SQUEEZE: f32 = 4.0;
/// The room for the two lines that say why a lane cannot be edited.
const REASON_WIDTH: f32 = 320.0;
/// A lane's pattern is moved by a number of the knobs' steps, which last another time in such a
/// scene.
const RETIMED: &str =
    " Where a scene changes a lane's rate or offset, the lane may now play other holds.";

/// What the row of buttons needs while it is drawn in one frame.
struct ActionBar<'a, 'b> {
    ui: &'a Ui,
    session: &'a mut Session<'b>,
    notices: &'a mut Notices,
    beats: Range<f64>,
    /// The settings that play in the middle of `beats`.
    played: &'a Settings,
    lanes: Vec<usize>,
    /// The edits of `lanes` within `beats`, from [`Draft::pieces`].
    pieces: Vec<Piece>,
    rest: Rect,
    squeeze: f32,
}

/// What the user has asked to open. The bar only reports this, and the graph acts on it.
pub enum Asked {
    ToggleTakes,
    CopyTo,
    Export,
}

/// Shows the row of buttons for the selection, with `lane` as the selected lane. Returns what the
/// user has asked to open, the room that is left, and how much narrower than usual the buttons are.
pub fn show(
    ui: &Ui,
    session: &mut Session,
    notices: &mut Notices,
    selection: &mut Selection,
    lane: usize,
    shows_takes: bool,
    mut rect: Rect,
) -> (Option<Asked>, (Rect, f32)) {
    let lanes = selection.lanes(session, lane);
    let unfit = edits::unfit(session.settings(), lane);
    let beats = selection.beats.clone().unwrap_or_default();
    if Button::icon(Icon::Close, "Deselect").show(ui, rect.cut_right(rect.height())) {
        selection.beats = None;
        ui.request_repaint();
    }
    let draft = Draft::at(session, beats.start.midpoint(beats.end));
    let squeeze = if rect.width() < ROOMY_WIDTH { SQUEEZE } else { 0.0 };
    let pieces = lanes.iter().flat_map(|&lane| draft.pieces(lane, &beats)).collect();
    let mut bar = ActionBar {
        ui,
        session,
        notices,
        beats,
        played: &draft.settings,
        lanes,
        pieces,
        rest: rect,
        squeeze,
    };
    let mut asked = None;

    if let Some(reason) = unfit.filter(|_| bar.lanes.is_empty()) {
        let room = bar.rest.cut_left(REASON_WIDTH).expand2(vec2(0.0, 3.0));
        Text::new(reason, Type::Label, theme::MUTED).lines(ui, room);
    } else {
        bar.reroll();
        let takes = Button::new("Takes")
            .help("Shows other versions of these bars. Click one to play it and keep it.");
        let is_random = bar.can_roll(Reroll::Both) && unfit.is_none();
        if bar.press(takes.enabled(is_random).lit(shows_takes, theme::NEUTRAL)) {
            asked = Some(Asked::ToggleTakes);
        }
        bar.keep(&draft);
        bar.vary();
        bar.rest.cut_left(GROUP_GAP);
        if bar.press(
            Button::new("Copy to")
                .help("Copies what these bars play to another place in the song."),
        ) {
            asked = Some(Asked::CopyTo);
        }
        bar.clear();
    }
    let repeat = Button::new("Loop the selection").text("Loop");
    if bar.press(
        repeat.help("Repeats these bars through the whole song, except where other bars are kept or holds are pinned."),
    ) {
        let lanes = if bar.lanes.is_empty() { vec![lane] } else { bar.with_mixed(&bar.lanes) };
        looping::apply(bar.session, bar.notices, &lanes, &bar.beats);
    }
    if bar.press(Button::new("Export the selection").text("Export")) {
        asked = Some(Asked::Export);
    }
    bar.rest.cut_left(GROUP_GAP);
    bar.move_song();
    bar.rest.cut_left(GROUP_GAP);
    (asked, (bar.rest, squeeze))
}

impl ActionBar<'_, '_> {
    fn place(&mut self, button: &Button) -> Rect {
        let place = self.rest.cut_left(button.width(self.ui.painter()) - self.squeeze);
        self.rest.cut_left(3.0);
        place
    }

    fn press(&mut self, button: Button) -> bool {
        let button = button.small();
        let place = self.place(&button);
        button.show(self.ui, place)
    }

    /// Runs `action` on each of `lanes`, in each part of the selection that has the same scenes.
    fn apply(
        &mut self,
        lanes: &[usize],
        mut action: impl FnMut(&mut Draft, usize, &Range<f64>) -> Result<(), Refusal>,
    ) -> bool {
        let mut draft = Draft::new(self.session);
        let outcome = lanes.iter().try_for_each(|&lane| {
            let action = |part: &mut Draft, beats: &Range<f64>| action(part, lane, beats);
            edits::in_pieces(self.session, &mut draft, lane, &self.beats, action)
        });
        edits::apply(self.session, self.notices, draft, |_| outcome)
    }

    /// `lanes` and the lanes that are mixed into them or clock them, leaving out any that cannot be
    /// edited.
    fn with_mixed(&self, lanes: &[usize]) -> Vec<usize> {
        let is_mixed =
            |other| lanes.iter().any(|&lane| self.session.mixed_lanes(lane).any(|l| l == other));
        let is_fit = |lane| edits::unfit(self.session.settings(), lane).is_none();
        (0..LANES).filter(|&lane| is_mixed(lane) && is_fit(lane)).collect()
    }

    fn can_roll(&self, what: Reroll) -> bool {
        self.lanes.iter().any(|&lane| self.rolls(lane, what))
    }

    fn rolls(&self, lane: usize, what: Reroll) -> bool {
        let applies = |seed: PerLane| seed.of(lane).applies(self.played);
        what != Reroll::Values && applies(lane::RHYTHM_SEED)
            || what != Reroll::Rhythm && applies(lane::VALUE_SEED)
    }

    fn reroll(&mut self) {
        let both = Button::icon(Icon::Dice, "Re-roll").text("Re-roll").raised();
        for (button, what) in [
            (
                both.help(
                    "Gives these bars new values and a new rhythm. Pinned holds do not change.",
                ),
                Reroll::Both,
            ),
            (
                Button::new("Re-roll the values")
                    .text("Values")
                    .help("Gives these bars new values, and keeps their rhythm."),
                Reroll::Values,
            ),
            (
                Button::new("Re-roll the rhythm")
                    .text("Rhythm")
                    .help("Gives these bars a new rhythm."),
                Reroll::Rhythm,
            ),
        ] {
            if self.press(button.enabled(self.can_roll(what))) {
                let lanes = Vec::from_iter(
                    self.lanes.iter().copied().filter(|&lane| self.rolls(lane, what)),
                );
                self.apply(&lanes, |draft, lane, beats| draft.reroll(lane, beats, what));
            }
        }
        self.rest.cut_left(GROUP_GAP);
    }

    fn keep(&mut self, draft: &Draft) {
        let is_kept = self.lanes.iter().all(|&lane| draft.is_kept(lane, &self.beats));
        let button = Button::new("Keep")
            .help("Records these bars, so that Dice and the source's knobs do not change them.");
        if !self.press(button.lit(is_kept, theme::NEUTRAL)) {
            return;
        }
        let mut outcomes = Vec::new();
        let has_kept = self.apply(&self.with_mixed(&self.lanes), |draft, lane, beats| {
            draft.keep(lane, beats).map(|kept| outcomes.push((lane + 1, kept)))
        });
        let lane_with = |wanted| outcomes.iter().find(|(_, kept)| has_kept && *kept == wanted);
        if let Some((lane, _)) = lane_with(Kept::SeedsForLackOfRoom) {
            self.notices.warn(format!(
                "Only the seeds of lane {lane} were kept, because a patch has room for {} kept holds.",
                Edits::MAX_HOLDS
            ));
        } else if let Some((lane, _)) = lane_with(Kept::SeedsOfAFlowingLane) {
            self.notices.tell(format!(
                "Lane {lane} flows, so only its seeds were kept. Its other knobs still change these bars."
            ));
        }
    }

    fn vary(&mut self) {
        let button = Button::new("Vary")
            .help("Changes the value of some holds in these bars. You choose how many.")
            .small();
        let place = self.place(&button);
        let is_chosen =
            |(_, share): &(_, f64)| self.pieces.iter().all(|piece| piece.vary == *share);
        let chosen = SHARES.iter().position(is_chosen).unwrap_or(usize::MAX);
        let (response, names) = (button.respond(self.ui, place), SHARES.map(|(name, _)| name));
        if let Some(pressed) = menu(&response, "Share to vary", &names, chosen, theme::NEUTRAL) {
            let lanes = self.lanes.clone();
            self.apply(&lanes, |draft, lane, beats| draft.vary(lane, beats, SHARES[pressed].1));
        }
    }

    fn clear(&mut self) {
        let is_edited = self.pieces.iter().any(|piece| !piece.is_blank());
        let button = Button::new("Clear").help("Removes every edit in these bars.");
        if self.press(button.enabled(is_edited)) {
            self.apply(&self.lanes.clone(), Draft::clear);
        }
    }

    /// Shows the buttons Insert bars and Remove bars. They stand for a change to the whole song, so
    /// they ignore which lanes are selected. They move every lane that is on or has edits, and the
    /// lanes that are mixed into those, except any lane that cannot be edited. They also move the
    /// arrangement.
    fn move_song(&mut self) {
        let insert = Button::new("Insert bars")
            .help("Use this after inserting these bars in your DAW. It moves every lane, edit and stretch later to match.");
        let remove = Button::new("Remove bars").help(
            "Use this after deleting these bars in your DAW. It moves every lane, edit and stretch earlier to match.",
        );
        for (button, are_removed) in [(insert, false), (remove, true)] {
            if !self.press(button) {
                continue;
            }
            let settings = self.session.settings();
            let is_used =
                |&lane: &usize| song::is_ever_on(settings, lane) || edits::has_any(settings, lane);
            let mut lanes = self.with_mixed(&Vec::from_iter((0..LANES).filter(is_used)));
            lanes.reverse();
            let mut moves: Vec<(usize, Moved)> = Vec::new();
            let scenes = arrangement::moved(&settings.scenes, &self.beats, are_removed);
            let has_new_steps = |&lane: &usize| {
                let is_retimed = |scene| {
                    let clock = [lane::DIVISION, lane::RATE_HZ, lane::OFFSET];
                    clock
                        .iter()
                        .any(|handle| scenes::value(settings, scene, handle.of(lane)).is_some())
                };
                (0..SCENES).any(is_retimed)
            };
            let caveat = if lanes.iter().any(has_new_steps) { RETIMED } else { "" };
            let draft = Draft::new(self.session);
            let has_moved = edits::apply(self.session, self.notices, draft, |draft| {
                scenes.as_ref().map_err(String::clone)?;
                lanes.iter().try_for_each(|&lane| {
                    let moved = draft.move_song(lane, &self.beats, are_removed);
                    moved.map(|moved| moves.push((lane, moved)))
                })
            });
            if let (true, Ok(scenes)) = (has_moved, scenes) {
                self.session.set_scenes(&scenes);
                let bars = describe(&self.beats, self.session.bars());
                let done = if are_removed { "removed" } else { "inserted" };
                let is_exact = moves.iter().all(|(_, moved)| moved.is_exact);
                let how = if is_exact { "" } else { ", rounded to its nearest step" };
                let strays = moves.iter().rev().filter(|(_, moved)| moved.has_stray_passes);
                let strays = Vec::from_iter(strays.map(|(lane, _)| format!("lane {}", lane + 1)));
                if strays.is_empty() {
                    self.notices.tell(format!(
                        "{bars} {done}. Every lane has moved to match{how}.{caveat}"
                    ));
                } else {
                    self.notices.warn(format!(
                        "{bars} {done}. Check the loop of {}: some passes no longer line up with their bars.",
                        strays.join(" and ")
                    ));
                }
            }
        }
    }
}
