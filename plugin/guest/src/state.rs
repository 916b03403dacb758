//! The binary format of a guest's saved state, in a song or in a file. Users' songs contain this
//! format, so version 1 may never change.
//!
//! | Field | Form |
//! |---|---|
//! | Signature | The 16 bytes `Fermata guest\r\n\0` |
//! | Version | A `u32` |
//! | The plugin's ID, then its name | Each is a block of UTF-8 |
//! | Kind | One byte: 0 for the plugin's own state, and 1 for its parameters' values |
//! | Contents | A block: the state, or for each parameter a `u32` ID and a normalized `f64` |
//!
//! Numbers are little-endian. A block is its length in bytes as a `u64`, and then those bytes.

use crate::error::Error;
use crate::processor::Value;

const SIGNATURE: &[u8; 16] = b"Fermata guest\r\n\0";
const VERSION: u32 = 1;
const OWN: u8 = 0;
const VALUES: u8 = 1;

/// Whether `bytes` begin with the signature of a guest's saved state, of any version.
pub fn is_state(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE)
}

pub(crate) struct State<'a> {
    pub id: &'a str,
    pub name: &'a str,
    pub contents: Contents<'a>,
}

pub(crate) enum Contents<'a> {
    /// What the plugin itself saved.
    Own(&'a [u8]),
    /// The parameters of a plugin that cannot save a state.
    Values(Vec<Value>),
}

impl<'a> State<'a> {
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&SIGNATURE[..], &VERSION.to_le_bytes()].concat();
        write_block(&mut bytes, self.id.as_bytes());
        write_block(&mut bytes, self.name.as_bytes());
        match &self.contents {
            Contents::Own(state) => {
                bytes.push(OWN);
                write_block(&mut bytes, state);
            }
            Contents::Values(values) => {
                bytes.push(VALUES);
                write_values(&mut bytes, values);
            }
        }
        bytes
    }

    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self, Error> {
        if bytes.is_empty() || !bytes.iter().zip(SIGNATURE).all(|(byte, wanted)| byte == wanted) {
            return Err(Error::new("this is not a guest's state that Fermata saved"));
        }
        let mut reader = Reader(bytes);
        reader.array::<{ SIGNATURE.len() }>()?;
        match u32::from_le_bytes(reader.array()?) {
            0 => return Err(damaged()),
            VERSION => {}
            newer => {
                return Err(Error::new(format!(
                    "the guest's state was saved by a newer Fermata: it has version {newer}, and \
                     this Fermata reads version {VERSION}"
                )));
            }
        }
        let (id, name) = (reader.text()?, reader.text()?);
        let contents = match reader.array()? {
            [OWN] => Contents::Own(reader.block()?),
            [VALUES] => Contents::Values(reader.values()?),
            _ => return Err(damaged()),
        };
        reader.finish()?;
        Ok(Self { id, name, contents })
    }
}

fn read_values(block: &[u8]) -> Option<Vec<Value>> {
    let (mut reader, mut values) = (Reader(block), Vec::new());
    while !reader.0.is_empty() {
        let id = u32::from_le_bytes(reader.array().ok()?);
        let normalized = f64::from_le_bytes(reader.array().ok()?);
        values.push((0.0..=1.0).contains(&normalized).then_some(Value { id, normalized })?);
    }
    Some(values)
}

pub(crate) fn write_block(bytes: &mut Vec<u8>, block: &[u8]) {
    bytes.extend((block.len() as u64).to_le_bytes());
    bytes.extend_from_slice(block);
}

pub(crate) fn write_values(bytes: &mut Vec<u8>, values: &[Value]) {
    let mut block = Vec::new();
    for value in values {
        block.extend(value.id.to_le_bytes());
        block.extend(value.normalized.to_le_bytes());
    }
    write_block(bytes, &block);
}

/// The bytes of a state that have not been read yet.
pub(crate) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn block(&mut self) -> Result<&'a [u8], Error> {
        let length = usize::try_from(u64::from_le_bytes(self.array()?)).unwrap_or(usize::MAX);
        self.0.split_off(..length).ok_or_else(truncated)
    }

    pub fn values(&mut self) -> Result<Vec<Value>, Error> {
        read_values(self.block()?).ok_or_else(damaged)
    }

    /// Checks that nothing is left over.
    pub fn finish(self) -> Result<(), Error> {
        if self.0.is_empty() { Ok(()) } else { Err(damaged()) }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let (first, rest) = self.0.split_first_chunk().ok_or_else(truncated)?;
        self.0 = rest;
        Ok(*first)
    }

    fn text(&mut self) -> Result<&'a str, Error> {
        str::from_utf8(self.block()?).map_err(|_| damaged())
    }
}

fn truncated() -> Error {
    Error::new("the guest's state is truncated: its end is missing")
}

fn damaged() -> Error {
    Error::new("the guest's state is damaged")
}
