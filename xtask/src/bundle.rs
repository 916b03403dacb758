//! `cargo xtask bundle`: builds the plugin library and wraps it as CLAP and VST3.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Message, TargetKind};
pub use fermata_tools::bundle::PLUGIN;
use fermata_tools::bundle::{self, Platform};

use crate::workspace::{self, cargo};

#[derive(clap::Args)]
pub struct Arguments {
    /// The package to bundle: fermata-plugin
    package: String,

    /// Options for `cargo build`, such as --release or --target
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    options: Vec<String>,
}

pub fn run(Arguments { package, options }: &Arguments) -> Result<ExitCode> {
    let mut words = options.iter().flat_map(|option| option.splitn(2, '='));
    let target = words.by_ref().find(|word| *word == "--target").and(words.next());
    let platform = target.map_or(Ok(Platform::NATIVE), platform)?;

    let built = build(cargo().arg("build").args(options), package)?;
    let folder = workspace::target()?.join("bundled");
    if package == PLUGIN {
        wrap(&built, platform, &folder)?;
    } else {
        // A program needs no wrapping.
        fs::create_dir_all(&folder)?;
        fs::copy(&built, folder.join(built.file_name().context("it has no name")?))?;
    }
    Ok(ExitCode::SUCCESS)
}

pub fn platform(target: &str) -> Result<Platform<'_>> {
    Platform::of(target).with_context(|| format!("{target} is not for Linux, Windows or macOS"))
}

/// Builds the bundles that users of this system get, and returns the folder that holds them.
pub fn release() -> Result<PathBuf> {
    let library = build(cargo().args(["build", "--release", "--locked"]), PLUGIN)?;
    let folder = workspace::target()?.join("bundled");
    wrap(&library, Platform::NATIVE, &folder)?;
    Ok(folder)
}

pub fn wrap(library: &Path, platform: Platform, folder: &Path) -> Result<()> {
    bundle::write(library, platform, folder)
        .with_context(|| format!("could not write the bundles in {}", folder.display()))?;
    eprintln!("Wrote {} in {}", bundle::names().join(" and "), folder.display());
    Ok(())
}

/// Runs a `cargo build` on one package, and returns its program or its plugin library.
pub fn build(command: &mut Command, package: &str) -> Result<PathBuf> {
    command.args(["--package", package, "--message-format=json-render-diagnostics"]);
    let output = command.stderr(Stdio::inherit()).output().context("could not start cargo")?;
    ensure!(output.status.success(), "{package} did not build");

    let products = Message::parse_stream(&output.stdout[..]).flatten().filter_map(|message| {
        let Message::CompilerArtifact(artifact) = message else { return None };
        let is_plugin = artifact.target.kind.contains(&TargetKind::CDyLib);
        let mut files = artifact.filenames.into_iter().filter(|_| is_plugin);
        let library = files.find(|file| matches!(file.extension(), Some("so" | "dll" | "dylib")));
        artifact.executable.or(library)
    });
    let product = products.last().with_context(|| format!("{package} is no plugin or program"))?;
    Ok(product.into())
}
