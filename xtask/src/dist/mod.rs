//! `cargo xtask dist`: one archive with all that a user without Rust needs.

mod notices;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::bundle;
use crate::workspace::{self, cargo};

/// What is taken from the checkout, under the same names so that the manual's links still work.
const FROM_CHECKOUT: [&str; 5] = ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "docs", "presets"];

pub fn run() -> Result<ExitCode> {
    // Two builds: in one, the plugins would take on the binary's features and need ALSA to load.
    let bundles = bundle::release()?;
    workspace::run(cargo().args(["build", "--release", "--locked", "--package", "fermata"]))?;

    let mut programs = bundle::NAMES.map(|name| bundles.join(name)).to_vec();
    programs.push(bundles.with_file_name("release").join(format!("fermata{EXE_SUFFIX}")));
    let archive = pack(&programs, &bundles.with_file_name("dist"))?;
    println!("Wrote {}", archive.display());
    Ok(ExitCode::SUCCESS)
}

/// Writes the archive into `folder`, whole or not at all, and returns its path.
fn pack(programs: &[PathBuf], folder: &Path) -> Result<PathBuf> {
    let name = format!("fermata-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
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
    for (file, text) in notices::files()? {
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

        let path = pack(&[vst3, binary], scratch.path()).unwrap();
        let top = path.file_stem().unwrap().display();
        let mut zip = zip::ZipArchive::new(File::open(&path).unwrap()).unwrap();
        let mut read = |name: &str| {
            let file = zip.by_name(&format!("{top}/{name}")).expect(name);
            assert!(file.last_modified().unwrap().year() > 1980, "{name} has no date");
            (file.unix_mode().unwrap() & 0o777, io::read_to_string(file).unwrap())
        };
        assert_eq!(read("fermata"), (0o755, "binary".to_owned()));
        assert_eq!(read("Fermata.vst3/Contents/library").1, "plugin");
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
