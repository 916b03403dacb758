//! The plugins of `tests/guests`, built from the sources as they stand, for any crate's tests.
//!
//! `FERMATA_TEST_GUESTS` names a ready-made folder instead, for where there is no cargo.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, io};

use crate::bundle::{self, Platform};

/// The package that holds the guests.
pub const PACKAGE: &str = "fermata-test-guests";

/// The environment variable that names a ready-made folder.
pub const VARIABLE: &str = "FERMATA_TEST_GUESTS";

const NAME: &str = "TestGuests";

/// `TestGuests.clap`.
pub fn clap() -> PathBuf {
    folder().join(format!("{NAME}.clap"))
}

/// `TestGuests.vst3`.
pub fn vst3() -> PathBuf {
    folder().join(format!("{NAME}.vst3"))
}

/// The folder that holds the two bundles and nothing else. The first call builds them.
pub fn folder() -> PathBuf {
    static BUILT: LazyLock<PathBuf> =
        LazyLock::new(|| stage(&build()).expect("the test guests can be written"));
    // Tests run in their own package's folder, but people type paths from the workspace's.
    // Under Wine the path is also given its drive, so that a program on another drive can find it.
    let named = |path| std::path::absolute(root().join(path)).expect("the folder has a path");
    env::var_os(VARIABLE).map_or_else(|| BUILT.clone(), named)
}

/// Writes both bundles of the guests' library into `folder`, in place of any that are there.
pub fn write(library: &Path, platform: Platform, folder: &Path) -> io::Result<()> {
    bundle::write_as(NAME, library, platform, folder)
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("tools is a folder of the workspace")
}

/// Returns the library.
fn build() -> PathBuf {
    let build = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "-p", PACKAGE, "--message-format=json-render-diagnostics"])
        .current_dir(root())
        .stderr(Stdio::inherit())
        .output()
        .expect("cargo starts");
    assert!(build.status.success(), "the test guests did not build");

    // Only one string of the JSON is wanted, which is not worth a parser in every test's build.
    let name = format!("{DLL_PREFIX}{}{DLL_SUFFIX}", PACKAGE.replace('-', "_"));
    let messages = String::from_utf8_lossy(&build.stdout);
    let library = messages.split('"').find(|string| string.ends_with(&name));
    library.expect("cargo names the guests' library").replace(r"\\", r"\").into()
}

fn stage(library: &Path) -> io::Result<PathBuf> {
    let stage = library.with_file_name("test-guests");
    fs::create_dir_all(&stage)?;
    // Other test processes may be loading these bundles: take turns, and replace only stale ones.
    let turn = File::create(stage.join("lock"))?;
    turn.lock()?;

    let (receipt, folder) = (stage.join("receipt"), stage.join("bundled"));
    let version = format!("{:?}", library.metadata()?.modified()?);
    if fs::read_to_string(&receipt).ok().as_ref() != Some(&version) {
        write(library, Platform::NATIVE, &folder)?;
        fs::write(receipt, version)?;
    }
    Ok(folder)
}
