//! The pages of eight knobs that a CLAP host offers to a hardware controller.

use fermata_dsp::LANES;
use nice_plug::prelude::*;

use crate::framework::FrameworkParams;
use crate::parameters::Parameter;

type Page = (&'static str, [&'static str; 8]);

#[rustfmt::skip]
const GLOBAL_PAGES: [Page; 2] = [
    ("Perform", ["fx.cutoff_hz", "fx.resonance", "lane1.to.cutoff", "lane1.source",
        "lane1.division", "lane1.move", "seed", "mix"]),
    ("Effects", ["fx.gain_db", "fx.pan", "fx.width", "fx.filter",
        "fx.cutoff_hz", "fx.resonance", "fx.drift", "fx.crush"]),
];

#[rustfmt::skip]
const LANE_PAGES: [Page; 4] = [
    ("Clock", ["on", "source", "division", "rate_hz",
        "swing", "rhythm_seed", "loop.steps", "loop.variation"]),
    ("Shape", ["value_seed", "spread", "bias", "levels", "move", "ease", "min", "max"]),
    ("Depths", ["to.gain", "to.pan", "to.width", "polarity",
        "to.cutoff", "to.resonance", "to.drift", "to.crush"]),
    ("MIDI", ["midi.send", "midi.cc", "midi.root", "midi.scale",
        "midi.octaves", "midi.gate", "midi.velocity", "midi.chance"]),
];

pub fn describe(parameters: &FrameworkParams, context: &mut impl RemoteControlsContext) {
    context.add_section("Global", |section| {
        for (name, keys) in GLOBAL_PAGES {
            section.add_page(name, |page| fill(page, parameters, "", keys));
        }
    });
    for lane in 1..=LANES {
        let prefix = format!("lane{lane}.");
        context.add_section(format!("Lane {lane}"), |section| {
            for (name, keys) in LANE_PAGES {
                // Some hosts show a page's name without its section's.
                let name = format!("Lane {lane} {name}");
                section.add_page(name, |page| fill(page, parameters, &prefix, keys));
            }
        });
    }
}

fn fill(page: &mut impl RemoteControlsPage, all: &FrameworkParams, prefix: &str, keys: [&str; 8]) {
    for key in keys {
        match fermata_patch::find(&format!("{prefix}{key}")) {
            Some(setting) => all.add_to(page, Parameter::of(setting)),
            None => page.add_spacer(),
        }
    }
}
