//! Runs a loop in the widest vector instructions that the processor has.
//!
//! The engine's inner loops are plain Rust, written so that the compiler vectorises them. A build
//! for any x86-64 gets four floats at a time; [`vectorised`] compiles a loop a second time for AVX2,
//! which has eight, and picks one as it runs. Rust never fuses or reorders arithmetic, so both give
//! the same bits.

/// Evaluates an expression with AVX2 if there is any. Only what is inlined into it gains, so the
/// functions that it calls are `#[inline(always)]` and use `for`, not `for_each`.
macro_rules! vectorised {
    ($work:expr) => {
        $crate::simd::run(
            #[inline(always)]
            || $work,
        )
    };
}

pub(crate) use vectorised;

#[inline(always)]
pub(crate) fn run<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(test)]
    if tests::NARROW.get() {
        return work();
    }
    widest(work)
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn widest<R, F: FnOnce() -> R>(work: F) -> R {
    work()
}

/// Replaces each of `values` with `map` of it.
#[inline(always)]
pub(crate) fn map_in_place<T: Copy>(values: &mut [T], map: impl Fn(T) -> T) {
    for value in values {
        *value = map(*value);
    }
}

/// Writes `map` of each of `values`, for as many as both slices have.
#[inline(always)]
pub(crate) fn map_into<T: Copy, U>(values: &[T], out: &mut [U], map: impl Fn(T) -> U) {
    for (out, &value) in out.iter_mut().zip(values) {
        *out = map(value);
    }
}

/// How many of `values` in a row equal the first, compared eight at a time while they do.
#[inline(always)]
pub(crate) fn run_length(values: &[f32]) -> usize {
    let is_same =
        |eight: &&[f32; 8]| eight.iter().fold(true, |same, &value| same & (value == values[0]));
    let sure = 8 * values.as_chunks().0.iter().take_while(is_same).count();
    (sure + values[sure..].iter().take_while(|&&value| value == values[0]).count()).max(1)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use crate::generators::{NoiseKind, mix, random};
    use crate::settings::{ClockMode, Ease, LinkMode, SourceKind};
    use crate::{Block, Choice, Engine, Settings, Target, Transport};

    thread_local! {
        pub static NARROW: Cell<bool> = const { Cell::new(false) };
    }

    fn output(case: usize, narrow: bool) -> Vec<u32> {
        let mut settings = Settings::default();
        (settings.fx.drift, settings.fx.crush, settings.mix) = (0.5, 0.4, 0.9);
        for (index, lane) in settings.lanes.iter_mut().enumerate() {
            let pick = case + index;
            (lane.on, lane.clock, lane.rate_hz) =
                (true, ClockMode::Free, [30.0, 900.0, 48_000.0][case % 3]);
            (lane.source, lane.ease) =
                (SourceKind::from_index(pick % 8), Ease::from_index(pick % 13));
            (lane.move_part, lane.bias) = ((pick % 5) as f64 / 4.0, (pick % 3) as f64 / 4.0);
            (lane.link.lane, lane.link.mode, lane.link.amount) =
                (index as u8, LinkMode::from_index(pick % 7), 0.5);
            lane.noise.kind = NoiseKind::from_index(case / 8 % 4);
            Target::ALL.into_iter().for_each(|target| lane.to[target] = 0.2);
        }
        let [mut left, mut right] = [0, 1]
            .map(|salt| (0..3000).map(|n| random(n, salt << 32) as f32 - 0.5).collect::<Vec<_>>());
        NARROW.set(narrow);
        let transport = Transport::rolling(123_456, 48_000.0, 120.0);
        Engine::new(48_000.0, &settings).process(
            &transport,
            Block::new(&mut [&mut left, &mut right]),
            &[],
            &mut |_| true,
        );
        left.into_iter().chain(right).map(f32::to_bits).collect()
    }

    /// The digest is that of release 0.1.0, so this can fail on a processor with only one path.
    #[test]
    fn the_widest_and_the_narrowest_instructions_both_give_the_released_bits() {
        for narrow in [false, true] {
            let samples = (0..104).flat_map(|case| output(case, narrow));
            let digest = samples.fold(0, |digest, bits| mix(digest ^ u64::from(bits)));
            assert_eq!(digest, 0xE702_72C5_D41C_E7F6, "narrow: {narrow}");
        }
    }
}
