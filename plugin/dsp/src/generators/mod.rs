//! The algorithms that make a lane's values. They can also be used on their own, without the
//! engine.
//!
//! FPS-R (Frame-Persistent Stateless Randomisation) is by Patrick Woo. Its four algorithms, [`Sm`],
//! [`Tm`], [`Qs`] and [`Bd`], turn a step number into a value that jumps and holds, with no memory
//! of earlier steps. R-Line, from Paul Batchelor's sndkit, joins random points with straight lines.
//! [`RLineStream`] plays that line one sample at a time, and [`RLine`] reads it at any position.
//!
//! ```
//! use fermata_dsp::generators::{Fpsr, Generator, Sm};
//!
//! let sm = Fpsr::new(Sm { min_hold: 3, max_hold: 9, ..Sm::default() });
//! let hold = sm.hold(1_000_000, 256);
//! assert!((hold.start..hold.end).all(|step| sm.value(step) == hold.value));
//! assert!(sm.changed(hold.end));
//! ```

mod bd;
mod ease;
mod edition;
mod fpsr;
mod hash;
mod hold;
mod keys;
mod noise;
mod qs;
mod rand;
mod rline;
mod sm;
mod tm;
mod wave;

pub use bd::{Bd, BitOp, Combine};
pub use ease::Ease;
pub use edition::Edition;
pub use fpsr::Fpsr;
pub use hash::mix;
pub use hold::{Generator, Hold};
pub use keys::{KeyPoint, Keys};
pub use noise::{Noise, NoiseKind};
pub use qs::{Qs, Sine, Streams, Waveform};
pub use rand::{Rand, Salts};
pub use rline::{RLine, RLineStream};
pub use sm::Sm;
pub use tm::Tm;
pub use wave::{Wave, WaveShape};

pub(crate) use ease::with_ease;
pub(crate) use hash::random;
pub(crate) use hold::{fill_by_steps, find_hold};
pub(crate) use noise::value_noise;
