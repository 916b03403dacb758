//! The standalone's command line.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::{ValueEnum, value_parser};
use fermata_editor::playback::{Sound, TEMPOS};
use fermata_offline::cli::{GuestArgs, LiveInputs, PatchArgs};

/// nice-plug's name for the platform's own audio system.
const SYSTEM: &str = if cfg!(target_os = "macos") {
    "core-audio"
} else if cfg!(windows) {
    "wasapi"
} else {
    "alsa"
};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Backend {
    /// JACK if a server is running, otherwise the system's audio device
    Auto,
    /// JACK only
    Jack,
    /// ALSA, Core Audio or WASAPI, without CV ports or a sidechain
    #[value(alias = SYSTEM)]
    System,
    /// No sound at all, for looking at the editor
    Dummy,
}

#[derive(Clone, Copy, ValueEnum)]
enum Demo {
    /// Sustained chords
    Pad,
    /// A drum loop of two bars
    Drums,
}

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    pub patch: PatchArgs,

    /// Play without a window
    #[arg(long)]
    pub no_gui: bool,

    /// Where the audio goes
    #[arg(short, long, value_enum, default_value_t = Backend::Auto)]
    pub backend: Backend,

    /// The tempo, unless a JACK timebase master gives one
    #[arg(long = "bpm", alias = "tempo", value_name = "N", default_value_t = 120.0)]
    #[arg(value_parser = parse_tempo)]
    pub tempo: f64,

    /// Process a built-in sound in place of the audio input
    #[arg(long, value_enum, value_name = "SOUND")]
    demo: Option<Demo>,

    /// Process this audio file, over and over, in place of the audio input
    #[arg(long = "loop", value_name = "AUDIO", conflicts_with = "demo")]
    looped: Option<PathBuf>,

    /// Roll the transport on starting
    #[arg(long, help_heading = "JACK")]
    pub play: bool,

    /// Take audio from one port, or from a left and a right one
    #[arg(long, value_name = "PORT[,PORT]", value_delimiter = ',', help_heading = "JACK")]
    pub connect_jack_inputs: Vec<String>,

    /// Take MIDI from this port
    #[arg(long, value_name = "PORT", help_heading = "JACK")]
    pub connect_jack_midi_input: Option<String>,

    /// Send MIDI to this port
    #[arg(long, value_name = "PORT", help_heading = "JACK")]
    pub connect_jack_midi_output: Option<String>,

    /// The device's sample rate
    #[arg(long = "rate", alias = "sample-rate", value_name = "HZ", default_value_t = 48_000)]
    #[arg(value_parser = value_parser!(u32).range(8_000..=768_000), help_heading = "Without JACK")]
    pub sample_rate: u32,

    /// The device's block size, in samples
    #[arg(long, alias = "period-size", value_name = "N", default_value_t = 512)]
    #[arg(value_parser = value_parser!(u32).range(1..=65_536), help_heading = "Without JACK")]
    pub block: u32,

    /// Take audio from this device. A wrong name lists the devices
    #[arg(long, value_name = "NAME", help_heading = "Without JACK")]
    pub input_device: Option<String>,

    /// Play on this device instead of the default one
    #[arg(long, value_name = "NAME", help_heading = "Without JACK")]
    pub output_device: Option<String>,

    /// Take MIDI from this device
    #[arg(long, value_name = "NAME", help_heading = "Without JACK")]
    pub midi_input: Option<String>,

    /// Send MIDI to this device
    #[arg(long, value_name = "NAME", help_heading = "Without JACK")]
    pub midi_output: Option<String>,

    #[command(flatten)]
    pub guest: GuestArgs,
}

impl Options {
    /// The devices that were named, each with its option.
    fn devices(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = [
            ("--input-device", &self.input_device),
            ("--output-device", &self.output_device),
            ("--midi-input", &self.midi_input),
            ("--midi-output", &self.midi_output),
        ];
        all.into_iter().filter_map(|(option, name)| Some((option, name.as_deref()?)))
    }

    /// The sound to process at first.
    pub fn sound(&self) -> Sound {
        match (self.demo, &self.looped) {
            (Some(Demo::Pad), _) => Sound::Pad,
            (Some(Demo::Drums), _) => Sound::Drums,
            (None, Some(path)) => Sound::File(path.clone()),
            (None, None) => Sound::Input,
        }
    }

    /// Without JACK: whether the audio goes to the default device, which usually feeds speakers.
    pub fn plays_on_speakers(&self) -> bool {
        self.output_device.is_none() && self.backend != Backend::Dummy
    }

    /// The sample rate that a guest will run at, and the flags that supply its audio and its notes,
    /// for use in warnings. `jack_rate` is the server's sample rate, under JACK.
    pub fn inputs(&self, jack_rate: Option<u32>) -> LiveInputs {
        let own_sound = self.demo.map(|_| "--demo").or(self.looped.as_ref().map(|_| "--loop"));
        match jack_rate {
            Some(sample_rate) => LiveInputs {
                sample_rate,
                sound_flag: own_sound
                    .or(self.connect_jack_inputs.first().map(|_| "--connect-jack-inputs")),
                notes_flag: "--connect-jack-midi-input",
            },
            None => LiveInputs {
                sample_rate: self.sample_rate,
                sound_flag: own_sound.or(self.input_device.as_ref().map(|_| "--input-device")),
                notes_flag: "--midi-input",
            },
        }
    }

    /// Rejects options that the chosen backend does not support, and, without JACK, a patch that
    /// would send CV to the default speakers.
    pub fn check(&self, is_under_jack: bool, carries_cv: bool) -> Result<()> {
        if is_under_jack {
            if let Some((option, _)) = self.devices().next() {
                bail!("{option} does not apply under JACK. Add --backend system to use it");
            }
            ensure!(
                self.connect_jack_inputs.len() <= 2,
                "--connect-jack-inputs takes one port, or a left and a right one"
            );
            return Ok(());
        }
        ensure!(
            self.connect_jack_inputs.is_empty()
                && self.connect_jack_midi_input.is_none()
                && self.connect_jack_midi_output.is_none(),
            "the --connect-jack options need a running JACK server, and --backend auto or jack"
        );
        ensure!(
            !(carries_cv && self.plays_on_speakers()),
            "main_out = \"cv\" would send DC to the default speakers. \
             Name the interface that should get it with --output-device"
        );
        Ok(())
    }

    /// The command line for nice-plug's host. It always names the backend, because nice-plug might
    /// otherwise fall back on its silent dummy.
    pub fn for_framework(&self, backend: Backend) -> Vec<String> {
        let mut arguments = vec![
            "fermata".to_owned(),
            format!("--backend={}", if backend == Backend::Dummy { "dummy" } else { SYSTEM }),
            format!("--sample-rate={}", self.sample_rate),
            format!("--period-size={}", self.block),
        ];
        arguments.extend(self.devices().map(|(option, name)| format!("{option}={name}")));
        arguments
    }
}

fn parse_tempo(text: &str) -> Result<f64, &'static str> {
    let tempo = text.parse().ok().filter(|n| TEMPOS.contains(n));
    tempo.ok_or("expected beats a minute, from 1 to 1000")
}
