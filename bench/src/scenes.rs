//! What an arrangement costs: one that is not playing, and one that is in a ramp.

use fermata_dsp::scenes;
use fermata_dsp::settings::{Scenes, Stretch};
use fermata_patch::Patch;

use crate::effects::FIRST_EFFECTS;
use crate::hosted::Hosted;
use crate::measure::time;
use crate::table::{Target, print_times};
use crate::{BLOCK, Built, patch};

/// A typical build-up: the filter opens, and a lane moves it further.
const BUILD_UP: [(&str, f64); 2] = [("fx.cutoff_hz", 12_000.0), ("lane1.to.cutoff", 0.8)];
/// The length of the ramp, which is longer than the passage that is timed.
const RAMP_BEATS: f64 = 32.0;

pub fn run(built: &Built) {
    let later = |place: usize| RAMP_BEATS + 4.0 * place as f64;
    let unused = arranged(
        (0..Scenes::MAX_STRETCHES).map(|place| Stretch::new(0, later(place), later(place) + 1.0)),
    );
    let mut stretch = Stretch::new(0, 0.0, RAMP_BEATS);
    let held = arranged([stretch].into_iter());
    stretch.ramp_in = RAMP_BEATS;
    let ramp = arranged([stretch].into_iter());

    let entry = built.fermata();
    let patches = [&patch(FIRST_EFFECTS), &unused, &held, &ramp];
    let [plain, unused, held, ramp] =
        time(patches.map(|patch| vec![Hosted::new(&entry, Some(patch)).in_blocks(BLOCK)]));
    // The times should be equal. The 2 % allows for error in the measurement.
    let name = "Four lanes on the basic effects, with 256 stretches that are not playing";
    print_times(name, unused, "the same with no scenes", plain, Target::AtMostTimes(1.02));
    let name = "Four lanes on the basic effects, while a ramp opens the filter";
    print_times(name, ramp, "the same with the scene held", held, Target::AtMostTimes(1.25));
}

/// The four lanes on the basic effects, with the build-up as a scene in these `stretches`.
fn arranged(stretches: impl Iterator<Item = Stretch>) -> Patch {
    let mut patch = patch(FIRST_EFFECTS);
    for (key, value) in BUILD_UP {
        let setting = fermata_patch::find(key).expect("it is a setting");
        scenes::set(&mut patch.settings, 0, setting, value).expect("a scene may hold it");
    }
    stretches
        .for_each(|stretch| patch.settings.scenes.add_stretch(stretch).expect("there is room"));
    patch
}
