//! The flags of `render` that are not fields of [`Render`](super::Render). That struct is part of
//! the released interface, and so cannot gain fields.

use fermata_dsp::Meter;

use crate::guest::GuestArgs;
use crate::time::Time;

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Options {
    /// The built-in sound to process when there is no input [default: pad]
    #[arg(
        long,
        value_name = "pad|drums",
        value_enum,
        conflicts_with = "input",
        hide_possible_values = true,
        help_heading = "Inputs"
    )]
    pub demo: Option<Demo>,
    /// Play a mono input on both sides, and write stereo
    #[arg(long, help_heading = "Inputs")]
    pub stereo: bool,
    /// Repeat the input, the sidechain and the notes of --midi-in until the render ends
    #[arg(long, help_heading = "Inputs")]
    pub loop_input: bool,
    /// Keep rendering for this long after the input stops, so that echoes ring out [default: 0]
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = "Time")]
    pub tail: Option<Time>,
    /// One time signature for the whole song, such as 7/8 [default: the MIDI file's, or else 4/4]
    #[arg(long, value_name = "N/D", value_parser = meter, allow_hyphen_values = true, help_heading = "Time")]
    pub meter: Option<Meter>,
    /// Write --cv as mono files for each lane that is on: OUT-lane1.wav, OUT-lane1-gate.wav and so on
    #[arg(long, requires = "cv", help_heading = "Outputs (at least one)")]
    pub cv_split: bool,
    #[command(flatten)]
    pub guest: GuestArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Demo {
    Pad,
    Drums,
}

/// Parses a time signature such as `7/8`. It accepts only those that a MIDI file can store.
fn meter(text: &str) -> Result<Meter, String> {
    let numbers = text.split_once('/').and_then(|(count, unit)| {
        Some((count.trim().parse::<u8>().ok()?, unit.trim().parse::<u8>().ok()?))
    });
    let numbers = numbers.filter(|(_, unit)| unit.is_power_of_two());
    numbers.and_then(|(count, unit)| Meter::new(count.into(), unit.into())).ok_or_else(|| {
        "write a time signature such as 7/8; the top number can be 1 to 255, \
         and the bottom number 1, 2, 4, 8, 16, 32, 64 or 128"
            .to_owned()
    })
}
