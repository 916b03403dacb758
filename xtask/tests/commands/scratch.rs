//! A folder to run commands in, and ways to read what they leave there.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// A lane that takes a new value on every sixteenth, and stands still between.
pub const STEPS: &str =
    "--set lane1.source=rline --set lane1.sample=on --set lane1.division=1/16 --set lane1.move=0";

pub struct Scratch(TempDir);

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
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A shell line, in which `fermata` is the program under test.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new("bash");
        command
            .args([
                "-o",
                "pipefail",
                "-c",
                &format!("fermata() {{ \"$FERMATA\" \"$@\"; }}; {line}"),
            ])
            .current_dir(self.0.path())
            .env("FERMATA", env!("CARGO_BIN_EXE_xtask"))
            .env("FERMATA_PRESETS", self.path("library"));
        command
    }

    pub fn output(&self, line: &str) -> Output {
        self.command(line).output().expect("bash is needed")
    }

    /// Runs a line that must succeed, and returns its standard output and standard error.
    pub fn run(&self, line: &str) -> (String, String) {
        let output = self.output(line);
        let [out, errors] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(output.status.success(), "`{line}` failed: {errors}");
        (out, errors)
    }

    /// Runs a line that must fail, saying `cause`, and leave every file as it was.
    pub fn refuses(&self, line: &str, cause: &str) {
        let before = self.files();
        let output = self.output(line);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)),
            "`{line}` gave {}: {errors}",
            output.status
        );
        assert!(errors.contains(cause), "`{line}` should say `{cause}`: {errors}");
        assert!(self.files() == before, "`{line}` left {:?}", self.files().keys());
    }

    /// Every file at the top of the folder, hidden ones too, with its bytes.
    pub fn files(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let paths = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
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
        let output = Command::new(here.join("../target/venv/bin/python"))
            .args([here.join("tests/commands/outside.py"), action.into(), self.path(name)])
            .env("PYTHONUTF8", "1")
            .output()
            .expect("target/venv/bin/python is needed; `cargo xtask test` makes it");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }
}
