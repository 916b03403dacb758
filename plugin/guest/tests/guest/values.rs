//! Parameters and their values, on the way to a guest and on the way back.

use std::thread;

use fermata_guest::{Guest, News, Value};

use crate::rig::{Block, STEREO, idle_until, in_each_format, test_guest};

const GAIN: u32 = 100;
const FREQUENCY: u32 = 101;
const MODE: u32 = 102;
const METER: u32 = 103;
const KNOB: u32 = 150;
const TURN: u32 = 151;

/// What Test Turner does when it is asked to turn its knob.
const GESTURE: [News; 3] =
    [News::Grabbed(KNOB), News::Turned(Value { id: KNOB, normalized: 0.75 }), News::Released(KNOB)];

fn gain(normalized: f64) -> [Value; 1] {
    [Value { id: GAIN, normalized }]
}

fn has_released(news: &[News]) -> bool {
    news.contains(&News::Released(KNOB))
}

#[test]
fn parameters_are_described_in_the_guests_own_numbers() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        let find = |id| guest.parameters().iter().find(|one| one.id == id).unwrap().clone();
        let (gain, frequency, mode) = (find(GAIN), find(FREQUENCY), find(MODE));
        assert_eq!(
            (&*gain.name, gain.range, gain.default, gain.steps),
            ("Gain", (0.0, 2.0), 0.5, 0)
        );
        assert_eq!((frequency.range, mode.steps), ((20.0, 20_000.0), 3));
        assert!(gain.is_turnable && !find(METER).is_turnable);

        let a = Value { id: FREQUENCY, normalized: frequency.default };
        assert_eq!(guest.text(a).unwrap(), "440.00 Hz");
        assert_eq!(guest.text(Value { id: MODE, normalized: 1.0 }).unwrap(), "Dark");
        assert_eq!(guest.parse(GAIN, "1.5"), Some(0.75));
        assert_eq!((guest.parse(GAIN, "loud"), guest.value(9)), (None, None));
    });
}

#[test]
fn a_value_that_is_set_is_read_back_at_once_and_played_next() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        guest.set(&gain(0.25));
        assert_eq!(guest.value(GAIN), Some(0.25));
        let mut processor = guest.activate(STEREO).unwrap();
        assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 0.5);

        // This is far more than any queue would hold.
        for step in 0..=20_000 {
            guest.set(&gain(f64::from(step) / 20_000.0));
        }
        assert_eq!(guest.value(GAIN), Some(1.0));
        assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 2.0);

        guest.set(&gain(0.0));
        assert_eq!(Block::level(1.0).with_value(GAIN, 0.75).play(&mut *processor).peak(), 1.5);
        assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 1.5);
        assert_eq!(guest.idle(), []);
        assert_eq!(guest.value(GAIN), Some(0.75));
        guest.deactivate(processor);
    });
}

#[test]
fn a_value_that_was_never_played_survives_deactivation() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        let processor = guest.activate(STEREO).unwrap();
        guest.set(&gain(0.125));
        guest.deactivate(processor);
        assert_eq!(guest.value(GAIN), Some(0.125));
        let mut processor = guest.activate(STEREO).unwrap();
        assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 0.25);
        guest.deactivate(processor);
    });
}

#[test]
fn a_value_that_was_never_played_is_saved() {
    in_each_format(|format| {
        let saved_gain = |guest: &mut Guest| {
            let mut other = test_guest(format, "Test Gain");
            other.load(&guest.save().unwrap()).unwrap();
            other.value(GAIN).unwrap()
        };
        let mut guest = test_guest(format, "Test Gain");
        let mut processor = guest.activate(STEREO).unwrap();
        guest.set(&gain(0.125));
        assert_eq!(saved_gain(&mut guest), 0.125);

        // The same goes for a DAW that has played for a while and then stopped calling.
        thread::scope(|scope| _ = scope.spawn(|| Block::level(1.0).play(&mut *processor)));
        guest.set(&gain(0.875));
        assert_eq!(saved_gain(&mut guest), 0.875);
        guest.deactivate(processor);
    });
}

#[test]
fn a_state_replaces_a_value_that_was_never_played() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        let state = guest.save().unwrap();
        let mut processor = guest.activate(STEREO).unwrap();
        guest.set(&gain(0.0));
        guest.load(&state).unwrap();
        assert_eq!(guest.value(GAIN), Some(0.5));
        assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 1.0);
        assert_eq!(guest.idle(), []);
        guest.deactivate(processor);
    });
}

#[test]
fn values_that_make_no_sense_never_reach_the_guest() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        let nonsense = [(GAIN, f64::NAN), (9, 0.5), (u32::MAX, 0.5), (METER, 0.5)];
        let nonsense = nonsense.map(|(id, normalized)| Value { id, normalized });
        guest.set(&nonsense);
        let mut processor = guest.activate(STEREO).unwrap();
        guest.set(&nonsense);
        assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 1.0);
        guest.set(&gain(7.0));
        assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 2.0);
        guest.deactivate(processor);
    });
}

#[test]
fn awkward_parameters_give_plain_text_and_finite_numbers() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Names");
        for parameter in guest.parameters().to_vec() {
            let (min, max) = parameter.range;
            assert!(min.is_finite() && min <= max && max.is_finite(), "{parameter:?}");
            assert!((0.0..=1.0).contains(&parameter.default), "{parameter:?}");
            for normalized in [0.0, 0.3, 0.5, 1.0] {
                let value = Value { id: parameter.id, normalized };
                guest.set(&[value]);
                assert!(guest.value(parameter.id).is_none_or(|read| (0.0..=1.0).contains(&read)));
                let text = guest.text(value).unwrap_or_default() + &parameter.name;
                assert!(!text.contains(char::is_control), "{text:?}");
            }
        }
        assert_eq!(guest.parameters().len(), 10);
    });
}

#[test]
fn a_turn_in_the_guest_is_reported_as_a_gesture() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Turner");
        let mut processor = guest.activate(STEREO).unwrap();
        Block::level(0.0).with_value(TURN, 0.5).play(&mut *processor);
        let mut news = idle_until(&mut guest, |news| {
            thread::scope(|scope| _ = scope.spawn(|| Block::level(0.0).play(&mut *processor)));
            has_released(news)
        });
        news.extend(guest.idle());
        assert_eq!(news, GESTURE);
        assert_eq!(guest.value(KNOB), Some(0.75));
        guest.deactivate(processor);
    });
}

#[test]
fn a_turn_is_reported_even_if_the_daw_has_stopped_calling() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Turner");
        let mut processor = guest.activate(STEREO).unwrap();
        let block = Block::level(0.0).with_value(TURN, 0.5);
        thread::scope(|scope| _ = scope.spawn(|| block.play(&mut *processor)));
        assert_eq!(idle_until(&mut guest, has_released), GESTURE);
        guest.deactivate(processor);
    });
}

#[test]
fn any_other_change_marks_the_guest_as_dirty() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Turner");
        let mut processor = guest.activate(STEREO).unwrap();
        Block::level(0.0).with_midi(0, [0x90, 3, 100]).play(&mut *processor);
        assert_eq!(idle_until(&mut guest, |news| !news.is_empty()), [News::Dirty]);
        guest.deactivate(processor);
    });
}
