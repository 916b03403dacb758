//! Which of a lane's settings stand together. A new setting needs its key added to one page here.
//!
//! A setting that the table says does not apply is left out, and its neighbours close up.

use fermata_dsp::settings::{CvMode, LaneSettings, MidiSend, QsWave, SourceKind};

use crate::views::View;

/// Up to two rows of controls, shown in a card under a tab.
#[derive(Clone, Copy)]
pub struct Page {
    pub tab: &'static str,
    pub columns: usize,
    pub rows: [&'static [&'static str]; 2],
    /// A choice that governs the whole page, beside the card's title.
    pub corner: Option<&'static str>,
    /// Takes the room that the controls leave.
    pub view: Option<View>,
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

    const fn view(mut self, view: View) -> Self {
        self.view = Some(view);
        self
    }

    const fn note(mut self, note: &'static str) -> Self {
        self.note = note;
        self
    }
}

pub const CLOCK: [Page; 2] = [
    Page::new("Rate", 2, [&["division", "rate_hz", "swing"], &["offset", "restart"]]),
    Page::new("Loop", 2, [&["loop.steps", "loop.start"], &["loop.variation"]])
        .note("Or drag across the graph to loop a stretch."),
];

pub const SHAPE: [Page; 5] = [
    Page::new("Values", 3, [&["spread", "bias", "levels"], &[]]).view(View::Spread),
    Page::new("Move", 3, [&["move", "ease"], &[]]).view(View::Ease),
    Page::new("Rule", 3, [&["rule", "phrase"], &[]])
        .note("A rule keeps the old value unless the new one passes. Each phrase starts afresh."),
    Page::new("Link", 3, [&["link.lane", "link.mode"], &["link.amount"]])
        .note("Lanes 2 to 4 can nest in an earlier lane, or mix with it."),
    Page::new("Bank", 3, [&[], &[]]).view(View::Bank),
];

const EFFECTS: Page = Page::new(
    "Effects",
    4,
    [&["to.cutoff", "to.resonance", "to.gain", "to.pan"], &["to.width", "to.drift", "to.crush"]],
)
.corner("polarity");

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

const RANGE: Page = Page::new("Range", 4, [&["min", "max"], &[]]).view(View::Spread);

const REACT: Page = Page::new(
    "React",
    4,
    [&["react.amount", "react.feature"], &["react.mode", "react.attack_ms", "react.release_ms"]],
)
.corner("react.input")
.note("Turn up Amount to let the audio scale, duck or blend with this lane.");

/// Notes and CV share their gate and their scale, which show on the pages where they are in use.
pub fn outputs(lane: &LaneSettings) -> [Page; 5] {
    let midi = if lane.midi.send == MidiSend::Note { NOTES } else { CONTROLLERS };
    let cv = if lane.cv == CvMode::Pitch { PITCH_CV } else { CV };
    [EFFECTS, midi, cv, RANGE, REACT]
}

const SEEDS: Page =
    Page::new("Seeds", 4, [&["rhythm_seed", "value_seed", "edition"], &["hashed", "stair_steps"]]);

const KEYS: Page = Page::new("Keys", 5, [&["keys.steps"], &["sample"]]).view(View::Keys);

/// The few settings that matter most, over a view.
const fn main(keys: &'static [&'static str], view: View) -> Page {
    Page { has_dice: true, ..Page::new("Main", 3, [keys, &[]]).view(view) }
}

const fn more(tab: &'static str, rows: [&'static [&'static str]; 2]) -> Page {
    Page::new(tab, 4, rows)
}

pub fn source(lane: &LaneSettings) -> Vec<Page> {
    let mut pages = match lane.source {
        SourceKind::Sm => vec![
            main(&["sm.min_hold", "sm.max_hold", "sm.reseed"], View::Holds),
            more("More", [&["sm.inner", "sm.outer", "sm.one_line"], &[]]).view(View::Holds),
        ],
        SourceKind::Tm => vec![
            main(&["tm.period_a", "tm.period_b", "tm.switch"], View::Holds),
            more("More", [&["tm.inner", "tm.outer"], &[]]).view(View::Holds),
        ],
        SourceKind::Qs => vec![
            main(&["qs.freq", "qs.ratio", "qs.switch"], View::Streams),
            more(
                "Levels",
                [
                    &["qs.quantise", "qs.min_levels", "qs.max_levels"],
                    &[
                        "qs.level_hold_1",
                        "qs.level_hold_2",
                        "qs.level_offset_1",
                        "qs.level_offset_2",
                    ],
                ],
            ),
            more("Waves", [&["qs.wave", "qs.offset_1", "qs.offset_2"], &[]]).view(View::Streams),
        ],
        SourceKind::Bd => vec![
            main(&["bd.block", "bd.streams", "bd.combine"], View::Holds),
            more(
                "More",
                [&["bd.op", "bd.shift", "bd.shift_bits"], &["bd.stream_offset", "bd.value_offset"]],
            ),
        ],
        SourceKind::RLine => vec![main(&["rline.seed", "rline.jitter", "sample"], View::Steps)],
        SourceKind::Noise => vec![
            main(&["noise.kind", "noise.octaves", "noise.warp"], View::Steps),
            more("More", [&["noise.lacunarity", "noise.gain", "sample"], &[]]).view(View::Steps),
        ],
        SourceKind::Wave => vec![main(&["wave.shape", "wave.steps", "sample"], View::Steps)],
        SourceKind::Keys => vec![KEYS],
    };
    if lane.source == SourceKind::Qs && lane.qs.wave == QsWave::Keys {
        pages.push(KEYS);
    }
    pages.push(SEEDS);
    pages
}
