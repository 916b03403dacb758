//! Chooses a plugin's ports, and works out which of them Fermata plays through.

use std::cmp::Reverse;

use clack_extensions::audio_ports::{AudioPortFlags, AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{
    AudioPortsConfigBuffer, MainPortInfo, PluginAudioPortsConfig,
};
use clack_extensions::note_ports::{NotePortInfoBuffer, PluginNotePorts};
use clack_host::prelude::*;

use super::notes::NoteInput;
use crate::processor::Ports;

/// The most ports, and the most channels in all, that Fermata makes buffers for in each direction.
const MAX_CHANNELS: u32 = 4096;

/// A plugin's ports.
pub(super) struct Layout {
    /// The number of channels in each input.
    pub inputs: Vec<usize>,
    /// The number of channels in each output.
    pub outputs: Vec<usize>,
    /// An index into `inputs`.
    pub main_input: Option<usize>,
    /// An index into `inputs`.
    pub sidechain: Option<usize>,
    /// An index into `outputs`.
    pub main_output: Option<usize>,
    pub note_input: Option<NoteInput>,
    sends_notes: bool,
}

impl Layout {
    /// Asks an inactive plugin to use the layout that best suits a track of `channels` channels,
    /// and returns the layout that the plugin then has. An error is the rest of a sentence that
    /// begins with the plugin's name.
    pub fn choose(plugin: &PluginMainThreadHandle, channels: usize) -> Result<Self, &'static str> {
        let present = Self::read(plugin);
        let present_fit = present.as_ref().ok().map(|layout| {
            let outputs = width(&layout.outputs, layout.main_output);
            let inputs = width(&layout.inputs, layout.main_input);
            Fit::new(channels, inputs, outputs, layout.sidechain.is_some())
        });
        let has_changed = select_better(plugin, channels, present_fit);
        let layout = if has_changed { Self::read(plugin) } else { present }?;
        if layout.ports() == Ports::default() {
            return Err("has no ports for audio or notes that Fermata can use");
        }
        Ok(layout)
    }

    fn read(plugin: &PluginMainThreadHandle) -> Result<Self, &'static str> {
        let (inputs, marked_input) = read_audio_ports(plugin, true)?;
        let (outputs, marked_output) = read_audio_ports(plugin, false)?;
        let first = |ports: &[usize], except: Option<usize>| {
            (0..ports.len()).find(|&port| ports[port] > 0 && Some(port) != except)
        };
        // If a plugin marks an output as main but no input, its input is a sidechain, as in some
        // synths. If it marks no port as main, its first input and first output are used as the
        // main ones.
        let main_input = marked_input.or(first(&inputs, None).filter(|_| marked_output.is_none()));
        let note_ports = plugin.get_extension::<PluginNotePorts>();
        let note_input = note_ports.and_then(|ports| {
            (0..ports.count(plugin, true).min(MAX_CHANNELS)).find_map(|port| {
                let mut buffer = NotePortInfoBuffer::new();
                NoteInput::new(port as u16, &ports.get(plugin, port, true, &mut buffer)?)
            })
        });
        Ok(Self {
            main_input,
            sidechain: first(&inputs, main_input),
            main_output: marked_output.or(first(&outputs, None)),
            inputs,
            outputs,
            note_input,
            sends_notes: note_ports.is_some_and(|ports| ports.count(plugin, false) > 0),
        })
    }

    pub fn ports(&self) -> Ports {
        Ports {
            inputs: width(&self.inputs, self.main_input).min(2),
            sidechain: width(&self.inputs, self.sidechain).min(2),
            outputs: width(&self.outputs, self.main_output).min(2),
            takes_notes: self.note_input.is_some(),
            sends_notes: self.sends_notes,
        }
    }
}

fn width(ports: &[usize], port: Option<usize>) -> usize {
    port.map_or(0, |port| ports[port])
}

/// The number of channels in each input port or each output port, and the index of the port that is
/// marked as the main one.
fn read_audio_ports(
    plugin: &PluginMainThreadHandle,
    is_input: bool,
) -> Result<(Vec<usize>, Option<usize>), &'static str> {
    let (mut widths, mut main, mut channels) = (Vec::new(), None, 0_u32);
    let Some(ports) = plugin.get_extension::<PluginAudioPorts>() else { return Ok((widths, main)) };
    for port in 0..ports.count(plugin, is_input) {
        let mut buffer = AudioPortInfoBuffer::new();
        let info = ports.get(plugin, port, is_input, &mut buffer);
        let info = info.ok_or("does not describe one of its audio ports")?;
        channels = channels.saturating_add(info.channel_count.max(1));
        if channels > MAX_CHANNELS {
            return Err("has more audio channels than Fermata can host");
        }
        if info.flags.contains(AudioPortFlags::IS_MAIN) && info.channel_count > 0 {
            main.get_or_insert(widths.len());
        }
        widths.push(info.channel_count as usize);
    }
    Ok((widths, main))
}

/// How well a layout suits a track. A greater `Fit` is better, and the fields are compared in
/// order, so the first matters most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    output_matches: bool,
    output_is_heard_whole: bool,
    input_matches: bool,
    has_sidechain: bool,
}

impl Fit {
    fn new(channels: usize, inputs: usize, outputs: usize, has_sidechain: bool) -> Self {
        Self {
            output_matches: outputs == channels,
            output_is_heard_whole: (1..=2).contains(&outputs),
            input_matches: inputs == channels,
            has_sidechain,
        }
    }
}

/// Tries the plugin's layouts that fit the track better than `present`, best first, until the
/// plugin accepts one. Returns whether the layout was changed.
fn select_better(plugin: &PluginMainThreadHandle, channels: usize, present: Option<Fit>) -> bool {
    let Some(configs) = plugin.get_extension::<PluginAudioPortsConfig>() else { return false };
    let offer = |index| {
        let mut buffer = AudioPortsConfigBuffer::new();
        let config = configs.get(plugin, index, &mut buffer)?;
        let width = |port: Option<MainPortInfo>| port.map_or(0, |port| port.channel_count as usize);
        let has_sidechain = config.input_port_count > u32::from(config.main_input.is_some());
        let fit =
            Fit::new(channels, width(config.main_input), width(config.main_output), has_sidechain);
        (Some(fit) > present).then_some((fit, config.id))
    };
    let mut better: Vec<_> =
        (0..configs.count(plugin).min(MAX_CHANNELS)).filter_map(offer).collect();
    better.sort_by_key(|(fit, _)| Reverse(*fit));
    better.into_iter().any(|(_, id)| configs.select(plugin, id).is_ok())
}
