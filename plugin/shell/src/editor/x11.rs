//! Makes up for what the window library, baseview 0.4.2, does not do on X11.

mod accents;
mod drag;
mod first_frame;
mod keyboard;
mod layout;
#[allow(unsafe_code)]
mod resident;
mod screen_reader;
mod thread;
mod typing;

pub use drag::Drag;
pub use first_frame::Reminder;
pub use keyboard::Keyboard;
pub use resident::keep_loaded;
pub use screen_reader::ScreenReader;
pub use thread::WindowThread;
