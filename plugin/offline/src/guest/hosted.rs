//! An active guest, for the length of a render.

use fermata_dsp::guest::Place;
use fermata_dsp::{Block, Engine, MidiEvent, MidiOut, SLOTS, Transport};
use fermata_guest::{News, Player, Playing, PluginInfo, Ports, SlotLookup};
use fermata_patch::{FullPatch, SlotParam};

use super::diversion::Diversion;
use super::loaded::{Choice, Loaded};
use super::slots;
use crate::error::Result;
use crate::play::Process;

/// A guest that is ready to play. Dropping it deactivates and unloads the guest.
pub(crate) struct Hosted {
    pub info: PluginInfo,
    pub ports: Ports,
    pub latency: usize,
    /// The state that the guest was given, which is empty if it started from its defaults.
    pub state: Vec<u8>,
    player: Player,
    /// The guest's two halves. This is `None` only inside `drop`.
    active: Option<(Playing, Loaded)>,
    params: [Option<SlotParam>; SLOTS],
    lookup: SlotLookup,
    has_asked_for_restart: bool,
    warnings: Vec<String>,
}

impl Hosted {
    /// Loads and activates a guest, and fits `full` to it. Each slot gets its parameter's name and
    /// ID as the guest has them. A slot is `unstated` if neither the preset nor `--set` gave it a
    /// value, and such a slot takes its parameter's current value in the guest.
    pub fn new(
        choice: Choice<'_>,
        full: &mut FullPatch,
        mut unstated: [bool; SLOTS],
        sample_rate: u32,
        channels: usize,
    ) -> Result<Self> {
        let _diversion = Diversion::begin();
        let mut loaded = Loaded::new(choice)?;
        if loaded.is_other_plugin {
            slots::forget_ids(full);
        }
        let processor = loaded.activate(sample_rate, channels, |guest| {
            slots::adopt_values(guest, full, &mut unstated);
            slots::send_resting_values(guest, full);
        })?;
        slots::adopt_values(&mut loaded.guest, full, &mut unstated);
        let lookup = SlotLookup::new(loaded.guest.parameters(), &full.slot_params);
        let checked = slots::check(&lookup, full);

        let (playing, info) = (Playing::new(processor), loaded.guest.info().clone());
        let place = if info.is_instrument { Place::Instrument } else { Place::Effect };
        let mut hosted = Self {
            info,
            ports: playing.ports(),
            latency: playing.latency(),
            state: std::mem::take(&mut loaded.state),
            player: Player::new(place, sample_rate.into(), playing.latency()),
            params: full.slot_params.clone(),
            lookup,
            has_asked_for_restart: false,
            warnings: std::mem::take(&mut loaded.warnings),
            active: Some((playing, loaded)),
        };
        hosted.player.set_targets(&hosted.lookup.targets());
        // The error waits until here, so that dropping `hosted` deactivates the guest.
        hosted.warnings.extend(checked?);
        Ok(hosted)
    }

    /// Runs the guest's timers and callbacks, and acts on what it reports. `seconds` is how far the
    /// render has got, which a warning may quote.
    pub fn idle(&mut self, seconds: f64) {
        let Some((_, Loaded { guest, .. })) = &mut self.active else { return };
        let (news, name) = (guest.idle(), &self.info.name);
        // A request for a restart gets only a warning. A restart would cut off the guest's sound,
        // and a new latency would shift the rest of the render.
        if news.contains(&News::Restart)
            && !std::mem::replace(&mut self.has_asked_for_restart, true)
        {
            self.warnings.push(format!(
                "{name} asked for a restart within the first {seconds:.2} s, as a plugin does when its latency changes; \
                 it played on without one, and only its first latency of {} samples was taken out",
                self.latency
            ));
        }
        if news.contains(&News::ParametersChanged) {
            let before = self.lookup.targets();
            self.lookup.update(guest.parameters(), &self.params);
            let after = self.lookup.targets();
            self.player.set_targets(&after);
            let is_lost = |&slot: &usize| before[slot].is_some() && after[slot].is_none();
            for slot in (0..SLOTS).filter(is_lost) {
                let warning = format!(
                    "slot{}.param: {name} took this parameter away during the render",
                    slot + 1
                );
                if !self.warnings.contains(&warning) {
                    self.warnings.push(warning);
                }
            }
        }
    }

    /// Unloads the guest, and returns every warning about it.
    pub fn finish(mut self) -> Vec<String> {
        let (mut warnings, name) = (std::mem::take(&mut self.warnings), &self.info.name);
        let faults = self.active.as_ref().map(|(playing, _)| playing.faults()).unwrap_or_default();
        if faults.wrote_nan {
            warnings.push(format!("{name} wrote NaN or infinity, and those samples were silenced"));
        }
        if faults.has_failed {
            warnings.push(format!(
                "{name} reported that it could not play, so it was bypassed for part or all of the render"
            ));
        }
        warnings
    }
}

impl Process for Hosted {
    fn process(
        &mut self,
        engine: &mut Engine,
        transport: &Transport,
        mut block: Block<'_, '_>,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        let (guest, frames) = (self.active.as_mut().map(|(playing, _)| playing), 0..block.frames());
        self.player.process_part(
            engine,
            guest,
            Some(transport),
            &mut block,
            frames,
            midi_in,
            midi_out,
        );
    }
}

impl Drop for Hosted {
    fn drop(&mut self) {
        let _diversion = Diversion::begin();
        if let Some((playing, mut loaded)) = self.active.take() {
            loaded.guest.deactivate(playing.into_processor());
        }
    }
}
