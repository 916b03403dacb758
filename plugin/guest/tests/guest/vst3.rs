//! What only a VST3 needs of its host.

use fermata_guest::{News, Value};

use crate::rig::{Block, FRAMES, Format, STEREO, test_guest};

const GAIN: u32 = 100;
const METER: u32 = 103;
const RIGHT: u32 = 111;
const CC_7: u32 = 121;

#[test]
fn going_offline_takes_one_restart() {
    let mut guest = test_guest(Format::Vst3, "Test Probe");
    let is_offline = Block::level(0.0).with_value(RIGHT, 0.6);
    let mut processor = guest.activate(STEREO).unwrap();
    guest.set_offline(true);
    assert_eq!([guest.idle(), guest.idle()], [vec![News::Restart], vec![]]);
    assert_eq!(is_offline.play(&mut *processor).outputs[1][0], 0.0);
    guest.deactivate(processor);

    let mut processor = guest.activate(STEREO).unwrap();
    assert_eq!(is_offline.play(&mut *processor).outputs[1][0], 1.0);
    assert_eq!(guest.idle(), []);
    guest.deactivate(processor);
}

#[test]
fn the_controller_is_shown_the_last_of_any_number_of_values() {
    let mut guest = test_guest(Format::Vst3, "Test Gain");
    let mut processor = guest.activate(STEREO).unwrap();
    for step in (2500..20_000).rev() {
        Block::of(vec![0.5]).with_value(GAIN, f64::from(step) / 20_000.0).play(&mut *processor);
    }
    assert_eq!(guest.idle(), []);
    // With the guest inactive, these can come only from its controller.
    guest.deactivate(processor);
    assert_eq!([guest.value(GAIN), guest.value(METER)], [Some(0.125); 2]);
}

#[test]
fn a_calls_own_value_replaces_one_that_was_set() {
    let mut guest = test_guest(Format::Vst3, "Test Gain");
    let mut processor = guest.activate(STEREO).unwrap();
    guest.set(&[Value { id: GAIN, normalized: 0.25 }]);
    assert_eq!(Block::level(1.0).with_value(GAIN, 0.75).play(&mut *processor).peak(), 1.5);
    assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 1.5);
    assert_eq!((guest.idle(), guest.value(GAIN)), (vec![], Some(0.75)));
    guest.deactivate(processor);
}

#[test]
fn a_latency_that_was_set_before_activation_is_reported_by_it() {
    let mut guest = test_guest(Format::Vst3, "Test Delay");
    guest.set(&[Value { id: 130, normalized: 1.0 }]);
    let mut processor = guest.activate(STEREO).unwrap();
    Block::level(0.0).play(&mut *processor);
    assert_eq!((processor.latency(), guest.idle()), (5000, vec![]));
    guest.deactivate(processor);
}

#[test]
fn every_message_of_a_controller_arrives_on_its_own_sample() {
    let mut guest = test_guest(Format::Vst3, "Test Synth");
    assert!(!guest.parameters().iter().find(|one| one.id == CC_7).unwrap().is_turnable);
    let mut processor = guest.activate(STEREO).unwrap();
    let is_on = |frame: usize| frame.is_multiple_of(3);
    let mut block = Block::level(0.0).with_midi(0, [0x90, 64, 127]);
    for frame in 0..FRAMES {
        // Of two messages on one sample, the later counts.
        let volume = if is_on(frame) { 127 } else { 0 };
        block = block.with_midi(frame, [0xb0, 7, 50]).with_midi(frame, [0xb0, 7, volume]);
    }
    let expected = Vec::from_iter((0..FRAMES).map(|frame| if is_on(frame) { 0.5 } else { 0.0 }));
    assert_eq!(block.play(&mut *processor).outputs[0], expected);
    assert_eq!(guest.idle(), []);
    guest.deactivate(processor);
}

#[test]
fn all_notes_off_reaches_a_guest_that_does_not_map_it() {
    let mut guest = test_guest(Format::Vst3, "Test Synth");
    let mut processor = guest.activate(STEREO).unwrap();
    let chord = Block::level(0.0).with_midi(0, [0x90, 64, 127]).with_midi(0, [0x91, 32, 127]);
    let [left, _] = chord.with_midi(9, [0xb0, 123, 0]).play(&mut *processor).outputs;
    assert_eq!(left[8..10], [0.75, 0.25]);
    guest.deactivate(processor);
}

#[test]
fn a_guest_is_activated_again_only_once_its_processor_has_gone() {
    let mut guest = test_guest(Format::Vst3, "Test Gain");
    let processor = guest.activate(STEREO).unwrap();
    assert!(guest.activate(STEREO).err().unwrap().to_string().contains("already active"));
    drop(processor);
    let mut processor = guest.activate(STEREO).unwrap();
    assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 1.0);
    guest.deactivate(processor);
}
