//! The plugin library as a CLAP and a VST3, laid out as each system's hosts expect.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use toml::de::DeTable;

/// The package that is bundled.
pub const PLUGIN: &str = "fermata-plugin";

/// The bundles' name without an extension, from `bundler.toml`.
static NAME: LazyLock<String> = LazyLock::new(|| name_in(include_str!("../../bundler.toml")));

/// Reads the text of a `bundler.toml`. As in nih-plug, a package with no name there keeps its own.
fn name_in(text: &str) -> String {
    let packages = DeTable::parse(text).unwrap_or_else(|error| panic!("bundler.toml: {error}"));
    let name = packages.get_ref().get(PLUGIN).and_then(|package| package.get_ref().get("name"));
    let name = name.map(|name| name.get_ref().as_str().expect("bundler.toml: a name must be text"));
    name.unwrap_or(PLUGIN).to_owned()
}

/// The names of the CLAP and the VST3 bundle. Each is a file or a folder, depending on the system.
pub fn names() -> [String; 2] {
    names_of(&NAME)
}

fn names_of(name: &str) -> [String; 2] {
    ["clap", "vst3"].map(|extension| format!("{name}.{extension}"))
}

/// An installer script from `xtask/installers`, with the bundles' name in place of `@BUNDLE@`.
pub fn installer(source: &Path) -> io::Result<String> {
    Ok(fs::read_to_string(source)?.replace("@BUNDLE@", &NAME))
}

/// A system and a processor, by Rust's names for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Platform<'a> {
    /// `linux`, `windows` or `macos`.
    pub system: &'a str,
    /// Such as `x86_64` or `aarch64`.
    pub processor: &'a str,
}

impl<'a> Platform<'a> {
    /// The one that this program is running on.
    pub const NATIVE: Self = Self { system: OS, processor: ARCH };

    /// That of a Rust target, such as `x86_64-pc-windows-gnu`, if plugins are made for it.
    pub fn of(target: &'a str) -> Option<Self> {
        let systems = [("-linux", "linux"), ("-windows", "windows"), ("-darwin", "macos")];
        let (_, system) = systems.into_iter().find(|(word, _)| target.contains(word))?;
        let processor = match target.split('-').next()? {
            "i586" | "i686" => "x86",
            "riscv64gc" => "riscv64",
            other => other,
        };
        Some(Self { system, processor })
    }

    /// Where the library goes in each of the two bundles, relative to the folder that holds them.
    pub fn libraries(self) -> [PathBuf; 2] {
        self.libraries_of(&NAME)
    }

    fn libraries_of(self, name: &str) -> [PathBuf; 2] {
        // The VST3 SDK has its own names for processors, which differ between systems.
        let processor = match (self.system, self.processor) {
            ("windows", "aarch64") => "arm64",
            ("linux", "x86") => "i386",
            (_, other) => other,
        };
        let [clap, vst3] = names_of(name).map(PathBuf::from);
        let inside = |folder: String, extension: &str| {
            vst3.join("Contents").join(folder).join(format!("{name}.{extension}"))
        };
        match self.system {
            "macos" => {
                names_of(name).map(|bundle| Path::new(&bundle).join("Contents/MacOS").join(name))
            }
            "windows" => [clap, inside(format!("{processor}-win"), "vst3")],
            _ => [clap, inside(format!("{processor}-linux"), "so")],
        }
    }
}

/// Writes both bundles into `folder`, in place of any that are there. On macOS they are signed.
pub fn write(library: &Path, platform: Platform, folder: &Path) -> io::Result<()> {
    write_as(&NAME, library, platform, folder)
}

/// Does as [`write`] does, for bundles whose name without an extension is `stem`.
pub(crate) fn write_as(
    stem: &str,
    library: &Path,
    platform: Platform,
    folder: &Path,
) -> io::Result<()> {
    for (name, inside) in names_of(stem).iter().zip(platform.libraries_of(stem)) {
        let (bundle, copy) = (folder.join(name), folder.join(inside));
        // Never written over, since a running host would crash if its library changed under it.
        match remove(&bundle) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => fs::create_dir_all(copy.parent().unwrap_or(folder))?,
        }
        fs::copy(library, copy)?;
        if platform.system == "macos" {
            fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?;
            fs::write(bundle.join("Contents/Info.plist"), property_list(stem, name))?;
            if OS == "macos" {
                sign(&bundle)?;
            }
        }
    }
    Ok(())
}

/// Removes a file or a whole folder. Of a link, only the link goes.
pub fn remove(path: &Path) -> io::Result<()> {
    if path.symlink_metadata()?.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }
}

/// Signs a macOS bundle or program ad hoc, without which Apple silicon does not load it.
pub fn sign(path: &Path) -> io::Result<()> {
    for arguments in [&["--force", "--sign", "-"][..], &["--verify", "--strict"]] {
        let status = Command::new("codesign").args(arguments).arg(path).status()?;
        if !status.success() {
            return Err(io::Error::other(format!("codesign failed on {}", path.display())));
        }
    }
    Ok(())
}

/// The two formats need identifiers of their own, since a host may load both.
fn property_list(stem: &str, bundle: &str) -> String {
    let identifier = format!("fermata.{}", bundle.to_lowercase());
    let version = env!("CARGO_PKG_VERSION");
    let entries = [
        ("CFBundleExecutable", stem),
        ("CFBundleIdentifier", &identifier),
        ("CFBundleInfoDictionaryVersion", "6.0"),
        ("CFBundleName", stem),
        ("CFBundlePackageType", "BNDL"),
        ("CFBundleShortVersionString", version),
        ("CFBundleVersion", version),
    ];
    let entries = entries.map(|(key, text)| format!("  <key>{key}</key><string>{text}</string>\n"));
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n{}  \
         <key>NSHighResolutionCapable</key><true/>\n</dict>\n</plist>\n",
        entries.concat()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_is_read_from_the_plugins_own_table() {
        assert_eq!(name_in("[other]\nname = 'A'\n[fermata-plugin]\nname = 'B c'"), "B c");
        assert_eq!(name_in("[other]\nname = 'A'"), "fermata-plugin");
    }

    #[test]
    fn each_target_has_the_folder_that_the_vst3_sdk_names() {
        for (target, library) in [
            ("x86_64-unknown-linux-gnu", "x86_64-linux/Fermata.so"),
            ("aarch64-unknown-linux-gnu", "aarch64-linux/Fermata.so"),
            ("i686-unknown-linux-gnu", "i386-linux/Fermata.so"),
            ("x86_64-pc-windows-gnu", "x86_64-win/Fermata.vst3"),
            ("aarch64-pc-windows-msvc", "arm64-win/Fermata.vst3"),
            ("i686-pc-windows-msvc", "x86-win/Fermata.vst3"),
            ("aarch64-apple-darwin", "MacOS/Fermata"),
        ] {
            let [_, vst3] = Platform::of(target).unwrap().libraries();
            assert_eq!(vst3, Path::new("Fermata.vst3/Contents").join(library));
        }
        assert_eq!(Platform::of("wasm32-unknown-unknown"), None);
    }

    // On macOS itself the library would have to be a real one, to be signed.
    #[cfg(not(target_os = "macos"))]
    #[test]
    fn a_macos_bundle_replaces_any_other_and_carries_our_identifier_and_version() {
        let folder = tempfile::tempdir().unwrap();
        let (folder, library) = (folder.path(), folder.path().join("library"));
        fs::write(&library, "code").unwrap();
        for target in ["x86_64-pc-windows-gnu", "aarch64-apple-darwin"] {
            write(&library, Platform::of(target).unwrap(), folder).unwrap();
        }
        assert!(!folder.join("Fermata.vst3/Contents/x86_64-win").exists());

        for (name, identifier) in
            names().iter().zip(["fermata.fermata.clap", "fermata.fermata.vst3"])
        {
            let read =
                |file: &str| fs::read_to_string(folder.join(name).join("Contents").join(file));
            let list = read("Info.plist").unwrap();
            let list = roxmltree::Document::parse(&list).unwrap();
            let value = |key| {
                let key = list.descendants().find(|node| node.text() == Some(key)).unwrap();
                key.next_sibling_element().unwrap().text().unwrap()
            };
            assert_eq!(value("CFBundleIdentifier"), identifier);
            assert_eq!(value("CFBundleShortVersionString"), env!("CARGO_PKG_VERSION"));
            assert_eq!(read(&format!("MacOS/{}", value("CFBundleExecutable"))).unwrap(), "code");
        }
    }
}
