//! What the CLAP's window does on X11 in particular.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiSize, PluginGui};
use fermata_tests::clap::Layout;
use x11rb::protocol::Event;

use crate::support::desktop::{click, on_a_display, xdotool};
use crate::support::editor::*;
use crate::support::wait_for;

#[test]
fn the_space_bar_stays_with_the_host() {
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

            hosted.close();
        });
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
