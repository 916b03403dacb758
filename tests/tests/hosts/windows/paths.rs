//! Paths with spaces and accents, and the forms that only Windows has.

use std::fs;
use std::path::Path;
use std::process::Command;

use fermata_patch::library::Library;
use fermata_tests::built;

use crate::support::*;

fn fermata(folder: &Path) -> Command {
    let mut command = Command::new(built::binary());
    command.current_dir(folder).env("FERMATA_PRESETS", folder.join("Préréglages de Zoë"));
    command
}

#[test]
fn awkward_paths_give_the_same_render_as_plain_ones() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("Mes chansons (été) & 夜");
    fs::create_dir(&folder).unwrap();
    let mut preset = patch(BUSY);
    preset.name = "CON: é/à?".into();
    Library::at(folder.join("Préréglages de Zoë")).save(&preset).unwrap();
    write_wav(&folder.join("prise n°1.wav"), 2, BEAT, RATE);
    let expected = Render::new(&preset, 2, BEAT, RATE).audio();

    let whole = folder.join("résultat 3.wav");
    let verbatim = folder.canonicalize().unwrap().join("résultat 4.wav");
    for output in [Path::new("résultat 1.wav"), Path::new(r".\résultat 2.WAV"), &whole, &verbatim]
    {
        // The second run replaces the first's file.
        for _ in 0..2 {
            let render = ["render", "-p", &preset.name, "-i", "prise n°1.wav", "-o"];
            run(fermata(&folder).args(render).arg(output));
        }
        assert_eq!(read_wav(&folder.join(output)), expected, "{}", output.display());
    }
    assert!(run(fermata(&folder).arg("presets")).contains(&preset.name));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 6, "a draft was left");
}

#[test]
fn an_output_never_replaces_an_input_or_another_output_spelt_in_another_case() {
    let folder = tempfile::tempdir().unwrap();
    write_wav(&folder.path().join("take.wav"), 2, BEAT, RATE);
    for arguments in ["-i take.wav -o TAKE.WAV", "-o new.wav --cv NEW.wav"] {
        let output =
            fermata(folder.path()).arg("render").args(arguments.split(' ')).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(said.contains("names the same file as"), "{arguments}: {said}");
    }
}
