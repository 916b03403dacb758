//! Seconds of stereo sound, for the effects that reach far back.

/// Left and right. A mono sound is the same on both.
pub(crate) type Frame = [f32; 2];

/// What has not been written since it was cleared reads as silence, so clearing takes no time.
#[derive(Debug, Clone)]
pub(crate) struct Ring {
    frames: Box<[Frame]>,
    /// Where the next frame goes.
    head: usize,
    written: usize,
}

impl Ring {
    pub fn new(length: usize) -> Self {
        // Zeros would be left for the system to supply page by page, on the audio thread.
        Self { frames: vec![[-0.0; 2]; length].into(), head: 0, written: 0 }
    }

    pub fn clear(&mut self) {
        self.written = 0;
    }

    /// Pushes the frames of two channels, which are shorter than the ring.
    #[inline(always)]
    pub fn extend(&mut self, left: &[f32], right: &[f32]) {
        let (length, count) = (self.frames.len(), left.len());
        let before_wrap = count.min(length - self.head);
        for (first, part) in [(self.head, 0..before_wrap), (0, before_wrap..count)] {
            let pairs = left[part.clone()].iter().zip(&right[part]);
            for (frame, (&left, &right)) in self.frames[first..].iter_mut().zip(pairs) {
                // Without −0, reading at a whole delay gives the same bits with interpolation or not.
                *frame = [left + 0.0, right + 0.0];
            }
        }
        self.head =
            if before_wrap == length - self.head { count - before_wrap } else { self.head + count };
        self.written = (self.written + count).min(length);
    }

    /// The frame that was pushed `age` frames before the latest.
    #[inline(always)]
    pub fn back(&self, age: usize) -> Frame {
        if age >= self.written {
            return [0.0; 2];
        }
        let wrap = if age < self.head { 0 } else { self.frames.len() };
        self.frames[self.head + wrap - 1 - age]
    }

    /// That frame and the next, `count` in all, if they have been written and do not wrap.
    #[inline(always)]
    pub fn run(&self, age: usize, count: usize) -> Option<&[Frame]> {
        let end = self.head + if age < self.head { 0 } else { self.frames.len() };
        (age < self.written).then(|| self.frames.get(end - 1 - age..end - 1 - age + count))?
    }

    /// Copies that frame and the next, which must all have been pushed.
    #[inline(always)]
    pub fn read(&self, age: usize, out: &mut [Frame]) {
        match self.run(age, out.len()) {
            Some(frames) => out.copy_from_slice(frames),
            None => (0..).zip(out).for_each(|(index, frame)| *frame = self.back(age - index)),
        }
    }
}

/// `part` of the way from one frame to another, along a curve with no corner at either end.
#[inline(always)]
pub(crate) fn crossfade(from: Frame, to: Frame, part: f32) -> Frame {
    let part = part * part * (3.0 - 2.0 * part);
    [from[0] + (to[0] - from[0]) * part, from[1] + (to[1] - from[1]) * part]
}
