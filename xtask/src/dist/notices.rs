//! The licences of the code and fonts by others that are linked into what is shipped.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{MetadataCommand, Package};
use spdx::{Expression, ParseMode};
use walkdir::{DirEntry, WalkDir};

use crate::workspace::{self, cargo, command, output};

const PREFACE: &str = "\
Fermata's plugins and binary contain the Rust packages below, unmodified, and the fonts that some of
them carry. The source code of each, those under the Mozilla Public License included, is published
in Rust's package registry under the name and version given. Where a package came without a licence
file, the standard text of each licence that it names is given, and its authors hold the copyright.
THIRD-PARTY-RUST.html covers Rust's standard library.
";

/// How the names of licence files begin.
const PREFIXES: [&str; 7] = ["licen", "unlicen", "copying", "copyright", "notice", "ofl", "ufl"];
/// Folders of a package from which nothing is linked.
const UNSHIPPED: [&str; 3] = ["tests", "examples", "benches"];

/// Where Debian keeps the licences of the start-up code that MinGW-w64 links into a program.
const MINGW: &str = "/usr/share/doc/mingw-w64-common/copyright";

/// The name and contents of each file of notices, for programs built for some targets.
pub fn files(targets: &[&str]) -> Result<Vec<(&'static str, String)>> {
    let sysroot = output(command("rustc").args(["--print", "sysroot"]))?;
    let rust = Path::new(sysroot.trim()).join("share/doc/rust/COPYRIGHT-library.html");
    let rust = fs::read_to_string(&rust)
        .with_context(|| format!("could not read Rust's own notices, {}", rust.display()))?;
    let mut files =
        vec![("THIRD-PARTY.txt", of_packages(targets)?), ("THIRD-PARTY-RUST.html", rust)];
    if targets.iter().any(|target| target.ends_with("windows-gnu")) {
        let mingw = fs::read_to_string(MINGW)
            .with_context(|| format!("could not read MinGW-w64's notices, {MINGW}"))?;
        files.push(("THIRD-PARTY-MINGW.txt", mingw));
    }
    Ok(files)
}

/// Each distinct text once, under the packages that it covers.
fn of_packages(targets: &[&str]) -> Result<String> {
    let mut covered = BTreeMap::<String, BTreeSet<String>>::new();
    for package in shipped_packages(targets)? {
        let heading = heading(&package);
        for text in texts(&package).with_context(|| format!("no licence for {}", package.name))? {
            let text = text.replace("\r\n", "\n").trim_matches('\n').to_owned();
            covered.entry(text).or_default().insert(heading.clone());
        }
    }
    let mut sections: Vec<_> = covered.into_iter().map(|(text, names)| (names, text)).collect();
    sections.sort();

    let mut notices = PREFACE.to_owned();
    for (names, text) in sections {
        let names = Vec::from_iter(names).join("\n");
        write!(notices, "\n{}\n{names}\n{}\n{text}\n", "=".repeat(100), "-".repeat(100))?;
    }
    Ok(notices)
}

fn shipped_packages(targets: &[&str]) -> Result<Vec<Package>> {
    // The metadata alone would count the features and packages that only tests ask for.
    let tree = output(
        cargo()
            .args(["tree", "--locked", "--package", "fermata", "--package", "fermata-plugin"])
            .args(["--edges", "normal,no-proc-macro", "--prefix", "none", "--color", "never"])
            .args(targets.iter().flat_map(|target| ["--target", target])),
    )?;
    let shipped: BTreeSet<_> = tree.lines().filter_map(|line| line.split(" (").next()).collect();

    let filters = targets.iter().map(|target| format!("--filter-platform={target}"));
    let metadata = MetadataCommand::new()
        .current_dir(workspace::root())
        .other_options(Vec::from_iter(filters.chain(["--locked".to_owned()])))
        .exec()?;
    let mut packages = metadata.packages;
    packages.retain(|package| {
        let name = format!("{} v{}", package.name, package.version);
        package.source.is_some() && shipped.contains(name.as_str())
    });
    Ok(packages)
}

fn heading(package: &Package) -> String {
    let authors = package.authors.join(", ");
    let facts = [package.license.as_deref(), Some(&authors), package.repository.as_deref()];
    let facts: Vec<_> = facts.into_iter().flatten().filter(|fact| !fact.is_empty()).collect();
    format!("{} {}: {}", package.name, package.version, facts.join("; "))
}

/// Every licence file in a package, however deep: a font's lies beside the font.
fn texts(package: &Package) -> Result<Vec<String>> {
    let folder = package.manifest_path.parent().context("its manifest is in no folder")?;
    let is_shipped = |entry: &DirEntry| UNSHIPPED.iter().all(|name| entry.file_name() != *name);
    let (mut texts, mut has_its_own) = (Vec::new(), false);
    for entry in WalkDir::new(folder).into_iter().filter_entry(is_shipped) {
        let entry = entry?;
        if is_licence(&entry) {
            texts.push(String::from_utf8_lossy(&fs::read(entry.path())?).into_owned());
            has_its_own |= entry.depth() == 1;
        }
    }
    if !has_its_own {
        let named = package.license.as_deref().context("it names none and has no file")?;
        let named = Expression::parse_mode(named, ParseMode::LAX)?;
        let ids = named.requirements().filter_map(|one| one.req.license.id());
        texts.extend(ids.map(|id| id.text().to_owned()));
    }
    ensure!(!texts.is_empty(), "it names none that is known");
    Ok(texts)
}

fn is_licence(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy().to_lowercase();
    entry.file_type().is_file()
        && !name.ends_with(".rs")
        && PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}
