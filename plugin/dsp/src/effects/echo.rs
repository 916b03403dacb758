//! Echo: a synced delay, whose send a lane can throw.

use super::control::Control;
use super::description::{Effect, Frames, Section, Stage};
use super::fade::{Fade, blend};
use super::knob::{Base, FromBottom, Knob, Measure, Ramp};
use super::ring::{self, Frame, Ring, crossfade};
use super::svf::FLUSH_SAMPLES;
use crate::Settings;
use crate::math::unit;
use crate::schema::row::{PART, SWITCH, choice, row};
use crate::settings::Division;

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Echo,
    rows: &[
        row!(Echo, "echo.division", "Division", patch.echo.division, choice::<Division>(),
            "The time between repeats. One that is over 2 s is halved until it fits.").added(3),
        row!(Echo, "echo.feedback", "Feedback", patch.echo.feedback, PART,
            "How much of each repeat comes round again. It is limited, and cannot run away.").added(3),
        row!(Echo, "echo.tone", "Tone", patch.echo.tone, PART,
            "From dark repeats to ones as bright as the input.").added(3),
        row!(Echo, "echo.pingpong", "Ping-Pong", patch.echo.pingpong, SWITCH,
            "Repeats come from the left and the right in turn. It does nothing on a mono track.").added(3),
    ],
    knobs: &[Knob {
        number: 9,
        base: Base::Setting {
            row: row!(Echo, "fx.echo", "Echo", patch.fx.echo, PART,
                "How much of the sound is sent to the echo. What is already in it rings on.")
                .named("Echo").added(3),
            travel: |fx| fx.echo,
        },
        depth_key: "to.echo",
        depth_help: "How much of the echo's send the lane covers, to throw some notes and not others.",
        measure: Measure::of::<FromBottom>(),
        ramp: Ramp::Declick,
    }],
    switch: None,
    new: |sample_rate| Box::new(Echo::new(sample_rate)),
};

const LONGEST_SECONDS: f64 = 2.0;
/// A new delay is crossfaded to over this time, which unlike a glide bends no pitch.
const CHANGE_SECONDS: f64 = 0.03;
/// The time constant of the low-pass at the bottom of the tone knob: 400 Hz.
const DARKEST_SECONDS: f64 = 0.0004;
/// That of the high-pass which keeps DC from piling up in the loop: 5 Hz.
const DC_SECONDS: f64 = 0.032;
/// What is fed back is untouched up to this level, and never reaches twice it.
const KNEE: f32 = 0.5;
/// Below −140 dBFS a tail is over.
const SILENCE: f32 = 1e-7;

#[derive(Debug)]
struct Echo {
    ring: Ring,
    sample_rate: f64,
    repeats_per_beat: f64,
    /// The delay in samples, or 0 until there is one.
    delay: usize,
    /// The delay that is fading out, and for how many more samples.
    leaving: (usize, usize),
    change_samples: usize,
    feedback: Fade,
    pole: Fade,
    pingpong: Fade,
    toned: Frame,
    offset: Frame,
    /// How many frames in a row have gone in silent.
    silent: usize,
}

impl Echo {
    fn new(sample_rate: f64) -> Self {
        Self {
            ring: Ring::new((LONGEST_SECONDS * sample_rate) as usize + 1),
            sample_rate,
            repeats_per_beat: 1.0,
            delay: 0,
            leaving: (0, 0),
            change_samples: (CHANGE_SECONDS * sample_rate) as usize,
            feedback: Fade::new(sample_rate),
            pole: Fade::new(sample_rate),
            pingpong: Fade::new(sample_rate),
            toned: [0.0; 2],
            offset: [0.0; 2],
            silent: usize::MAX,
        }
    }

    /// In whole samples, so that no repeat is dulled by interpolation.
    fn wanted_delay(&self, tempo: f64) -> usize {
        let mut seconds = 60.0 / (tempo * self.repeats_per_beat);
        while seconds > LONGEST_SECONDS {
            seconds /= 2.0;
        }
        ((seconds * self.sample_rate + 0.5) as usize).max(1)
    }
}

impl Stage for Echo {
    fn set(&mut self, settings: &Settings, at_once: bool) {
        let echo = &settings.echo;
        let darkness = 1.0 - unit(echo.tone);
        let pole = libm::exp(-(darkness * darkness * DARKEST_SECONDS * self.sample_rate).recip());
        let at_once = at_once || !self.is_ringing();
        self.repeats_per_beat = echo.division.steps_per_beat();
        self.feedback.aim(unit(echo.feedback) as f32, at_once);
        self.pole.aim(pole as f32, at_once);
        self.pingpong.aim(echo.pingpong.into(), at_once);
    }

    fn clear(&mut self, _: bool) {
        self.ring.clear();
        (self.delay, self.leaving.1, self.silent) = (0, 0, usize::MAX);
        (self.toned, self.offset) = ([0.0; 2], [0.0; 2]);
    }

    fn is_ringing(&self) -> bool {
        // A longer delay could still find what is anywhere in the ring.
        self.silent < (LONGEST_SECONDS * self.sample_rate) as usize + self.change_samples
    }

    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        let wanted = self.wanted_delay(at.lanes.playhead.tempo);
        if self.delay == 0 {
            self.delay = wanted;
        }
        let fades = [&mut self.feedback, &mut self.pole, &mut self.pingpong];
        let [feedback, pole, pingpong] = fades.map(|fade| {
            fade.advance(at.count);
            fade.signal().read(at.count)
        });
        let (send, is_stereo) = (knobs[0].signal().read(at.count), channels.len() == 2);
        let per_sample = (self.change_samples as f32).recip();
        let leak = (DC_SECONDS * self.sample_rate).recip() as f32;
        let (mut toned, mut offset) = (self.toned, self.offset);
        for index in 0..at.count {
            if self.delay != wanted && self.leaving.1 == 0 {
                (self.leaving, self.delay) = ((self.delay, self.change_samples), wanted);
            }
            let mut delayed = self.ring.back(self.delay - 1);
            if self.leaving.1 > 0 {
                self.leaving.1 -= 1;
                let old = self.ring.back(self.leaving.0 - 1);
                delayed = crossfade(delayed, old, self.leaving.1 as f32 * per_sample);
            }
            let (mut input, mut fed) = (ring::read(channels, index), [0.0; 2]);
            for side in 0..2 {
                toned[side] = delayed[side] * (1.0 - pole[index]) + toned[side] * pole[index];
                fed[side] = toned[side] - offset[side];
                offset[side] += fed[side] * leak;
            }
            ring::write(channels, index, [input[0] + toned[0], input[1] + toned[1]]);

            let part = pingpong[index];
            if part > 0.0 && is_stereo {
                input =
                    [blend(input[0], 0.5 * (input[0] + input[1]), part), input[1] * (1.0 - part)];
                fed = [blend(fed[0], fed[1], part), blend(fed[1], fed[0], part)];
            }
            let sent = |side: usize| {
                heard(send[index] * input[side] + limited(feedback[index] * fed[side]))
            };
            let sent = [sent(0), sent(1)];
            self.ring.push(sent);
            self.silent = if sent == [0.0; 2] { self.silent.saturating_add(1) } else { 0 };
            if (at.lanes.playhead.now + index as i64) % FLUSH_SAMPLES as i64 == 0 {
                (toned, offset) = (toned.map(heard), offset.map(heard));
            }
        }
        (self.toned, self.offset) = (toned, offset);
    }
}

#[inline(always)]
fn heard(sample: f32) -> f32 {
    if sample.abs() > SILENCE { sample } else { 0.0 }
}

#[inline(always)]
fn limited(sample: f32) -> f32 {
    if sample.abs() <= KNEE {
        sample
    } else {
        (2.0 * KNEE - KNEE * KNEE / sample.abs()).copysign(sample)
    }
}
