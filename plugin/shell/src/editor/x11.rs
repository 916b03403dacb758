//! Makes up for what the window library, baseview 0.4.2, does not do on X11.

mod accents;
mod first_frame;
mod keyboard;
mod layout;
mod thread;
mod typing;

pub use first_frame::Reminder;
pub use keyboard::Keyboard;
pub use thread::WindowThread;
