//! The signal path over one segment when there is a guest (a hosted plugin). The guest plays the
//! segment in *pieces*: runs of frames within which no slot's value changes.

use std::ops::Range;

use super::block::{Block, part, part_mut};
use super::parts::Parts;
use super::segment::lane_values;
use crate::guest::{GuestPort, Piece, Place};
use crate::settings::MainOut;
use crate::{MidiEvent, Transport};

impl Parts {
    /// Like [`play`](Self::play), with a guest before or after the effects. The segment's MIDI is
    /// sent before its audio is processed, so that the guest has its notes in time.
    pub(super) fn play_with_guest(
        &mut self,
        block: &mut Block<'_, '_>,
        segment: Range<usize>,
        (midi_in, thru): (&[MidiEvent], bool),
        guest: &mut dyn GuestPort,
    ) {
        self.play_lanes(block, &segment);
        self.port.flush(segment.start, segment.end - 1, midi_in, thru, guest);
        if guest.place() == Place::Instrument {
            self.play_pieces(block, &segment, guest);
        }
        let onsets = self.play_effects(block, &segment);
        if guest.place() == Place::Effect {
            self.play_pieces(block, &segment, guest);
        }
        self.advance(segment.len(), onsets);
    }

    /// Has the guest process the segment, split into a new piece wherever a slot's value changes.
    fn play_pieces(
        &mut self,
        block: &mut Block<'_, '_>,
        segment: &Range<usize>,
        guest: &mut dyn GuestPort,
    ) {
        let (frames, now) = (segment.len(), self.modulator.playhead.now);
        let is_seek = now == 0 || now == self.modulator.jumped_at;
        let lanes = lane_values((&self.pure, &self.reacted), self.reacts, &self.steady, frames);
        let position = (now, self.modulator.playhead.song_sample());
        let cuts = self.slots.cuts(&self.settings, &lanes, position, is_seek);
        let carries_cv = guest.place() == Place::Effect && self.settings.main_out == MainOut::Cv;

        let mut play = |this: &Self, piece: Range<usize>| {
            let frames = segment.start + piece.start..segment.start + piece.end;
            let count = block.main.len().min(2);
            let mut audio = block.main.iter_mut().map(|channel| part_mut(channel, &frames));
            let mut audio = [audio.next().unwrap_or_default(), audio.next().unwrap_or_default()];
            guest.play(Piece {
                start: frames.start,
                audio: &mut audio[..count],
                sidechain: block.sidechain.map(|channel| part(channel, &frames)),
                slots: &this.slots.values,
                is_seek: is_seek && piece.start == 0,
                is_bypassed: this.settings.bypass || carries_cv,
                transport: this.transport_at(now + piece.start as i64),
                bars: this.bars,
            });
        };
        let mut start = 0;
        for cut in cuts {
            let values = self.slots.values_at(&lanes, cut);
            if values != self.slots.values {
                if cut > start {
                    play(self, start..cut);
                }
                (start, self.slots.values) = (cut, values);
            }
        }
        play(self, start..frames);
    }

    /// The transport to give a guest when the playhead has counted `now` samples. While the song is
    /// stopped, the position is the host's cursor, even if the lanes have gone on running.
    fn transport_at(&self, now: i64) -> Transport {
        let playhead = &self.modulator.playhead;
        let running = || (playhead.beats.at(now), playhead.samples.at(now) / playhead.sample_rate);
        let (beats, seconds) = playhead.cursor.unwrap_or_else(running);
        Transport {
            playing: playhead.playing,
            tempo: Some(playhead.tempo),
            beats: Some(beats),
            seconds: Some(seconds),
            cycle: playhead.cycle,
        }
    }
}
