//! The CLAP's editor in a host's window.

use std::sync::atomic::Ordering::Relaxed;

use clack_extensions::gui::{GuiSize, PluginGui};
use fermata_tests::clap::{Instance, Layout, Offers, Song, State};

use crate::support::desktop::{click, on_a_display};
use crate::support::editor::*;
use crate::support::*;

#[test]
fn the_editor_opens_and_closes_twenty_times_and_the_audio_is_none_the_wiser() {
    on_a_display(|desktop| {
        let heard = Hosted::new(desktop, Layout::Stereo).while_playing(|hosted, deck| {
            for _ in 0..20 {
                let blocks = deck.blocks.load(Relaxed);
                assert_eq!(hosted.open(), GuiSize { width: 1000, height: 640 });
                hosted.until("more audio", |_| deck.blocks.load(Relaxed) > blocks + 2);
                hosted.close();
            }
        });

        let mut unseen = Instance::new(Layout::Stereo);
        let (mut audio, mut song) = (unseen.activate(RATE, FRAMES), Song::new(RATE, TEMPO));
        for block in heard.chunks(FRAMES) {
            assert_eq!(block, play_block(&mut audio, &mut song));
        }
        unseen.deactivate(audio);
    });
}

#[test]
fn clicks_reach_the_hosts_parameters() {
    on_a_display(|desktop| {
        Hosted::new(desktop, Layout::Cv).while_playing(|hosted, _| {
            hosted.open();
            click(BYPASS);
            hosted.until("bypass to go on", |hosted| hosted.plugin.shown("bypass") == "on");

            let preset = first_preset().settings;
            click(NEXT_PRESET);
            hosted.until("the first preset to load", |hosted| {
                let mut settings = listed_settings().iter().filter(|s| s.key != "bypass");
                settings.all(|s| hosted.plugin.shown(&s.key) == s.format(s.get(&preset)))
            });
            assert_eq!(hosted.plugin.shown("bypass"), "on");
            hosted.close();
        });
    });
}

#[test]
fn size_and_zoom_are_saved_with_the_song() {
    on_a_display(|desktop| {
        let mut first = Hosted::new(desktop, Layout::Stereo);
        first.open();
        let before = desktop.colour(BYPASS);
        click(OPTIONS);
        first.until("the options to open", |_| desktop.colour(BYPASS) != before);
        click(ZOOM_150);
        let zoomed = GuiSize { width: 1500, height: 960 };
        first.until("a request for more room", |first| {
            first.plugin.requested_window_size() == Some(zoomed)
        });

        let gui: PluginGui = first.plugin.extension();
        let larger = GuiSize { width: 1800, height: 1050 };
        gui.set_size(&first.plugin.plugin.plugin_handle(), larger).unwrap();
        first.until("the window to grow", |first| {
            gui.get_size(&first.plugin.plugin.plugin_handle()) == Some(larger)
        });
        first.close();

        let mut second = Hosted::new(desktop, Layout::Stereo);
        assert!(second.plugin.load(&first.plugin.save()));
        assert_eq!(second.open(), larger);
        assert_eq!(desktop.size(second.window()), (1800, 1050));
        // At 150 % the bypass button reaches down to here, where at 100 % there is only the gap.
        assert_eq!(desktop.colour((1782, 45)), before);
        second.close();
    });
}

/// Qtractor's scanner is such a host. It must find the editor, or Qtractor never offers to open it.
#[test]
fn the_editor_works_in_a_host_that_has_no_gui_extension_of_its_own() {
    on_a_display(|desktop| {
        let offers = Offers { gui: false, ..Offers::default() };
        let mut hosted = Hosted::of(desktop, Instance::in_host_with(offers, Layout::Stereo));
        hosted.open();
        let before = desktop.colour(BYPASS);
        click(OPTIONS);
        hosted.until("the options to open", |_| desktop.colour(BYPASS) != before);
        // This asks for more room, and there is nobody to ask.
        click(ZOOM_150);
        hosted.until("the zoom to be saved", |hosted| {
            State::parse(&hosted.plugin.save()).0["fields"]["window"].to_string().contains("@1.5")
        });
        hosted.close();
    });
}
