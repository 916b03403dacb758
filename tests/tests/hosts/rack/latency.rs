//! A guest's latency: what the host is told, and what is delayed to match.

use fermata_tests::clap::Layout;

use crate::support::rack::*;
use crate::support::*;

/// `samples`, later by `latency`.
fn delayed(samples: [Vec<f32>; 2], latency: usize) -> [Vec<f32>; 2] {
    samples.map(|side| [&vec![0.0; latency], &side[..side.len() - latency]].concat())
}

#[test]
fn the_latency_is_reported_and_bypass_and_midi_line_up_with_it() {
    in_each(&Daw::ALL, |daw, file| {
        let notes = format!("{EVERY_STEP} lane1.midi.send=note");
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Delay", &notes));
        assert_eq!(rack.latency(), 480);
        let played = rack.record(BEAT);
        assert_eq!(played.note_starts(), [480, STEP + 480, 2 * STEP + 480, 3 * STEP + 480]);

        // The guest only delays, so going into bypass must change nothing at all.
        let [fading, bypassed] = [rack.change("bypass", "on"), rack.record(BEAT)];
        let sound = [0, 1].map(|side| {
            [&played, &fading, &bypassed].map(|take| &take.channels[side][..]).concat()
        });
        assert_close(&sound, &delayed(dry(0..2 * BEAT + 512, 1.0), 480), 1e-7, "into bypass");
    });
}

#[test]
fn a_new_latency_asks_for_a_restart_and_the_old_one_stands_until_then() {
    in_each(&Daw::CALLABLE, |daw, file| {
        let words = "bypass=on slot1.param=Latency slot1.value=0.666667";
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Delay", words));
        let mut frames = rack.record(BEAT).frames() + rack.change("slot1.value", "100").frames();
        rack.play_until("the request to restart", |rack, take| {
            frames += take.frames();
            rack.has_reported_latency()
        });
        let expected = dry(frames - 480..frames + BEAT - 480, 1.0);
        assert_close(&rack.record(BEAT).channels, &expected, 0.0, "before the restart");

        rack.restart();
        assert_eq!(rack.latency(), 5000);
        let first_sound = rack.record(BEAT).channels[1].iter().position(|sample| *sample != 0.0);
        assert_eq!(first_sound, Some(5000));
        assert!(!rack.has_reported_latency());
    });
}

#[test]
fn a_vst3_host_that_only_asks_for_the_new_latency_gets_it() {
    in_each(&[Daw::Vst3, Daw::Vst3WithRunLoop], |daw, file| {
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Gain", "bypass=on"));
        assert_eq!((rack.record(BEAT).frames(), rack.latency()), (BEAT, 0));
        rack.load(&rack_state(&racked(file, "Test Delay", "bypass=on")));
        assert!(rack.has_reported_latency());
        assert_eq!(rack.latency(), 480);
        let expected = delayed(dry(BEAT..2 * BEAT, 1.0), 480);
        assert_close(&rack.record(BEAT).channels, &expected, 0.0, "after the question");
    });
}

/// JUCE's hosts ask in this order, and do not ask again.
#[test]
fn a_vst3_host_that_asks_before_it_activates_gets_the_guests_latency() {
    in_each(&[Daw::Vst3, Daw::Vst3WithRunLoop], |daw, file| {
        let rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Delay", ""));
        let Rack::Vst3(track) = &rack else { unreachable!() };
        assert_eq!(track.plugin.latency_before_activation, 480);
    });
}
