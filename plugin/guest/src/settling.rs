//! Restarts a guest that asks for a restart as soon as it has been activated. Many guests ask,
//! because they work out their latency only from the state or the values that they have just been
//! given. Restarting before the song plays avoids a gap in the sound.

use crate::error::Error;
use crate::guest::Guest;
use crate::processor::Processor;

/// A guest that still asks for a restart after this many is played as it is.
const MAX_RESTARTS: usize = 8;

/// Calls `activate`, and then deactivates the guest and calls `activate` again for as long as
/// `asks_for_restart` returns true, up to a limit. Returns the result of the last activation.
pub fn activate_until_settled(
    guest: &mut Guest,
    mut activate: impl FnMut(&mut Guest) -> Result<Box<dyn Processor>, Error>,
    mut asks_for_restart: impl FnMut(&mut Guest, &mut dyn Processor) -> bool,
) -> Result<Box<dyn Processor>, Error> {
    let mut processor = activate(guest)?;
    for _ in 0..MAX_RESTARTS {
        if !asks_for_restart(guest, &mut *processor) {
            break;
        }
        guest.deactivate(processor);
        processor = activate(guest)?;
    }
    Ok(processor)
}
