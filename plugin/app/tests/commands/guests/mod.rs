//! `params` and `render --plugin`, with Debian's `zam-plugins` and the plugins of `tests/guests`.
//! Every test runs once for each format.

mod bad_input;
mod latency;
mod notes;
mod params;
mod presets;
mod slots;
mod zam;

use std::ops::Deref;
use std::path::Path;

use fermata_tools::guests;

use crate::scratch::{Audio, Scratch};

/// A folder in which to host plugins of one format.
struct Studio {
    scratch: Scratch,
    /// `clap` or `vst3`.
    format: &'static str,
    /// The file of the test guests.
    guests: String,
}

impl Deref for Studio {
    type Target = Scratch;

    fn deref(&self) -> &Scratch {
        &self.scratch
    }
}

fn in_both_formats(test: impl Fn(&Studio)) {
    for (format, file) in [("clap", guests::clap()), ("vst3", guests::vst3())] {
        println!("As a .{format}:");
        test(&Studio { scratch: Scratch::new(), format, guests: file.display().to_string() });
    }
}

impl Studio {
    /// The path of one of the `zam-plugins`.
    fn zam(&self, name: &str) -> String {
        let path = format!("/usr/lib/{0}/{name}.{0}", self.format);
        assert!(Path::new(&path).exists(), "{path} is needed; `cargo xtask test` installs it");
        path
    }

    /// The start of a command that renders through the test guest called `Test {name}`.
    fn through(&self, name: &str) -> String {
        format!("fermata render --plugin '{}' --plugin-id 'Test {name}'", self.guests)
    }

    /// Runs a render into `out.wav`, and returns the audio and the warnings.
    fn render(&self, command: &str) -> (Audio, String) {
        let (_, warnings) = self.run(&format!("{command} -o out.wav"));
        (self.wav("out.wav"), warnings)
    }

    /// Writes a second of noise, which differs between its channels.
    fn noise(&self, name: &str, channels: usize) -> Audio {
        let sounds = ["whitenoise", "pinknoise"][..channels].join(" ");
        self.run(&format!(
            "sox -R -n -r 48000 -c {channels} -e float -b 32 {name} synth 1 {sounds} gain -20"
        ));
        self.wav(name)
    }

    /// The ID of the test guest called `Test {name}`.
    fn id_of(&self, name: &str) -> String {
        let (text, _) =
            self.run(&format!("fermata params '{}' --plugin-id 'Test {name}'", self.guests));
        text.split(['(', ')']).nth(1).unwrap().to_owned()
    }
}

/// A saved state that gives some parameters a normalized value.
fn state_of_values(id: &str, values: &[(u32, f64)]) -> Vec<u8> {
    let bytes = |(id, value): &(u32, f64)| [&id.to_le_bytes()[..], &value.to_le_bytes()].concat();
    state(id, 1, &Vec::from_iter(values.iter().flat_map(bytes)))
}

/// A saved state, in version 1 of the file's format, which may never change.
fn state(id: &str, kind: u8, contents: &[u8]) -> Vec<u8> {
    let start = b"Fermata guest\r\n\0\x01\0\0\0".to_vec();
    [start, block(id.as_bytes()), block(b"A plugin"), vec![kind], block(contents)].concat()
}

/// Some bytes of a state, after their length.
fn block(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u64).to_le_bytes(), bytes].concat()
}

fn scaled(audio: &Audio, gain: f32) -> Audio {
    let scale = |channel: &Vec<f32>| channel.iter().map(|sample| sample * gain).collect();
    Audio { rate: audio.rate, channels: audio.channels.iter().map(scale).collect() }
}
