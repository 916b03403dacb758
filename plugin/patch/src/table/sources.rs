//! Each source's own settings. They apply only while that source is chosen.

use fermata_dsp::Settings;
use fermata_dsp::generators::{BitOp, Combine, Keys, NoiseKind, WaveShape};
use fermata_dsp::settings::{QsWave, SourceKind};

use super::row::{PART, Row, SWITCH, Values, choice, count, integer, number, row, shift, steps};
use super::{Taper, Unit};

const LENGTH: Values = steps(1, 4096);
/// The classic editions of QS derive a length of 0 from the frequency.
const LENGTH_OR_AUTO: Values = steps(0, 4096);
const LEVELS: Values = integer(1, 4096, Taper::Power(4.0), Unit::None);
const OFFSET: Values = shift(100_000, Unit::None);

#[rustfmt::skip]
pub(super) fn rows() -> Vec<Row> {
    vec![
        row!(Sm, "sm.min_hold", "Min Hold", lane.sm.min_hold, LENGTH,
            "The shortest hold length drawn. A reseed can still cut a hold shorter.").when(sm),
        row!(Sm, "sm.max_hold", "Max Hold", lane.sm.max_hold, LENGTH,
            "The length that the holds stay below.").when(sm),
        row!(Sm, "sm.reseed", "Reseed", lane.sm.reseed, LENGTH,
            "Steps between draws of a new hold length, which usually force a jump.").when(sm),
        row!(Sm, "sm.inner", "Inner", lane.sm.inner, OFFSET,
            "Offsets the sequence of hold lengths.").when(sm),
        row!(Sm, "sm.outer", "Outer", lane.sm.outer, OFFSET,
            "Offsets the holds and their values.").when(sm),
        row!(Sm, "sm.one_line", "One Line", lane.sm.one_line, SWITCH,
            "FPS-R's one-line form, in which Inner also moves the reseeds in time.").when(sm),

        row!(Tm, "tm.period_a", "Period A", lane.tm.period_a, LENGTH,
            "The hold length in the first half of each cycle.").when(tm),
        row!(Tm, "tm.period_b", "Period B", lane.tm.period_b, LENGTH,
            "The hold length in the second half of each cycle.").when(tm),
        row!(Tm, "tm.switch", "Switch", lane.tm.switch, LENGTH,
            "Steps in one cycle of both periods.").when(tm),
        row!(Tm, "tm.inner", "Inner", lane.tm.inner, OFFSET,
            "Offsets the cycle.").when(tm),
        row!(Tm, "tm.outer", "Outer", lane.tm.outer, OFFSET,
            "Offsets the holds and their values.").when(tm),

        row!(Qs, "qs.freq", "Freq", lane.qs.freq, number(0.0, 2.0, 5, Taper::Power(4.0), Unit::None),
            "The first wave's speed in cycles a step, or radians in the classic editions.").when(qs),
        row!(Qs, "qs.ratio", "Ratio", lane.qs.ratio, number(-1.0, 32.0, 3, Taper::Power(2.0), Unit::Times),
            "The second wave's speed over the first's. In the classic editions, negative means 3.7.").when(qs),
        row!(Qs, "qs.min_levels", "Min Levels", lane.qs.min_levels, LEVELS,
            "The fewest levels that a wave is stepped to.").when(qs_quantised),
        row!(Qs, "qs.max_levels", "Max Levels", lane.qs.max_levels, LEVELS,
            "The most levels that a wave is stepped to. More levels make more jumps.").when(qs_quantised),
        row!(Qs, "qs.offset_1", "Offset 1", lane.qs.offset_1, OFFSET,
            "Offsets the first wave, in steps.").when(qs),
        row!(Qs, "qs.offset_2", "Offset 2", lane.qs.offset_2, OFFSET,
            "Offsets the second wave, in steps.").when(qs),
        row!(Qs, "qs.level_offset_1", "Level Offset 1", lane.qs.level_offset_1, OFFSET,
            "Offsets the first wave's sequence of level counts.").when(qs_quantised),
        row!(Qs, "qs.level_offset_2", "Level Offset 2", lane.qs.level_offset_2, OFFSET,
            "Offsets the second wave's sequence of level counts.").when(qs_quantised),
        row!(Qs, "qs.switch", "Switch", lane.qs.switch, LENGTH_OR_AUTO,
            "Steps in one turn of both waves. 0 counts as 1, or follows Freq in the classic editions.").when(qs),
        row!(Qs, "qs.level_hold_1", "Level Hold 1", lane.qs.level_hold_1, LENGTH_OR_AUTO,
            "Steps between draws of the first wave's level count. 0 is as for Switch.").when(qs_quantised),
        row!(Qs, "qs.level_hold_2", "Level Hold 2", lane.qs.level_hold_2, LENGTH_OR_AUTO,
            "Steps between draws of the second wave's level count. 0 is as for Switch.").when(qs_quantised),
        row!(Qs, "qs.wave", "Wave", lane.qs.wave, choice::<QsWave>(),
            "The shape of both waves. Keys is the lane's drawn curve.").when(qs),
        row!(Qs, "qs.quantise", "Quantise", lane.qs.quantise, SWITCH,
            "Steps the waves to levels. Without it the value changes at every step.").when(qs),

        row!(Bd, "bd.block", "Block", lane.bd.block, LENGTH,
            "Steps between fresh draws of the bits. Each block begins with a jump.").when(bd),
        row!(Bd, "bd.streams", "Streams", lane.bd.streams, count(1, 8),
            "How many streams of bits are combined. With and or or, more make longer holds.").when(bd),
        row!(Bd, "bd.stream_offset", "Stream Offset", lane.bd.stream_offset, OFFSET,
            "The distance between the streams' seeds. At 0 they are all alike.").when(bd),
        row!(Bd, "bd.op", "Op", lane.bd.op, choice::<BitOp>(),
            "What is done to each stream. Shifts leave a long hold every 64 steps; dynamic ones vary it.").when(bd),
        row!(Bd, "bd.shift", "Shift", lane.bd.shift, count(0, 64),
            "How far the bits are shifted or rotated, modulo 64.")
            .when(|s, l| bd(s, l) && matches!(s.lanes[l].bd.op, BitOp::Lshift | BitOp::Rshift | BitOp::Rotl | BitOp::Rotr)),
        row!(Bd, "bd.shift_bits", "Shift Bits", lane.bd.shift_bits, count(1, 6),
            "How many bits of the second stream of a pair set a dynamic shift.")
            .when(|s, l| bd(s, l) && s.lanes[l].bd.op.is_dynamic()),
        row!(Bd, "bd.combine", "Combine", lane.bd.combine, choice::<Combine>(),
            "How the streams are folded into one. Xor is busiest.").when(bd),
        row!(Bd, "bd.value_offset", "Value Offset", lane.bd.value_offset, OFFSET,
            "Offsets the values and leaves the rhythm alone.").when(bd),

        row!(RLine, "rline.seed", "Seed", lane.rline.seed, count(0, 1_000_000),
            "The generator's first state, as in sndkit. With the other seeds at 0 it gives sndkit's line.").when(rline),
        row!(RLine, "rline.jitter", "Jitter", lane.rline.jitter, PART,
            "Moves each point off its step, by under half a step.").when(rline),

        row!(Noise, "noise.kind", "Kind", lane.noise.kind, choice::<NoiseKind>(),
            "Value wanders, gradient keeps returning to the middle, cell dips sharply and sines beat.").when(noise),
        row!(Noise, "noise.octaves", "Octaves", lane.noise.octaves, count(1, 8),
            "Layers of finer detail.").when(noise),
        row!(Noise, "noise.lacunarity", "Lacunarity", lane.noise.lacunarity, number(1.0, 4.0, 3, Taper::Linear, Unit::Times),
            "How much faster each octave is than the last.").when(noise),
        row!(Noise, "noise.gain", "Gain", lane.noise.gain, PART,
            "How strong each octave is beside the last. Higher is rougher.").when(noise),
        row!(Noise, "noise.warp", "Warp", lane.noise.warp, PART,
            "Bends time with a second noise, so that the line hurries and lingers.").when(noise),

        row!(Wave, "wave.shape", "Shape", lane.wave.shape, choice::<WaveShape>(),
            "The shape of a cycle.").when(wave),
        row!(Wave, "wave.steps", "Steps", lane.wave.steps, LENGTH,
            "Steps in a cycle.").when(wave),

        row!(Keys, "keys.steps", "Steps", lane.keys.steps, steps(1, Keys::MAX_STEPS),
            "Steps after which the drawn curve repeats.")
            .when(|s, l| s.lanes[l].source == SourceKind::Keys || qs(s, l) && s.lanes[l].qs.wave == QsWave::Keys),
    ]
}

macro_rules! source_is {
    ($($name:ident $kind:ident),+) => {$(
        fn $name(settings: &Settings, lane: usize) -> bool {
            settings.lanes[lane].source == SourceKind::$kind
        }
    )+};
}

source_is!(sm Sm, tm Tm, qs Qs, bd Bd, rline RLine, noise Noise, wave Wave);

fn qs_quantised(settings: &Settings, lane: usize) -> bool {
    qs(settings, lane) && settings.lanes[lane].qs.quantise
}
