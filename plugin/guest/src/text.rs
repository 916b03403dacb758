//! Makes a guest's text safe to show.

/// Removes from `text` the characters that could control a terminal or reorder the surrounding
/// text, and trims it. A tab or a line break becomes a space, so that words stay apart.
pub(crate) fn printable(text: &str) -> String {
    let keep = |letter: char| match letter {
        '\t' | '\n' | '\u{2028}' | '\u{2029}' => Some(' '),
        // These are Unicode's controls for left-to-right and right-to-left text.
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            None
        }
        // These two characters are illegal in XML, and so in an SVG plot.
        '\u{fffe}' | '\u{ffff}' => None,
        _ => (!letter.is_control()).then_some(letter),
    };
    text.chars().filter_map(keep).collect::<String>().trim().to_owned()
}

/// A name trimmed and in lower case, so that comparisons ignore letter case and surrounding spaces.
pub(crate) fn folded(name: &str) -> String {
    name.trim().to_lowercase()
}

/// Truncates `text` to 100 characters, so that a message can quote text of any length.
pub(crate) fn excerpt(text: &str) -> String {
    const MAX_LETTERS: usize = 100;
    match text.char_indices().nth(MAX_LETTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
