//! Reading and writing the host's streams.

use vst3::ComRef;
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

/// Reads from the stream's position to its end.
///
/// # Safety
/// `stream` is null or a stream.
pub unsafe fn read(stream: *mut IBStream) -> Vec<u8> {
    let (mut bytes, mut buffer) = (Vec::new(), [0_u8; 64]);
    // SAFETY: The caller vouches for the stream.
    let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return bytes };
    loop {
        let mut count = 0;
        // SAFETY: The buffer has that length. Hosts differ in what they return at the end.
        unsafe { stream.read(buffer.as_mut_ptr().cast(), buffer.len() as i32, &mut count) };
        if count <= 0 {
            return bytes;
        }
        bytes.extend(&buffer[..count as usize]);
    }
}

/// Returns whether all was written.
///
/// # Safety
/// `stream` is null or a stream.
pub unsafe fn write(stream: *mut IBStream, bytes: &[u8]) -> bool {
    let (start, length, mut count) = (bytes.as_ptr().cast_mut().cast(), bytes.len() as i32, 0);
    // SAFETY: The caller vouches for the stream, which only reads the buffer.
    unsafe {
        ComRef::from_raw(stream).is_some_and(|stream| {
            stream.write(start, length, &mut count) == kResultOk && count == length
        })
    }
}
