//! A file name for any name, that is safe on every platform and stays in its folder.

/// Leaves room for a number and the extension within every file system's 255 bytes.
const MAX_STEM_BYTES: usize = 120;

/// Windows takes these for devices, whatever follows them.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

/// The names to try in turn: `Name.toml`, `Name 2.toml` and so on.
pub(super) fn candidates(name: &str) -> impl Iterator<Item = String> {
    let stem = safe_file_stem(name, '_');
    (1..).map(move |number: u32| match number {
        1 => format!("{stem}.toml"),
        _ => format!("{stem} {number}.toml"),
    })
}

/// `name` as the start of a file name that is safe on every platform and stays in its folder.
/// `filler`, which must be safe itself, stands for each character that is not.
pub fn safe_file_stem(name: &str, filler: char) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || " -_+&',()!#".contains(c);
    let plain = name.replace(|c| !is_plain(c), &filler.to_string());
    let plain = plain.trim_start_matches([' ', '-']);
    let stem = plain[..plain.floor_char_boundary(MAX_STEM_BYTES)].trim_end();
    let unnumbered = stem.trim_end_matches(char::is_numeric);
    if stem.is_empty() || DEVICES.iter().any(|device| unnumbered.eq_ignore_ascii_case(device)) {
        return format!("{stem}_");
    }
    stem.to_owned()
}
