//! Solo, which silences every lane but one. It changes only the engine's copy of the settings, so
//! a host never records it as automation or saves it with the song.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use fermata_dsp::{SCENES, Settings, scenes};

/// The soloed lane's number counting from 1, or 0 for none.
#[derive(Default)]
pub struct Solo(AtomicUsize);

impl Solo {
    /// The soloed lane, counting from 0.
    #[inline]
    pub fn get(&self) -> Option<usize> {
        self.0.load(SeqCst).checked_sub(1)
    }

    pub fn set(&self, lane: Option<usize>) {
        self.0.store(lane.map_or(0, |lane| lane + 1), SeqCst);
    }
}

/// Switches off every lane but `soloed`, and stops the scenes from switching them on. A lane that
/// is off still feeds the lanes that are linked to it. This does not allocate.
#[cold]
pub fn silence_others(settings: &mut Settings, soloed: usize) {
    for (lane, own) in settings.lanes.iter_mut().enumerate() {
        own.on &= lane == soloed;
    }
    let other_switch = |settings: &Settings, scene: usize| {
        let mut held = scenes::contents(settings, scene).map(|(setting, _)| setting);
        held.find(|setting| {
            setting.lane.is_some_and(|lane| lane != soloed) && setting.short_key() == "on"
        })
    };
    for scene in 0..SCENES {
        while let Some(switch) = other_switch(settings, scene) {
            scenes::remove(settings, scene, switch);
        }
    }
}
