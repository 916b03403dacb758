//! Makes a guest's text safe to show.

/// `text` without the characters that could steer a terminal or reorder the text around it, and
/// without space at its ends. A tab or a line break becomes a space, so that words stay apart.
pub(crate) fn printable(text: &str) -> String {
    let keep = |letter: char| match letter {
        '\t' | '\n' | '\u{2028}' | '\u{2029}' => Some(' '),
        // These set the direction of writing.
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            None
        }
        // XML, and so SVG, cannot hold these two.
        '\u{fffe}' | '\u{ffff}' => None,
        _ => (!letter.is_control()).then_some(letter),
    };
    text.chars().filter_map(keep).collect::<String>().trim().to_owned()
}

/// The form in which two names are compared, so that letter case and outer space do not count.
pub(crate) fn folded(name: &str) -> String {
    name.trim().to_lowercase()
}

/// The start of `text`, for quoting in a message something that may be of any length.
pub(crate) fn excerpt(text: &str) -> String {
    const MAX_LETTERS: usize = 100;
    match text.char_indices().nth(MAX_LETTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
