//! The settings that change along with a link's, so that each choice on the Link tab is heard at
//! once. A link's defaults are Time mode at full amount, which is seldom what a user wants first.

use fermata_dsp::settings::{Link, LinkMode};
use fermata_patch::Setting;

use crate::handles::{PerLane, lane};

/// The other settings to change when the user gives `value` to `setting`, in a lane that has `link`.
pub fn side_effects(link: Link, setting: &Setting, value: f64) -> &'static [(PerLane, f64)] {
    let is_at_defaults = (link.mode, link.amount) == (LinkMode::Time, 1.0);
    let is_only_clocked = link.clocked && link.amount == 0.0;
    let (clocks, is_on) = (lane::LINK_CLOCKED.is(setting), value != 0.0);
    if lane::LINK_LANE.is(setting) && is_on && link.lane == 0 && is_at_defaults && !link.clocked {
        // A new link takes only the other lane's rhythm.
        &[(lane::LINK_CLOCKED, 1.0), (lane::LINK_AMOUNT, 0.0)]
    } else if clocks && is_on && is_at_defaults {
        &[(lane::LINK_AMOUNT, 0.0)]
    } else if is_only_clocked && (lane::LINK_MODE.is(setting) || clocks && !is_on) {
        // At an amount of 0, the mode would do nothing.
        &[(lane::LINK_AMOUNT, 1.0)]
    } else {
        &[]
    }
}
