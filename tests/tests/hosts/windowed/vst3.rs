//! The VST3's editor in a strict host's window.

use fermata_tests::clap::Layout;
use fermata_tests::vst3::{Instance, View, id};

use crate::support::desktop::{click, on_a_display};
use crate::support::editor::*;
use crate::support::*;

#[test]
fn the_editor_opens_while_automation_plays_and_the_plugin_is_then_removed() {
    on_a_display(|desktop| {
        for _ in 0..5 {
            let track = Track::playing(Layout::Stereo, "");
            track.run(|deck| deck.roll = Some(Box::new(Deck::play_automation)));
            drop(Framed::open(desktop, &track.plugin));
            assert!(track.run(|deck| deck.song.sample) > 0);
        }
    });
}

#[test]
fn edits_are_reported_on_the_ui_thread_as_whole_gestures() {
    on_a_display(|desktop| {
        let track = Track::playing(Layout::Stereo, "");
        track.run(|deck| deck.roll = Some(Box::new(|deck| deck.play(64))));
        Framed::open(desktop, &track.plugin).edit(&track.plugin, BYPASS);
        assert_eq!(Vec::from_iter(track.plugin.known_values()), [(id("bypass"), 1.0)]);
    });
}

#[cfg(target_os = "linux")]
#[test]
fn opening_and_closing_the_editor_leaks_no_descriptor_or_thread() {
    on_a_display(|desktop| {
        let plugin = Instance::new(Layout::Stereo);
        // The graphics driver keeps some of each from its first use.
        drop(Framed::open(desktop, &plugin));
        let before = leaks::Resources::now();
        for _ in 0..8 {
            drop(Framed::open(desktop, &plugin));
        }
        before.assert_no_more();
    });
}

/// On one processor, with the host giving way, the window's thread answers each step of the closing
/// at once. That is the order in which baseview does not wait for it.
#[cfg(target_os = "linux")]
#[test]
fn a_windows_thread_has_ended_once_it_has_been_closed() {
    on_a_display(|desktop| {
        // SAFETY: the set is plain bits, and the threads that start later inherit it.
        unsafe {
            let mut only = std::mem::zeroed();
            libc::CPU_SET(libc::sched_getcpu() as usize, &mut only);
            assert_eq!(libc::sched_setaffinity(0, size_of_val(&only), &only), 0);
        }
        let plugin = Instance::new(Layout::Stereo);
        let before = leaks::Resources::now();
        let mut view = View::new(&plugin);
        assert!(view.attach(desktop.host_window() as usize));
        view.run_loop().turn();
        wait_for("the editor to be drawn", || is_drawn(desktop).then_some(()));
        // SAFETY: the parameters are plain numbers.
        let refusal = unsafe { libc::sched_setscheduler(0, libc::SCHED_IDLE, &std::mem::zeroed()) };
        assert_eq!(refusal, 0);
        view.remove();
        assert_eq!(leaks::Resources::now().threads_like_this(), before.threads_like_this());
    });
}

#[cfg(target_os = "linux")]
#[test]
fn a_scale_given_before_or_after_the_window_opens_is_kept() {
    on_a_display(|desktop| {
        let plugin = Instance::new(Layout::Stereo);
        let view = View::new(&plugin);
        assert!(view.set_scale(1.5), "the scale was refused");
        assert_eq!(view.size(), (1500, 960));
        let unscaled = {
            let other = Instance::new(Layout::Stereo);
            let _framed = Framed::open(desktop, &other);
            desktop.colour(BYPASS)
        };
        let framed = Framed::attach(desktop, view);
        // At 150 % the bypass button reaches down to here, where at 100 % there is only the gap.
        framed.until("the editor to be drawn large", || desktop.colour((1482, 45)) == unscaled);
        assert_eq!((framed.size(), framed.view.size()), ((1500, 960), (1500, 960)));
        desktop.picture("vst3-150");

        assert_eq!(framed.view.resize((10, 10)), (1380, 900));
        assert!(framed.view.set_scale(2.0));
        assert_eq!(
            (framed.size(), framed.view.requested_size()),
            ((1840, 1200), Some((1840, 1200)))
        );
    });
}

#[test]
fn the_editor_asks_its_frame_for_more_room() {
    on_a_display(|desktop| {
        let plugin = Instance::new(Layout::Stereo);
        let framed = Framed::open(desktop, &plugin);
        let before = desktop.colour(BYPASS);
        click(OPTIONS);
        framed.until("the options to open", || desktop.colour(BYPASS) != before);
        click(ZOOM_150);
        framed.until("a request for room", || framed.view.requested_size() == Some((1500, 960)));
        assert_eq!(framed.view.size(), (1500, 960));
    });
}

#[test]
fn an_instance_has_one_window_at_a_time_and_its_view_may_outlive_it() {
    on_a_display(|desktop| {
        let plugin = Instance::new(Layout::Stereo);
        let framed = Framed::open(desktop, &plugin);
        assert!(!View::new(&plugin).attach(desktop.host_window() as usize), "a second window");
        drop(plugin);
        framed.view.run_loop().turn();
        assert_eq!(framed.view.size(), (1000, 640));
    });
}

/// On Windows the screen's own scale counts. `FERMATA_SCALE` says what that should be.
#[cfg(windows)]
#[test]
fn the_editor_takes_the_screens_scale() {
    on_a_display(|desktop| {
        let scale = desktop.scale();
        assert_eq!(
            scale,
            std::env::var("FERMATA_SCALE").map_or(scale, |text| text.parse().unwrap())
        );
        let scaled = |(x, y): (i16, i16)| [x, y].map(|at| (f32::from(at) * scale) as i16).into();
        let (width, height): (i16, i16) = scaled((1000, 640));
        for is_told in [false, true] {
            let track = Track::playing(Layout::Stereo, BUSY);
            let view = View::new(&track.plugin);
            assert!(!is_told || view.set_scale(scale));
            let before = view.size();
            let framed = Framed::attach(desktop, view);
            let room = framed.view.requested_size().unwrap_or(before);
            assert_eq!(room, (width.into(), height.into()), "the host's window");
            assert_eq!(framed.size(), (width as u16, height as u16));
            track.record(BAR);
            framed.until("the editor to be drawn", || desktop.colour(scaled(BYPASS)) != [0; 3]);
            click(scaled(BYPASS));
            framed.until("bypass to light up", || desktop.colour(scaled(BYPASS))[0] > 200);
            assert_eq!(track.plugin.shown("bypass"), "on");
            desktop.picture(&format!("windows-{}", scale * 100.0));
        }
    });
}
