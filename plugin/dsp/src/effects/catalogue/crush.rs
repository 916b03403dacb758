//! Crush: lowers the sample rate and the bit depth.
//!
//! The rate is lowered by repeating each sample whose song position is a multiple of a power of
//! two. Rates in between are a crossfade between the two nearest powers. A free-running
//! sample-and-hold would be simpler, but would sound different on every playback.

use crate::effects::interface::{
    Base, Control, Effect, Frames, FromBottom, Knob, Measure, Ramp, Section, Stage,
};
use crate::effects::parts::history::{History, extend_each};
use crate::math::{exp2_f32, round_f32, within};
use crate::schema::row::{PART, row};
use crate::settings::Target;
use crate::signal::{MAX_FRAMES, Samples};
use crate::simd::aligned::AlignedArray;
use crate::simd::{map_into, run_length, vectorised};

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Character,
    rows: &[],
    knobs: &[Knob {
        number: Target::Crush as usize,
        base: Base::Setting {
            row: row!(Fx, "fx.crush", "Crush", patch.fx.crush, PART,
                "Lowers the bit depth and the sample rate together."),
            travel: |fx| fx.crush,
        },
        depth_key: "to.crush",
        depth_help: "How far the lane turns the Crush knob.",
        measure: Measure::of::<FromBottom>(),
        ramp: Ramp::Declick,
    }],
    switch: None,
    new: |sample_rate| Box::new(Crush::new(sample_rate)),
};

/// The reference sample rate. Turning the knob up halves it as many as [`HALVINGS`] times, down to
/// 3 kHz. If the host runs at another rate, the number of halvings is adjusted by the nearest whole
/// number of octaves, so that the effect sounds much the same at every rate.
const RATE_HZ: f64 = 48_000.0;
const HALVINGS: f32 = 4.0;
/// The bit depth at the bottom of the knob and at the top. With fewer than 4 bits, quiet sounds
/// would vanish.
const BITS: (f32, f32) = (12.0, 4.0);
/// The effect fades in over this first fraction of the knob's travel, so that the sound is clean at
/// 0. Two things fade in: the reduction in bit depth, and the correction to the downsampling that
/// is needed when the host's sample rate is not [`RATE_HZ`].
const FADE_IN: f32 = 1.0 / 16.0;

#[derive(Debug)]
struct Crush {
    histories: [History; 2],
    /// How many octaves the sample rate is above [`RATE_HZ`].
    octaves: f32,
    past: usize,
    scratch: Scratch,
}

#[derive(Debug, Default)]
struct Scratch {
    /// For each sample, how many times the sample rate is halved. `wholes` has the whole number,
    /// and `parts` the fraction.
    wholes: Samples,
    parts: Samples,
    levels: Samples,
    /// Working space for the audio at the two reduced sample rates that are crossfaded, the higher
    /// rate first. The 16 extra samples let the audio be extended at both ends to whole
    /// sample-and-hold periods.
    held: [AlignedArray<f32, { MAX_FRAMES + 16 }>; 2],
}

impl Crush {
    fn new(sample_rate: f64) -> Self {
        let octaves = libm::round(libm::log2(sample_rate / RATE_HZ)) as f32;
        let past = 4 << (HALVINGS + octaves) as usize;
        let scratch = Scratch::default();
        Self { histories: [History::new(past), History::new(past)], octaves, past, scratch }
    }
}

impl Stage for Crush {
    fn clear(&mut self, _: bool) {
        self.histories.iter_mut().for_each(History::clear);
    }

    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        let (amounts, song_sample) =
            (knobs[0].signal().read(at.count), at.lanes.playhead.song_sample());
        let (frames, octaves, past) = (amounts.len(), self.octaves, self.past);
        let Scratch { wholes, parts, levels, held: [fine, coarse] } = &mut self.scratch;
        vectorised!({
            let halved = move |amount: f32| {
                let first = within(amount * FADE_IN.recip(), 0.0, 1.0) * octaves;
                within(within(amount, 0.0, 1.0) * HALVINGS + first, 0.0, f32::MAX)
            };
            for ((whole, part), &amount) in wholes.iter_mut().zip(parts.iter_mut()).zip(amounts) {
                *whole = round_f32(halved(amount) - 0.5);
                *part = halved(amount) - *whole;
            }
            map_into(
                amounts,
                levels,
                #[inline(always)]
                |amount| exp2_f32(BITS.0 - 1.0 + (BITS.1 - BITS.0) * amount),
            );
            let histories = extend_each(&mut self.histories, channels);
            let mut start = 0;
            while start < frames {
                let run = start..start + run_length(&wholes[start..frames]);
                let (period, position) =
                    (1 << wholes[start] as u32, (song_sample + start as i64) as usize);
                for (channel, history) in channels.iter_mut().zip(histories) {
                    let history = &history[..past + run.end];
                    let fine = hold(history, run.len(), position, period, fine);
                    let coarse = hold(history, run.len(), position, 2 * period, coarse);
                    quantise(
                        &mut channel[run.clone()],
                        [fine, coarse],
                        [&parts[start..], &levels[start..], &amounts[start..]],
                    );
                }
                start = run.end;
            }
        });
    }
}

/// Lowers the sample rate of the last `count` samples of `history`, and returns the result, using
/// `out` as working space. Each sample is replaced by the latest sample whose song position is a
/// multiple of `period`. `position` is the song position of the first of the `count` samples.
#[inline(never)]
fn hold<'a>(
    history: &'a [f32],
    count: usize,
    position: usize,
    period: usize,
    out: &'a mut [f32],
) -> &'a [f32] {
    #[inline(always)]
    fn repeat<const TIMES: usize>(samples: &[f32], out: &mut [f32]) {
        let ((whole, last), out) = (samples.as_chunks::<TIMES>(), out.as_chunks_mut::<TIMES>().0);
        map_into(whole, out, |hold| [hold[0]; TIMES]);
        map_into(last.get(..1).unwrap_or_default(), &mut out[whole.len()..], |sample| {
            [sample; TIMES]
        });
    }
    let lead = position & (period - 1);
    let samples = &history[history.len() - count - lead..];
    match period {
        1 => return samples,
        2 => vectorised!(repeat::<2>(samples, out)),
        4 => vectorised!(repeat::<4>(samples, out)),
        8 => vectorised!(repeat::<8>(samples, out)),
        _ => {
            let (first, rest) = out[..count].split_at_mut((period - lead).min(count));
            first.fill(samples[0]);
            vectorised!(for (out, hold) in
                rest.chunks_mut(period).zip(samples.chunks(period).skip(1))
            {
                out.fill(hold[0]);
            });
            return out;
        }
    }
    &out[lead..]
}

/// Crossfades from the `fine` signal to the `coarse` one, whose sample rate is lower, by the
/// fractions in `parts`. Then reduces the bit depth, by rounding to `levels` steps on each side of
/// 0. The rounding fades out as the knob's value, in `amounts`, nears 0.
#[inline(always)]
fn quantise(out: &mut [f32], [fine, coarse]: [&[f32]; 2], [parts, levels, amounts]: [&[f32]; 3]) {
    let controls = parts.iter().zip(levels).zip(amounts);
    for ((out, (fine, coarse)), ((part, levels), amount)) in
        out.iter_mut().zip(fine.iter().zip(coarse)).zip(controls)
    {
        let held = fine + (coarse - fine) * part;
        let error = round_f32(held * levels) / levels - held;
        *out = held + error * within(amount * FADE_IN.recip(), 0.0, 1.0);
    }
}
