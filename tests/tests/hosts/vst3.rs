//! The VST3 under a strict host: its threads, its buses and what it says of itself.
//!
//! A test that could abort its process runs in one of its own.

use std::fmt::Write;
use std::{fs, mem};

use fermata_tests::built;
use fermata_tests::clap::Layout;
use fermata_tests::vst3::{Absent, Block, Instance, Module, Order, id, note, text};
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;

use crate::support::*;

#[test]
fn removing_an_instance_just_after_automation_leaves_the_others_playing() {
    apart(
        |_| (),
        || {
            let survivor = Track::playing(Layout::Stereo, BUSY);
            #[cfg(target_os = "linux")]
            let allocated = leaks::allocated_bytes();
            for _ in 0..150 {
                let track = Track::new(Instance::new(Layout::Stereo)).started();
                track.run(|deck| (0..20).for_each(|_| deck.play_automation()));
            }
            #[cfg(target_os = "linux")]
            assert!(leaks::allocated_bytes() < allocated + 100_000, "instances leak");
            let expected = Player::new(Layout::Stereo, BUSY).record(BEAT);
            survivor.record(BEAT).assert_same(&expected, "the survivor");
        },
    );
}

#[test]
fn any_bus_can_be_switched_off_and_the_others_play_on() {
    apart(
        |_| (),
        || {
            let state = vst3_state(&patch(BUSY));
            let whole = Track::loaded(Layout::Cv, &state).started().record(STEP);
            // A bit for each input bus, then for each output bus.
            for off in 1..128_usize {
                let mut track = Track::loaded(Layout::Cv, &state);
                for bit in (0..7).filter(|bit| off >> bit & 1 == 1) {
                    track.plugin.switch_bus(bit < 2, if bit < 2 { bit } else { bit - 2 }, false);
                }
                for absent in Absent::ALL {
                    track.start(RATE);
                    track.run(move |deck| deck.audio().absent = absent);
                    let mut heard = track.record(STEP);
                    for (channel, (heard, whole)) in
                        heard.channels.iter().zip(&whole.channels).enumerate()
                    {
                        let is_silent =
                            off >> (2 + channel / 2) & 1 == 1 || channel < 2 && off & 1 == 1;
                        let expected = if is_silent { &vec![0.0; STEP] } else { whole };
                        assert!(heard == expected, "{off:07b}, {absent:?}: channel {channel}");
                    }
                    // A restart ends the note that the last round left on.
                    heard.midi.retain(|sent| sent.frame > 0 || sent.bytes[0] & 0xf0 != 0x80);
                    assert_eq!(heard.midi, whole.midi, "{off:07b}, {absent:?}");
                    track.stop();
                }
            }
        },
    );
}

#[test]
fn a_sidechain_is_heard_even_in_a_buffer_that_an_output_shares() {
    let words = "lane1.react.feature=rms lane1.react.input=sidechain lane1.react.amount=1";
    let track = Track::playing(Layout::Cv, words);
    track.run(|deck| deck.audio().in_place = true);
    let expected = Player::cv(words).record(BEAT);
    assert!(expected.jumps(1).len() > 100);
    track.record(BEAT).assert_same(&expected, "in place");
}

#[test]
fn a_block_longer_than_the_host_promised_is_played_whole() {
    let track = Track::playing(Layout::Cv, BUSY);
    track.run(|deck| {
        let audio = deck.audio();
        audio.inputs.iter_mut().chain(&mut audio.outputs).for_each(|all| all.resize(BEAT, 0.0));
        deck.play_block(Block { frames: BEAT, ..Block::default() });
    });
    track.record(0).assert_same(&Player::cv(BUSY).record(BEAT), "one long block");
}

#[test]
fn automation_notes_and_controllers_keep_their_frames_in_any_order() {
    let track = Track::playing(Layout::Cv, "lane1.min=0 lane1.max=0");
    let at = |frame, key, typed| track.plugin.automation(frame, key, typed);
    // The last IDs are the 130 controllers of each channel.
    let controller = |channel: u32, number: u32| (1 << 31) - 130 * (16 - channel) + number;
    let block = Block {
        frames: 512,
        automation: vec![
            at(333, "lane1.on", "off"),
            at(101, "lane1.min", "25 %"),
            at(101, "lane1.max", "25 %"),
            (controller(3, 64), 200, 1.0),
            (controller(3, 129), 150, 0.5),
        ],
        events: vec![note(400, [0x83, 60, 64], 77), note(200, [0x93, 60, 1], 77)],
        transport: None,
    };
    track.run(|deck| deck.play_block(block));
    let take = track.record(0);
    assert_eq!((take.jumps(1), take.value(1)[101]), (vec![101, 333], 0.25));
    let passed =
        [(150, [0xe3, 0, 64]), (200, [0xb3, 64, 127]), (200, [0x93, 60, 1]), (400, [0x83, 60, 64])];
    assert_eq!(Vec::from_iter(take.midi.iter().map(|sent| (sent.frame, sent.bytes))), passed);
}

#[test]
fn a_notes_expression_and_its_end_at_a_reset_carry_the_notes_own_id() {
    let track = Track::playing(Layout::Stereo, "");
    let mut tuning = note(9, [0x90, 0, 0], 0);
    tuning.r#type = Event_::EventTypes_::kNoteExpressionValueEvent as u16;
    tuning.__field0.noteExpressionValue =
        NoteExpressionValueEvent { typeId: 2, noteId: 77, value: 0.6 };
    let events = vec![note(5, [0x92, 61, 99], 77), tuning];
    let [on, tuned, off] = track.run(|deck| {
        deck.play_block(Block { frames: 64, events, ..Block::default() });
        let mut sent = mem::take(&mut deck.audio().events);
        deck.audio().set_processing(false);
        deck.audio().set_processing(true);
        deck.play(64);
        sent.append(&mut deck.audio().events);
        <[Event; 3]>::try_from(sent).ok().expect("three events").map(|event| event.__field0)
    });
    // SAFETY: every member of the union is plain numbers.
    let (on, tuned, off) = unsafe { (on.noteOn, tuned.noteExpressionValue, off.noteOff) };
    assert_eq!((tuned.noteId, off.noteId, off.pitch), (on.noteId, on.noteId, 61));
    assert_eq!((tuned.typeId, tuned.value), (2, 0.6));
}

#[test]
fn a_flood_of_automation_still_leaves_each_parameter_at_its_last_value() {
    let track = Track::playing(Layout::Stereo, "");
    let keys = ["mix", "fx.pan", "fx.drift"];
    let ramp = |key| (0..4096).map(move |frame| (id(key), frame, frame as f64 / 8190.0));
    let automation = keys.into_iter().flat_map(ramp).collect();
    track.run(|deck| deck.play_block(Block { frames: 4096, automation, ..Block::default() }));
    assert_eq!(keys.map(|key| track.plugin.value(id(key))), [0.5; 3]);
}

#[test]
fn the_released_song_opens_unchanged_in_either_order_before_and_after_activation() {
    let song = fs::read(built::root().join("tests/releases/0.1.0/song.state")).unwrap();
    let mut clap = fermata_tests::clap::Instance::new(Layout::Cv);
    assert!(clap.load(&song));
    let (resaved, expected) = (clap.save(), Player::of(clap, RATE, TEMPO).record(BEAT));

    for (order, is_active) in
        [Order::ComponentFirst, Order::ControllerFirst].map(|o| [(o, false), (o, true)]).concat()
    {
        let track = Track::new(Instance::new(Layout::Cv));
        let track = if is_active { track.started() } else { track };
        assert!(track.plugin.load(&song[8..], order));
        assert_eq!(track.plugin.save(), resaved[8..]);
        let track = if is_active { track } else { track.started() };
        track.record(BEAT).assert_same(&expected, &format!("{order:?}, active: {is_active}"));
    }
}

/// All that a host can learn of the plugins without playing them, a line for each thing.
fn interface() -> String {
    let mut lines = String::new();
    for (class, layout) in Module::built().classes().iter().zip([Layout::Stereo, Layout::Cv]) {
        let kinds = class.subCategories.map(|letter| letter as u16);
        let (name, vendor, flags) = (text(&class.name), text(&class.vendor), class.classFlags);
        writeln!(lines, "{name} by {vendor}: {}, flags {flags}", text(&kinds)).unwrap();
        let component = &Instance::new(layout).component;
        for (media, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            // SAFETY: the plugin fills in plain data.
            unsafe {
                for index in 0..component.getBusCount(media, side) {
                    let mut bus: BusInfo = mem::zeroed();
                    component.getBusInfo(media, side, index, &mut bus);
                    let facts = (media, side, index, bus.channelCount, bus.busType, bus.flags);
                    writeln!(lines, "{name}: bus {facts:?} {}", text(&bus.name)).unwrap();
                }
            }
        }
    }

    let plugin = Instance::new(Layout::Stereo);
    let (controller, units): (_, ComPtr<IUnitInfo>) =
        (&plugin.controller, plugin.controller.cast().unwrap());
    // SAFETY: the same.
    unsafe {
        let mut folders = std::collections::HashMap::from([(0, String::new())]);
        for index in 1..units.getUnitCount() {
            let mut unit: UnitInfo = mem::zeroed();
            units.getUnitInfo(index, &mut unit);
            folders
                .insert(unit.id, format!("{}/{}", folders[&unit.parentUnitId], text(&unit.name)));
        }
        for index in 0..controller.getParameterCount() {
            let mut one: ParameterInfo = mem::zeroed();
            controller.getParameterInfo(index, &mut one);
            let title = text(&one.title);
            // The first and the last of each channel stand for the 2,080 controllers.
            if title.starts_with("MIDI CC ") && !title.contains(" 0,") && !title.contains("Bend") {
                continue;
            }
            let plain = controller.normalizedParamToPlain(one.id, 1.0);
            let (folder, default) = (&folders[&one.unitId], one.defaultNormalizedValue);
            let facts = (one.id, one.stepCount, one.flags, default as f32, plain);
            writeln!(lines, "{folder}/{title}: {facts:?}").unwrap();
        }
    }
    lines
}

/// JUCE hosts skip the first unit unread, taking it for the root.
#[test]
fn the_first_unit_is_the_root() {
    let units: ComPtr<IUnitInfo> = Instance::new(Layout::Stereo).controller.cast().unwrap();
    // SAFETY: the plugin fills in plain data.
    let root = unsafe {
        let mut unit: UnitInfo = mem::zeroed();
        assert_eq!(units.getUnitInfo(0, &mut unit), vst3::Steinberg::kResultOk);
        unit
    };
    assert_eq!((root.id, root.parentUnitId), (kRootUnitId, kNoParentUnitId));
}

#[test]
fn classes_buses_and_parameters_are_described_as_released() {
    let now = interface();
    let released = include_str!("vst3-0.1.0.txt").lines();
    let lost: Vec<_> = released.filter(|then| !now.lines().any(|line| line == *then)).collect();
    assert!(lost.is_empty(), "changed or removed: {lost:#?}");
}
