//! Ctrl-C, pressed in a console that the program shares with the test.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::windows::process::CommandExt;
use std::process::{Command, Stdio};

use fermata_tests::built;
use windows_sys::Win32::System::Console::{
    CTRL_C_EVENT, GenerateConsoleCtrlEvent, SetConsoleCtrlHandler,
};
use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

use crate::support::{apart, wait_for};

/// Runs `body` with a console of its own, where Ctrl-C ends every process but the test's.
fn in_a_console(body: impl FnOnce()) {
    extern "system" fn carry_on(_: u32) -> i32 {
        1
    }
    apart(
        |command| _ = command.creation_flags(CREATE_NO_WINDOW),
        || {
            // SAFETY: the handler lasts for ever. The first call undoes any deafness inherited.
            unsafe {
                SetConsoleCtrlHandler(None, 0);
                assert_ne!(SetConsoleCtrlHandler(Some(carry_on), 1), 0);
            }
            body();
        },
    );
}

fn press_ctrl_c() {
    // SAFETY: the call takes plain numbers.
    assert_ne!(unsafe { GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) }, 0);
}

#[test]
fn ctrl_c_ends_a_render_and_removes_its_drafts() {
    in_a_console(|| {
        let folder = tempfile::tempdir().unwrap();
        let mut render = Command::new(built::binary());
        render.args("render --length 86400s --midi take.mid --plot new.png".split(' '));
        let child = render.current_dir(&folder).stderr(Stdio::piped()).spawn().unwrap();
        let files = || fs::read_dir(&folder).unwrap().count();
        wait_for("the drafts", || (files() == 2).then_some(()));
        press_ctrl_c();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), files()), (Some(130), 0), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted"));
    });
}

#[test]
fn ctrl_c_ends_the_standalone_cleanly() {
    in_a_console(|| {
        let mut live = Command::new(built::binary());
        live.args(["--no-gui", "--backend", "dummy"]).stderr(Stdio::piped());
        let mut child = live.spawn().unwrap();
        let mut said = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(said.any(|line| line.unwrap().contains("Playing")));
        press_ctrl_c();
        assert_eq!(child.wait().unwrap().code(), Some(0));
    });
}
