//! A request for a render. This module checks the request, fills in its defaults and turns it into
//! a job that can be run.

pub(crate) mod fit_guest;
mod job;
mod lineup;
mod options;
mod outputs;
mod short_inputs;
mod signal_path;
pub(crate) mod summary;

use std::ops::ControlFlow;
use std::path::PathBuf;

use fermata_dsp::SLOTS;
use fermata_patch::{FullPatch, Patch};

use crate::error::{Error, Result};
use crate::guest::{Hosted, unplayed_warning};
use crate::input::audio::AudioFile;
use crate::input::midi::{Clip, MidiFile};
use crate::input::pad::Pad;
use crate::limits;
use crate::output::levels::Bits;
use crate::play::DEFAULT_BLOCK;
use crate::span::{Span, first_sample_at};
use crate::tempo_map::TempoMap;
use crate::time::Time;
use fit_guest::Given;
pub(crate) use job::Job;
use job::Source;
use options::Demo;
pub(crate) use options::Options;
use outputs::Files;
pub use outputs::Outputs;
use short_inputs::Fitter;
pub use summary::Summary;

const DEFAULT_BPM: f64 = 120.0;
pub(crate) const DEFAULT_SAMPLE_RATE: u32 = 48_000;
const DEFAULT_BARS: f64 = 8.0;

/// The largest block size that is allowed. It is far larger than any host's, and its buffers are
/// still small.
const MAX_BLOCK: usize = 1 << 20;

/// The patch to render, with what is known of where it came from.
pub(crate) struct ChosenPatch {
    pub full: Box<FullPatch>,
    /// The preset's file, which no output may replace.
    pub file: Option<PathBuf>,
    /// For each slot, whether neither the preset nor `--set` gave it a resting value. Such a slot
    /// rests at the value that the guest's parameter already has.
    pub unstated: [bool; SLOTS],
}

/// What to render, and into which files.
///
/// ```
/// use fermata_offline::{Outputs, Render, Time};
/// use fermata_patch::Patch;
///
/// let folder = tempfile::tempdir()?;
/// let outputs = Outputs { audio: Some(folder.path().join("pad.wav")), ..Outputs::default() };
/// let render = Render { length: Some(Time::Bars(1.0)), outputs, ..Render::default() };
/// let summary = render.run(&Patch::default())?;
/// assert!(summary.to_string().contains("2 s, 1 bar at 120 BPM"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Render {
    /// The audio to process: mono or stereo WAV, Wave64, CAF, M4A, AIFF, FLAC, Ogg Vorbis or MP3 [default: a built-in pad]
    #[arg(short, long, value_name = "AUDIO", help_heading = "Inputs")]
    pub input: Option<PathBuf>,
    /// Audio for lanes that react to the sidechain, and for the sidechain of --plugin
    #[arg(long, value_name = "AUDIO", help_heading = "Inputs")]
    pub sidechain: Option<PathBuf>,
    /// A MIDI file to play into the plugin; the render follows its tempos and time signatures
    #[arg(long, value_name = "FILE.mid", help_heading = "Inputs")]
    pub midi_in: Option<PathBuf>,

    /// One tempo for the whole song [default: the MIDI file's tempos, or else 120]
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Time")]
    pub bpm: Option<f64>,
    /// The sample rate [default: the input's rate, or else 48000]
    #[arg(long = "rate", value_name = "HZ", help_heading = "Time")]
    pub sample_rate: Option<u32>,
    /// Where in the song the render begins, such as 2.5s, 16beats, 4bars or 48000smp; may be negative [default: 0]
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = "Time")]
    pub start: Option<Time>,
    /// How much to render, in the same units as --start [default: the input's length, or else 8bars]
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = "Time")]
    pub length: Option<Time>,
    /// The block size in samples; the result is the same at any size [default: 512]
    #[arg(long, value_name = "N", help_heading = "Time")]
    pub block: Option<usize>,

    /// The files to write.
    #[command(flatten)]
    pub outputs: Outputs,
    /// The bit depth of audio and CV files; 32 is floating point, which FLAC stores as 24-bit
    #[arg(long, value_name = "16|24|32", value_enum, default_value_t, hide_possible_values = true)]
    pub bits: Bits,
}

impl Render {
    /// Renders a patch. Either every output appears whole, or none is touched.
    pub fn run(&self, patch: &Patch) -> Result<Summary> {
        let full = Box::new(patch.clone().into());
        let chosen = ChosenPatch { full, file: None, unstated: [false; SLOTS] };
        self.prepare(&Options::default(), chosen)?.run(|_| ControlFlow::Continue(()))
    }

    /// Opens the inputs, loads the guest and checks the request, without writing anything.
    pub(crate) fn prepare(&self, options: &Options, chosen: ChosenPatch) -> Result<Job> {
        let ChosenPatch { mut full, file: preset_file, unstated } = chosen;
        let inputs = [
            ("-p", preset_file.as_ref()),
            ("-i", self.input.as_ref()),
            ("--sidechain", self.sidechain.as_ref()),
            ("--midi-in", self.midi_in.as_ref()),
            ("--plugin", options.guest.plugin.as_ref()),
            ("--plugin-state", options.guest.plugin_state.as_ref()),
        ];
        let files = Files::new(&self.outputs, options.cv_split, &full.patch.settings)?;
        files.check(inputs.into_iter().filter_map(|(flag, path)| Some((flag, path?.as_path()))))?;
        if options.loop_input {
            self.check_loop()?;
        }
        self.bpm.map(limits::tempo).transpose()?;
        self.sample_rate.map(limits::sample_rate).transpose()?;
        let block = self.block.unwrap_or(DEFAULT_BLOCK);
        if !(1..=MAX_BLOCK).contains(&block) {
            return Err(Error::Request(format!(
                "a block of {block} samples is outside the limits of 1 to {MAX_BLOCK}"
            )));
        }

        let input = self.input.as_deref().map(AudioFile::open).transpose()?;
        let sidechain = self.sidechain.as_deref().map(AudioFile::open).transpose()?;
        let sample_rate = self.agreed_sample_rate([&input, &sidechain])?;
        let MidiFile { map, mut clip } = match &self.midi_in {
            Some(path) => MidiFile::open(path, self.bpm)?,
            None => MidiFile {
                map: TempoMap::steady(self.bpm.unwrap_or(DEFAULT_BPM)),
                clip: Clip::default(),
            },
        };

        let map = match options.meter {
            Some(meter) => map.in_bars(meter.into()),
            None => map,
        };

        let start = self.start.unwrap_or_default();
        let start_seconds = start.after(0.0, &map, sample_rate);
        let length = match (self.length, &input) {
            (Some(length), _) => length,
            (None, Some(input)) => Time::Samples(input.frames as i64),
            (None, None) => {
                let first = map.bars_at(map.beats_at(start_seconds));
                let to_last_message = clip
                    .last_message_beats()
                    .map_or(0.0, |last| (map.bars_at(last) - first - 1e-9).ceil());
                Time::Bars(DEFAULT_BARS.max(to_last_message))
            }
        };
        let played = start.span(length, &map, sample_rate)?;
        let span = with_tail(played, options.tail.unwrap_or_default(), &map)?;
        let channels = input.as_ref().filter(|_| !options.stereo).map_or(2, |file| file.channels);

        let saved = full.guest.clone();
        let host = |choice| Hosted::new(choice, &mut full, unstated, sample_rate, channels);
        let guest = options.guest.choice(saved.as_deref()).map(host).transpose()?;
        let given = Given {
            sound_flag: input.as_ref().map(|_| "-i").or(options.demo.map(|_| "--demo")),
            notes_flag: "--midi-in",
            channels,
            has_notes: clip.has_notes(),
            writes_audio: files.audio.is_some(),
        };
        let warnings = Vec::from_iter(match &guest {
            Some(guest) => fit_guest::check(guest, &given, &full.patch.settings)?,
            None => unplayed_warning(&full),
        });
        if guest.is_none() {
            // Without a guest no parameter is turned, so clear the slots to keep their names out of
            // the plot.
            full.slot_params = Default::default();
        }

        let loops = options.loop_input;
        let mut fitter = Fitter { loops, map: &map, played, start_seconds, warnings };
        let source = match (input, options.demo) {
            _ if guest.as_ref().is_some_and(|guest| guest.info.is_instrument) => Source::Silence,
            (Some(file), _) => Source::File(Box::new(fitter.audio(file))),
            (None, Some(Demo::Drums)) => Source::Drums,
            (None, Some(Demo::Pad) | None) => Source::Pad(Box::new(Pad::new(sample_rate))),
        };
        let sidechain = sidechain.map(|file| fitter.audio(file));
        if let Some(path) = &self.midi_in {
            fitter.midi(&mut clip, path);
        }
        Ok(Job {
            warnings: fitter.warnings,
            files,
            bits: self.bits,
            full,
            guest,
            source,
            sidechain,
            map,
            clip,
            span,
            input_end: played.end(),
            channels,
            block,
        })
    }

    /// Refuses `--loop-input` if there is no file to repeat, or if the render would end with the
    /// input anyway.
    fn check_loop(&self) -> Result<()> {
        let needs = match (&self.input, self.length) {
            _ if self.sidechain.is_some() || self.midi_in.is_some() => return Ok(()),
            (Some(_), Some(_)) => return Ok(()),
            (Some(_), None) => "--length, since otherwise the render ends with the input",
            (None, _) => "a file to repeat; give -i, --sidechain or --midi-in",
        };
        Err(Error::Request(format!("--loop-input needs {needs}")))
    }

    /// The sample rate that `--rate` and the input files share, or the default if none of them is
    /// given. It is an error if they differ. Nothing is resampled, since the result would no longer
    /// be what a host plays.
    fn agreed_sample_rate(&self, files: [&Option<AudioFile>; 2]) -> Result<u32> {
        let mut agreed = self.sample_rate.map(|rate| (rate, "--rate".to_owned()));
        for file in files.into_iter().flatten() {
            let (rate, setter) =
                agreed.get_or_insert_with(|| (file.sample_rate, file.path.display().to_string()));
            if file.sample_rate != *rate {
                return Err(Error::Request(format!(
                    "the sample rates differ: {} is {} Hz, but {setter} is {rate} Hz; Fermata does not resample, so convert the file first",
                    file.path.display(),
                    file.sample_rate,
                )));
            }
        }
        Ok(agreed.map_or(DEFAULT_SAMPLE_RATE, |(rate, _)| rate))
    }
}

fn with_tail(played: Span, tail: Time, map: &TempoMap) -> Result<Span> {
    let (rate, from_seconds) = (played.sample_rate, played.seconds_at(played.end()));
    let end_seconds = tail.after(from_seconds, map, rate);
    if end_seconds < from_seconds - 1e-9 {
        return Err(Error::Request("the tail cannot be negative".to_owned()));
    }
    limits::length(end_seconds - played.seconds_at(played.start))?;
    Span::new(
        played.start,
        first_sample_at(end_seconds, rate).max(played.end()) - played.start,
        rate,
    )
}
