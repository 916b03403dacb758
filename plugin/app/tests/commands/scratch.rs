//! A folder to run commands in, and ways to read what they leave there.

use std::ops::Deref;
use std::path::Path;
use std::process::Command;

/// A lane that takes a new value on every sixteenth, and stands still between.
pub const STEPS: &str =
    "--set lane1.source=rline --set lane1.sample=on --set lane1.division=1/16 --set lane1.move=0";

pub struct Scratch(fermata_tools::scratch::Scratch);

impl Deref for Scratch {
    type Target = fermata_tools::scratch::Scratch;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// Audio, a vector a channel.
#[derive(Debug, PartialEq)]
pub struct Audio {
    pub rate: u32,
    pub channels: Vec<Vec<f32>>,
}

impl Audio {
    fn deinterleave(rate: u32, count: usize, samples: &[f32]) -> Self {
        let channels = (0..count)
            .map(|channel| samples.iter().skip(channel).step_by(count).copied().collect());
        Self { rate, channels: channels.collect() }
    }

    pub fn frames(&self) -> usize {
        self.channels[0].len()
    }

    /// The largest difference from audio of the same shape.
    pub fn distance(&self, other: &Audio) -> f32 {
        let shape = |audio: &Audio| (audio.rate, audio.channels.len(), audio.frames());
        assert_eq!(shape(self), shape(other), "rate, channels and length");
        let pairs = self.channels.iter().flatten().zip(other.channels.iter().flatten());
        pairs.map(|(a, b)| (a - b).abs()).max_by(f32::total_cmp).unwrap()
    }

    /// The frames at which a channel takes a new value.
    pub fn jumps(&self, channel: usize) -> Vec<usize> {
        let samples = &self.channels[channel];
        (1..samples.len()).filter(|&frame| samples[frame] != samples[frame - 1]).collect()
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self(fermata_tools::scratch::Scratch::of(env!("CARGO_BIN_EXE_fermata")))
    }

    /// Reads a float WAV.
    pub fn wav(&self, name: &str) -> Audio {
        let reader = hound::WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        let samples: Vec<f32> = reader.into_samples().map(Result::unwrap).collect();
        Audio::deinterleave(spec.sample_rate, spec.channels.into(), &samples)
    }

    /// Reads any WAV with soundfile, and gives its name for the sample format too.
    pub fn soundfile(&self, name: &str) -> (Audio, String) {
        let bytes = self.python("read-wav", name);
        let (facts, samples) =
            bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap() + 1);
        let facts: Vec<_> = str::from_utf8(facts).unwrap().split_whitespace().collect();
        let samples: Vec<_> =
            samples.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        let audio =
            Audio::deinterleave(facts[0].parse().unwrap(), facts[1].parse().unwrap(), &samples);
        assert_eq!(audio.frames().to_string(), facts[2], "the header's length");
        (audio, facts[3].to_owned())
    }

    /// Reads a MIDI file with mido, and gives the messages that start with `kind`, timed in seconds.
    pub fn mido(&self, name: &str, kind: &str) -> Vec<(f64, String)> {
        let text = String::from_utf8(self.python("read-midi", name)).unwrap();
        let messages = text.lines().map(|line| line.split_once('\t').unwrap());
        let wanted = messages.filter(|(_, message)| message.starts_with(kind));
        wanted.map(|(seconds, message)| (seconds.parse().unwrap(), message.to_owned())).collect()
    }

    pub fn python(&self, action: &str, name: &str) -> Vec<u8> {
        let here = Path::new(env!("CARGO_MANIFEST_DIR"));
        let output = Command::new(here.join("../../target/venv/bin/python"))
            .args([here.join("tests/commands/outside.py"), action.into(), self.path(name)])
            .env("PYTHONUTF8", "1")
            .output()
            .expect("target/venv/bin/python is needed; `cargo xtask test` makes it");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }
}
