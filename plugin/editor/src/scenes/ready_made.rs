//! The scenes behind Mute here and Fill. Each is made when it is first needed, and then used again.

use std::ops::Range;

use fermata_dsp::settings::{ClockMode, Division, Stretch};
use fermata_dsp::table::Setting;
use fermata_dsp::{Choice, LANES, SCENES, Settings, scenes};
use fermata_patch::FullPatch;

use super::{arrangement, roster};
use crate::handles::{lane, scene};
use crate::session::Session;

const MUTE: &str = "Mute";
const FILL: &str = "Fill";

pub struct ReadyMade {
    name: String,
    settings: Vec<(&'static Setting, f64)>,
}

impl ReadyMade {
    /// The scene that switches `lanes` off.
    pub fn mute(lanes: &[usize]) -> Self {
        let settings = lanes.iter().map(|&lane| (lane::ON.of(lane), 0.0)).collect();
        Self { name: named(MUTE, lanes), settings }
    }

    /// The scene that plays `lanes` twice as fast, leaving out any that cannot go that fast.
    pub fn fill(knobs: &Settings, lanes: &[usize]) -> Self {
        let mut clocks = Vec::from_iter(lanes.iter().map(|&lane| knobs.clock_lane(lane)));
        clocks.sort_unstable();
        clocks.dedup();
        let settings = clocks.iter().filter_map(|&lane| doubled_rate(knobs, lane)).collect();
        Self { name: named(FILL, &clocks), settings }
    }

    /// Whether the scene would change anything.
    pub fn has_settings(&self) -> bool {
        !self.settings.is_empty()
    }

    /// Whether the scene is already placed in exactly these `beats`.
    pub fn is_placed(&self, session: &Session, beats: &Range<f64>) -> bool {
        let place = |scene| arrangement::find(&session.knobs().scenes, scene, beats);
        self.existing(session).and_then(place).is_some()
    }

    /// Places the scene in `beats`, or takes it away if it is already there.
    pub fn toggle(&self, session: &mut Session, beats: &Range<f64>) -> Result<(), String> {
        let (mut knobs, existing) = (*session.knobs(), self.existing(session));
        let scene = existing.map_or_else(|| roster::unused(session), Ok)?;
        if existing.is_none() {
            for &(setting, value) in &self.settings {
                scenes::set(&mut knobs, scene, setting, value)
                    .map_err(|error| format!("Nothing was changed, because {error}."))?;
            }
        }
        session.set_scenes(&match arrangement::find(&knobs.scenes, scene, beats) {
            Some(index) => arrangement::replaced(&knobs.scenes, index, None)?,
            None => arrangement::added(&knobs.scenes, Stretch::new(scene, beats.start, beats.end))?,
        });
        if existing.is_none() {
            roster::rename(session, scene, &self.name);
            session.set(scene::amount(scene), 0.0);
        }
        Ok(())
    }

    /// A scene that has exactly these settings. Failing that, one that was made here and that the
    /// user has since adjusted: it still has the name, and still changes these settings.
    fn existing(&self, session: &Session) -> Option<usize> {
        let knobs = session.knobs();
        let is_exact = |&scene: &usize| {
            let has = |&(setting, value)| scenes::value(knobs, scene, setting) == Some(value);
            scenes::contents(knobs, scene).count() == self.settings.len()
                && self.settings.iter().all(has)
        };
        let is_adjusted = |&scene: &usize| {
            let changes = |&(setting, _): &(&'static Setting, f64)| {
                scenes::value(knobs, scene, setting).is_some_and(|own| own != setting.get(knobs))
            };
            session.full_patch().scene_names[scene] == self.name
                && self.settings.iter().all(changes)
        };
        let found = (0..SCENES).find(is_exact).or_else(|| (0..SCENES).find(is_adjusted));
        found.filter(|_| self.has_settings())
    }
}

/// The scenes' names once the patch has the settings `after`. A name that Mute here or Fill gave
/// lists the scene's lanes, and is kept true when those change.
pub fn names_after(full: &FullPatch, after: &Settings) -> [String; SCENES] {
    std::array::from_fn(|scene| {
        let lanes = |settings: &Settings| {
            let is_in = |&lane: &usize| {
                scenes::contents(settings, scene).any(|(setting, _)| setting.lane == Some(lane))
            };
            Vec::from_iter((0..LANES).filter(is_in))
        };
        let (name, before) = (&full.scene_names[scene], lanes(&full.patch.settings));
        let action = [MUTE, FILL].into_iter().find(|action| *name == named(action, &before));
        action.map_or_else(|| name.clone(), |action| named(action, &lanes(after)))
    })
}

/// A name such as "Mute lane 1" or "Fill lanes 1, 3".
fn named(action: &str, lanes: &[usize]) -> String {
    let numbers = Vec::from_iter(lanes.iter().map(|lane| (lane + 1).to_string()));
    match lanes {
        [] => format!("{action} no lanes"),
        [_] => format!("{action} lane {}", numbers[0]),
        _ => format!("{action} lanes {}", numbers.join(", ")),
    }
}

/// The lane's rate setting with the value that is twice as fast, if it has one.
fn doubled_rate(knobs: &Settings, lane: usize) -> Option<(&'static Setting, f64)> {
    let own = &knobs.lanes[lane];
    if own.clock == ClockMode::Free {
        let (setting, doubled) = (lane::RATE_HZ.of(lane), 2.0 * own.rate_hz);
        return (doubled <= setting.range().1).then(|| (setting, setting.snap(doubled)));
    }
    let is_double = |&index: &usize| {
        let ratio = Division::from_index(index).steps_per_beat() / own.division.steps_per_beat();
        (ratio - 2.0).abs() < 1e-9
    };
    let index = (0..Division::NAMES.len()).find(is_double)?;
    Some((lane::DIVISION.of(lane), index as f64))
}
