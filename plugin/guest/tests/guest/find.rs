//! Finding the parameter that a slot names.

use fermata_guest::{Parameter, find_parameter};

fn find(name: &str, id: Option<u32>) -> Result<u32, String> {
    let all = [
        (1, "Master Gain", true),
        (2, "Twin", true),
        (3, "Twin", true),
        (4, "Level", false),
        (5, "Level", true),
        (6, "Peak", false),
        (7, "2", true),
        (8, "Größe", true),
    ];
    let parameters = all.map(|(id, name, is_turnable)| Parameter {
        id,
        name: name.to_owned(),
        range: (0.0, 1.0),
        default: 0.0,
        steps: 0,
        is_turnable,
    });
    find_parameter(&parameters, name, id).map(|one| one.id).map_err(|error| error.to_string())
}

#[test]
fn letter_case_and_outer_space_do_not_count() {
    assert_eq!(find(" master GAIN ", None), Ok(1));
    assert_eq!(find("GRÖßE", None), Ok(8));
}

#[test]
fn a_number_is_an_id_unless_it_is_a_name() {
    assert_eq!(find("3", None), Ok(3));
    assert_eq!(find("2", None), Ok(7));
    assert_eq!(find("99", None).unwrap_err(), "the guest has no parameter with the ID 99");
}

#[test]
fn a_name_outranks_an_id_and_an_id_settles_the_rest() {
    assert_eq!(find("Master Gain", Some(8)), Ok(1));
    assert_eq!(find("Twin", Some(3)), Ok(3));
    assert_eq!(find("Old name", Some(8)), Ok(8));
    assert_eq!(find("", Some(8)), Ok(8));
}

#[test]
fn a_knob_outranks_a_meter_of_the_same_name() {
    assert_eq!(find("Level", None), Ok(5));
}

#[test]
fn each_failure_says_what_to_do() {
    assert!(find("Mastr Gian", None).unwrap_err().ends_with("did you mean \"Master Gain\"?"));
    assert!(find("gain", Some(99)).unwrap_err().ends_with("did you mean \"Master Gain\"?"));
    assert!(find("twin", None).unwrap_err().ends_with("choose one by its ID: 2, 3"));
    assert!(find("Peak", None).unwrap_err().contains("\"Peak\" cannot be turned"));
}

#[test]
fn an_error_quotes_only_a_little_printable_text() {
    let message = find(&"\x1b[2J\u{202e}".repeat(10_000), None).unwrap_err();
    assert!(message.len() < 300 && !message.contains(['\x1b', '\u{202e}']), "{message:?}");
}
