//! Plays a ramp that moves only the effects: their knobs, the lanes' depths for them, and the mix.
//!
//! In general, each step of a ramp changes the engine's settings and begins a new segment, which is
//! expensive. Most ramps move only the effects, and need neither. For those, the engine's settings
//! stay as they were at the ramp's start, and the effects are given [`Glides`] that override them.

use std::ops::Range;

use crate::effects::{Glides, Gliding, KNOB_COUNT, Position};
use crate::math::lerp;
use crate::scenes::{self, Role};
use crate::settings::Scenes;
use crate::table::{KNOBS, Setting};
use crate::{SCENES, Settings};

/// A number that the effects can follow from step to step.
#[derive(Debug, Clone, Copy)]
enum Target {
    Travel { knob: usize },
    Depth { knob: usize, lane: usize },
    Mix,
}

impl Target {
    fn of(setting: &Setting) -> Option<Self> {
        match (setting.knob, setting.depth_for(), setting.lane) {
            (_, Some(knob), Some(lane)) => Some(Self::Depth { knob, lane }),
            (Some(knob), ..) => Some(Self::Travel { knob: knob.number }),
            _ => (setting.key == "mix").then_some(Self::Mix),
        }
    }

    /// The flag in `gliding` that says whether a ramp moves this target's knob, or the mix.
    fn flag_in(self, gliding: &mut Gliding) -> &mut bool {
        match self {
            Self::Travel { knob } | Self::Depth { knob, .. } => &mut gliding.knobs[knob],
            Self::Mix => &mut gliding.mix,
        }
    }
}

/// The value that one scene gives to a target.
#[derive(Debug, Clone, Copy)]
struct Layer {
    target: Target,
    scene: usize,
    value: f64,
}

/// What the ramps that are playing do to the effects.
#[derive(Debug)]
pub(super) struct EffectRamps {
    /// The knobs that the ramps move, and whether they move the mix.
    pub gliding: Gliding,
    /// The number of each of those knobs, and its position under all the scenes.
    knobs: Vec<(usize, Position)>,
    /// The mix under all the scenes.
    mix: f64,
    /// What every scene does to those knobs and to the mix. A later scene comes after an earlier one.
    layers: Vec<Layer>,
}

impl EffectRamps {
    /// Allocates for the largest patch, so that [`find`](Self::find) never allocates.
    pub fn with_room() -> Self {
        Self {
            gliding: Gliding::default(),
            knobs: Vec::with_capacity(KNOB_COUNT),
            mix: 0.0,
            layers: Vec::with_capacity(SCENES * Scenes::MAX_SETTINGS),
        }
    }

    pub fn clear(&mut self) {
        self.gliding = Gliding::default();
        self.knobs.clear();
        self.layers.clear();
    }

    /// Prepares to play ramps of the scenes that are marked in `ramping`. If one of those scenes
    /// glides anything but the effects, this returns false and is left empty.
    pub fn find(&mut self, settings: &Settings, ramping: [bool; SCENES]) -> bool {
        self.clear();
        for (scene, setting, value) in scenes::all_contents(settings) {
            let Some(target) = Target::of(setting) else {
                if ramping[scene] && scenes::role(setting) == Role::Glides {
                    self.clear();
                    return false;
                }
                continue;
            };
            let is_travel = matches!(target, Target::Travel { .. });
            let value = if is_travel { setting.to_travel(value) } else { value };
            self.layers.push(Layer { target, scene, value });
            *target.flag_in(&mut self.gliding) |= ramping[scene];
        }
        self.layers.retain(|layer| *layer.target.flag_in(&mut self.gliding));
        let gliding = KNOBS.iter().filter(|knob| self.gliding.knobs[knob.number]);
        self.knobs.extend(gliding.map(|knob| (knob.number, knob.position(settings))));
        self.mix = settings.mix;
        true
    }

    /// Adds to `glides` one more step, over these `frames`, in which the scenes have these `weights`.
    #[inline]
    pub fn add_step(&self, frames: Range<usize>, weights: &[f64; SCENES], glides: &mut Glides) {
        let step = glides.steps.len();
        glides.steps.push(frames);
        for &(knob, position) in &self.knobs {
            glides.knobs[knob].push(position);
        }
        if self.gliding.mix {
            glides.mix.push(self.mix);
        }
        for &Layer { target, scene, value } in &self.layers {
            let under = match target {
                Target::Travel { knob } => &mut glides.knobs[knob][step].travel,
                Target::Depth { knob, lane } => &mut glides.knobs[knob][step].depths[lane],
                Target::Mix => &mut glides.mix[step],
            };
            *under = lerp(*under, value, weights[scene]);
        }
    }
}
