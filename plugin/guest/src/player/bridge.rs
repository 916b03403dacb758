//! Bridges the jump that a guest leaves if it is taken away without having been faded out. That
//! happens when a host stops the audio while it loads a song.

/// Lets the guest's last contribution to the sound die away in a straight line.
pub(super) struct Bridge {
    /// The length of the line, in frames.
    length: usize,
    /// How far the guest's sound was from the dry sound, on the last frame of the latest piece.
    gap: [f32; 2],
    /// The gap that is being closed, and how many frames of the line are left.
    closing: ([f32; 2], usize),
}

impl Bridge {
    pub fn new(length: usize) -> Self {
        Self { length, gap: [0.0; 2], closing: ([0.0; 2], 0) }
    }

    /// Begins to close the gap, if the guest has left one.
    pub fn begin(&mut self) {
        if self.gap != [0.0; 2] {
            self.closing = (std::mem::take(&mut self.gap), self.length);
        }
    }

    /// Notes the gap between `audio` and the `dry` last frame, and adds what is left of the line.
    pub fn process(&mut self, audio: &mut [&mut [f32]], dry: [f32; 2]) {
        let wet = last_frame(audio);
        self.gap = [0, 1].map(|side| wet[side] - dry[side]);
        // The input may hold NaN, which must not outlast itself.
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

/// The last sample of the left and the right channel, which in mono are one.
pub(super) fn last_frame(audio: &[&mut [f32]]) -> [f32; 2] {
    [&audio[0], &audio[audio.len() - 1]].map(|channel| channel[channel.len() - 1])
}
