//! The slowest 64-frame blocks that we know how to make.
//!
//! Each source is tried in each of several awkward patches, and the worst of them is then measured
//! at length. Every block is a seek to somewhere near hour ten, after a change of the global seed
//! that makes all four lanes forget what they have worked out. The time is the thread's own, as a
//! host's audio thread is not put aside for other programs.

use cpu_time::ThreadTime;
use fermata_dsp::generators::mix;
use fermata_dsp::settings::{Ease, KeyPoint};
use fermata_dsp::{Block, CvOut, Engine, LANES, Transport};

use crate::measure::{Target, percentile, print_row};
use crate::{RATE, TEMPO, noise, patch};

const FRAMES: usize = 64;
const DEADLINE_MICROSECONDS: f64 = FRAMES as f64 / RATE * 1e6;

/// Every stage at its dearest.
const ALWAYS: &str = "*.on=true *.clock=free *.rate_hz=47000 *.swing=0.3 *.move=1 *.ease=elastic *.midi.send=note *.cv=pitch
    lane2.link.lane=1 lane3.link.lane=2 lane4.link.lane=3 *.rule=threshold *.phrase=64
    *.loop.steps=1024 *.loop.start=499999 *.loop.variation=0.5 *.bias=0.3
    *.react.amount=0.5 *.react.feature=flatness lane4.react.input=sidechain fx.filter=low fx.drift=0.5 fx.crush=0.5
    *.to.gain=0.1 *.to.pan=0.1 *.to.width=0.1 *.to.cutoff=0.1 *.to.resonance=0.1 *.to.drift=0.1 *.to.crush=0.1";

const PATCHES: [(&str, &str); 4] = [
    ("endless holds, looped", "*.spread=-1"),
    ("endless holds, unlooped", "*.spread=-1 *.loop.steps=0"),
    ("long holds", "*.spread=1 *.bias=1 *.rule=rise"),
    ("a hold a step", "*.rule=none *.spread=0.5 *.levels=64"),
];

const BUSY_QS: &str = "*.source=qs *.qs.freq=0.37 *.qs.switch=2 *.qs.level_hold_1=1 *.qs.level_hold_2=1 *.qs.max_levels=4096";
/// Constant, so that the search for a redrawn hold's start goes back through the whole loop.
const STILL: &str = "*.qs.min_levels=1 *.qs.max_levels=1";
const BUSY_SM: &str = "*.sm.reseed=1 *.sm.min_hold=1 *.sm.max_hold=3";

pub fn run() {
    let current = [
        ("SM", BUSY_SM.to_owned()),
        ("unhashed SM", format!("{BUSY_SM} *.hashed=false *.stair_steps=1")),
        ("TM", "*.source=tm *.tm.switch=2 *.tm.period_a=1 *.tm.period_b=1".to_owned()),
        ("QS", BUSY_QS.to_owned()),
        ("still QS", format!("{BUSY_QS} {STILL}")),
        ("QS on noise", format!("{BUSY_QS} *.qs.wave=noise")),
        ("QS on keys", format!("{BUSY_QS} *.qs.wave=keys")),
        ("still QS on keys", format!("{BUSY_QS} {STILL} *.qs.wave=keys")),
        ("BD", "*.source=bd *.bd.block=1 *.bd.streams=8".to_owned()),
        ("still BD", "*.source=bd *.bd.block=4096 *.bd.streams=8 *.bd.stream_offset=0".to_owned()),
    ];
    let noise = "*.source=noise *.noise.octaves=8 *.noise.warp=1";
    let others = [
        ("classic SM", format!("{BUSY_SM} *.edition=classic")),
        ("classic QS", format!("{BUSY_QS} *.edition=classic")),
        ("still classic QS", format!("{BUSY_QS} {STILL} *.edition=classic")),
        ("noise", format!("{noise} *.noise.kind=sines")),
        ("sampled sines", format!("{noise} *.noise.kind=sines *.sample=true")),
        ("sampled cells", format!("{noise} *.noise.kind=cell *.sample=true")),
        ("sampled R-Line", "*.source=rline *.rline.jitter=1 *.sample=true".to_owned()),
        ("sampled keys", "*.source=keys *.sample=true".to_owned()),
    ];
    report("stepped sources of the current edition", &current, 10.0);
    report("any source", &[&current[..], &others].concat(), 50.0);
}

fn report(name: &str, sources: &[(&str, String)], most_percent: f64) {
    let cases = sources.iter().flat_map(|(source, settings)| {
        PATCHES.map(|(patch, more)| {
            (format!("{source}, {patch}"), format!("{ALWAYS} {settings} {more}"))
        })
    });
    let tried = cases.map(|(case, assignments)| {
        (percentile(microseconds(&assignments, 100), 50.0), case, assignments)
    });
    let tried = tried.inspect(|(time, case, _)| {
        if std::env::var_os("FERMATA_BENCH_ALL").is_some() {
            eprintln!("{time:8.1} µs  {case}");
        }
    });
    let Some((_, case, assignments)) = tried.max_by(|a, b| a.0.total_cmp(&b.0)) else { return };
    let time = percentile(microseconds(&assignments, 20_000), 99.9);
    let name = format!("The worst 64-frame block with {name} ({case}), 99.9th percentile");
    print_row(
        &name,
        time,
        "its deadline",
        DEADLINE_MICROSECONDS,
        "µs",
        Target::AtMostPercent(most_percent),
    );
}

fn microseconds(assignments: &str, blocks: u64) -> Vec<f64> {
    let mut settings = patch(assignments).settings;
    let point = |i: usize| KeyPoint {
        step: i as f64 / 2.0,
        value: (i % 7) as f64 / 8.0,
        ease: Ease::ALL[i % 13],
    };
    settings
        .lanes
        .iter_mut()
        .for_each(|lane| lane.keys.set_points(&std::array::from_fn::<_, 32, _>(point)));
    let mut engine = Engine::new(RATE, &settings);
    let (input, mut voltages) = (noise(), [[[0.0; FRAMES]; 2]; LANES]);
    (0..blocks)
        .map(|index| {
            let transport =
                Transport::rolling(35_000 * RATE as i64 + (mix(index) >> 40) as i64, RATE, TEMPO);
            let (mut left, mut right) = (input, input);
            let mut main = [&mut left[..FRAMES], &mut right[..FRAMES]];
            let cv = voltages.each_mut().map(|[value, gate]| CvOut { value, gate });
            settings.seed = index as u16;

            let start = ThreadTime::now();
            engine.set(&settings);
            engine.process(
                &transport,
                Block { main: &mut main, sidechain: [&input; 2], cv },
                &[],
                &mut |_| true,
            );
            start.elapsed().as_secs_f64() * 1e6
        })
        .collect()
}
