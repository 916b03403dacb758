//! `cargo xtask bench`: builds the release plugin and the baselines that it is compared with (its
//! peers), and then runs the benchmark in `bench/`.

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;

use crate::workspace::{self, cargo, command};
use crate::{bundle, tools};

/// The guest that the Rack is timed with.
const GUEST_FILE: &str = "/usr/lib/clap/ZaMultiCompX2.clap";
const FAUST_JOBS: [&str; 2] = ["sweep", "chain"];
/// Faust's ways of generating code. Which is fastest depends on the job, so all are timed.
const FAUST_MODES: [&[&str]; 3] = [&["-scal"], &["-vec"], &["-vec", "-lv", "1", "-vs", "16"]];

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only these groups: plugin, blocks, lanes, effects, rack, wrap, worst
    groups: Vec<String>,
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
    for processor in processors() {
        build_fundsp(&peers, processor)?;
        build_faust(&peers, processor)?;
    }

    let mut bench = cargo();
    bench.args(["run", "--quiet", "--release", "--package", "fermata-bench", "--"]);
    let [clap, _] = fermata_tools::bundle::names();
    workspace::run(bench.arg(bundles.join(clap)).arg(peers).args(&arguments.groups))?;
    Ok(ExitCode::SUCCESS)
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
