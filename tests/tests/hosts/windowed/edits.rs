//! What the editor shows is what is saved and what plays next, whatever the host is doing.

use fermata_tests::clap::{self, Layout, State};

use crate::support::desktop::{Desktop, click, enter, on_a_display};
use crate::support::editor::*;
use crate::support::*;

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
        for changed in listed_settings()
            .iter()
            .filter(|one| one.get(&first_preset().settings) != one.default())
        {
            let own = reports.iter().filter(|(_, id)| *id == clap::parameter_id(&changed.key));
            assert_eq!(Vec::from_iter(own.map(|one| one.0)), ["begin", "value", "end"]);
        }
        hosted.plugin.deactivate(audio);
    });
}

/// Saves the patch as a preset, which changes its name and no parameter.
fn rename(desktop: &Desktop, mut wait: impl FnMut(&dyn Fn() -> bool)) {
    let before = desktop.colour(BYPASS);
    click(SAVE);
    wait(&|| desktop.colour(BYPASS) != before);
    enter('x');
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
