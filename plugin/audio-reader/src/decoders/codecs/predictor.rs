//! The predictor of two poles and six zeros that G.721 and NMS ADPCM share. Its coefficients are in
//! units of 2⁻¹⁴.

#[derive(Default)]
pub(super) struct Predictor {
    pub zeros: [i64; 6],
    pub poles: [i64; 2],
}

impl Predictor {
    /// Sets the two poles' coefficients, clamped to the range in which the predictor is stable.
    pub fn set_poles(&mut self, first: i64, second: i64) {
        let second = second.clamp(-12_288, 12_288);
        let reach = 15_360 - second;
        self.poles = [first.clamp(-reach, reach), second];
    }
}

/// Puts a value at the front of a history, and drops the oldest.
pub(super) fn push<T>(history: &mut [T], latest: T) {
    history.rotate_right(1);
    history[0] = latest;
}

/// 1 if two signs agree, and -1 if not.
pub(super) fn agreement(is_negative: bool, was_negative: bool) -> i64 {
    if is_negative == was_negative { 1 } else { -1 }
}
