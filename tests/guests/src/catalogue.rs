//! The guests, with their ports and parameters.

use crate::parameter::{Parameter, Role};

pub const VENDOR: &str = "Fermata Tests";
pub const VERSION: &str = "1.0.0";

/// No guest has more parameters than this.
pub const MOST_PARAMETERS: usize = 32;

/// The latency in samples for each choice of [`LATENCY`].
pub const LATENCIES: [u32; 4] = [0, 64, 480, 5000];

const SWITCH: &[&str] = &["Off", "On"];

// No ID is also an index, so that a host which confuses the two is found out.
pub const GAIN: Parameter = Parameter::new(100, "Gain", 1.0).range(0.0, 2.0);
pub const FREQUENCY: Parameter =
    Parameter { unit: "Hz", ..Parameter::new(101, "Frequency", 440.0).range(20.0, 20000.0) };
const MODE: Parameter =
    Parameter::new(102, "Mode", 0.0).choices(&["Clean", "Warm", "Bright", "Dark"]);
pub const METER: Parameter = Parameter::new(103, "Meter", 0.0).role(Role::Meter);
pub const SIDECHAIN: Parameter = Parameter::new(104, "Sidechain", 0.0);
pub const LEFT: Parameter = Parameter::new(110, "Left", 0.0);
pub const RIGHT: Parameter = Parameter::new(111, "Right", 0.0).choices(&[
    "Frequency",
    "Position",
    "Tempo",
    "Offline",
    "Playing",
    "Beats per bar",
]);
pub const LEVEL: Parameter = Parameter::new(120, "Level", 1.0);
pub const VOLUME: Parameter = Parameter::new(121, "CC 7", 1.0).role(Role::Midi);
pub const LATENCY: Parameter =
    Parameter::new(130, "Latency", 0.0).choices(&["0", "64", "480", "5000"]);
pub const MORE: Parameter = Parameter::new(140, "More", 0.0).choices(SWITCH);
pub const ADDED: Parameter = Parameter::new(141, "Added", 1.0);
pub const KNOB: Parameter = Parameter::new(150, "Knob", 0.25);
pub const TURN: Parameter = Parameter::new(151, "Turn", 0.0).choices(&["Off", "Knob", "Frequency"]);
pub const DIRTY: Parameter = Parameter::new(152, "Dirty", 0.0).choices(SWITCH);
pub const WAKE: Parameter = Parameter::new(153, "Wake", 0.0).role(Role::Wake);
pub const BROKEN: Parameter = Parameter::new(160, "Broken", 1.0).choices(SWITCH);
pub const FIRST: Parameter = Parameter::new(180, "First", 0.0);
pub const SECOND: Parameter = Parameter::new(181, "Second", 0.0);

const OF_GAIN: &[Parameter] = &[
    GAIN,
    FREQUENCY,
    MODE,
    METER,
    SIDECHAIN,
    Parameter::new(201, "Extra 1", 0.5),
    Parameter::new(202, "Extra 2", 0.5),
    Parameter::new(203, "Extra 3", 0.5),
    Parameter::new(204, "Extra 4", 0.5),
    Parameter::new(205, "Extra 5", 0.5),
    Parameter::new(206, "Extra 6", 0.5),
    Parameter::new(207, "Extra 7", 0.5),
    Parameter::new(208, "Extra 8", 0.5),
    Parameter::new(209, "Extra 9", 0.5),
    Parameter::new(210, "Extra 10", 0.5),
    Parameter::new(211, "Extra 11", 0.5),
    Parameter::new(212, "Extra 12", 0.5),
    Parameter::new(213, "Extra 13", 0.5),
    Parameter::new(214, "Extra 14", 0.5),
    Parameter::new(215, "Extra 15", 0.5),
    Parameter::new(216, "Extra 16", 0.5),
];

// The `text` module sends U+FFFD as something that is not valid in the format's encoding.
const AWKWARD_NAME: &str = "Test Names <b>&\"a\", 'b'\n\x1b[31mé音\u{fffd}";
const AWKWARD_VENDOR: &str = "=1+1 <i>&\"c\", 'd'\n\x1b[2Jß🎹\u{fffd}";
const AWKWARD_CHOICES: &[&str] = &[
    "</text><b>&amp;",
    "\"a\", 'b' \\",
    "one\ntwo",
    "\x1b[31mred",
    "=1+1",
    "Größe 音量 🎹",
    "bad \u{fffd} text",
];
const OF_NAMES: &[Parameter] = &[
    Parameter::new(170, "</text><script>alert(1)</script>&amp;", 0.5),
    Parameter::new(171, "Say \"a\", 'b' \\", 0.5),
    Parameter::new(172, "Two\nlines \x1b[31mred", 0.5),
    Parameter { unit: "<\"\x1b[0m\n>", ..Parameter::new(173, "=SUM(A1,A2)", 0.5) },
    Parameter::new(174, "Größe 音量 🎹", 0.5),
    Parameter::new(175, "Bad \u{fffd} text", 0.0).choices(AWKWARD_CHOICES),
    Parameter::new(176, "Twin", 0.25),
    Parameter::new(177, "Twin", 0.75),
    Parameter::new(178, "Fixed", 1.0).range(1.0, 1.0),
    Parameter::new(179, "Unbounded", 0.5).range(f64::NAN, f64::NAN),
];

/// What a guest does.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Gain,
    Probe,
    Mono,
    Synth,
    Delay,
    Transposer,
    Shifter,
    Turner,
    NotANumber,
    NoLayout,
    Stubborn,
    Thru,
    Pair,
}

/// How a guest takes notes. The dialects matter only to a CLAP.
#[derive(Clone, Copy, PartialEq)]
pub enum Notes {
    None,
    /// Notes in CLAP's dialect, and only controllers as MIDI.
    Clap,
    Midi,
    Either,
}

pub struct Guest {
    pub kind: Kind,
    pub id: &'static str,
    pub name: &'static str,
    pub vendor: &'static str,
    /// The channels of each audio input, the main one first.
    pub inputs: &'static [u32],
    /// The channels of each audio output, the main one first.
    pub outputs: &'static [u32],
    pub notes: Notes,
    /// Every parameter that it can have, whether or not that is listed now.
    pub parameters: &'static [Parameter],
}

const fn effect(
    kind: Kind,
    id: &'static str,
    name: &'static str,
    parameters: &'static [Parameter],
) -> Guest {
    Guest {
        kind,
        id,
        name,
        vendor: VENDOR,
        inputs: &[2],
        outputs: &[2],
        notes: Notes::None,
        parameters,
    }
}

const fn synth(id: &'static str, name: &'static str, notes: Notes) -> Guest {
    Guest {
        inputs: &[],
        outputs: &[2, 2],
        notes,
        ..effect(Kind::Synth, id, name, &[LEVEL, LATENCY, VOLUME])
    }
}

/// A VST3's class ID comes from its place here, so add new guests at the end.
pub static GUESTS: [Guest; 15] = [
    Guest { inputs: &[2, 2], ..effect(Kind::Gain, "test.gain", "Test Gain", OF_GAIN) },
    effect(Kind::Probe, "test.probe", "Test Probe", &[LEFT, RIGHT, FREQUENCY]),
    Guest { inputs: &[1], outputs: &[1], ..effect(Kind::Mono, "test.mono", "Test Mono", &[GAIN]) },
    synth("test.synth", "Test Synth", Notes::Clap),
    synth("test.midi-synth", "Test MIDI Synth", Notes::Midi),
    effect(Kind::Delay, "test.delay", "Test Delay", &[Parameter { default: 2.0, ..LATENCY }]),
    Guest {
        notes: Notes::Either,
        ..effect(Kind::Transposer, "test.transposer", "Test Transposer", &[])
    },
    effect(Kind::Shifter, "test.shifter", "Test Shifter", &[ADDED, GAIN, MORE]),
    Guest {
        notes: Notes::Either,
        ..effect(Kind::Turner, "test.turner", "Test Turner", &[KNOB, FREQUENCY, TURN, DIRTY, WAKE])
    },
    effect(Kind::NotANumber, "test.nan", "Test NaN", &[BROKEN]),
    effect(Kind::NoLayout, "test.no-layout", "Test No Layout", &[GAIN]),
    Guest {
        inputs: &[6],
        outputs: &[6],
        ..effect(Kind::Thru, "test.surround", "Test Surround", &[])
    },
    effect(Kind::Stubborn, "test.stubborn", "Test Stubborn", &[GAIN]),
    Guest { vendor: AWKWARD_VENDOR, ..effect(Kind::Thru, "test.names", AWKWARD_NAME, OF_NAMES) },
    Guest {
        notes: Notes::Either,
        ..effect(Kind::Pair, "test.pair", "Test Pair", &[FIRST, SECOND, WAKE])
    },
];

impl Guest {
    pub fn index_of(&self, id: u32) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.id == id)
    }

    pub fn parameter(&self, id: u32) -> Option<&'static Parameter> {
        self.index_of(id).map(|index| &self.parameters[index])
    }

    /// The parameters that exist while Test Shifter's "More" is on or off.
    pub fn listed(&self, is_more: bool) -> impl Iterator<Item = &'static Parameter> + use<> {
        let absent = if is_more { GAIN.id } else { ADDED.id };
        self.parameters.iter().filter(move |parameter| parameter.id != absent)
    }

    pub fn audio_ports(&self, is_input: bool) -> &'static [u32] {
        if is_input { self.inputs } else { self.outputs }
    }

    pub fn has_note_port(&self, is_input: bool) -> bool {
        if is_input { self.notes != Notes::None } else { self.kind == Kind::Transposer }
    }
}

pub fn port_name(is_input: bool, index: usize) -> &'static str {
    match (is_input, index) {
        (true, 0) => "Input",
        (true, _) => "Sidechain",
        (false, 0) => "Output",
        (false, _) => "Aux",
    }
}
