//! Finding, listing and saving presets.

use std::fs;
use std::path::Path;

use fermata_patch::Patch;
use fermata_patch::library::{self, Entry, Library};

fn named(name: &str, seed: u16) -> Patch {
    let mut patch = Patch { name: name.to_owned(), ..Patch::default() };
    patch.settings.seed = seed;
    patch
}

fn user_entries(library: &Library) -> Vec<Entry> {
    library.entries().into_iter().filter(|entry| entry.path.is_some()).collect()
}

#[test]
fn every_file_in_presets_is_built_in_and_found_by_its_own_name() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../presets");
    let on_disk = user_entries(&Library::at(folder));
    assert!(on_disk.len() >= 4 && on_disk.len() == library::factory().len());
    let empty = tempfile::tempdir().unwrap();
    for entry in on_disk {
        let found = Library::at(empty.path()).find(&entry.name.to_uppercase()).unwrap();
        assert_eq!((found.patch.unwrap(), found.warning), (entry.patch.unwrap(), None));
    }
}

#[test]
fn any_name_is_saved_inside_the_folder_and_comes_back_as_typed() {
    let root = tempfile::tempdir().unwrap();
    let library = Library::at(root.path().join("not/made/yet"));
    let long = "ü".repeat(400);
    let names = [
        "../escape",
        "/etc/x",
        "a/b",
        "a_b",
        "a:b",
        "a\\b",
        ".hidden",
        "..",
        "CON",
        "com1",
        "\"q\"\n= 1\0",
        "🎛",
        "夜",
        &long,
    ];
    for (seed, name) in (1..).zip(names) {
        assert!(!library.contains(name));
        let path = library.save(&named(name, seed)).unwrap();
        assert_eq!(path.parent(), Some(library.folder()));
        let file = path.file_name().unwrap().to_str().unwrap().to_lowercase();
        assert!(
            !file.contains([':', '\\', '"', '\n'])
                && !["con.toml", "com1.toml"].contains(&file.as_str()),
            "{file}"
        );
    }
    assert_eq!(fs::read_dir(library.folder()).unwrap().count(), names.len());
    for (seed, name) in (1..).zip(names) {
        assert!(library.contains(name));
        assert_eq!(library.find(name).unwrap().patch, Ok(named(name, seed)));
    }
}

#[test]
fn saving_a_name_again_replaces_that_preset_wherever_it_was_filed() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::at(folder.path());
    let filed = folder.path().join("Pads/renamed.TOML");
    fs::create_dir(folder.path().join("Pads")).unwrap();
    fs::rename(library.save(&named("Mine", 1)).unwrap(), &filed).unwrap();
    assert_eq!(library.save(&named(" MINE ", 2)), Ok(filed));
    let patches: Vec<_> = user_entries(&library).into_iter().map(|entry| entry.patch).collect();
    assert_eq!(patches, [Ok(named("MINE", 2))]);
}

#[test]
fn a_broken_file_is_listed_with_its_error_and_never_saved_over() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::at(folder.path());
    let broken = folder.path().join("Mine.toml");
    fs::write(&broken, "format = 1\nmix = 0,5").unwrap();
    fs::write(folder.path().join("._Mine.toml"), [0, 5, 22, 7]).unwrap();
    fs::write(folder.path().join("nameless.toml"), "format = 1").unwrap();
    library.save(&named("Mine", 1)).unwrap();

    let entries = user_entries(&library);
    let listed: Vec<_> =
        entries.iter().map(|entry| (entry.name.as_str(), entry.patch.is_ok())).collect();
    assert_eq!(listed, [("Mine", true), ("Mine", false), ("nameless", true)]);
    let error = entries[1].patch.as_ref().unwrap_err().to_string();
    assert!(error.starts_with(&format!("{}:2: mix: ", broken.display())), "{error}");
}

#[test]
fn a_failed_save_says_where_and_keeps_the_old_preset() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::at(folder.path());
    let path = library.save(&named("Mine", 1)).unwrap();
    let huge = Patch { description: "x".repeat(1 << 20), ..named("Mine", 2) };
    assert!(library.save(&huge).unwrap_err().to_string().contains("1 MiB"));
    let blocked = Library::at(path.join("inside a file")).save(&named("Mine", 3));
    assert!(blocked.unwrap_err().to_string().contains("inside a file: cannot save here"));
    assert_eq!(
        (Patch::read(&path), fs::read_dir(folder.path()).unwrap().count()),
        (Ok(named("Mine", 1)), 1)
    );
}

#[test]
fn a_preset_saved_while_bypassed_is_not_bypassed() {
    let folder = tempfile::tempdir().unwrap();
    let mut patch = named("Mine", 1);
    patch.settings.bypass = true;
    assert_eq!(
        Patch::read(&Library::at(folder.path()).save(&patch).unwrap()),
        Ok(named("Mine", 1))
    );
}

#[test]
fn a_factory_name_means_the_factory_preset_and_a_namesake_is_pointed_out() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::at(folder.path());
    let original = library::factory().remove(0);
    let path = library.save(&named(&original.name, 7)).unwrap();
    let found = library.find(&original.name).unwrap();
    assert_eq!(found.patch, original.patch);
    assert!(found.warning.unwrap().contains(path.to_str().unwrap()));
    assert_eq!(library.find(path.to_str().unwrap()).unwrap().patch, Ok(named(&original.name, 7)));
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::symlink;

    use super::*;

    /// A library that holds `Pads/Mine.toml`, beside a folder that holds `Theirs.toml`. Each of
    /// `links` is a name in the library and the place that it leads to.
    fn linked(links: &[(&str, &str)]) -> (tempfile::TempDir, Library) {
        let root = tempfile::tempdir().unwrap();
        Library::at(root.path().join("library/Pads")).save(&named("Mine", 1)).unwrap();
        Library::at(root.path().join("elsewhere")).save(&named("Theirs", 2)).unwrap();
        let library = Library::at(root.path().join("library"));
        for (name, target) in links {
            symlink(target, library.folder().join(name)).unwrap();
        }
        (root, library)
    }

    fn listed(library: &Library) -> Vec<String> {
        let paths = user_entries(library).into_iter().map(|entry| entry.path.unwrap());
        paths
            .map(|path| path.strip_prefix(library.folder()).unwrap().display().to_string())
            .collect()
    }

    #[test]
    fn a_preset_is_listed_once_by_its_most_direct_path_and_found_by_the_name_of_any_link() {
        let (_root, library) = linked(&[
            ("Alias.toml", "Pads/Mine.toml"),
            ("A folder", "Pads"),
            ("Pads/here", "."),
            ("Pads/up", ".."),
            ("parent", ".."),
            ("shared", "../elsewhere"),
            ("shared again", "../elsewhere"),
        ]);
        assert_eq!(listed(&library), ["Pads/Mine.toml", "shared/Theirs.toml"]);
        for name in ["Mine", "alias"] {
            let found = library.find(name).unwrap();
            assert_eq!((found.patch, found.warning), (Ok(named("Mine", 1)), None));
        }
    }

    #[test]
    fn a_link_to_a_deep_folder_reaches_the_folders_below_it() {
        let (_root, library) = linked(&[("short", "a/b/c/d")]);
        Library::at(library.folder().join("a/b/c/d/e")).save(&named("Deep", 3)).unwrap();
        symlink("nothing", library.folder().join("a/b/c/d/gone")).unwrap();
        assert_eq!(listed(&library), ["short/e/Deep.toml", "a/b/c/d/gone", "Pads/Mine.toml"]);
        library.delete(&library.folder().join("a/b/c/d/gone")).unwrap();
    }

    #[test]
    fn a_dead_link_is_named_once_with_its_target() {
        let (root, library) = linked(&[
            ("gone.toml", "nothing.toml"),
            ("drive", "../unplugged"),
            ("itself", "itself"),
            ("parent", ".."),
        ]);
        let errors = |library: &Library| {
            let entries = user_entries(library).into_iter();
            Vec::from_iter(entries.filter_map(|entry| Some(entry.patch.err()?.to_string())))
        };
        let expected = [
            "library/drive: it is a link to ../unplugged, which does not exist",
            "library/gone.toml: it is a link to nothing.toml, which does not exist",
            "library/itself: it is a link to itself, which cannot be reached",
        ];
        assert_eq!(errors(&library).len(), expected.len(), "{:?}", errors(&library));
        for (error, expected) in errors(&library).iter().zip(expected) {
            assert!(error.contains(expected), "{error}");
        }
        let on_the_drive = errors(&Library::at(root.path().join("library/drive")));
        assert_eq!(on_the_drive, errors(&library)[..1]);
    }

    #[test]
    fn a_dead_link_to_a_folder_does_not_hide_a_preset_of_the_same_name() {
        let (_root, library) = linked(&[("Mine", "../unplugged")]);
        let found = library.find("Mine").unwrap();
        assert_eq!((found.patch, found.warning), (Ok(named("Mine", 1)), None));
    }

    #[test]
    fn renaming_and_deleting_leave_no_dead_link_and_spare_a_file_elsewhere() {
        let (root, library) = linked(&[
            ("Alias.toml", "Pads/Mine.toml"),
            ("one.toml", "../elsewhere/Theirs.toml"),
            ("two.toml", "../elsewhere/Theirs.toml"),
        ]);
        let renamed = library.rename(&library.folder().join("Pads/Mine.toml"), "Ours").unwrap();
        assert_eq!(library.find("Alias").unwrap().patch, Ok(named("Ours", 1)));
        assert_eq!(listed(&library), ["Pads/Mine.toml", "one.toml"]);
        library.delete(&renamed).unwrap();
        library.delete(&library.folder().join("one.toml")).unwrap();
        assert_eq!(listed(&library), [""; 0]);
        assert!(root.path().join("elsewhere/Theirs.toml").is_file());
    }
}
