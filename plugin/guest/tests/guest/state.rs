//! Saving a guest and loading it again.

use fermata_guest::{Guest, Value};

use crate::rig::{Block, Format, STEREO, in_each_format, test_guest};

const GAIN: u32 = 100;

/// What Test Gain multiplies its input by.
fn heard_gain(guest: &mut Guest) -> f32 {
    let mut processor = guest.activate(STEREO).unwrap();
    let gain = Block::level(1.0).play(&mut *processor).peak();
    guest.deactivate(processor);
    gain
}

fn assert_restores_gain(format: Format, state: &[u8], normalized: f64) {
    let mut other = test_guest(format, "Test Gain");
    other.load(state).unwrap();
    assert_eq!(other.value(GAIN), Some(normalized));
    assert_eq!(heard_gain(&mut other), 2.0 * normalized as f32);
    assert_eq!(other.idle(), []);
}

fn refusal(guest: &mut Guest, state: &[u8]) -> String {
    guest.load(state).unwrap_err().to_string()
}

#[test]
fn a_value_is_saved_however_far_it_has_got() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        guest.set(&[Value { id: GAIN, normalized: 0.25 }]);
        assert_restores_gain(format, &guest.save().unwrap(), 0.25);

        let mut processor = guest.activate(STEREO).unwrap();
        Block::level(1.0).with_value(GAIN, 0.75).play(&mut *processor);
        assert_restores_gain(format, &guest.save().unwrap(), 0.75);

        // The DAW may stop calling a plugin that it leaves active.
        guest.set(&[Value { id: GAIN, normalized: 0.125 }]);
        assert_restores_gain(format, &guest.save().unwrap(), 0.125);

        guest.deactivate(processor);
        assert_restores_gain(format, &guest.save().unwrap(), 0.125);
        assert_eq!(heard_gain(&mut guest), 0.25);
    });
}

#[test]
fn loading_reads_the_parameters_again() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Shifter");
        guest.set(&[Value { id: 140, normalized: 1.0 }]);
        heard_gain(&mut guest);
        guest.idle();
        let mut other = test_guest(format, "Test Shifter");
        other.load(&guest.save().unwrap()).unwrap();
        let names: Vec<_> = other.parameters().iter().map(|one| one.name.as_str()).collect();
        assert_eq!(names, ["Added", "More"]);
    });
}

#[test]
fn a_bad_state_is_explained_and_changes_nothing() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        let state = guest.save().unwrap();
        guest.set(&[Value { id: GAIN, normalized: 0.25 }]);

        for foreign in [&b""[..], b"lane1.division = \"1/8\"\n"] {
            assert!(refusal(&mut guest, foreign).contains("not a guest's state"));
        }
        for length in 1..state.len() {
            assert!(refusal(&mut guest, &state[..length]).contains("truncated"), "{length}");
        }
        assert!(refusal(&mut guest, &[&state[..], &[0]].concat()).contains("damaged"));
        let mut newer = state.clone();
        newer[16] = 2;
        assert!(refusal(&mut guest, &newer).contains("newer Fermata"));
        let message = refusal(&mut guest, &test_guest(format, "Test Mono").save().unwrap());
        assert!(message.contains("Test Mono") && message.contains("Test Gain"), "{message}");

        assert_eq!(heard_gain(&mut guest), 0.5);
    });
}

/// Songs hold these bytes, so this test may never change.
#[test]
fn a_state_of_version_1_still_loads() {
    let state = [
        &b"Fermata guest\r\n\0\x01\0\0\0"[..],
        b"\x09\0\0\0\0\0\0\0test.gain",
        b"\x09\0\0\0\0\0\0\0Test Gain",
        b"\x01\x0c\0\0\0\0\0\0\0",
        b"\x64\0\0\0\0\0\0\0\0\0\xd0\x3f",
    ];
    assert_restores_gain(Format::Clap, &state.concat(), 0.25);
}
