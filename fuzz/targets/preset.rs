//! Presets with their edits, and `--set`. What is read must be written and read back the same.

#![no_main]

use fermata_patch::Patch;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(patch) = Patch::from_bytes(bytes) {
        let again = Patch::from_toml(&patch.to_toml()).expect("what is written can be read");
        assert_eq!(again.settings, patch.settings);
    }
    let text = String::from_utf8_lossy(bytes);
    let _ = Patch::default().assign(text.lines().last().unwrap_or_default());
});
