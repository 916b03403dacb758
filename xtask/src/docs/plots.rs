//! A plot of each source, for `docs/sources.md`.

use std::fs;
use std::path::Path;

use anyhow::Result;
use fermata_offline::{Outputs, Render, Time};
use fermata_patch::Patch;

/// A source, its title, and what is set beside it. Flowing noise at sixteenths would be a blur.
const PLOTS: [(&str, &str, &[&str]); 8] = [
    ("sm", "SM, Stacked Modulo", &[]),
    ("tm", "TM, Toggled Modulo", &["lane1.tm.period_b=1", "lane1.tm.switch=32"]),
    ("qs", "QS, Quantised Switching", &["lane1.division=1/32"]),
    ("bd", "BD, Bitwise Decode", &[]),
    ("rline", "R-Line", &["lane1.division=1/4"]),
    ("noise", "Noise", &["lane1.division=1/4", "lane1.noise.octaves=4"]),
    ("wave", "Wave", &[]),
    ("keys", "Keys", &[]),
];

pub fn draw(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    for (source, title, others) in PLOTS {
        let source_setting = format!("lane1.source={source}");
        let assignments = [&[source_setting.as_str()], others].concat();
        let description = format!("--set {}", assignments.join(" --set "));
        let mut patch = Patch { name: title.to_owned(), description, ..Patch::default() };
        assignments.iter().try_for_each(|assignment| patch.assign(assignment))?;

        let path = folder.join(format!("source-{source}.svg"));
        let outputs = Outputs { plot: Some(path.clone()), ..Outputs::default() };
        Render { length: Some(Time::Bars(4.0)), outputs, ..Render::default() }.run(&patch)?;
        println!("Wrote {}", path.display());
    }
    Ok(())
}
