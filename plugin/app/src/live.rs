//! The standalone: Fermata as a program that plays live, without a DAW.
//!
//! nice-plug's standalone host provides the window, and also the system's audio device when there
//! is no JACK server. Under JACK the audio runs in our own client, for the reasons in
//! docs/hosts.md.
//!
//! | Part | Files |
//! |---|---|
//! | The audio | `jack` and `cycle` under JACK, and `plugin` without it |
//! | The song position | `jack_transport`, `position` and `timebase` under JACK, and `own_transport` without it |
//! | The window's transport controls | `controls` passes the user's `wishes` to the audio thread |
//! | Sounds in place of the input | `loader` makes them, and `sound_player` plays them |
//! | The last patch | `memory` |

mod controls;
mod cycle;
mod guest;
mod jack;
mod jack_transport;
mod latency;
mod loader;
mod log;
mod memory;
mod messages;
mod midi;
mod options;
mod own_transport;
mod plugin;
mod position;
mod rate;
mod sound_player;
mod speakers;
mod stop;
mod tempo_line;
mod tempo_unit;
mod timebase;
mod window;
mod wishes;

use std::thread;

use anyhow::{Context, Result, bail, ensure};
use fermata_dsp::settings::MainOut;
use fermata_plugin::{Processor, StandalonePatch};

use controls::Controls;
use loader::Loader;
use memory::Memory;
use messages::Messages;
use options::Backend;
pub use options::Options;
use own_transport::OwnTransport;
use plugin::{Audio, Standalone};

const NO_SERVER: &str = "no JACK server is running. Start one, for example with \
                         `jackd -d alsa`, or under PipeWire run `pw-jack fermata`";

/// Plays until the window is closed or the process is asked to end. It returns only on failure.
pub fn run(options: &Options) -> Result<()> {
    let outcome = play(options);
    stop::unload_guest();
    outcome
}

fn play(options: &Options) -> Result<()> {
    let messages = Messages::default();
    let mut memory = Memory::new(options, messages.clone());
    let mut patch = memory.recall(options)?;
    let client = match options.backend {
        Backend::Auto => jack::join(),
        Backend::Jack => Some(jack::join().context(NO_SERVER)?),
        Backend::System | Backend::Dummy => None,
    };
    if client.is_none() {
        memory.withhold_cv(&mut patch);
    }
    let name = patch.patch().name.clone();
    let scene_names = patch.scene_names().clone();
    let carries_cv = patch.patch().settings.main_out == MainOut::Cv;
    options.check(client.is_some(), carries_cv)?;
    let inputs = options.inputs(client.as_ref().map(|client| client.sample_rate()));
    let (loader, sounds) =
        Loader::start(options.sound(), inputs.sample_rate, options.tempo, messages.clone())?;
    let controls = Controls::new(loader, messages, options.input_device.is_some());
    let (rack, mut processor) = match &options.guest.plugin {
        Some(path) => {
            let (rack, processor) = guest::load(path, patch, inputs, !options.no_gui)?;
            (Some(rack), processor)
        }
        None => (None, Processor::new(patch.patch())),
    };
    processor.set_scene_names(scene_names);

    // Only the first Ctrl-C handler to be installed takes effect. Ours must be first, because
    // nice-plug's would not end the process while a window is open.
    ctrlc::set_handler(|| stop::exit()).context("could not watch for Ctrl-C")?;

    let editor = (!options.no_gui).then(|| {
        memory.keep(StandalonePatch::of(&processor));
        controls.clone().keep_drawn(StandalonePatch::of(&processor));
        processor.standalone_editor().with_playback(controls.clone())
    });
    let announce = move |place: &str| eprintln!("Playing \"{name}\" {place}. Ctrl-C ends it.");

    let (audio, backend) = if let Some(client) = client {
        let started = jack::start(client, processor, rack, sounds, controls, options);
        announce(&started.unwrap_or_else(|error| stop::fail(&format!("{error:#}"))));
        if carries_cv {
            eprintln!("{}", speakers::APART);
        }
        // Under JACK, nice-plug's host is needed only for the window, so it gets no audio device.
        (None, Backend::Dummy)
    } else {
        processor.set_feeds_speakers(options.plays_on_speakers());
        let transport = OwnTransport::new(controls.wishes.clone(), options.tempo);
        let place = match options.backend {
            Backend::Dummy => "on the silent dummy backend".to_owned(),
            _ => format!("on the system's audio device at {} Hz", options.sample_rate),
        };
        thread::spawn(move || {
            stop::await_first_block();
            announce(&place);
        });
        (Some(Audio { processor, transport, sounds }), options.backend)
    };

    let played = Standalone::new(audio, editor).run(options.for_framework(backend));
    if !played && backend == Backend::Auto {
        bail!("the system's audio device could not be opened, and {NO_SERVER}");
    }
    ensure!(played, "the audio device could not be opened");
    Ok(())
}
