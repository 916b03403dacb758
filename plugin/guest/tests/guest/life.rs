//! A guest's life: refusals, restarts, threads, and the order in which its halves go.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use fermata_guest::{News, Value};

use crate::rig::{Block, STEREO, idle_until, in_each_format, test_guest};

const GAIN: u32 = 100;
const LATENCY: u32 = 130;
const MORE: u32 = 140;
const ADDED: u32 = 141;

#[test]
fn a_refusal_to_play_names_the_guest() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test No Layout");
        for _ in 0..2 {
            let error = guest.activate(STEREO).err().unwrap().to_string();
            assert!(error.contains("Test No Layout") && error.contains("refuse"), "{error}");
        }
        assert!(guest.save().is_ok());
    });
}

#[test]
fn a_guest_that_refuses_a_state_plays_on() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Stubborn");
        let state = guest.save().unwrap();
        let mut processor = guest.activate(STEREO).unwrap();
        guest.set(&[Value { id: GAIN, normalized: 0.25 }]);
        let error = guest.load(&state).unwrap_err().to_string();
        assert!(error.contains("Test Stubborn") && error.contains("state"), "{error}");
        assert_eq!(Block::level(1.0).play(&mut *processor).peak(), 0.5);
        guest.deactivate(processor);
    });
}

#[test]
fn a_new_latency_waits_for_a_restart() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Delay");
        let mut processor = guest.activate(STEREO).unwrap();
        assert_eq!((processor.latency(), guest.idle()), (480, vec![]));
        Block::level(0.0).with_value(LATENCY, 1.0 / 3.0).play(&mut *processor);
        idle_until(&mut guest, |news| news.contains(&News::Restart));
        assert_eq!(processor.latency(), 480);

        guest.deactivate(processor);
        let mut processor = guest.activate(STEREO).unwrap();
        assert_eq!((processor.latency(), guest.idle()), (64, vec![]));
        let played = Block::level(1.0).play(&mut *processor);
        assert_eq!(played.outputs[0].iter().position(|sample| *sample == 1.0), Some(64));
        guest.deactivate(processor);
    });
}

#[test]
fn a_guest_may_change_its_parameters() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Shifter");
        let mut processor = guest.activate(STEREO).unwrap();
        Block::level(0.0).with_value(MORE, 1.0).play(&mut *processor);
        let mut news = idle_until(&mut guest, |news| news.contains(&News::Restart));
        guest.deactivate(processor);
        let mut processor = guest.activate(STEREO).unwrap();
        news.extend(guest.idle());
        assert!(news.contains(&News::ParametersChanged), "{news:?}");

        assert_eq!(Vec::from_iter(guest.parameters().iter().map(|one| one.id)), [ADDED, MORE]);
        // A slot may still hold the parameter that has gone.
        let block = Block::level(1.0).with_value(GAIN, 1.0).with_value(ADDED, 0.25);
        assert_eq!(block.play(&mut *processor).peak(), 0.25);
        guest.deactivate(processor);
    });
}

#[test]
fn a_guest_is_set_and_saved_while_another_thread_plays_it() {
    in_each_format(|format| {
        let (mut guest, mut copy) =
            (test_guest(format, "Test Gain"), test_guest(format, "Test Gain"));
        let mut processor = guest.activate(STEREO).unwrap();
        let is_done = AtomicBool::new(false);
        let saved = thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    Block::level(1.0).try_play(&mut *processor);
                    thread::yield_now();
                }
            });
            let saved = Vec::from_iter((0..64).map(|step| {
                guest.set(&[Value { id: GAIN, normalized: f64::from(step) / 64.0 }]);
                guest.idle();
                guest.save().and_then(|state| copy.load(&state)).map(|()| copy.value(GAIN))
            }));
            is_done.store(true, Ordering::Relaxed);
            saved
        });
        assert_eq!(saved, Vec::from_iter((0..64).map(|step| Ok(Some(f64::from(step) / 64.0)))));
        guest.deactivate(processor);
    });
}

#[test]
fn several_threads_each_have_guests_from_one_file() {
    in_each_format(|format| {
        let play = |normalized: f64| {
            for _ in 0..10 {
                let mut guest = test_guest(format, "Test Gain");
                let mut processor = guest.activate(STEREO).unwrap();
                let played = Block::level(0.5).with_value(GAIN, normalized).play(&mut *processor);
                assert_eq!(f64::from(played.peak()), normalized);
                guest.deactivate(processor);
            }
        };
        thread::scope(|scope| {
            for normalized in [0.25, 0.5, 0.75, 1.0] {
                scope.spawn(move || play(normalized));
            }
        });
    });
}

#[test]
fn a_processor_that_outlives_its_guest_plays_nothing() {
    in_each_format(|format| {
        let mut guest = test_guest(format, "Test Gain");
        let mut processor = guest.activate(STEREO).unwrap();
        Block::level(1.0).play(&mut *processor);
        drop(guest);
        processor.reset();
        assert!(Block::level(1.0).try_play(&mut *processor).is_none());
    });
}
