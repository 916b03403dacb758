//! CLAP's tail extension, which tells the host how long the output lasts after the input falls
//! silent. Fermata answers "for ever", because its MIDI and CV go on through silence.

use clap_sys::ext::tail::clap_plugin_tail;
use clap_sys::plugin::clap_plugin;

pub static TABLE: clap_plugin_tail = clap_plugin_tail { get: Some(endless) };

extern "C" fn endless(_: *const clap_plugin) -> u32 {
    u32::MAX
}
