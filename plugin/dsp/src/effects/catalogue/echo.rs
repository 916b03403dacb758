//! Echo: a delay synced to the tempo. A lane can control how much of the sound is sent into the
//! delay, so that only some notes echo.

use fearless_simd::Simd;

use crate::Settings;
use crate::effects::interface::{
    Base, Control, Effect, Frames, FromBottom, Knob, Measure, Ramp, Section, Stage,
};
use crate::effects::parts::fade::{Fade, blend};
use crate::effects::parts::one_pole::{OnePole, dc_pole};
use crate::effects::parts::ring::{Frame, Ring, crossfade};
use crate::effects::parts::tile::{AudioTiles, ControlTiles, Span};
use crate::math::unit;
use crate::schema::row::{PART, SWITCH, choice, row};
use crate::settings::Division;
use crate::signal::{MAX_FRAMES, Samples};
use crate::simd::aligned::AlignedArray;
use crate::simd::vectorised;

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Echo,
    rows: &[
        row!(Echo, "echo.division", "Division", patch.echo.division, choice::<Division>(),
            "The time between repeats. A time longer than 2 s is halved until it fits.").added(3),
        row!(Echo, "echo.feedback", "Feedback", patch.echo.feedback, PART,
            "How much of each repeat is fed back to repeat again. A limiter stops the feedback from running away.").added(3),
        row!(Echo, "echo.tone", "Tone", patch.echo.tone, PART,
            "The brightness of the repeats, from dark to as bright as the input.").added(3),
        row!(Echo, "echo.pingpong", "Ping-Pong", patch.echo.pingpong, SWITCH,
            "Repeats come from the left and the right in turn. It does nothing if the output is mono.").added(3),
    ],
    knobs: &[Knob {
        number: 9,
        base: Base::Setting {
            row: row!(Echo, "fx.echo", "Echo", patch.fx.echo, PART,
                "How much of the sound is sent to the echo. Repeats that have already started keep ringing when you turn it down.")
                .named("Echo").added(3),
            travel: |fx| fx.echo,
        },
        depth_key: "to.echo",
        depth_help: "How far the lane turns the Echo knob. Use it to send some notes to the echo and not others.",
        measure: Measure::of::<FromBottom>(),
        ramp: Ramp::Declick,
    }],
    switch: None,
    new: |sample_rate| Box::new(EchoStage::new(sample_rate)),
};

const LONGEST_SECONDS: f64 = 2.0;
/// When the delay time changes, the echo crossfades to the new one over this time. Gliding there
/// would bend the pitch.
const CHANGE_SECONDS: f64 = 0.03;
/// The time constant of the low-pass filter with the tone knob at the bottom. Its cutoff is 400 Hz.
const DARKEST_SECONDS: f64 = 0.0004;
/// The feedback is unchanged up to this level. Above it, a soft limiter keeps it below twice this
/// level.
const KNEE: f32 = 0.5;
/// A tail below this level, −140 dBFS, counts as silence.
const SILENCE: f32 = 1e-7;

#[derive(Debug)]
struct EchoStage {
    ring: Ring,
    sample_rate: f64,
    repeats_per_beat: f64,
    /// The delay in samples, or 0 if nothing has been processed since the last clear.
    delay: usize,
    /// The previous delay, which is fading out.
    old_delay: usize,
    /// How many more samples the fade from `old_delay` lasts.
    fade_left: usize,
    change_samples: usize,
    feedback: Fade,
    pole: Fade<ControlTiles>,
    pingpong: Fade,
    tone: OnePole,
    /// Removes DC, which would otherwise build up in the feedback loop.
    dc: OnePole,
    dc_pole: ControlTiles,
    /// How many silent frames have been written to the delay line since the last one with sound.
    silent: usize,
    /// A run of frames read from the delay line.
    frames: AlignedArray<Frame, MAX_FRAMES>,
    /// The frames read from the delay line, laid out as tiles for the filters.
    delayed: AudioTiles,
    /// The delayed sound after the tone filter. This is the echo that is heard.
    toned: AudioTiles,
    /// The echo after the tone filter, with its DC offset removed. This is what is fed back.
    level: AudioTiles,
    /// Working space for two channels. After [`send`](Self::send) it holds what was written to the
    /// delay line.
    runs: [Samples; 2],
}

impl EchoStage {
    fn new(sample_rate: f64) -> Self {
        Self {
            ring: Ring::new((LONGEST_SECONDS * sample_rate) as usize + 1),
            sample_rate,
            repeats_per_beat: 1.0,
            delay: 0,
            old_delay: 0,
            fade_left: 0,
            change_samples: (CHANGE_SECONDS * sample_rate) as usize,
            feedback: Fade::new(sample_rate),
            pole: Fade::new(sample_rate),
            pingpong: Fade::new(sample_rate),
            tone: OnePole::default(),
            dc: OnePole::default(),
            dc_pole: dc_pole(sample_rate),
            silent: usize::MAX,
            frames: Default::default(),
            delayed: Default::default(),
            toned: Default::default(),
            level: Default::default(),
            runs: Default::default(),
        }
    }

    /// The delay in samples that the echo's division gives at `tempo`, halved until it is no longer
    /// than [`LONGEST_SECONDS`]. It is rounded to whole samples, because interpolation would dull
    /// each repeat.
    fn wanted_delay(&self, tempo: f64) -> usize {
        let mut seconds = 60.0 / (tempo * self.repeats_per_beat);
        while seconds > LONGEST_SECONDS {
            seconds /= 2.0;
        }
        ((seconds * self.sample_rate + 0.5) as usize).max(1)
    }

    /// Reads the next frames from the delay line, crossfading if the delay time has changed.
    /// Filters them into `toned`, which is heard, and `level`, which is fed back. `span` must be no
    /// longer than the delay, or some of those frames would not have been written yet.
    #[inline(always)]
    fn read<S: Simd>(&mut self, simd: S, span: Span) {
        let frames = &mut self.frames[..span.frames];
        self.ring.read(self.delay - 1, frames);
        let (old_delay, left) = (self.old_delay, &mut self.fade_left);
        for (index, frame) in frames.iter_mut().enumerate().take(*left) {
            *left -= 1;
            let part = *left as f32 * (self.change_samples as f32).recip();
            *frame = crossfade(*frame, self.ring.back(old_delay - 1 - index), part);
        }
        let [left, right] = &mut self.runs;
        for (frame, (left, right)) in frames.iter().zip(left.iter_mut().zip(right.iter_mut())) {
            [*left, *right] = *frame;
        }
        self.delayed.write(simd, span, [left, right]);
        self.pole.advance(span);
        self.tone.run(
            simd,
            span,
            self.pole.values(),
            &self.delayed,
            #[inline(always)]
            |place, _, [_, toned]| place.of(&mut self.toned).set(toned),
        );
        self.dc.run(
            simd,
            span,
            &self.dc_pole,
            &self.toned,
            #[inline(always)]
            |place, toned, [dc, _]| place.of(&mut self.level).set(toned - dc),
        );
    }

    /// Writes the input, scaled by `sends`, and the feedback to the delay line, and counts how long
    /// they have been silent. In ping-pong mode, the input goes to the left and the feedback swaps
    /// sides. A mono sound is passed as both `left` and `right`.
    #[inline(always)]
    fn send<S: Simd>(
        &mut self,
        simd: S,
        span: Span,
        [left, right, sends]: [&[f32]; 3],
        is_stereo: bool,
    ) {
        let count = span.frames;
        for (side, run) in self.runs.iter_mut().enumerate() {
            self.level.read(simd, span, side, run);
        }
        self.feedback.advance(count);
        self.pingpong.advance(count);
        let (feedbacks, parts) =
            (self.feedback.values().read(count), self.pingpong.values().read(count));
        let (left, right, sends) = (&left[..count], &right[..count], &sends[..count]);
        let [to_left, to_right] = &mut self.runs;
        let (to_left, to_right) = (&mut to_left[..count], &mut to_right[..count]);
        let sent =
            |i: usize, input: f32, fed: f32| heard(sends[i] * input + limited(feedbacks[i] * fed));
        if !is_stereo || self.pingpong.values().held() == Some(0.0) {
            for i in 0..count {
                (to_left[i], to_right[i]) =
                    (sent(i, left[i], to_left[i]), sent(i, right[i], to_right[i]));
            }
        } else {
            for i in 0..count {
                let (part, fed_left, fed_right) = (parts[i], to_left[i], to_right[i]);
                let middle = blend(left[i], 0.5 * (left[i] + right[i]), part);
                to_left[i] = sent(i, middle, blend(fed_left, fed_right, part));
                to_right[i] = sent(i, right[i] * (1.0 - part), blend(fed_right, fed_left, part));
            }
        }
        self.ring.extend(to_left, to_right);
        // A check for any non-zero frame can be vectorised, but a search for the last such frame
        // cannot. So check first, and search only if there is one to find.
        let sounds = |(left, right): (&f32, &f32)| (*left != 0.0) | (*right != 0.0);
        let mut frames = to_left.iter().zip(&*to_right);
        let any = frames.clone().fold(false, |any, frame| any | sounds(frame));
        let latest = any.then(|| frames.rposition(sounds)).flatten();
        self.silent = latest.map_or(self.silent.saturating_add(count), |latest| count - 1 - latest);
    }
}

impl Stage for EchoStage {
    fn set(&mut self, settings: &Settings, at_once: bool) {
        let echo = &settings.echo;
        let darkness = 1.0 - unit(echo.tone);
        let pole = libm::exp(-(darkness * darkness * DARKEST_SECONDS * self.sample_rate).recip());
        let at_once = at_once || !self.is_ringing();
        self.repeats_per_beat = echo.division.steps_per_beat();
        self.feedback.aim(unit(echo.feedback) as f32, at_once);
        self.pole.aim(heard(pole as f32), at_once);
        self.pingpong.aim(echo.pingpong.into(), at_once);
    }

    fn clear(&mut self, _: bool) {
        self.ring.clear();
        (self.delay, self.fade_left, self.silent) = (0, 0, usize::MAX);
        self.delayed.clear();
        self.pole.clear();
        self.tone.clear();
        self.dc.clear();
    }

    fn is_ringing(&self) -> bool {
        // The user could still lengthen the delay time and so hear older sound. The tail therefore
        // lasts until the whole delay line is silent.
        self.silent < (LONGEST_SECONDS * self.sample_rate) as usize + self.change_samples
    }

    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        let wanted = self.wanted_delay(at.lanes.playhead.tempo);
        if self.delay == 0 {
            self.delay = wanted;
        }
        let (sends, mut start) = (knobs[0].signal().read(at.count), 0);
        vectorised!(simd => while start < at.count {
            if self.delay != wanted && self.fade_left == 0 {
                (self.old_delay, self.fade_left) = (self.delay, self.change_samples);
                self.delay = wanted;
            }
            let mut count = self.delay.min(at.count - start);
            if self.fade_left > 0 {
                count = count.min(self.old_delay).min(self.fade_left);
            }
            let span = Span::new(at.lanes.playhead.now + start as i64, count);
            let (left, right) = (&channels[0][start..], &channels[channels.len() - 1][start..]);
            self.read(simd, span);
            self.send(simd, span, [left, right, &sends[start..]], channels.len() == 2);
            for (side, channel) in channels.iter_mut().enumerate() {
                self.toned.add_to(simd, span, side, &mut channel[start..]);
            }
            start += count;
        });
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
