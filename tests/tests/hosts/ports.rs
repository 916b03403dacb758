//! The ports of the plugins.

use clack_host::prelude::ProcessStatus;
use fermata_tests::built;
use fermata_tests::clap::{Block, Instance, Layout};
use fermata_tests::vst3;

use crate::support::*;

#[test]
fn fermata_comes_first_and_each_plugin_has_its_ports() {
    let entry = Instance::open(&built::clap());
    let plugins = entry.get_plugin_factory().unwrap().plugin_descriptors();
    let plugins: Vec<_> = plugins.map(|one| [one.name().unwrap(), one.id().unwrap()]).collect();
    assert_eq!(
        plugins,
        [
            [c"Fermata", c"fermata.fermata"],
            [c"Fermata CV", c"fermata.fermata-cv"],
            [c"Fermata Rack", c"fermata.rack"],
            [c"Fermata Rack Instrument", c"fermata.rack-instrument"]
        ]
    );

    let ports = |layout| {
        let mut plugin = Instance::new(layout);
        let all = [plugin.ports(true), plugin.ports(false)].concat();
        let all: Vec<_> = all.iter().map(|(name, width)| format!("{name} ({width})")).collect();
        all.join(", ")
    };
    assert_eq!(ports(Layout::Stereo), "Input (2), Output (2)");
    assert_eq!(ports(Layout::Mono), "Input (1), Output (1)");
    assert_eq!(ports(Layout::MonoToStereo), "Input (1), Output (2)");
    assert_eq!(ports(Layout::Rack), "Input (2), Sidechain (2), Output (2)");
    assert_eq!(ports(Layout::MonoRack), "Input (1), Sidechain (2), Output (1)");
    assert_eq!(ports(Layout::RackInstrument), "Output (2)");
    assert_eq!(
        ports(Layout::Cv),
        "Input (2), Sidechain (2), Output (2), \
         Lane 1 CV (2), Lane 2 CV (2), Lane 3 CV (2), Lane 4 CV (2)"
    );
}

#[test]
fn on_a_mono_track_the_filter_moves_and_pan_and_width_do_nothing() {
    let plain = Player::new(Layout::Mono, "").record(BAR);
    let dry: Vec<f32> = (0..BAR).map(|frame| saws(0, frame)).collect();
    assert!(largest_difference(&plain.channels[0], &dry) > 0.01);

    let words = "fx.pan=-0.8 fx.width=0 lane1.to.pan=1 lane1.to.width=1";
    Player::new(Layout::Mono, words).record(BAR).assert_same(&plain, "with pan and width");
}

#[test]
fn a_mono_source_can_be_panned_across_a_stereo_output() {
    let words = "fx.filter=off lane1.to.pan=1";
    let mut doubled = Player::new(Layout::Stereo, words);
    doubled.input = |_, frame| saws(0, frame);
    let expected = doubled.record(BAR).channels;
    assert!(largest_difference(&expected[0], &expected[1]) > 0.1);

    for layout in [Layout::MonoToStereo, Layout::MonoToStereoCv] {
        let track = Track::playing(layout, words);
        track.run(|deck| deck.audio().in_place = true);
        for take in [track.record(BAR), Player::new(layout, words).record(BAR)] {
            assert_close(&take.channels[..2], &expected, 0.0, "from mono");
        }
    }
}

#[test]
fn the_vst3_refuses_a_layout_that_it_lacks_and_keeps_its_own() {
    let mut plugin = vst3::Instance::new(Layout::Cv);
    assert!(!plugin.arrange(&[2, 1], &[2; 5]) && !plugin.arrange(&[2, 2], &[2, 2, 2, 2, 1]));
    assert!(!plugin.arrange(&[2], &[2]) && !plugin.arrange(&[6, 2], &[2; 5]));
    assert_eq!(plugin.ports(true), [("Input".into(), 2), ("Sidechain".into(), 2)]);
}

#[test]
fn no_subnormal_sample_leaves_either_format() {
    let inputs: [fn(usize, usize) -> f32; 2] = [
        |_, frame| [1e-40, -1e-42, f32::MIN_POSITIVE][frame % 3],
        // The filter and a fade each ring down through the subnormals.
        |_, frame| if frame % 5000 == 0 { 0.5 } else { 0.0 },
    ];
    for words in ["", "bypass=on", "mix=0.5", "fx.filter=off", "fx.cutoff_hz=12000", BUSY] {
        for input in inputs {
            let (mut player, track) = (Player::cv(words), Track::playing(Layout::Cv, words));
            player.input = input;
            track.run(move |deck| deck.input = input);
            for take in [player.record(BEAT), track.record(BEAT)] {
                let count = take.channels.concat().iter().filter(|x| x.is_subnormal()).count();
                assert_eq!(count, 0, "{words:?}");
            }
        }
    }
}

#[test]
fn the_main_output_of_either_plugin_can_carry_two_lanes() {
    let lanes = Player::cv(BUSY).record(BAR);
    for layout in [Layout::Stereo, Layout::Cv] {
        let main = Player::new(layout, &format!("{BUSY} main_out=cv")).record(BAR);
        assert_close(&main.channels[..2], &[lanes.value(1), lanes.value(2)], 0.0, "main_out");
    }
}

#[test]
fn a_lane_can_listen_to_the_sidechain_alone() {
    let words = "lane1.min=1 lane1.max=1 lane1.react.feature=rms lane1.react.input=sidechain \
                 lane1.react.mode=scale lane1.react.amount=1";
    let level = |input: fn(usize, usize) -> f32| {
        let mut player = Player::cv(words);
        player.input = input;
        player.record(BEAT).value(1)[BEAT - 1]
    };
    assert_eq!(level(|channel, frame| if channel < 2 { saws(0, frame) } else { 0.0 }), 0.0);
    assert!(level(|channel, frame| if channel < 2 { 0.0 } else { saws(0, frame) }) > 0.3);
}

#[test]
fn silence_does_not_put_the_plugin_to_sleep() {
    let mut player = Player::new(Layout::Stereo, "");
    let status = player.audio.process(&Block::new(512, player.song.report(0)));
    assert_eq!(status, ProcessStatus::Continue);
}

#[test]
fn a_block_longer_than_the_host_promised_is_played_whole() {
    let outputs = [64, 700].map(|promised| {
        let mut plugin = Instance::new(Layout::Cv);
        let mut audio = plugin.activate(48_000.0, promised);
        audio.inputs.iter_mut().chain(&mut audio.outputs).for_each(|one| *one = vec![0.5; 700]);
        audio.process(&Block::new(700, None));
        let outputs = audio.outputs.clone();
        plugin.deactivate(audio);
        outputs
    });
    assert!(outputs[0] == outputs[1] && outputs[0][2][699] != 0.5);
}

#[test]
fn the_tail_is_endless_so_that_no_host_stops_the_lanes_in_a_silence() {
    let mut plugin = Instance::new(Layout::Stereo);
    let mut audio = plugin.activate(48_000.0, 64);
    assert!(audio.tail(plugin.extension()).is_infinite());
    plugin.deactivate(audio);
}
