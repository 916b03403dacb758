//! The archive's installer, run on folders of the test's own.
//!
//! `FERMATA_BUNDLES` must name an unpacked archive, as it does under `cargo xtask cross`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use fermata_tests::built;
use fermata_tests::clap::{self, Layout};
use fermata_tests::vst3::{self, Module};
use tempfile::TempDir;

/// A machine's folders: one user's, and those for all users.
struct Machine {
    _root: TempDir,
    local_data: PathBuf,
    common: PathBuf,
}

impl Machine {
    fn new(is_administrator: bool) -> Self {
        let root = tempfile::tempdir().unwrap();
        let [local_data, common] =
            ["Zoë & José (local)", "Program Files (x64)"].map(|name| root.path().join(name));
        // Nothing can be made inside a file.
        if is_administrator { fs::create_dir(&common) } else { fs::write(&common, "") }.unwrap();
        Self { _root: root, local_data, common }
    }

    /// Double-clicks a script, and returns whether it succeeded and what it said.
    fn run(&self, folder: &Path, script: &str) -> (bool, String) {
        let mut command = Command::new("cmd");
        command.current_dir(folder).args(["/d", "/c", script]).stdin(Stdio::null());
        command.env("LOCALAPPDATA", &self.local_data).env("CommonProgramW6432", &self.common);
        let output = command.output().unwrap();
        (output.status.success(), String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name());
    let mut names = Vec::from_iter(entries.map(|name| name.into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn the_installer_copies_plugins_that_load_upgrades_them_and_removes_them() {
    for is_administrator in [false, true] {
        let machine = Machine::new(is_administrator);
        let folder = match is_administrator {
            true => machine.common.clone(),
            false => machine.local_data.join(r"Programs\Common"),
        };
        let succeeds = |script| {
            let (has_succeeded, said) = machine.run(&built::bundles(), script);
            assert!(has_succeeded && !said.contains("error"), "{script}: {said}");
            said
        };
        assert_eq!(succeeds("Install.cmd").matches("Installed").count(), 2);
        fs::write(folder.join(r"VST3\Fermata.vst3\stale"), "").unwrap();
        fs::write(folder.join(r"CLAP\Other.clap"), "").unwrap();
        succeeds("Install.cmd");
        assert_eq!(names(&folder), ["CLAP", "VST3"]);
        assert_eq!(names(&folder.join(r"VST3\Fermata.vst3")), ["Contents"]);

        let entry = clap::Instance::open(&folder.join(r"CLAP\Fermata.clap"));
        assert_eq!(clap::Instance::from_entry(&entry, Layout::Stereo).shown("mix"), "100 %");
        let module = Module::open(&folder.join(r"VST3\Fermata.vst3"));
        assert_eq!(vst3::Instance::from_module(&module, Layout::Stereo).shown("mix"), "100 %");
        drop((entry, module));

        assert_eq!(succeeds("Uninstall.cmd").matches("Removed").count(), 2);
        assert_eq!(names(&folder.join("CLAP")), ["Other.clap"]);
        assert_eq!(names(&folder.join("VST3")), [""; 0]);
        assert!(succeeds("Uninstall.cmd").contains("not installed"));
    }
}

/// Hosts look in a user's own folders first, so a copy there would hide the new one.
#[test]
fn installing_for_all_users_removes_the_users_own_older_copy() {
    let machine = Machine::new(true);
    let own = machine.local_data.join(r"Programs\Common");
    fs::create_dir_all(own.join(r"VST3\Fermata.vst3\Contents")).unwrap();
    fs::create_dir_all(own.join("CLAP")).unwrap();
    for file in [r"CLAP\Fermata.clap", r"CLAP\Other.clap", r"VST3\Fermata.vst3\Contents\old"] {
        fs::write(own.join(file), "old").unwrap();
    }
    let (has_succeeded, said) = machine.run(&built::bundles(), "Install.cmd");
    assert!(has_succeeded && said.matches("Removed").count() == 2, "{said}");
    assert_eq!(names(&own.join("CLAP")), ["Other.clap"]);
    assert_eq!(names(&own.join("VST3")), [""; 0]);
    assert_eq!(names(&machine.common.join("CLAP")), ["Fermata.clap"]);
}

#[test]
fn run_from_inside_the_zip_it_says_to_unpack_it_first() {
    let (machine, alone) = (Machine::new(true), tempfile::tempdir().unwrap());
    fs::copy(built::bundles().join("Install.cmd"), alone.path().join("Install.cmd")).unwrap();
    let (has_succeeded, said) = machine.run(alone.path(), "Install.cmd");
    assert!(!has_succeeded && said.contains("Unpack the whole archive"), "{said}");
    assert_eq!(names(&machine.common), [""; 0]);
}
