//! The two plugins, which differ only in their names and ports.

use fermata_dsp::LANES;
use nice_plug::prelude::*;

pub const VENDOR: &str = "Fermata";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What distinguishes one plugin from the other. Saved songs depend on the IDs and on the order of
/// the layouts and ports, so those must never change.
pub struct Variant {
    pub name: &'static str,
    pub description: &'static str,
    pub clap_id: &'static str,
    pub vst3_id: [u8; 16],
    pub layouts: &'static [AudioIOLayout],
    pub features: &'static [ClapFeature],
}

/// The two plugins. Fermata comes before Fermata CV, because some hosts load only the first plugin
/// of a bundle.
pub static VARIANTS: [Variant; 2] = [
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

const fn modular(name: &'static str, input: NonZeroU32) -> AudioIOLayout {
    let plain = plain(name, input, STEREO);
    AudioIOLayout {
        aux_input_ports: &[STEREO],
        aux_output_ports: &[STEREO; LANES],
        names: PortNames {
            aux_inputs: &["Sidechain"],
            aux_outputs: &["Lane 1 CV", "Lane 2 CV", "Lane 3 CV", "Lane 4 CV"],
            ..plain.names
        },
        ..plain
    }
}
