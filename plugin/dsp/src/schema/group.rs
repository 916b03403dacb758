//! The headings under which settings are listed.

/// The stage of the signal path that a setting belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Group {
    /// The patch as a whole.
    Global,
    /// The effect knobs.
    Fx,
    /// A lane's on/off switch and its clock.
    Clock,
    /// A lane's seeds.
    Seeds,
    /// A lane's loop.
    Loop,
    /// A lane's choice of source, the settings that several sources share, and the settings of
    /// sources that have no group of their own.
    Source,
    /// Stacked Modulo.
    Sm,
    /// Toggled Modulo.
    Tm,
    /// Quantised Switching.
    Qs,
    /// Bitwise Decode.
    Bd,
    /// R-Line.
    RLine,
    /// Fractal noise.
    Noise,
    /// The plain LFO.
    Wave,
    /// The drawn curve.
    Keys,
    /// A lane's rule.
    Rule,
    /// The distribution of a lane's values.
    Shape,
    /// A lane's move from one hold to the next.
    Move,
    /// A lane's link to an earlier lane.
    Link,
    /// A lane's lowest and highest output, `min` and `max`.
    Range,
    /// How a lane follows the audio.
    React,
    /// How far a lane turns the effect knobs.
    Depths,
    /// The MIDI settings of a lane or of the whole patch.
    Midi,
    /// A lane's control voltage.
    Cv,
    /// The time effect.
    Time,
    /// The echo.
    Echo,
    /// The band of frequencies that the effects work in.
    Band,
    /// The figure within a lane's holds.
    Hold,
    /// The slots that turn a guest's parameters, and the lanes' depths for them.
    Slots,
    /// The scenes' amounts, and the MIDI keys that play them.
    Scenes,
}

impl Group {
    /// The group's heading.
    pub fn name(self) -> &'static str {
        match self {
            Self::Global => "Global",
            Self::Fx => "Effects",
            Self::Clock => "Clock",
            Self::Seeds => "Seeds",
            Self::Source => "Source",
            Self::Rule => "Rule",
            Self::Shape => "Shape",
            Self::Move => "Move",
            Self::Range => "Range",
            Self::Depths => "Depths",
            Self::Cv => "CV",
            Self::Slots => "Slots",
            Self::Scenes => "Scenes",
            prefixed => prefixed.prefix(),
        }
    }

    /// The word that goes before a label to make the setting's full name, such as "Loop" in "Loop
    /// Steps". It is empty if the group's labels are clear on their own.
    pub(crate) fn prefix(self) -> &'static str {
        match self {
            Self::Loop => "Loop",
            Self::Sm => "SM",
            Self::Tm => "TM",
            Self::Qs => "QS",
            Self::Bd => "BD",
            Self::RLine => "R-Line",
            Self::Noise => "Noise",
            Self::Wave => "Wave",
            Self::Keys => "Keys",
            Self::Link => "Link",
            Self::React => "React",
            Self::Depths => "To",
            Self::Midi => "MIDI",
            Self::Time => "Time",
            Self::Echo => "Echo",
            Self::Band => "Band",
            Self::Hold => "Hold",
            _ => "",
        }
    }
}
