//! The shapes of a move from one value to another.

use crate::choice::choice;
use crate::math::{exp2, sin_turns, unit};

choice! {
    /// The shape of a move. The curves are Robert Penner's easing functions, with smoothstep and
    /// Ken Perlin's smootherstep.
    Ease {
        /// One speed throughout.
        Linear = "linear",
        /// Starts gently.
        InQuad = "in-quad",
        /// Lands gently.
        OutQuad = "out-quad",
        /// Starts and lands gently.
        InOutQuad = "in-out-quad",
        /// Starts more gently than `InQuad`.
        InCubic = "in-cubic",
        /// Lands more gently than `OutQuad`.
        OutCubic = "out-cubic",
        /// Starts and lands more gently than `InOutQuad`.
        InOutCubic = "in-out-cubic",
        /// Barely moves at first, then speeds up exponentially.
        InExpo = "in-expo",
        /// Moves fast at first, then slows exponentially, like a plucked envelope.
        OutExpo = "out-expo",
        /// Overshoots and rings.
        Elastic = "elastic",
        /// Arrives early and rebounds three times.
        Bounce = "bounce",
        /// An S-curve that is smooth at both ends.
        Smoothstep = "smoothstep",
        /// An S-curve with flatter ends than `Smoothstep`.
        Smootherstep = "smootherstep",
    }
}

impl Ease {
    /// The fraction of the distance covered when `progress` of the time has passed. It is exactly 0
    /// at 0 and exactly 1 at 1. Only `Elastic` overshoots 1.
    ///
    /// ```
    /// assert_eq!(fermata_dsp::generators::Ease::InQuad.at(0.5), 0.25);
    /// ```
    #[inline(always)]
    pub fn at(self, progress: f64) -> f64 {
        let p = unit(progress);
        let left = 1.0 - p;
        match self {
            Self::Linear => p,
            Self::InQuad => p * p,
            Self::OutQuad => 1.0 - left * left,
            Self::InOutQuad if p < 0.5 => 2.0 * p * p,
            Self::InOutQuad => 1.0 - 2.0 * left * left,
            Self::InCubic => p * p * p,
            Self::OutCubic => 1.0 - left * left * left,
            Self::InOutCubic if p < 0.5 => 4.0 * p * p * p,
            Self::InOutCubic => 1.0 - 4.0 * left * left * left,
            Self::InExpo => swell(p),
            Self::OutExpo => 1.0 - swell(left),
            Self::Elastic if p == 0.0 => 0.0,
            Self::Elastic => 1.0 - swell(left) * sin_turns(p / 0.3 + 0.25),
            Self::Bounce => bounce(p),
            Self::Smoothstep => p * p * (3.0 - 2.0 * p),
            Self::Smootherstep => p * p * p * (p * (p * 6.0 - 15.0) + 10.0),
        }
    }
}

/// An exponential rise from 0 to 1, through ten doublings, as `p` goes from 0 to 1. It is lowered
/// to start at exactly 0, whereas Robert Penner's easing formula starts slightly above 0.
#[inline(always)]
fn swell(p: f64) -> f64 {
    (exp2(10.0 * p) - 1.0) / 1023.0
}

/// The bounce ease at progress `p`. Like a dropped ball, it accelerates from 0 to 1 and then
/// rebounds from 1 three times, each rebound lasting half as long as the last.
#[inline(always)]
fn bounce(p: f64) -> f64 {
    let time = p * 2.75;
    let (apex, half_width) = match time {
        ..1.0 => (0.0, 1.0),
        ..2.0 => (1.5, 0.5),
        ..2.5 => (2.25, 0.25),
        _ => (2.625, 0.125),
    };
    1.0 - half_width * half_width + (time - apex) * (time - apex)
}

/// Runs `$body` with the value of `$ease` available as the constant `$name`. A loop in the body is
/// then compiled separately for each ease, and can be vectorised.
macro_rules! with_ease {
    ($ease:expr, $name:ident => $body:expr) => {
        with_ease!($ease, $name => $body, Linear InQuad OutQuad InOutQuad InCubic OutCubic InOutCubic
            InExpo OutExpo Elastic Bounce Smoothstep Smootherstep)
    };
    ($ease:expr, $name:ident => $body:expr, $($variant:ident)+) => {
        match $ease {
            $($crate::generators::Ease::$variant => {
                const $name: $crate::generators::Ease = $crate::generators::Ease::$variant;
                $body
            })+
        }
    };
}

pub(crate) use with_ease;
