//! Prevents a click when a guest is removed without having been faded out, which happens when a
//! host stops the audio while it loads a song. The output would otherwise jump from the guest's
//! sound to the dry sound.

/// Adds the last difference between the guest's sound and the dry sound to the output, and ramps
/// that offset linearly down to zero.
pub(super) struct Bridge {
    /// The length of the ramp, in frames.
    length: usize,
    /// The output minus the dry sound, for left and right, on the last frame that was processed.
    gap: [f32; 2],
    /// The offset that the current ramp began with, and how many frames of the ramp are left.
    closing: ([f32; 2], usize),
}

impl Bridge {
    pub fn new(length: usize) -> Self {
        Self { length, gap: [0.0; 2], closing: ([0.0; 2], 0) }
    }

    /// Starts the ramp, unless the output was already the same as the dry sound.
    pub fn begin(&mut self) {
        if self.gap != [0.0; 2] {
            self.closing = (std::mem::take(&mut self.gap), self.length);
        }
    }

    /// Records how far the last frame of `audio` is from `dry`, the same frame of the dry sound.
    /// Then adds any ramp that is in progress to `audio`.
    pub fn process(&mut self, audio: &mut [&mut [f32]], dry: [f32; 2]) {
        let wet = last_frame(audio);
        self.gap = [0, 1].map(|side| wet[side] - dry[side]);
        // The input may hold NaN or infinity, which a ramp would spread over later frames.
        self.gap = self.gap.map(|gap| if gap.is_finite() { gap } else { 0.0 });

        let (gaps, left) = self.closing;
        for (channel, gap) in audio.iter_mut().zip(gaps) {
            for (sample, left) in channel.iter_mut().zip((0..left).rev()) {
                *sample += gap * left as f32 / self.length as f32;
            }
        }
        self.closing.1 = left.saturating_sub(audio[0].len());
    }
}

/// The last sample of the left and the right channel. Mono audio gives the same sample for both.
pub(super) fn last_frame(audio: &[&mut [f32]]) -> [f32; 2] {
    [&audio[0], &audio[audio.len() - 1]].map(|channel| channel[channel.len() - 1])
}
