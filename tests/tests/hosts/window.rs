//! The editor's real window, on a real X server.

use std::process::Command;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiSize, PluginGui};
use fermata_tests::built;
use fermata_tests::clap::{Instance, Layout, Song};
use x11rb::protocol::Event;

use crate::support::display::{click, on_a_display, xdotool};
use crate::support::editor::*;
use crate::support::live::{Live, wait_for};
use crate::support::{RATE, TEMPO, first_preset};

#[test]
fn the_standalone_opens_and_answers_a_click() {
    on_a_display(|desktop| {
        let _standalone = Live::start(Command::new(built::binary()).args(["--backend", "dummy"]));
        wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));
        let is_lit = || desktop.colour(BYPASS)[0] > 200;
        assert!(!is_lit());
        click(BYPASS);
        wait_for("bypass to light up", || is_lit().then_some(()));
    });
}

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
fn clicks_reach_the_hosts_parameters_and_the_space_bar_stays_with_the_host() {
    on_a_display(|desktop| {
        Hosted::new(desktop, Layout::Cv).while_playing(|hosted, _| {
            hosted.open();
            click(BYPASS);
            hosted.until("bypass to go on", |hosted| hosted.plugin.shown("bypass") == "on");

            // The button has the focus, so Up is its own. It comes first, and would arrive first.
            xdotool("key Up space");
            let pressed = |event: Event| match event {
                Event::KeyPress(key) => Some(desktop.keysym(key.detail)),
                _ => None,
            };
            let first = wait_for("a key to reach the host", || {
                desktop.events().into_iter().find_map(pressed)
            });
            assert_eq!(first, u32::from(b' '));

            let preset = first_preset().settings;
            click(NEXT_PRESET);
            hosted.until("the first preset to load", |hosted| {
                let mut settings = fermata_patch::settings().iter().filter(|s| s.key != "bypass");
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

#[test]
fn the_hosts_scale_holds_for_the_next_window_too() {
    on_a_display(|desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.open();
        let gui: PluginGui = hosted.plugin.extension();
        gui.set_scale(&hosted.plugin.plugin.plugin_handle(), 1.5).unwrap();
        hosted.close();
        assert_eq!(hosted.open(), GuiSize { width: 1500, height: 960 });
        assert_eq!(desktop.size(hosted.window()), (1500, 960));
        hosted.close();
    });
}

#[test]
fn nothing_is_drawn_while_nothing_moves() {
    on_a_display(|desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.plugin.set("stopped", "hold");
        hosted.while_playing(|hosted, deck| {
            hosted.open();
            desktop.watch_drawing(hosted.window());
            let mut frames = 0;
            hosted.until("the graph to scroll", |_| {
                frames += desktop.events().len();
                frames > 10
            });

            deck.is_stopped.store(true, Relaxed);
            let mut last_drawn = (Instant::now(), deck.blocks.load(Relaxed));
            hosted.until("the window to rest", |_| {
                let blocks = deck.blocks.load(Relaxed);
                if !desktop.events().is_empty() {
                    last_drawn = (Instant::now(), blocks);
                }
                last_drawn.0.elapsed() > Duration::from_secs(3) && blocks > last_drawn.1 + 100
            });

            deck.is_stopped.store(false, Relaxed);
            hosted.until("the graph to scroll again", |_| !desktop.events().is_empty());
            hosted.close();
        });
    });
}
