//! A Rack on a track, in each of the kinds of host that give its guest a different thread.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use clack_host::events::event_types::MidiEvent;
use fermata_patch::{FullPatch, Patch, SavedGuest};
use fermata_tests::built;
use fermata_tests::clap::{self, Layout, Offers, State};
use fermata_tests::vst3::{self, Order};
use fermata_tools::guests;

use super::apart::{apart, wait_for};
use super::player::{Player, events};
use super::take::Take;
use super::track::{Track, as_clap_state};
use super::{RATE, TEMPO};

/// A kind of host. On Linux, two of them leave the guest to the stand-in thread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Daw {
    Clap,
    ClapWithoutTimers,
    Vst3WithRunLoop,
    Vst3,
}

impl Daw {
    pub const ALL: [Self; 4] =
        [Self::Clap, Self::ClapWithoutTimers, Self::Vst3WithRunLoop, Self::Vst3];
    /// Those in which a Rack can call the host while its editor is closed.
    pub const CALLABLE: [Self; 3] = [Self::Clap, Self::ClapWithoutTimers, Self::Vst3WithRunLoop];
}

/// The test guests' two files.
pub fn guest_files() -> [PathBuf; 2] {
    [guests::clap(), guests::vst3()]
}

/// Runs the calling test in a process of its own, in which a Rack finds the test guests and Fermata
/// itself. A guest aborts that process if the Rack breaks a rule.
pub fn with_guests(body: impl FnOnce()) {
    apart(add_guests, body);
}

/// Has a Rack in `command`'s process find the test guests and Fermata itself.
pub fn add_guests(command: &mut Command) {
    let folders = env::join_paths([guests::folder(), built::bundles()]).unwrap();
    command.env("CLAP_PATH", folders).env(guests::VARIABLE, guests::folder());
}

/// A blank patch whose guest is the plugin `name` of `file`, with `assignments`. Those are `KEY=VALUE`
/// words, in which `+` stands for a space.
pub fn racked(file: &Path, name: &str, assignments: &str) -> FullPatch {
    let mut full = FullPatch::from(Patch::blank());
    for assignment in assignments.split_whitespace() {
        full.assign(&assignment.replace('+', " ")).unwrap();
    }
    // A Rack takes a plugin's name in place of its ID, as `--plugin-id` does.
    let file_name = file.file_name().unwrap().to_str().unwrap();
    full.guest = Some(Arc::new(SavedGuest::new(name, file_name, name)));
    full
}

/// A patch as a Rack's state, made without loading its guest.
pub fn rack_state(full: &FullPatch) -> State {
    let (mut plugin, mut alone) = (clap::Instance::new(Layout::Rack), full.clone());
    alone.guest = None;
    plugin.apply_full(&alone);
    let mut state = State::parse(&plugin.save());
    state.set_routing(full);
    state
}

/// An active Rack.
pub enum Rack {
    /// The player is `None` only while the plugin is being restarted or removed.
    Clap(Option<Box<Player>>),
    Vst3(Track),
}

impl Rack {
    pub fn new(daw: Daw, layout: Layout, full: &FullPatch) -> Self {
        Self::open(daw, layout, &rack_state(full))
    }

    /// Opens a song that holds `state`.
    pub fn open(daw: Daw, layout: Layout, state: &State) -> Self {
        let plugin = match daw {
            Daw::Vst3 => vst3::Instance::new(layout),
            Daw::Vst3WithRunLoop => vst3::Instance::with_run_loop(layout),
            Daw::Clap | Daw::ClapWithoutTimers => {
                let offers = Offers { timers: daw == Daw::Clap, ..Offers::default() };
                let mut plugin = clap::Instance::in_host_with(offers, layout);
                assert!(plugin.load(&state.bytes()));
                return Self::Clap(Some(Box::new(Player::of(plugin, RATE, TEMPO))));
            }
        };
        assert!(plugin.load(&state.bytes()[8..], Order::ComponentFirst));
        Self::Vst3(Track::new(plugin).started())
    }

    pub fn record(&mut self, frames: usize) -> Take {
        match self {
            Self::Clap(player) => clap(player).record(frames),
            Self::Vst3(track) => track.record(frames),
        }
    }

    /// Plays one block of 512 that starts with a change of setting, and returns it.
    pub fn change(&mut self, key: &str, typed: &str) -> Take {
        match self {
            Self::Clap(player) => clap(player).change(key, typed),
            Self::Vst3(track) => {
                let automation = vec![track.plugin.automation(0, key, typed)];
                let block = vst3::Block { frames: 512, automation, ..Default::default() };
                track.run(|deck| deck.play_block(block));
            }
        }
        self.record(0)
    }

    /// Plays one block of 512 with a note-on or a note-off at `frame`, and returns it.
    pub fn play_note(&mut self, frame: usize, bytes: [u8; 3]) -> Take {
        match self {
            Self::Clap(player) => {
                clap(player).play_with(512, &events(&[&MidiEvent::new(frame as u32, 0, bytes)]));
            }
            Self::Vst3(track) => {
                let events = vec![vst3::note(frame, bytes, -1)];
                let block = vst3::Block { frames: 512, events, ..Default::default() };
                track.run(|deck| deck.play_block(block));
            }
        }
        self.record(0)
    }

    /// Plays on, and runs the host's event loop, until `is_done`.
    #[track_caller]
    pub fn play_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self, Take) -> bool) {
        wait_for(what, || {
            if let Self::Vst3(track) = self {
                track.plugin.idle();
            }
            let take = self.record(512);
            is_done(self, take).then_some(())
        });
    }

    /// Deactivates the Rack and activates it again.
    pub fn restart(&mut self) {
        match self {
            Self::Clap(player) => *player = player.take().map(|one| Box::new(one.restart(RATE))),
            Self::Vst3(track) => {
                track.stop();
                track.start(RATE);
            }
        }
    }

    pub fn save(&mut self) -> State {
        match self {
            Self::Clap(player) => State::parse(&clap(player).plugin.save()),
            Self::Vst3(track) => State::parse(&as_clap_state(&track.plugin.save())),
        }
    }

    pub fn load(&mut self, state: &State) {
        assert!(match self {
            Self::Clap(player) => clap(player).plugin.load(&state.bytes()),
            Self::Vst3(track) => track.plugin.load(&state.bytes()[8..], Order::ComponentFirst),
        });
    }

    pub fn shown(&mut self, key: &str) -> String {
        match self {
            Self::Clap(player) => clap(player).plugin.shown(key),
            Self::Vst3(track) => track.plugin.shown(key),
        }
    }

    pub fn latency(&mut self) -> usize {
        match self {
            Self::Clap(player) => clap(player).plugin.latency(),
            Self::Vst3(track) => track.plugin.latency(),
        }
    }

    /// Whether the Rack has told the host of a new latency, since the last call.
    pub fn has_reported_latency(&mut self) -> bool {
        match self {
            Self::Clap(player) => clap(player).plugin.wants_restart(),
            Self::Vst3(track) => track.plugin.has_reported_new_latency(),
        }
    }

    pub fn is_dirty(&mut self) -> bool {
        match self {
            Self::Clap(player) => clap(player).plugin.is_dirty(),
            Self::Vst3(track) => track.plugin.is_dirty(),
        }
    }
}

fn clap(player: &mut Option<Box<Player>>) -> &mut Player {
    player.as_mut().expect("the Rack is active")
}

impl Drop for Rack {
    fn drop(&mut self) {
        if let Self::Clap(player) = self
            && let Some(player) = player.take()
        {
            let Player { audio, mut plugin, .. } = *player;
            plugin.deactivate(audio);
        }
    }
}

/// Runs `test` for each of `daws` and each of the test guests' files, as [`with_guests`] does.
pub fn in_each(daws: &[Daw], test: impl Fn(Daw, &Path)) {
    with_guests(|| {
        for (daw, file) in daws.iter().flat_map(|daw| guest_files().map(|file| (*daw, file))) {
            println!("{daw:?} with {}", file.display());
            test(daw, &file);
        }
    });
}

/// What a track hears from the start of the song, with each sample multiplied by `gain`.
pub fn dry(frames: std::ops::Range<usize>, gain: f32) -> [Vec<f32>; 2] {
    [0, 1].map(|channel| frames.clone().map(|frame| gain * super::saws(channel, frame)).collect())
}
