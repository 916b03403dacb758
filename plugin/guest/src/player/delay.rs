//! Delays the dry sound by the guest's latency, so that it lines up with the guest's output.

/// A delay of a whole number of samples, for up to two channels.
pub struct Delay {
    channels: [Box<[f32]>; 2],
    /// The index of the oldest sample.
    oldest: usize,
}

impl Delay {
    /// The longest latency that is compensated: over 20 seconds at 96 kHz. A longer latency is cut
    /// to this, so that a guest that reports a wrong figure cannot use up the memory.
    pub const MAX_FRAMES: usize = 1 << 21;

    /// Allocates a delay of `frames` samples.
    pub fn new(frames: usize) -> Self {
        let channel = || vec![0.0; frames.min(Self::MAX_FRAMES)].into();
        Self { channels: [channel(), channel()], oldest: 0 }
    }

    /// The length of the delay, in samples.
    pub fn frames(&self) -> usize {
        self.channels[0].len()
    }

    pub(super) fn clear(&mut self) {
        self.channels.iter_mut().for_each(|channel| channel.fill(0.0));
    }

    /// Delays `audio` in place, by swapping its samples with the oldest ones in the ring buffer.
    pub(super) fn process(&mut self, audio: &mut [&mut [f32]]) {
        let (length, frames) = (self.frames(), audio[0].len());
        let mut done = 0;
        while length > 0 && done < frames {
            let count = (frames - done).min(length - self.oldest);
            for (stored, audio) in self.channels.iter_mut().zip(&mut *audio) {
                stored[self.oldest..][..count].swap_with_slice(&mut audio[done..][..count]);
            }
            (done, self.oldest) = (done + count, (self.oldest + count) % length);
        }
    }
}
