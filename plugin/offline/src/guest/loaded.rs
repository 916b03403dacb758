//! Loads the plugin that the user named, gives it its state, and activates it.

use std::io::Read;
use std::path::Path;

use fermata_dsp::{Bars, MidiEvent, Transport};
use fermata_guest::{
    Call, Guest, MAX_FRAMES, News, PluginFile, PluginInfo, Processor, Setup, activate_until_settled,
};
use fermata_patch::SavedGuest;

use crate::error::{Error, Result};
use crate::input::open_seekable;

/// How many times [`come_to_rest`] calls `Guest::idle`. Once is not enough, because a guest may ask
/// for another callback from inside a callback.
const IDLE_CALLS: usize = 4;

/// Which guest to load.
#[derive(Clone, Copy)]
pub(crate) struct Choice<'a> {
    /// The plugin file. It always comes from the command line, and never from a preset.
    pub path: &'a Path,
    pub id: Option<&'a str>,
    pub state_file: Option<&'a Path>,
    /// The guest that the preset names. Its ID and state are used if `id` or `state_file` is
    /// `None`.
    pub saved: Option<&'a SavedGuest>,
}

/// A guest that has its state, and is not active.
pub(crate) struct Loaded {
    pub guest: Guest,
    /// Whether the guest's ID differs from that of the preset's guest. The parameter IDs in the
    /// preset's slots then mean nothing to this guest.
    pub(super) is_other_plugin: bool,
    /// The state that the guest was given, which is empty if it started from its defaults.
    pub(super) state: Vec<u8>,
    pub warnings: Vec<String>,
    /// The guest's file. It is declared after the guest, so that the guest is dropped first.
    file: PluginFile,
}

impl Loaded {
    pub fn new(Choice { path, id, state_file, saved }: Choice<'_>) -> Result<Self> {
        let state = state_file.map(|file| Ok::<_, Error>((file, read_state(file)?))).transpose()?;
        let file = PluginFile::open(path).map_err(refusal)?;
        // A plugin's CLAP and its VST3 have different IDs, but the same name.
        let of_preset = saved.filter(|_| id.is_none()).and_then(|saved| {
            [&saved.id, &saved.name].into_iter().find_map(|id| file.plugin(Some(id)).ok())
        });
        let info = of_preset.map_or_else(|| file.plugin(id), Ok).map_err(refusal)?;
        let mut guest = file.create(&info).map_err(refusal)?;
        guest.set_offline(true);
        come_to_rest(&mut guest);

        let other = saved.filter(|saved| saved.id != info.id);
        let mut warnings = Vec::new();
        let state = match (state, saved.filter(|saved| !saved.state.is_empty())) {
            (Some((file, state)), _) => {
                guest.load(&state).map_err(|cause| Error::read(file, cause))?;
                state
            }
            (None, Some(saved)) if other.is_none() => {
                let advice = "to do without it, add --set guest.state=";
                let refusal = |cause| Error::Request(format!("guest.state: {cause}; {advice}"));
                guest.load(&saved.state).map_err(refusal)?;
                saved.state.clone()
            }
            (None, Some(saved)) => {
                warnings.push(format!(
                    "the preset's guest.state was not used: it is of {:?}, with the ID {:?}, and this plugin's ID is {:?}",
                    saved.file, saved.id, info.id,
                ));
                Vec::new()
            }
            (None, None) => Vec::new(),
        };
        come_to_rest(&mut guest);
        Ok(Self { guest, is_other_plugin: other.is_some(), state, warnings, file })
    }

    /// The other plugins in the guest's file.
    pub fn others(&self) -> Vec<PluginInfo> {
        let mut plugins = self.file.plugins();
        plugins.retain(|plugin| plugin.id != self.guest.info().id);
        plugins
    }

    /// Activates the guest, once its latency and its parameters are final. `prepare` is called
    /// before each activation.
    ///
    /// Many plugins notice a new latency only when they play. So the guest first plays a silent
    /// frame, and is restarted until it stops asking for a restart. It is then activated afresh, so
    /// that those frames leave no trace in the render.
    pub fn activate(
        &mut self,
        sample_rate: u32,
        channels: usize,
        mut prepare: impl FnMut(&mut Guest),
    ) -> Result<Box<dyn Processor>> {
        let setup = Setup { sample_rate: sample_rate.into(), max_frames: MAX_FRAMES, channels };
        let mut start = |guest: &mut Guest| {
            prepare(guest);
            come_to_rest(guest);
            guest.activate(setup)
        };
        let asks_for_restart = |guest: &mut Guest, processor: &mut dyn Processor| {
            play_silence(processor);
            come_to_rest(guest).contains(&News::Restart)
        };
        let tried_out = activate_until_settled(&mut self.guest, &mut start, asks_for_restart);
        self.guest.deactivate(tried_out.map_err(refusal)?);
        let processor = start(&mut self.guest).map_err(refusal)?;
        if come_to_rest(&mut self.guest).contains(&News::Restart) {
            self.warnings.push(format!(
                "{} asks for a restart each time that it starts, so its latency may be wrong",
                self.guest.info().name
            ));
        }
        Ok(processor)
    }
}

/// Plays one silent frame with the song stopped, which is the least that a guest can be asked to
/// play.
fn play_silence(processor: &mut dyn Processor) {
    let mut buffers = [[[0.0; 1]; 2]; 3];
    let [inputs, sidechain, outputs] =
        buffers.each_mut().map(|pair| pair.each_mut().map(|side| &mut side[..]));
    let transport = Transport {
        playing: false,
        tempo: Some(120.0),
        beats: Some(0.0),
        seconds: Some(0.0),
        ..Transport::default()
    };
    processor.process(Call {
        inputs,
        sidechain,
        outputs,
        values: &[],
        midi: &[],
        transport,
        bars: Bars::default(),
        midi_out: &mut |_: MidiEvent| true,
    });
}

/// Runs the callbacks that the guest has asked for, and returns what it reported meanwhile.
fn come_to_rest(guest: &mut Guest) -> Vec<News> {
    (0..IDLE_CALLS).flat_map(|_| guest.idle()).collect()
}

fn read_state(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = open_seekable(path).and_then(|mut file| file.read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|cause| Error::read(path, cause))
}

fn refusal(error: fermata_guest::Error) -> Error {
    Error::Request(error.to_string())
}
