//! The entry point for the `audio` target in `fuzz/`.

use std::io::{self, Cursor};

use crate::bytes::Bytes;
use crate::containers::identify;
use crate::decoders::{Contents, codecs, pcm};

/// Reads any bytes as an audio file, which may fail but must not panic. Audio that flac-codec or
/// symphonia would decode is left undecoded, because the aim is to test this crate's own code.
pub fn fuzz(data: &[u8]) {
    let _ = decode_all(data);
}

fn decode_all(data: &[u8]) -> io::Result<()> {
    let mut file = Bytes::new(Cursor::new(data.to_vec()))?;
    let mut stream = match identify(&mut file)? {
        Contents::Pcm(layout) => pcm::open(file, layout)?,
        Contents::Coded(layout) => codecs::open(file, layout)?,
        Contents::Flac(_) | Contents::Packets(_) => return Ok(()),
    };
    let mut samples = Vec::new();
    while (stream.decode)(&mut samples)? {}
    assert!(samples.len() as u64 >= stream.frames * stream.channels as u64);
    Ok(())
}
