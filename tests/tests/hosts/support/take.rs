//! What came out of a plugin.

use std::collections::BTreeSet;

use fermata_tests::clap::Sent;

/// A recording: the main channels, then each lane's value and gate if there are any, and MIDI.
#[derive(Debug, Default, PartialEq)]
pub struct Take {
    pub channels: Vec<Vec<f32>>,
    pub midi: Vec<Sent>,
}

impl Take {
    pub fn frames(&self) -> usize {
        self.channels.first().map_or(0, Vec::len)
    }

    /// Adds the first `frames` of a block.
    pub fn add(&mut self, outputs: &[Vec<f32>], frames: usize, midi: impl Iterator<Item = Sent>) {
        let start = self.frames();
        self.midi.extend(midi.map(|sent| Sent { frame: start + sent.frame, ..sent }));
        self.channels.resize(outputs.len(), Vec::new());
        for (recorded, output) in self.channels.iter_mut().zip(outputs) {
            recorded.extend_from_slice(&output[..frames]);
        }
    }

    /// The CV of a lane, counted from 1.
    pub fn value(&self, lane: usize) -> &[f32] {
        &self.channels[2 * lane]
    }

    pub fn gate(&self, lane: usize) -> &[f32] {
        &self.channels[2 * lane + 1]
    }

    /// The frames at which a lane's value differs from the frame before.
    pub fn jumps(&self, lane: usize) -> Vec<usize> {
        let value = self.value(lane);
        (1..value.len()).filter(|&at| value[at] != value[at - 1]).collect()
    }

    /// The messages of one kind, on any channel.
    pub fn messages(&self, status: u8) -> Vec<Sent> {
        let is_wanted = |sent: &Sent| sent.bytes[0] & 0xf0 == status;
        self.midi.iter().copied().filter(is_wanted).collect()
    }

    pub fn note_starts(&self) -> Vec<usize> {
        self.messages(0x90).iter().map(|on| on.frame).collect()
    }

    /// The channel and key of each note that has begun and not ended.
    pub fn sounding(&self) -> BTreeSet<(u8, u8)> {
        let mut sounding = BTreeSet::new();
        for [status, key, _] in self.midi.iter().map(|sent| sent.bytes) {
            match status & 0xf0 {
                0x90 => sounding.insert((status & 0x0f, key)),
                0x80 => sounding.remove(&(status & 0x0f, key)),
                _ => continue,
            };
        }
        sounding
    }

    /// Fails at the first sample or message that is not exactly the other take's.
    #[track_caller]
    pub fn assert_same(&self, other: &Self, what: &str) {
        assert_close(&self.channels, &other.channels, 0.0, what);
        for (ours, theirs) in self.midi.iter().zip(&other.midi) {
            assert_eq!(ours, theirs, "{what}");
        }
        assert_eq!(self.midi.len(), other.midi.len(), "{what}: messages");
    }

    /// Fails unless the MIDI is that of a file, whose times are only as fine as its ticks.
    #[track_caller]
    pub fn assert_midi_within(&self, expected: &[Sent], frames: usize) {
        for (ours, theirs) in self.midi.iter().zip(expected) {
            assert!(
                ours.bytes == theirs.bytes && ours.frame.abs_diff(theirs.frame) <= frames,
                "sent {ours:?} where the file has {theirs:?}"
            );
        }
        assert_eq!(self.midi.len(), expected.len());
    }
}

#[track_caller]
pub fn assert_close(a: &[impl AsRef<[f32]>], b: &[impl AsRef<[f32]>], within: f32, what: &str) {
    assert_eq!(a.len(), b.len(), "{what}: channels");
    for (channel, (a, b)) in a.iter().zip(b).enumerate() {
        let (a, b) = (a.as_ref(), b.as_ref());
        assert_eq!(a.len(), b.len(), "{what}: frames");
        for (frame, (a, b)) in a.iter().zip(b).enumerate() {
            assert!(
                (a - b).abs() <= within,
                "{what}: channel {channel}, frame {frame}: {a} against {b}"
            );
        }
    }
}

/// Panics at a sample that is not a number, which no comparison would notice.
#[track_caller]
pub fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    assert!(a.iter().chain(b).all(|sample| sample.is_finite()), "a sample is not finite");
    let differences = a.iter().zip(b).map(|(a, b)| (a - b).abs());
    differences.reduce(f32::max).expect("there are no samples to compare")
}
