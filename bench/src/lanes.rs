//! Times lanes as control signals: with their clocks, and without any effects.

use std::hint::black_box;

use fermata_dsp::generators::{Fpsr, Generator, Qs, RLineStream, Sm, Tm};
use fermata_dsp::{Modulator, Transport};

use crate::measure::{PASSAGE, Samples, Work, time};
use crate::table::{Target, print_times, race};
use crate::{BLOCK, Built, RATE, TEMPO, patch, peer};

const WANDERING: &str = "lane1.source=rline lane1.clock=free lane1.rate_hz=5";

pub fn run(built: &Built) {
    let fill = peer::jobs(&built.peers, "fundsp", "fill");
    let name = "One lane that jumps and holds (SM at 1/16)";
    race(name, lane(""), "filling the buffer with one value", fill, Target::AtMostTimes(4.0));

    let mut stream = RLineStream::new(RATE, 1);
    let ticks = writing(|out| {
        let (min, max, rate_hz) = black_box((0.0, 1.0, 5.0));
        out.fill_with(|| stream.tick(min, max, rate_hz));
    });
    let [ours, fundsp, streaming] =
        time([vec![lane(WANDERING)], peer::jobs(&built.peers, "fundsp", "wander"), vec![ticks]]);
    let name = "One lane of random ramps (R-Line at 5 Hz)";
    print_times(name, ours, "smooth noise in fundsp", fundsp, Target::TimesFaster(2.0));
    let baseline = "R-Line computed one sample at a time";
    print_times(name, ours, baseline, streaming, Target::TimesFaster(8.0));

    a_step_a_sample("SM", Sm::default());
    a_step_a_sample("TM", Tm::default());
    a_step_a_sample("QS", Qs::default());

    race(
        "Seeking to ten hours into the song",
        seeks(10 * 3600),
        "seeking to bar 2",
        vec![seeks(2)],
        Target::AtMostTimes(1.2),
    );
}

fn writing<'a>(mut write: impl FnMut(&mut [f32]) + 'a) -> Work<'a> {
    let mut out = Samples([0.0; BLOCK]);
    Work::new(BLOCK, move || write(black_box(&mut out.0[..])))
}

fn lane(assignments: &str) -> Work<'static> {
    let mut modulator = Modulator::new(RATE, &patch(assignments).settings);
    let mut playhead = crate::effects::Playhead::default();
    writing(move |out| modulator.render(playhead.advance(BLOCK), [out, &mut [], &mut [], &mut []]))
}

fn a_step_a_sample<A>(name: &str, algorithm: A)
where
    Fpsr<A>: Generator,
{
    let (generator, mut step) = (black_box(Fpsr::new(algorithm)), 0);
    let calls = writing(|out| {
        out.fill_with(|| {
            step = (step + 1) & (PASSAGE as i64 - 1);
            generator.value(step) as f32
        });
    });
    let ours = lane(&format!("lane1.source={name} lane1.clock=free lane1.rate_hz=48000"));
    race(
        &format!("One {name} lane that steps on every sample"),
        ours,
        "calling its generator for each sample",
        vec![calls],
        Target::TimesFaster(1.0),
    );
}

/// Seeks four lanes to `seconds` in every block. The seed changes each time, so no cache can help.
fn seeks(seconds: i64) -> Work<'static> {
    let mut settings = patch("*.move=0.5 lane2.source=qs lane3.source=bd lane3.rule=rise lane4.source=rline lane4.link.lane=1").settings;
    let mut modulator = Modulator::new(RATE, &settings);
    let transport = Transport::rolling(seconds * RATE as i64, RATE, TEMPO);
    let mut out = [[0.0; BLOCK]; 4];
    Work::new(BLOCK, move || {
        settings.seed = (settings.seed + 1) % (PASSAGE / BLOCK) as u16;
        modulator.set(&settings);
        modulator.render(&transport, black_box(&mut out).each_mut().map(|lane| &mut lane[..]));
    })
}
