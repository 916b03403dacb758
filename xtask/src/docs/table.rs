//! Tables in Markdown.

/// A section that is one table.
pub fn section<const COLUMNS: usize>(
    title: &str,
    header: [&str; COLUMNS],
    rows: impl Iterator<Item = [String; COLUMNS]>,
) -> String {
    let line = |cells: [String; COLUMNS]| {
        format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
    };
    let (header, rule) = (line(header.map(String::from)), "|---".repeat(COLUMNS));
    format!("\n{title}\n\n{header}{rule}|\n{}", rows.map(line).collect::<String>())
}
