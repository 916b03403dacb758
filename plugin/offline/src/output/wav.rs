//! WAV files, of the audio or of the lanes' CV.

use std::fs::File;
use std::io::{self, BufWriter};

use fermata_dsp::LANES;
use hound::{SampleFormat, WavSpec, WavWriter};

use super::{Chunk, Sink};
use crate::span::Span;

/// A WAV states its sizes in 32 bits, and its header counts toward them.
const MAX_DATA_BYTES: u64 = u32::MAX as u64 - 68;

/// How a WAV stores its samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Bits {
    /// Integers; audio is dithered
    #[cfg_attr(feature = "cli", value(name = "16"))]
    Int16,
    /// Integers
    #[cfg_attr(feature = "cli", value(name = "24"))]
    Int24,
    /// Floating point: the engine's samples exactly
    #[default]
    #[cfg_attr(feature = "cli", value(name = "32"))]
    Float32,
}

impl Bits {
    fn count(self) -> u16 {
        match self {
            Self::Int16 => 16,
            Self::Int24 => 24,
            Self::Float32 => 32,
        }
    }
}

/// What a WAV holds.
#[derive(Clone, Copy)]
pub(crate) enum Content {
    /// The main output. It is not dithered when it carries CV, which must stay steady.
    Main { channels: usize, is_audio: bool },
    /// Value and gate for each lane.
    Cv,
}

pub(crate) struct WavSink {
    writer: WavWriter<BufWriter<File>>,
    content: Content,
    bits: Bits,
    dither: Option<fastrand::Rng>,
    overs: u64,
    peak: f32,
}

impl WavSink {
    pub fn new(
        file: BufWriter<File>,
        content: Content,
        bits: Bits,
        span: &Span,
    ) -> io::Result<Self> {
        let (channels, is_audio) = match content {
            Content::Main { channels, is_audio } => (channels as u16, is_audio),
            Content::Cv => (2 * LANES as u16, false),
        };
        let max_frames = MAX_DATA_BYTES / u64::from(channels * bits.count() / 8);
        if span.frames > max_frames {
            return Err(io::Error::other(format!(
                "it would pass a WAV's limit of 4 GiB, which is {} s at this rate and depth; \
                 write it in shorter stretches",
                max_frames / u64::from(span.sample_rate)
            )));
        }
        let spec = WavSpec {
            channels,
            sample_rate: span.sample_rate,
            bits_per_sample: bits.count(),
            sample_format: match bits {
                Bits::Float32 => SampleFormat::Float,
                Bits::Int16 | Bits::Int24 => SampleFormat::Int,
            },
        };
        // A fixed seed, so that the same command writes the same bytes.
        let dither = (is_audio && bits == Bits::Int16).then(|| fastrand::Rng::with_seed(0));
        let writer = WavWriter::new(file, spec).map_err(to_io)?;
        Ok(Self { writer, content, bits, dither, overs: 0, peak: 0.0 })
    }

    fn write_sample(&mut self, sample: f32) -> hound::Result<()> {
        if sample.abs() > 1.0 {
            self.overs += 1;
            self.peak = self.peak.max(sample.abs());
        }
        if self.bits == Bits::Float32 {
            return self.writer.write_sample(sample);
        }
        let full_scale = f64::from(1 << (self.bits.count() - 1));
        // Triangular noise makes the rounding error independent of the signal.
        let noise = self.dither.as_mut().map_or(0.0, |random| random.f64() - random.f64());
        let level = (f64::from(sample) * full_scale + noise).round();
        self.writer.write_sample(level.clamp(-full_scale, full_scale - 1.0) as i32)
    }
}

impl Sink for WavSink {
    fn write(&mut self, chunk: &Chunk) -> io::Result<()> {
        let channels = match self.content {
            Content::Main { .. } => &chunk.audio,
            Content::Cv => chunk.cv.as_flattened(),
        };
        for frame in 0..chunk.frames() {
            for channel in channels {
                self.write_sample(channel[frame]).map_err(to_io)?;
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<Option<String>> {
        self.writer.finalize().map_err(to_io)?;
        let (overs, over_db) = (self.overs, 20.0 * self.peak.log10());
        Ok((overs > 0).then(|| match self.bits {
            Bits::Float32 => format!(
                "{overs} samples are over full scale, by up to {over_db:.1} dB; they are kept, \
                 but will clip on playback unless turned down"
            ),
            Bits::Int16 | Bits::Int24 => format!(
                "{overs} samples clipped, by up to {over_db:.1} dB; lower fx.gain_db, \
                 or leave out --bits to keep them"
            ),
        }))
    }
}

fn to_io(error: hound::Error) -> io::Error {
    match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    }
}
