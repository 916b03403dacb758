//! Plays a render's chunks through the engine and its guest. Some renders also need a second
//! engine, for the CSV and the plot.

use fermata_dsp::{MidiEvent, Settings};

use super::lineup::Lineup;
use super::plain_cv::with_plain_cv;
use crate::guest::{Diversion, Hosted, Replay};
use crate::output::Chunk;
use crate::play::OfflineHost;
use crate::span::Span;

/// Takes chunks of input, and gives them back played, with the guest's latency compensated.
pub(super) struct Engines<'a> {
    span: Span,
    main: OfflineHost<'a>,
    guest: Option<(Hosted, Diversion)>,
    /// The second engine. The CSV and the plot show the lanes' own values, which cannot be worked
    /// out from pitch CV. So if any lane's CV differs from its value, this engine plays the same
    /// patch with unipolar CV, which equals the value.
    twin: Option<(OfflineHost<'a>, Option<Replay>)>,
    lineup: Lineup,
    /// With a guest: the MIDI that the engine sends just after the render's last sample. It is kept
    /// here until the last chunk is ready, and is then added to that chunk.
    last_messages: Vec<[u8; 3]>,
}

impl<'a> Engines<'a> {
    /// `host` makes an engine for some settings, and `has_curves` says whether a CSV or a plot is
    /// being written. With a guest, standard output is redirected to standard error until the
    /// result is finished or dropped.
    pub fn new(
        host: impl Fn(&Settings) -> OfflineHost<'a>,
        settings: &Settings,
        mut guest: Option<Hosted>,
        has_curves: bool,
        span: &Span,
    ) -> Self {
        let twin = with_plain_cv(settings).filter(|_| has_curves).map(|plain| {
            let instrument = guest.as_mut().filter(|guest| guest.info.is_instrument);
            (host(&plain), instrument.and_then(Hosted::record))
        });
        Self {
            span: *span,
            main: host(settings),
            lineup: Lineup::new(guest.as_ref().map_or(0, |guest| guest.latency), span),
            guest: guest.map(|guest| (guest, Diversion::begin())),
            twin,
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
        let input = self.twin.as_ref().map(|_| chunk.audio.clone());
        match &mut self.guest {
            None => self.main.play(&mut chunk, sidechain),
            Some((guest, _)) => {
                self.main.play_with(guest, &mut chunk, sidechain);
                guest.idle(self.span.seconds_at(chunk.end() - self.span.start));
                // A guest that both takes and sends notes lets none of the engine's MIDI past.
                let passes_midi = !(guest.ports.takes_notes && guest.ports.sends_notes);
                if passes_midi && chunk.end() == self.span.end() {
                    self.last_messages.extend(self.main.last_messages());
                }
            }
        }
        if let Some(((twin, replay), input)) = self.twin.as_mut().zip(input) {
            let mut plain = Chunk::new(0);
            plain.begin(chunk.start, chunk.frames());
            plain.audio = input;
            match replay {
                None => twin.play(&mut plain, sidechain),
                Some(replay) => twin.play_with(replay, &mut plain, sidechain),
            }
            chunk.plain_cv = Some(plain.cv);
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
