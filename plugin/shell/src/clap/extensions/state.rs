//! CLAP's state extension, which saves and loads an instance. The saved data is the length of the
//! JSON text, in eight bytes, followed by that text.

use std::io::{self, Read, Write};

use clap_sys::ext::state::clap_plugin_state;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

use crate::clap::guard::Guard;
use crate::{saving, state};

pub static TABLE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host passes back our plugin pointer, and a stream that is null or valid.
    let (guard, Some(stream)) = (unsafe { (Guard::of(plugin), stream.as_ref()) }) else {
        return false;
    };
    saving::save(&guard.parameters, &guard.rack).is_some_and(|text| {
        Stream(stream).write_all(&[&(text.len() as u64).to_le_bytes(), &text[..]].concat()).is_ok()
    })
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host passes back our plugin pointer, and a stream that is null or valid.
    let (guard, Some(stream)) = (unsafe { (Guard::of(plugin), stream.as_ref()) }) else {
        return false;
    };
    let (mut stream, mut length, mut text) = (Stream(stream), [0; 8], Vec::new());
    let is_loaded = stream.read_exact(&mut length).is_ok()
        && u64::from_le_bytes(length) <= state::MAX_BYTES
        && stream.take(u64::from_le_bytes(length)).read_to_end(&mut text).is_ok()
        && saving::load(&guard.parameters, &guard.rack, &text);
    if is_loaded {
        guard.host.rescan_values();
    }
    is_loaded
}

/// A host's stream. Each call may read or write fewer bytes than it was asked to.
struct Stream<'a, S>(&'a S);

impl Read for Stream<'_, clap_istream> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let (start, length) = (bytes.as_mut_ptr().cast(), bytes.len() as u64);
        // SAFETY: the host writes at most `length` bytes, which is the size of `bytes`.
        let count = self.0.read.map_or(-1, |read| unsafe { read(self.0, start, length) });
        usize::try_from(count).map(|count| count.min(bytes.len())).map_err(io::Error::other)
    }
}

impl Write for Stream<'_, clap_ostream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (start, length) = (bytes.as_ptr().cast(), bytes.len() as u64);
        // SAFETY: the host reads at most `length` bytes, which is the size of `bytes`.
        let count = self.0.write.map_or(-1, |write| unsafe { write(self.0, start, length) });
        usize::try_from(count).map(|count| count.min(bytes.len())).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
