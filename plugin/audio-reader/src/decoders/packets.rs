//! Decodes with symphonia, a packet at a time: MP3, Ogg, AAC, ALAC, and IMA or MS ADPCM in a WAV.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Take};
use std::ops::Range;

use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_MP3, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::meta::MetadataOptions;

use super::{he_aac, survey};
use crate::bytes::{Bytes, Source};
use crate::faults::{
    changes, check_channels, explain, joined, truncated, unknown, unsupported, wrong_checksum,
};
use crate::stream::Stream;

/// Because of rounding, a container may state up to this many frames more than its packets hold. A
/// larger difference means that the file is truncated.
const SLACK_FRAMES: u64 = 2048;

pub(crate) struct Layout {
    /// A header for symphonia to read before `bytes`, in place of the file's own. It may be empty.
    pub header: Vec<u8>,
    /// The part of the file that symphonia reads.
    pub bytes: Range<u64>,
    /// The length of the delay that the encoder added before the real audio.
    pub delay: u64,
    /// The length of the real audio, if the container states it.
    pub frames: Option<u64>,
    /// If `delay` and `frames` are counted in the container's own ticks, how many of those make a
    /// second. It is `None` if they are counted in frames.
    pub ticks_per_second: Option<u64>,
}

impl Layout {
    pub fn of(bytes: Range<u64>) -> Self {
        Self { header: Vec::new(), bytes, delay: 0, frames: None, ticks_per_second: None }
    }
}

pub(crate) fn open<S: Source>(
    reopen: impl Fn() -> io::Result<Bytes<S>>,
    layout: &Layout,
) -> io::Result<Stream> {
    let mut first = Packets::new(reopen()?, layout)?;
    if first.decoder.codec_params().codec == CODEC_ID_AAC {
        if first.is_he_aac() {
            return Err(unsupported("HE-AAC"));
        }
        first = Packets::new(reopen()?, layout)?;
    }
    let (sample_rate, channels, mut delay) = (first.sample_rate, first.channels, 0);
    let frames = if first.trims_itself {
        survey::count_frames(&mut *first.reader, &first.track, &reopen, &layout.bytes)?
    } else {
        let in_frames = |ticks: u64| {
            let rate = layout.ticks_per_second.unwrap_or(sample_rate.into()).max(1);
            (u128::from(ticks) * u128::from(sample_rate) / u128::from(rate)) as u64
        };
        let decoded = first.count_by_decoding()?;
        delay = in_frames(layout.delay);
        let found = decoded.saturating_sub(delay);
        let by_track = first.track.num_frames.filter(|_| layout.frames.is_none());
        match layout.frames.map(in_frames).or(by_track).filter(|&stated| stated > 0) {
            Some(stated) if stated > found + SLACK_FRAMES => return Err(truncated(found, stated)),
            stated => stated.map_or(found, |stated| stated.min(found)),
        }
    };
    let mut packets = Packets::new(reopen()?, layout)?;
    let decode = move |out: &mut Vec<f32>| {
        let has_more = packets.decode(out)?;
        let skipped = delay.min((out.len() / channels) as u64);
        out.drain(..skipped as usize * channels);
        delay -= skipped;
        Ok(has_more)
    };
    Ok(Stream { sample_rate, channels, frames, decode: Box::new(decode) })
}

struct Packets {
    reader: Box<dyn FormatReader>,
    track: Track,
    decoder: Box<dyn AudioDecoder>,
    sample_rate: u32,
    channels: usize,
    /// Whether each packet states its own length, with the encoder's delay and padding already
    /// taken off. If so, the file can be measured without decoding it.
    trims_itself: bool,
}

impl Packets {
    fn new(mut file: Bytes<impl Source>, layout: &Layout) -> io::Result<Self> {
        let head = [&layout.header[..], &file.up_to(layout.bytes.start, 8)?].concat();
        let must_seek = head.starts_with(b"OggS")
            || head.starts_with(b"caff")
            || head.get(4..8) == Some(b"ftyp");
        let whole = Joined {
            header: Cursor::new(layout.header.clone()),
            part: file.into_part(layout.bytes.clone())?,
            part_len: layout.bytes.end.saturating_sub(layout.bytes.start),
        };
        let source: Box<dyn MediaSource> = match must_seek {
            true => Box::new(whole),
            // Any other format is given to symphonia as a stream that cannot seek. If symphonia can
            // seek, it estimates the length of an MP3 that states none, and cuts the audio to that
            // estimate.
            false => Box::new(ReadOnlySource::new(whole)),
        };
        let stream = MediaSourceStream::new(source, Default::default());
        let reader = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())
            .map_err(explain)?;
        let track = reader.default_track(TrackType::Audio).ok_or_else(unknown)?.clone();
        let codec =
            track.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or_else(unknown)?;
        codec
            .channels
            .as_ref()
            .map(|channels| check_channels(channels.count() as u64))
            .transpose()?;
        let options = AudioDecoderOptions::default().verify(true);
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(codec, &options)
            .map_err(explain)?;
        // The container's rate and channels can be wrong, so the decoder's are preferred. The
        // container's are used for MP3 and Vorbis whose packets give the length (`trims_itself`),
        // or if the decoder reports no usable channels.
        let spec = decoder.last_decoded().spec().clone();
        let (sample_rate, channels) = (spec.rate(), check_channels(spec.channels().count() as u64));
        let trims_itself =
            [CODEC_ID_MP3, CODEC_ID_VORBIS].contains(&codec.codec) && layout.frames.is_none();
        let (sample_rate, channels) = match (codec.sample_rate, &codec.channels) {
            (Some(rate), Some(own)) if trims_itself || channels.is_err() => (rate, own.count()),
            _ => (sample_rate, channels?),
        };
        Ok(Self { reader, track, decoder, sample_rate, channels, trims_itself })
    }

    /// Decodes the next packet into `out`, unless the packet belongs to another track. Returns
    /// false at the end of the file.
    fn decode(&mut self, out: &mut Vec<f32>) -> io::Result<bool> {
        let packet = match self.reader.next_packet() {
            Ok(Some(packet)) => packet,
            Ok(None) => return Ok(false),
            Err(Error::ResetRequired) => return Err(joined()),
            Err(error) => return Err(explain(error)),
        };
        if packet.track_id == self.track.id {
            let audio = self.decoder.decode(&packet).map_err(explain)?;
            if audio.num_planes() != self.channels || audio.spec().rate() != self.sample_rate {
                return Err(changes());
            }
            audio.copy_to_vec_interleaved(out);
        }
        Ok(true)
    }

    /// Whether this AAC is really HE-AAC. A damaged packet is not reported here, but later, when it
    /// is decoded. This check uses up the first packets, so open the file again to decode it.
    fn is_he_aac(&mut self) -> bool {
        std::iter::from_fn(|| self.reader.next_packet().ok().flatten())
            .filter(|packet| packet.track_id == self.track.id)
            .take(he_aac::PACKETS_TO_SEARCH)
            .any(|packet| he_aac::has_sbr(&packet, &mut *self.decoder))
    }

    fn count_by_decoding(&mut self) -> io::Result<u64> {
        let (mut samples, mut frames) = (Vec::new(), 0);
        while self.decode(&mut samples)? {
            frames += (samples.len() / self.channels) as u64;
            samples.clear();
        }
        if self.decoder.finalize().verify_ok == Some(false) {
            Err(wrong_checksum())
        } else {
            Ok(frames)
        }
    }
}

/// A header in memory followed by part of a file, which symphonia reads as a single file.
struct Joined<S> {
    header: Cursor<Vec<u8>>,
    part: Take<S>,
    part_len: u64,
}

impl<S: Source> Read for Joined<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.header.by_ref().chain(&mut self.part).read(buffer)
    }
}

impl<S: Source> Seek for Joined<S> {
    /// A seek past either end stops at that end, so that a wrong offset is reported as a truncated
    /// file.
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        let header_len = self.header.get_ref().len() as u64;
        let wanted = match position {
            SeekFrom::Start(position) => position,
            SeekFrom::End(offset) => (header_len + self.part_len).saturating_add_signed(offset),
            SeekFrom::Current(offset) => (self.header.position() + self.part.stream_position()?)
                .saturating_add_signed(offset),
        };
        self.header.set_position(wanted.min(header_len));
        let in_part = wanted.saturating_sub(header_len).min(self.part_len);
        Ok(self.header.position() + self.part.seek(SeekFrom::Start(in_part))?)
    }
}

impl<S: Source> MediaSource for Joined<S> {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.header.get_ref().len() as u64 + self.part_len)
    }
}
