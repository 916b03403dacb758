//! The table of a plugin's parameters that the main thread and the audio thread share. It holds
//! each parameter's range, and any value that is waiting to be sent to the plugin.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};

use clack_extensions::params::{ParamInfo, ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_host::prelude::*;

use crate::parameter::Parameter;

/// The most parameters that are read. A plugin that claims more is assumed to have a bug.
const MAX_PARAMETERS: u32 = 1 << 17;

/// An atomic `Option<f64>`, which any thread may read or write without waiting. NaN stands for
/// `None`.
pub(super) struct SharedNumber(AtomicU64);

impl SharedNumber {
    const NONE: u64 = f64::NAN.to_bits();

    fn none() -> Self {
        Self(AtomicU64::new(Self::NONE))
    }

    pub fn get(&self) -> Option<f64> {
        Some(f64::from_bits(self.0.load(Ordering::Acquire))).filter(|number| !number.is_nan())
    }

    pub fn set(&self, number: f64) {
        self.0.store(number.to_bits(), Ordering::Release);
    }

    /// Clears the value if it is still `number`. A newer value from another thread is kept.
    pub fn remove(&self, number: f64) {
        let old = number.to_bits();
        _ = self.0.compare_exchange(old, Self::NONE, Ordering::AcqRel, Ordering::Relaxed);
    }
}

/// One parameter.
pub(super) struct Entry {
    pub id: ClapId,
    pub is_meter: bool,
    /// A normalized value that the main thread has set, and that has not reached the plugin yet.
    /// Only the latest value is kept, so unlike a queue this cannot overflow.
    pub waiting: SharedNumber,
    /// The normalized value that the plugin is last known to have had.
    pub known: SharedNumber,
    /// The lowest and highest value, or `None` if the range that the plugin gave is not finite.
    range: Option<(f64, f64)>,
    is_stepped: bool,
}

impl Entry {
    pub fn new(info: &ParamInfo) -> Self {
        let (one, other) = (info.min_value, info.max_value);
        Self {
            id: info.id,
            is_meter: info.flags.contains(ParamInfoFlags::IS_READONLY),
            waiting: SharedNumber::none(),
            known: SharedNumber::none(),
            range: (other - one).is_finite().then(|| (one.min(other), one.max(other))),
            is_stepped: info.flags.contains(ParamInfoFlags::IS_STEPPED),
        }
    }

    /// Converts a normalized value to the plugin's own units. A stepped parameter is rounded to a
    /// step.
    pub fn plain(&self, normalized: f64) -> Option<f64> {
        let (min, max) = self.range.filter(|_| !normalized.is_nan())?;
        let plain = min + normalized.clamp(0.0, 1.0) * (max - min);
        Some(if self.is_stepped { plain.round() } else { plain }.clamp(min, max))
    }

    /// Converts a value in the plugin's own units to a normalized value.
    pub fn normalized(&self, plain: f64) -> Option<f64> {
        let (min, max) = self.range.filter(|_| !plain.is_nan())?;
        Some(if min < max { ((plain - min) / (max - min)).clamp(0.0, 1.0) } else { 0.0 })
    }

    fn describe(&self, info: &ParamInfo) -> Parameter {
        let (min, max) = self.range.unwrap_or((0.0, 0.0));
        let is_left_alone = self.is_meter || info.flags.contains(ParamInfoFlags::IS_HIDDEN);
        let is_automatable = info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE);
        Parameter {
            id: self.id.get(),
            name: String::from_utf8_lossy(info.name).into_owned(),
            range: (min, max),
            default: self.normalized(info.default_value).unwrap_or(0.0),
            steps: if self.is_stepped && min < max {
                ((max - min).round() as u32).max(1)
            } else {
                0
            },
            is_turnable: min < max && is_automatable && !is_left_alone,
        }
    }
}

/// All of a plugin's parameters, indexed by ID.
pub(super) struct Table {
    /// In the plugin's order.
    pub entries: Vec<Entry>,
    /// Each ID with its index in `entries`, in order of ID.
    by_id: Vec<(u32, usize)>,
}

impl Table {
    /// Asks the plugin for its parameters. If several share an ID, only the first is kept.
    pub fn read(plugin: &PluginMainThreadHandle) -> (Self, Vec<Parameter>) {
        let (mut entries, mut parameters, mut ids) = (Vec::new(), Vec::new(), HashSet::new());
        if let Some(params) = plugin.get_extension::<PluginParams>() {
            for index in 0..params.count(plugin).min(MAX_PARAMETERS) {
                let mut buffer = ParamInfoBuffer::new();
                let Some(info) = params.get_info(plugin, index, &mut buffer) else { continue };
                if ids.insert(info.id.get()) {
                    let entry = Entry::new(&info);
                    parameters.push(entry.describe(&info));
                    entries.push(entry);
                }
            }
        }
        (Self::of(entries), parameters)
    }

    pub fn of(entries: Vec<Entry>) -> Self {
        let mut by_id: Vec<_> = entries.iter().map(|entry| entry.id.get()).zip(0..).collect();
        by_id.sort_unstable();
        Self { entries, by_id }
    }

    pub fn index_of(&self, id: u32) -> Option<usize> {
        let place = self.by_id.binary_search_by_key(&id, |(id, _)| *id).ok()?;
        Some(self.by_id[place].1)
    }

    pub fn find(&self, id: u32) -> Option<&Entry> {
        self.index_of(id).map(|index| &self.entries[index])
    }

    /// Records each parameter's current value as known. Some plugins report these same values
    /// later, as after loading a state, and such a report must not be mistaken for a turn of a
    /// knob.
    pub fn note_values(&self, plugin: &PluginMainThreadHandle) {
        let Some(params) = plugin.get_extension::<PluginParams>() else { return };
        for entry in &self.entries {
            let plain = params.get_value(plugin, entry.id);
            entry.known.set(plain.and_then(|plain| entry.normalized(plain)).unwrap_or(f64::NAN));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(min_value: f64, max_value: f64, flags: ParamInfoFlags) -> (Entry, Parameter) {
        let info = ParamInfo {
            id: ClapId::new(1),
            flags: flags | ParamInfoFlags::IS_AUTOMATABLE,
            cookie: Default::default(),
            name: b"Gain",
            module: b"",
            min_value,
            max_value,
            default_value: f64::NAN,
        };
        let entry = Entry::new(&info);
        let parameter = entry.describe(&info);
        (entry, parameter)
    }

    #[test]
    fn a_stepped_value_is_rounded() {
        let (entry, parameter) = entry(-2.0, 2.0, ParamInfoFlags::IS_STEPPED);
        assert_eq!((parameter.steps, entry.plain(0.7)), (4, Some(1.0)));
    }

    #[test]
    fn a_range_that_is_back_to_front_is_turned_round() {
        let (entry, parameter) = entry(10.0, 0.0, ParamInfoFlags::empty());
        assert_eq!((parameter.range, entry.plain(0.25)), ((0.0, 10.0), Some(2.5)));
        assert_eq!((entry.plain(f64::NAN), entry.plain(f64::INFINITY)), (None, Some(10.0)));
    }

    #[test]
    fn a_parameter_without_a_usable_range_is_listed_but_not_turned() {
        for (min, max) in [(1.0, 1.0), (f64::NAN, 1.0), (0.0, f64::INFINITY), (f64::MIN, f64::MAX)]
        {
            let (entry, parameter) = entry(min, max, ParamInfoFlags::IS_STEPPED);
            assert_eq!(
                (parameter.is_turnable, parameter.default, parameter.steps),
                (false, 0.0, 0)
            );
            assert!(entry.plain(0.5).is_none_or(|plain| plain == min));
            assert!(entry.normalized(0.5).is_none_or(|normalized| normalized == 0.0));
        }
    }
}
