//! The pages of the lane panel, and the settings on each. Effects and sources supply their own
//! pages. Any other new setting of a lane needs a handle in `handles/lane.rs` and a place on a page
//! here.
//!
//! A setting that currently has no effect is hidden, and the controls after it move left.

use fermata_dsp::settings::{CvMode, LaneSettings, MidiSend};

use crate::handles::{PerLane, lane};
use crate::session::Session;
use crate::views::CardView;

/// Up to two rows of controls, shown in a card under a tab.
#[derive(Clone, Copy)]
pub struct Page {
    pub tab: &'static str,
    pub columns: usize,
    pub rows: [&'static [PerLane]; 2],
    /// A choice that affects the whole page. It is shown beside the card's title.
    pub corner: Option<PerLane>,
    /// A picture or an editor that fills the room that the controls leave.
    pub view: Option<CardView>,
    /// Whether the dice for the lane's seeds are shown at the end of the first row.
    pub has_dice: bool,
    /// Whether the page shows the lane's depths that are in use, in place of any rows.
    pub has_depths: bool,
    /// Whether the last column holds the meter of the audio feature, with its Low and High.
    pub has_feature_meter: bool,
    /// Text that is shown in place of the second row while that row is empty.
    pub note: &'static str,
}

impl Page {
    const fn new(tab: &'static str, columns: usize, rows: [&'static [PerLane]; 2]) -> Self {
        Self {
            tab,
            columns,
            rows,
            corner: None,
            view: None,
            has_dice: false,
            has_depths: false,
            has_feature_meter: false,
            note: "",
        }
    }

    const fn corner(mut self, choice: PerLane) -> Self {
        self.corner = Some(choice);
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

const CLOCK: [Page; 2] = [
    Page::new(
        "Rate",
        2,
        [&[lane::DIVISION, lane::RATE_HZ, lane::SWING], &[lane::OFFSET, lane::RESTART]],
    )
    .note("This lane runs on the clock of the lane that it is linked to."),
    Page::new(
        "Loop",
        3,
        [
            &[lane::LOOP_STEPS, lane::LOOP_VARIATION, lane::LOOP_EVOLVE],
            &[lane::LOOP_START, lane::LOOP_DIRECTION],
        ],
    )
    .note("You can also select bars above the graph and press Loop."),
];

const BARS: Page = Page::new("Bars", 2, [&[lane::FOLLOW_BARS], &[]])
    .note("Keeps a synced lane on the beat in bars that are not 4/4.");

const ONCE: Page = Page::new("Once", 2, [&[lane::ONCE], &[]])
    .note("Plays this many steps after each restart, like an envelope.");

const HITS: Page =
    Page::new("Hits", 2, [&[lane::REACT_BAND, lane::REACT_THRESHOLD_DB], &[]]).view(CardView::Hits);

/// The pages of the Clock card. A lane that restarts gets the Once page, and a lane that uses hits
/// gets the Hits page. The card is narrow, so these take the place of Bars unless the lane can
/// follow bars too.
pub fn clock(session: &Session, lane: usize) -> Vec<Page> {
    let applies = |handle: PerLane| handle.of(lane).applies(session.settings());
    let hits = applies(lane::REACT_BAND).then_some(HITS);
    let once = applies(lane::ONCE).then_some(ONCE);
    let has_room = once.is_none() && hits.is_none();
    let bars = (has_room || applies(lane::FOLLOW_BARS)).then_some(BARS);
    CLOCK.into_iter().chain(bars).chain(once).chain(hits).collect()
}

pub const SHAPE: [Page; 5] = [
    Page::new("Values", 3, [&[lane::SPREAD, lane::BIAS, lane::LEVELS], &[]]).view(CardView::Spread),
    Page::new(
        "Move",
        3,
        [&[lane::MOVE, lane::LEAD, lane::HOLD_SHAPE], &[lane::HOLD_AMOUNT, lane::HOLD_CHANCE]],
    )
    .corner(lane::EASE)
    .view(CardView::Ease),
    Page::new("Rule", 3, [&[lane::RULE, lane::PHRASE], &[]])
        .note("If a new value breaks the rule, the lane keeps its old one. The rule starts again with each phrase."),
    Page::new(
        "Link",
        3,
        [&[lane::LINK_LANE, lane::LINK_MODE], &[lane::LINK_AMOUNT, lane::LINK_CLOCKED]],
    )
    .note("Lanes 2 to 4 can be driven by an earlier lane, or mixed with it."),
    Page::new("Bank", 3, [&[], &[]]).view(CardView::Bank),
];

const DEPTHS: Page =
    Page { has_depths: true, ..Page::new("Depths", 4, [&[], &[]]).corner(lane::POLARITY) };

/// The two note settings that do not fit on the MIDI page. A lane without notes has no such page.
const PLAYING: Page = Page::new("Play", 4, [&[lane::MIDI_ACCENT, lane::MIDI_FOLLOW], &[]]);

fn in_two_rows(handles: &'static [PerLane], first: usize) -> [&'static [PerLane]; 2] {
    handles.split_at(first.min(handles.len())).into()
}

const NOTES: Page = Page::new(
    "MIDI",
    4,
    [
        &[lane::MIDI_CHANNEL, lane::MIDI_ROOT, lane::MIDI_SCALE],
        &[lane::MIDI_OCTAVES, lane::MIDI_GATE, lane::MIDI_VELOCITY, lane::MIDI_CHANCE],
    ],
)
.corner(lane::MIDI_SEND);

const CONTROLLERS: Page = Page::new("MIDI", 4, [&[lane::MIDI_CHANNEL, lane::MIDI_CC], &[]])
    .corner(lane::MIDI_SEND)
    .note("Sends this lane to other plugins and to hardware, as a controller or as notes.");

const CV: Page = Page::new("CV", 4, [&[lane::CV, lane::MIDI_GATE], &[]])
    .note("Each lane's value and gate have their own outputs in Fermata CV and the standalone.");

const PITCH_CV: Page =
    Page::new("CV", 4, [CV.rows[0], &[lane::MIDI_SCALE, lane::MIDI_ROOT, lane::MIDI_OCTAVES]]);

const RANGE: Page = Page::new("Range", 4, [&[lane::MIN, lane::MAX], &[]]).view(CardView::Spread);

const REACT: Page = Page::new(
    "React",
    4,
    [
        &[lane::REACT_AMOUNT, lane::REACT_FEATURE],
        &[lane::REACT_MODE, lane::REACT_ATTACK_MS, lane::REACT_RELEASE_MS],
    ],
)
.corner(lane::REACT_INPUT);

/// The pages of the Outputs card. MIDI notes and CV share the settings for gate and scale, so those
/// appear on whichever page uses them.
pub fn outputs(lane: &LaneSettings) -> [Page; 6] {
    let midi = if lane.midi.send == MidiSend::Note { NOTES } else { CONTROLLERS };
    let cv = if lane.cv == CvMode::Pitch { PITCH_CV } else { CV };
    let react = match lane.react.amount > 0.0 {
        true => Page { has_feature_meter: true, ..REACT },
        false => REACT.view(CardView::Starters),
    };
    [DEPTHS, midi, PLAYING, cv, RANGE, react]
}

const SEEDS: Page = Page::new(
    "Seeds",
    4,
    [&[lane::RHYTHM_SEED, lane::VALUE_SEED, lane::EDITION], &[lane::HASHED, lane::STAIR_STEPS]],
);

const CURVE: Page =
    Page::new("Curve", 5, [&[lane::KEYS_STEPS], &[lane::SAMPLE]]).view(CardView::Keys);

/// The pages of the Source card: first the source's own, each with a picture if its second row is
/// free. Then comes the Curve page if the lane uses a drawn curve, and last the Seeds page.
pub fn source(lane: &LaneSettings, plays_drawn_curve: bool) -> Vec<Page> {
    let source = lane.chosen_source();
    let view = match source.name {
        "qs" => CardView::Streams,
        "attractor" => CardView::Phrases,
        "life" => CardView::Cells,
        "euclid" => CardView::Pulses,
        name if source.flows || name == "walk" => CardView::Steps,
        _ => CardView::Holds,
    };
    let own = PerLane::pages_of(source).iter().enumerate().map(|(place, (tab, handles))| {
        let (rows, is_main) = (in_two_rows(handles, 3), place == 0);
        let page = Page::new(tab, if is_main { 3 } else { 4 }, rows);
        Page { has_dice: is_main, view: rows[1].is_empty().then_some(view), ..page }
    });
    own.chain(plays_drawn_curve.then_some(CURVE)).chain([SEEDS]).collect()
}
