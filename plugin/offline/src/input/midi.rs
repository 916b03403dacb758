//! A Standard MIDI File: its messages, its tempo map and its time signatures.

use std::io::Read;
use std::path::Path;

use fermata_dsp::Meter;
use midly::{Format, MetaMessage, Smf, Timing, TrackEventKind};

use super::open_seekable;
use crate::error::{Error, Result};
use crate::limits;
use crate::play::Message;
use crate::tempo_map::TempoMap;

/// The file is held in memory; a symphony is about a hundredth of this.
const MAX_MIB: u64 = 64;

/// What the standard assumes until a file sets a tempo.
const STANDARD_BPM: f64 = 120.0;

pub(crate) struct MidiFile {
    pub map: TempoMap,
    /// The channel messages of every track, in time order.
    pub messages: Vec<Message>,
}

impl MidiFile {
    /// Reads a file to be played at `fixed_bpm`, or by its own tempo map.
    pub fn open(path: &Path, fixed_bpm: Option<f64>) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = open_seekable(path)
            .and_then(|file| file.take((MAX_MIB << 20) + 1).read_to_end(&mut bytes));
        if read.map_err(|cause| Error::read(path, cause))? as u64 > MAX_MIB << 20 {
            return Err(Error::read(
                path,
                format!("it is past the limit of {MAX_MIB} MiB for a MIDI file"),
            ));
        }
        Self::parse(&bytes, fixed_bpm).map_err(|cause| Error::read(path, cause))
    }

    fn parse(bytes: &[u8], fixed_bpm: Option<f64>) -> std::result::Result<Self, String> {
        let smf = parse_whole(bytes)?;
        let mut events = Vec::new();
        for track in &smf.tracks {
            events.extend(track.iter().scan(0, |tick, event| {
                *tick += u64::from(event.delta.as_int());
                Some((*tick, event.kind))
            }));
        }
        events.sort_by_key(|&(tick, _)| tick);

        let mut map = TempoMap::steady(fixed_bpm.unwrap_or(STANDARD_BPM));
        let mut messages = Vec::new();
        for (tick, kind) in events {
            let beats = match smf.header.timing {
                Timing::Metrical(per_beat) => tick as f64 / f64::from(per_beat.as_int()),
                Timing::Timecode(fps, per_frame) => {
                    map.beats_at(tick as f64 / (f64::from(fps.as_f32()) * f64::from(per_frame)))
                }
            };
            match kind {
                TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) if fixed_bpm.is_none() => {
                    let bpm = 60e6 / f64::from(microseconds.as_int());
                    limits::tempo(bpm).map_err(|error| format!("at beat {beats}, {error}"))?;
                    map.set_tempo(beats, bpm);
                }
                TrackEventKind::Meta(MetaMessage::TimeSignature(numerator, power, ..)) => {
                    let unit = 1_u8.checked_shl(power.into());
                    let meter = unit.and_then(|unit| Meter::new(numerator.into(), unit.into()));
                    let damaged = || format!("its time signature at beat {beats} is damaged");
                    map.set_meter(beats, meter.ok_or_else(damaged)?);
                }
                TrackEventKind::Midi { channel, message } => {
                    let mut bytes = [0; 3];
                    let event = midly::live::LiveEvent::Midi { channel, message };
                    event.write_std(&mut bytes[..]).map_err(|error| error.to_string())?;
                    messages.push(Message { seconds: map.seconds_at(beats), bytes });
                }
                _ => {}
            }
        }
        Ok(Self { map, messages })
    }
}

/// midly reads as much of a broken file as it can, which would shorten the song in silence.
fn parse_whole(bytes: &[u8]) -> std::result::Result<Smf<'_>, String> {
    let smf = Smf::parse(bytes).map_err(|_| "it is not a Standard MIDI File")?;
    let is_whole = |track: &midly::Track<'_>| {
        track.iter().any(|event| event.kind == TrackEventKind::Meta(MetaMessage::EndOfTrack))
    };
    if after_last_track(bytes).is_none() || !smf.tracks.iter().all(is_whole) {
        return Err("it is truncated or damaged: a track stops before its end".to_owned());
    }
    if smf.header.format == Format::Sequential && smf.tracks.len() > 1 {
        return Err("it holds several separate songs (type 2); save it as type 0 or 1".to_owned());
    }
    match smf.header.timing {
        Timing::Metrical(per_beat) if per_beat > 0 => Ok(smf),
        Timing::Timecode(_, per_frame) if per_frame > 0 => Ok(smf),
        _ => Err("its header is damaged: its ticks have no length".to_owned()),
    }
}

/// What follows the tracks that the header promises, unless the file is too short for them.
fn after_last_track(bytes: &[u8]) -> Option<&[u8]> {
    let mut rest = &bytes[bytes.windows(4).position(|marker| marker == b"MThd")?..];
    let mut tracks = u16::from_be_bytes(*rest.get(10..)?.first_chunk()?);
    while tracks > 0 {
        let length = u32::from_be_bytes(*rest.get(4..)?.first_chunk()?);
        tracks -= u16::from(rest.starts_with(b"MTrk"));
        rest = rest[8..].get(length as usize..)?;
    }
    Some(rest)
}
