//! Exchanges two lanes, so that the song sounds as it did with the lanes in another order.

use fermata_dsp::{LANES, Settings};

use super::parts;
use crate::edits::Refusal;
use crate::handles::{global, in_lane};

/// Where `lane` is after the two `lanes` have been swapped.
pub fn new_place(lane: usize, lanes: [usize; 2]) -> usize {
    lanes.iter().position(|&own| own == lane).map_or(lane, |place| lanes[1 - place])
}

/// `before` with two lanes exchanged. Links and the time effect go on pointing at the same lanes,
/// on the knobs and in every scene.
pub fn swapped(before: &Settings, lanes: [usize; 2]) -> Result<Box<Settings>, Refusal> {
    let renumbered = |number: f64| match (number as usize).checked_sub(1) {
        Some(lane) => new_place(lane, lanes) as f64 + 1.0,
        None => 0.0,
    };
    let mut after = Box::new(*before);
    lanes.into_iter().for_each(|lane| parts::clear(&mut after, lane));
    for from in lanes {
        parts::copy_lists(before, from, &mut after, new_place(from, lanes))?;
    }
    for scene in parts::layers() {
        for from in 0..LANES {
            let to = new_place(from, lanes);
            for (setting, value) in parts::values(before, scene, from) {
                let is_link = parts::names_a_lane(setting);
                if is_link && renumbered(value) > to as f64 {
                    return Err(backward_link(from, value, scene));
                }
                let value = if is_link { renumbered(value) } else { value };
                parts::put(&mut after, scene, in_lane(setting, to), value)?;
            }
        }
        let time = global::TIME_LANE.setting();
        if let Some(number) = parts::get(before, scene, time) {
            parts::put(&mut after, scene, time, renumbered(number))?;
        }
    }
    Ok(after)
}

fn backward_link(lane: usize, linked_number: f64, scene: Option<usize>) -> Refusal {
    let place = scene.map_or(String::new(), |scene| format!(" in scene {}", scene + 1));
    format!(
        "Nothing was changed, because lane {} is linked to lane {linked_number}{place}, and must stay below it. Remove that link first.",
        lane + 1
    )
}
