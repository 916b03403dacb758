//! Cleans up and shortens a guest's text, so that it is safe to show. A guest, or a preset that
//! names one, can supply any text.

/// The most characters of a name that are shown.
const NAME_CHARS: usize = 80;
/// The most characters of a parameter's value that are shown.
const VALUE_CHARS: usize = 24;
/// The most characters of a message that are shown. A message may quote names and paths.
const MESSAGE_CHARS: usize = 500;

pub fn name(text: &str) -> String {
    line(text, NAME_CHARS)
}

pub fn value(text: &str) -> String {
    line(text, VALUE_CHARS)
}

/// A parameter's value as text to show. Many guests print six decimals, as in `399.999260 Hz`,
/// which is hard to read and too wide for the graph. So a number with six or more decimals is
/// rounded to about four digits.
pub fn reading(text: &str) -> String {
    let text = text.trim();
    let is_numeric = |c: char| c.is_ascii_digit() || matches!(c, '.' | '-');
    let (number, unit) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
    let is_long = number.split_once('.').is_some_and(|(_, decimals)| decimals.len() >= 6);
    let Some(number) = number.parse::<f64>().ok().filter(|_| is_long) else { return value(text) };
    let decimals = [1000.0, 100.0, 1.0, 0.1].iter().filter(|&&step| number.abs() < step).count();
    let rounded = format!("{number:.decimals$}");
    let is_zero = rounded.parse() == Ok(0.0);
    value(&format!("{}{unit}", if is_zero { "0.00" } else { &rounded }))
}

/// A message as one line of limited length. Its first letter is made a capital if its first word
/// has only lower-case letters, so that a file name such as `eq.clap` is left as it is.
pub fn message(text: &str) -> String {
    let mut message = line(text, MESSAGE_CHARS);
    let is_plain = |word: &str| word.bytes().all(|byte| byte.is_ascii_lowercase());
    if message.split_once(' ').is_some_and(|(first, _)| is_plain(first)) {
        message[..1].make_ascii_uppercase();
    }
    message
}

/// `text` as one line of at most `most` characters, without the characters that would break the
/// line or reverse the words around it.
pub fn line(text: &str, most: usize) -> String {
    let steers = |c: char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let words = text.split(|c: char| c.is_whitespace() || c.is_control() || steers(c));
    let words = words.filter(|word| !word.is_empty());
    let mut chars = words.flat_map(|word| std::iter::once(' ').chain(word.chars())).skip(1);
    let mut line: String = chars.by_ref().take(most).collect();
    if chars.next().is_some() {
        line.pop();
        line.push('…');
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_becomes_one_short_line() {
        assert_eq!(name(" Master\n\tGain\u{202e}\0 "), "Master Gain");
        assert_eq!(line("äääää", 5), "äääää");
        assert_eq!(line("ääääää", 5), "ääää…");
        assert_eq!(name("\n"), "");
    }

    #[test]
    fn only_a_number_with_six_decimals_is_rounded() {
        for (text, shown) in [
            ("399.999260 Hz", "400.0 Hz"),
            ("1133.982031", "1134"),
            ("-3.360000 dB", "-3.36 dB"),
            ("0.012500", "0.0125"),
            ("-0.000004", "0.00"),
        ] {
            assert_eq!(reading(text), shown);
        }
        for text in ["440.125 Hz", "1.2.3456789", "1/16", "Warm", "-inf", ""] {
            assert_eq!(reading(text), text);
        }
    }

    #[test]
    fn a_message_gets_a_capital_but_a_files_name_does_not() {
        assert_eq!(message(" saved the state"), "Saved the state");
        assert_eq!(message("eq.clap is no plugin"), "eq.clap is no plugin");
    }
}
