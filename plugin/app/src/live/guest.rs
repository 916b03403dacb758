//! Loads the standalone's guest, and prints any problems with it on the terminal.

use std::collections::HashSet;
use std::path::Path;
use std::thread;
use std::time::Duration;

use anyhow::{Error, Result};
use fermata_offline::cli::{LiveInputs, LivePatch};
use fermata_plugin::{Processor, StandaloneRack};

use super::stop;

/// How often to check for new messages about the guest.
const POLL: Duration = Duration::from_millis(100);

/// Loads the guest in the file at `path`, and returns it with the processor that plays it. The guest
/// stays loaded until [`stop::unload_guest`], even after an error.
pub fn load(
    path: &Path,
    patch: LivePatch,
    inputs: LiveInputs,
    has_window: bool,
) -> Result<(StandaloneRack, Processor)> {
    let (rack, processor) = StandaloneRack::new(patch.patch(), has_window);
    stop::keep_guest(rack.clone());
    let sample_rate = inputs.sample_rate.into();
    let try_guest = move || patch.try_guest(&inputs).map_err(|error| error.to_string());
    rack.load(path, sample_rate, try_guest).map_err(Error::msg)?;
    print_new_remarks(rack.clone());
    Ok((rack, processor))
}

/// Starts a thread that prints each new message of the editor's guest panel once, since there may
/// be no window to show it in. The messages that the panel already has are skipped, because the
/// warnings that were printed while the guest loaded cover them.
fn print_new_remarks(rack: StandaloneRack) {
    let mut known = HashSet::<String>::from_iter(rack.remarks());
    thread::spawn(move || {
        loop {
            thread::sleep(POLL);
            let remarks = rack.remarks().into_iter();
            remarks.filter(|one| known.insert(one.clone())).for_each(|one| eprintln!("{one}"));
        }
    });
}
