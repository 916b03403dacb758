//! The text that a control shows for its value, and how typed text is read back. Both directions
//! are here, so that every control accepts whatever it shows.

use fermata_dsp::table::{SOURCES, Unit};
use fermata_patch::Setting;

use crate::handles::lane;
use crate::session::{Session, choices};
use crate::{slots, step_length};

/// How a control writes its setting's value.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// In the setting's own unit, or as the name of a choice.
    Own,
    /// For a lane's depth on Volume: the level that the lane turns the sound down to.
    Floor,
}

impl Notation {
    /// The setting's present value as text.
    pub fn reading(self, session: &Session, setting: &Setting) -> String {
        match (self, choices(setting)) {
            (Self::Floor, _) => floor_text(session.get(setting)),
            (Self::Own, []) => slots::reading(session, setting),
            (Self::Own, names) => choice_text(names[session.get(setting) as usize]),
        }
    }

    /// Sets a setting from typed text. Returns false if the text is not a valid value.
    pub fn enter(self, session: &mut Session, setting: &'static Setting, text: &str) -> bool {
        // A level is shown rounded, so applying its unchanged text would move the setting.
        if self == Self::Floor && text == self.reading(session, setting) {
            return true;
        }
        let lower = text.trim().to_lowercase();
        let value = if lane::TO_VOLUME.is(setting) {
            let Some(depth) = self.volume_depth(setting, &lower) else { return false };
            Some(depth)
        } else {
            let is_shown = |name: &&str| choice_text(name).to_lowercase() == lower;
            let choice = choices(setting).iter().position(is_shown).map(|index| index as f64);
            choice.or_else(|| step_length::parse(session, setting, &lower))
        };
        match value {
            Some(value) => session.turn(setting, value),
            None => return slots::enter(session, setting, text),
        }
        true
    }

    /// Tells the user what to type, after [`enter`](Self::enter) has refused a text.
    pub fn advice(self, session: &Session, setting: &Setting) -> String {
        if lane::TO_VOLUME.is(setting) {
            return "Volume only turns the sound down. Type a level such as -12 dB, or a depth such as 75 %.".to_owned();
        }
        if !choices(setting).is_empty() {
            return format!("{} must be one of the choices in its list.", setting.label);
        }
        let (low, high) = setting.range();
        let [low, high] = [low, high].map(|end| slots::format(session, setting, end));
        format!("{} must be from {low} to {high}.", setting.label)
    }

    /// The depth on Volume for lower-case `text`. Both Volume knobs accept a level and a percentage.
    /// A number with no unit is in the unit that the knob shows, except that a negative number can
    /// only be a level.
    fn volume_depth(self, setting: &Setting, text: &str) -> Option<f64> {
        let level = text.strip_prefix("to").unwrap_or(text).trim();
        let db = match level {
            "full" => Some(0.0),
            "silence" => Some(f64::NEG_INFINITY),
            _ => Unit::Db.parse(level),
        };
        match db.filter(|&db| self == Self::Floor || db < 0.0 || setting.parse(text).is_none()) {
            Some(db) => (db <= 0.0).then(|| 1.0 - 10_f64.powf(db / 20.0)),
            None => Unit::Percent.parse(text).filter(|&depth| depth >= 0.0),
        }
    }
}

/// The level that a depth on Volume turns the sound down to. A slight depth gets more decimals,
/// because "0 dB" would mean no depth at all.
fn floor_text(depth: f64) -> String {
    let db = 20.0 * (1.0 - depth).log10();
    let parts = if db > -0.1 { 1000.0 } else { 10.0 };
    match depth {
        0.0 => "full".to_owned(),
        1.0 => "to silence".to_owned(),
        _ => format!("to {} dB", (db * parts).round() / parts),
    }
}

/// The text to show for a choice, given its name in a preset. For example, `in-out-quad` becomes
/// "In out quad".
pub fn choice_text(choice: &str) -> String {
    if let Some(source) = SOURCES.iter().find(|source| source.name == choice) {
        // A source from FPS-R or sndkit also shows its original name, in brackets.
        return match source.label.contains(char::is_lowercase) && source.name != "rline" {
            true => source.plain_name.to_owned(),
            false => format!("{} ({})", source.plain_name, source.label),
        };
    }
    match choice {
        "cc" | "cv" | "rms" | "xor" | "or" | "and" | "not" => choice.to_uppercase(),
        "cc14" => "CC 14-bit".to_owned(),
        _ => {
            let mut letters = choice.chars();
            let first = letters.next().map(|letter| letter.to_ascii_uppercase());
            let rest = letters.map(|letter| if letter == '-' { ' ' } else { letter });
            first.into_iter().chain(rest).collect()
        }
    }
}
