//! Reads the events of a Standard MIDI File, as leniently as common MIDI players do.
//!
//! Running status (a message that leaves out its status byte, to reuse the last one) goes on across
//! meta and system events. A track may lack its End of Track event or misstate its length, though
//! not both. Events that are not understood are skipped. A truncated file is refused, since it
//! would otherwise shorten the song without any warning.

use crate::tempo_map::TempoMap;

/// The kinds of event that a render uses.
#[derive(Debug, Clone, Copy)]
pub(super) enum Event {
    Channel([u8; 3]),
    /// A tempo, as the number of microseconds in a quarter note.
    Tempo(u32),
    /// `count` over two to the power of `power`, so 7 and 3 stand for 7/8.
    TimeSignature {
        count: u8,
        power: u8,
    },
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Ticks {
    PerBeat(f64),
    PerSecond(f64),
}

impl Ticks {
    /// The beat on which `tick` falls. `map` must have every tempo up to that tick.
    pub fn beats(self, tick: u64, map: &TempoMap) -> f64 {
        match self {
            Self::PerBeat(ticks) => tick as f64 / ticks,
            Self::PerSecond(ticks) => map.beats_at(tick as f64 / ticks),
        }
    }
}

pub(super) struct Smf {
    pub ticks: Ticks,
    /// The events of every track, each with its tick, in order of time.
    pub events: Vec<(u64, Event)>,
    /// The tick at which the longest track ends.
    pub end: u64,
}

const CUT_SHORT: &str = "it is truncated or damaged: a track is incomplete or missing";
/// The format whose tracks are played one after another.
const SEQUENTIAL: u16 = 2;
/// The MIDI header must begin within this many bytes of the file's start. That leaves room for a
/// RIFF or a MacBinary header before it.
const MAX_WRAPPER_BYTES: usize = 4096;

pub(super) fn parse(bytes: &[u8]) -> Result<Smf, &'static str> {
    let start = find(bytes, b"MThd").filter(|&start| start < MAX_WRAPPER_BYTES);
    let header = start
        .and_then(|start| bytes.get(start + 8..start + 14))
        .ok_or("it is not a Standard MIDI File")?;
    let [format, tracks, division] =
        [0, 2, 4].map(|at| u16::from_be_bytes([header[at], header[at + 1]]));
    let ticks = match division.to_be_bytes() {
        [0, 0] | [0x80..=0xFF, 0] => {
            return Err("its header is damaged: it gives 0 ticks per beat or per frame");
        }
        [0..0x80, _] => Ticks::PerBeat(division.into()),
        [0xE3, per_frame] => Ticks::PerSecond(30.0 / 1.001 * f64::from(per_frame)),
        [frames, per_frame] => Ticks::PerSecond(-f64::from(frames as i8) * f64::from(per_frame)),
    };

    let (mut rest, mut events, mut tick, mut read) =
        (&bytes[start.unwrap_or(0) + 14..], Vec::new(), 0, 0);
    let mut end = 0;
    while read < usize::from(tracks.max(1)) || rest.starts_with(b"MTrk") {
        let (length, after) = rest[find(rest, b"MTrk").ok_or(CUT_SHORT)? + 4..]
            .split_first_chunk()
            .ok_or(CUT_SHORT)?;
        // The track's stated length is believed only if another track or the end of the file comes
        // right after it.
        let stated = after.split_at_checked(u32::from_be_bytes(*length) as usize);
        let bounded = stated.filter(|(_, next)| next.is_empty() || next.starts_with(b"MTrk"));
        let mut track = Track { rest: bounded.map_or(after, |(own, _)| own), tick, status: 0 };
        let has_mark = track.read(&mut events).ok_or(CUT_SHORT)?;
        let is_whole = has_mark && (bounded.is_some() || track.rest.first() == Some(&0));
        rest = match bounded {
            Some((_, next)) => next,
            None if is_whole => &track.rest[1..],
            None => return Err(CUT_SHORT),
        };
        end = end.max(track.tick);
        (tick, read) = (if format == SEQUENTIAL { track.tick } else { 0 }, read + 1);
    }
    events.sort_by_key(|&(tick, _)| tick);
    Ok(Smf { ticks, events, end })
}

fn find(bytes: &[u8], mark: &[u8; 4]) -> Option<usize> {
    bytes.windows(4).position(|found| found == mark)
}

struct Track<'a> {
    rest: &'a [u8],
    tick: u64,
    /// The status byte of the last channel message, for running status.
    status: u8,
}

impl<'a> Track<'a> {
    /// Reads the track's events into `events`. Returns whether it reached an End of Track event,
    /// whose length byte it leaves unread. Returns `None` if the data ends in the middle of an
    /// event.
    fn read(&mut self, events: &mut Vec<(u64, Event)>) -> Option<bool> {
        while !self.rest.is_empty() {
            self.tick += self.number()?;
            let status = if *self.rest.first()? < 0x80 { self.status } else { self.take(1)?[0] };
            let event = match status {
                0xFF => match self.take(1)?[0] {
                    0x2F => return Some(true),
                    kind => meta(kind, self.counted()?),
                },
                0xF0 | 0xF7 => self.counted().map(|_| None)?,
                // Skip system messages, which do not belong in a file, and any data byte that comes
                // before the first status byte.
                0xF2 => self.take(2).map(|_| None)?,
                0xF1 | 0xF3 | ..0x80 => self.take(1).map(|_| None)?,
                0xF4.. => None,
                _ => {
                    self.status = status;
                    let data = self.take(if matches!(status >> 4, 0xC | 0xD) { 1 } else { 2 })?;
                    let byte = |place: usize| data.get(place).map_or(0, |byte| (*byte).min(127));
                    Some(Event::Channel([status, byte(0), byte(1)]))
                }
            };
            events.extend(event.map(|event| (self.tick, event)));
        }
        Some(false)
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    /// Reads a variable-length number, which has up to four bytes with seven bits in each.
    fn number(&mut self) -> Option<u64> {
        let count = 1 + self.rest.iter().take(4).position(|byte| *byte < 0x80)?;
        Some(self.take(count)?.iter().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7F)))
    }

    fn counted(&mut self) -> Option<&'a [u8]> {
        let count = self.number()?;
        self.take(count as usize)
    }
}

fn meta(kind: u8, data: &[u8]) -> Option<Event> {
    match (kind, data) {
        (0x51, [0, 0, 0, ..]) => None,
        (0x51, &[high, middle, low, ..]) => {
            Some(Event::Tempo(u32::from_be_bytes([0, high, middle, low])))
        }
        (0x58, &[count, power, ..]) => Some(Event::TimeSignature { count, power }),
        _ => None,
    }
}
