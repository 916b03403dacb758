//! Explains a TOML syntax error: which key it belongs to, and the mistake that most likely caused
//! it.

use crate::error::{Problem, excerpt};

pub(super) const DECIMAL_POINT: &str = "use a decimal point, not a comma";

/// The number of the line that contains the byte at `offset`, counting from 1.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

pub(super) fn explain(text: &str, error: &toml::de::Error) -> Problem {
    let offset = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
    let line_start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    let fault = offset - line_start;

    // Find the faulty value by going back to the last `=`. The parser can report an error some way
    // past that value, as it does in `{ a = 0,5 }`.
    let equals = line[..fault.min(line.len())].rfind('=').or_else(|| line.find('='));
    let value = equals.map_or("", |equals| line[equals + 1..].trim());
    let message = remedy(line, value, error.message());
    let key = equals.and_then(|equals| key_before(&text[..line_start], &line[..equals]));
    Problem { line: Some(line_at(text, offset)), key, message }
}

fn remedy(line: &str, value: &str, complaint: &str) -> String {
    let word = value.split([' ', '\t', '}', '#']).next().unwrap_or_default().trim_end_matches(',');
    let shown = excerpt(word);
    let is_quoted = value.starts_with(['"', '\'']);
    if complaint.contains("duplicate") {
        "this is given twice; remove one of the two".to_owned()
    } else if line.starts_with("```") {
        "this line is a Markdown code fence, not part of the preset; remove it and the closing fence".to_owned()
    } else if is_decimal_comma(word) {
        format!("{DECIMAL_POINT}: write {}", shown.replace(',', "."))
    } else if complaint.contains("leading zero") && line.contains(",0") {
        DECIMAL_POINT.to_owned()
    } else if !is_quoted && line.contains(['“', '”', '„', '‘', '’', '«']) {
        "TOML does not allow curly quotes; write straight ones (\")".to_owned()
    } else if value.starts_with(['−', '–']) {
        "that dash is not a minus sign; write a hyphen (-)".to_owned()
    } else if !is_quoted
        && line.contains(|c: char| {
            c.is_whitespace() && !c.is_ascii() || matches!(c, '\u{200B}' | '\u{FEFF}')
        })
    {
        "this line has a non-breaking or invisible space; type the line again with ordinary spaces"
            .to_owned()
    } else if ["true", "false"]
        .iter()
        .any(|switch| word != *switch && word.eq_ignore_ascii_case(switch))
    {
        format!("write {} in lower case", word.to_lowercase())
    } else if word.starts_with('.') && word.parse::<f64>().is_ok() {
        format!("a number must start with a digit: write 0{shown}")
    } else if complaint.contains("quoted")
        || word.starts_with(char::is_numeric) && word.contains('/')
    {
        let words = value.split([',', '}', '#']).next().unwrap_or_default().trim();
        format!("text must be in quotes: write \"{}\"", excerpt(words))
    } else {
        format!(
            "{complaint}, in `{}`; each line must be `key = value` or `[table]`",
            excerpt(line.trim())
        )
    }
}

/// Whether `word` would be a number if its comma were a decimal point.
pub(super) fn is_decimal_comma(word: &str) -> bool {
    word.contains(',') && word.replace(',', ".").parse::<f64>().is_ok()
}

/// The full dotted key of a value, where `start_of_line` is the text of its line before the `=`.
/// The key is made of the latest `[table]` header, any inline `table = {` that is still open, and
/// the key's own name.
fn key_before(earlier_lines: &str, start_of_line: &str) -> Option<String> {
    let last_word = |text: &str| {
        let text = text.trim_end_matches(|c: char| c == '=' || c.is_whitespace());
        text.rsplit([',', '{', '[']).next().unwrap_or_default().trim().to_lowercase()
    };
    let table = earlier_lines.lines().rev().find_map(|line| {
        let (name, _) = line.trim_start().strip_prefix('[')?.split_once(']')?;
        name.trim().starts_with(char::is_alphabetic).then(|| name.trim().to_lowercase())
    });
    let mut parts: Vec<_> = table.into_iter().collect();
    for (index, brace) in start_of_line.match_indices(['{', '}']).take(16) {
        match brace {
            "{" => parts.push(last_word(&start_of_line[..index])),
            _ => drop(parts.pop()),
        }
    }
    parts.push(last_word(start_of_line));
    parts.retain(|part| !part.is_empty());
    (!parts.is_empty()).then(|| parts.join("."))
}
