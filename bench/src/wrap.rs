//! Times the block in which the host's loop wraps, when every instance in a song seeks at once.

use std::iter::repeat_with;

use clack_host::prelude::PluginEntry;
use cpu_time::ThreadTime;
use fermata_patch::{Patch, library};

use crate::hosted::Hosted;
use crate::measure::{percentile, slowest};
use crate::table::{DEADLINE_FRAMES, print_deadline, show_case};
use crate::{Built, RATE, TEMPO};

const INSTANCES: usize = 64;
const BAR: i64 = (RATE * 240.0 / TEMPO) as i64;
/// The length of the loop. By its end, playing has pushed its start out of a lane's ordinary cache.
const BARS: i64 = 128;
/// Enough passes for the 99th percentile to include times when the machine is busy.
const PASSES: i64 = 5000;

pub fn run(built: &Built) {
    let entry = built.fermata();
    let presets = library::factory().into_iter().map(|entry| entry.patch.expect("it loads"));
    let most_expensive = slowest(presets, |patch| {
        let time = percentile(microseconds(&entry, patch, 16, 15), 50.0) / 16.0;
        show_case(time, &patch.name);
        time
    });
    let name = format!(
        "The 64-frame block in which a loop wraps, in {INSTANCES} instances of the most expensive preset ({})",
        most_expensive.name
    );
    let times = microseconds(&entry, &most_expensive, INSTANCES, PASSES);
    print_deadline(&name, times, &[(99.0, 50.0)]);
}

/// Returns the time of the block that wraps, for each pass of the loop. To save time, a pass plays
/// only one block of every eighth bar and the last few blocks of the loop, and skips the rest.
fn microseconds(entry: &PluginEntry, patch: &Patch, instances: usize, passes: i64) -> Vec<f64> {
    let (cycle, frames) = (16 * BAR..(16 + BARS) * BAR, DEADLINE_FRAMES as i64);
    let mut all: Vec<_> = repeat_with(|| Hosted::new(entry, Some(patch))).take(instances).collect();
    all.iter_mut().for_each(|one| one.song.cycle = Some(cycle.clone()));
    let mut block = |sample: i64| {
        let start = ThreadTime::now();
        for one in &mut all {
            one.song.sample = sample;
            one.play(DEADLINE_FRAMES, None);
        }
        start.elapsed().as_secs_f64() * 1e6
    };
    let pass = |pass: i64| {
        let last = cycle.end - 1 - pass % (frames - 1);
        let skimmed = cycle.clone().step_by(8 * BAR as usize).skip(1);
        // Some work is done only once in several blocks. The number of blocks before the wrap
        // varies, so that in some passes this work falls in the timed block.
        let run_up = (1..=4 + pass % 4).rev().map(|blocks| last - blocks * frames);
        skimmed.chain(run_up).for_each(|sample| _ = block(sample));
        block(last)
    };
    (0..passes).map(pass).collect()
}
