//! Audio files, decoded a packet at a time.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::meta::MetadataOptions;

use super::faults::{explain, truncated, unknown};
use super::riff::Wav;
use super::{open_seekable, survey};
use crate::error::{Error, Result};
use crate::limits;

/// A mono or stereo file of known length. After its end it reads as silence.
pub(crate) struct AudioFile {
    pub path: PathBuf,
    pub sample_rate: u32,
    pub channels: usize,
    pub frames: u64,
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track_id: u32,
    packet: Vec<Vec<f32>>,
    packet_position: usize,
    position: u64,
}

impl AudioFile {
    pub fn open(path: &Path) -> Result<Self> {
        Self::try_open(path).map_err(|cause| Error::read(path, cause))
    }

    fn try_open(path: &Path) -> io::Result<Self> {
        let mut file = open_seekable(path)?;
        if file.metadata()?.len() == 0 {
            return Err(io::Error::other("it is empty"));
        }
        let wav = Wav::find(&mut file)?;
        if let Some(wav) = &wav {
            check_channels(wav.channels())?;
        }
        let frames = match wav.as_ref().and_then(Wav::frames) {
            Some(frames) => frames,
            None => {
                let (mut reader, track) = demultiplex(&file, wav.as_ref())?;
                survey::count_frames(&mut *reader, &track, &mut file)?
            }
        };
        if frames == 0 {
            return Err(io::Error::other("it holds no samples"));
        }
        let (reader, track) = demultiplex(&file, wav.as_ref())?;
        let codec =
            track.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or_else(unknown)?;
        let channels = codec.channels.as_ref().ok_or_else(unknown)?.count();
        let sample_rate = codec.sample_rate.ok_or_else(unknown)?;
        check_channels(channels)?;
        limits::sample_rate(sample_rate).map_err(io::Error::other)?;
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(codec, &AudioDecoderOptions::default())
            .map_err(explain)?;
        Ok(Self {
            path: path.to_owned(),
            sample_rate,
            channels,
            frames,
            reader,
            decoder,
            track_id: track.id,
            packet: vec![Vec::new(); channels],
            packet_position: 0,
            position: 0,
        })
    }

    /// Puts the next frames in buffers that come silent. A mono file fills both of a pair.
    pub fn read(&mut self, buffers: &mut [Vec<f32>]) -> Result<()> {
        let wanted = (self.frames - self.position).min(buffers[0].len() as u64) as usize;
        let mut filled = 0;
        while filled < wanted {
            let count = (self.packet[0].len() - self.packet_position).min(wanted - filled);
            if count == 0 {
                self.decode_packet().map_err(|cause| Error::read(&self.path, cause))?;
                continue;
            }
            for (buffer, channel) in buffers.iter_mut().zip(self.packet.iter().cycle()) {
                buffer[filled..][..count]
                    .copy_from_slice(&channel[self.packet_position..][..count]);
            }
            filled += count;
            self.packet_position += count;
            self.position += count as u64;
        }
        Ok(())
    }

    fn decode_packet(&mut self) -> io::Result<()> {
        let packet = self.reader.next_packet().map_err(explain)?;
        let packet = packet.ok_or_else(|| truncated(self.position, self.frames))?;
        if packet.track_id == self.track_id {
            let audio = self.decoder.decode(&packet).map_err(explain)?;
            if audio.num_planes() != self.channels || audio.spec().rate() != self.sample_rate {
                return Err(io::Error::other(
                    "its rate or channels change part of the way through",
                ));
            }
            audio.copy_to_vecs_planar(&mut self.packet);
            self.packet_position = 0;
        }
        Ok(())
    }
}

/// Starts reading packets from the top of the file.
fn demultiplex(file: &File, wav: Option<&Wav>) -> io::Result<(Box<dyn FormatReader>, Track)> {
    let mut file = file.try_clone()?;
    let mut marker = [0; 4];
    file.rewind()?;
    let states_its_length =
        file.read_exact(&mut marker).is_ok() && matches!(&marker, b"OggS" | b"FORM");
    file.rewind()?;
    let source: Box<dyn MediaSource> = match wav {
        Some(wav) => Box::new(ReadOnlySource::new(wav.plain(file)?)),
        None if states_its_length => Box::new(file),
        // Given the chance to seek, symphonia guesses the length of an MP3 that does not state
        // one, and cuts the audio to its guess.
        None => Box::new(ReadOnlySource::new(file)),
    };
    let stream = MediaSourceStream::new(source, Default::default());
    let reader = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())
        .map_err(explain)?;
    let track = reader.default_track(TrackType::Audio).ok_or_else(unknown)?.clone();
    Ok((reader, track))
}

fn check_channels(channels: usize) -> io::Result<()> {
    match channels {
        1 | 2 => Ok(()),
        _ => Err(io::Error::other(format!(
            "it has {channels} channels, and Fermata takes mono or stereo; mix it down or split it first"
        ))),
    }
}
