//! What ten times the length costs in time and in memory, with every output written.

use std::error::Error;
use std::path::Path;

use cpu_time::ProcessTime;
use fermata_offline::{Outputs, Render, Time};
use fermata_patch::Patch;
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const SHORT_SECONDS: f64 = 30.0;

/// The fastest of these is reported: the others were disturbed.
const ROUNDS: usize = 3;

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    heap_mib: f64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let file = |name: &str| Some(folder.path().join(name));
    let mut patch = Patch::default();
    for assignment in
        ["lane1.midi.send=note", "lane2.on=on", "lane2.source=rline", "lane2.midi.send=cc"]
    {
        patch.assign(assignment)?;
    }
    let input = folder.path().join("input.wav");
    let outputs = Outputs { audio: Some(input.clone()), ..Outputs::default() };
    Render { length: Some(Time::Seconds(10.0 * SHORT_SECONDS)), outputs, ..Render::default() }
        .run(&patch)?;

    let files = Outputs {
        audio: file("out.wav"),
        cv: file("cv.wav"),
        midi: file("out.mid"),
        csv: file("out.csv"),
        plot: None,
    };
    let with_plot = Outputs { plot: file("out.png"), ..files.clone() };
    println!(
        "| Outputs | {SHORT_SECONDS} s | {} s | Time ratio | Heap ratio |",
        10.0 * SHORT_SECONDS
    );
    println!("|---|---|---|---|---|");
    for (name, outputs) in [("WAV, CV, MIDI, CSV", files), ("The same and a PNG", with_plot)] {
        let short = measure(&patch, &input, &outputs, SHORT_SECONDS)?;
        let long = measure(&patch, &input, &outputs, 10.0 * SHORT_SECONDS)?;
        let cell = |cost: Cost| format!("{:.2} s, {:.2} MiB", cost.seconds, cost.heap_mib);
        let (time_ratio, heap_ratio) =
            (long.seconds / short.seconds, long.heap_mib / short.heap_mib);
        println!(
            "| {name} | {} | {} | {time_ratio:.1} | {heap_ratio:.2} |",
            cell(short),
            cell(long)
        );
    }
    Ok(())
}

fn measure(
    patch: &Patch,
    input: &Path,
    outputs: &Outputs,
    seconds: f64,
) -> Result<Cost, Box<dyn Error>> {
    let render = Render {
        input: Some(input.to_owned()),
        length: Some(Time::Seconds(seconds)),
        outputs: outputs.clone(),
        ..Render::default()
    };
    // Every round is the same amount of audio, or the short ones would more often be lucky.
    let repeats = (10.0 * SHORT_SECONDS / seconds) as u32;
    HEAP.reset_peak_usage();
    let mut fastest = f64::INFINITY;
    for _ in 0..ROUNDS {
        // Processor time, so that waiting for the disk or for other programs is left out.
        let began = ProcessTime::now();
        for _ in 0..repeats {
            render.run(patch)?;
        }
        fastest = fastest.min(began.elapsed().as_secs_f64() / f64::from(repeats));
    }
    Ok(Cost { seconds: fastest, heap_mib: HEAP.peak_usage_as_mb().into() })
}
