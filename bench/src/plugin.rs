//! The built CLAP in a host, whose own work is timed with it.

use std::path::Path;
use std::time::Instant;

use clack_host::prelude::{EventBuffer, PluginEntry};
use fermata_dsp::settings::{Edit, Edits};
use fermata_patch::Patch;
use fermata_tests::clap::{Audio, Block, Instance, Layout, Song};

use crate::effects::EVERYTHING;
use crate::measure::{Target, Work, percentile, print_row, race};
use crate::{BLOCK, RATE, TEMPO, noise, patch, peer};

const INSTANCES: usize = 64;

pub fn run(bundle: &Path) {
    let entry = Instance::open(bundle);
    instances(&entry);
    let everything = playing(&entry, &patch(EVERYTHING), BLOCK);
    race(
        "Four moving lanes, every effect and MIDI, through the CLAP",
        everything,
        "fundsp: one sweeping stereo low-pass",
        peer::sweep(),
        Target::AtMostTimes(1.0),
    );
    let [short, long] = [32, BLOCK].map(|frames| playing(&entry, &Patch::default(), frames));
    race(
        "The default patch through the CLAP, blocks of 32",
        short,
        "itself in blocks of 512",
        long,
        Target::AtMostTimes(1.5),
    );
    let mut full = Patch::default();
    for (place, beat) in (0..Edits::MAX).zip(0..) {
        let mut edit = Edit::new(beat.into(), (beat + 1).into());
        (edit.shift, edit.to) =
            (-64.0, if place + 4 < Edits::MAX { edit.to } else { f64::INFINITY });
        full.settings.edits.insert(place % 4, edit).expect("there is room");
    }
    race(
        "A lane's knob automated in every block of 32, with a full list of edits",
        automated(&entry, &full),
        "the same with none",
        automated(&entry, &Patch::default()),
        Target::AtMostTimes(1.1),
    );
}

fn automated(entry: &PluginEntry, patch: &Patch) -> Work<'static> {
    const FRAMES: usize = 32;
    let mut instance = Instance::from_entry(entry, Layout::Stereo);
    instance.apply(patch);
    let mut turns = ["10 %", "20 %"].map(|value| {
        let mut events = EventBuffer::new();
        events.push(instance.automation(0, "lane1.bias", value).as_ref());
        events
    });
    let mut running = Running::start(instance);
    Work::new(FRAMES, move || {
        turns.reverse();
        if let Some(audio) = &mut running.audio {
            audio.process(&Block::new(FRAMES, running.song.advance(FRAMES)).with(&turns[0]));
        }
    })
}

/// An active plugin.
struct Running {
    audio: Option<Audio>,
    instance: Instance,
    song: Song,
}

impl Running {
    fn start(mut instance: Instance) -> Self {
        let mut audio = instance.activate(RATE, BLOCK);
        // The host's own room for events would otherwise count as the plugin's memory.
        audio.events = EventBuffer::new();
        audio.inputs.iter_mut().for_each(|input| input.copy_from_slice(&noise()));
        Self { audio: Some(audio), instance, song: Song::new(RATE, TEMPO) }
    }

    fn play(&mut self, frames: usize) {
        if let Some(audio) = &mut self.audio {
            audio.process(&Block::new(frames, self.song.advance(frames)));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(audio) = self.audio.take() {
            self.instance.deactivate(audio);
        }
    }
}

fn playing(entry: &PluginEntry, patch: &Patch, frames: usize) -> Work<'static> {
    let mut instance = Instance::from_entry(entry, Layout::Stereo);
    instance.apply(patch);
    let mut running = Running::start(instance);
    Work::new(frames, move || running.play(frames))
}

/// The memory is the growth of the resident set, once each instance has played for a second.
fn instances(entry: &PluginEntry) {
    let memory = || memory_stats::memory_stats().expect("this system reports memory");
    let mut milliseconds = Vec::new();
    let mut start = || {
        let before = Instant::now();
        let mut running = Running::start(Instance::from_entry(entry, Layout::Stereo));
        milliseconds.push(before.elapsed().as_secs_f64() * 1e3);
        (0..100).for_each(|_| running.play(BLOCK));
        running
    };
    // The first also pays for what all share: the code, the table and the framework's threads.
    let _first = start();
    let before = memory();
    let _all: Vec<Running> = (0..INSTANCES).map(|_| start()).collect();
    let after = memory();
    let each_kib =
        (after.physical_mem.saturating_sub(before.physical_mem) / INSTANCES) as f64 / 1024.0;
    let whole = Target::AtMostPercent(100.0);
    print_row(
        "An instance's resident memory, editor closed",
        each_kib,
        "the budget",
        1024.0,
        "KiB",
        whole,
    );
    print_row(
        "Creating and activating one",
        percentile(milliseconds, 50.0),
        "the budget",
        2.0,
        "ms",
        whole,
    );
}
