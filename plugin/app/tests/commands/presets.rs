//! `presets`, `check`, `-p` and `--set`.

use crate::scratch::Scratch;

#[test]
fn a_printed_preset_checks_and_plays_as_the_original() {
    let scratch = Scratch::new();
    scratch.run("fermata presets 'Hesitant filter' > copy.toml");
    assert_eq!(scratch.run("fermata check copy.toml").0, "copy.toml: ok, \"Hesitant filter\"\n");
    scratch.run("fermata render -p hesitant-filter --length 1bar -o a.wav && fermata render -p copy.toml --length 1bar -o b.wav");
    assert!(scratch.read("a.wav") == scratch.read("b.wav"));
}

#[test]
fn the_list_has_factory_and_user_presets_and_a_broken_file_hides_none() {
    let scratch = Scratch::new();
    scratch.write("library/a.toml", "format = 1\nlane1.move = 7");
    scratch.write(
        "library/b.toml",
        "format = 1\nname = 'Mine'\ndescription = \"Two\\nlines\"\ntags = ['pad']",
    );
    let (list, _) = scratch.run("fermata presets");
    let line =
        |start: &str| list.lines().find(|line| line.trim_start().starts_with(start)).unwrap();
    assert!(line("Hesitant filter").len() > 30);
    assert!(line("Mine").ends_with("Two lines [pad]"));
    assert!(line("a ").contains("a.toml:2: lane1.move: "));
}

#[test]
fn links_list_each_preset_once_and_a_dead_link_is_named_once() {
    let scratch = Scratch::new();
    scratch.write("library/mine.toml", "format = 1\nname = 'Near one'");
    scratch.write("elsewhere/theirs.toml", "format = 1\nname = 'Far one'");
    scratch.run("cd library && ln -s mine.toml alias.toml && ln -s ../elsewhere pack && ln -s .. up && ln -s nothing dead.toml");
    let (list, _) = scratch.run("fermata presets");
    for words in ["Near one", "Far one", "dead.toml: it is a link to nothing, which does not exist"]
    {
        assert_eq!(list.matches(words).count(), 1, "{words}: {list}");
    }
    assert_eq!(scratch.run("fermata presets 'Near one'").1, "", "a preset is not its own namesake");
}

#[test]
fn check_goes_on_past_a_bad_file_and_fails_at_the_end() {
    let scratch = Scratch::new();
    scratch.write("bad.toml", "format = 1\n[lane1]\nsorce = 'sm'\nmove = 2");
    scratch.write("old.toml", b"format = 1\nname = 'Caf\xE9'");
    let output = scratch.output("fermata check bad.toml absent.toml old.toml");
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!((output.status.code(), out.as_str()), (Some(1), "old.toml: ok, \"Café\"\n"));
    for expected in [
        "error: bad.toml:3: lane1.sorce: ",
        "`lane1.source`",
        "error: bad.toml:4: lane1.move: ",
        "error: absent.toml: ",
        "warning: old.toml:2: ",
    ] {
        assert!(errors.contains(expected), "{expected} is not in {errors}");
    }
}

#[test]
fn a_misspelt_preset_or_setting_is_refused_with_the_nearest_spelling() {
    let scratch = Scratch::new();
    scratch.refuses("fermata render -p 'hesitent filter' -o out.wav", "`Hesitant filter`");
    scratch.refuses("fermata render --set lane1.divison=1/8 -o out.wav", "`lane1.division`");
    scratch.refuses("fermata trace --set lane1.source=rlin --from 0 --to 1", "`rline`");
}

#[test]
fn help_has_examples_that_run() {
    let scratch = Scratch::new();
    scratch.run("sox -n -r 8000 pad.wav synth 0.5 saw 110");
    scratch.python("write-song", "song.mid");
    for command in ["render", "trace", "params", "presets"] {
        let (help, _) = scratch.run(&format!("fermata {command} --help"));
        let examples = help.split_once("Examples:").unwrap().1.lines();
        let examples: Vec<_> =
            examples.filter(|line| line.trim().starts_with("fermata ")).collect();
        assert!(examples.len() >= 2, "{help}");
        scratch.run(&examples.join(" && "));
    }
}
