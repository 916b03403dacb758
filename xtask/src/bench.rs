//! `cargo xtask bench`: builds the optimised plugin and the baselines that it is compared with (its
//! peers), and then runs the benchmark in `bench/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::workspace::{self, cargo, command};
use crate::{bundle, tools};

/// The guest that the Rack is timed with.
const GUEST_FILE: &str = "/usr/lib/clap/ZaMultiCompX2.clap";
/// The commit of the release that today's build is timed against.
const RELEASE_COMMIT: &str = "d5e7a5d";
const FAUST_JOBS: [&str; 2] = ["sweep", "chain"];
/// Faust's ways of generating code. Which is fastest depends on the job, so all are timed.
const FAUST_MODES: [&[&str]; 3] = [&["-scal"], &["-vec"], &["-vec", "-lv", "1", "-vs", "16"]];

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only these groups: plugin, blocks, lanes, effects, release, scenes, rack, wrap, worst
    groups: Vec<String>,
}

impl Arguments {
    fn runs(&self, group: &str) -> bool {
        self.groups.is_empty() || self.groups.iter().any(|chosen| chosen == group)
    }
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    if !["faust", "c++", "valgrind"].into_iter().all(tools::is_on_path) {
        tools::install(&["faust", "g++", "valgrind"])?;
    }
    if !Path::new(GUEST_FILE).exists() {
        tools::install(&["zam-plugins"])?;
    }
    let (bundles, peers) = (bundle::release()?, workspace::target()?.join("peers/built"));
    fs::create_dir_all(&peers)?;
    let empty = bundle::build(cargo().args(["build", "--release"]), "fermata-bench-empty")?;
    fs::copy(empty, peers.join("Empty.clap"))?;
    if arguments.runs("release") {
        fs::copy(build_release()?, peers.join("Release.clap"))?;
    }
    if arguments.runs("lanes") || arguments.runs("effects") {
        for processor in processors() {
            build_fundsp(&peers, processor)?;
            build_faust(&peers, processor)?;
        }
    }

    let mut bench = cargo();
    bench.args(["run", "--quiet", "--release", "--package", "fermata-bench", "--"]);
    let [clap, _] = fermata_tools::bundle::names();
    workspace::run(bench.arg(bundles.join(clap)).arg(peers).args(&arguments.groups))?;
    Ok(ExitCode::SUCCESS)
}

/// Builds the plugin library of [`RELEASE_COMMIT`], with that commit's own lock file and profiles.
/// Its source and its build are kept for the next run.
fn build_release() -> Result<PathBuf> {
    let source = workspace::target()?.join("released").join(RELEASE_COMMIT);
    if !source.exists() {
        unpack_release(&source)?;
    }
    let mut build = cargo();
    build.current_dir(source).args(["build", "--release", "--locked", "--target-dir", "target"]);
    bundle::build(&mut build, bundle::PLUGIN)
}

/// Copies the files of [`RELEASE_COMMIT`] from git's history into the new folder `source`. The
/// folder gets that name only once it is complete, in case this is interrupted.
fn unpack_release(source: &Path) -> Result<()> {
    let (archive, partial) = (source.with_extension("tar"), source.with_extension("partial"));
    fs::create_dir_all(&partial)?;
    workspace::run(command("git").args(["archive", RELEASE_COMMIT, "--output"]).arg(&archive))
        .with_context(|| {
            format!(
                "the group `release` needs commit {RELEASE_COMMIT} in git's history; in a shallow \
                 clone, run `git fetch --unshallow`, or name only the other groups"
            )
        })?;
    workspace::run(command("tar").arg("-xf").arg(&archive).arg("-C").arg(&partial))?;
    fs::remove_file(archive)?;
    Ok(fs::rename(partial, source)?)
}

/// The processors to build the peers for: one for each set of vector instructions that the engine
/// could pick on this machine. The widest set is not the fastest for every peer, so all are timed.
fn processors() -> Vec<Option<&'static str>> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512vbmi2") {
        return vec![Some("haswell"), Some("icelake-client")];
    } else if is_x86_feature_detected!("avx2") {
        return vec![Some("haswell")];
    }
    vec![None]
}

fn build_fundsp(peers: &Path, processor: Option<&str>) -> Result<()> {
    let (mut build, name) = (cargo(), processor.unwrap_or("any"));
    build.args(["build", "--release", "--target-dir"]).arg(peers.with_file_name(name));
    build.envs(processor.map(|name| ("RUSTFLAGS", format!("-C target-cpu={name}"))));
    let library = bundle::build(&mut build, "fermata-bench-fundsp")?;
    fs::copy(library, peers.join(format!("fundsp-{name}.so")))?;
    Ok(())
}

fn build_faust(peers: &Path, processor: Option<&str>) -> Result<()> {
    let (source, object) = (peers.join("program.cpp"), peers.join("program.o"));
    for job in FAUST_JOBS {
        for (number, mode) in FAUST_MODES.into_iter().enumerate() {
            let mut faust = command("faust");
            faust.args(mode).args(["-I", "bench/faust", "-a", "bench/faust/architecture.cpp"]);
            workspace::run(faust.arg(format!("bench/faust/{job}.dsp")).arg("-o").arg(&source))?;

            let mut compile = command("c++");
            compile.args(["-c", "-fPIC", "-fvisibility=hidden", "-O3", "-ffast-math"]);
            if let Some(name) = processor {
                compile.arg(format!("-march={name}")).arg("-mprefer-vector-width=512");
            }
            workspace::run(
                compile.arg(format!("-DJOB={job}")).arg(&source).arg("-o").arg(&object),
            )?;
            // Linking is a separate step, because a library that is linked with `-ffast-math`
            // turns denormals off for the whole benchmark when it is loaded.
            let library = format!("faust-{job}-{number}-{}.so", processor.unwrap_or("any"));
            workspace::run(
                command("c++").arg("-shared").arg(&object).arg("-o").arg(peers.join(library)),
            )?;
        }
    }
    Ok(())
}
