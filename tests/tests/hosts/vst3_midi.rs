//! MIDI through the VST3, which has no MIDI of its own: controllers arrive as hidden parameters,
//! and other messages as "legacy" events.

use fermata_tests::clap::Layout;
use fermata_tests::vst3::{Block, Order, Point, note, text};
use vst3::Steinberg::Vst::*;

use crate::support::*;

/// The hidden parameter of a controller. Numbers 128 and 129 are pressure and bend.
fn controller(channel: u32, number: u32) -> ParamID {
    (1 << 31) - 130 * (16 - channel) + number
}

fn controllers(track: &Track) -> Vec<ParameterInfo> {
    let mut all = track.plugin.parameters();
    all.retain(|one| one.id >= controller(0, 0));
    assert_eq!(all.len(), 2080);
    all
}

/// Plays one block, and returns the MIDI that came out.
fn sent(track: &Track, automation: Vec<Point>, events: Vec<Event>) -> Vec<[u8; 3]> {
    track.run(|deck| deck.play_block(Block { frames: 64, automation, events, transport: None }));
    track.record(0).midi.iter().map(|sent| sent.bytes).collect()
}

/// After loading a state, Ardour reads every parameter, and sends each one that differs from the
/// last value that it knows. It keeps those values in single precision.
#[test]
fn a_host_that_sends_what_changed_in_a_load_finds_no_controller_changed() {
    let track = Track::playing(Layout::Stereo, "");
    let mut known = Vec::from_iter(
        controllers(&track).iter().map(|one| (one.id, one.defaultNormalizedValue as f32)),
    );
    let load_and_send_changes = |known: &[(ParamID, f32)]| {
        assert!(track.plugin.load(&vst3_state(&patch("seed=7")), Order::ComponentFirst));
        let now = known.iter().map(|&(id, then)| (id, f64::from(then), track.plugin.value(id)));
        let changes = now.filter(|(_, then, now)| then != now).map(|(id, _, now)| (id, 0, now));
        sent(&track, changes.collect(), vec![]).len()
    };
    assert_eq!(load_and_send_changes(&known), 0);

    // One controller is played in a block, and another is given to the edit controller alone.
    (known[7].1, known[130 + 1].1) = (90.0 / 127.0, 0.25);
    assert_eq!(sent(&track, vec![(known[7].0, 3, known[7].1.into())], vec![]), [[0xb0, 7, 90]]);
    track.plugin.show(known[130 + 1].0, 0.25);
    assert_eq!(load_and_send_changes(&known), 0);
}

#[test]
fn every_controller_has_the_words_by_which_hosts_leave_it_out() {
    for one in controllers(&Track::playing(Layout::Stereo, "")) {
        assert!(text(&one.title).starts_with("MIDI CC "), "{}", text(&one.title));
    }
}

#[test]
fn a_host_that_resets_the_controllers_leaves_the_instrument_audible_centred_and_in_tune() {
    let track = Track::playing(Layout::Stereo, "");
    let all = controllers(&track);
    let reset = |number: usize| (all[number].id, 0, all[number].defaultNormalizedValue);
    assert_eq!(
        sent(&track, [7, 10, 11, 64, 129].map(reset).into(), vec![]),
        [[0xb0, 7, 100], [0xb0, 10, 64], [0xb0, 11, 127], [0xb0, 64, 0], [0xe0, 0, 64]]
    );
}

#[test]
fn program_changes_and_every_other_legacy_event_pass() {
    let legacy = |(channel, number, value, value2): (i8, u8, i8, i8)| {
        let mut event = note(5, [0x90, 0, 0], -1);
        event.r#type = Event_::EventTypes_::kLegacyMIDICCOutEvent as u16;
        event.__field0.midiCCOut = LegacyMIDICCOutEvent {
            controlNumber: number,
            channel: channel as _,
            value: value as _,
            value2: value2 as _,
        };
        event
    };
    let real = [(3, 0, 1, 0), (3, 130, 42, 0), (4, 128, 9, 0), (5, 129, 1, 2), (6, 131, 60, 70)];
    // A quarter frame of time code, and a channel that MIDI does not have.
    let others = [(0, 132, 1, 0), (16, 130, 1, 0)];
    let events = || Vec::from_iter(real.into_iter().chain(others).map(legacy));
    assert_eq!(
        sent(&Track::playing(Layout::Stereo, ""), vec![], events()),
        [[0xb3, 0, 1], [0xc3, 42, 0], [0xd4, 9, 0], [0xe5, 1, 2], [0xa6, 60, 70]]
    );
    assert!(sent(&Track::playing(Layout::Stereo, "midi.thru=false"), vec![], events()).is_empty());
}

#[test]
fn a_note_off_that_gives_only_an_id_ends_that_note_alone_however_long_it_was_held() {
    let off_by_id = |id| {
        let mut event = note(9, [0x80, 0, 0], id);
        (event.__field0.noteOff.channel, event.__field0.noteOff.pitch) = (-1, -1);
        event
    };
    let track = Track::playing(Layout::Stereo, "");
    sent(&track, vec![], vec![note(0, [0x92, 60, 99], 1), note(0, [0x92, 64, 99], 2)]);
    for id in 10..1000 {
        sent(&track, vec![], vec![note(0, [0x90, 40, 99], id), note(1, [0x80, 40, 0], id)]);
    }
    assert!(sent(&track, vec![], vec![off_by_id(5000)]).is_empty());
    assert_eq!(sent(&track, vec![], vec![off_by_id(2)]), [[0x82, 64, 0]]);
}
