//! The transport under JACK. Play, Stop and seeks go to the server, so that every program follows
//! them, and Fermata then plays whatever the server reports.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use fermata_dsp::{Bars, Transport};
use jack::{Frames, TransportState};

use super::position::{BeatCounter, Report};
use super::tempo_line::TempoLine;
use super::timebase::Timebase;
use super::wishes::Wishes;

/// How many cycles JACK may take to carry out a request.
const ANSWER_CYCLES: usize = 4;

pub struct JackTransport {
    wishes: Arc<Wishes>,
    timebase: &'static Timebase,
    beats: BeatCounter,
    /// The song while no other program is the timebase master, which is the JACK client that
    /// supplies the tempo and the bars.
    line: TempoLine,
    /// Whether the tempo has changed while stopped, and the other programs have yet to be told.
    has_news: bool,
    cycles_since_request: usize,
}

impl JackTransport {
    pub fn new(wishes: Arc<Wishes>, timebase: &'static Timebase, tempo: f64) -> Self {
        let (beats, line) = (BeatCounter::default(), TempoLine::steady(tempo));
        Self { wishes, timebase, beats, line, has_news: false, cycles_since_request: 0 }
    }

    /// The song's bars, as of the last report from another master.
    pub fn bars(&self) -> Option<Bars> {
        self.beats.bars()
    }

    /// Returns the position for a cycle of `frames`, and passes the user's wishes on to JACK.
    pub fn advance(
        &mut self,
        jack: &jack::Transport,
        frames: usize,
        sample_rate: f64,
    ) -> Transport {
        let Some(mut report) = Report::of(jack) else { return Transport::default() };
        report.bbt.take_if(|bbt| self.timebase.recognises(bbt));
        let follows_master = report.bbt.is_some();
        self.wishes.follows_master.store(follows_master, SeqCst);

        let seconds = f64::from(report.frame) / sample_rate;
        self.line = self.line.played_from(seconds);
        let mut now = self.beats.follow(&report, frames, sample_rate, self.line.tempo);
        let song = match (follows_master, now.beats, now.tempo) {
            // JACK can seek only to a frame, and a master does not tell its other tempos. So a seek
            // in a master's song is exact only if that song has one tempo.
            (true, Some(beats), Some(tempo)) => TempoLine { seconds, beats, tempo },
            _ => {
                now.beats = Some(self.line.beats_at(seconds));
                self.line
            }
        };

        // The new tempo begins with the next cycle, for which JACK is about to ask the position.
        let new_tempo = self.wishes.tempo.take().filter(|_| !follows_master);
        if let Some(tempo) = new_tempo {
            let played = if now.playing { frames as f64 } else { 0.0 };
            self.line =
                self.line.with_tempo((f64::from(report.frame) + played) / sample_rate, tempo);
            self.timebase.want();
        }
        self.timebase.set_line(self.line);
        self.has_news = !now.playing && (self.has_news || new_tempo.is_some());
        let song = if new_tempo.is_some() { self.line } else { song };
        self.command(jack, report.frame, |beats| song.sample_at(beats, sample_rate));
        now
    }

    /// JACK allows all of these calls on the audio thread. They fail only once the client is closed.
    fn command(&mut self, jack: &jack::Transport, frame: Frames, frame_at: impl Fn(f64) -> i64) {
        let (seek, rolling) = (self.wishes.beats.take(), self.wishes.take_rolling());
        if let Some(beats) = seek {
            _ = jack.locate(frame_at(beats).clamp(0, Frames::MAX.into()) as Frames);
        }
        match rolling {
            Some(true) => _ = jack.start(),
            Some(false) => _ = jack.stop(),
            None => {}
        }
        let has_asked = seek.is_some() || rolling.is_some();
        self.cycles_since_request = if has_asked { 0 } else { self.cycles_since_request + 1 };

        // A stopped transport asks its master for the tempo only after a seek, so seek to where it
        // already is. That would undo a real seek which is still on its way.
        if self.has_news
            && self.timebase.is_master()
            && self.cycles_since_request > ANSWER_CYCLES
            && jack.query_state() == Ok(TransportState::Stopped)
        {
            _ = jack.locate(frame);
            self.has_news = false;
        }
    }
}
