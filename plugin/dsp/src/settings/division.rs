//! Note lengths.

use crate::Choice;

/// A note length, such as that of a synced lane's step or of the echo's delay. It is from `8/1` to
/// `1/128`, and is plain, dotted (`1/8d`) or a triplet (`1/8t`). The list runs from longest to
/// shortest.
///
/// ```
/// use fermata_dsp::{Choice, settings::Division};
///
/// assert_eq!(Division::from_name("1/8t").map(Division::steps_per_beat), Some(3.0));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Division(u8);

impl Division {
    /// A sixteenth note.
    pub const SIXTEENTH: Self = Self(22);
    pub(super) const DOTTED_EIGHTH: Self = Self(17);

    /// How many steps of this length fit in a beat (a quarter note). For `1/16` it is 4.
    pub fn steps_per_beat(self) -> f64 {
        let (mut notes, mut parts, mut past_slash) = (0, 0, false);
        for byte in self.name().bytes() {
            match byte {
                b'/' => past_slash = true,
                b'd' => (notes, parts) = (notes * 3, parts * 2),
                b't' => (notes, parts) = (notes * 2, parts * 3),
                digit if past_slash => parts = parts * 10 + u32::from(digit - b'0'),
                digit => notes = u32::from(digit - b'0'),
            }
        }
        f64::from(parts) / f64::from(notes * 4)
    }
}

impl Choice for Division {
    const NAMES: &'static [&'static str] = &[
        "8/1d", "8/1", "4/1d", "8/1t", "4/1", "2/1d", "4/1t", "2/1", "1/1d", "2/1t", "1/1", "1/2d",
        "1/1t", "1/2", "1/4d", "1/2t", "1/4", "1/8d", "1/4t", "1/8", "1/16d", "1/8t", "1/16",
        "1/32d", "1/16t", "1/32", "1/64d", "1/32t", "1/64", "1/128d", "1/64t", "1/128", "1/128t",
    ];

    fn index(self) -> usize {
        self.0.into()
    }

    fn from_index(index: usize) -> Self {
        Self(index.min(Self::NAMES.len() - 1) as u8)
    }
}
