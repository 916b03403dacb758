//! The standalone: the plugin in nice-plug's own host, with that host's rough edges covered.

mod bars;
mod log;
mod options;
mod plugin;
mod server;
mod stop;
mod window;

use std::sync::{Arc, OnceLock};
use std::thread;

use anyhow::{Context, Result, bail, ensure};
use fermata_dsp::settings::MainOut;
use fermata_patch::Patch;
use nice_plug::prelude::nice_export_standalone_with_args;

use options::Backend;
pub use options::Options;
use plugin::Standalone;
use server::Server;

const NO_SERVER: &str = "no JACK server is running. Start one, for example with \
                         `jackd -d alsa`, or under PipeWire run `pw-jack fermata`";

/// What the plugin needs to know. The framework creates it without arguments.
struct Session {
    patch: Patch,
    tempo: f64,
    has_window: bool,
    server: Option<Arc<Server>>,
}

static SESSION: OnceLock<Session> = OnceLock::new();

/// Plays until the window is closed or the process is asked to end.
pub fn run(options: &Options) -> Result<()> {
    let patch = options.patch.load()?;
    let carries_cv = patch.settings.main_out == MainOut::Cv;

    // Left to choose, the framework would fall back on a silent dummy.
    let server = match options.backend {
        Backend::Auto => Server::connect()?,
        Backend::Jack => Some(Server::connect()?.context(NO_SERVER)?),
        Backend::System | Backend::Dummy => None,
    };
    match &server {
        Some(server) => server.check(options)?,
        None => options.check_without_jack(carries_cv)?,
    }

    let server = server.map(Arc::new);
    let arguments = options.for_framework(server.as_deref());
    let session = SESSION.get_or_init(|| Session {
        patch,
        tempo: options.tempo,
        has_window: !options.no_gui,
        server,
    });

    // The first handler wins, and the framework's own would be lost on an open window.
    ctrlc::set_handler(|| stop::exit()).context("could not watch for Ctrl-C")?;

    let played = thread::scope(|scope| {
        scope.spawn(|| {
            if stop::await_first_block() {
                greet(session, options, carries_cv);
            }
        });
        let played = nice_export_standalone_with_args::<Standalone, _>(arguments);
        stop::give_up();
        played
    });

    if !played && options.backend == Backend::Auto && session.server.is_none() {
        bail!("the system's audio device could not be opened, and {NO_SERVER}");
    }
    ensure!(played, "the audio could not be started");
    Ok(())
}

/// Connects the ports once they are live, and says what is playing.
fn greet(session: &Session, options: &Options, carries_cv: bool) {
    let name = &session.patch.name;
    let place = match &session.server {
        Some(server) => {
            if let Err(error) = server.begin(options, carries_cv) {
                stop::fail(&format!("{error:#}"));
            }
            format!("under JACK at {} Hz", server.sample_rate())
        }
        None if options.backend == Backend::Dummy => "on the silent dummy backend".into(),
        None => format!("on the system's audio device at {} Hz", options.sample_rate),
    };
    eprintln!("Playing \"{name}\" {place}. Ctrl-C ends it.");

    if let Some(server) = &session.server {
        if carries_cv {
            eprintln!("The main output carries CV, so it is not connected to the speakers.");
        }
        if !options.play && !server.is_rolling() {
            eprintln!("Notes and gates wait for JACK's transport to roll; --play rolls it.");
        }
    }
}
