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
/// A ramp of a lane's range changes the lane itself, and not only the effects.
const RAISED_RANGE: [(&str, f64); 1] = [("lane1.min", 0.8)];
/// The length of the ramp, which is longer than the passage that is timed.
const RAMP_BEATS: f64 = 32.0;

pub fn run(built: &Built) {
    let entry = built.fermata();
    let compare = |name: &str, patches: [Patch; 2], baseline: &str, most_times: f64| {
        let hosted = |patch: &Patch| vec![Hosted::new(&entry, Some(patch)).in_blocks(BLOCK)];
        let [own, other] = time(patches.each_ref().map(hosted));
        let name = format!("Four lanes on the basic effects, {name}");
        print_times(&name, own, baseline, other, Target::AtMostTimes(most_times));
    };

    let later = |place: usize| RAMP_BEATS + 4.0 * place as f64;
    let stretches =
        (0..Scenes::MAX_STRETCHES).map(|place| Stretch::new(0, later(place), later(place) + 1.0));
    let patches = [arranged(&BUILD_UP, stretches), patch(FIRST_EFFECTS)];
    // The times should be equal. The 2 % allows for error in the measurement.
    compare("with 256 stretches that are not playing", patches, "the same with no scenes", 1.02);

    let held = Stretch::new(0, 0.0, RAMP_BEATS);
    let mut ramp = held;
    ramp.ramp_in = RAMP_BEATS;
    for (name, scene) in [
        ("while a ramp opens the filter", &BUILD_UP[..]),
        ("while a ramp raises a lane's range", &RAISED_RANGE),
    ] {
        let patches = [ramp, held].map(|stretch| arranged(scene, [stretch].into_iter()));
        compare(name, patches, "the same with the scene held", 1.25);
    }
}

/// The four lanes on the basic effects, with one `scene` that plays in these `stretches`.
fn arranged(scene: &[(&str, f64)], stretches: impl Iterator<Item = Stretch>) -> Patch {
    let mut patch = patch(FIRST_EFFECTS);
    for &(key, value) in scene {
        let setting = fermata_patch::find(key).expect("it is a setting");
        scenes::set(&mut patch.settings, 0, setting, value).expect("a scene may hold it");
    }
    stretches
        .for_each(|stretch| patch.settings.scenes.add_stretch(stretch).expect("there is room"));
    patch
}
