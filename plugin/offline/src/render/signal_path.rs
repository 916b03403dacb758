//! Plays a render's chunks through the engine and its guest.

use fermata_dsp::MidiEvent;

use super::lineup::Lineup;
use crate::guest::{Diversion, Hosted};
use crate::output::Chunk;
use crate::play::OfflineHost;
use crate::span::Span;

/// Takes chunks of input, and gives them back played, with the guest's latency compensated.
pub(super) struct SignalPath<'a> {
    span: Span,
    host: OfflineHost<'a>,
    guest: Option<(Hosted, Diversion)>,
    lineup: Lineup,
    /// With a guest: the MIDI that the engine sends just after the render's last sample. It is kept
    /// here until the last chunk is ready, and is then added to that chunk.
    last_messages: Vec<[u8; 3]>,
}

impl<'a> SignalPath<'a> {
    /// With a guest, standard output is redirected to standard error until the result is finished
    /// or dropped.
    pub fn new(host: OfflineHost<'a>, guest: Option<Hosted>, span: &Span) -> Self {
        Self {
            span: *span,
            host,
            lineup: Lineup::new(guest.as_ref().map_or(0, |guest| guest.latency), span),
            guest: guest.map(|guest| (guest, Diversion::begin())),
            last_messages: Vec::new(),
        }
    }

    /// The extra span that must be played after the render's end, so that all the guest's delayed
    /// sound arrives. It is as long as the guest's latency.
    pub fn overrun(&self) -> Span {
        let latency = self.guest.as_ref().map_or(0, |(guest, _)| guest.latency);
        Span { start: self.span.end(), frames: latency as u64, ..self.span }
    }

    /// Plays a chunk whose audio buffers hold the input. Collect the result with `take_played`.
    pub fn play(&mut self, mut chunk: Chunk, sidechain: Option<&[Vec<f32>; 2]>) {
        match &mut self.guest {
            None => self.host.play(&mut chunk, sidechain),
            Some((guest, _)) => {
                self.host.play_with(guest, &mut chunk, sidechain);
                guest.idle(self.span.seconds_at(chunk.end() - self.span.start));
                // A guest that both takes and sends notes lets none of the engine's MIDI past.
                let passes_midi = !(guest.ports.takes_notes && guest.ports.sends_notes);
                if passes_midi && chunk.end() == self.span.end() {
                    self.last_messages.extend(self.host.last_messages());
                }
            }
        }
        self.lineup.push(chunk);
    }

    /// The next chunk that is ready to be written.
    pub fn take_played(&mut self) -> Option<Chunk> {
        let mut chunk = self.lineup.pop()?;
        if chunk.end() == self.span.end() {
            let timing = chunk.frames();
            chunk
                .midi
                .extend(self.last_messages.drain(..).map(|bytes| MidiEvent { timing, bytes }));
        }
        Some(chunk)
    }

    /// Unloads the guest, and returns the warnings about it.
    pub fn finish(self) -> Vec<String> {
        self.guest.map(|(guest, _diversion)| guest.finish()).unwrap_or_default()
    }
}
