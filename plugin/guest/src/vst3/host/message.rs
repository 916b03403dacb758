//! The messages that a plugin's component and controller send each other. VST3 has the host provide
//! these objects.

use std::collections::HashMap;
use std::ffi::{CStr, CString, c_void};
use std::sync::Mutex;
use std::{ptr, slice};

use vst3::Steinberg::Vst::IAttributeList_::AttrID;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::pointers::{answer, lock, pointer};

pub struct Message {
    id: Mutex<Option<CString>>,
    attributes: ComWrapper<Attributes>,
}

impl Default for Message {
    fn default() -> Self {
        Self { id: Mutex::default(), attributes: ComWrapper::new(Attributes::default()) }
    }
}

impl Class for Message {
    type Interfaces = (IMessage,);
}

/// # Safety
///
/// `text` is null or a terminated string that outlives the result.
unsafe fn read<'a>(text: FIDString) -> Option<&'a CStr> {
    // SAFETY: the pointer is not null, so the caller vouches for it.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}

impl IMessageTrait for Message {
    unsafe fn getMessageID(&self) -> FIDString {
        lock(&self.id).as_ref().map_or(ptr::null(), |id| id.as_ptr())
    }

    unsafe fn setMessageID(&self, id: FIDString) {
        // SAFETY: the guest passes null or a string.
        *lock(&self.id) = unsafe { read(id) }.map(CStr::to_owned);
    }

    unsafe fn getAttributes(&self) -> *mut IAttributeList {
        pointer(&self.attributes)
    }
}

enum Attribute {
    Integer(i64),
    Float(f64),
    Text(Vec<TChar>),
    Binary(Vec<u8>),
}

#[derive(Default)]
pub struct Attributes(Mutex<HashMap<CString, Attribute>>);

impl Attributes {
    /// # Safety
    ///
    /// `id` is null or a terminated string.
    unsafe fn set(&self, id: AttrID, attribute: Attribute) -> tresult {
        // SAFETY: the caller vouches for the pointer.
        let Some(id) = (unsafe { read(id) }) else { return kInvalidArgument };
        lock(&self.0).insert(id.to_owned(), attribute);
        kResultOk
    }

    /// # Safety
    ///
    /// `id` is null or a terminated string.
    unsafe fn get(&self, id: AttrID, give: impl FnOnce(&Attribute) -> tresult) -> tresult {
        // SAFETY: the caller vouches for the pointer.
        let Some(id) = (unsafe { read(id) }) else { return kInvalidArgument };
        lock(&self.0).get(id).map_or(kResultFalse, give)
    }
}

impl Class for Attributes {
    type Interfaces = (IAttributeList,);
}

impl IAttributeListTrait for Attributes {
    unsafe fn setInt(&self, id: AttrID, value: i64) -> tresult {
        // SAFETY: the guest passes a string.
        unsafe { self.set(id, Attribute::Integer(value)) }
    }

    unsafe fn getInt(&self, id: AttrID, out: *mut i64) -> tresult {
        // SAFETY: the guest passes a string, and room for the value.
        unsafe {
            self.get(id, |found| match found {
                Attribute::Integer(value) => answer(out, *value),
                _ => kResultFalse,
            })
        }
    }

    unsafe fn setFloat(&self, id: AttrID, value: f64) -> tresult {
        // SAFETY: the guest passes a string.
        unsafe { self.set(id, Attribute::Float(value)) }
    }

    unsafe fn getFloat(&self, id: AttrID, out: *mut f64) -> tresult {
        // SAFETY: the guest passes a string, and room for the value.
        unsafe {
            self.get(id, |found| match found {
                Attribute::Float(value) => answer(out, *value),
                _ => kResultFalse,
            })
        }
    }

    unsafe fn setString(&self, id: AttrID, text: *const TChar) -> tresult {
        if text.is_null() {
            return kInvalidArgument;
        }
        // SAFETY: the guest passes two strings, which are read only as far as their ends.
        unsafe {
            let letters = (0..).map(|at| *text.add(at)).take_while(|letter| *letter != 0);
            self.set(id, Attribute::Text(letters.chain([0]).collect()))
        }
    }

    /// If the buffer is too short, this fills it and leaves it unterminated, as the VST3 SDK's host
    /// does. The DISTRHO Plugin Framework relies on that: it passes a size with no room for the
    /// terminating zero.
    unsafe fn getString(&self, id: AttrID, out: *mut TChar, bytes: u32) -> tresult {
        // SAFETY: the guest passes a string, and room for `bytes` bytes.
        unsafe {
            self.get(id, |found| match found {
                Attribute::Text(text) if !out.is_null() => {
                    out.copy_from(text.as_ptr(), text.len().min(bytes as usize / 2));
                    kResultOk
                }
                _ => kResultFalse,
            })
        }
    }

    unsafe fn setBinary(&self, id: AttrID, data: *const c_void, length: u32) -> tresult {
        // SAFETY: the guest passes a string, and `length` bytes.
        unsafe {
            let bytes = match length {
                0 => &[],
                _ if data.is_null() => return kInvalidArgument,
                _ => slice::from_raw_parts(data.cast::<u8>(), length as usize),
            };
            self.set(id, Attribute::Binary(bytes.to_vec()))
        }
    }

    unsafe fn getBinary(&self, id: AttrID, out: *mut *const c_void, length: *mut u32) -> tresult {
        // SAFETY: the guest passes a string, and pointers that are valid for writing the address
        // and the length. The bytes stay at that address until the attribute is replaced.
        unsafe {
            self.get(id, |found| match found {
                Attribute::Binary(bytes) => {
                    answer(length, bytes.len() as u32);
                    answer(out, bytes.as_ptr().cast())
                }
                _ => kResultFalse,
            })
        }
    }
}
