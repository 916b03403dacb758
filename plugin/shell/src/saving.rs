//! Saves and loads an instance for its host, together with a Rack's guest.

use std::sync::Arc;

use crate::panics::contain;
use crate::parameters::Parameters;
use crate::rack::Rack;
use crate::state;

/// The bytes of the instance's state, or `None` if saving panicked.
pub fn save(parameters: &Parameters, rack: &Option<Arc<Rack>>) -> Option<Vec<u8>> {
    let guest = || match rack {
        Some(rack) => rack.saved_guest(),
        None => parameters.routing().guest,
    };
    contain(|| state::save(parameters, guest())).ok()
}

/// Loads a state, and returns whether it could be read. A Rack's guest is ready to play on return,
/// so that a bounce straight after opening a song has the guest from its first sample.
pub fn load(parameters: &Parameters, rack: &Option<Arc<Rack>>, bytes: &[u8]) -> bool {
    let is_loaded = contain(|| state::load(parameters, bytes)) == Ok(true);
    if let Some(rack) = rack.as_ref().filter(|_| is_loaded) {
        rack.follow_patch();
    }
    is_loaded
}
