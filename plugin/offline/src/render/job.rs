//! Carries out a render that has been checked. For each chunk, it reads the inputs, runs the engine
//! and writes the outputs.

use std::ops::ControlFlow;
use std::path::Path;

use fermata_dsp::settings::MainOut;
use fermata_dsp::{Settings, Target, table};
use fermata_patch::scenes::variants;
use fermata_patch::{FullPatch, Patch};

use super::Summary;
use super::outputs::{Files, is_flac};
use super::short_inputs::Feed;
use super::signal_path::SignalPath;
use crate::error::{Error, Result};
use crate::ever;
use crate::guest::Hosted;
use crate::input::drums;
use crate::input::midi::Clip;
use crate::input::pad::Pad;
use crate::output::csv::CsvSink;
use crate::output::flac::FlacSink;
use crate::output::levels::Bits;
use crate::output::midi::MidiSink;
use crate::output::wav::{Content, WavSink};
use crate::output::{Chunk, Output};
use crate::play::{OfflineHost, chunks};
use crate::plot::PlotSink;
use crate::span::Span;
use crate::tempo_map::TempoMap;

/// What feeds the main input.
pub(super) enum Source {
    File(Box<Feed>),
    Pad(Box<Pad>),
    Drums,
    /// The guest is an instrument, and makes the sound itself.
    Silence,
}

pub(crate) struct Job {
    pub files: Files,
    pub(super) bits: Bits,
    pub(super) full: Box<FullPatch>,
    pub(super) guest: Option<Hosted>,
    pub(super) source: Source,
    pub(super) sidechain: Option<Feed>,
    pub(super) map: TempoMap,
    pub(super) clip: Clip,
    pub(super) span: Span,
    /// The song sample at which the input stops, and any tail begins.
    pub(super) input_end: i64,
    pub(super) channels: usize,
    pub(super) block: usize,
    /// The warnings that came up while the render was being prepared.
    pub(super) warnings: Vec<String>,
}

impl Job {
    /// Runs the render. `progress` is called with the share that is done, from 0 to 1. It can
    /// cancel the render by returning `Break`, at any time before the outputs get their final
    /// names.
    pub fn run(self, mut progress: impl FnMut(f64) -> ControlFlow<()>) -> Result<Summary> {
        let Self {
            files: paths,
            bits,
            full,
            guest,
            mut source,
            mut sidechain,
            map,
            clip,
            span,
            input_end,
            channels,
            block,
            mut warnings,
        } = self;
        let patch = &full.patch;
        let mut report = |done: f64| progress(done).continue_value().ok_or(Error::Cancelled);
        let mut signals = signal_outputs(&paths, bits, patch, channels, &map, &span)?;
        let mut curves = curve_outputs(&paths, &full, &map, &span)?;

        let mut host = OfflineHost::new(&patch.settings, &map, clip.messages(&map), &span, block);
        if !curves.is_empty() {
            host.attach_tap();
        }
        let guest_name = guest.as_ref().map(|guest| guest.info.name.clone());
        let mut signal_path = SignalPath::new(host, guest, &span);
        let overrun = signal_path.overrun();
        // If there is no tail, let the input go on through the overrun. Otherwise a guest that
        // looks ahead would hear the input fade out, and that would change the render's last
        // samples.
        let input_end = if input_end == span.end() { overrun.end() } else { input_end };

        let mut spare = None;
        let mut side = [Vec::new(), Vec::new()];
        for (start, frames) in chunks(&span, block).chain(chunks(&overrun, block)) {
            report((start - span.start) as f64 / (span.frames + overrun.frames) as f64)?;
            let mut chunk = spare.take().unwrap_or_else(|| Chunk::new(channels));
            chunk.begin(start, frames);
            match &mut source {
                Source::File(file) => file.read(&mut chunk.audio)?,
                Source::Pad(pad) => pad.read(start, &map, &span, &mut chunk.audio),
                Source::Drums => drums::read(start, &map, &span, &mut chunk.audio),
                Source::Silence => {}
            }
            stop_input(&mut chunk, input_end, span.sample_rate);
            if let Some(file) = &mut sidechain {
                side = [vec![0.0; frames], vec![0.0; frames]];
                file.read(&mut side)?;
            }
            signal_path.play(chunk, sidechain.is_some().then_some(&side));
            while let Some(chunk) = signal_path.take_played() {
                signals
                    .iter_mut()
                    .chain(&mut curves)
                    .try_for_each(|output| output.write(&chunk))?;
                spare = Some(chunk);
            }
        }
        warnings.extend(signal_path.finish());

        let mut drafts = Vec::new();
        let is_stereo = || variants(&patch.settings).any(|played| needs_stereo(&played));
        if let Some(path) = paths.audio.as_ref().filter(|_| channels == 1 && is_stereo()) {
            warnings.push(format!(
                "{}: the input is mono, so this patch's stereo effects, such as pan and width, are not heard; add --stereo",
                path.display()
            ));
        }
        for output in signals.into_iter().chain(curves) {
            let (draft, warning) = output.finish()?;
            drafts.push(draft);
            warnings.extend(warning);
        }
        report(1.0)?;
        drafts.into_iter().try_for_each(|draft| draft.publish())?;
        Ok(Summary::new(&patch.name, guest_name.as_deref(), &map, &span, &paths, warnings))
    }
}

/// Fades the input out from the song sample `end`, so that a tail has no click to echo.
fn stop_input(chunk: &mut Chunk, end: i64, sample_rate: u32) {
    const FADE_SECONDS: f32 = 0.005;
    let first = (end - chunk.start).max(0);
    for channel in &mut chunk.audio {
        for (past, sample) in
            (chunk.start + first - end..).zip(channel.iter_mut().skip(first as usize))
        {
            *sample *= (1.0 - past as f32 / (FADE_SECONDS * sample_rate as f32)).max(0.0);
        }
    }
}

/// Whether these settings do anything that only two channels can show.
fn needs_stereo(settings: &Settings) -> bool {
    let moves = |knob: Target| settings.modulation_range(knob) != (0.5, 0.5);
    let send = table::find("fx.echo").and_then(|setting| setting.knob);
    let bounces =
        settings.echo.pingpong && send.is_some_and(|send| send.modulation_range(settings).1 > 0.0);
    settings.main_out == MainOut::Audio
        && !settings.bypass
        && (moves(Target::Pan) || moves(Target::Width) || bounces)
}

/// Creates the outputs that hold what the plugin would send: audio, CV and MIDI.
fn signal_outputs<'a>(
    paths: &Files,
    bits: Bits,
    patch: &'a Patch,
    channels: usize,
    map: &'a TempoMap,
    span: &Span,
) -> Result<Vec<Output<'a>>> {
    let wav =
        |path: &Path, content| Output::create(path, |file| WavSink::new(file, content, bits, span));
    let is_audio = patch.settings.main_out == MainOut::Audio;
    let mut outputs = Vec::new();
    if let Some(path) = &paths.audio {
        outputs.push(match is_flac(path) {
            true => {
                Output::create(path, |file| FlacSink::new(file, channels, is_audio, bits, span))?
            }
            false => wav(path, Content::Main { channels, is_audio })?,
        });
    }
    for (path, content) in &paths.cv {
        outputs.push(wav(path, *content)?);
    }
    if let Some(path) = &paths.midi {
        outputs.push(Output::create(path, |file| MidiSink::new(file, &patch.name, map, span))?);
    }
    Ok(outputs)
}

/// Creates the outputs that show the lanes' values: the CSV and the plot.
fn curve_outputs<'a>(
    paths: &Files,
    full: &'a FullPatch,
    map: &'a TempoMap,
    span: &Span,
) -> Result<Vec<Output<'a>>> {
    let mut outputs = Vec::new();
    if let Some(path) = &paths.csv {
        let lanes = ever::on(&full.patch.settings);
        outputs.push(Output::create(path, |file| CsvSink::new(file, &lanes, map, span))?);
    }
    if let Some(path) = &paths.plot {
        outputs.push(Output::create(path, |file| PlotSink::new(file, path, full, map, span))?);
    }
    Ok(outputs)
}
