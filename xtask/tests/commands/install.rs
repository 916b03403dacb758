//! `install`, into a home folder of its own.

use std::fs::{self, File};
use std::io::read_to_string;

use crate::scratch::Scratch;

const INSTALL: &str = "HOME=$PWD/home fermata install";
const CLAP: &str = "home/.clap/Fermata.clap";
const VST3: &str = "home/.vst3/Fermata.vst3/Contents/x86_64-linux/Fermata.so";

fn build(scratch: &Scratch, contents: &str) {
    scratch.write("built/Fermata.clap", contents);
    scratch.write("built/Fermata.vst3/Contents/x86_64-linux/Fermata.so", contents);
}

fn installed(contents: &str) -> Scratch {
    let scratch = Scratch::new();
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
        let scratch = Scratch::new();
        build(&scratch, "built");
        scratch.run("mkdir -p home/.vst3 && ln -s $PWD/built/Fermata.vst3 home/.vst3");
        scratch.run(&format!("{INSTALL} {action}"));
        assert!(!scratch.path("home/.vst3/Fermata.vst3").is_symlink());
        assert_eq!(scratch.text("built/Fermata.vst3/Contents/x86_64-linux/Fermata.so"), "built");
    }
}
