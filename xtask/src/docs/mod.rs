//! `cargo xtask docs`: remakes the parts of the manual that come from the code.

mod plots;
mod presets;
mod settings;
mod table;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::workspace;

const NOTE: &str = "<!-- Made by `cargo xtask docs`. Do not edit. -->";

pub fn run() -> Result<ExitCode> {
    for (path, text) in pages()? {
        fs::write(&path, text).with_context(|| format!("could not write {}", path.display()))?;
        println!("Wrote {}", path.display());
    }
    plots::draw(&workspace::root().join("docs/images"))?;
    Ok(ExitCode::SUCCESS)
}

fn pages() -> Result<[(PathBuf, String); 2]> {
    let pages = [("settings.md", settings::page()), ("factory-presets.md", presets::page()?)];
    let folder = workspace::root().join("docs");
    Ok(pages.map(|(name, text)| (folder.join(name), format!("{NOTE}\n\n{text}"))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generated_pages_are_up_to_date() {
        for (path, text) in pages().unwrap() {
            let on_disk = fs::read_to_string(&path).unwrap();
            assert!(on_disk == text, "{} is stale: run `cargo xtask docs`", path.display());
        }
    }

    #[test]
    fn every_link_in_the_manual_leads_to_a_file() {
        let pages = fs::read_dir(workspace::root().join("docs")).unwrap();
        let pages = pages.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
        for page in pages.chain([workspace::root().join("README.md")]) {
            for link in fs::read_to_string(&page).unwrap().split("](").skip(1) {
                let file = link.split([')', '#']).next().unwrap();
                let exists = file.contains("://") || page.with_file_name(file).exists();
                assert!(exists, "{} links to {file}, which is missing", page.display());
            }
        }
    }
}
