//! Joining a JACK server, and connecting to its ports.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result, bail};
use fermata_plugin::{Processor, StandaloneRack};
use jack::{Client, ClientOptions, ClientStatus, NotificationHandler, PortFlags, TransportState};

use super::controls::Controls;
use super::cycle::{Cycle, IS_FREEWHEELING};
use super::jack_transport::JackTransport;
use super::latency::Reporter;
use super::sound_player::SoundPlayer;
use super::speakers::Wiring;
use super::timebase::Timebase;
use super::{Options, rate, stop};

/// Joins the running JACK server. Returns `None` if no server is running, or JACK is not installed.
pub fn join() -> Option<Client> {
    // If the name is taken by another instance, JACK picks a free one, such as `fermata-01`.
    let (client, _) = Client::new("fermata", ClientOptions::NO_START_SERVER).ok()?;
    Some(client)
}

/// Starts the audio, which plays until the process ends. Returns a phrase that tells the user where
/// it is playing.
pub fn start(
    client: Client,
    mut processor: Processor,
    rack: Option<StandaloneRack>,
    sounds: SoundPlayer,
    controls: Arc<Controls>,
    options: &Options,
) -> Result<String> {
    let carries_cv = processor.wants_cv_on_main();
    processor.set_feeds_speakers(!carries_cv);
    let (processor, mut rate) = rate::share(processor, client.sample_rate());
    let timebase = Timebase::new();
    let transport = JackTransport::new(controls.wishes.clone(), timebase, options.tempo);
    let cycle = Cycle::new(&client, processor, carries_cv, transport, sounds);
    let cycle = cycle.context("JACK could not register a port")?;
    let inputs = cycle.inputs();
    let latency = rack.map(|rack| Reporter::install(&client, cycle.latency_ports(), rack));
    let latency = latency.transpose()?;
    let active = client.activate_async(Watcher, cycle).context("JACK could not start Fermata")?;

    let client = active.as_client();
    let mut place = format!("as the JACK client {} at {} Hz", client.name(), client.sample_rate());
    let mut wiring = Wiring::default();
    let connected = connect(client, options).and_then(|()| wiring.follow(client));
    if connected.is_ok() && options.play {
        client.transport().start().context("could not roll the transport")?;
    } else if client.transport().query_state() == Ok(TransportState::Stopped) {
        place += ", with notes and gates waiting for the transport (--play rolls it)";
    }
    // The closure owns the client, so that the client is closed before the process exits. A client
    // that exits without closing stalls the server's other clients.
    stop::tend_until_exit(move || {
        let client = active.as_client();
        let sample_rate = client.sample_rate();
        if rate.follow(sample_rate) {
            eprintln!("The sample rate is now {sample_rate} Hz.");
        }
        latency.inspect(|latency| latency.follow(client));
        timebase.follow(client);
        let has_input = inputs.iter().any(|port| port.connected_count().is_ok_and(|n| n > 0));
        controls.has_input.store(has_input, Ordering::Relaxed);
        if let Err(error) = wiring.follow(client) {
            eprintln!("warning: {error}");
        }
    });
    connected.map(|()| place)
}

fn connect(client: &Client, options: &Options) -> Result<()> {
    let own = |port: &str| format!("{}:{port}", client.name());
    let sources = options.connect_jack_inputs.iter().cycle();
    for (source, input) in sources.zip(["input_1", "input_2"]) {
        join_ports(client, source, &own(input))?;
    }
    if let Some(source) = &options.connect_jack_midi_input {
        join_ports(client, source, &own("midi_input"))?;
    }
    if let Some(destination) = &options.connect_jack_midi_output {
        join_ports(client, &own("midi_output"), destination)?;
    }
    Ok(())
}

fn join_ports(client: &Client, from: &str, to: &str) -> Result<()> {
    if let Some(unknown) = [from, to].iter().find(|name| client.port_by_name(name).is_none()) {
        let ports = client.ports(None, None, PortFlags::empty());
        bail!("JACK has no port \"{unknown}\". It has:\n  {}", ports.join("\n  "));
    }
    match client.connect_ports_by_name(from, to) {
        // A patchbay may already have made the connection.
        Ok(()) | Err(jack::Error::PortAlreadyConnected(..)) => Ok(()),
        Err(_) => bail!("JACK cannot connect {from} to {to}: check their kinds and directions"),
    }
}

struct Watcher;

impl NotificationHandler for Watcher {
    fn freewheel(&mut self, _: &Client, is_freewheeling: bool) {
        IS_FREEWHEELING.store(is_freewheeling, Ordering::Relaxed);
    }

    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        stop::lose_audio("the JACK server has stopped");
    }
}
