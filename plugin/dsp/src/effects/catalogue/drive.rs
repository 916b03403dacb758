//! Drive: saturation by the curve `x / √(1 + g²x²)`, where `g` is the gain.
//!
//! To suppress aliasing, each output is the curve's mean between the previous input and the current
//! one, found from its antiderivative (Parker, Zavalishin and Le Bivic, DAFx 2016). That averaging
//! delays the sound by half a sample and dulls it, so it is applied only to the distortion: the
//! difference between the curve and the input. An asymmetric wave gives the distortion a DC offset,
//! which is filtered out.

use crate::effects::interface::{
    Base, Control, Effect, Frames, FromBottom, Knob, Measure, Ramp, Section, Stage,
};
use crate::effects::parts::one_pole::{OnePole, dc_pole};
use crate::effects::parts::tile::{AudioTiles, ControlTiles, Span};
use crate::schema::row::{PART, row};
use crate::signal::{MAX_FRAMES, Samples};
use crate::simd::{map_into, vectorised};

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Character,
    rows: &[],
    knobs: &[Knob {
        number: 8,
        base: Base::Setting {
            row: row!(Fx, "fx.drive", "Drive", patch.fx.drive, PART,
                "Adds saturation, from warm to fuzzy, and keeps the loudness about the same.").added(3),
            travel: |fx| fx.drive,
        },
        depth_key: "to.drive",
        depth_help: "How far the lane turns the Drive knob.",
        measure: Measure::of::<FromBottom>(),
        ramp: Ramp::Declick,
    }],
    switch: None,
    new: |sample_rate| Box::new(Drive::new(sample_rate)),
};

/// The make-up gain is chosen so that a sample of this size passes unchanged at any drive. A track
/// at about −18 dBFS RMS then keeps its loudness.
const PIVOT: f32 = 0.16;

#[derive(Debug)]
struct Drive {
    /// For each channel, the last input sample `x` of the previous segment, and `√(1 + g²x²)`,
    /// where `g` is the gain.
    last: [(f32, f32); 2],
    /// The square of the drive's gain at each sample, and the make-up gain at each sample.
    squares: Samples,
    makeups: Samples,
    /// One channel's inputs `x`, and `√(1 + g²x²)` for each, where `g` is the gain. Both arrays
    /// begin with the last sample of the previous segment.
    inputs: [f32; MAX_FRAMES + 1],
    roots: [f32; MAX_FRAMES + 1],
    /// Working space for each channel's distortion: what the drive adds to the input.
    added: [Samples; 2],
    /// The distortion of both channels, with its DC offset.
    lopsided: AudioTiles,
    /// The distortion of both channels, without its DC offset.
    level: AudioTiles,
    dc: OnePole,
    dc_pole: ControlTiles,
}

impl Drive {
    fn new(sample_rate: f64) -> Self {
        Self {
            last: [(0.0, 1.0); 2],
            squares: Default::default(),
            makeups: Default::default(),
            inputs: [0.0; MAX_FRAMES + 1],
            roots: [0.0; MAX_FRAMES + 1],
            added: Default::default(),
            lopsided: Default::default(),
            level: Default::default(),
            dc: OnePole::default(),
            dc_pole: dc_pole(sample_rate),
        }
    }
}

/// The gain `g` for the knob's `amount`. It rises gently from 0, is 5 at 0.6, and is 32 at the top.
#[inline(always)]
fn gain(amount: f32) -> f32 {
    let square = amount * amount;
    amount * (5.0 + 27.0 * square * square)
}

impl Stage for Drive {
    fn clear(&mut self, _: bool) {
        self.last = [(0.0, 1.0); 2];
        self.lopsided.clear();
        self.dc.clear();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        let (amounts, count) = (knobs[0].signal().read(at.count), at.count);
        let (squares, makeups) = (&mut self.squares[..count], &mut self.makeups[..count]);
        let (inputs, roots) = (&mut self.inputs[..=count], &mut self.roots[..=count]);
        let span = Span::new(at.lanes.playhead.now, count);
        vectorised!(simd => {
            map_into(amounts, squares, |amount| gain(amount) * gain(amount));
            map_into(squares, makeups, |square| (1.0 + square * (PIVOT * PIVOT)).sqrt());
            for ((channel, last), added) in channels.iter().zip(&mut self.last).zip(&mut self.added)
            {
                (inputs[0], roots[0]) = *last;
                inputs[1..].copy_from_slice(channel);
                for ((root, input), square) in roots[1..].iter_mut().zip(&**channel).zip(&*squares)
                {
                    *root = (1.0 + square * input * input).sqrt();
                }
                let pairs = inputs.iter().zip(&inputs[1..]).zip(roots.iter().zip(&roots[1..]));
                for ((added, makeup), (inputs, roots)) in added.iter_mut().zip(&*makeups).zip(pairs)
                {
                    *added = (inputs.0 + inputs.1) * (makeup / (roots.0 + roots.1) - 0.5);
                }
                *last = (inputs[count], roots[count]);
            }
            self.lopsided.write(simd, span, [&self.added[0], &self.added[1]]);
            self.dc.run(simd, span, &self.dc_pole, &self.lopsided, #[inline(always)] |place, added, [dc, _]| {
                place.of(&mut self.level).set(added - dc);
            });
            for (side, channel) in channels.iter_mut().enumerate() {
                self.level.add_to(simd, span, side, channel);
            }
        });
    }
}
