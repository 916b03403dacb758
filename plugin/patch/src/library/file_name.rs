//! Turns any preset name into a file name that is safe on every platform, and that cannot lead
//! outside its folder.

/// The longest stem, which is a file's name without its extension. It leaves room for a number and
/// the extension within the usual limit of 255 bytes for a name.
const MAX_STEM_BYTES: usize = 120;

/// Names that Windows reserves for devices, whatever the extension. `com` and `lpt` are reserved
/// with a digit after them.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

/// The names to try in turn: `Name.toml`, `Name 2.toml` and so on.
pub(super) fn candidates(name: &str) -> impl Iterator<Item = String> {
    let stem = safe_file_stem(name, '_');
    (1..).map(move |number: u32| match number {
        1 => format!("{stem}.toml"),
        _ => format!("{stem} {number}.toml"),
    })
}

/// Turns `name` into a file name without an extension that is safe on every platform, and that
/// cannot lead outside its folder. Each unsafe character is replaced by `filler`, which must itself
/// be safe.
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
