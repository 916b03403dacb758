//! Real guests in both Racks: Debian's `zam-plugins`, which share no code with Fermata.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use fermata_dsp::SLOTS;
use fermata_patch::{FullPatch, SavedGuest};
use fermata_tests::built;
use fermata_tests::clap::{Layout, State};
use fermata_tests::vst3::Block;

use crate::support::rack::*;
use crate::support::*;

const NAMES: &str = "ZaMaximX2 ZaMultiComp ZaMultiCompX2 ZamAutoSat ZamComp ZamCompX2 ZamDelay \
    ZamDynamicEQ ZamEQ2 ZamGEQ31 ZamGate ZamGateX2 ZamGrains ZamHeadX2 ZamPhono ZamTube ZamVerb";
/// How far ZaMaximX2 looks ahead, in samples.
const LOOKAHEAD: usize = 480;

/// A plugin's CLAP and its VST3.
pub fn zam_files(name: &str) -> [PathBuf; 2] {
    ["clap", "vst3"].map(|format| format!("/usr/lib/{format}/{name}.{format}").into())
}

/// Runs `test` for each format of the Rack with each format of the plugin `name`.
fn in_each_pairing(name: &str, test: impl Fn(Daw, &Path)) {
    for daw in [Daw::Clap, Daw::Vst3] {
        for file in zam_files(name) {
            println!("{daw:?} with {}", file.display());
            test(daw, &file);
        }
    }
}

/// The guest that a Rack's state holds.
pub fn guest_of(state: &State) -> SavedGuest {
    SavedGuest::from_json(&state.field("guest").to_string()).unwrap()
}

/// The guest of `full` as a Rack saves it, which is with each slot's value in the guest's own state.
pub fn as_saved(full: &FullPatch) -> SavedGuest {
    let mut rack = Rack::new(Daw::Clap, Layout::Rack, full);
    rack.record(512);
    guest_of(&rack.save())
}

fn record_in_blocks(rack: &mut Rack, frames: usize, block: usize) -> Take {
    match rack {
        Rack::Clap(player) => player.as_mut().unwrap().play_in(frames, || block),
        Rack::Vst3(track) => track.run(move |deck| {
            for start in (0..frames).step_by(block) {
                deck.play_block(Block { frames: block.min(frames - start), ..Block::default() });
            }
        }),
    }
    rack.record(0)
}

/// What `fermata params` lists: the plugin's ID, and assignments that turn each of its parameters
/// away from the default. Each string fills the slots once.
fn id_and_turns(file: &Path) -> (String, Vec<String>) {
    let listing = run(Command::new(built::binary()).arg("params").arg(file));
    let rows = listing.lines().skip(3).take_while(|row| !row.is_empty());
    let words = (1..=SLOTS).cycle().zip(rows).map(|(slot, row)| {
        let cells = Vec::from_iter(row.split_whitespace());
        let [id, .., default, steps, _] = cells[..] else { panic!("{row}") };
        let default: f64 = default.parse().unwrap();
        let distance = if steps == "1" { 1.0 } else { 0.45 };
        let value = if default < 0.5 { default + distance } else { default - distance };
        format!("slot{slot}.param={id} slot{slot}.value={value:.3} ")
    });
    let turns = Vec::from_iter(words).chunks(SLOTS).map(<[_]>::concat).collect();
    (listing.split(['(', ')']).nth(1).unwrap().to_owned(), turns)
}

#[test]
fn every_plugin_is_heard_follows_its_slots_and_is_restored_with_the_song() {
    with_guests(|| {
        for name in NAMES.split_whitespace() {
            in_each_pairing(name, |daw, file| {
                let play = |words: &str, guest: Option<&SavedGuest>| {
                    let mut full = racked(file, name, words);
                    full.guest = guest.cloned().map(Arc::new).or(full.guest.take());
                    let mut rack = Rack::new(daw, Layout::Rack, &full);
                    (rack.record(BEAT).channels, guest_of(&rack.save()))
                };
                // Only a second ZamHeadX2 can be heard in a Rack. The next test says why.
                let first = || Rack::new(daw, Layout::Rack, &racked(file, name, ""));
                let _first = (name == "ZamHeadX2").then(first);
                let (id, turns) = id_and_turns(file);
                let (at_defaults, untouched) = play("", None);
                assert!(largest_difference(&at_defaults[0], &[0.0; BEAT]) > 1e-3, "it is silent");
                assert_eq!(untouched.id, id, "a guest that was found by name is saved by its ID");

                let (mut turned, mut saved) = (at_defaults.clone(), untouched);
                for words in &turns {
                    let before = saved;
                    (turned, saved) = play(words, Some(&before));
                    assert_ne!(saved.state, before.state, "it was not given {words}");
                }
                let from_dry = largest_difference(&turned[0], &dry(0..BEAT, 1.0)[0]);
                assert!(from_dry > 1e-3, "it is not heard");
                // ZamAutoSat has no controls.
                let follows = largest_difference(&turned[0], &at_defaults[0]) > 1e-3;
                assert_eq!(follows, name != "ZamAutoSat", "whether its slots are heard");

                // Without the slots, only the guest's own state can bring the sound back.
                let (reopened, saved_again) = play("", Some(&saved));
                assert_close(&reopened, &turned, 1e-4, "the reopened song");
                assert_eq!(saved_again, saved);
            });
        }
    });
}

/// Both plugins copy their input to their output unless a block has exactly the length that their
/// convolver was built for. ZamVerb builds its convolver at each activation, for the longest block
/// that the host declares, which in a Rack is 512 samples. ZamHeadX2 builds its convolver when the
/// plugin is created. It uses the length that was last declared to any instance from its library,
/// or 1,024 samples if there has been none. The manual lists this among the Rack's limits.
#[test]
fn the_convolvers_pass_the_dry_sound_except_in_blocks_of_the_one_length_that_they_expect() {
    const FRAMES: usize = 2048;
    // A Rack splits the host's block of 1,024 into two of 512.
    const BLOCKS: [usize; 3] = [256, 512, 1024];
    let is_heard = |rack: &mut Rack| {
        let mut played = 0;
        BLOCKS.map(|block| {
            played += FRAMES;
            record_in_blocks(rack, FRAMES, block).channels != dry(played - FRAMES..played, 1.0)
        })
    };
    with_guests(|| {
        let in_whole_blocks = [false, true, true];
        for (name, expected_of_first) in [("ZamVerb", in_whole_blocks), ("ZamHeadX2", [false; 3])] {
            for file in zam_files(name) {
                let [mut first, mut second] =
                    [(); 2].map(|()| Rack::new(Daw::Clap, Layout::Rack, &racked(&file, name, "")));
                assert_eq!(is_heard(&mut first), expected_of_first, "{}", file.display());
                assert_eq!(is_heard(&mut second), in_whole_blocks, "{}", file.display());
            }
        }
    });
}

#[test]
fn a_stepped_lane_on_the_master_gain_plays_as_rendered_at_any_block_size() {
    // The swing puts the jumps off the grid of 32 samples, and off every block's edge.
    let lane = format!("{EVERY_STEP} lane1.swing=0.123");
    let words = format!("{lane} slot1.param=Master+Gain slot1.value=0.5 lane1.to.slot1=0.8");
    with_guests(|| {
        // The knob runs from -12 to 12 dB.
        let cv = Player::cv(&lane).record(BAR);
        let gains = cv.value(1).iter().map(|value| 10_f32.powf(24.0 * 0.8 * (value - 0.5) / 20.0));
        let expected = Vec::from_iter(gains.enumerate().map(|(at, gain)| gain * saws(0, at)));
        assert!(cv.jumps(1).iter().filter(|jump| *jump % 32 != 0).count() >= 8);

        in_each_pairing("ZamEQ2", |daw, file| {
            let full = racked(file, "ZamEQ2", &words);
            let [small, large] = [37, 1024].map(|block| {
                record_in_blocks(&mut Rack::new(daw, Layout::MonoRack, &full), BAR, block)
            });
            small.assert_same(&large, "blocks of 37 against blocks of 1,024");
            let rendered = Render::with_guest(&full, file, 1, BAR).audio();
            assert_close(&small.channels, &rendered, 1e-6, "the Rack against render");
            assert_close(&small.channels, &[&expected], 1e-5, "the gain against the lane");
        });
    });
}

#[test]
fn the_limiters_latency_is_reported_and_its_bypass_lines_up() {
    with_guests(|| {
        in_each_pairing("ZaMaximX2", |daw, file| {
            let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "ZaMaximX2", ""));
            assert_eq!(rack.latency(), LOOKAHEAD);

            // The saws are too quiet to be limited, so going into bypass must change nothing.
            let takes = [rack.record(BEAT), rack.change("bypass", "on"), rack.record(BEAT)];
            let sound =
                [0, 1].map(|side| takes.each_ref().map(|one| &one.channels[side][..]).concat());
            let expected = dry(0..2 * BEAT + 512 - LOOKAHEAD, 1.0)
                .map(|side| [vec![0.0; LOOKAHEAD], side].concat());
            assert_close(&sound, &expected, 1e-3, "into bypass");
            assert_eq!(sound[0][2 * BEAT..], expected[0][2 * BEAT..], "bypassed");
            assert!(rack.latency() == LOOKAHEAD && !rack.has_reported_latency());
        });
    });
}

#[test]
fn the_compressor_hears_the_sidechain() {
    /// The saws, with a sidechain that is silent for a beat and then loud.
    fn input(channel: usize, frame: usize) -> f32 {
        saws(channel, frame) * if channel < 2 { 1.0 } else { 4.0 * f32::from(frame >= BEAT) }
    }
    let words = "slot1.param=Sidechain slot1.value=1 slot2.param=Threshold slot2.value=0.6";
    with_guests(|| {
        in_each_pairing("ZamComp", |daw, file| {
            let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "ZamComp", words));
            match &mut rack {
                Rack::Clap(player) => player.as_mut().unwrap().input = input,
                Rack::Vst3(track) => track.run(|deck| deck.input = input),
            }
            let peak = |take: Take| largest_difference(&take.channels[0][STEP..], &[0.0; BEAT]);
            let [alone, ducked] = [(); 2].map(|()| peak(rack.record(BEAT)));
            assert!(alone > 0.2 && ducked < 0.3 * alone, "{alone} and then {ducked}");
        });
    });
}
