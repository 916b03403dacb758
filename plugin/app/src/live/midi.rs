//! Converts between MIDI messages as they are sent, of one to three bytes, and the engine's form,
//! which always has three.

use fermata_dsp::midi_bytes::{BEND, NOTE_OFF, PROGRAM, SYSTEM_EXCLUSIVE};

/// The most incoming messages that are taken in one block, which is more than a JACK port holds.
pub const CAPACITY: usize = 4096;

/// Pads a message to three bytes. Returns `None` for system exclusive, or for bytes that are not a
/// message.
pub fn padded(message: &[u8]) -> Option<[u8; 3]> {
    let status = *message.first()?;
    let mut bytes = [0; 3];
    bytes.get_mut(..message.len())?.copy_from_slice(message);
    (status >= NOTE_OFF && status != SYSTEM_EXCLUSIVE).then_some(bytes)
}

/// Removes a message's padding, which a receiver would mistake for a second message.
pub fn unpadded(bytes: &[u8; 3]) -> &[u8] {
    match bytes[0] {
        PROGRAM..BEND | 0xf1 | 0xf3 => &bytes[..2],
        0xf4.. => &bytes[..1],
        _ => bytes,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_of_each_length_pass_unchanged() {
        for message in [&[0xf8][..], &[0xc2, 7], &[0xd0, 0], &[0xf2, 1, 0], &[0x90, 60, 0]] {
            assert_eq!(unpadded(&padded(message).unwrap()), message);
        }
    }

    #[test]
    fn system_exclusive_and_stray_bytes_do_not_pass() {
        for message in [&[][..], &[60, 1], &[0xf0, 1, 0xf7], &[0xf0, 1, 2, 0xf7]] {
            assert_eq!(padded(message), None);
        }
    }
}
