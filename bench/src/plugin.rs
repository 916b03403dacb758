//! The plugin's overheads: an instance's memory and start-up time, automation, and the fixed cost
//! per block.

use std::time::Instant;

use clack_host::prelude::{EventBuffer, PluginEntry};
use fermata_dsp::settings::{Edit, Edits};
use fermata_patch::Patch;
use fermata_tests::clap::{Instance, Layout};

use crate::hosted::Hosted;
use crate::measure::{Time, Work, percentile, time_pairs};
use crate::table::{Target, print_budget, print_times, race};
use crate::{BLOCK, Built};

/// The most memory that one instance may take.
pub const BUDGET_KIB: f64 = 6144.0;
const INSTANCES: usize = 64;
const SHORT_BLOCK: usize = 32;

pub fn run(built: &Built) {
    let entry = built.fermata();
    let (each_kib, milliseconds) = instances(&entry, Layout::Stereo);
    print_budget("Memory of one instance, with the editor closed", each_kib, BUDGET_KIB, "KiB");
    print_budget("Creating and activating an instance", milliseconds, 4.0, "ms");

    let mut full = Patch::default();
    for (place, beat) in (0..Edits::MAX).zip(0..) {
        let mut edit = Edit::new(beat.into(), (beat + 1).into());
        (edit.shift, edit.to) =
            (-64.0, if place + 4 < Edits::MAX { edit.to } else { f64::INFINITY });
        full.settings.edits.insert(place % 4, edit).expect("there is room");
    }
    race(
        "Automating a lane's knob in every 32-frame block, with 256 edits",
        automated(&entry, &full),
        "the same with no edits",
        vec![automated(&entry, &Patch::default())],
        Target::AtMostTimes(1.1),
    );
}

pub fn short_blocks(built: &Built) {
    let [ours, empty] = fixed_costs([&built.fermata(), &built.peer_plugin("Empty.clap")]);
    let name =
        format!("Fixed cost per block, above that of an empty plugin ({:.0} ns)", empty.median);
    let budget = Time { median: 60.0, quickest: 60.0 };
    print_times(&name, ours - empty, "the budget", budget, Target::AtMostTimes(1.0));
}

/// Measures each plugin's fixed cost per block, with its default settings. A block's time is taken
/// to be a fixed cost plus a cost for each sample, so the times at two block sizes are enough to
/// separate the two.
pub fn fixed_costs<const N: usize>(plugins: [&PluginEntry; N]) -> [Time; N] {
    let both_sizes =
        |entry| [SHORT_BLOCK, BLOCK].map(|frames| Hosted::new(entry, None).in_blocks(frames));
    let fixed =
        |[short, long]: [f64; 2]| (short - long) / (1.0 / SHORT_BLOCK as f64 - 1.0 / BLOCK as f64);
    time_pairs(plugins.map(both_sizes)).map(|pair| Time::of(pair, fixed))
}

fn automated(entry: &PluginEntry, patch: &Patch) -> Work<'static> {
    let mut hosted = Hosted::new(entry, Some(patch));
    let mut turns = ["10 %", "20 %"].map(|value| {
        let mut events = EventBuffer::new();
        events.push(hosted.instance.automation(0, "lane1.bias", value).as_ref());
        events
    });
    Work::new(SHORT_BLOCK, move || {
        turns.reverse();
        hosted.play_passage(SHORT_BLOCK, Some(&turns[0]));
    })
}

/// Measures an instance's memory in KiB, and its start-up time in milliseconds. The memory is the
/// growth of the address space after each instance has played for a second, so it includes pages
/// that were never touched.
pub fn instances(entry: &PluginEntry, layout: Layout) -> (f64, f64) {
    let bytes = || memory_stats::memory_stats().expect("this system reports memory").virtual_mem;
    let mut milliseconds = Vec::new();
    let mut start = || {
        let before = Instant::now();
        let mut hosted = Hosted::of(Instance::from_entry(entry, layout));
        milliseconds.push(before.elapsed().as_secs_f64() * 1e3);
        (0..100).for_each(|_| hosted.play(BLOCK, None));
        hosted
    };
    // The first instance's memory is left out, because it includes what all instances share: the
    // code, the table of settings and the framework's threads.
    let _first = start();
    // Those threads may reserve their heaps during a batch, so the smaller of two batches counts.
    let batches = [(); 2].map(|()| {
        let before = bytes();
        let batch: Vec<Hosted> = (0..INSTANCES).map(|_| start()).collect();
        (bytes().saturating_sub(before), batch)
    });
    let each_kib = (batches[0].0.min(batches[1].0) / INSTANCES) as f64 / 1024.0;
    (each_kib, percentile(milliseconds, 50.0))
}
