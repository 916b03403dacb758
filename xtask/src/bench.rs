//! `cargo xtask bench`: builds the release bundle and its peers, and measures them and the engine.

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;

use crate::workspace::{self, cargo, command};
use crate::{bundle, tools};

const FAUST_JOBS: [&str; 2] = ["sweep", "chain"];
/// Which of these is fastest depends on the job, so all are timed.
const FAUST_MODES: [&[&str]; 3] = [&["-scal"], &["-vec"], &["-vec", "-lv", "1", "-vs", "16"]];

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only these groups: plugin, blocks, lanes, effects, wrap, worst
    groups: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    if !["faust", "c++", "valgrind"].into_iter().all(tools::is_on_path) {
        tools::install(&["faust", "g++", "valgrind"])?;
    }
    let (bundles, peers) = (bundle::release()?, workspace::target()?.join("peers"));
    fs::create_dir_all(&peers)?;
    let empty = bundle::build(cargo().args(["build", "--release"]), "fermata-bench-empty")?;
    fs::copy(empty, peers.join("Empty.clap"))?;
    build_fundsp(&peers)?;
    build_faust(&peers)?;

    let mut bench = cargo();
    bench.args(["run", "--quiet", "--release", "--package", "fermata-bench", "--"]);
    workspace::run(bench.arg(bundles.join("Fermata.clap")).arg(peers).args(&arguments.groups))?;
    Ok(ExitCode::SUCCESS)
}

/// The first processor with the vector instructions that the engine picks here, unless every one has them.
fn processor() -> Option<&'static str> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        return Some("haswell");
    }
    None
}

fn build_fundsp(peers: &Path) -> Result<()> {
    let mut build = cargo();
    build.args(["build", "--release", "--target-dir"]).arg(peers.join("rust"));
    build.envs(processor().map(|name| ("RUSTFLAGS", format!("-C target-cpu={name}"))));
    fs::copy(bundle::build(&mut build, "fermata-bench-fundsp")?, peers.join("fundsp.so"))?;
    Ok(())
}

fn build_faust(peers: &Path) -> Result<()> {
    let (source, object) = (peers.join("program.cpp"), peers.join("program.o"));
    for job in FAUST_JOBS {
        for (number, mode) in FAUST_MODES.into_iter().enumerate() {
            let mut faust = command("faust");
            faust.args(mode).args(["-I", "bench/faust", "-a", "bench/faust/architecture.cpp"]);
            workspace::run(faust.arg(format!("bench/faust/{job}.dsp")).arg("-o").arg(&source))?;

            let mut compile = command("c++");
            compile.args(["-c", "-fPIC", "-fvisibility=hidden", "-O3", "-ffast-math"]);
            compile.args(processor().map(|name| format!("-march={name}")));
            workspace::run(
                compile.arg(format!("-DJOB={job}")).arg(&source).arg("-o").arg(&object),
            )?;
            // Linked with `-ffast-math`, it would turn denormals off for the whole benchmark.
            let library = peers.join(format!("faust-{job}-{number}.so"));
            workspace::run(command("c++").arg("-shared").arg(&object).arg("-o").arg(library))?;
        }
    }
    Ok(())
}
