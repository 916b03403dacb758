//! Scenes, which make a patch play differently in different parts of a song.
//!
//! A *scene* is a short list of settings that differ from the knobs. Its *weight*, from 0 to 1, is
//! the largest of its amount (a host parameter), its MIDI key, and the arrangement's stretches at
//! the song position. Some settings [glide](Role) with the weight, and the rest switch when the
//! weight reaches one half. The scenes apply in order, so a later scene wins over an earlier one.
//!
//! ```
//! use fermata_dsp::settings::Stretch;
//! use fermata_dsp::{Settings, scenes, table};
//!
//! let (mut settings, cutoff) = (Settings::default(), table::find("fx.cutoff_hz").unwrap());
//! scenes::set(&mut settings, 0, cutoff, 12_000.0)?;
//! settings.scenes.add_stretch(Stretch::new(0, 32.0, 64.0))?;
//!
//! let played_at = |beats| scenes::played(&settings, &scenes::Weights::at(&settings, beats));
//! assert_eq!(cutoff.get(&played_at(40.0)), 12_000.0);
//! assert_eq!(cutoff.get(&played_at(64.0)), cutoff.get(&settings));
//! # Ok::<(), fermata_dsp::settings::SceneError>(())
//! ```
//!
//! [`Engine`](crate::Engine) and [`SongForecast`] play the scenes. [`Modulator`](crate::Modulator),
//! [`Pattern`](crate::Pattern) and [`Forecast`](crate::Forecast) play only the knobs' own settings.

mod arrangement;
mod contents;
mod forecast;
mod keys;
mod weights;

pub(crate) use arrangement::{Passage, RAMP_GRID};
pub use contents::{Role, contents, played, remove, role, set, value};
pub(crate) use contents::{all_contents, apply, prepare};
pub use forecast::SongForecast;
pub(crate) use keys::PlayedKeys;
pub use weights::Weights;
