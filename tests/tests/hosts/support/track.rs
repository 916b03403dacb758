//! The VST3 on a track of a DAW, whose audio has a thread of its own.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{mem, panic};

use fermata_patch::Patch;
use fermata_tests::clap::listed_settings;
use fermata_tests::clap::{self, Layout, Song};
use fermata_tests::vst3::{Audio, Block, Instance, Order, id};

use super::player::MAX_FRAMES;
use super::{RATE, TEMPO, Take, patch, saws};

/// A patch as the VST3 saves it, which is the CLAP's state without its length in front.
pub fn vst3_state(patch: &Patch) -> Vec<u8> {
    let mut plugin = clap::Instance::new(Layout::Stereo);
    plugin.apply(patch);
    plugin.save().split_off(8)
}

/// A VST3's state as the CLAP would have saved it.
pub fn as_clap_state(vst3_state: &[u8]) -> Vec<u8> {
    [&(vst3_state.len() as u64).to_le_bytes(), vst3_state].concat()
}

/// Fails unless a CLAP's state holds a patch's name and every one of its settings.
#[track_caller]
pub fn assert_holds(state: &[u8], patch: &Patch) {
    assert_eq!(clap::State::parse(state).field("preset")["name"], patch.name);
    let mut reopened = clap::Instance::new(Layout::Stereo);
    assert!(reopened.load(state));
    for one in listed_settings() {
        assert_eq!(reopened.shown(&one.key), one.format(one.get(&patch.settings)), "{}", one.key);
    }
}

type Job = Box<dyn FnOnce(&mut Deck) + Send>;
type Roll = Box<dyn FnMut(&mut Deck) + Send>;

/// What the audio thread has.
pub struct Deck {
    audio: Option<Audio>,
    pub song: Song,
    pub take: Take,
    /// The input, by channel and by song position.
    pub input: fn(usize, usize) -> f32,
    /// What it does again and again by itself, while the UI thread gets on with its own work.
    pub roll: Option<Roll>,
}

impl Deck {
    pub fn audio(&mut self) -> &mut Audio {
        self.audio.as_mut().expect("the plugin is active")
    }

    /// Plays on in blocks of 512.
    pub fn play(&mut self, frames: usize) {
        for start in (0..frames).step_by(512) {
            self.play_block(Block { frames: 512.min(frames - start), ..Block::default() });
        }
    }

    /// Plays a short block in which two knobs move all the time.
    pub fn play_automation(&mut self) {
        let point = |at: usize| (id(["mix", "fx.pan"][at % 2]), at, fastrand::f64());
        let automation = (0..64).map(point).collect();
        self.play_block(Block { frames: 64, automation, ..Block::default() });
    }

    /// Plays one block. It is at the song's position unless it has a transport of its own.
    pub fn play_block(&mut self, mut block: Block) {
        let start = self.song.sample.unsigned_abs() as usize;
        block.transport.get_or_insert(self.song.advance(block.frames));
        let audio = self.audio.as_mut().expect("the plugin is active");
        for (channel, input) in audio.inputs.iter_mut().enumerate() {
            for (frame, sample) in (start..).zip(&mut input[..block.frames]) {
                *sample = (self.input)(channel, frame);
            }
        }
        audio.process(&block);
        self.take.add(&audio.outputs, block.frames, audio.midi());
    }
}

/// A plugin and its audio thread. Dropping it removes the plugin as a host would.
pub struct Track {
    pub plugin: Instance,
    jobs: Option<Sender<Job>>,
    thread: Option<JoinHandle<()>>,
}

impl Track {
    /// With an inactive plugin.
    pub fn new(plugin: Instance) -> Self {
        let (jobs, queue) = mpsc::channel::<Job>();
        let thread = thread::spawn(move || {
            let song = Song::new(RATE, TEMPO);
            let mut deck =
                Deck { audio: None, song, take: Take::default(), input: saws, roll: None };
            loop {
                let pause =
                    if deck.roll.is_some() { Duration::from_millis(1) } else { Duration::MAX };
                match queue.recv_timeout(pause) {
                    Ok(job) => job(&mut deck),
                    Err(RecvTimeoutError::Disconnected) => return,
                    Err(RecvTimeoutError::Timeout) => {
                        let mut roll = deck.roll.take().unwrap();
                        roll(&mut deck);
                        (deck.roll, deck.take) = (Some(roll), Take::default());
                    }
                }
            }
        });
        Self { plugin, jobs: Some(jobs), thread: Some(thread) }
    }

    /// With the default patch and some `KEY=VALUE` words, inactive.
    pub fn with(layout: Layout, assignments: &str) -> Self {
        Self::loaded(layout, &vst3_state(&patch(assignments)))
    }

    pub fn loaded(layout: Layout, state: &[u8]) -> Self {
        let plugin = Instance::new(layout);
        assert!(plugin.load(state, Order::ComponentFirst));
        Self::new(plugin)
    }

    /// As [`Self::with`], and ready for blocks.
    pub fn playing(layout: Layout, assignments: &str) -> Self {
        Self::with(layout, assignments).started()
    }

    pub fn started(mut self) -> Self {
        self.start(RATE);
        self
    }

    /// Activates the plugin, and starts its processing at the top of the song.
    pub fn start(&mut self, sample_rate: f64) {
        let mut audio = self.plugin.activate(sample_rate, MAX_FRAMES);
        self.run(move |deck| {
            audio.set_processing(true);
            (deck.audio, deck.song) = (Some(audio), Song::new(sample_rate, TEMPO));
        });
    }

    /// Deactivates the plugin if it is active.
    pub fn stop(&mut self) {
        let audio = self.run(|deck| {
            deck.roll = None;
            deck.audio.take()
        });
        if let Some(audio) = audio {
            self.plugin.deactivate(audio);
        }
    }

    /// Does something on the audio thread, between two blocks, and waits for it.
    pub fn run<T: Send + 'static>(&self, job: impl FnOnce(&mut Deck) -> T + Send + 'static) -> T {
        let (answer, answered) = mpsc::channel();
        _ = self.jobs.as_ref().unwrap().send(Box::new(move |deck| _ = answer.send(job(deck))));
        answered.recv_timeout(Duration::from_secs(120)).expect("the audio thread failed or hung")
    }

    /// Plays, and returns all that was recorded since the last such call.
    pub fn record(&self, frames: usize) -> Take {
        self.run(move |deck| {
            deck.play(frames);
            mem::take(&mut deck.take)
        })
    }

    /// Plays from the top of the song, with nothing left of what it heard before.
    pub fn record_afresh(&self, frames: usize) -> Take {
        self.run(|deck| {
            deck.audio().set_processing(false);
            deck.audio().set_processing(true);
            (deck.song.sample, deck.take) = (0, Take::default());
        });
        self.record(frames)
    }
}

impl Drop for Track {
    fn drop(&mut self) {
        if thread::panicking() {
            return;
        }
        self.stop();
        self.jobs = None;
        self.thread.take().unwrap().join().unwrap_or_else(|error| panic::resume_unwind(error));
    }
}
