//! Ports, notes and the transport.

use fermata_dsp::{Meter, MidiEvent};
use fermata_guest::{Call, Ports, Setup};

use crate::rig::{Block, FRAMES, STEREO, in_each_format, test_guest};

const SIDECHAIN: u32 = 104;
const RIGHT: u32 = 111;

#[test]
fn both_sides_of_the_input_and_the_sidechain_are_heard() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        let mut processor = guest.activate(STEREO).unwrap();
        assert_eq!(
            processor.ports(),
            Ports { inputs: 2, sidechain: 2, outputs: 2, ..Ports::default() }
        );
        for frames in [1, 37, FRAMES] {
            let mut block = Block::of(vec![0.0; frames]).with_value(SIDECHAIN, 1.0);
            block.inputs = [vec![1.0; frames], vec![2.0; frames]];
            block.sidechain = [vec![0.25; frames], vec![0.5; frames]];
            assert_eq!(
                block.play(&mut *processor).outputs,
                [vec![1.25; frames], vec![2.5; frames]]
            );
        }
        guest.deactivate(processor);
    });
}

#[test]
fn a_guest_keeps_its_own_layout_if_it_has_no_other() {
    in_each_format(|format| {
        for (name, channels, used, level) in
            [("Test Mono", 2, 1, 0.5), ("Test Surround", 2, 2, 1.0), ("Test Surround", 1, 2, 1.0)]
        {
            let mut guest = test_guest(format, name);
            let mut processor = guest.activate(Setup { channels, ..STEREO }).unwrap();
            assert_eq!(
                (processor.ports().inputs, processor.ports().outputs),
                (used, used),
                "{name}"
            );
            let played = Block::level(1.0).play(&mut *processor);
            assert!(
                played.outputs[..used].iter().flatten().all(|sample| *sample == level),
                "{name}"
            );
            guest.deactivate(processor);
        }
    });
}

#[test]
fn a_call_that_is_too_long_is_refused() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        let mut processor = guest.activate(STEREO).unwrap();
        assert!(Block::of(vec![1.0; FRAMES + 1]).try_play(&mut *processor).is_none());
        assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 1.0);
        guest.deactivate(processor);
    });
}

#[test]
fn notes_play_a_synth_on_their_own_samples() {
    in_each_format(|format| {
        for name in ["Test Synth", "Test MIDI Synth"] {
            let mut guest = test_guest(format, name);
            assert!(guest.info().is_instrument);
            let mut processor = guest.activate(STEREO).unwrap();
            assert_eq!(
                processor.ports(),
                Ports { outputs: 2, takes_notes: true, ..Ports::default() }
            );

            let block = Block::level(0.0)
                .with_midi(10, [0x90, 64, 127])
                .with_midi(20, [0x90, 64, 0])
                .with_midi(30, [0x91, 32, 127])
                .with_midi(40, [0xB1, 7, 0]);
            let level = |frame| match frame {
                10..20 => 0.5,
                30..40 => 0.25,
                _ => 0.0,
            };
            let expected = Vec::from_iter((0..FRAMES).map(level));
            assert_eq!(block.play(&mut *processor).outputs[0], expected, "{name}");

            let louder = Block::level(0.0).with_midi(0, [0xB1, 7, 127]);
            assert_eq!(louder.play(&mut *processor).peak(), 0.25, "{name}");
            processor.reset();
            assert_eq!(Block::level(0.0).play(&mut *processor).peak(), 0.0, "{name}");
            guest.deactivate(processor);
        }
    });
}

#[test]
fn the_guests_notes_come_out_as_midi() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Transposer");
        let mut processor = guest.activate(STEREO).unwrap();
        assert!(processor.ports().sends_notes);
        let block = Block::level(0.0).with_midi(5, [0x92, 60, 100]).with_midi(99, [0x82, 60, 64]);
        let expected = [(5, [0x92, 72, 100]), (99, [0x82, 72, 64])];
        let expected = expected.map(|(timing, bytes)| MidiEvent { timing, bytes });
        assert_eq!(block.play(&mut *processor).midi, expected);
        guest.deactivate(processor);
    });
}

#[test]
fn the_fullest_call_is_played_without_allocating() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Synth");
        let mut processor = guest.activate(STEREO).unwrap();
        let message = |index: usize| [0x80 | (index as u8 % 2) << 4, 64, 127];
        let block = (0..Call::MAX_MIDI)
            .fold(Block::level(0.0), |block, index| block.with_midi(index / 4, message(index)));
        assert_eq!(block.play(&mut *processor).outputs[0], [0.5; FRAMES]);
        guest.deactivate(processor);
    });
}

#[test]
fn the_guest_is_told_of_the_song() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Probe");
        let mut block = Block::level(0.0);
        (block.transport.tempo, block.transport.beats) = (Some(93.0), Some(17.5));
        block.bars = Meter::new(7.0, 8.0).unwrap().into();
        for is_offline in [true, false] {
            block.transport.playing = !is_offline;
            guest.set_offline(is_offline);
            let mut processor = guest.activate(STEREO).unwrap();
            let told = [1.0, 2.0, 3.0, 4.0, 5.0].map(|choice| {
                block.clone().with_value(RIGHT, choice / 5.0).play(&mut *processor).outputs[1][0]
            });
            assert_eq!(told, [17.5, 93.0, is_offline.into(), (!is_offline).into(), 3.5]);
            guest.deactivate(processor);
        }
    });
}
