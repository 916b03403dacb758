//! The signal path over one segment of a block. Within a segment the settings are fixed and no
//! clock jumps, so each stage can process all the frames at once.

use std::ops::Range;

use super::block::{Block, CvOut, part, part_mut};
use super::parts::Parts;
use crate::LANES;
use crate::clock::Timebase;
use crate::effects::blend;
use crate::lane::{GateSpan, Interruption, LanePlayer};
use crate::math::within;
use crate::outputs::{LaneState, write_cv, write_values};
use crate::signal::{LaneValues, Signal, clear_subnormals};
use crate::simd::vectorised;

impl Parts {
    /// Processes the frames `segment` of `block`: the lanes, and then the effects.
    pub(super) fn play(&mut self, block: &mut Block<'_, '_>, segment: Range<usize>) {
        self.play_lanes(block, &segment);
        let onsets = self.play_effects(block, &segment);
        self.advance(segment.len(), onsets);
    }

    /// Computes the lanes, writes their CV and queues their MIDI.
    #[inline(always)]
    pub(super) fn play_lanes(&mut self, block: &mut Block<'_, '_>, segment: &Range<usize>) {
        let frames = segment.len();
        let mut pure = self.pure.each_mut().map(|lane| lane.write(frames));
        self.modulator.render_lanes(&mut pure, self.wanted, &mut self.steady);
        if self.reacts != [false; LANES] {
            self.react(frames);
        }
        for (lane, cv) in block.cv.iter_mut().enumerate() {
            let interruption = std::mem::take(&mut self.modulator.interruptions[lane]);
            if !(cv.value.is_empty() && cv.gate.is_empty() && self.senders[lane].is_idle()) {
                self.send(lane, cv, segment, interruption);
            }
        }
    }

    /// Makes the lanes that use React follow the audio.
    #[inline(never)]
    fn react(&mut self, frames: usize) {
        for lane in (0..LANES).filter(|&lane| self.reacts[lane]) {
            self.listener.apply(lane, self.pure[lane].read(frames), &mut self.reacted[lane]);
            self.steady[lane] = false;
        }
    }

    /// Analyses the audio and then runs the effects on it. For each lane, returns whether the
    /// analysis found a hit that restarts the lane.
    #[inline(always)]
    pub(super) fn play_effects(
        &mut self,
        block: &mut Block<'_, '_>,
        segment: &Range<usize>,
    ) -> [bool; LANES] {
        let (frames, now) = (segment.len(), self.modulator.playhead.now);
        let count = block.main.len().min(2);
        let mut channels = block.main.iter_mut().map(|channel| part_mut(channel, segment));
        let mut channels =
            [channels.next().unwrap_or_default(), channels.next().unwrap_or_default()];
        let mut onsets = [false; LANES];
        if self.listener.is_listening() {
            let main = [&*channels[0], &*channels[count - 1]];
            onsets = self.listener.analyse(
                [main, block.sidechain.map(|channel| part(channel, segment))],
                frames,
                now,
            );
        }

        let lanes = lane_values((&self.pure, &self.reacted), self.reacts, &self.steady, frames);
        self.last_values = lanes.map(|lane| lane.samples[frames - 1]);
        self.effects.process(
            &mut channels[..count],
            &lanes,
            &self.director.glides,
            &mut self.modulator,
        );
        if !self.main_cv.is_at(0.0) {
            self.main_cv.advance(frames);
            for (lane, channel) in channels[..count].iter_mut().enumerate() {
                let cv = self.scratch.write(frames);
                write_cv(&self.settings.lanes[lane], lanes[lane], &self.harmony, cv);
                for ((sample, &cv), &part) in
                    channel.iter_mut().zip(&*cv).zip(self.main_cv.values().read(frames))
                {
                    *sample = blend(*sample, cv, part);
                }
            }
        }
        vectorised!(simd => for channel in &mut channels {
            clear_subnormals(simd, channel);
        });
        onsets
    }

    /// Moves the playhead past a segment. Then restarts each lane that is marked in `onsets`,
    /// because the segment's audio had a drum hit that restarts that lane.
    #[inline(always)]
    pub(super) fn advance(&mut self, frames: usize, onsets: [bool; LANES]) {
        self.modulator.advance(frames);
        (0..LANES).filter(|&lane| onsets[lane]).for_each(|lane| self.modulator.restart(lane));
    }

    /// Writes one lane's CV ports and queues its MIDI.
    #[inline(never)]
    fn send(
        &mut self,
        lane: usize,
        cv: &mut CvOut<'_>,
        segment: &Range<usize>,
        interruption: Interruption,
    ) {
        let frames = segment.len();
        let signal = if self.reacts[lane] { &self.reacted[lane] } else { &self.pure[lane] };
        let values = values(signal, frames, self.steady[lane]);
        match part_mut(cv.value, segment) {
            out if self.settings.bypass => out.fill(0.0),
            out => write_cv(&self.settings.lanes[lane], values, &self.harmony, out),
        }
        match part_mut(&mut self.tapped_values[lane], segment) {
            [] => {}
            out if self.settings.bypass || !self.settings.lanes[lane].on => out.fill(0.0),
            out => write_values(values, out),
        }

        let ticks = self.ticks();
        let state = LaneState {
            now: self.modulator.playhead.now,
            values,
            interruption,
            may_sound: self.modulator.may_sound(lane),
            harmony: &self.harmony,
            gate_wanted: !cv.gate.is_empty(),
            ticks,
            only_jumps: !self.reacts[lane] && self.jumps_per_sample(lane) <= ticks.per_sample,
        };
        // A note's pitch comes from the value that its hold arrives at. The lane's current value
        // would be wrong, since a move starts from the previous hold's value.
        let pitch_of = |player: &LanePlayer, span: &GateSpan, frame: usize| {
            let other = player.mixes_in().map(|other| self.pure[other].read(frames)[frame]);
            self.listener.applied(lane, player.destination(span, other) as f32, frame).into()
        };
        let (mut player, gate) = (self.modulator.players.lend(lane), part_mut(cv.gate, segment));
        self.senders[lane].run(lane, &state, &mut player, &mut self.port, gate, pitch_of);
        // Hold the gate low for the last sample of the host's loop, so that it can rise again for
        // the loop's first hold.
        if let Some(last) =
            gate.get_mut(frames - 1).filter(|_| self.modulator.samples_until_wrap() == frames)
        {
            *last = 0.0;
        }
    }

    /// The times at which a changing value may be sent as a MIDI controller. There are
    /// `midi.max_rate_hz` of them a second. While the song plays, they are counted from the song's
    /// position in seconds, so that they are the same on every playback.
    fn ticks(&self) -> Timebase {
        let playhead = &self.modulator.playhead;
        let samples = if playhead.playing {
            playhead.samples
        } else {
            Timebase { sample: 0, value: 0.0, per_sample: 1.0 }
        };
        samples
            .scaled(within(self.settings.midi.max_rate_hz / playhead.sample_rate, 1e-9, 1.0), 0.0)
    }

    /// An upper limit on how often the value of `lane` changes, in changes per sample. It includes
    /// any lane that is mixed in, but not React. It is infinite if the value also moves between
    /// steps.
    fn jumps_per_sample(&self, lane: usize) -> f64 {
        let lanes = &self.modulator.players;
        let own = if lanes.only_jumps(lane) {
            lanes.clock(lane).timebase.per_sample
        } else {
            f64::INFINITY
        };
        own + lanes.mixes_in(lane).map_or(0.0, |other| self.jumps_per_sample(other))
    }
}

/// Each lane's values over a segment. A lane that uses React gives its values after React is
/// applied.
#[inline(always)]
pub(super) fn lane_values<'a>(
    (pure, reacted): (&'a [Signal; LANES], &'a [Signal; LANES]),
    reacts: [bool; LANES],
    steady: &[bool; LANES],
    frames: usize,
) -> [LaneValues<'a>; LANES] {
    std::array::from_fn(|lane| {
        values(if reacts[lane] { &reacted[lane] } else { &pure[lane] }, frames, steady[lane])
    })
}

#[inline]
fn values(signal: &Signal, frames: usize, steady: bool) -> LaneValues<'_> {
    LaneValues { samples: signal.read(frames), steady }
}
