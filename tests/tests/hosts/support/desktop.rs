//! A screen with a host's windows on it, a pointer and a keyboard.

#[cfg_attr(windows, path = "desktop/win32.rs")]
#[cfg_attr(not(windows), path = "desktop/x11.rs")]
mod system;
#[cfg(windows)]
mod wine;

use std::env;
use std::path::Path;
use std::process::Command;

use fermata_tests::built;
pub use system::*;

use super::apart;

const SCREEN: (u16, u16) = (2200, 1400);

/// Runs `body` in a process that has a screen to itself.
pub fn on_a_display(body: impl FnOnce(&Desktop)) {
    on_a_display_with(|_| {}, body);
}

/// The same, after `prepare` has set up that process's environment.
pub fn on_a_display_with(prepare: impl FnOnce(&mut Command), body: impl FnOnce(&Desktop)) {
    let prepare = |command: &mut Command| {
        prepare(command);
        provide(command)
    };
    apart(prepare, || body(&Desktop::new()));
}

/// The same with the debug bundles, told to panic at a place once the seed is 666.
pub fn with_a_panic_in(place: &str, body: impl FnOnce(&Desktop)) {
    let provoke = |command: &mut Command| {
        command.env("FERMATA_BUNDLES", built::debug_bundles()).env("FERMATA_PANIC", place);
    };
    on_a_display_with(provoke, body);
}

/// Saves a picture of the screen of a test that has failed.
impl Drop for Desktop {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.picture(&std::thread::current().name().unwrap_or("failure").replace("::", "-"));
        }
    }
}

impl Desktop {
    /// Saves the screen for a person to look at, if `FERMATA_PICTURES` names a folder.
    pub fn picture(&self, name: &str) {
        if let Some(folder) = env::var_os("FERMATA_PICTURES") {
            self.save_picture(&Path::new(&folder).join(name).with_extension("bmp"));
        }
    }
}
