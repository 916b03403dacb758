//! A Standard MIDI File: its messages, its tempo map and its time signatures.

mod clip;
mod smf;

use std::io::Read;
use std::path::Path;

use fermata_dsp::Meter;

pub(crate) use self::clip::Clip;
use self::smf::Event;
use super::open_seekable;
use crate::error::{Error, Result};
use crate::limits;
use crate::tempo_map::TempoMap;

/// The size limit for a MIDI file, which is read into memory whole. A symphony takes about a
/// hundredth of this.
const MAX_MIB: u64 = 64;

/// The tempo that the MIDI standard assumes until a file sets a tempo.
const STANDARD_BPM: f64 = 120.0;

pub(crate) struct MidiFile {
    pub map: TempoMap,
    pub clip: Clip,
}

impl MidiFile {
    /// Reads a file. If `fixed_bpm` is given, that tempo replaces the file's own tempos.
    pub fn open(path: &Path, fixed_bpm: Option<f64>) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = open_seekable(path)
            .and_then(|file| file.take((MAX_MIB << 20) + 1).read_to_end(&mut bytes));
        if read.map_err(|cause| Error::read(path, cause))? as u64 > MAX_MIB << 20 {
            return Err(Error::read(
                path,
                format!("it is larger than the limit of {MAX_MIB} MiB for a MIDI file"),
            ));
        }
        Self::parse(&bytes, fixed_bpm).map_err(|cause| Error::read(path, cause))
    }

    pub fn parse(bytes: &[u8], fixed_bpm: Option<f64>) -> std::result::Result<Self, String> {
        let smf = smf::parse(bytes)?;
        let mut map = TempoMap::steady(fixed_bpm.unwrap_or(STANDARD_BPM));
        let mut messages = Vec::new();
        for (tick, event) in smf.events {
            let beats = smf.ticks.beats(tick, &map);
            match event {
                Event::Tempo(_) if fixed_bpm.is_some() => {}
                Event::Tempo(microseconds) => {
                    let bpm = 60e6 / f64::from(microseconds);
                    limits::tempo(bpm).map_err(|error| {
                        format!("at beat {beats}, {error}; use --bpm to replace the file's tempos")
                    })?;
                    map.set_tempo(beats, bpm);
                }
                // Ignore an impossible time signature such as 0/1, as other MIDI players do.
                Event::TimeSignature { count, power } => {
                    let unit = 1_u8.checked_shl(power.into());
                    let meter = unit.and_then(|unit| Meter::new(count.into(), unit.into()));
                    meter.into_iter().for_each(|meter| map.set_meter(beats, meter));
                }
                Event::Channel(bytes) => messages.push((beats, bytes)),
            }
        }
        let clip = Clip::new(messages, smf.ticks.beats(smf.end, &map));
        Ok(Self { map, clip })
    }
}
