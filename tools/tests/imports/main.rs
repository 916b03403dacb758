//! Imports point one way between the files of a crate, so that the files can be read in order.
//!
//! A file depends on another if it names an item that the other defines, in a `use` or in a path.
//! A `pub use` alone is not a dependency: whoever uses the re-export depends on the defining file.
//! Unit tests may use any part of their crate, so a `#[cfg(test)]` module is left out.
//! Method calls are not seen, because following them would need the compiler's knowledge of types.

mod resolve;
mod scan;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// For each file, the files that it depends on, each with one path that causes the dependency.
type Dependencies = BTreeMap<String, BTreeMap<String, String>>;

fn dependencies(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Dependencies {
    let (modules, mut dependencies) = (scan::modules(files), Dependencies::new());
    for (from, module) in &modules {
        let needed = dependencies.entry(module.file.clone()).or_default();
        for path in &module.mentioned {
            let files = resolve::defining_files(&modules, from, path);
            needed.extend(files.into_iter().map(|file| (file.to_owned(), path.join("::"))));
        }
        needed.remove(&module.file);
    }
    dependencies
}

/// Whether a chain of dependencies leads from one file to another.
fn leads(dependencies: &Dependencies, start: &str, goal: &str) -> bool {
    let (mut reached, mut unvisited) = (BTreeSet::new(), vec![start]);
    while let Some(file) = unvisited.pop() {
        let next = dependencies[file].keys().map(String::as_str);
        unvisited.extend(next.filter(|next| reached.insert(*next)));
    }
    reached.contains(goal)
}

/// Describes each dependency that is part of a circle.
fn circular(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Vec<String> {
    let (dependencies, mut lines) = (dependencies(files), Vec::new());
    for (from, needed) in &dependencies {
        let circular = needed.iter().filter(|(to, _)| leads(&dependencies, to, from));
        lines.extend(circular.map(|(to, path)| format!("{from} uses {path} from {to}")));
    }
    lines
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// The name and text of every Rust file under a folder, with `prefix` before each name.
fn sources(folder: &Path, prefix: &str) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for path in entries(folder) {
        let name = format!("{prefix}{}", path.file_name().unwrap().display());
        if path.is_dir() {
            files.extend(sources(&path, &format!("{name}/")));
        } else if name.ends_with(".rs") {
            files.push((name, fs::read_to_string(path).unwrap()));
        }
    }
    files
}

#[test]
fn no_crate_has_a_circle_of_imports_between_its_files() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let plugin = entries(&root.join("plugin")).filter(|path| path.join("Cargo.toml").exists());
    let crates = BTreeSet::from_iter(plugin.chain([root.join("xtask"), root.join("tools")]));
    assert!(crates.contains(&root.join("plugin").join("dsp")), "{crates:?}");

    let mut circles = BTreeMap::new();
    for folder in &crates {
        circles.insert(folder, circular(&sources(&folder.join("src"), "")));
    }
    circles.retain(|_, dependencies| !dependencies.is_empty());
    assert!(circles.is_empty(), "these files depend on each other in circles: {circles:#?}");
}

#[test]
fn a_circle_of_three_is_found_without_the_files_that_only_lead_into_it_or_out_of_it() {
    let files = [
        ("main.rs", "mod a; mod b; mod c; mod leaf; fn main() { a::run() }"),
        ("a.rs", "use crate::b::B; pub fn run() -> B { crate::leaf::make() }"),
        ("b.rs", "pub struct B(super::c::C);"),
        ("c.rs", "pub struct C; fn again() { crate::a::run(); }"),
        ("leaf.rs", "pub fn make() {}"),
    ];
    let expected = [
        "a.rs uses crate::b::B from b.rs",
        "b.rs uses super::c::C from c.rs",
        "c.rs uses crate::a::run from a.rs",
    ];
    assert_eq!(circular(&files), expected);
}

/// The files that `user.rs` depends on, if it holds `text` in a small crate.
fn needs(text: &str) -> Vec<String> {
    let files = [
        ("lib.rs", "mod part; mod user; pub use part::Inner as Outer; pub use std::fmt::Write;"),
        ("part/mod.rs", "mod inner; pub use inner::{Inner, inner}; pub use self::inner::*;"),
        ("part/inner.rs", "pub struct Inner; pub fn inner() {} pub const N: u8 = 0; make!(Made);"),
        ("user.rs", text),
    ];
    dependencies(&files)["user.rs"].keys().cloned().collect()
}

#[test]
fn every_way_of_naming_an_item_leads_to_the_file_that_defines_it() {
    for text in [
        "use crate::part::inner::Inner;",
        "use super::{part::{Inner as _}};",
        "use crate::Outer;",
        "use crate::part::inner;",
        "use crate::part::N;",
        "use crate::part::inner::Made;",
        "use crate::part::{self}; fn f() { part::Inner::new(); }",
        "use crate::part as other; fn f() { for _ in 0..other::N {} }",
        "use super::*; fn f(_: &'static Outer) {}",
        "pub(crate) use crate::Outer; fn f(_: Outer) {}",
        "fn f() { use crate::Outer; }",
        "fn f() { println!(\"{}\", crate::part::N); }",
        "macro_rules! m { () => { $crate::Outer }; }",
        "mod nested { type T = super::super::Outer; }",
    ] {
        assert_eq!(needs(text), ["part/inner.rs"], "{text}");
    }
}

#[test]
fn re_exports_tests_comments_fields_and_other_crates_are_not_dependencies() {
    for text in [
        "pub use crate::Outer;",
        "#[cfg(test)] mod tests { use crate::Outer; }",
        "use crate::Write; use other::part::Inner;",
        "/// See [`crate::Outer`].\nconst TEXT: &str = \"crate::Outer\";",
        "use crate::part::*; fn f(x: X) { x.inner(); X::inner(); }",
        "use crate::part::*; struct Inner; fn f(_: Inner) {}",
    ] {
        assert_eq!(needs(text), [""; 0], "{text}");
    }
}
