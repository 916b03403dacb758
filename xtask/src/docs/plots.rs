//! A plot of each source, for `docs/sources.md`.

use std::fs;
use std::path::Path;

use anyhow::Result;
use fermata_dsp::table::SOURCES;
use fermata_offline::{Outputs, Render, Time};
use fermata_patch::Patch;

pub fn draw(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    for source in SOURCES {
        let choice = format!("lane1.source={}", source.name);
        let assignments = [&[choice.as_str()], source.example].concat();
        let description = format!("--set {}", assignments.join(" --set "));
        let mut patch = Patch { name: source.title.to_owned(), description, ..Patch::default() };
        assignments.iter().try_for_each(|assignment| patch.assign(assignment))?;

        let path = folder.join(format!("source-{}.svg", source.name));
        let outputs = Outputs { plot: Some(path.clone()), ..Outputs::default() };
        Render { length: Some(Time::Bars(4.0)), outputs, ..Render::default() }.run(&patch)?;
        println!("Wrote {}", path.display());
    }
    Ok(())
}
