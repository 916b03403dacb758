//! What the editor shows is what is saved and what plays next, whatever the host is doing.

use fermata_patch::{Patch, settings};
use fermata_tests::clap::{self, Layout, State};
use fermata_tests::vst3::{Block, id};

use crate::support::display::{click, on_a_display, xdotool};
use crate::support::editor::*;
use crate::support::*;

/// Fails unless a CLAP's state holds a patch's name and every one of its settings.
#[track_caller]
fn assert_holds(state: &[u8], patch: &Patch) {
    assert_eq!(State::parse(state).field("preset")["name"], patch.name);
    let mut reopened = clap::Instance::new(Layout::Stereo);
    assert!(reopened.load(state));
    for one in settings() {
        assert_eq!(reopened.shown(&one.key), one.format(one.get(&patch.settings)), "{}", one.key);
    }
}

fn as_clap_state(vst3_state: &[u8]) -> Vec<u8> {
    State(serde_json::from_slice(vst3_state).unwrap()).bytes()
}

#[test]
fn a_preset_picked_while_a_vst3_host_is_stalled_is_saved_and_plays_next() {
    on_a_display(|desktop| {
        let track = Track::playing(Layout::Stereo, "");
        track.record(BEAT);
        let framed = Framed::open(desktop, &track.plugin);
        framed.edit(&track.plugin, NEXT_PRESET);
        assert_holds(&as_clap_state(&track.plugin.save()), &first_preset());
        drop(framed);

        let rendered = Render::new(&first_preset(), 2, BEAT, RATE).audio();
        assert_close(&track.record_afresh(BEAT).channels, &rendered, 1e-6, "after the stall");
    });
}

#[test]
fn a_preset_picked_while_a_clap_host_is_stalled_is_saved_plays_next_and_is_reported() {
    on_a_display(|desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        let mut audio = hosted.plugin.activate(RATE, FRAMES);
        hosted.open();
        click(NEXT_PRESET);
        hosted.until("the preset's name", |hosted| {
            State::parse(&hosted.plugin.save()).field("preset")["name"] == first_preset().name
        });
        hosted.close();
        assert_holds(&hosted.plugin.save(), &first_preset());

        let mut song = clap::Song::new(RATE, TEMPO);
        let heard = play_block(&mut audio, &mut song).to_vec();
        let rendered = Render::new(&first_preset(), 2, FRAMES, RATE).audio();
        assert_close(&[heard], &rendered[..1], 1e-6, "the first block");

        use clack_host::events::spaces::CoreEventSpace::*;
        let reports = audio.events.iter().filter_map(|event| match event.as_core_event()? {
            ParamGestureBegin(begin) => Some(("begin", begin.param_id()?)),
            ParamValue(value) => Some(("value", value.param_id()?)),
            ParamGestureEnd(end) => Some(("end", end.param_id()?)),
            _ => None,
        });
        let reports: Vec<_> = reports.collect();
        for changed in
            settings().iter().filter(|one| one.get(&first_preset().settings) != one.default())
        {
            let own = reports.iter().filter(|(_, id)| *id == clap::parameter_id(&changed.key));
            assert_eq!(Vec::from_iter(own.map(|one| one.0)), ["begin", "value", "end"]);
        }
        hosted.plugin.deactivate(audio);
    });
}

/// Saves the patch as a preset, which changes its name and no parameter.
fn rename(desktop: &display::Desktop, mut wait: impl FnMut(&dyn Fn() -> bool)) {
    let before = desktop.colour(BYPASS);
    click(SAVE);
    wait(&|| desktop.colour(BYPASS) != before);
    xdotool("key x Return");
}

#[test]
fn a_new_name_marks_a_vst3_song_as_changed() {
    on_a_display(|desktop| {
        let track = Track::playing(Layout::Stereo, "");
        let framed = Framed::open(desktop, &track.plugin);
        assert!(!track.plugin.is_dirty());
        rename(desktop, |is_done| framed.until("the dialog", is_done));
        framed.until("the song to be marked", || track.plugin.is_dirty());
        let name =
            State::parse(&as_clap_state(&track.plugin.save())).field("preset")["name"].clone();
        assert!(name.as_str().unwrap().ends_with('x'), "{name}");
    });
}

#[test]
fn a_new_name_marks_a_clap_song_as_changed() {
    on_a_display(|desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.open();
        assert!(!hosted.plugin.is_dirty());
        rename(desktop, |is_done| hosted.until("the dialog", |_| is_done()));
        hosted.until("the song to be marked", |hosted| hosted.plugin.is_dirty());
        hosted.close();
    });
}

#[test]
fn a_hosts_slider_moved_during_a_stall_is_saved_and_plays_next() {
    let expected = Player::cv("seed=13107").record(BAR);
    for reaches_the_processor in [true, false] {
        let track = Track::playing(Layout::Cv, "");
        match reaches_the_processor {
            true => track.plugin.set(id("seed"), 0.2),
            false => track.plugin.show(id("seed"), 0.2),
        }
        assert_holds(&as_clap_state(&track.plugin.save()), &patch("seed=13107"));
        track.record(BAR).assert_same(&expected, "after the stall");
    }
}

#[test]
fn automation_shown_late_to_the_controller_is_not_played_again() {
    let play = |shows_late: bool| {
        let track = Track::playing(Layout::Cv, EVERY_STEP);
        for value in [0.1, 0.2, 0.3] {
            let automation = vec![(id("seed"), 100, value)];
            track
                .run(|deck| deck.play_block(Block { frames: 512, automation, ..Block::default() }));
            if shows_late {
                track.plugin.show(id("seed"), value - 0.1);
            }
            track.run(|deck| deck.play(STEP));
        }
        track.record(0)
    };
    play(true).assert_same(&play(false), "with late values");
}

#[test]
fn handing_the_controller_a_state_just_saved_undoes_no_automation() {
    let track = Track::playing(Layout::Stereo, "");
    let saved = track.plugin.save();
    let automation = vec![track.plugin.automation(0, "mix", "25 %")];
    track.run(|deck| deck.play_block(Block { frames: 64, automation, ..Block::default() }));
    track.plugin.tell_controller(&saved);
    assert_eq!(track.plugin.shown("mix"), "25 %");

    track.plugin.tell_controller(&vst3_state(&patch("mix=0.5")));
    assert_eq!(track.plugin.shown("mix"), "50 %");
}
