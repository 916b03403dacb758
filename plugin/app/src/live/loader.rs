//! Makes the sounds that stand in for the audio input, and frees them, on a thread of its own.
//!
//! The audio thread gets each sound as an `Arc`. The loader keeps a second `Arc` until the audio
//! thread has dropped all of its own, so the audio thread never frees a sound.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use fermata_editor::playback::Sound;
use fermata_offline::cli::LiveSound;
use rtrb::{Producer, RingBuffer};

use super::messages::Messages;
use super::sound_player::{Choice, SoundPlayer};
use super::wishes::Number;

/// How often to check for sounds that the audio thread has finished with.
const POLL: Duration = Duration::from_millis(250);
/// How many sounds can be on their way to the audio thread.
const QUEUE_LENGTH: usize = 4;

/// The window's handle to the loader.
pub struct Loader {
    requests: Sender<Sound>,
    status: Arc<Mutex<Status>>,
}

struct Status {
    playing: Sound,
    /// How many requests have not been answered yet.
    waiting: usize,
}

impl Loader {
    /// Makes the `first` sound, and returns the loader with the audio thread's player.
    pub fn start(
        first: Sound,
        sample_rate: u32,
        tempo: f64,
        messages: Messages,
    ) -> Result<(Self, SoundPlayer)> {
        let (to_audio, from_loader) = RingBuffer::new(QUEUE_LENGTH);
        let status = Arc::new(Mutex::new(Status { playing: first.clone(), waiting: 0 }));
        let mut worker = Worker {
            to_audio,
            unsent: None,
            kept: Vec::new(),
            sample_rate,
            tempo: Arc::default(),
            status: status.clone(),
            messages,
        };
        worker.tempo.set(tempo);
        let player = SoundPlayer::new(worker.make(&first)?, from_loader, worker.tempo.clone());
        let (requests, inbox) = mpsc::channel();
        thread::spawn(move || worker.run(&inbox));
        Ok((Self { requests, status }, player))
    }

    pub fn ask(&self, sound: Sound) {
        let mut status = self.status.lock().unwrap();
        status.waiting += usize::from(self.requests.send(sound).is_ok());
    }

    /// The sound that is playing, and whether another is being made.
    pub fn status(&self) -> (Sound, bool) {
        let status = self.status.lock().unwrap();
        (status.playing.clone(), status.waiting > 0)
    }
}

struct Worker {
    to_audio: Producer<Choice>,
    /// The latest sound, until there is room for it in the queue.
    unsent: Option<Choice>,
    kept: Vec<Arc<LiveSound>>,
    sample_rate: u32,
    /// The song's tempo, which the player reports.
    tempo: Arc<Number>,
    status: Arc<Mutex<Status>>,
    messages: Messages,
}

impl Worker {
    fn run(&mut self, inbox: &Receiver<Sound>) {
        loop {
            match inbox.recv_timeout(POLL) {
                Ok(sound) => self.answer(sound),
                Err(RecvTimeoutError::Timeout) => {}
                // Without a window nothing more can be asked for, and the first sound plays on.
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if let Some(choice) = self.unsent.take_if(|_| !self.to_audio.is_full()) {
                _ = self.to_audio.push(choice);
            }
            self.kept.retain(|sound| Arc::strong_count(sound) > 1);
        }
    }

    /// If the sound cannot be made, the one before it plays on.
    fn answer(&mut self, sound: Sound) {
        let made = self.make(&sound).inspect_err(|error| self.messages.warn(error.to_string()));
        let mut status = self.status.lock().unwrap();
        if let Ok(choice) = made {
            (self.unsent, status.playing) = (Some(choice), sound);
        }
        status.waiting -= 1;
    }

    fn make(&mut self, sound: &Sound) -> Result<Choice> {
        let made = Arc::new(match sound {
            Sound::Input => return Ok(None),
            Sound::Pad => LiveSound::pad(self.sample_rate),
            Sound::Drums => LiveSound::drums(),
            Sound::File(path) => LiveSound::file(path)?,
        });
        if let Some((bars, tempo)) = self.tempo.get().and_then(|tempo| made.better_tempo(tempo)) {
            let bars = if bars == 1 { "1 bar".to_owned() } else { format!("{bars} bars") };
            self.messages.tell(format!(
                "The file is not stretched, so it drifts off the beat at this tempo. \
                 It lasts {bars} at {tempo} BPM."
            ));
        }
        self.kept.push(made.clone());
        Ok(Some(made))
    }
}
