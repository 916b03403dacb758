//! Presets as people write and save them: the same patch, or the line, the key and the remedy.

use fermata_dsp::settings::{Ease, FilterMode, KeyPoint, MainOut, SourceKind};
use fermata_dsp::{Settings, Target};
use fermata_patch::Patch;

const CLEAN: &str = r#"format = 1
name = "Café hésitant"
tags = ["filter", "slow"]
fx.filter = "low"
mix = 1.0

[lane2]
on = true
source = "rline"
division = "1/8t"
move = 0.2
sm = { min_hold = 3, max_hold = 9 }
to.cutoff = -0.6
bank = [0.0, 0.25, 1.0]
keys.points = [
    { step = 0, value = 1.0, ease = "out-expo" },
    { step = 2.5, value = 0.0 },
]
"#;

fn clean() -> Patch {
    Patch::from_toml(CLEAN).unwrap()
}

fn edited(from: &str, to: &str) -> String {
    assert!(CLEAN.contains(from), "{from}");
    CLEAN.replacen(from, to, 1)
}

#[test]
fn a_preset_sets_what_it_says() {
    let Patch { name, tags, settings, .. } = clean();
    let lane = &settings.lanes[1];
    assert_eq!((name.as_str(), tags.join("+").as_str()), ("Café hésitant", "filter+slow"));
    assert_eq!(
        (settings.fx.filter, lane.on, lane.source),
        (FilterMode::Low, true, SourceKind::RLine)
    );
    assert_eq!((lane.move_part, lane.sm.max_hold, lane.to[Target::Cutoff]), (0.2, 9, -0.6));
    assert_eq!(lane.bank.values(), [0.0, 0.25, 1.0]);
    let point = |step, value, ease| KeyPoint { step, value, ease };
    assert_eq!(lane.keys.points(), [point(0.0, 1.0, Ease::OutExpo), point(2.5, 0.0, Ease::Linear)]);
}

#[test]
fn a_missing_key_is_its_default_but_for_the_default_patchs_sweep() {
    let mut expected = Settings::default();
    expected.fx.filter = FilterMode::Off;
    expected.lanes[0].to[Target::Cutoff] = 0.0;
    assert_eq!(Patch::from_toml("format = 1").unwrap().settings, expected);
    assert_eq!(Patch::from_toml(&Patch::default().to_toml()).unwrap(), Patch::default());
}

#[test]
fn every_encoding_and_line_end_gives_the_same_patch() {
    for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let plain = CLEAN.replace('\n', line_end);
        let windows_1252: Vec<u8> = plain.chars().map(|c| c as u8).collect();
        assert_eq!(Patch::from_bytes(&windows_1252), Ok(clean()));
        for text in [format!("\u{FEFF}{plain}"), plain] {
            for bytes in [
                text.clone().into_bytes(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ] {
                assert_eq!(Patch::from_bytes(&bytes), Ok(clean()), "{:?}", &bytes[..24]);
            }
            assert_eq!(Patch::from_toml(&text), Ok(clean()));
        }
    }
}

#[test]
fn a_name_in_a_legacy_code_page_reads_as_it_was_typed() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    for (name, code_page) in [
        ("Crème brûlée – größer", WINDOWS_1252),
        ("Медленный прилив", WINDOWS_1251),
        ("ソフトな表情のフィルター", SHIFT_JIS),
        ("犹豫的滤波器", GBK),
        ("망설이는 필터", EUC_KR),
    ] {
        let text = edited("Café hésitant", name);
        assert_eq!(Patch::from_bytes(&code_page.encode(&text).0), Patch::from_toml(&text));
    }
    let one_stray_byte = [CLEAN.as_bytes(), b"# na\xEFve"].concat();
    assert_eq!(Patch::from_bytes(&one_stray_byte), Ok(clean()));
}

#[test]
fn every_way_of_saying_the_same_gives_the_same_patch() {
    for (from, to) in [
        ("mix = 1.0", "mix = 1"),
        ("mix = 1.0", "MIX = '100 %'"),
        ("format = 1", "Format = 1.0"),
        ("[lane2]", "[lane3]\n[Lane2]"),
        ("on = true", "On = 'ON'"),
        ("on = true", "on = 1"),
        ("\"rline\"", "'R-Line'"),
        ("1/8t", "1/8T"),
        ("move = 0.2", "move = 2e-1"),
        ("move = 0.2", "move = '0.2'"),
        ("min_hold = 3", "Min_Hold = 3.0"),
        ("to.cutoff", "\"TO.Cutoff\""),
        ("[0.0, 0.25, 1.0]", "[0, 0.25, 1,]"),
        ("{ step = 0, value = 1.0, ease = \"out-expo\" }", "[0, 1, 'Out Expo']"),
        ("{ step = 2.5, value = 0.0 }", "{ VALUE = 0, Step = 2.5 }"),
    ] {
        assert_eq!(Patch::from_toml(&edited(from, to)), Ok(clean()), "{to}");
    }
}

#[test]
fn a_slip_is_refused_with_its_line_its_key_and_the_remedy() {
    for (from, to, place, remedy) in [
        ("move =", "mvoe =", "line 11: lane2.mvoe: ", "the nearest is `lane2.move`"),
        ("move =", "max_hold =", "line 11: lane2.max_hold: ", "the nearest is `lane2.sm.max_hold`"),
        ("move =", "fx.pan =", "line 11: lane2.fx.pan: ", "above the first [table]"),
        ("mix =", "swing =", "line 5: swing: ", "the nearest is `lane1.swing`"),
        ("mix = 1.0", "[lane5]", "line 5: lane5: ", "no such key"),
        ("to.cutoff", "to", "line 13: lane2.to: ", "such as `lane2.to.gain`"),
        ("move = 0.2", "move = 1.01", "line 11: lane2.move: ", "from 0 to 1, but found 1.01"),
        ("move = 0.2", "move = 20", "line 11: lane2.move: ", "for 20 %, write 0.2"),
        ("move = 0.2", "move = '101 %'", "line 11: lane2.move: ", "from 0 to 1"),
        ("move = 0.2", "move = nan", "line 11: lane2.move: ", "from 0 to 1"),
        ("move = 0.2", "move = 0,2", "line 11: lane2.move: ", "not a comma: write 0.2"),
        ("move = 0.2", "move = '0,2'", "line 11: lane2.move: ", "not a comma: write 0.2"),
        ("move = 0.2", "move = .2", "line 11: lane2.move: ", "write 0.2"),
        ("-0.6", "-0,6 # darker", "line 13: lane2.to.cutoff: ", "write -0.6"),
        ("-0.6", "−0.6", "line 13: lane2.to.cutoff: ", "write a hyphen"),
        (
            "min_hold = 3",
            "min_hold = 3,5",
            "line 12: lane2.sm.min_hold: ",
            "not a comma: write 3.5",
        ),
        ("min_hold = 3", "min_hold = 3.5", "line 12: lane2.sm.min_hold: ", "a whole number"),
        (
            "min_hold = 3",
            "min_hold = 99999999999999999999",
            "line 12: lane2.sm.min_hold: ",
            "from 1 to 4096 steps",
        ),
        ("\"rline\"", "\"rlin\"", "line 9: lane2.source: ", "the nearest is `rline`"),
        ("\"rline\"", "4", "line 9: lane2.source: ", "one of sm, tm, qs"),
        ("\"rline\"", "rline", "line 9: lane2.source: ", "write \"rline\""),
        ("\"1/8t\"", "1/8t", "line 10: lane2.division: ", "write \"1/8t\""),
        ("\"rline\"", "“rline”", "line 9: lane2.source: ", "straight ones"),
        ("on = true", "on = True", "line 8: lane2.on: ", "write true in lower case"),
        ("on = true", "on = 2", "line 8: lane2.on: ", "true or false"),
        ("on = true", "on =\u{A0}true", "line 8: lane2.on: ", "non-breaking"),
        ("on = true", "move = 0.3", "line 11: lane2.move: ", "given twice"),
        ("on = true", "MOVE = 0.3", "line 11: lane2.move: ", "also given on line 8"),
        ("0.25, 1.0]", "0,25, 1.0]", "line 14: lane2.bank: ", "not a comma"),
        ("0.25, 1.0]", "0,05, 1.0]", "line 14: lane2.bank: ", "not a comma"),
        ("0.25, 1.0]", &format!("{}]", "0.5, ".repeat(16)), "line 14: lane2.bank: ", "at most 16"),
        (
            "value = 0.0",
            "value = -1",
            "line 17: lane2.keys.points: ",
            "item 2: value: expected a number from 0 to 1",
        ),
        ("value = 0.0", "valeu = 0", "line 17: lane2.keys.points: ", "the nearest is `value`"),
        (", value = 0.0", "", "line 17: lane2.keys.points: ", "needs a step and a value"),
        ("format = 1", "format = 2\nwarp_drive = true", "line 1: format: ", "update Fermata"),
        ("format = 1", "```toml", "line 1: ", "Markdown"),
        ("format = 1", "", "line 1: format: ", "`format = 1`"),
    ] {
        let message = Patch::from_toml(&edited(from, to)).unwrap_err().to_string();
        assert!(
            message.starts_with(place) && message.contains(remedy) && !message.contains('\n'),
            "{to}: {message}"
        );
    }
}

#[test]
fn every_problem_is_listed_in_the_order_of_the_file() {
    let error =
        Patch::from_toml("format = 1\nseed = -1\nmix = 2\nbypas = true").unwrap_err().to_string();
    let places: Vec<_> = error.lines().map(|line| &line[..11]).collect();
    assert_eq!(places, ["line 2: see", "line 3: mix", "line 4: byp"]);
}

#[test]
fn what_is_not_a_preset_is_named_as_such() {
    let refusal = |bytes: &[u8]| Patch::from_bytes(bytes).unwrap_err().to_string();
    assert!(refusal(b"RIFF\x24\0\0\0WAVEfmt ").contains("not a text file"));
    assert!(refusal(b"\xFF\xFEf\0o\0r").contains("UTF-16"));
    let mut largest = format!("{CLEAN}#").into_bytes();
    largest.resize(1 << 20, b'-');
    assert_eq!(Patch::from_bytes(&largest), Ok(clean()));
    largest.push(b'-');
    assert!(refusal(&largest).contains("1 MiB"));
    assert!(
        refusal(format!("format = 1\na = {}", "[".repeat(500_000)).as_bytes())
            .starts_with("line 2")
    );
}

#[test]
fn set_takes_bare_words_units_and_lists() {
    let mut patch = Patch::from_toml("format = 1").unwrap();
    for assignment in [
        "name=Café hésitant",
        "tags=filter, slow",
        "FX.Filter = LOW",
        "fx.cutoff_hz=1.2kHz",
        "lane2.on=on",
        "lane2.source='rline'",
        "lane2.division=1/8t",
        "lane2.move=20%",
        "lane2.sm.min_hold=3",
        "lane2.sm.max_hold=9",
        "lane2.to.cutoff=-.6",
        "lane2.bank=0,0.25,1",
        "lane2.keys.points=[[0, 1, 'out-expo'], [2.5, 0]]",
    ] {
        patch.assign(assignment).unwrap();
    }
    assert_eq!(patch, clean());
}

#[test]
fn a_refused_set_changes_nothing() {
    let mut patch = clean();
    for (assignment, remedy) in [
        ("lane2.move", "expected KEY=VALUE"),
        ("lane2.move=", "but found nothing"),
        ("lane2.move=0,5", "write 0.5"),
        ("fx.cutoff_hz=900kHz", "Hz, but found `900kHz`"),
        ("lane2.bank=0,2", "item 2"),
        ("lane9.move=0", "the nearest is `lane1.move`"),
    ] {
        let message = patch.assign(assignment).unwrap_err().to_string();
        assert!(message.contains(remedy), "{assignment}: {message}");
    }
    assert_eq!(patch, clean());
}

#[test]
fn browsing_keeps_bypass_and_the_main_output() {
    let preset = Patch::from_toml("format = 1\nmain_out = 'cv'\nmix = 0.5").unwrap();
    let mut current = Settings::default();
    current.bypass = true;
    let settings = preset.settings_over(&current);
    assert_eq!((settings.bypass, settings.main_out, settings.mix), (true, MainOut::Audio, 0.5));
}
