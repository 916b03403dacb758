//! A second JACK client, without ports, for what the framework's client cannot be asked: whether
//! a server runs, its rate, its bars and beats, and connections.

use anyhow::{Context, Result, bail, ensure};
use jack::{
    AsyncClient, Client, ClientOptions, ClientStatus, NotificationHandler, PortFlags,
    TransportState,
};

use super::bars::Report;
use super::{Options, stop};

/// The framework names its client after the plugin.
const CLIENT: &str = "fermata";

pub struct Server {
    client: AsyncClient<Watcher, ()>,
    transport: jack::Transport,
}

impl Server {
    /// Joins the running server. There is none if JACK is not even installed.
    pub fn connect() -> Result<Option<Self>> {
        let Ok((client, _)) = Client::new("fermata-transport", ClientOptions::NO_START_SERVER)
        else {
            return Ok(None);
        };
        let transport = client.transport();
        let client = client.activate_async(Watcher, ());
        let client = client.context("the JACK server refused a client")?;
        Ok(Some(Self { client, transport }))
    }

    pub fn sample_rate(&self) -> u32 {
        self.client().sample_rate()
    }

    pub fn is_rolling(&self) -> bool {
        self.report().is_some_and(|report| report.is_rolling)
    }

    /// The transport in the present cycle. This is real-time safe.
    pub fn report(&self) -> Option<Report> {
        let now = self.transport.query().ok()?;
        Some(Report {
            is_rolling: now.state == TransportState::Rolling,
            frame: now.pos.frame(),
            bbt: now.pos.bbt(),
            bbt_age: now.pos.bbt_offset().unwrap_or(0),
        })
    }

    /// Says why the standalone cannot start on this server, if it cannot.
    pub fn check(&self, options: &Options) -> Result<()> {
        ensure!(
            self.client().port_by_name(&own("output_1")).is_none(),
            "Fermata is already running on this JACK server, and the standalone has only one \
             client name. For more than four lanes, load Fermata CV in a plugin host"
        );
        if let Some((option, _)) = options.devices().next() {
            bail!("{option} does not apply under JACK. Add --backend system to leave JACK aside");
        }
        ensure!(
            options.connect_jack_inputs.len() <= 2,
            "--connect-jack-inputs takes one port, or a left and a right one"
        );
        Ok(())
    }

    /// Makes the connections, and rolls the transport if asked to.
    pub fn begin(&self, options: &Options, carries_cv: bool) -> Result<()> {
        let sources = options.connect_jack_inputs.iter().cycle();
        for (source, input) in sources.zip(["input_1", "input_2"]) {
            self.link(source, &own(input))?;
        }
        if let Some(source) = &options.connect_jack_midi_input {
            self.link(source, &own("midi_input"))?;
        }
        if let Some(destination) = &options.connect_jack_midi_output {
            self.link(&own("midi_output"), destination)?;
        }

        if !carries_cv {
            let playback = PortFlags::IS_PHYSICAL | PortFlags::IS_INPUT;
            let speakers = self.client().ports(None, Some("audio"), playback);
            for (output, speaker) in ["output_1", "output_2"].into_iter().zip(speakers) {
                self.link(&own(output), &speaker)?;
            }
        }
        if options.play {
            self.transport.start().context("could not roll the transport")?;
        }
        Ok(())
    }

    fn link(&self, from: &str, to: &str) -> Result<()> {
        let client = self.client();
        if let Some(unknown) = [from, to].iter().find(|name| client.port_by_name(name).is_none()) {
            let ports = client.ports(None, None, PortFlags::empty());
            bail!("JACK has no port \"{unknown}\". It has:\n  {}", ports.join("\n  "));
        }
        match client.connect_ports_by_name(from, to) {
            // A patchbay may have been quicker.
            Ok(()) | Err(jack::Error::PortAlreadyConnected(..)) => Ok(()),
            Err(_) => bail!("JACK cannot connect {from} to {to}: check their kinds and directions"),
        }
    }

    fn client(&self) -> &Client {
        self.client.as_client()
    }
}

fn own(port: &str) -> String {
    format!("{CLIENT}:{port}")
}

/// The framework would wait for ever for a server that has gone.
struct Watcher;

impl NotificationHandler for Watcher {
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        stop::lose_audio("the JACK server has stopped");
    }
}
