//! Finding plugin files without loading them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use fermata_guest::{PluginFile, files_named, plugin_files, standard_folders};
use fermata_tools::guests;
use tempfile::TempDir;

const MARK: &str = "FERMATA_TEST_GUEST_MARK";

/// A folder that holds an empty file at each of `paths`.
fn folder_of(paths: &[&str]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for path in paths.iter().map(|path| folder.path().join(path)) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "").unwrap();
    }
    folder
}

fn inside(folder: &TempDir, paths: &[&str]) -> Vec<PathBuf> {
    paths.iter().map(|path| folder.path().join(path)).collect()
}

#[test]
fn plugins_are_found_in_folders_but_not_in_bundles() {
    let folder = folder_of(&[
        "c.CLAP",
        "._c.clap",
        "notes.txt",
        "maker/more/a.clap",
        "B.vst3/Contents/x86_64-win/B.vst3",
        "d.clap/Contents/MacOS/d",
        "e.clap/e.clap",
        "1/2/3/4/5/6/7/8/9/too deep.clap",
    ]);
    assert_eq!(
        plugin_files(&inside(&folder, &["absent", "", "maker"])),
        inside(&folder, &["maker/more/a.clap", "B.vst3", "c.CLAP", "d.clap", "e.clap/e.clap"])
    );
}

#[cfg(unix)]
#[test]
fn links_are_followed_once() {
    let folder = folder_of(&["plugins/a.clap", "elsewhere/b.clap"]);
    let links =
        [(".", "loop"), ("gone", "dead.clap"), ("a.clap", "z.clap"), ("../elsewhere", "on")];
    for (target, name) in links {
        std::os::unix::fs::symlink(target, folder.path().join("plugins").join(name)).unwrap();
    }
    let folders = inside(&folder, &["plugins"]);
    assert_eq!(plugin_files(&folders), inside(&folder, &["plugins/a.clap", "plugins/on/b.clap"]));
    assert_eq!(files_named("z.clap", &folders), inside(&folder, &["plugins/z.clap"]));
}

#[test]
fn a_name_is_found_in_the_order_of_the_folders_and_is_never_a_path() {
    let folder = folder_of(&["one/x.clap", "two/maker/X.clap", "two/x.vst3", "out.clap"]);
    let folders = inside(&folder, &["two", "one"]);
    assert_eq!(
        files_named("x.clap", &folders),
        inside(&folder, &["two/maker/X.clap", "one/x.clap"])
    );
    let whole = folder.path().join("one").join("x.clap");
    for path in ["../out.clap", "maker/X.clap", "maker\\X.clap", "..", "", whole.to_str().unwrap()]
    {
        assert!(files_named(path, &folders).is_empty(), "{path}");
    }
}

/// The test runs itself again in a process of its own, which has not loaded the guests and has the
/// environment that they look at.
#[test]
fn listing_runs_none_of_a_plugins_code() {
    let Some(mark) = env::var_os(MARK) else {
        let folder = TempDir::new().unwrap();
        let mark = folder.path().join("mark");
        let again = Command::new(env::current_exe().unwrap())
            .args(["--exact", "listing::listing_runs_none_of_a_plugins_code"])
            .env(MARK, &mark)
            .envs([guests::VARIABLE, "CLAP_PATH"].map(|name| (name, guests::folder())))
            .output()
            .unwrap();
        assert!(again.status.success(), "{}", String::from_utf8_lossy(&again.stdout));
        assert!(mark.exists(), "the test did not run again");
        return;
    };
    let (mark, folders) = (Path::new(&mark), standard_folders());
    let files = plugin_files(&folders);
    assert!(files.contains(&guests::clap()) && files.contains(&guests::vst3()), "{files:?}");
    assert_eq!(files_named("TestGuests.vst3", &folders), [guests::vst3()]);
    assert!(!mark.exists());

    // The mark would have shown it.
    for path in [guests::clap(), guests::vst3()] {
        fs::write(mark, "").unwrap();
        PluginFile::open(&path).unwrap();
        assert!(fs::read_to_string(mark).unwrap().starts_with("constructor"));
    }
}
