//! Leaves evidence that the library's code has run.

use std::env;
use std::fs::File;
use std::io::Write;

/// Appends a line to the file that the environment names, if it names one.
pub fn leave(place: &str) {
    let Some(path) = env::var_os("FERMATA_TEST_GUEST_MARK") else { return };
    let file = File::options().create(true).append(true).open(path);
    let line = format!("{place}\n");
    file.and_then(|mut file| file.write_all(line.as_bytes())).expect("the mark can be written");
}

extern "C" fn on_load() {
    leave("constructor");
}

/// The system's loader calls each function in this section as it loads the library.
#[used]
#[cfg_attr(windows, unsafe(link_section = ".CRT$XCU"))]
#[cfg_attr(target_os = "macos", unsafe(link_section = "__DATA,__mod_init_func,mod_init_funcs"))]
#[cfg_attr(all(unix, not(target_os = "macos")), unsafe(link_section = ".init_array"))]
static CONSTRUCTOR: extern "C" fn() = on_load;
