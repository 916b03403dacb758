//! Drift: a short delay whose movement bends the pitch.

use crate::effects::interface::{
    Base, Control, Effect, Frames, FromBottom, Knob, Measure, Ramp, Section, Stage,
};
use crate::effects::parts::history::{History, extend_each};
use crate::effects::parts::lagrange::lagrange;
use crate::math::{round_f32, within};
use crate::schema::row::{PART, row};
use crate::settings::Target;
use crate::signal::Samples;
use crate::simd::{run_length, vectorised};

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Character,
    rows: &[],
    knobs: &[Knob {
        number: Target::Drift as usize,
        base: Base::Setting {
            row: row!(Fx, "fx.drift", "Drift", patch.fx.drift, PART,
                "A delay of up to 10 ms. Moving it bends the pitch, like worn tape."),
            travel: |fx| fx.drift,
        },
        depth_key: "to.drift",
        depth_help: "How far the lane turns the Drift knob, whose range is 10 ms. A jump becomes a glide.",
        measure: Measure::of::<FromBottom>(),
        ramp: Ramp::Glide,
    }],
    switch: None,
    new: |sample_rate| Box::new(Drift::new(sample_rate)),
};

/// The delay when the knob is fully up. Mixed with the dry sound, a delay of this length makes a
/// chorus.
const LONGEST_SECONDS: f64 = 0.01;

#[derive(Debug)]
struct Drift {
    histories: [History; 2],
    longest: f32,
    past: usize,
    /// How many more samples pass through undelayed after the effect starts, until the history
    /// holds enough samples to interpolate between.
    warming: usize,
    /// The delay at each sample, in samples.
    delays: Samples,
    /// Each sample's delay, rounded down to whole samples but at least 1. It decides which four
    /// samples are interpolated.
    wholes: Samples,
}

impl Drift {
    fn new(sample_rate: f64) -> Self {
        let longest = (LONGEST_SECONDS * sample_rate) as f32;
        // Rounded up to whole cache lines, so that the copies into the history are aligned.
        let past = (longest as usize + 4).next_multiple_of(16);
        let histories = [History::new(past), History::new(past)];
        Self {
            histories,
            longest,
            past,
            warming: 0,
            delays: Samples::default(),
            wholes: Samples::default(),
        }
    }
}

impl Stage for Drift {
    fn clear(&mut self, mid_sound: bool) {
        self.warming = if mid_sound { 3 } else { 0 };
        self.histories.iter_mut().for_each(History::clear);
    }

    /// Delays the channels by the time that the knob sets, interpolating between samples.
    /// Interpolation normally uses two samples on each side of the point that is read. For a delay
    /// of less than one sample it uses the newest four instead, so that it never needs a future
    /// sample and the plugin has no latency.
    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        let amounts = knobs[0].signal().read(at.count);
        let (frames, longest) = (amounts.len(), self.longest);
        let (delays, wholes) = (&mut self.delays[..frames], &mut self.wholes[..frames]);
        vectorised!({
            let most_whole = longest.floor();
            for ((delay, whole), amount) in delays.iter_mut().zip(&mut *wholes).zip(amounts) {
                *delay = amount * longest;
                *whole = within(round_f32(*delay - 0.5), 1.0, most_whole);
            }
            delays[..self.warming.min(frames)].fill(0.0);
            wholes[..self.warming.min(frames)].fill(1.0);
            let histories = extend_each(&mut self.histories, channels);
            // Process runs of samples whose delays have the same whole part. The delay takes at
            // least ten samples to change by one sample, so these runs are long.
            let mut start = 0;
            while start < frames {
                let count = run_length(&wholes[start..]);
                let oldest = self.past + start - wholes[start] as usize - 2;
                // Round the run's length up to a multiple of 16, because a whole SIMD vector is
                // faster than a few single samples. The next run overwrites the extra outputs.
                let end = frames.min(start + count.next_multiple_of(16));
                for (channel, history) in channels.iter_mut().zip(histories) {
                    let out = &mut channel[start..end];
                    interpolate(&history[oldest..], &delays[start..], wholes[start], out);
                }
                start += count;
            }
        });
        self.warming = self.warming.saturating_sub(frames);
    }
}

/// Fills `out` with audio from `history`, delayed by `delays`. `whole` is the whole number of
/// samples that those delays share. `history` must start `whole + 2` samples before the time of the
/// first output, because each output is interpolated from four consecutive samples.
#[inline(always)]
fn interpolate(history: &[f32], delays: &[f32], whole: f32, out: &mut [f32]) {
    let [a, b, c, d] = [0, 1, 2, 3].map(|tap| &history[tap..tap + out.len()]);
    let delays = &delays[..out.len()];
    for i in 0..out.len() {
        out[i] = lagrange([a[i], b[i], c[i], d[i]], delays[i] - whole);
    }
}
