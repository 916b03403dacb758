//! What a keyboard plays reaches the instrument behind the plugin.

use clack_extensions::note_ports::NoteDialects;
use clack_host::events::Match;
use clack_host::events::event_types::{
    MidiEvent, NoteChokeEvent, NoteExpressionEvent, NoteExpressionType, NoteOffEvent, NoteOnEvent,
};
use clack_host::prelude::{EventBuffer, Pckn};
use fermata_tests::clap::{Instance, Layout, Offers, Sent};

use crate::support::*;

fn midi(frame: usize, bytes: [u8; 3]) -> MidiEvent {
    MidiEvent::new(frame as u32, 0, bytes)
}

fn describe(all: &EventBuffer) -> String {
    format!("{:?}", Vec::from_iter(all.iter().map(|event| event.as_core_event())))
}

#[test]
fn every_kind_of_message_passes_in_time_order_among_the_lanes_own() {
    let played = [
        (3, [0x93, 60, 1]),
        (200, [0xb3, 64, 127]),
        (200, [0xe3, 0x12, 0x34]),
        (901, [0xd3, 99, 0]),
        (902, [0xc3, 7, 0]),
        (3999, [0x83, 60, 64]),
    ];
    let mut input = EventBuffer::new();
    played.iter().for_each(|(at, bytes)| input.push(&midi(*at, *bytes)));

    let mut player = Player::new(Layout::Stereo, BUSY);
    player.play_with(4000, &input);
    let (passed, own): (Vec<Sent>, _) =
        (player.take.midi.iter()).partition(|sent| sent.bytes[0] & 15 == 3);
    assert_eq!(passed, played.map(|(frame, bytes)| Sent { frame, bytes }));
    assert_eq!(own, Player::new(Layout::Stereo, BUSY).record(4000).midi);

    let mut closed = Player::new(Layout::Stereo, "midi.thru=false");
    closed.play_with(4000, &input);
    assert_eq!(closed.take.midi, []);
}

#[test]
fn note_ids_fine_velocities_and_expressions_pass_unchanged() {
    let note = Pckn::new(0u16, 2u16, 61u16, 1234u32);
    let input = events(&[
        &NoteOnEvent::new(10, note, 0.314453125),
        &NoteExpressionEvent::new(10, note, NoteExpressionType::Tuning, 0.25),
        &NoteOffEvent::new(300, note, 0.5),
        &NoteExpressionEvent::new(400, note, NoteExpressionType::Brightness, 0.75),
    ]);
    let mut player = Player::new(Layout::Stereo, "");
    player.play_with(512, &input);
    assert_eq!(describe(&player.audio.events), describe(&input));
}

#[test]
fn a_choke_and_a_wildcard_end_the_notes_that_they_match() {
    let mut player = Player::new(Layout::Stereo, "");
    let second_channel = Pckn::new(0u16, 1u16, Match::All, Match::All);
    player.play_with(
        512,
        &events(&[
            &midi(0, [0x90, 60, 100]),
            &midi(0, [0x91, 62, 100]),
            &midi(0, [0x91, 64, 100]),
            &NoteChokeEvent::new(9, second_channel),
        ]),
    );
    assert_eq!(Vec::from_iter(player.take.sounding()), [(0, 60)]);
    player.play_with(512, &events(&[&NoteOffEvent::new(0, Pckn::match_all(), 0.0)]));
    assert!(player.take.sounding().is_empty());
}

#[test]
fn a_note_on_an_automation_point_keeps_its_sample() {
    let mut player = Player::new(Layout::Stereo, "");
    let automation = player.plugin.automation(100, "mix", "50 %");
    player.play_with(512, &events(&[&midi(100, [0x90, 60, 100]), &automation]));
    assert_eq!(player.take.note_starts(), [100]);
}

#[test]
fn a_flood_of_events_leaves_no_note_on() {
    let mut input = EventBuffer::new();
    for status in [0x90, 0x80] {
        for index in 0..16 * 128 {
            input.push(&midi(0, [status | (index / 128) as u8, (index % 128) as u8, 64]));
            input.push(&midi(0, [0xb0, 1, (index % 128) as u8]));
        }
    }
    let mut player = Player::new(Layout::Stereo, "");
    player.play_with(512, &input);
    assert!(player.take.note_starts().len() >= 1000);
    assert!(player.take.sounding().is_empty());
}

#[test]
fn a_flood_of_events_leaves_no_pedal_down() {
    let mut input = EventBuffer::new();
    input.push(&midi(0, [0xb5, 64, 127]));
    (0..3000).for_each(|index| input.push(&midi(1, [0xb0, 1, (index % 128) as u8])));
    (0..3000).for_each(|_| input.push(&midi(2, [0xb5, 64, 0])));
    let mut player = Player::new(Layout::Stereo, "");
    player.play_with(512, &input);
    let pedal = player.take.midi.iter().filter(|sent| sent.bytes[0] == 0xb5);
    assert_eq!(Vec::from_iter(pedal.map(|sent| sent.bytes[2])), [127, 0]);
}

#[test]
fn a_note_restarts_a_lane_on_its_sample() {
    let mut player = Player::cv("lane1.source=rline lane1.restart=note");
    player.song.sample = 123_456;
    player.play_with(512, &events(&[&midi(77, [0x90, 60, 100])]));
    let restarted = player.record(BEAT);
    let from_the_start = Player::cv("lane1.source=rline").record(BEAT);
    assert_close(
        &[&restarted.value(1)[77..][..BEAT]],
        &[from_the_start.value(1)],
        1e-6,
        "the lane",
    );
}

#[test]
fn a_bend_or_a_pressure_that_passed_comes_to_rest_when_thru_is_switched_off() {
    let mut player = Player::new(Layout::Stereo, "");
    player.play_with(512, &events(&[&midi(3, [0xe2, 0, 100]), &midi(4, [0xd5, 90, 0])]));
    player.record(0);
    player.change("midi.thru", "off");
    player.play_with(512, &events(&[&midi(3, [0xe2, 0, 80]), &midi(9, [0xe2, 1, 64])]));
    let rests = [[0xe2, 0, 64], [0xd5, 0, 0]];
    assert_eq!(player.take.midi, rests.map(|bytes| Sent { frame: 0, bytes }));
}

#[test]
fn every_pedal_and_wheel_that_passed_comes_to_rest_at_a_reset() {
    for [status, number, rest] in
        [[0xb1, 64, 0], [0xb1, 66, 0], [0xb1, 67, 0], [0xb1, 69, 0], [0xe1, 0, 64]]
    {
        let mut player = Player::new(Layout::Stereo, "");
        player.play_with(512, &events(&[&midi(3, [status, number, 127])]));
        player.audio.reset();
        assert_eq!(
            player.record(512).midi[1..],
            [Sent { frame: 512, bytes: [status, number, rest] }]
        );
    }
}

#[test]
fn midi_s_notes_and_key_pressure_go_on_as_clap_s_own_and_system_messages_stop() {
    let input = events(&[
        &midi(1, [0x92, 61, 127]),
        &midi(2, [0xa2, 61, 127]),
        &midi(3, [0xf8, 0, 0]),
        &midi(4, [0x3c, 61, 0]),
        &midi(9999, [0x92, 61, 0]),
    ]);
    let note = Pckn::new(0u16, 2u16, 61u16, Match::All);
    let wanted = events(&[
        &NoteOnEvent::new(1, note, 1.0),
        &NoteExpressionEvent::new(2, note, NoteExpressionType::Pressure, 1.0),
        &NoteOffEvent::new(511, note, 0.0),
    ]);
    let mut player = Player::new(Layout::Stereo, "");
    player.play_with(512, &input);
    assert_eq!(describe(&player.audio.events), describe(&wanted));
}

#[test]
fn an_event_that_gives_only_a_note_id_is_about_that_note_alone() {
    let note = |key: u16, id: u32| Pckn::new(0u16, 2u16, key, id);
    let by_id = |id: u32| Pckn::new(Match::All, Match::All, Match::All, id);
    let mut player = Player::new(Layout::Stereo, "");
    let [low, middle, high] =
        [(60, 1), (64, 2), (67, 3)].map(|(key, id)| NoteOnEvent::new(0, note(key, id), 1.0));
    player.play_with(64, &events(&[&low, &middle, &high]));
    // The chord is still remembered after many later notes.
    for id in 10..1000 {
        let (on, off) =
            (NoteOnEvent::new(0, note(40, id), 1.0), NoteOffEvent::new(1, note(40, id), 0.0));
        player.play_with(64, &events(&[&on, &off]));
    }

    let pressure = |note| NoteExpressionEvent::new(1, note, NoteExpressionType::Pressure, 0.5);
    player.play_with(
        64,
        &events(&[
            &NoteOffEvent::new(0, by_id(5000), 0.0),
            &NoteChokeEvent::new(0, by_id(5001)),
            &pressure(by_id(1)),
            &NoteOffEvent::new(2, by_id(2), 0.25),
        ]),
    );
    let wanted = events(&[&pressure(note(60, 1)), &NoteOffEvent::new(2, note(64, 2), 0.25)]);
    assert_eq!(describe(&player.audio.events), describe(&wanted));

    player.play_with(64, &events(&[&NoteChokeEvent::new(0, by_id(3))]));
    assert_eq!(Vec::from_iter(player.take.sounding()), [(2, 60)]);

    // Choking a note that has ended leaves a newer note on its key alone.
    let again = NoteOnEvent::new(0, note(64, 4), 1.0);
    player.play_with(64, &events(&[&again, &NoteChokeEvent::new(1, by_id(2))]));
    assert_eq!(Vec::from_iter(player.take.sounding()), [(2, 60), (2, 64)]);
}

fn in_a_host_that_takes(dialects: Option<NoteDialects>, assignments: &str) -> Player {
    let mut plugin =
        Instance::in_host_with(Offers { dialects, ..Offers::default() }, Layout::Stereo);
    plugin.apply(&patch(assignments));
    Player::of(plugin, RATE, TEMPO)
}

#[test]
fn a_host_that_takes_only_midi_gets_only_midi() {
    let note = Pckn::new(0u16, 2u16, 61u16, 1234u32);
    let input = events(&[
        &NoteOnEvent::new(10, note, 0.001),
        &NoteExpressionEvent::new(11, note, NoteExpressionType::Tuning, 0.25),
        &NoteExpressionEvent::new(12, note, NoteExpressionType::Pressure, 1.0),
        &midi(13, [0xb2, 1, 5]),
        &NoteOffEvent::new(14, note, 1.0),
    ]);
    let wanted = events(&[
        &midi(10, [0x92, 61, 1]),
        &midi(12, [0xa2, 61, 127]),
        &midi(13, [0xb2, 1, 5]),
        &midi(14, [0x82, 61, 127]),
    ]);
    for dialects in [NoteDialects::MIDI, NoteDialects::MIDI | NoteDialects::MIDI_MPE] {
        let mut player = in_a_host_that_takes(Some(dialects), "");
        player.play_with(512, &input);
        assert_eq!(describe(&player.audio.events), describe(&wanted));
    }

    let mut lanes = in_a_host_that_takes(Some(NoteDialects::MIDI), BUSY);
    lanes.play_in(4000, || 4000);
    assert!(lanes.audio.events.iter().all(|event| event.as_event::<MidiEvent>().is_some()));
    assert!(!lanes.take.note_starts().is_empty());
    assert_eq!(lanes.take.midi, Player::new(Layout::Stereo, BUSY).record(4000).midi);
}

#[test]
fn a_host_that_takes_clap_notes_or_does_not_say_gets_clap_notes() {
    for dialects in [None, Some(NoteDialects::CLAP)] {
        let mut player = in_a_host_that_takes(dialects, "lane1.midi.send=note");
        player.play(64);
        assert!(player.audio.events.iter().any(|event| event.as_event::<NoteOnEvent>().is_some()));
    }
}
