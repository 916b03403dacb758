//! The objects that a VST3 is given by its host. A guest may call them on any thread and with
//! invalid arguments. They must never panic, because a panic in a call from the guest would abort
//! the process.

mod context;
mod frame;
mod handler;
mod message;
mod pointers;
mod run_loop;
mod stream;

pub use context::Context;
pub use frame::{Frame, rectangle, size_of};
pub use handler::{Edit, Handler};
pub use pointers::{answer, lock, pointer};
pub use stream::Stream;
