//! The tasks and flags that scripts written against the last release rely on.

use fermata_tools::help::missing_from;

#[test]
fn every_released_task_and_flag_is_still_there() {
    for (task, words) in [
        ("", "render trace presets check bundle install dist docs screenshot test bench"),
        ("install", "--uninstall --from"),
        ("screenshot", "-o --output"),
    ] {
        assert_eq!(missing_from(env!("CARGO_BIN_EXE_xtask"), task, words), [""; 0], "in `{task}`");
    }
}
