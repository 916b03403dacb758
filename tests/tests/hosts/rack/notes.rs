//! Notes on their way to a guest, and from it.

use fermata_tests::clap::Layout;

use crate::support::rack::*;
use crate::support::*;

#[test]
fn a_lanes_notes_play_an_instrument_and_fermatas_effects_come_after_it() {
    in_each(&Daw::ALL, |daw, file| {
        let words = format!("{EVERY_STEP} lane1.midi.send=note fx.gain_db=-6");
        let full = racked(file, "Test Synth", &words);
        let played = Rack::new(daw, Layout::RackInstrument, &full).record(BAR);
        assert_eq!(played.note_starts().len(), 16);

        let (mut expected, gain) = (vec![0.0; BAR], 10_f32.powf(-6.0 / 20.0));
        for sent in &played.midi {
            let [status, key, velocity] = sent.bytes.map(f32::from);
            let level = if status == 144.0 { key / 128.0 * velocity / 127.0 } else { 0.0 };
            expected[sent.frame..].fill(gain * level);
        }
        assert_close(&played.channels, &[&expected, &expected], 1e-4, "the instrument");
    });
}

#[test]
fn the_hosts_notes_play_an_instrument_on_their_sample() {
    in_each(&Daw::ALL, |daw, file| {
        let mut rack = Rack::new(daw, Layout::RackInstrument, &racked(file, "Test MIDI Synth", ""));
        let struck = rack.play_note(100, [0x90, 64, 127]);
        assert_eq!(struck.channels[0], [&[0.0; 100][..], &[0.5; 412]].concat());
        let released = rack.play_note(7, [0x80, 64, 0]);
        assert_eq!(released.channels[1], [&[0.5; 7][..], &[0.0; 505]].concat());
    });
}

#[test]
fn a_guests_midi_goes_out_in_place_of_what_it_was_sent_and_no_note_hangs_when_it_leaves() {
    in_each(&Daw::ALL, |daw, file| {
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Transposer", ""));
        let mut take = rack.play_note(100, [0x90, 60, 100]);
        let sent = Vec::from_iter(take.midi.iter().map(|sent| (sent.frame, sent.bytes)));
        assert_eq!(sent, [(100, [0x90, 72, 100])]);

        rack.load(&rack_state(&racked(file, "Test Gain", "")));
        take.midi.extend(rack.record(2048).midi);
        assert_eq!(Vec::from_iter(take.sounding()), []);
    });
}
