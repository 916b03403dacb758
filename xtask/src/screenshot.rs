//! `cargo xtask screenshot`: a picture of the standalone's real window, on a display of its own.

use std::path::PathBuf;
use std::process::{Child, Command, ExitCode};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, bail, ensure};
use fermata_tools::xvfb::Xvfb;

use crate::workspace::{self, cargo, command};

/// The editor's default size, at two pixels a point.
const SCREEN: (u16, u16) = (2000, 1280);
const DOTS_PER_INCH: &str = "192";
/// Long enough for the left of the graph to have been played.
const PLAY_TIME: Duration = Duration::from_secs(3);
const PATIENCE: Duration = Duration::from_secs(120);

/// Four lanes that look nothing like each other.
const SCENE: &str = "\
    lane1.edits=[{from=0,to=12,seed=0,rhythm_seed=0,value_seed=0,holds=[[0,0.75],[1.5,0.3],[2,0.55],\
    [4,0.15],[5.25,0.8],[6,0.45],[8,0.65],[9.5,0.2],[10.25,0.5]]},{from=12,to=13,value=0.95},\
    {from=13,to=14,rest=true}] lane1.move=0.25 lane1.to.resonance=0.25 \
    lane2.on=true lane2.source=noise lane2.division=1/4 lane2.to.pan=0.6 \
    lane3.on=true lane3.source=bd lane3.division=1/16 lane3.midi.send=note \
    lane4.on=true lane4.source=keys lane4.to.drift=0.3 fx.drift=0.25";

/// From Debian's `zam-plugins`. The VST3 gives its values with their units, and the CLAP does not.
const GUEST: &str = "/usr/lib/vst3/ZamEQ2.vst3";

/// Three lanes that move two of the guest's bands. The parameters are named by their IDs.
const RACK_SCENE: &str = "\
    slot1.param=5 slot1.curve=log slot1.value=0.55 slot2.param=3 slot2.value=0.82 \
    slot3.param=8 slot3.curve=log slot3.value=0.8 slot4.param=6 slot4.value=0.6 \
    lane1.to.slot1=0.5 lane1.move=0.25 \
    lane2.on=true lane2.source=noise lane2.division=1/4 lane2.to.slot2=0.25 \
    lane3.on=true lane3.source=qs lane3.to.slot3=0.3 lane3.to.slot4=-0.3";

/// Selects two bars of the future, opens their takes and chooses one.
const CHOOSING: &str = "\
    mousemove 1150 160 sleep 0.5 mousedown 1 sleep 0.5 mousemove 1800 160 sleep 0.5 mouseup 1 sleep 0.5 \
    mousemove 470 794 click 1 sleep 1.5 mousemove 1200 876 click 1 sleep 0.3 mousemove 0 0 sleep 0.3";

/// Two lanes, for the picture of scenes.
const ARRANGED: &str = "lane1.move=0.25 lane2.on=true lane2.source=noise lane2.to.pan=0.6";

/// Zooms out, mutes a bar, places a fill and a build-up, and turns Cutoff in the build-up. The first
/// selection stops the graph from scrolling, so the later places are at fixed bars from it.
const ARRANGING: &str = "\
    mousemove 1836 114 click 1 sleep 0.5 mousemove 560 160 sleep 0.3 click 1 sleep 0.5 \
    mousemove 1590 794 click 1 sleep 0.5 mousemove 972 160 sleep 0.3 click 1 sleep 0.5 \
    mousemove 1698 794 click 1 sleep 0.5 \
    mousemove 1178 160 sleep 0.5 mousedown 1 sleep 0.5 mousemove 1900 160 sleep 0.5 mouseup 1 sleep 0.5 \
    mousemove 1784 794 click 1 sleep 0.7 mousemove 1830 902 click 1 sleep 0.7 \
    mousemove 536 1160 sleep 0.5 mousedown 1 sleep 0.5 mousemove 536 1060 sleep 0.5 mouseup 1 sleep 0.3 \
    mousemove 0 0 sleep 0.5";

/// Starts from the trance gate, duplicates its bar, and changes three steps of the new bar.
const GATING: &str = "\
    mousemove 560 876 click 1 sleep 0.7 mousemove 540 946 click 1 sleep 0.7 mousemove 820 794 click 1 sleep 0.7 \
    mousemove 1946 500 click 1 sleep 0.7 mousemove 1590 500 click 1 sleep 0.7 \
    mousemove 1844 260 sleep 0.5 mousedown 1 sleep 0.5 mousemove 1844 420 sleep 0.5 mouseup 1 sleep 0.3 \
    mousemove 0 0 sleep 0.5";

/// Shows all of the lane's controls.
const UNFOLDING: &str = "mousemove 1870 876 click 1 sleep 0.7 mousemove 0 0 sleep 0.5";

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the PNG goes, with the manual's other pictures beside it [default: docs/images/editor.png]
    #[arg(short, long, value_name = "FILE.png")]
    output: Option<PathBuf>,
}

/// A child process that ends when the task does.
struct Owned(Child);

impl Drop for Owned {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let output = match &arguments.output {
        Some(path) => std::path::absolute(path)?,
        None => workspace::root().join("docs/images/editor.png"),
    };
    workspace::run(cargo().args(["build", "--package", "fermata"]))?;
    if let Some(folder) = output.parent() {
        fs::create_dir_all(folder)?;
    }
    let beside = |name: &str| output.with_file_name(name);
    let pictures: [(PathBuf, &str, &[&str], &str); 7] = [
        (output.clone(), SCENE, &[], "sleep 0"),
        (beside("all-controls.png"), SCENE, &[], UNFOLDING),
        (beside("takes.png"), SCENE, &[], CHOOSING),
        (beside("steps.png"), "", &[], GATING),
        (beside("scenes.png"), ARRANGED, &[], ARRANGING),
        (beside("standalone.png"), "", &[], "mousemove 1700 114 click 1 sleep 0.7"),
        (beside("rack.png"), RACK_SCENE, &["--plugin", GUEST], "sleep 0"),
    ];
    for (path, scene, flags, gestures) in pictures {
        // Each window gets a new display, so that nothing is left of the one before.
        let (_server, display) = start_display()?;
        let _standalone = play(&display, scene, flags)?;
        let mut xdotool = command("xdotool");
        workspace::run(xdotool.args(gestures.split_whitespace()).env("DISPLAY", &display))?;
        workspace::run(import(&display).arg("-strip").arg(&path))?;
        println!("{}", path.display());
    }
    Ok(ExitCode::SUCCESS)
}

/// Starts the standalone with a scene's `KEY=VALUE` words, and returns once it has played a while.
fn play(display: &str, scene: &str, flags: &[&str]) -> Result<Owned> {
    let mut standalone = cargo();
    standalone.args(["run", "--quiet", "--package", "fermata", "--", "--backend", "dummy"]);
    standalone.args(flags);
    // The standalone remembers its patch and its layout among the presets, so it gets a new folder.
    let presets = workspace::target()?.join("screenshot-presets");
    _ = fs::remove_dir_all(&presets);
    standalone.env("FERMATA_PRESETS", presets);
    for assignment in scene.split_whitespace() {
        standalone.args(["--set", assignment]);
    }
    let mut standalone = Owned(standalone.env("DISPLAY", display).spawn()?);

    let started = Instant::now();
    while !is_drawn(display)? {
        if let Some(status) = standalone.0.try_wait()? {
            bail!("the standalone ended before it drew anything ({status})");
        }
        ensure!(started.elapsed() < PATIENCE, "the standalone drew nothing");
        thread::sleep(Duration::from_millis(500));
    }
    thread::sleep(PLAY_TIME);
    Ok(standalone)
}

fn start_display() -> Result<(Xvfb, String)> {
    let server = Xvfb::start(SCREEN.0, SCREEN.1)?;
    let display = server.display.clone();

    // The pointer starts in the middle, where it would bring up a reading.
    workspace::run(command("xdotool").args(["mousemove", "0", "0"]).env("DISPLAY", &display))?;
    let mut resources = command("xprop");
    resources.args(["-display", &display, "-root", "-format", "RESOURCE_MANAGER", "8s", "-set"]);
    resources.args(["RESOURCE_MANAGER", &format!("Xft.dpi: {DOTS_PER_INCH}")]);
    workspace::run(&mut resources)
        .context("xprop sets the display's scale (in Debian: x11-utils)")?;
    Ok((server, display))
}

fn import(display: &str) -> Command {
    let mut import = command("import");
    import.env("DISPLAY", display).args(["-silent", "-window", "root"]);
    import
}

/// Whether the top of the screen has more than one colour.
fn is_drawn(display: &str) -> Result<bool> {
    let colours = import(display).args(["-crop", "400x80+0+0", "-format", "%k", "info:"]).output();
    let colours = colours.context("could not start import (in Debian: imagemagick)")?;
    ensure!(colours.status.success(), "{}", String::from_utf8_lossy(&colours.stderr).trim());
    Ok(String::from_utf8_lossy(&colours.stdout).trim().parse().is_ok_and(|count: u32| count > 1))
}
