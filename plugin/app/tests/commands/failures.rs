//! Whatever goes wrong, the cause is named, no partial file is left and no existing file is harmed.

use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::scratch::Scratch;

fn with_an_earlier_take() -> Scratch {
    let scratch = Scratch::new();
    scratch.run("fermata render --length 1beat -o take.wav --midi take.mid");
    scratch
}

#[test]
fn one_output_that_cannot_be_written_stops_them_all() {
    let scratch = with_an_earlier_take();
    scratch.run("mkdir folder && touch locked.csv && chmod a-w locked.csv");
    for (output, cause) in [
        ("--csv absent/out.csv", "cannot write absent/out.csv: the folder absent does not exist"),
        ("--csv folder", "it is a folder"),
        ("--csv new/", "it names a folder"),
        ("--csv locked.csv", "it is read-only"),
        ("--plot out.jpg", ".png or .svg"),
        ("--cv out.flac", "only as WAV"),
        (&format!("--csv {}.csv", "long".repeat(100)), "cannot write longlong"),
    ] {
        scratch.refuses(&format!("fermata render -o take.wav {output}"), cause);
    }
    scratch.refuses("fermata render", "nothing to write");
}

#[test]
fn a_disk_that_fills_part_of_the_way_leaves_nothing() {
    let scratch = with_an_earlier_take();
    scratch.refuses(
        "ulimit -f 512; fermata render --csv new.csv -o take.wav",
        "cannot write take.wav: File too large",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_disk_found_full_at_the_very_end_holds_back_the_finished_outputs() {
    with_an_earlier_take().refuses(
        "fermata render --length 1s -o take.wav --csv /dev/full",
        "No space left on device",
    );
}

#[test]
fn an_output_never_replaces_an_input_or_another_output_by_any_name() {
    let scratch = with_an_earlier_take();
    scratch.write("mine.toml", "format = 1");
    scratch.write("library/kept.toml", "format = 1\nname = 'Kept'");
    scratch.run("ln -s take.wav soft.wav && ln take.wav hard.wav");
    for arguments in [
        "-i take.wav -o take.wav",
        "-i take.wav -o library/../take.wav",
        "-i take.wav --cv soft.wav",
        "-i soft.wav -o take.wav",
        "-i take.wav -o hard.wav",
        "--sidechain take.wav -o take.wav",
        "--midi-in take.mid --midi take.mid",
        "-p mine.toml --csv mine.toml",
        "-p Kept --csv library/kept.toml",
        "-o new.wav --cv ./new.wav",
    ] {
        scratch.refuses(&format!("fermata render {arguments}"), "names the same file as");
    }
}

#[test]
fn a_replaced_file_keeps_its_links_and_permissions_and_a_new_one_follows_the_umask() {
    let scratch = with_an_earlier_take();
    scratch.run("chmod 640 take.wav && ln -s take.wav latest.wav");
    scratch.run("umask 022; fermata render --length 100smp -o latest.wav --csv new.csv");
    assert!(scratch.path("latest.wav").is_symlink());
    assert_eq!(scratch.wav("take.wav").frames(), 100);
    let mode = |name| fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!([mode("take.wav"), mode("new.csv")], [0o640, 0o644]);
}

/// Starts a render of a whole day through `launcher`, and waits until its two drafts exist.
fn start_long_render(scratch: &Scratch, launcher: &str) -> Child {
    let count = || fs::read_dir(scratch.path("")).unwrap().count();
    let with_drafts = count() + 2;
    // The test itself may have been started with some signals ignored.
    let line = format!(
        "exec env --default-signal {launcher} \"$FERMATA\" render --length 86400s --midi take.mid --plot new.png"
    );
    let mut command = scratch.command(&line);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(60);
    while count() < with_drafts {
        if Instant::now() > deadline {
            child.kill().unwrap();
            panic!("no drafts appeared: {:?}", child.wait_with_output());
        }
        thread::sleep(Duration::from_millis(5));
    }
    child
}

#[test]
fn ctrl_c_a_closed_terminal_or_a_kill_removes_the_drafts() {
    for signal in ["INT", "TERM", "HUP", "QUIT", "XCPU", "ALRM", "USR1", "USR2"] {
        let scratch = with_an_earlier_take();
        let before = scratch.files();
        let child = start_long_render(&scratch, "");
        let (number, _) =
            scratch.run(&format!("kill -{signal} {} && kill -l {signal}", child.id()));
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(128 + number.trim().parse::<i32>().unwrap()));
        assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted"));
        assert!(scratch.files() == before, "{signal}");
    }
}

#[test]
fn under_nohup_a_render_outlives_its_terminal() {
    let scratch = with_an_earlier_take();
    let child = start_long_render(&scratch, "nohup");
    let (status, _) = scratch.run(&format!("cat /proc/{0}/status; kill -TERM {0}", child.id()));
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(143));
    // The mask of ignored signals is in hexadecimal, and its lowest bit is SIGHUP.
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
    assert_eq!(u64::from_str_radix(ignored.trim(), 16).unwrap() & 1, 1);
}

#[test]
fn a_request_past_a_limit_is_refused_by_name_before_anything_is_written() {
    let scratch = Scratch::new();
    for (arguments, cause) in [
        ("--length 86401s --csv out.csv", "limit of 24 hours"),
        ("--length 1e300bars --csv out.csv", "limit of 24 hours"),
        ("--tail 86400s -o out.wav", "limit of 24 hours"),
        ("--tail -1s -o out.wav", "the tail cannot be negative"),
        ("--length 0s -o out.wav", "at least one sample"),
        ("--length -1bar -o out.wav", "cannot be negative"),
        ("--length 4 -o out.wav", "the unit is missing"),
        ("--start 1e9s -o out.wav", "limit of 240 hours"),
        ("--rate 7999 -o out.wav", "8000 to 768000 Hz"),
        ("--rate 768001 -o out.wav", "8000 to 768000 Hz"),
        ("--bpm -120 -o out.wav", "limits of 4 to"),
        ("--bpm nan -o out.wav", "limits of 4 to"),
        ("--block 0 -o out.wav", "limits of 1 to"),
        ("--bits 8 -o out.wav", "16, 24, 32"),
    ] {
        // With no room to write at all, any work done first would fail for another cause.
        scratch.refuses(&format!("ulimit -f 0; fermata render {arguments}"), cause);
    }
}
