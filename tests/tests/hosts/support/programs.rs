//! Other programs, and the files that they read and write.

use std::path::{Path, PathBuf};
use std::process::Command;

use fermata_patch::{FullPatch, Patch};
use fermata_tests::built;
use fermata_tests::clap::Sent;
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use midly::live::LiveEvent;
use midly::{MetaMessage, Smf, Timing, TrackEventKind};
use tempfile::TempDir;

use super::{RATE, Take, saws};

/// Runs a program that must succeed, and returns what it printed.
#[track_caller]
pub fn run(command: &mut Command) -> String {
    let program = command.get_program().to_owned();
    let output = command.output().unwrap_or_else(|error| {
        panic!("could not run {program:?} ({error}): `cargo xtask test` installs it")
    });
    let [out, err] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success(), "{command:?}: {}\n{out}\n{err}", output.status);
    out.into_owned()
}

/// A file in `tests/scripts`.
pub fn script(name: &str) -> PathBuf {
    built::root().join("tests/scripts").join(name)
}

/// Writes the input that a [`super::Player`] hears.
pub fn write_wav(path: &Path, channels: usize, frames: usize, sample_rate: f64) {
    let spec = WavSpec {
        channels: channels as u16,
        sample_rate: sample_rate as u32,
        bits_per_sample: 32,
        sample_format: SampleFormat::Float,
    };
    let mut writer = WavWriter::create(path, spec).unwrap();
    for index in 0..frames * channels {
        let sample = saws(index % channels, index / channels);
        writer.write_sample(sample).unwrap();
    }
    writer.finalize().unwrap();
}

pub fn read_wav(path: &Path) -> Vec<Vec<f32>> {
    let reader = WavReader::open(path).unwrap();
    let mut channels = vec![Vec::new(); reader.spec().channels.into()];
    let count = channels.len();
    for (index, sample) in reader.into_samples().enumerate() {
        channels[index % count].push(sample.unwrap());
    }
    channels
}

/// A run of `fermata render` on the input that a [`super::Player`] hears.
pub struct Render {
    folder: TempDir,
    command: Command,
    sample_rate: f64,
}

impl Render {
    pub fn new(patch: &Patch, channels: usize, frames: usize, sample_rate: f64) -> Self {
        let folder = TempDir::new().unwrap();
        write_wav(&folder.path().join("in.wav"), channels, frames, sample_rate);
        std::fs::write(folder.path().join("patch.toml"), patch.to_toml()).unwrap();
        let mut command = Command::new(built::binary());
        command.current_dir(&folder);
        command.args(["render", "-p", "./patch.toml", "-i", "in.wav", "-o", "out.wav"]);
        Self { folder, command, sample_rate }
    }

    /// A render of a patch whose guest is in the file `plugin`.
    pub fn with_guest(full: &FullPatch, plugin: &Path, channels: usize, frames: usize) -> Self {
        let render = Self::new(&full.patch, channels, frames, RATE);
        std::fs::write(render.folder.path().join("patch.toml"), full.to_toml()).unwrap();
        render.with("--plugin", plugin.display())
    }

    /// A render of a patch whose guest is an instrument, and so has no input.
    pub fn of_instrument(full: &FullPatch, plugin: &Path, frames: usize) -> Self {
        let mut render = Self::with_guest(full, plugin, 2, 0);
        render.command = Command::new(built::binary());
        render.command.current_dir(&render.folder);
        render.command.args(["render", "-p", "./patch.toml", "-o", "out.wav"]);
        render.with("--plugin", plugin.display()).with("--length", format!("{frames}smp"))
    }

    pub fn with(mut self, option: &str, value: impl ToString) -> Self {
        self.command.arg(format!("{option}={}", value.to_string()));
        self
    }

    pub fn audio(mut self) -> Vec<Vec<f32>> {
        run(&mut self.command);
        read_wav(&self.folder.path().join("out.wav"))
    }

    /// Audio, CV and MIDI, and how many frames a tick of the MIDI file lasts.
    pub fn everything(mut self) -> (Take, usize) {
        run(self.command.args(["--cv", "cv.wav", "--midi", "out.mid"]));
        let path = |name| self.folder.path().join(name);
        let channels = [read_wav(&path("out.wav")), read_wav(&path("cv.wav"))].concat();
        let (midi, tick) = read_midi(&path("out.mid"), self.sample_rate);
        (Take { channels, midi }, tick)
    }
}

/// Reads a file of one tempo.
fn read_midi(path: &Path, sample_rate: f64) -> (Vec<Sent>, usize) {
    let bytes = std::fs::read(path).unwrap();
    let file = Smf::parse(&bytes).unwrap();
    let Timing::Metrical(ticks_a_beat) = file.header.timing else {
        panic!("the file is not in beats");
    };
    let mut frames_a_tick = f64::NAN;
    let mut messages = Vec::new();
    for track in &file.tracks {
        let mut tick = 0;
        for event in track {
            tick += event.delta.as_int();
            if let TrackEventKind::Meta(MetaMessage::Tempo(beat_us)) = event.kind {
                let beat_frames = f64::from(beat_us.as_int()) / 1e6 * sample_rate;
                frames_a_tick = beat_frames / f64::from(ticks_a_beat.as_int());
            } else if let Some(live @ LiveEvent::Midi { .. }) = event.kind.as_live_event() {
                let mut bytes = [0; 3];
                live.write_std(&mut bytes[..]).unwrap();
                let frame = (f64::from(tick) * frames_a_tick).round() as usize;
                messages.push(Sent { frame, bytes });
            }
        }
    }
    messages.sort_by_key(|sent| sent.frame);
    (messages, frames_a_tick.ceil() as usize)
}
