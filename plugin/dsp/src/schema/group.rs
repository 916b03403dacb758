//! The headings under which settings are listed.

/// The stage that a setting belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Group {
    /// The patch as a whole.
    Global,
    /// The effect knobs.
    Fx,
    /// A lane's switch and clock.
    Clock,
    /// Its seeds.
    Seeds,
    /// Its loop.
    Loop,
    /// Its choice of source, what several share, and those sources with no group of their own.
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
    /// Its rule.
    Rule,
    /// Its distribution of values.
    Shape,
    /// Its move between holds.
    Move,
    /// Its link to an earlier lane.
    Link,
    /// Its range.
    Range,
    /// How it listens.
    React,
    /// How far it turns the effect knobs.
    Depths,
    /// MIDI, a lane's or the patch's.
    Midi,
    /// Its control voltage.
    Cv,
    /// The time effect.
    Time,
    /// The echo.
    Echo,
    /// The band that the effects work in.
    Band,
    /// The figure within a lane's holds.
    Hold,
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
            prefixed => prefixed.prefix(),
        }
    }

    /// What goes before a label that would not stand alone.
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
