//! The units of settings, and how numbers in them are shown to users and read back.

/// What a number measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// A plain number.
    None,
    /// A fraction, shown as a percentage. Presets store the fraction, such as 0.5 for 50 %.
    Percent,
    /// Steps of the lane's clock.
    Steps,
    /// Hertz.
    Hz,
    /// Milliseconds.
    Ms,
    /// Decibels.
    Db,
    /// A factor by which something is multiplied.
    Times,
    /// A MIDI note number, shown by name with 60 as C4.
    Note,
    /// From −1 to 1, shown as a percentage left or right.
    Pan,
}

const NOTE_NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

impl Unit {
    /// The unit's symbol, such as "Hz", for showing after a number in the form that presets store.
    /// It is empty if that number has no unit. A percentage, for example, is stored as a plain
    /// fraction.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Steps => "steps",
            Self::Hz => "Hz",
            Self::Ms => "ms",
            Self::Db => "dB",
            Self::None | Self::Percent | Self::Times | Self::Note | Self::Pan => "",
        }
    }

    pub(crate) fn format(self, value: f64) -> String {
        match self {
            Self::None => decimal(value),
            Self::Percent => format!("{} %", decimal(value * 100.0)),
            Self::Steps if value.abs() == 1.0 => format!("{value} step"),
            Self::Hz if value >= 1000.0 => format!("{} kHz", decimal(value / 1000.0)),
            Self::Steps | Self::Hz | Self::Ms | Self::Db => {
                format!("{} {}", decimal(value), self.symbol())
            }
            Self::Times => format!("{}x", decimal(value)),
            Self::Note => format!("{}{}", NOTE_NAMES[value as usize % 12], value as i32 / 12 - 1),
            Self::Pan if value == 0.0 => "centre".to_owned(),
            Self::Pan => {
                format!("{} {}", decimal(value.abs() * 100.0), if value < 0.0 { "L" } else { "R" })
            }
        }
    }

    /// Parses lower-case `text`, such as `2 khz`. A number with no unit is taken to be in the unit
    /// that users are shown, so `50` is 50 % for a percentage.
    pub fn parse(self, text: &str) -> Option<f64> {
        let text = text.replace('\u{2212}', "-");
        match (self, text.as_str()) {
            (Self::Pan, "c" | "centre" | "center") => return Some(0.0),
            (Self::Db, "-inf" | "-inf db") => return Some(f64::NEG_INFINITY),
            (Self::Note, name) if name.starts_with(char::is_alphabetic) => {
                return note_number(name);
            }
            _ => {}
        }
        let digits =
            text.find(|c: char| !c.is_ascii_digit() && !"+-.,".contains(c)).unwrap_or(text.len());
        let number = number(&text[..digits])?;
        match (self, text[digits..].trim()) {
            (Self::Percent | Self::Pan, "" | "%") | (Self::Pan, "r") => Some(number / 100.0),
            (Self::Pan, "l") => Some(-number / 100.0),
            (Self::Hz, "k" | "khz") | (Self::Ms, "s") => Some(number * 1000.0),
            (_, "") | (Self::Steps, "step" | "steps") | (Self::Hz, "hz") | (Self::Ms, "ms") => {
                Some(number)
            }
            (Self::Db, "db") | (Self::Times, "x" | "×") => Some(number),
            _ => None,
        }
    }
}

/// Formats a number without trailing zeros, and without the rounding error that scaling by 100 or
/// 1,000 leaves in its last digits.
fn decimal(value: f64) -> String {
    format!("{value:.8}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// Parses a number with a decimal point or comma. It refuses text such as "1,000", where the comma
/// could also separate thousands.
fn number(text: &str) -> Option<f64> {
    let ambiguous = text.split_once(',').is_some_and(|(whole, part)| {
        part.len() == 3 && !whole.trim_start_matches(['+', '-', '0']).is_empty()
    });
    if ambiguous { None } else { text.replace(',', ".").parse().ok() }
}

fn note_number(name: &str) -> Option<f64> {
    let (letter, rest) = name.split_at_checked(1)?;
    let natural = NOTE_NAMES.iter().position(|known| known.eq_ignore_ascii_case(letter))?;
    let (accidental, octave) = match rest.split_at_checked(1)? {
        ("#", octave) => (1.0, octave),
        ("b", octave) => (-1.0, octave),
        _ => (0.0, rest),
    };
    Some(natural as f64 + accidental + 12.0 * (f64::from(octave.trim().parse::<i8>().ok()?) + 1.0))
}
