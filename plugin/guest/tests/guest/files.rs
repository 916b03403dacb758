//! Opening plugin files, good and bad, and choosing a plugin in one.

use std::env::consts::ARCH;
use std::fs;
use std::path::{Path, PathBuf};

use fermata_guest::PluginFile;
use fermata_tools::guests;
use tempfile::TempDir;

use crate::rig::{Format, in_each_format};

fn test_guests(format: Format) -> PathBuf {
    if format == Format::Clap { guests::clap() } else { guests::vst3() }
}

/// Why a path cannot be opened. The message must name the path.
fn refusal(path: &Path) -> String {
    let message = PluginFile::open(path).err().expect("the file is refused").to_string();
    assert!(message.contains(path.to_str().unwrap()), "{message}");
    message
}

/// Checks that a file with these bytes is refused, as either format, with all of `words`.
fn assert_refused(bytes: &[u8], words: &[&str]) {
    let folder = TempDir::new().unwrap();
    for path in ["bad.clap", "bad.vst3"].map(|name| folder.path().join(name)) {
        fs::write(&path, bytes).unwrap();
        let message = refusal(&path);
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }
}

#[test]
fn what_is_no_plugin_is_explained() {
    let folder = TempDir::new().unwrap();
    let path = |name| folder.path().join(name);
    assert!(refusal(&path("gone.clap")).ends_with("does not exist"));
    fs::write(path("song.wav"), "").unwrap();
    assert!(refusal(&path("song.wav")).ends_with("is not a .clap or a .vst3"));
    fs::create_dir(path("empty.vst3")).unwrap();
    assert!(refusal(&path("empty.vst3")).ends_with("is a folder with no plugin in it"));
    assert_refused(b"", &["not a library"]);
    assert_refused(b"This is only a text file, whatever its name.", &["not a library"]);
}

#[test]
fn a_plugin_for_another_processor_names_both() {
    // The header of a 64-bit library for Linux on RISC-V, with nothing after it.
    let mut header = [0; 64];
    header[..7].copy_from_slice(b"\x7fELF\x02\x01\x01");
    (header[16], header[18], header[20], header[52]) = (3, 243, 1, 64);
    assert_refused(&header, &["another processor", "Linux on riscv64", ARCH]);

    let folder = TempDir::new().unwrap();
    let bundle = folder.path().join("other.vst3");
    fs::create_dir_all(bundle.join("Contents/riscv64-linux")).unwrap();
    fs::create_dir_all(bundle.join("Contents/Resources")).unwrap();
    let message = refusal(&bundle);
    assert!(message.contains("it is for Linux on riscv64, and") && message.contains(ARCH));
}

#[test]
fn a_plugin_is_chosen_by_id_or_by_name() {
    in_each_format(|format| {
        // A shell completes a bundle's name with a slash.
        let file = PluginFile::open(&test_guests(format).join("")).unwrap();
        assert_eq!(file.plugin(None).unwrap().name, "Test Gain");
        let synth = file.plugin(Some("test SYNTH")).unwrap();
        assert!(synth.is_instrument && synth.vendor == "Fermata Tests");
        assert_eq!(file.plugin(Some(&synth.id.to_uppercase())), Ok(synth.clone()));
        let message = file.plugin(Some("Piano")).unwrap_err().to_string();
        assert!(message.contains("\"Piano\""), "{message}");
        assert!(message.contains(&format!("Test Synth ({})", synth.id)), "{message}");
    });
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;
    use crate::rig::open;

    /// The test guests' library, with each occurrence of some text changed.
    fn library_with(old: &[u8], new: &[u8]) -> Vec<u8> {
        let mut bytes = fs::read(guests::clap()).unwrap();
        // The names that the loader reads come early in the file.
        for start in 0..100_000 {
            if bytes[start..].starts_with(old) {
                bytes[start..start + old.len()].copy_from_slice(new);
            }
        }
        bytes
    }

    #[test]
    fn a_library_that_cannot_be_loaded_is_explained() {
        assert_refused(&library_with(b"libc.so.6", b"libQ.so.6"), &["not be loaded", "libQ.so.6"]);
        assert_refused(&fs::read(guests::clap()).unwrap()[..20_000], &["truncated"]);
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("really a CLAP.vst3");
        fs::copy("/usr/lib/clap/ZamEQ2.clap", &path).unwrap();
        assert!(refusal(&path).ends_with("not a VST3 plugin: it has no GetPluginFactory"));
    }

    #[test]
    fn a_plugin_for_another_system_is_explained() {
        let mut header = [0; 32];
        header[..8].copy_from_slice(b"\xcf\xfa\xed\xfe\x0c\0\0\x01");
        assert_refused(&header, &["macOS on aarch64", "this program is for Linux"]);
    }

    #[test]
    fn a_vst3_may_be_a_single_file_or_a_renamed_bundle() {
        let folder = TempDir::new().unwrap();
        let [single, renamed] =
            ["single.VST3", "renamed.vst3"].map(|name| folder.path().join(name));
        fs::copy(guests::clap(), &single).unwrap();
        std::os::unix::fs::symlink(guests::vst3(), &renamed).unwrap();
        let first = |path: &Path| open(path, None).info().clone();
        assert_eq!([first(&single), first(&renamed)], [(); 2].map(|()| first(&guests::vst3())));
    }
}
