//! The stream that a plugin writes its state to, or reads it from.

use std::ffi::c_void;
use std::io::{Cursor, Seek, SeekFrom, Write};
use std::sync::Mutex;
use std::{mem, slice};

use vst3::Steinberg::IBStream_::IStreamSeekMode_::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::pointers::{answer, lock};

/// The largest size of a stream. Without a limit, a write after a seek to a huge position could use
/// up the memory.
const MAX_BYTES: u64 = i32::MAX as u64;

pub struct Stream(Mutex<Cursor<Vec<u8>>>);

impl Stream {
    pub fn new(bytes: &[u8]) -> ComWrapper<Self> {
        ComWrapper::new(Self(Mutex::new(Cursor::new(bytes.to_vec()))))
    }

    pub fn take(&self) -> Vec<u8> {
        mem::take(&mut *lock(&self.0)).into_inner()
    }
}

impl Class for Stream {
    type Interfaces = (IBStream, ISizeableStream);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let mut cursor = lock(&self.0);
        let position = cursor.position();
        let start = usize::try_from(position).unwrap_or(usize::MAX);
        let rest = cursor.get_ref().get(start..).unwrap_or_default();
        let length = if buffer.is_null() { 0 } else { rest.len().min(wanted.max(0) as usize) };
        // SAFETY: the guest passes room for `wanted` bytes, and null or room for the count.
        unsafe {
            if length > 0 {
                buffer.cast::<u8>().copy_from(rest.as_ptr(), length);
            }
            answer(count, length as i32);
        }
        cursor.set_position(position + length as u64);
        if wanted < 0 || (buffer.is_null() && wanted > 0) { kInvalidArgument } else { kResultOk }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: i32, count: *mut i32) -> tresult {
        let mut cursor = lock(&self.0);
        let result = match length {
            0 => kResultOk,
            _ if length < 0 || buffer.is_null() => kInvalidArgument,
            _ if cursor.position().saturating_add(length as u64) > MAX_BYTES => kOutOfMemory,
            _ => {
                // SAFETY: the guest passes `length` bytes.
                let bytes = unsafe { slice::from_raw_parts(buffer.cast(), length as usize) };
                cursor.write_all(bytes).map_or(kOutOfMemory, |()| kResultOk)
            }
        };
        // SAFETY: the guest passes null or room for the count.
        unsafe { answer(count, if result == kResultOk { length } else { 0 }) };
        result
    }

    unsafe fn seek(&self, by: i64, mode: i32, position: *mut i64) -> tresult {
        let from = match mode as IBStream_::IStreamSeekMode {
            mode if mode == kIBSeekSet && by >= 0 => SeekFrom::Start(by as u64),
            mode if mode == kIBSeekCur => SeekFrom::Current(by),
            mode if mode == kIBSeekEnd => SeekFrom::End(by),
            _ => return kInvalidArgument,
        };
        let Ok(reached) = lock(&self.0).seek(from) else { return kInvalidArgument };
        // SAFETY: the guest passes null or room for the position.
        unsafe { answer(position, reached as i64) };
        kResultOk
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the guest passes room for the position.
        unsafe { answer(position, lock(&self.0).position() as i64) }
    }
}

impl ISizeableStreamTrait for Stream {
    unsafe fn getStreamSize(&self, size: *mut i64) -> tresult {
        // SAFETY: the guest passes room for the size.
        unsafe { answer(size, lock(&self.0).get_ref().len() as i64) }
    }

    unsafe fn setStreamSize(&self, size: i64) -> tresult {
        if !(0..=MAX_BYTES as i64).contains(&size) {
            return kInvalidArgument;
        }
        lock(&self.0).get_mut().resize(size as usize, 0);
        kResultOk
    }
}

#[cfg(test)]
mod tests {
    use std::ptr::null_mut;

    use super::*;

    #[test]
    fn wild_numbers_are_refused_and_spoil_nothing() {
        let (stream, mut bytes, mut count) = (Stream::new(b"abc"), [0_u8; 8], -1);
        let buffer = bytes.as_mut_ptr().cast();
        // SAFETY: the buffer is as long as any length that is not negative.
        unsafe {
            assert_eq!(stream.seek(-1, kIBSeekCur as i32, null_mut()), kInvalidArgument);
            assert_eq!(stream.seek(0, 7, null_mut()), kInvalidArgument);
            assert_eq!(stream.read(buffer, -1, &mut count), kInvalidArgument);
            assert_eq!(stream.write(buffer, -1, &mut count), kInvalidArgument);
            assert_eq!((stream.read(buffer, 8, &mut count), count), (kResultOk, 3));
            assert_eq!(stream.seek(i64::MAX, kIBSeekSet as i32, null_mut()), kResultOk);
            assert_eq!((stream.read(buffer, 8, &mut count), count), (kResultOk, 0));
            assert_eq!(stream.write(buffer, 8, null_mut()), kOutOfMemory);
        }
        assert_eq!((&bytes[..3], &stream.take()[..]), (&b"abc"[..], &b"abc"[..]));
    }
}
