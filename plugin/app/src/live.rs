//! The standalone: Fermata as a program that plays live, without a DAW.
//!
//! nice-plug's standalone host provides the window, and also the system's audio device when there
//! is no JACK server. Under JACK the audio runs in our own client, for the reasons in
//! docs/hosts.md.

mod cycle;
mod guest;
mod jack;
mod latency;
mod log;
mod midi;
mod options;
mod plugin;
mod position;
mod rate;
mod speakers;
mod stop;
mod tempo_unit;
mod window;

use std::thread;

use anyhow::{Context, Result, bail, ensure};
use fermata_dsp::settings::MainOut;
use fermata_offline::cli::LivePatch;
use fermata_plugin::Processor;

use options::Backend;
pub use options::Options;
use plugin::Standalone;

const NO_SERVER: &str = "no JACK server is running. Start one, for example with \
                         `jackd -d alsa`, or under PipeWire run `pw-jack fermata`";

/// Plays until the window is closed or the process is asked to end. It returns only on failure.
pub fn run(options: &Options) -> Result<()> {
    let outcome = play(options);
    stop::unload_guest();
    outcome
}

fn play(options: &Options) -> Result<()> {
    let patch = LivePatch::choose(&options.patch, &options.guest)?;
    let name = patch.patch().name.clone();
    let scene_names = patch.scene_names().clone();
    let carries_cv = patch.patch().settings.main_out == MainOut::Cv;
    let client = match options.backend {
        Backend::Auto => jack::join(),
        Backend::Jack => Some(jack::join().context(NO_SERVER)?),
        Backend::System | Backend::Dummy => None,
    };
    options.check(client.is_some(), carries_cv)?;
    let (rack, mut processor) = match &options.guest.plugin {
        Some(path) => {
            let inputs = options.inputs(client.as_ref().map(|client| client.sample_rate()));
            let (rack, processor) = guest::load(path, patch, inputs, !options.no_gui)?;
            (Some(rack), processor)
        }
        None => (None, Processor::new(patch.patch())),
    };
    processor.set_scene_names(scene_names);

    // Only the first Ctrl-C handler to be installed takes effect. Ours must be first, because
    // nice-plug's would not end the process while a window is open.
    ctrlc::set_handler(|| stop::exit()).context("could not watch for Ctrl-C")?;

    let mut plugin = Standalone::new(&processor, options);
    let announce = move |place: &str| eprintln!("Playing \"{name}\" {place}. Ctrl-C ends it.");

    let backend = if let Some(client) = client {
        let started = jack::start(client, processor, rack, options);
        announce(&started.unwrap_or_else(|error| stop::fail(&format!("{error:#}"))));
        if carries_cv {
            eprintln!("{}", speakers::APART);
        }
        // Under JACK, nice-plug's host is needed only for the window, so it gets no audio device.
        Backend::Dummy
    } else {
        processor.set_feeds_speakers(options.plays_on_speakers());
        plugin.processor = Some(processor);
        let place = match options.backend {
            Backend::Dummy => "on the silent dummy backend".to_owned(),
            _ => format!("on the system's audio device at {} Hz", options.sample_rate),
        };
        thread::spawn(move || {
            stop::await_first_block();
            announce(&place);
        });
        options.backend
    };

    let played = plugin.run(options.for_framework(backend));
    if !played && backend == Backend::Auto {
        bail!("the system's audio device could not be opened, and {NO_SERVER}");
    }
    ensure!(played, "the audio device could not be opened");
    Ok(())
}
