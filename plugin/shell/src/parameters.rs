//! The table of settings as host parameters, and the rest of a patch beside them.

mod changes;
mod parameter;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fermata_dsp::settings::{Bank, Keys};
use fermata_dsp::{LANES, Settings};
use fermata_patch::{Patch, Setting};
use nice_plug::prelude::{ParamPtr, Params};

use crate::state;
use changes::Changes;
pub use parameter::{Parameter, stored};

/// Each lane's drawn curve and bank, which no parameter can hold.
type Lists = [(Keys, Bank); LANES];

/// All that a song remembers of one instance.
pub struct Parameters {
    /// In the table's order.
    all: Box<[Parameter]>,
    changes: Arc<Changes>,
    extras: Mutex<Extras>,
    /// The editor's size and zoom, in its own words.
    pub window: Mutex<String>,
}

struct Extras {
    /// Only its words and lists count: the parameters hold the rest.
    patch: Patch,
    to_audio: triple_buffer::Input<Lists>,
}

impl Parameters {
    /// Parameters that start at a patch, and the audio thread's view of them.
    pub fn new(patch: &Patch) -> (Arc<Self>, Follower) {
        let table = fermata_patch::settings();
        let changes = Arc::new(Changes::new(table.len()));
        let start = |setting| Parameter::new(setting, &patch.settings, changes.clone());
        let (to_audio, lists) = triple_buffer::triple_buffer(&lists(&patch.settings));
        let parameters = Self {
            all: table.iter().map(start).collect(),
            changes,
            extras: Mutex::new(Extras { patch: patch.clone(), to_audio }),
            window: Mutex::default(),
        };
        let settings = patch.settings;
        (Arc::new(parameters), Follower { settings, lists })
    }

    /// The parameter for a row of the table.
    pub fn of(&self, setting: &Setting) -> &Parameter {
        &self.all[setting.index]
    }

    /// The patch as the user set it, without the host's modulation. Not for the audio thread.
    pub fn patch(&self) -> Patch {
        let mut patch = lock(&self.extras).patch.clone();
        for parameter in &self.all {
            let value = parameter.unmodulated();
            parameter.setting.set(&mut patch.settings, value);
        }
        patch
    }

    /// Takes what is no parameter from a patch: its words, drawn curves and banks.
    pub fn set_extras(&self, patch: &Patch) {
        let mut extras = lock(&self.extras);
        extras.patch.clone_from(patch);
        extras.to_audio.write(lists(&patch.settings));
    }
}

// SAFETY: the pointers are into `self.all`, which is never changed and lives as long as `self`.
unsafe impl Params for Parameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |one: &Parameter| (one.setting.key.clone(), one.pointer(), one.group());
        self.all.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::write_fields(&self.patch(), &lock(&self.window))
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        if let Some((patch, window)) = state::read_fields(fields) {
            self.set_extras(&patch);
            *lock(&self.window) = window;
        }
    }
}

/// The audio thread's copy of the settings, kept up without a lock or an allocation.
pub struct Follower {
    settings: Settings,
    lists: triple_buffer::Output<Lists>,
}

impl Follower {
    /// Reads what has changed, modulation included, and says whether anything had.
    #[inline]
    pub fn update(&mut self, parameters: &Parameters) -> bool {
        let mut changed = self.lists.update();
        if changed {
            let lists = self.lists.output_buffer();
            for (lane, (keys, bank)) in self.settings.lanes.iter_mut().zip(lists) {
                lane.keys.set_points(keys.points());
                lane.bank = *bank;
            }
        }
        parameters.changes.drain(|index| {
            let parameter = &parameters.all[index];
            let value = parameter.modulated();
            parameter.setting.set(&mut self.settings, value);
            changed = true;
        });
        changed
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }
}

fn lists(settings: &Settings) -> Lists {
    settings.lanes.each_ref().map(|lane| (lane.keys, lane.bank))
}

/// A panic in the editor must not stop the song from being saved.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
