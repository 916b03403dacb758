//! A modal dialog. While a real one is open, it runs the host's event loop from inside the host's
//! call to the plugin. Here a test supplies a function that stands for that loop.

use std::sync::Mutex;

static EVENT_LOOP: Mutex<Option<extern "C" fn()>> = Mutex::new(None);

/// Sets the function that the next dialog calls while it is open.
#[unsafe(no_mangle)]
extern "C" fn fermata_test_set_event_loop(event_loop: extern "C" fn()) {
    *EVENT_LOOP.lock().unwrap() = Some(event_loop);
}

/// Opens a dialog, and returns when it has closed.
pub fn show() {
    let event_loop = EVENT_LOOP.lock().unwrap().take();
    event_loop.inspect(|run| run());
}
