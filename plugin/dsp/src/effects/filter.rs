//! Filter: one section for 12 dB an octave, and a second after it for 24.

use super::control::Control;
use super::description::{Effect, Frames, Section, Stage};
use super::fade::Fade;
use super::knob::{Base, FromBottom, Knob, Measure, Ramp};
use super::svf::Svf;
use crate::Settings;
use crate::schema::row::{PART, choice, frequency, row};
use crate::settings::{FilterMode, Fx, Slope, Target};
use crate::signal::Signal;

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Filter,
    rows: &[row!(Fx, "fx.filter", "Filter", patch.fx.filter, choice::<FilterMode>(),
        "What the filter lets through."),
        row!(Fx, "fx.slope", "Slope", patch.fx.slope, choice::<Slope>(),
            "How steeply the filter cuts, in decibels an octave.")
            .when(|s, _| is_on(&s.fx)).with_places(4).added(3)],
    knobs: &[Knob {
        number: Target::Cutoff as usize,
        base: Base::Setting {
            row: row!(Fx, "fx.cutoff_hz", "Cutoff", patch.fx.cutoff_hz, frequency(Fx::CUTOFF_HZ.0, Fx::CUTOFF_HZ.1),
                "The filter's frequency.")
                .when(|s, _| is_on(&s.fx)),
            travel: cutoff_travel,
        },
        depth_key: "to.cutoff",
        depth_help: "How much of the cutoff's ten octaves the lane covers, while the filter is on.",
        measure: Measure::of::<FromBottom>(),
        ramp: Ramp::Declick,
    }, Knob {
        number: Target::Resonance as usize,
        base: Base::Setting {
            row: row!(Fx, "fx.resonance", "Resonance", patch.fx.resonance, PART,
                "How much the filter rings at its cutoff, or how narrow its band or notch is.")
                .when(|s, _| is_on(&s.fx)),
            travel: |fx| fx.resonance,
        },
        depth_key: "to.resonance",
        depth_help: "How much of the resonance knob's travel the lane covers, while the filter is on.",
        measure: Measure::of::<FromBottom>(),
        ramp: Ramp::Declick,
    }],
    switch: Some(|settings| is_on(&settings.fx)),
    new: |sample_rate| Box::new(Filter::new(sample_rate)),
};

fn is_on(fx: &Fx) -> bool {
    fx.filter != FilterMode::Off
}

fn cutoff_travel(fx: &Fx) -> f64 {
    let (low_hz, high_hz) = Fx::CUTOFF_HZ;
    libm::log2(fx.cutoff_hz / low_hz) / libm::log2(high_hz / low_hz)
}

#[derive(Debug)]
struct Filter {
    first: Svf,
    second: Svf,
    /// The part of the resonance that the second has. Two peaks would multiply, so in a low-pass
    /// or a high-pass it is flat. A band or a notch has no peak, and is as narrow in both.
    share: Fade,
    resonance: Signal,
}

impl Filter {
    fn new(sample_rate: f64) -> Self {
        Self {
            first: Svf::new(sample_rate),
            second: Svf::new(sample_rate),
            share: Fade::new(sample_rate),
            resonance: Signal::default(),
        }
    }
}

impl Stage for Filter {
    fn set(&mut self, Settings { fx, .. }: &Settings, at_once: bool) {
        let second_is_idle = self.second.frames_left() == 0;
        if second_is_idle {
            self.second.clear();
        }
        self.first.set_mode(fx.filter, at_once);
        self.second
            .set_mode(if fx.slope == Slope::Db24 { fx.filter } else { FilterMode::Off }, at_once);
        let shares = matches!(fx.filter, FilterMode::Band | FilterMode::Notch);
        self.share.aim(shares.into(), at_once || second_is_idle);
    }

    fn clear(&mut self, _: bool) {
        self.first.clear();
        self.second.clear();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        let (cutoff, resonance) = (knobs[0].signal(), knobs[1].signal());
        self.first.process(channels, [cutoff, resonance], at.count);
        let count = at.count.min(self.second.frames_left());
        if count == 0 {
            return;
        }
        self.share.advance(count);
        let resonance = match self.share.signal().held() {
            Some(1.0) => resonance,
            Some(_) => {
                self.resonance.hold(0.0);
                &self.resonance
            }
            None => {
                let pairs = resonance.read(count).iter().zip(self.share.signal().read(count));
                for (out, (resonance, share)) in self.resonance.write(count).iter_mut().zip(pairs) {
                    *out = resonance * share;
                }
                &self.resonance
            }
        };
        self.second.process(channels, [cutoff, resonance], count);
    }
}
