//! The transport when there is no JACK server. It plays from the moment that the program starts.

use std::sync::Arc;

use fermata_dsp::Transport;

use super::tempo_line::TempoLine;
use super::wishes::Wishes;

pub struct OwnTransport {
    wishes: Arc<Wishes>,
    line: TempoLine,
    is_rolling: bool,
    /// The song position. It is counted here because nice-plug's count runs ahead after a short
    /// block.
    sample: i64,
}

impl OwnTransport {
    pub fn new(wishes: Arc<Wishes>, tempo: f64) -> Self {
        Self { wishes, line: TempoLine::steady(tempo), is_rolling: true, sample: 0 }
    }

    /// Does what the user has asked for, and returns the position for a block of `frames`.
    pub fn advance(&mut self, frames: usize, sample_rate: f64) -> Transport {
        if let Some(tempo) = self.wishes.tempo.take() {
            self.line = self.line.with_tempo(self.sample as f64 / sample_rate, tempo);
        }
        if let Some(beats) = self.wishes.beats.take() {
            self.sample = self.line.sample_at(beats, sample_rate);
        }
        self.is_rolling = self.wishes.take_rolling().unwrap_or(self.is_rolling);

        let seconds = self.sample as f64 / sample_rate;
        self.line = self.line.played_from(seconds);
        let now = Transport::rolling(self.sample, sample_rate, self.line.tempo);
        self.sample += if self.is_rolling { frames as i64 } else { 0 };
        Transport { playing: self.is_rolling, beats: Some(self.line.beats_at(seconds)), ..now }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_plays_from_the_start_and_then_does_as_it_is_asked() {
        let wishes = Arc::new(Wishes::default());
        let mut transport = OwnTransport::new(wishes.clone(), 120.0);
        for second in 0..3 {
            let expected = Transport::rolling(second * 1000, 1000.0, 120.0);
            assert_eq!(transport.advance(1000, 1000.0), expected);
        }
        let mut next_second = || {
            let now = transport.advance(1000, 1000.0);
            (now.playing, now.beats.unwrap())
        };
        wishes.tempo.set(60.0);
        assert_eq!([next_second(), next_second()], [(true, 6.0), (true, 7.0)]);
        wishes.set_rolling(false);
        assert_eq!([next_second(), next_second()], [(false, 8.0); 2]);
        wishes.beats.set(4.0);
        assert_eq!(next_second(), (false, 4.0));
        wishes.set_rolling(true);
        assert_eq!([next_second(), next_second()], [(true, 4.0), (true, 5.0)]);
    }
}
