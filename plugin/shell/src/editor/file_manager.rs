//! Shows a file in the system's file manager.

use std::path::Path;

/// On Linux the request goes over D-Bus, where an answer can take many seconds. So it is made on a
/// thread that nothing waits for.
#[cfg(target_os = "linux")]
pub fn show(file: &Path) {
    let file = file.to_owned();
    if super::x11::keep_loaded() {
        _ = std::thread::Builder::new().spawn(move || opener::reveal(file));
    }
}

#[cfg(not(target_os = "linux"))]
pub fn show(file: &Path) {
    _ = opener::reveal(file);
}
