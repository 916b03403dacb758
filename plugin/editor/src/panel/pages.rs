//! Which of a lane's settings stand together. Effects and sources bring their own pages, and
//! any other new setting needs its key added to one here.
//!
//! A setting that the table says does not apply is left out, and its neighbours close up.

use std::sync::LazyLock;

use fermata_dsp::settings::{CvMode, LaneSettings, MidiSend};
use fermata_dsp::table::knobs_as_shown;

use crate::views::CardView;

/// Up to two rows of controls, shown in a card under a tab.
#[derive(Clone, Copy)]
pub struct Page {
    pub tab: &'static str,
    pub columns: usize,
    pub rows: [&'static [&'static str]; 2],
    /// A choice that governs the whole page, beside the card's title.
    pub corner: Option<&'static str>,
    /// Takes the room that the controls leave.
    pub view: Option<CardView>,
    /// The dice for the lane's seeds stand at the end of the first row.
    pub has_dice: bool,
    /// Stands in for the second row while nothing in it applies.
    pub note: &'static str,
}

impl Page {
    const fn new(tab: &'static str, columns: usize, rows: [&'static [&'static str]; 2]) -> Self {
        Self { tab, columns, rows, corner: None, view: None, has_dice: false, note: "" }
    }

    const fn corner(mut self, key: &'static str) -> Self {
        self.corner = Some(key);
        self
    }

    const fn view(mut self, view: CardView) -> Self {
        self.view = Some(view);
        self
    }

    const fn note(mut self, note: &'static str) -> Self {
        self.note = note;
        self
    }
}

pub const CLOCK: [Page; 3] = [
    Page::new("Rate", 2, [&["division", "rate_hz", "swing"], &["offset", "restart"]])
        .note("This lane runs on the clock of the lane that it is linked to."),
    Page::new(
        "Loop",
        3,
        [&["loop.steps", "loop.variation", "loop.evolve"], &["loop.start", "loop.direction"]],
    )
    .note("Or select bars over the graph, and press Loop."),
    Page::new("Bars", 2, [&["follow_bars"], &[]])
        .note("Keeps a synced lane on the beat in bars that are not 4/4."),
];

pub const SHAPE: [Page; 5] = [
    Page::new("Values", 3, [&["spread", "bias", "levels"], &[]]).view(CardView::Spread),
    Page::new("Move", 3, [&["move", "lead", "hold.shape"], &["hold.amount", "hold.chance"]])
        .corner("ease")
        .view(CardView::Ease),
    Page::new("Rule", 3, [&["rule", "phrase"], &[]])
        .note("A rule keeps the old value unless the new one passes. Each phrase starts afresh."),
    Page::new("Link", 3, [&["link.lane", "link.mode"], &["link.amount", "link.clocked"]])
        .note("Lanes 2 to 4 can nest in an earlier lane, or mix with it."),
    Page::new("Bank", 3, [&[], &[]]).view(CardView::Bank),
];

/// A depth for each knob, in the order of the knobs. The second page also has what the notes' has no room for.
fn depths() -> [Page; 2] {
    static KEYS: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let depths = knobs_as_shown().iter().map(|knob| knob.depth_key);
        depths.chain(["midi.accent", "midi.follow"]).collect()
    });
    let (first, more) = KEYS.split_at(8);
    [("Depths", first), ("More", more)]
        .map(|(tab, keys)| Page::new(tab, 4, in_two_rows(keys, 4)).corner("polarity"))
}

fn in_two_rows(keys: &'static [&'static str], first: usize) -> [&'static [&'static str]; 2] {
    keys.split_at(first.min(keys.len())).into()
}

const NOTES: Page = Page::new(
    "MIDI",
    4,
    [
        &["midi.channel", "midi.root", "midi.scale"],
        &["midi.octaves", "midi.gate", "midi.velocity", "midi.chance"],
    ],
)
.corner("midi.send");

const CONTROLLERS: Page = Page::new("MIDI", 4, [&["midi.channel", "midi.cc"], &[]])
    .corner("midi.send")
    .note("Sends this lane to other plugins and to hardware, as a controller or as notes.");

const CV: Page = Page::new("CV", 4, [&["cv", "midi.gate"], &[]])
    .note("Each lane's value and gate have their own outputs in Fermata CV and the standalone.");

const PITCH_CV: Page =
    Page::new("CV", 4, [CV.rows[0], &["midi.scale", "midi.root", "midi.octaves"]]);

const RANGE: Page = Page::new("Range", 4, [&["min", "max"], &[]]).view(CardView::Spread);

const REACT: Page = Page::new(
    "React",
    4,
    [&["react.amount", "react.feature"], &["react.mode", "react.attack_ms", "react.release_ms"]],
)
.corner("react.input");

/// Notes and CV share their gate and their scale, which show on the pages where they are in use.
pub fn outputs(lane: &LaneSettings) -> Vec<Page> {
    let midi = if lane.midi.send == MidiSend::Note { NOTES } else { CONTROLLERS };
    let cv = if lane.cv == CvMode::Pitch { PITCH_CV } else { CV };
    let react = if lane.react.amount > 0.0 { REACT } else { REACT.view(CardView::Starters) };
    depths().into_iter().chain([midi, cv, RANGE, react]).collect()
}

const SEEDS: Page =
    Page::new("Seeds", 4, [&["rhythm_seed", "value_seed", "edition"], &["hashed", "stair_steps"]]);

const KEYS: Page = Page::new("Curve", 5, [&["keys.steps"], &["sample"]]).view(CardView::Keys);

/// The source's own pages, each over a view if there is room, then those that sources share.
pub fn source(lane: &LaneSettings, plays_drawn_curve: bool) -> Vec<Page> {
    let source = lane.chosen_source();
    let view = match source.name {
        "qs" => CardView::Streams,
        "attractor" => CardView::Phrases,
        "life" => CardView::Cells,
        name if source.flows || name == "walk" => CardView::Steps,
        _ => CardView::Holds,
    };
    let own = source.pages.iter().enumerate().map(|(place, &(tab, keys))| {
        let (rows, is_main) = (in_two_rows(keys, 3), place == 0);
        let page = Page::new(tab, if is_main { 3 } else { 4 }, rows);
        Page { has_dice: is_main, view: rows[1].is_empty().then_some(view), ..page }
    });
    own.chain(plays_drawn_curve.then_some(KEYS)).chain([SEEDS]).collect()
}
