//! What a Rack plays.

use fermata_tests::built;
use fermata_tests::clap::Layout;
use fermata_tests::vst3::Order;

use crate::support::rack::*;
use crate::support::*;

/// A stepped lane and a flowing one, which move a guest's gain and Fermata's own filter.
const MOVING: &str = "lane1.source=rline lane1.sample=true lane1.division=1/16 \
    lane1.to.slot1=0.4 lane2.on=true lane2.source=noise lane2.to.slot1=0.3 \
    fx.filter=low lane2.to.cutoff=0.4 slot1.value=0.4";

#[test]
fn a_rack_plays_what_render_writes() {
    in_each(&Daw::ALL, |daw, file| {
        for (layout, channels) in [(Layout::Rack, 2), (Layout::MonoRack, 1)] {
            let full = racked(file, "Test Gain", &format!("{MOVING} slot1.param=gain"));
            let played = Rack::new(daw, layout, &full).record(BAR).channels;
            let rendered = Render::with_guest(&full, file, channels, BAR).audio();
            assert_close(&played, &rendered, 1e-6, "the Rack against render");
            let without = Render::new(&full.patch, channels, BAR, RATE).audio();
            assert!(largest_difference(&played[0], &without[0]) > 0.05, "the guest is not heard");
        }
    });
}

#[test]
fn a_stepped_lane_reaches_the_guest_on_the_sample_of_each_jump() {
    in_each(&Daw::ALL, |daw, file| {
        // The offset puts the jumps off the grid of 32 samples, and off every block's edge.
        let lane = format!("{EVERY_STEP} lane1.swing=0.123");
        let words = format!("{lane} slot1.param=Left slot1.value=0.5 lane1.to.slot1=1");
        let sent = Rack::new(daw, Layout::Rack, &racked(file, "Test Probe", &words)).record(BAR);
        let cv = Player::cv(&lane).record(BAR);
        assert!(cv.jumps(1).iter().filter(|jump| *jump % 32 != 0).count() >= 8);
        assert_close(&sent.channels[..1], &[cv.value(1)], 1e-6, "the slot against the lane");
    });
}

#[test]
fn fermata_is_an_exact_guest() {
    with_guests(|| {
        let alone = Player::new(Layout::Stereo, "seed=7").record(BAR).channels;
        for file in [built::clap(), built::vst3()] {
            let seed = format!("slot1.param=Seed slot1.value={:.6}", 7.0 / 65_535.0);
            let full = racked(&file, "Fermata", &seed);
            for daw in Daw::ALL {
                let played = Rack::new(daw, Layout::Rack, &full).record(BAR).channels;
                assert_close(&played, &alone, 1e-6, &format!("{daw:?} with {}", file.display()));
            }
        }
    });
}

#[test]
fn the_guest_hears_the_sidechain_and_a_mono_guest_gets_the_sum() {
    in_each(&[Daw::Clap, Daw::Vst3], |daw, file| {
        let words = "slot1.param=Gain slot1.value=0 slot2.param=Sidechain slot2.value=1";
        let played = Rack::new(daw, Layout::Rack, &racked(file, "Test Gain", words)).record(BEAT);
        let sidechain = [2, 3].map(|side| Vec::from_iter((0..BEAT).map(|at| saws(side, at))));
        assert_close(&played.channels, &sidechain, 0.0, "the sidechain");

        let played = Rack::new(daw, Layout::Rack, &racked(file, "Test Mono", "")).record(BEAT);
        let sum = Vec::from_iter((0..BEAT).map(|at| 0.25 * (saws(0, at) + saws(1, at))));
        assert_close(&played.channels, &[&sum, &sum], 1e-7, "the mono guest");
    });
}

#[test]
fn a_host_can_automate_a_slot_and_the_guest_is_told_of_a_bounce() {
    in_each(&Daw::ALL, |daw, file| {
        let words = "slot1.param=Left slot1.value=0.25 slot2.param=Right slot2.value=0.6";
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Probe", words));
        assert_close(&rack.record(512).channels, &[[0.25; 512], [0.0; 512]], 0.0, "live");
        assert_eq!(rack.change("slot1.value", "75").channels[0], [0.75; 512]);

        match &mut rack {
            Rack::Clap(player) => player.as_mut().unwrap().plugin.set_offline(true),
            Rack::Vst3(track) => track.plugin.is_offline = true,
        }
        rack.restart();
        assert_close(&rack.record(512).channels, &[[0.75; 512], [1.0; 512]], 0.0, "bouncing");
    });
}

#[test]
fn without_a_guest_a_rack_is_fermata_and_a_rack_instrument_is_silent() {
    let full = patch(BUSY).into();
    let fermata = Player::new(Layout::Stereo, BUSY).record(BAR);
    for daw in Daw::ALL {
        Rack::new(daw, Layout::Rack, &full).record(BAR).assert_same(&fermata, "an empty Rack");
        let instrument = Rack::new(daw, Layout::RackInstrument, &full).record(BAR);
        assert!(instrument.channels.concat().iter().all(|sample| *sample == 0.0));
        assert_eq!(instrument.midi, fermata.midi);
    }
}

/// The audio thread aborts if it allocates, and has a thread of its own in the VST3 host.
#[test]
fn guests_come_and_go_under_a_playing_song_without_a_click() {
    in_each(&[Daw::Vst3, Daw::Vst3WithRunLoop], |daw, file| {
        let gain =
            |value| racked(file, "Test Gain", &format!("slot1.param=Gain slot1.value={value}"));
        let songs =
            [gain(1.0), racked(file, "Test Delay", ""), gain(0.0), racked(file, "None", "")];
        let states = Vec::from_iter(songs.iter().map(rack_state));
        let rack = Rack::open(daw, Layout::Rack, &states[3]);
        let Rack::Vst3(track) = &rack else { unreachable!() };
        let (heard, hear) = std::sync::mpsc::channel();
        track.run(|deck| {
            deck.input = |_, _| 0.25;
            deck.roll = Some(Box::new(move |deck| {
                deck.play(64);
                heard.send(deck.take.channels[0].clone()).unwrap();
            }));
        });
        let mut sound: Vec<f32> = hear.recv().unwrap();
        let levels = states.iter().zip([0.5, 0.25, 0.0, 0.25]);
        for (turn, (state, level)) in levels.cycle().take(8).enumerate() {
            match turn {
                0..4 => track.plugin.tell_controller(&state.bytes()[8..]),
                // This holds the audio thread up, so that the old guest cannot be faded out.
                _ => assert!(track.plugin.load(&state.bytes()[8..], Order::ComponentFirst)),
            }
            // Long enough for the delay's latency and the fade after it.
            sound.extend(hear.try_iter().flatten());
            sound.extend(hear.iter().take(24).flatten());
            assert_eq!(sound.last(), Some(&level));
        }
        let steps = sound.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        // At worst, one guest fades out over 480 samples while the next fades in.
        let steepest = steps.fold(0.0, f32::max);
        assert!(steepest < 2.01 * 0.25 / 480.0, "the sound jumps by {steepest}");
        drop(rack);
    });
}

#[test]
fn a_bounce_that_begins_without_a_restart_has_the_guest_from_its_first_sample_to_its_last() {
    in_each(&[Daw::Clap, Daw::ClapWithoutTimers], |daw, file| {
        let words = "slot1.param=Left slot1.value=0.25 slot2.param=Right slot2.value=0.6";
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Probe", words));
        rack.record(BEAT);
        let Rack::Clap(Some(player)) = &mut rack else { unreachable!() };
        player.plugin.set_offline(true);
        assert_close(&rack.record(BEAT).channels, &[[0.25; BEAT], [1.0; BEAT]], 0.0, "the bounce");
    });
}

#[test]
fn a_guest_is_not_restarted_in_the_middle_of_a_bounce() {
    in_each(&[Daw::Clap], |daw, file| {
        let words = "slot1.param=Latency slot1.value=0.666667";
        let mut rack = Rack::new(daw, Layout::Rack, &racked(file, "Test Delay", words));
        let Rack::Clap(Some(player)) = &mut rack else { unreachable!() };
        player.plugin.set_offline(true);
        let mut played = rack.change("slot1.value", "100").frames();
        rack.play_until("twenty ticks", |_, take| {
            assert_close(&take.channels, &dry(played - 480..played + 32, 1.0), 0.0, "the bounce");
            played += take.frames();
            played > 20 * 512
        });
    });
}
