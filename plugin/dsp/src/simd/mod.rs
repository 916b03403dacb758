//! Runs a loop with the widest vector instructions that the processor has.
//!
//! Most of the engine's inner loops are plain Rust, written so that the compiler vectorises them. A
//! build that runs on any x86-64 processor handles four floats at a time. [`vectorised`] compiles a
//! loop twice more, for AVX2 (eight floats) and for AVX-512, and picks a version at run time. Only
//! loops that the compiler handles badly, such as those that shuffle values within a vector, use
//! vector types explicitly. Rust never fuses or reorders floating-point arithmetic, so every
//! version gives the same bits.

pub(crate) mod aligned;

use fearless_simd::Level;

/// Evaluates an expression with the widest instructions available. Only code that is inlined into
/// the expression benefits, so the functions that it calls must be `#[inline(always)]` and use
/// `for` instead of `for_each`.
///
/// Write `vectorised!(work)`, or `vectorised!(simd => work)` if `work` needs the token `simd` to
/// make vectors.
macro_rules! vectorised {
    ($simd:tt => $work:expr) => {
        match $crate::simd::level() {
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx512(simd) => $crate::simd::vectorised!(simd, $simd => $work),
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx2(simd) => $crate::simd::vectorised!(simd, $simd => $work),
            _ => $crate::simd::apart(
                #[inline(always)]
                |$simd| $work,
            ),
        }
    };
    ($found:ident, $simd:tt => $work:expr) => {
        fearless_simd::Simd::vectorize(
            $found,
            #[inline(always)]
            || {
                let $simd = $found;
                $work
            },
        )
    };
    ($work:expr) => {
        $crate::simd::vectorised!(_ => $work)
    };
}

pub(crate) use vectorised;

/// The widest instructions that the processor has. AVX-512 counts only on Ice Lake, Zen 4 and
/// later, because earlier processors lower their clock speed to run it.
#[inline(always)]
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = tests::CHOSEN.get() {
        return level;
    }
    Level::new()
}

/// The vector instructions that every processor of this architecture has.
#[cfg(target_arch = "x86_64")]
type Narrow = fearless_simd::Sse2;
#[cfg(target_arch = "aarch64")]
type Narrow = fearless_simd::Neon;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
type Narrow = fearless_simd::Fallback;

/// Runs `work` with only the vector instructions that every processor has. This is the fallback of
/// [`vectorised`]. It is never inlined, so that the fallback's code does not enlarge the caller on
/// processors that use wider instructions.
#[inline(never)]
pub(crate) fn apart<R>(work: impl FnOnce(Narrow) -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    let simd = Level::baseline().as_sse2();
    #[cfg(target_arch = "aarch64")]
    let simd = Level::baseline().as_neon();
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let simd = Some(Narrow::new());
    work(simd.expect("every such processor has them"))
}

/// Replaces each value with `map(value)`.
#[inline(always)]
pub(crate) fn map_in_place<T: Copy>(values: &mut [T], map: impl Fn(T) -> T) {
    for value in values {
        *value = map(*value);
    }
}

/// Writes `map(value)` to `out` for each value, and stops at the end of the shorter slice.
#[inline(always)]
pub(crate) fn map_into<T: Copy, U>(values: &[T], out: &mut [U], map: impl Fn(T) -> U) {
    for (out, &value) in out.iter_mut().zip(values) {
        *out = map(value);
    }
}

/// The length of the run of equal values at the start of `values`. The result is at least 1. For
/// speed, the values are compared in groups of sixteen until a group differs.
#[inline(always)]
pub(crate) fn run_length(values: &[f32]) -> usize {
    let is_same =
        |many: &&[f32; 16]| many.iter().fold(true, |same, &value| same & (value == values[0]));
    let sure = 16 * values.as_chunks().0.iter().take_while(is_same).count();
    (sure + values[sure..].iter().take_while(|&&value| value == values[0]).count()).max(1)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use fearless_simd::Level;

    use crate::generators::{NoiseKind, mix, random};
    use crate::settings::{ClockMode, Division, Ease, FilterMode, LinkMode, Slope, SourceKind};
    use crate::{Block, Choice, Engine, Settings, Target, Transport};

    thread_local! {
        pub static CHOSEN: Cell<Option<Level>> = const { Cell::new(None) };
    }

    /// Each set of instructions that this processor can run.
    fn levels() -> Vec<Level> {
        #[cfg(target_arch = "x86_64")]
        let between = Level::new().as_avx2().map(Level::Avx2);
        #[cfg(not(target_arch = "x86_64"))]
        let between = None;
        [Some(Level::baseline()), between, Some(Level::new())].into_iter().flatten().collect()
    }

    fn output(mut settings: Settings, case: usize, level: Level) -> Vec<u32> {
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
        CHOSEN.set(Some(level));
        let transport = Transport::rolling(123_456, 48_000.0, 120.0);
        Engine::new(48_000.0, &settings).process(
            &transport,
            Block::new(&mut [&mut left, &mut right]),
            &[],
            &mut |_| true,
        );
        left.into_iter().chain(right).map(f32::to_bits).collect()
    }

    fn digest(settings: &Settings, level: Level) -> u64 {
        let samples = (0..104).flat_map(|case| output(*settings, case, level));
        samples.fold(0, |digest, bits| mix(digest ^ u64::from(bits)))
    }

    /// The expected hash of the output was recorded with release 0.1.0. The filter is off because
    /// it rounded differently in that release. The test in `svf.rs` checks the filter instead.
    #[test]
    fn with_the_filter_off_instructions_of_every_width_give_the_released_bits() {
        for level in levels() {
            assert_eq!(digest(&Settings::blank(), level), 0x96AF_1FE2_FABA_4086, "{level:?}");
        }
    }

    /// Comparing with a fixed digest lets this test fail even on a processor that has only one set
    /// of instructions.
    #[test]
    fn all_give_the_same_bits_through_every_effect() {
        let mut settings = Settings::default();
        let fx = &mut settings.fx;
        (fx.filter, fx.slope, fx.drive, fx.echo) = (FilterMode::High, Slope::Db24, 0.5, 0.5);
        (fx.band_low_hz, fx.band_high_hz) = (200.0, 5000.0);
        (settings.time.lane, settings.time.stop, settings.time.half) = (1, 1.0, 1.0);
        settings.echo.division = Division::from_name("1/128t").unwrap();
        for level in levels() {
            let both = digest(&settings, level) ^ digest(&Settings::default(), level);
            assert_eq!(both, 0xBF65_32CB_2AB4_8FA5, "{level:?}");
        }
    }
}
