//! The four plugins, which differ in their names, their ports and whether they hold a guest.

use fermata_dsp::LANES;
use fermata_dsp::guest::Place;
use nice_plug::prelude::*;

pub const VENDOR: &str = "Fermata";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What distinguishes one plugin from the others. Saved songs depend on the IDs and on the order of
/// the layouts and ports, so those must never change.
pub struct Variant {
    pub name: &'static str,
    pub description: &'static str,
    pub clap_id: &'static str,
    pub vst3_id: [u8; 16],
    pub layouts: &'static [AudioIOLayout],
    pub features: &'static [ClapFeature],
    /// Where the plugin's guest stands in the signal path, if the plugin is a Rack.
    pub guest: Option<Place>,
}

/// The plugins. Fermata comes first, because some hosts load only the first plugin of a bundle.
pub static VARIANTS: [Variant; 4] = [
    Variant {
        name: "Fermata",
        description: "Random modulation that belongs to the song position",
        clap_id: "fermata.fermata",
        vst3_id: *b"FermataModulator",
        layouts: &[
            plain("Stereo", STEREO, STEREO),
            plain("Mono", MONO, MONO),
            plain("Mono to stereo", MONO, STEREO),
        ],
        features: &[
            ClapFeature::AudioEffect,
            ClapFeature::Filter,
            ClapFeature::Tremolo,
            ClapFeature::Stereo,
            ClapFeature::Mono,
        ],
        guest: None,
    },
    Variant {
        name: "Fermata CV",
        description: "Fermata with a sidechain, and a value and a gate a lane",
        clap_id: "fermata.fermata-cv",
        vst3_id: *b"FermataModularCV",
        layouts: &[
            modular("Stereo with sidechain and CV", STEREO),
            modular("Mono to stereo with sidechain and CV", MONO),
        ],
        features: &[ClapFeature::AudioEffect, ClapFeature::Utility, ClapFeature::Stereo],
        guest: None,
    },
    Variant {
        name: "Fermata Rack",
        description: "Holds another effect, and turns its knobs with Fermata's lanes",
        clap_id: "fermata.rack",
        vst3_id: *b"FermataGuestRack",
        layouts: &[
            with_sidechain("Stereo with sidechain", STEREO, STEREO),
            with_sidechain("Mono with sidechain", MONO, MONO),
            with_sidechain("Mono to stereo with sidechain", MONO, STEREO),
        ],
        features: &[
            ClapFeature::AudioEffect,
            ClapFeature::MultiEffects,
            ClapFeature::Stereo,
            ClapFeature::Mono,
        ],
        guest: Some(Place::Effect),
    },
    Variant {
        name: "Fermata Rack Instrument",
        description: "Holds an instrument, and plays and turns it with Fermata's lanes",
        clap_id: "fermata.rack-instrument",
        vst3_id: *b"FermataSynthRack",
        layouts: &[
            AudioIOLayout { main_input_channels: None, ..plain("Stereo", STEREO, STEREO) },
            AudioIOLayout { main_input_channels: None, ..plain("Mono", MONO, MONO) },
        ],
        features: &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo],
        guest: Some(Place::Instrument),
    },
];

const MONO: NonZeroU32 = new_nonzero_u32(1);
const STEREO: NonZeroU32 = new_nonzero_u32(2);

/// An audio layout with only the main input and output. The two ports are left unnamed, because
/// nice-plug would give the output the input's name.
const fn plain(name: &'static str, input: NonZeroU32, output: NonZeroU32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: Some(input),
        main_output_channels: Some(output),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

const fn with_sidechain(
    name: &'static str,
    input: NonZeroU32,
    output: NonZeroU32,
) -> AudioIOLayout {
    let plain = plain(name, input, output);
    AudioIOLayout {
        aux_input_ports: &[STEREO],
        names: PortNames { aux_inputs: &["Sidechain"], ..plain.names },
        ..plain
    }
}

const fn modular(name: &'static str, input: NonZeroU32) -> AudioIOLayout {
    let plain = with_sidechain(name, input, STEREO);
    AudioIOLayout {
        aux_output_ports: &[STEREO; LANES],
        names: PortNames {
            aux_outputs: &["Lane 1 CV", "Lane 2 CV", "Lane 3 CV", "Lane 4 CV"],
            ..plain.names
        },
        ..plain
    }
}
