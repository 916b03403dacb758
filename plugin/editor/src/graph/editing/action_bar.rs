//! The row of buttons at the foot of the graph, which act on the selected bars.

use std::ops::Range;

use egui::{Rect, Ui};
use fermata_dsp::LANES;
use fermata_dsp::settings::Edits;

use super::looping;
use super::selection::Selection;
use crate::edits::{self, Draft, Kept, Moved, Piece, Refusal, Reroll};
use crate::handles::{PerLane, lane};
use crate::notice::Notices;
use crate::positions::describe;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, menu};

const SHARES: [(&str, f64); 6] =
    [("None", 0.0), ("10 %", 0.1), ("25 %", 0.25), ("50 %", 0.5), ("75 %", 0.75), ("100 %", 1.0)];
const GROUP_GAP: f32 = 12.0;

/// What the row of buttons needs while it is drawn in one frame.
struct ActionBar<'a, 'b> {
    ui: &'a Ui,
    session: &'a mut Session<'b>,
    notices: &'a mut Notices,
    beats: Range<f64>,
    lanes: Vec<usize>,
    /// The edits of `lanes` within `beats`, from [`Draft::pieces`].
    pieces: Vec<Piece>,
    rest: Rect,
}

/// What the user has asked to open. The bar only reports this, and the graph acts on it.
pub enum Asked {
    ToggleTakes,
    CopyTo,
    Export,
}

/// Shows the row of buttons for the selection, with `lane` as the selected lane.
pub fn show(
    ui: &Ui,
    session: &mut Session,
    notices: &mut Notices,
    selection: &mut Selection,
    lane: usize,
    shows_takes: bool,
    mut rect: Rect,
) -> Option<Asked> {
    let lanes = selection.lanes(session, lane);
    let unfit = edits::unfit(session.settings(), lane);
    let beats = selection.beats.clone()?;
    if Button::icon(Icon::Close, "Deselect").show(ui, rect.cut_right(rect.height())) {
        selection.beats = None;
        ui.request_repaint();
    }
    let draft = Draft::new(session);
    let pieces = lanes.iter().flat_map(|&lane| draft.pieces(lane, &beats)).collect();
    let mut bar = ActionBar { ui, session, notices, beats, lanes, pieces, rest: rect };
    let mut asked = None;

    if let Some(reason) = unfit.filter(|_| bar.lanes.is_empty()) {
        let used = Text::new(reason, Type::Label, theme::MUTED).announce(ui, bar.rest);
        bar.rest.min.x = used.right() + GROUP_GAP;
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
    asked
}

impl ActionBar<'_, '_> {
    fn place(&mut self, button: &Button) -> Rect {
        let place = self.rest.cut_left(button.width(self.ui.painter()));
        self.rest.cut_left(3.0);
        place
    }

    fn press(&mut self, button: Button) -> bool {
        let button = button.small();
        let place = self.place(&button);
        button.show(self.ui, place)
    }

    fn apply(
        &mut self,
        lanes: &[usize],
        mut action: impl FnMut(&mut Draft, usize, &Range<f64>) -> Result<(), Refusal>,
    ) -> bool {
        edits::apply(self.session, self.notices, |draft| {
            lanes.iter().try_for_each(|&lane| action(draft, lane, &self.beats))
        })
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
        let applies = |seed: PerLane| seed.of(lane).applies(self.session.settings());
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
    /// lanes that are mixed into those, except any lane that cannot be edited.
    fn move_song(&mut self) {
        let insert = Button::new("Insert bars")
            .help("Use this after inserting these bars in your DAW. It moves every lane and edit later to match.");
        let remove = Button::new("Remove bars").help(
            "Use this after deleting these bars in your DAW. It moves every lane and edit earlier to match.",
        );
        for (button, are_removed) in [(insert, false), (remove, true)] {
            if !self.press(button) {
                continue;
            }
            let settings = self.session.settings();
            let is_used = |&lane: &usize| settings.lanes[lane].on || edits::has_any(settings, lane);
            let mut lanes = self.with_mixed(&Vec::from_iter((0..LANES).filter(is_used)));
            lanes.reverse();
            let mut moves: Vec<(usize, Moved)> = Vec::new();
            let has_moved = self.apply(&lanes, |draft, lane, beats| {
                draft.move_song(lane, beats, are_removed).map(|moved| moves.push((lane, moved)))
            });
            if has_moved {
                let bars = describe(&self.beats, self.session.bars());
                let done = if are_removed { "removed" } else { "inserted" };
                let is_exact = moves.iter().all(|(_, moved)| moved.is_exact);
                let how = if is_exact { "" } else { ", rounded to its nearest step" };
                let strays = moves.iter().rev().filter(|(_, moved)| moved.has_stray_passes);
                let strays = Vec::from_iter(strays.map(|(lane, _)| format!("lane {}", lane + 1)));
                if strays.is_empty() {
                    self.notices
                        .tell(format!("{bars} {done}. Every lane has moved to match{how}."));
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
