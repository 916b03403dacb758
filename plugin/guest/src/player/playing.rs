//! One active guest on the audio thread. This converts between the guest's channels and the
//! track's, silences any NaN, infinity or subnormal in the guest's output, and fades the guest in
//! and out.

use fermata_dsp::guest::{MAX_FRAMES, Piece};
use fermata_dsp::{MidiEvent, MidiOut};

use super::delay::Delay;
use super::midi::Routes;
use super::turning::{Targets, Turning};
use crate::processor::{Call, Ports, Processor};

type Pair = [[f32; MAX_FRAMES]; 2];

/// What has gone wrong while a guest played.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Faults {
    /// The guest wrote NaN or infinity, and those samples were silenced.
    pub wrote_nan: bool,
    /// A process call failed or had to be skipped, and the dry sound was output in its place.
    pub has_failed: bool,
}

/// An active guest, ready for a [`Player`](crate::Player).
pub struct Playing {
    processor: Box<dyn Processor>,
    ports: Ports,
    latency: usize,
    faults: Faults,
    turning: Turning,
    /// The guest's input, sidechain and output.
    buffers: Box<[Pair; 3]>,
    /// Whether the output buffers hold valid audio from the guest's latest process call.
    has_sound: bool,
    has_played: bool,
    skips_fade_in: bool,
    is_leaving: bool,
    /// The position of the crossfade, in frames: 0 is all dry sound, and the fade's length is all
    /// guest.
    faded_in: usize,
    /// How many more frames must pass before the guest's first input reaches its output, because of
    /// its latency. A fade that began sooner would fade to silence, and the guest's sound would
    /// then start with a click.
    frames_to_wait: usize,
}

impl Playing {
    /// Wraps an active guest. Its [`Setup`](crate::Setup) must allow calls of
    /// [`MAX_FRAMES`](crate::MAX_FRAMES) frames. This allocates.
    pub fn new(processor: Box<dyn Processor>) -> Self {
        let latency = processor.latency().min(Delay::MAX_FRAMES);
        Self {
            ports: processor.ports(),
            latency,
            processor,
            faults: Faults::default(),
            turning: Turning::new(),
            buffers: Box::new([[[0.0; MAX_FRAMES]; 2]; 3]),
            has_sound: false,
            has_played: false,
            skips_fade_in: false,
            is_leaving: false,
            faded_in: 0,
            frames_to_wait: latency,
        }
    }

    /// How many samples the guest delays its sound by.
    pub fn latency(&self) -> usize {
        self.latency
    }

    /// The guest's ports.
    pub fn ports(&self) -> Ports {
        self.ports
    }

    /// What has gone wrong so far.
    pub fn faults(&self) -> Faults {
        self.faults
    }

    /// Skips the fade-in, so that the guest is at full level from its first sample. A bounce must
    /// begin that way.
    pub fn skip_fade_in(&mut self) {
        self.skips_fade_in = true;
    }

    /// Makes the next process call send every slot's value to the guest, even if it has not
    /// changed.
    pub fn resend(&mut self) {
        self.turning.forget();
    }

    /// Whether the guest has yet to play, and is to begin without a fade.
    pub(super) fn starts_at_once(&self) -> bool {
        self.skips_fade_in && !self.has_played
    }

    /// Begins to fade the guest out, so that it can be taken away without a click.
    pub fn leave(&mut self) {
        self.is_leaving = true;
    }

    /// Whether the fade-out that [`leave`](Self::leave) began has finished.
    pub fn has_left(&self) -> bool {
        self.is_leaving && self.faded_in == 0
    }

    /// Gives up the guest's processor, so that it can be deactivated.
    pub fn into_processor(self) -> Box<dyn Processor> {
        self.processor
    }

    pub(super) fn reset(&mut self) {
        if self.has_played {
            self.processor.reset();
        }
    }

    /// Where MIDI goes during `piece`.
    pub(super) fn routes(&self, piece: &Piece<'_, '_>) -> Routes {
        let Ports { takes_notes, sends_notes, .. } = self.ports;
        let is_heard = sends_notes && !piece.is_bypassed && !self.is_leaving;
        Routes {
            is_new_guest: !self.has_played,
            to_guest: takes_notes,
            from_guest: is_heard,
            past_guest: !(is_heard && takes_notes),
        }
    }

    /// Has the guest process `piece`. The result goes to `self.buffers`, and the piece's own audio
    /// is not changed.
    pub(super) fn play(
        &mut self,
        piece: &Piece<'_, '_>,
        targets: &Targets,
        midi: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        let frames = piece.audio[0].len();
        let [mut inputs, mut sidechain, mut outputs] =
            self.buffers.each_mut().map(|pair| pair.each_mut().map(|side| &mut side[..frames]));
        let main = [&*piece.audio[0], &*piece.audio[piece.audio.len() - 1]];
        fit(main, &mut inputs[..self.ports.inputs]);
        fit(piece.sidechain, &mut sidechain[..self.ports.sidechain]);
        outputs.iter_mut().for_each(|side| side.fill(0.0));

        let values = self.turning.changes(targets, piece.slots, piece.is_seek);
        let (transport, bars) = (piece.transport, piece.bars);
        let call = Call { inputs, sidechain, outputs, values, midi, transport, bars, midi_out };
        let has_succeeded = self.processor.process(call);
        self.has_played = true;
        self.faults.has_failed |= !has_succeeded;
        self.has_sound = has_succeeded && self.ports.outputs > 0;
        for side in &mut self.buffers[2][..self.ports.outputs] {
            self.faults.wrote_nan |= silence_harmful(&mut side[..frames]);
        }
    }

    /// Crossfades the dry sound in `piece` with the guest's output. The fade moves towards the
    /// guest, or back towards the dry sound if the guest is bypassed or leaving. A whole fade takes
    /// `length` frames, or is skipped if `at_once`.
    pub(super) fn fade_in_over(&mut self, piece: &mut Piece<'_, '_>, length: usize, at_once: bool) {
        let frames = piece.audio[0].len();
        let goal = if piece.is_bypassed || self.is_leaving { 0 } else { length };
        if at_once {
            (self.faded_in, self.frames_to_wait) = (goal, 0);
        }
        let (from, waits) = (self.faded_in, self.frames_to_wait.min(frames));
        let reached = |frames: usize| match frames.saturating_sub(waits) {
            moved if goal < from => from.saturating_sub(moved),
            moved => (from + moved).min(goal),
        };
        self.frames_to_wait -= waits;
        self.faded_in = reached(frames);
        if !self.has_sound || (from, self.faded_in) == (0, 0) {
            return;
        }

        let [spare, _, outputs] = &mut *self.buffers;
        let wet = [&outputs[0][..frames], &outputs[self.ports.outputs - 1][..frames]];
        if (from, goal) == (length, length) {
            return fit(wet, piece.audio);
        }
        let mut fitted = spare.each_mut().map(|side| &mut side[..frames]);
        fit(wet, &mut fitted[..piece.audio.len()]);
        for (dry, wet) in piece.audio.iter_mut().zip(fitted) {
            for (frame, (dry, wet)) in dry.iter_mut().zip(wet).enumerate() {
                let share = reached(frame + 1) as f32 / length as f32;
                *dry = *dry * (1.0 - share) + *wet * share;
            }
        }
    }
}

/// Copies a left and a right channel into the one or two channels of `to`. A mono destination gets
/// half the sum of left and right, so that a centred sound keeps its level. A source that is too
/// short is padded with silence.
fn fit(from: [&[f32]; 2], to: &mut [&mut [f32]]) {
    for (to, from) in to.iter_mut().zip(from) {
        let (copied, padding) = to.split_at_mut(from.len());
        copied.copy_from_slice(from);
        padding.fill(0.0);
    }
    if let [mono] = to
        && !std::ptr::eq(from[0], from[1])
    {
        let right = from[1].iter().chain(std::iter::repeat(&0.0));
        mono.iter_mut().zip(right).for_each(|(left, right)| *left = 0.5 * *left + 0.5 * right);
    }
}

/// Silences NaN, infinity and subnormal samples, and returns whether there was NaN or infinity. The
/// tests use the samples' bits, because a guest may have set the CPU to treat subnormals as 0,
/// which would hide them from a floating-point comparison.
fn silence_harmful(samples: &mut [f32]) -> bool {
    let size = |sample: &f32| sample.to_bits() & !(1 << 31);
    let is_subnormal =
        |sample: &f32| size(sample).wrapping_sub(1) < f32::MIN_POSITIVE.to_bits() - 1;
    let is_endless = |sample: &f32| size(sample) >= f32::INFINITY.to_bits();
    let is_harmful = |sample: &f32| is_subnormal(sample) | is_endless(sample);
    // This scan nearly always finds nothing. It has no early exit, so that the compiler can
    // vectorise it.
    if !samples.iter().fold(false, |found, sample| found | is_harmful(sample)) {
        return false;
    }
    let had_endless = samples.iter().any(is_endless);
    samples.iter_mut().filter(|sample| is_harmful(sample)).for_each(|sample| *sample = 0.0);
    had_endless
}
