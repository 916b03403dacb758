//! Tests with Debian's `zam-plugins`.

use std::path::PathBuf;

use fermata_dsp::settings::SlotCurve;
use fermata_guest::{Guest, News, Processor, Value};

use crate::rig::{Block, FRAMES, Format, STEREO, id_of, in_each_format, open};

const NAMES: [&str; 17] = [
    "ZaMaximX2",
    "ZaMultiComp",
    "ZaMultiCompX2",
    "ZamAutoSat",
    "ZamComp",
    "ZamCompX2",
    "ZamDelay",
    "ZamDynamicEQ",
    "ZamEQ2",
    "ZamGEQ31",
    "ZamGate",
    "ZamGateX2",
    "ZamGrains",
    "ZamHeadX2",
    "ZamPhono",
    "ZamTube",
    "ZamVerb",
];

pub fn zam(format: Format, name: &str) -> Guest {
    let path = match format {
        Format::Clap => format!("/usr/lib/clap/{name}.clap"),
        Format::Vst3 => format!("/usr/lib/vst3/{name}.vst3"),
    };
    open(&PathBuf::from(path), None)
}

/// The value of a parameter that the guest shows as `text`.
fn value_of(guest: &mut Guest, name: &str, text: &str) -> Value {
    let id = id_of(guest, name);
    Value { id, normalized: guest.parse(id, text).unwrap() }
}

/// The loudest sample of a block that has been playing for a second.
fn settled_peak(block: &Block, processor: &mut dyn Processor) -> f32 {
    (0..200).map(|_| block.play(processor).peak()).last().unwrap()
}

#[test]
fn every_plugin_lists_its_parameters_and_plays() {
    in_each_format(|format| {
        for name in NAMES {
            let mut guest = zam(format, name);
            assert_eq!(guest.info().name, name);
            let parameters = guest.parameters().to_vec();
            // ZamAutoSat has no controls.
            assert_eq!(
                parameters.iter().any(|one| one.is_turnable),
                name != "ZamAutoSat",
                "{name}"
            );
            for parameter in parameters.iter().filter(|one| one.is_turnable) {
                let (id, about) = (parameter.id, format!("{name}: {parameter:?}"));
                let normalized = guest.value(id).expect(&about);
                assert!((0.0..=1.0).contains(&normalized) && !parameter.name.is_empty(), "{about}");
                assert!(guest.text(Value { id, normalized }).is_some(), "{about}");
            }

            let mut processor = guest.activate(STEREO).unwrap();
            let mut peak = 0.0;
            for _ in 0..400 {
                let played = Block::tone(0.25).play(&mut *processor);
                assert!(played.outputs.iter().flatten().all(|sample| sample.is_finite()), "{name}");
                peak = played.peak().max(peak);
            }
            assert!(peak > 0.001, "{name} is silent");
            let news = guest.idle();
            assert!(!news.iter().any(|news| matches!(news, News::Turned(_))), "{name}: {news:?}");
            guest.deactivate(processor);
        }
    });
}

#[test]
fn a_value_takes_effect_at_the_start_of_its_call() {
    in_each_format(|format| {
        let mut guest = zam(format, "ZamEQ2");
        let louder = value_of(&mut guest, "Master Gain", "6");
        let mut processor = guest.activate(STEREO).unwrap();
        let ports = processor.ports();
        assert_eq!((ports.inputs, ports.sidechain, ports.outputs), (1, 0, 1));

        let block = Block::level(0.25);
        assert!((settled_peak(&block, &mut *processor) - 0.25).abs() < 1e-3);
        let played = block.with_value(louder.id, louder.normalized).play(&mut *processor);
        assert!(played.outputs[0].iter().all(|sample| (sample - 0.4988).abs() < 1e-3));
        assert_eq!(guest.idle(), []);
        assert!((guest.value(louder.id).unwrap() - louder.normalized).abs() < 1e-6);
        guest.deactivate(processor);
    });
}

#[test]
fn the_limiter_is_as_late_as_it_says() {
    in_each_format(|format| {
        let mut guest = zam(format, "ZaMaximX2");
        let mut processor = guest.activate(STEREO).unwrap();
        assert_eq!(processor.latency(), 480);

        let mut click = Block::level(0.0);
        click.inputs.iter_mut().for_each(|side| side[0] = 0.25);
        let blocks = [click, Block::level(0.0), Block::level(0.0)];
        let mut heard =
            blocks.iter().flat_map(|block| block.play(&mut *processor).outputs[0].clone());
        let delay = heard.position(|sample| sample.abs() > 0.1).unwrap();
        assert_eq!(delay, 480);
        assert_eq!(guest.idle(), [], "a restart would interrupt the sound");
        guest.deactivate(processor);
    });
}

#[test]
fn the_compressor_hears_its_sidechain() {
    in_each_format(|format| {
        let mut guest = zam(format, "ZamComp");
        let threshold = value_of(&mut guest, "Threshold", "-30");
        guest.set(&[threshold, Value { id: id_of(&guest, "Sidechain"), normalized: 1.0 }]);
        let mut processor = guest.activate(STEREO).unwrap();
        assert_eq!(processor.ports().sidechain, 1);

        let mut block = Block::tone(0.25);
        let alone = settled_peak(&block, &mut *processor);
        block.sidechain[0] = vec![1.0; FRAMES];
        let ducked = settled_peak(&block, &mut *processor);
        assert!(alone > 0.24 && ducked < 0.05, "{alone} and {ducked}");
        // Its meters have moved, which is not news.
        assert_eq!(guest.idle(), []);
        guest.deactivate(processor);
    });
}

#[test]
fn every_plugin_restores_its_state() {
    fn play(guest: &mut Guest) {
        let mut processor = guest.activate(STEREO).unwrap();
        Block::tone(0.25).play(&mut *processor);
        guest.deactivate(processor);
    }
    in_each_format(|format| {
        for name in NAMES {
            let mut guest = zam(format, name);
            let turnable = guest.parameters().iter().filter(|one| one.is_turnable);
            let values: Vec<_> = turnable
                .map(|one| {
                    let travel = if one.default < 0.5 { 0.75 } else { 0.25 };
                    Value { id: one.id, normalized: one.normalized_at(travel, SlotCurve::Linear) }
                })
                .collect();
            guest.set(&values);
            let before_playing = guest.save().unwrap();
            play(&mut guest);
            for state in [before_playing, guest.save().unwrap()] {
                let mut other = zam(format, name);
                other.load(&state).expect(name);
                // Saving after playing reads the values back from the part that makes the sound.
                play(&mut other);
                let mut third = zam(format, name);
                third.load(&other.save().unwrap()).expect(name);
                for value in &values {
                    let restored = third.value(value.id).unwrap();
                    assert!(
                        (restored - value.normalized).abs() < 1e-5,
                        "{name}: {value:?} {restored}"
                    );
                }
                assert_eq!(other.idle(), [], "{name}");
            }
        }
    });
}

#[test]
fn the_limiter_plays_on_without_a_restart() {
    in_each_format(|format| {
        let mut guest = zam(format, "ZaMaximX2");
        let mut processor = guest.activate(STEREO).unwrap();
        for _ in 0..4 {
            Block::tone(0.25).play(&mut *processor);
            assert_eq!(guest.idle(), []);
        }
        guest.deactivate(processor);
    });
}

/// Choosing a program changes the values in a DPF plugin's controller, which reports only that many
/// have changed. The host must find out which, and pass them on to the component.
#[test]
fn a_program_of_a_vst3_reaches_its_sound() {
    let mut guest = zam(Format::Vst3, "ZamEQ2");
    let program = guest.parameters().iter().find(|one| one.name == "Current Program").unwrap();
    assert!(!program.is_turnable);
    let program = Value { id: program.id, normalized: 1.0 };
    let mut processor = guest.activate(STEREO).unwrap();
    let flat = settled_peak(&Block::tone(0.25), &mut *processor);
    guest.set(&[program]);
    assert_eq!(guest.idle(), [News::ValuesChanged]);
    let shaped = settled_peak(&Block::tone(0.25), &mut *processor);
    assert!((shaped - flat).abs() > 0.005, "{flat} and {shaped}");
    assert_eq!(guest.idle(), []);
    guest.deactivate(processor);
}
