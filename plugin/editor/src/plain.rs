//! Makes a guest's text fit to show. A guest, or a preset that names one, can supply any text.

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

/// A message, with a capital letter if it begins with a plain word. A file's name is left as it is.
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
    fn a_message_gets_a_capital_but_a_files_name_does_not() {
        assert_eq!(message(" saved the state"), "Saved the state");
        assert_eq!(message("eq.clap is no plugin"), "eq.clap is no plugin");
    }
}
