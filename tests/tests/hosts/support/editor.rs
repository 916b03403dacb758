//! Each format's editor in a host's window, and the places to click in it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use clack_extensions::gui::{GuiConfiguration, GuiSize, PluginGui};
use fermata_tests::clap::{Block, Instance, Layout, Song};
use fermata_tests::vst3::{self, View};

use super::desktop::{CLAP_API, Desktop, Window, click, for_clap};
use super::{RATE, TEMPO, saws, wait_for};

// Places in the editor at its default size.
/// On the bypass button, clear of its icon.
pub const BYPASS: (i16, i16) = (988, 22);
pub const OPTIONS: (i16, i16) = (885, 22);
pub const NEXT_PRESET: (i16, i16) = (534, 22);
pub const DICE: (i16, i16) = (758, 22);
pub const EXPORT: (i16, i16) = (832, 22);
/// In the strip where bars are selected, while the song is at its start.
pub const BAR_2: (i16, i16) = (680, 80);
/// The handle that drags the selected bars out as MIDI.
pub const DRAG_MIDI: (i16, i16) = (725, 57);
pub const SAVE: (i16, i16) = (585, 22);
/// Where "Restart the editor" is, once it has panicked.
pub const RESTART: (i16, i16) = (430, 320);
/// In the options.
pub const MAIN_OUT: (i16, i16) = (575, 255);
/// On the button for 150 % in the options.
pub const ZOOM_150: (i16, i16) = (500, 427);

pub const FRAMES: usize = 512;

/// Makes this test's editors open with all of a lane's controls, as if the user had chosen that.
pub fn prefer_all_controls() {
    let presets = std::path::PathBuf::from(std::env::var_os("FERMATA_PRESETS").unwrap());
    std::fs::write(presets.join("editor-controls.txt"), "all").unwrap();
}

pub fn is_drawn(desktop: &Desktop) -> bool {
    desktop.colour(BYPASS) != [0; 3]
}

/// Whether the editor's warning colour is anywhere down the middle of its window.
pub fn warns(desktop: &Desktop) -> bool {
    let is_warning = |[r, g, b]: [u8; 3]| r > 100 && r - 30 > g && g.abs_diff(b) < 25;
    (60..330).any(|y| is_warning(desktop.colour((500, y))))
}

/// Shows a CLAP's editor in `parent`, and returns the size that it told the host to make room for.
pub fn embed(plugin: &mut Instance, parent: Window) -> GuiSize {
    let gui: PluginGui = plugin.extension();
    let handle = plugin.plugin.plugin_handle();
    let embedded = GuiConfiguration { api_type: CLAP_API, is_floating: false };
    gui.create(&handle, embedded).unwrap();
    let size = gui.get_size(&handle).unwrap();
    // SAFETY: every caller keeps the parent window until the editor has gone.
    unsafe { gui.set_parent(&handle, for_clap(parent)) }.unwrap();
    // A DAW takes its time over its own window before it shows the plugin's.
    thread::sleep(Duration::from_millis(100));
    gui.show(&handle).unwrap();
    size
}

/// The CLAP in a host's window.
pub struct Hosted<'a> {
    pub plugin: Instance,
    desktop: &'a Desktop,
    parent: Window,
}

impl<'a> Hosted<'a> {
    pub fn new(desktop: &'a Desktop, layout: Layout) -> Self {
        Self::of(desktop, Instance::new(layout))
    }

    pub fn of(desktop: &'a Desktop, plugin: Instance) -> Self {
        Self { plugin, desktop, parent: desktop.host_window() }
    }

    /// Runs the host's event loop until `condition` holds.
    pub fn until(&mut self, what: &str, mut condition: impl FnMut(&mut Self) -> bool) {
        wait_for(what, || {
            self.plugin.idle();
            condition(self).then_some(())
        });
    }

    /// Returns the size that the plugin told the host to make room for.
    pub fn open(&mut self) -> GuiSize {
        let size = embed(&mut self.plugin, self.parent);
        self.until("the editor to be drawn", |hosted| is_drawn(hosted.desktop));
        size
    }

    pub fn close(&mut self) {
        let gui: PluginGui = self.plugin.extension();
        gui.destroy(&self.plugin.plugin.plugin_handle());
        self.until("the editor to go", |hosted| {
            hosted.desktop.children(hosted.parent).is_empty() && !is_drawn(hosted.desktop)
        });
    }

    /// The host's window.
    pub fn parent(&self) -> Window {
        self.parent
    }

    pub fn window(&self) -> Window {
        self.desktop.children(self.parent)[0]
    }

    /// Runs `body` while another thread plays the song. Returns all that left on the left channel.
    pub fn while_playing(&mut self, body: impl FnOnce(&mut Self, &Controls)) -> Vec<f32> {
        let mut audio = self.plugin.activate(RATE, FRAMES);
        let deck = Controls::default();
        let heard = thread::scope(|scope| {
            let player = scope.spawn(|| {
                let (mut song, mut heard) = (Song::new(RATE, TEMPO), Vec::new());
                while !deck.is_done.load(Relaxed) {
                    song.playing = !deck.is_stopped.load(Relaxed);
                    let level = f32::from(!deck.is_silent.load(Relaxed));
                    heard.extend_from_slice(play_at(level, &mut audio, &mut song));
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

pub fn play_block<'a>(audio: &'a mut fermata_tests::clap::Audio, song: &mut Song) -> &'a [f32] {
    play_at(1.0, audio, song)
}

fn play_at<'a>(
    level: f32,
    audio: &'a mut fermata_tests::clap::Audio,
    song: &mut Song,
) -> &'a [f32] {
    for (frame, sample) in audio.inputs[0].iter_mut().enumerate() {
        *sample = level * saws(0, song.sample as usize + frame);
    }
    audio.process(&Block::new(FRAMES, song.advance(FRAMES)));
    &audio.outputs[0][..FRAMES]
}

/// The controls of the thread that plays.
#[derive(Default)]
pub struct Controls {
    pub is_stopped: AtomicBool,
    pub is_silent: AtomicBool,
    is_done: AtomicBool,
    pub blocks: AtomicUsize,
}

/// Ends the playing even when a test panics, which would otherwise wait for it for ever.
struct Done<'a>(&'a Controls);

impl Drop for Done<'_> {
    fn drop(&mut self) {
        self.0.is_done.store(true, Relaxed);
    }
}

/// The VST3's editor in a window of its own.
pub struct Framed<'a> {
    pub view: View,
    desktop: &'a Desktop,
    parent: Window,
}

impl<'a> Framed<'a> {
    /// Opens it and waits for its first frame.
    pub fn open(desktop: &'a Desktop, plugin: &vst3::Instance) -> Self {
        let framed = Self::attach(desktop, View::new(plugin));
        framed.until("the editor to be drawn", || is_drawn(desktop));
        framed
    }

    pub fn attach(desktop: &'a Desktop, mut view: View) -> Self {
        let parent = desktop.host_window();
        assert!(view.attach(parent as usize));
        Self { view, desktop, parent }
    }

    /// Runs the host's run loop until `condition` holds.
    #[track_caller]
    pub fn until(&self, what: &str, mut condition: impl FnMut() -> bool) {
        wait_for(what, || {
            self.view.run_loop().turn();
            condition().then_some(())
        });
    }

    /// Clicks on something that changes a setting, and waits until the host has heard all of it.
    #[track_caller]
    pub fn edit(&self, plugin: &vst3::Instance, place: (i16, i16)) {
        let before = plugin.finished_edits();
        self.desktop.raise(self.parent);
        self.until("the editor to be drawn", || is_drawn(self.desktop));
        click(place);
        self.until("the edit to be reported", || plugin.finished_edits() > before);
    }

    /// The size of the editor's own window.
    pub fn size(&self) -> (u16, u16) {
        self.desktop.size(self.desktop.children(self.parent)[0])
    }
}

impl Drop for Framed<'_> {
    fn drop(&mut self) {
        self.view.remove();
        self.desktop.destroy(self.parent);
    }
}
