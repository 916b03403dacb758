//! The products under test, built from the sources as they stand.
//!
//! These are debug builds, which abort if the audio thread allocates. `FERMATA_BUNDLES` names
//! another folder of bundles to test, and `FERMATA_BINARY` another `fermata`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, io};

use cargo_metadata::Message;
use fermata_tools::TESTED_PACKAGES;
use fermata_tools::bundle::{self, Platform};

/// The folder that holds the workspace's `Cargo.toml`.
pub fn root() -> &'static Path {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    tests.parent().expect("tests is a folder of the workspace")
}

/// `Fermata.clap`.
pub fn clap() -> PathBuf {
    bundles().join(&bundle::names()[0])
}

/// `Fermata.vst3`.
pub fn vst3() -> PathBuf {
    bundles().join(&bundle::names()[1])
}

/// The folder of the debug bundles, whatever the environment says.
pub fn debug_bundles() -> PathBuf {
    DEBUG.bundles.clone()
}

/// The `fermata` binary.
pub fn binary() -> PathBuf {
    named_by("FERMATA_BINARY").unwrap_or_else(|| DEBUG.binary.clone())
}

/// The Python that `cargo xtask test` sets up.
pub fn python() -> Command {
    let python = root().join("target/venv/bin/python");
    assert!(python.exists(), "target/venv is missing: `cargo xtask test` makes it");
    Command::new(python)
}

/// The folder of the bundles under test.
pub fn bundles() -> PathBuf {
    named_by("FERMATA_BUNDLES").unwrap_or_else(|| DEBUG.bundles.clone())
}

/// Tests run in their own package's folder, but people type paths from the workspace's.
fn named_by(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).map(|path| root().join(path))
}

struct Products {
    bundles: PathBuf,
    binary: PathBuf,
}

static DEBUG: LazyLock<Products> = LazyLock::new(|| {
    // With these packages and a test among the targets, every dependency has the same features as in
    // `cargo xtask test`, so nothing that it has built is built again.
    let build = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--lib", "--bin", "fermata", "--test", "released"])
        .args(TESTED_PACKAGES)
        .arg("--message-format=json-render-diagnostics")
        .current_dir(root())
        .stderr(Stdio::inherit())
        .output()
        .expect("cargo starts");
    assert!(build.status.success(), "the products did not build");

    let (mut library, mut binary) = (None, None);
    let library_name = format!("{DLL_PREFIX}fermata_plugin{DLL_SUFFIX}");
    for message in Message::parse_stream(&build.stdout[..]).flatten() {
        if let Message::CompilerArtifact(artifact) = message {
            let is_the_program = artifact.target.is_bin() && artifact.target.name == "fermata";
            let mut files = artifact.filenames.into_iter();
            library = library.or(files.find(|file| file.ends_with(&library_name)));
            binary = binary.or(artifact.executable.filter(|_| is_the_program));
        }
    }
    let library = library.expect("cargo names the plugin library");
    Products {
        bundles: bundle(library.as_std_path()).expect("the bundles can be written"),
        binary: binary.expect("cargo names the binary").into(),
    }
});

/// Bundles the library away from `target/bundled`, where a release may be waiting to be installed.
fn bundle(library: &Path) -> io::Result<PathBuf> {
    let stage = library.with_file_name("test-bundles");
    fs::create_dir_all(&stage)?;
    // Other test processes may be loading these bundles: take turns, and replace only stale ones.
    let turn = File::create(stage.join("lock"))?;
    turn.lock()?;

    let receipt = stage.join("receipt");
    let version = format!("{:?}", library.metadata()?.modified()?);
    if fs::read_to_string(&receipt).ok().as_ref() != Some(&version) {
        bundle::write(library, Platform::NATIVE, &stage.join("bundled"))?;
        fs::write(receipt, version)?;
    }
    Ok(stage.join("bundled"))
}
