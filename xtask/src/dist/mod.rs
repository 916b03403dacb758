//! `cargo xtask dist`: one archive with all that a user without Rust needs.

mod imports;
mod notices;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use fermata_tools::bundle::{Platform, installer, names, sign};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::bundle::{self, PLUGIN};
use crate::toolchain::Toolchain;
use crate::workspace::{self, cargo, command};

/// The two halves of a universal program.
pub const MACOS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

/// What is taken from the checkout, under the same names so that the manual's links still work.
const FROM_CHECKOUT: [&str; 6] =
    ["README.md", "CONTRIBUTING.md", "LICENSE-APACHE", "LICENSE-MIT", "docs", "presets"];

#[derive(clap::Args)]
pub struct Arguments {
    /// Build for another system, such as x86_64-pc-windows-gnu, installing what that needs
    #[arg(long)]
    target: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    println!("Wrote {}", build(arguments.target.as_deref())?.display());
    Ok(ExitCode::SUCCESS)
}

/// Builds the archive for a target, or else for this system, and returns its path.
pub fn build(target: Option<&str>) -> Result<PathBuf> {
    let mut platform = target.map_or(Ok(Platform::NATIVE), bundle::platform)?;
    let folder = workspace::target()?;
    let mut targets = vec![target.unwrap_or("host-tuple")];
    // Two builds: in one, the plugins would take on the binary's features and need ALSA to load.
    let [library, binary] = match target {
        _ if platform.system == "macos" => {
            (platform.processor, targets) = ("universal", MACOS.to_vec());
            let universal = folder.join("universal");
            [join_halves(PLUGIN, &universal)?, join_halves("fermata", &universal)?]
        }
        Some(target) => {
            let toolchain = Toolchain::install(target)?;
            [toolchain.build(PLUGIN)?, toolchain.build("fermata")?]
        }
        None => {
            let build =
                |package| bundle::build(cargo().args(["build", "--release", "--locked"]), package);
            [build(PLUGIN)?, build("fermata")?]
        }
    };
    if platform.system == "windows" {
        imports::check(&library)?;
        imports::check(&binary)?;
    }

    let bundles = folder.join(target.unwrap_or_default()).join("bundled");
    bundle::wrap(&library, platform, &bundles)?;
    let [clap, vst3] = names().map(|name| bundles.join(name));
    let programs = [clap, vst3, binary];
    pack(&programs, platform, &targets, &folder.join("dist"))
}

/// Builds a package for both of macOS's processors, and returns one signed file that holds both.
fn join_halves(package: &str, folder: &Path) -> Result<PathBuf> {
    ensure!(cfg!(target_os = "macos"), "only a Mac has the SDK to link for macOS");
    let build = |target| Toolchain::install(target)?.build(package);
    let halves = [build(MACOS[0])?, build(MACOS[1])?];
    let joined = folder.join(halves[0].file_name().context("it has no name")?);
    fs::create_dir_all(folder)?;
    workspace::run(command("lipo").arg("-create").args(halves).arg("-output").arg(&joined))?;
    sign(&joined)?;
    Ok(joined)
}

/// The names in the archive of the scripts to double-click, with their sources.
fn installers(system: &str) -> [(&'static str, &'static str); 2] {
    match system {
        "windows" => [("Install.cmd", "Install.cmd"), ("Uninstall.cmd", "Uninstall.cmd")],
        "macos" => [("Install.command", "install.sh"), ("Uninstall.command", "uninstall.sh")],
        _ => [("install.sh", "install.sh"), ("uninstall.sh", "uninstall.sh")],
    }
}

/// Writes the archive into `folder`, whole or not at all, and returns its path.
fn pack(
    programs: &[PathBuf],
    platform: Platform,
    targets: &[&str],
    folder: &Path,
) -> Result<PathBuf> {
    let Platform { system, processor } = platform;
    let name = format!("fermata-{}-{system}-{processor}", env!("CARGO_PKG_VERSION"));
    let path = folder.join(format!("{name}.zip"));
    let unfinished = path.with_extension("part");
    fs::create_dir_all(folder).with_context(|| format!("could not make {}", folder.display()))?;
    let mut zip = ZipWriter::new(File::create(&unfinished)?);

    let texts = FROM_CHECKOUT.map(|name| workspace::root().join(name));
    for (sources, mode) in [(programs, 0o755), (&texts, 0o644)] {
        for source in sources {
            add(&mut zip, &name, source, mode)
                .with_context(|| format!("could not pack {}", source.display()))?;
        }
    }
    for (file, source) in installers(system) {
        zip.start_file(format!("{name}/{file}"), options(0o755))?;
        zip.write_all(
            installer(&workspace::root().join("xtask/installers").join(source))?.as_bytes(),
        )?;
    }
    for (file, text) in notices::files(targets)? {
        zip.start_file(format!("{name}/{file}"), options(0o644))?;
        zip.write_all(text.as_bytes())?;
    }
    zip.finish()?;
    fs::rename(unfinished, &path)?;
    Ok(path)
}

/// Adds a file, or a folder and all within it, under the archive's one folder `top`.
fn add(zip: &mut ZipWriter<File>, top: &str, source: &Path, mode: u32) -> Result<()> {
    let parent = source.parent().context("it is in no folder")?;
    for entry in WalkDir::new(source).sort_by_file_name() {
        let entry = entry?;
        if !entry.file_type().is_dir() {
            let inside = Path::new(top).join(entry.path().strip_prefix(parent)?);
            zip.start_file_from_path(inside, options(mode))?;
            io::copy(&mut File::open(entry.path())?, zip)?;
        }
    }
    Ok(())
}

fn options(mode: u32) -> SimpleFileOptions {
    SimpleFileOptions::default().unix_permissions(mode)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_archive_unpacks_to_one_folder_with_programs_presets_and_every_licence() {
        let scratch = tempfile::tempdir().unwrap();
        let [vst3, binary] = ["Fermata.vst3", "fermata"].map(|name| scratch.path().join(name));
        fs::create_dir_all(vst3.join("Contents")).unwrap();
        fs::write(vst3.join("Contents/library"), "plugin").unwrap();
        fs::write(&binary, "binary").unwrap();

        let linux = Platform { system: "linux", processor: "x86_64" };
        let path = pack(&[vst3, binary], linux, &["host-tuple"], scratch.path()).unwrap();
        let top = path.file_stem().unwrap().display();
        let mut zip = zip::ZipArchive::new(File::open(&path).unwrap()).unwrap();
        let mut read = |name: &str| {
            let file = zip.by_name(&format!("{top}/{name}")).expect(name);
            assert!(file.last_modified().unwrap().year() > 1980, "{name} has no date");
            (file.unix_mode().unwrap() & 0o777, io::read_to_string(file).unwrap())
        };
        assert_eq!(read("fermata"), (0o755, "binary".to_owned()));
        assert_eq!(read("Fermata.vst3/Contents/library").1, "plugin");
        assert_eq!([read("install.sh").0, read("uninstall.sh").0], [0o755; 2]);
        assert!(read("install.sh").1.contains("Fermata.clap"));
        assert!(read("presets/hesitant-filter.toml").1.contains("Hesitant filter"));
        assert!(read("LICENSE-MIT").1.contains("Permission is hereby granted"));
        assert!(read("THIRD-PARTY-RUST.html").1.contains("Standard Library"));

        let (_, notices) = read("THIRD-PARTY.txt");
        // The framework ships no licence file, the decoders are MPL, and fonts have their own.
        for wanted in ["nice-plug 0", "ISC License", "Mozilla Public", "Bitstream", "Open Font"] {
            assert!(notices.contains(wanted), "the notices lack {wanted}");
        }
        assert!(!notices.contains("proptest"), "only what is shipped is listed");
    }
}
