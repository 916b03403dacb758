//! The pages of eight knobs that a CLAP host offers to a hardware controller.

use fermata_dsp::table::{KNOBS, find};
use fermata_dsp::{LANES, SLOTS};
use nice_plug::prelude::*;

use crate::framework::FrameworkParams;
use crate::parameters::Parameter;

const PAGE_KNOBS: usize = 8;

#[rustfmt::skip]
const PERFORM: [&str; PAGE_KNOBS] = ["fx.cutoff_hz", "fx.resonance", "lane1.to.cutoff", "lane1.source",
    "lane1.division", "lane1.move", "seed", "mix"];
#[rustfmt::skip]
const EFFECTS: [&str; 2 * PAGE_KNOBS] = ["fx.gain_db", "fx.pan", "fx.width", "fx.filter",
    "fx.cutoff_hz", "fx.resonance", "fx.drift", "fx.crush",
    "fx.drive", "fx.band_low_hz", "fx.band_high_hz", "fx.slope",
    "fx.cutoff_hz", "fx.resonance", "declick_ms", "mix"];
#[rustfmt::skip]
const TIME: [&str; PAGE_KNOBS] = ["time.lane", "time.chance", "time.grain", "time.repeat",
    "time.reverse", "time.stop", "time.half", "time.shuffle"];
#[rustfmt::skip]
const ECHO: [&str; PAGE_KNOBS] = ["fx.echo", "echo.division", "echo.feedback", "echo.tone",
    "echo.pingpong", "lane1.to.echo", "seed", "mix"];
#[rustfmt::skip]
const CLOCK: [&str; PAGE_KNOBS] = ["on", "source", "division", "rate_hz",
    "swing", "rhythm_seed", "loop.steps", "loop.variation"];
const SHAPE: [&str; PAGE_KNOBS] =
    ["value_seed", "spread", "bias", "levels", "move", "ease", "min", "max"];
#[rustfmt::skip]
const MIDI: [&str; PAGE_KNOBS] = ["midi.send", "midi.cc", "midi.root", "midi.scale",
    "midi.octaves", "midi.gate", "midi.velocity", "midi.chance"];

/// More settings for a lane's "Depths" pages, listed after the depths themselves. They set up
/// gating and ducking.
const MORE_DEPTHS: [&str; 5] =
    ["react.amount", "react.feature", "react.mode", "react.attack_ms", "react.release_ms"];

pub fn describe(parameters: &FrameworkParams, context: &mut impl RemoteControlsContext) {
    // A hardware knob that sets an effect on the "Effects" page should set the lane's depth for
    // that effect on the "Depths" page. The fourth knob of "Effects" is the filter's mode, which
    // has no depth, so the lane's polarity fills that gap.
    let mut depths: Vec<_> = KNOBS.iter().map(|knob| knob.depth_key).collect();
    depths.insert(3, "polarity");
    depths.extend(MORE_DEPTHS);

    if parameters.has_slots() {
        context.add_section("Slots", |section| {
            let mut add = |name: &str, key: &dyn Fn(usize) -> String| {
                let keys = Vec::from_iter((1..=SLOTS).map(key));
                let keys = Vec::from_iter(keys.iter().map(String::as_str));
                add_pages(section, parameters, name, "", &keys);
            };
            add("Slots", &|slot| format!("slot{slot}.value"));
            for lane in 1..=LANES {
                add(&format!("Lane {lane} Slots"), &|slot| format!("lane{lane}.to.slot{slot}"));
            }
        });
    }
    context.add_section("Global", |section| {
        add_pages(section, parameters, "Perform", "", &PERFORM);
        add_pages(section, parameters, "Effects", "", &EFFECTS);
        add_pages(section, parameters, "Time", "", &TIME);
        add_pages(section, parameters, "Echo", "", &ECHO);
    });
    for lane in 1..=LANES {
        let prefix = format!("lane{lane}.");
        context.add_section(format!("Lane {lane}"), |section| {
            for (name, keys) in
                [("Clock", &CLOCK[..]), ("Shape", &SHAPE), ("Depths", &depths), ("MIDI", &MIDI)]
            {
                // The page's name repeats the lane's number, because some hosts do not show the
                // section's name.
                add_pages(section, parameters, &format!("Lane {lane} {name}"), &prefix, keys);
            }
        });
    }
}

/// Adds pages of eight knobs for the settings in `keys`. The first page is called `name`, and later
/// pages add their number, as in "Effects 2".
fn add_pages(
    section: &mut impl RemoteControlsSection,
    parameters: &FrameworkParams,
    name: &str,
    prefix: &str,
    keys: &[&str],
) {
    for (number, keys) in (1..).zip(keys.chunks(PAGE_KNOBS)) {
        let name = if number == 1 { name.to_owned() } else { format!("{name} {number}") };
        section.add_page(name, |page| {
            for key in keys {
                match find(&format!("{prefix}{key}")) {
                    Some(setting) => parameters.add_to(page, Parameter::of(setting)),
                    None => page.add_spacer(),
                }
            }
        });
    }
}
