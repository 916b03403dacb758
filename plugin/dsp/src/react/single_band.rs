//! Watches one frequency band for hits, for a lane that listens to that band alone.
//!
//! In the whole spectrum, a kick that its bass does not give away is still found by its click. One
//! band has no such help, so it is watched more keenly.

use super::history::{History, MASKED};

/// How many bands the spectrum is measured in.
pub(super) const BANDS: usize = 6;
/// How many of the latest analyses are left out of the recent peak. With this many, a kick is found
/// in the tail of the kick before.
const LAG_HOPS: usize = 6;
/// For each band, the time constant with which its peak decays. In the lowest bands it is short
/// enough to find two kicks that are a sixteenth note apart.
const PEAK_SECONDS: [f64; BANDS] = [0.03, 0.03, 0.04, 0.04, 0.02, 0.015];
/// For each band, the factor by which the power must exceed its recent peak to be a leap. It is
/// larger in the narrow bands, where noise fluctuates more.
const LEAPS: [f32; BANDS] = [5.0, 5.0, 6.0, 3.0, 2.5, 2.5];
/// A leap counts only once the band's power has risen by this factor. Otherwise a hit in a
/// neighbouring band would borrow the level of a steady note in this one.
const RISE: f32 = 2.0;
/// The band is ignored while its power is below this fraction (−15 dB) of the power in the bands
/// well above it. A hi-hat has a little energy even in the bass, which would otherwise be a hit.
const OUTWEIGHED: f32 = 0.03;
/// How long the pitch of a kick may take to fall from the bass band into the sub band.
const FALL_SECONDS: f64 = 0.12;

#[derive(Debug, Clone)]
pub(super) struct SingleBand {
    index: usize,
    peak_decay: f32,
    fall_hops: u32,
    own: History<LAG_HOPS>,
    /// The history of the wider region that the band belongs to.
    region: History<LAG_HOPS>,
    /// The band's lowest power since just before the leap that is being measured.
    trough: f32,
    /// How much of [`FALL_SECONDS`] is left since the last hit.
    falling_hops: u32,
}

impl SingleBand {
    /// Watches the band with this `index`, as if its power had so far been `recent_peak`.
    pub fn new(index: usize, hop_seconds: f64, recent_peak: f32) -> Self {
        Self {
            index,
            peak_decay: libm::exp(-hop_seconds / PEAK_SECONDS[index]) as f32,
            fall_hops: (FALL_SECONDS / hop_seconds) as u32,
            own: History::steady(recent_peak),
            region: History::steady(recent_peak),
            trough: recent_peak,
            falling_hops: 0,
        }
    }

    pub fn index(&self) -> usize {
        self.index
    }

    /// Takes the powers from one analysis, and returns whether the band or its region leaps to
    /// above `floor`.
    ///
    /// The band's own leap finds a kick in the sub band under a loud bass note. The region's leap
    /// finds a kick whose pitch falls, as soon as it begins in the bass. That kick leaps again when
    /// it reaches the sub band, so the band's own leap is ignored for a while after a hit.
    pub fn leaps(&mut self, bands: [f32; BANDS], region_power: f32, floor: f32) -> bool {
        let leaps = |history: &mut History<LAG_HOPS>, power: f32| {
            history.add(power, self.peak_decay);
            power > floor && power > history.peak * LEAPS[self.index]
        };
        let own_leap = leaps(&mut self.own, bands[self.index]) && self.falling_hops == 0;
        self.falling_hops = self.falling_hops.saturating_sub(1);
        leaps(&mut self.region, region_power) || own_leap
    }

    /// The band's power if it holds a new sound of its own above `floor`, and otherwise 0.
    /// `is_measuring` says whether an earlier analysis found a leap that is still being measured.
    pub fn new_power(&mut self, bands: [f32; BANDS], floor: f32, is_measuring: bool) -> f32 {
        let power = bands[self.index];
        self.trough = power.min(if is_measuring { self.trough } else { self.own.lagged[0] });
        let is_new = power > floor && power > self.trough * RISE && self.stands_out(bands);
        if is_new { power } else { 0.0 }
    }

    /// Records that a leap has just become a hit.
    pub fn note_hit(&mut self) {
        self.falling_hops = self.fall_hops;
    }

    /// Whether the band holds more than the fringe of a sound in other bands.
    fn stands_out(&self, bands: [f32; BANDS]) -> bool {
        let below: f32 = bands[..self.index].iter().sum();
        // The next band up is left out, because a kick begins in the bass before it reaches the sub.
        let above: f32 = bands.iter().skip(self.index + 2).sum();
        bands[self.index] > below * MASKED && bands[self.index] > above * OUTWEIGHED
    }
}
