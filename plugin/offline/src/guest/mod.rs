//! Hosts a guest for `render --plugin` and `params`. The standalone also loads its guest here once,
//! to check the flags. Every call to the guest is made on one thread.
//!
//! | File | Job |
//! |---|---|
//! | `args` | The flags that choose a guest |
//! | `loaded` | Chooses a file's plugin, gives it its state, and activates it |
//! | `slots` | Fits a patch's slots to the guest |
//! | `hosted` | Plays the guest through a render, and notes what goes wrong |
//! | `diversion` | Keeps what a guest prints out of standard output |

mod args;
mod diversion;
mod hosted;
mod loaded;
mod slots;

pub use args::GuestArgs;
pub(crate) use diversion::Diversion;
pub(crate) use hosted::Hosted;
pub(crate) use loaded::{Choice, Loaded};
pub(crate) use slots::unplayed_warning;
