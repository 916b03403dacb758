//! The test guests are built and laid out as hosts expect.

use std::fs;

use fermata_tools::guests;

#[test]
fn the_folder_holds_both_bundles_and_nothing_else() {
    let entries = fs::read_dir(guests::folder()).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert_eq!(paths, [guests::clap(), guests::vst3()]);
    assert!(guests::vst3().join("Contents").is_dir());
}
