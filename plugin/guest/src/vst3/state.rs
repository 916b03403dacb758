//! A VST3's own part of a saved state. Songs hold it, so its form may never change.
//!
//! It is three blocks: the component's state, the controller's, and the values that the component
//! had not yet played. A component takes values only with a block of audio, and some ignore an
//! empty block, so without the third a knob turned while the DAW is idle would be lost.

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

/// Gives the plugin a state, and returns the values that must then be set.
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
        // The sound does not depend on these two, and many controllers implement neither.
        if let Some(controller) = &instance.controller {
            controller.setComponentState(pointer(&Stream::new(of_component)));
            if !of_controller.is_empty() {
                controller.setState(pointer(&Stream::new(of_controller)));
            }
        }
    }
    Ok(unplayed)
}
