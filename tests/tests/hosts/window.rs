//! The editor's real window, on a real X server.
#![cfg(target_os = "linux")]

mod display;

use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use fermata_tests::built;
use fermata_tests::clap::{Block, Instance, Layout, Song};
use x11rb::protocol::Event;

use self::display::{Desktop, click, on_a_display, xdotool};
use crate::support::live::{Live, wait_for};
use crate::support::{RATE, TEMPO, saws};

// Places in the editor at its default size.
/// On the bypass button, clear of its icon.
const BYPASS: (i16, i16) = (988, 22);
const OPTIONS: (i16, i16) = (885, 22);
const NEXT_PRESET: (i16, i16) = (534, 22);
/// On the button for 150 % in the options.
const ZOOM_150: (i16, i16) = (500, 427);

const FRAMES: usize = 512;

fn is_drawn(desktop: &Desktop) -> bool {
    desktop.colour(BYPASS) != [0; 3]
}

/// A plugin in a host's window.
struct Hosted<'a> {
    plugin: Instance,
    desktop: &'a Desktop,
    parent: u32,
}

impl<'a> Hosted<'a> {
    fn new(desktop: &'a Desktop, layout: Layout) -> Self {
        Self { plugin: Instance::new(layout), desktop, parent: desktop.host_window() }
    }

    /// Runs the host's event loop until `condition` holds.
    fn until(&mut self, what: &str, mut condition: impl FnMut(&mut Self) -> bool) {
        wait_for(what, || {
            self.plugin.idle();
            condition(self).then_some(())
        });
    }

    /// Returns the size that the plugin told the host to make room for.
    fn open(&mut self) -> GuiSize {
        let gui: PluginGui = self.plugin.extension();
        let handle = self.plugin.plugin.plugin_handle();
        let embedded = GuiConfiguration { api_type: GuiApiType::X11, is_floating: false };
        gui.create(&handle, embedded).unwrap();
        let size = gui.get_size(&handle).unwrap();
        // SAFETY: the parent window lasts as long as the display does.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(self.parent.into())) }.unwrap();
        // A DAW takes its time over its own window before it shows the plugin's.
        thread::sleep(Duration::from_millis(100));
        gui.show(&handle).unwrap();
        self.until("the editor to be drawn", |hosted| is_drawn(hosted.desktop));
        size
    }

    fn close(&mut self) {
        let gui: PluginGui = self.plugin.extension();
        gui.destroy(&self.plugin.plugin.plugin_handle());
        self.until("the editor to go", |hosted| {
            hosted.desktop.children(hosted.parent).is_empty() && !is_drawn(hosted.desktop)
        });
    }

    fn window(&self) -> u32 {
        self.desktop.children(self.parent)[0]
    }

    /// Runs `body` while another thread plays the song. Returns all that left on the left channel.
    fn while_playing(&mut self, body: impl FnOnce(&mut Self, &Deck)) -> Vec<f32> {
        let mut audio = self.plugin.activate(RATE, FRAMES);
        let deck = Deck::default();
        let heard = thread::scope(|scope| {
            let player = scope.spawn(|| {
                let (mut song, mut heard) = (Song::new(RATE, TEMPO), Vec::new());
                while !deck.is_done.load(Relaxed) {
                    song.playing = !deck.is_stopped.load(Relaxed);
                    heard.extend_from_slice(play_block(&mut audio, &mut song));
                    deck.blocks.fetch_add(1, Relaxed);
                    thread::sleep(Duration::from_secs_f64(FRAMES as f64 / RATE));
                }
                heard
            });
            let ends_the_player = Done(&deck);
            body(self, &deck);
            drop(ends_the_player);
            player.join().unwrap()
        });
        self.plugin.deactivate(audio);
        heard
    }
}

fn play_block<'a>(audio: &'a mut fermata_tests::clap::Audio, song: &mut Song) -> &'a [f32] {
    for (frame, sample) in audio.inputs[0].iter_mut().enumerate() {
        *sample = saws(0, song.sample as usize + frame);
    }
    audio.process(&Block::new(FRAMES, song.advance(FRAMES)));
    &audio.outputs[0][..FRAMES]
}

/// The controls of the thread that plays.
#[derive(Default)]
struct Deck {
    is_stopped: AtomicBool,
    is_done: AtomicBool,
    blocks: AtomicUsize,
}

/// Ends the playing even when a test panics, which would otherwise wait for it for ever.
struct Done<'a>(&'a Deck);

impl Drop for Done<'_> {
    fn drop(&mut self) {
        self.0.is_done.store(true, Relaxed);
    }
}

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

            let preset = fermata_patch::library::factory().remove(0).patch.unwrap().settings;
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
