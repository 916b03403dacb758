//! `install` and the archive's script, into a home folder of its own.

use std::fs::{self, File};
use std::io::read_to_string;
use std::path::Path;

use fermata_tools::bundle::installer;
use fermata_tools::scratch::Scratch;

const INSTALL: &str = "HOME=$PWD/home fermata install";
const CLAP: &str = "home/.clap/Fermata.clap";
const VST3: &str = "home/.vst3/Fermata.vst3/Contents/x86_64-linux/Fermata.so";

fn build(scratch: &Scratch, contents: &str) {
    scratch.write("built/Fermata.clap", contents);
    scratch.write("built/Fermata.vst3/Contents/x86_64-linux/Fermata.so", contents);
}

fn installed(contents: &str) -> Scratch {
    let scratch = Scratch::of(env!("CARGO_BIN_EXE_xtask"));
    build(&scratch, contents);
    let (said, _) = scratch.run(&format!("{INSTALL} --from built"));
    assert!(said.contains(CLAP) && said.contains("home/.vst3/Fermata.vst3"), "{said}");
    scratch
}

fn names(scratch: &Scratch, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(scratch.path(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn an_upgrade_replaces_whole_bundles_and_leaves_a_running_host_its_library() {
    let scratch = installed("old");
    scratch.write("home/.vst3/Fermata.vst3/stale", "");
    let loaded = [CLAP, VST3].map(|name| File::open(scratch.path(name)).unwrap());

    build(&scratch, "new");
    scratch.run(&format!("{INSTALL} --from built"));
    assert_eq!([scratch.text(CLAP), scratch.text(VST3)], ["new", "new"]);
    assert_eq!(loaded.map(|file| read_to_string(file).unwrap()), ["old", "old"]);
    assert_eq!(names(&scratch, "home/.clap"), ["Fermata.clap"]);
    assert_eq!(names(&scratch, "home/.vst3/Fermata.vst3"), ["Contents"]);
}

#[test]
fn a_failed_upgrade_leaves_the_old_pair() {
    let scratch = installed("old");
    build(&scratch, "new");
    scratch.run("ln -s nowhere built/Fermata.vst3/broken");
    scratch.refuses(&format!("{INSTALL} --from built"), "could not copy Fermata.vst3");
    scratch.refuses(&format!("{INSTALL} --from typo"), "there is no Fermata.clap in typo");

    assert_eq!([scratch.text(CLAP), scratch.text(VST3)], ["old", "old"]);
    assert_eq!(names(&scratch, "home/.clap"), ["Fermata.clap"]);
    assert_eq!(names(&scratch, "home/.vst3"), ["Fermata.vst3"]);
}

#[test]
fn uninstalling_removes_only_fermata_and_may_be_repeated() {
    let scratch = installed("old");
    scratch.write("home/.clap/Other.clap", "");

    assert_eq!(scratch.run(&format!("{INSTALL} --uninstall")).0.matches("Removed").count(), 2);
    assert_eq!(names(&scratch, "home/.clap"), ["Other.clap"]);
    assert_eq!(names(&scratch, "home/.vst3"), [""; 0]);
    assert!(scratch.run(&format!("{INSTALL} --uninstall")).0.contains("is not installed"));
}

#[test]
fn a_link_to_a_build_is_replaced_or_removed_and_the_build_stays() {
    for action in ["--from built", "--uninstall"] {
        let scratch = Scratch::of(env!("CARGO_BIN_EXE_xtask"));
        build(&scratch, "built");
        scratch.run("mkdir -p home/.vst3 && ln -s $PWD/built/Fermata.vst3 home/.vst3");
        scratch.run(&format!("{INSTALL} {action}"));
        assert!(!scratch.path("home/.vst3/Fermata.vst3").is_symlink());
        assert_eq!(scratch.text("built/Fermata.vst3/Contents/x86_64-linux/Fermata.so"), "built");
    }
}

/// An unpacked archive, in a folder with an awkward name.
fn with_the_archives_scripts(contents: &str) -> Scratch {
    let scratch = Scratch::of(env!("CARGO_BIN_EXE_xtask"));
    build(&scratch, contents);
    for script in ["install.sh", "uninstall.sh"] {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("installers").join(script);
        scratch.write(&format!("built/{script}"), installer(&source).unwrap());
    }
    scratch.run("chmod +x built/*.sh && mv built \"./-l'été (2)\"");
    scratch
}

#[test]
fn the_archives_script_installs_upgrades_and_uninstalls() {
    let scratch = with_the_archives_scripts("old");
    let script = |name: &str| format!("HOME=$PWD/home ./-l*/{name}");
    scratch.run(&script("install.sh"));
    let loaded = File::open(scratch.path(CLAP)).unwrap();
    scratch.write("home/.vst3/Fermata.vst3/stale", "");

    scratch.run("printf new | tee ./-l*/Fermata.clap ./-l*/Fermata.vst3/Contents/*/Fermata.so");
    scratch.run("ln -s nowhere ./\"-l'été (2)\"/Fermata.vst3/broken");
    scratch.refuses(&script("install.sh"), "could not copy Fermata.vst3");
    assert_eq!([scratch.text(CLAP), scratch.text(VST3)], ["old", "old"]);

    scratch.run(&format!("rm ./-l*/Fermata.vst3/broken && {}", script("install.sh")));
    assert_eq!([scratch.text(CLAP), scratch.text(VST3)], ["new", "new"]);
    assert_eq!(read_to_string(loaded).unwrap(), "old");
    assert_eq!(names(&scratch, "home/.vst3/Fermata.vst3"), ["Contents"]);

    scratch.write("home/.clap/Other.clap", "");
    assert_eq!(scratch.run(&script("uninstall.sh")).0.matches("Removed").count(), 2);
    assert_eq!(names(&scratch, "home/.clap"), ["Other.clap"]);
    assert_eq!(names(&scratch, "home/.vst3"), [""; 0]);
}

#[test]
fn on_a_system_that_calls_itself_darwin_the_script_uses_the_macs_folders() {
    let scratch = with_the_archives_scripts("new");
    scratch.write("bin/uname", "#!/bin/sh\necho Darwin");
    scratch.run("chmod +x bin/uname && cd ./-l* && mv install.sh Install.command");
    let script = |name: &str| format!("HOME=$PWD/home PATH=$PWD/bin:$PATH ./-l*/{name}");
    scratch.run(&script("Install.command"));
    assert_eq!(scratch.text("home/Library/Audio/Plug-Ins/CLAP/Fermata.clap"), "new");
    assert_eq!(names(&scratch, "home/Library/Audio/Plug-Ins/VST3"), ["Fermata.vst3"]);
    assert_eq!(scratch.run(&script("uninstall.sh")).0.matches("Removed").count(), 2);
}
