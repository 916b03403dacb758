//! The integer hash behind every random number in the current edition of FPS-R.

/// The SplitMix64 output function: every bit of `n` affects every bit of the result.
///
/// ```
/// assert_eq!(fermata_dsp::generators::mix(0), 0xE220_A839_7B1D_CDAF);
/// ```
#[inline]
pub const fn mix(n: u64) -> u64 {
    let n = n.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let n = (n ^ (n >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let n = (n ^ (n >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    n ^ (n >> 31)
}

/// Hashes `n` to a random number in 0..1. Each `salt` gives a different sequence.
#[inline]
pub(crate) fn random(n: i64, salt: u64) -> f64 {
    (mix((n as u64).wrapping_add(salt)) >> 11) as i64 as f64 / (1_u64 << 53) as f64
}
