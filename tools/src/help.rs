//! Reads a program's `--help`, for the tests that its released commands and flags stay.

use std::process::Command;

/// Those of `words` that begin no entry in the help of `command`, which may be empty.
pub fn missing_from<'a>(program: &str, command: &str, words: &'a str) -> Vec<&'a str> {
    let output = Command::new(program).args(command.split_whitespace()).arg("--help").output();
    let help = String::from_utf8(output.expect("the program runs").stdout).expect("help is text");
    let mut listed = Vec::new();
    for line in help.lines().filter(|line| line.starts_with("  ")) {
        // An entry is `name`, `--flag`, `-f, --flag`, or `- value:` for one of a flag's values.
        let mut entry = line.split_whitespace();
        let first = entry.next().unwrap_or_default();
        listed.push(first.trim_end_matches(','));
        listed.extend(entry.next().filter(|_| first == "-" || first.ends_with(',')));
    }
    words.split_whitespace().filter(|word| !listed.contains(word)).collect()
}
