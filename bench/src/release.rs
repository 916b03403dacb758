//! Times today's CLAP against that of an earlier release, in the same host and on the same patches.
//!
//! A ratio to Faust or fundsp changes a lot from one processor to another. The release does the
//! very same work as today's build, so the ratio to it shows what has been gained or lost since.

use clack_host::prelude::PluginEntry;
use fermata_patch::Patch;
use fermata_tests::clap::{Instance, Layout, listed_settings};

use crate::effects::{FIRST_EFFECTS, LATER_EFFECTS, SWEEP};
use crate::hosted::Hosted;
use crate::measure::{Work, time_pairs};
use crate::plugin::fixed_costs;
use crate::table::{Target, print_times};
use crate::{BLOCK, Built, patch};

/// Makes lane 1 play random ramps, so that the knob that it turns never stands still.
const RAMPS: &str = "lane1.source=rline lane1.clock=free lane1.rate_hz=5";

/// Each row's name, and the assignments that make its patch.
#[rustfmt::skip]
const ROWS: [(&str, &[&str]); 14] = [
    ("One lane sweeping a stereo low-pass filter", &[SWEEP]),
    ("Four lanes on the basic effects, with MIDI", &[FIRST_EFFECTS]),
    ("Four lanes on the full effect chain, with MIDI", &[FIRST_EFFECTS, LATER_EFFECTS]),
    ("The time effect alone", &["time.lane=1 time.reverse=1 time.stop=1 time.half=1 time.shuffle=1"]),
    ("Drift alone", &[RAMPS, "fx.drift=0.5 lane1.to.drift=0.3"]),
    ("Drive alone", &[RAMPS, "fx.drive=0.5 lane1.to.drive=0.3"]),
    ("Crush alone", &[RAMPS, "fx.crush=0.3 lane1.to.crush=0.3"]),
    ("A 24 dB high-pass filter alone", &[SWEEP, "fx.filter=high fx.slope=24 lane1.to.resonance=0.3"]),
    ("Width alone", &[RAMPS, "lane1.to.width=0.5"]),
    ("Pan alone", &[RAMPS, "lane1.to.pan=0.8"]),
    ("Volume alone", &[RAMPS, "lane1.to.volume=0.8"]),
    ("Gain alone", &[RAMPS, "lane1.to.gain=0.1"]),
    ("Echo alone", &[RAMPS, "fx.echo=0.3 lane1.to.echo=0.5"]),
    ("The band's two crossovers alone", &["fx.band_low_hz=100 fx.band_high_hz=8000"]),
];

pub fn run(built: &Built) {
    let [release, empty] = ["Release.clap", "Empty.clap"].map(|name| built.peer_plugin(name));
    let builds = [&built.fermata(), &release];

    let times = time_pairs(ROWS.map(|(_, assignments)| {
        builds.map(|entry| playing(entry, &patch(&assignments.join(" "))))
    }));
    for ((name, _), [today, release]) in ROWS.into_iter().zip(times) {
        let name = format!("{name}, in the CLAP plugin");
        print_times(&name, today, "the release", release, Target::TimesFaster(1.15));
    }

    let [today, release, empty] = fixed_costs([builds[0], builds[1], &empty]);
    let name =
        format!("Fixed cost per block, above that of an empty plugin ({:.0} ns)", empty.median);
    let [today, release] = [today, release].map(|cost| cost - empty);
    print_times(&name, today, "the release", release, Target::AtMostTimes(0.6));
}

/// A new instance that plays `patch`. Only the settings that differ from the default are typed in,
/// because the release lacks the parameters that were added after it.
fn playing(entry: &PluginEntry, patch: &Patch) -> Work<'static> {
    let (mut instance, default) = (Instance::from_entry(entry, Layout::Stereo), Patch::default());
    for setting in listed_settings() {
        let value = setting.get(&patch.settings);
        if value != setting.get(&default.settings) {
            instance.set(&setting.key, &setting.format(value));
        }
    }
    Hosted::of(instance).in_blocks(BLOCK)
}
