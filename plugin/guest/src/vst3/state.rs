//! The part of a saved state that is specific to VST3. Users' songs contain this format, so it may
//! never change.
//!
//! It has three blocks of bytes: the component's state, the controller's state, and the parameter
//! values that had not yet reached the component. A component receives values only in a process
//! call, and some components ignore a call with no samples. Without the third block, a knob that
//! was turned while the DAW was not processing audio would lose its value.

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::host::{Stream, pointer};
use super::instance::{Instance, is_accepted};
use crate::error::Error;
use crate::processor::Value;
use crate::state::{Reader, write_block, write_values};

/// The plugin's state, or `None` if it has no way to save one.
pub fn save(instance: &Instance, unplayed: &[Value]) -> Option<Result<Vec<u8>, Error>> {
    let (stream, mut bytes) = (Stream::new(&[]), Vec::new());
    // SAFETY: the stream outlives the call.
    match unsafe { instance.component.getState(pointer(&stream)) } {
        result if result == kResultOk => write_block(&mut bytes, &stream.take()),
        result if result == kNotImplemented => return None,
        _ => return Some(Err(instance.failure("could not save its state"))),
    }
    // SAFETY: the stream outlives the call.
    let has_saved = (instance.controller.as_ref())
        .is_some_and(|controller| unsafe { controller.getState(pointer(&stream)) } == kResultOk);
    write_block(&mut bytes, &if has_saved { stream.take() } else { Vec::new() });
    write_values(&mut bytes, unplayed);
    Some(Ok(bytes))
}

/// Loads a state into the plugin. Returns the values that had not reached the component when the
/// state was saved, which the caller must now set.
pub fn load(instance: &Instance, bytes: &[u8]) -> Result<Vec<Value>, Error> {
    let mut reader = Reader(bytes);
    let (of_component, of_controller) = (reader.block()?, reader.block()?);
    let unplayed = reader.values()?;
    reader.finish()?;
    if instance.is_blank(of_component) {
        return Ok(unplayed);
    }
    // SAFETY: each stream outlives its call.
    unsafe {
        let result = instance.component.setState(pointer(&Stream::new(of_component)));
        if !is_accepted(result) && !of_component.is_empty() {
            return Err(instance.failure("refused the state"));
        }
        // The results of the controller's two calls are ignored. The sound does not depend on them,
        // and many controllers implement neither.
        if let Some(controller) = &instance.controller {
            controller.setComponentState(pointer(&Stream::new(of_component)));
            if !of_controller.is_empty() {
                controller.setState(pointer(&Stream::new(of_controller)));
            }
        }
    }
    Ok(unplayed)
}
