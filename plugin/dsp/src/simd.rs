//! Runs a loop in the widest vector instructions that the processor has.
//!
//! Most of the engine's inner loops are plain Rust, written so that the compiler vectorises them. A
//! build for any x86-64 gets four floats at a time; [`vectorised`] compiles a loop a second time for
//! AVX2, which has eight, and picks one as it runs. Loops that move values across a vector name its
//! type. Rust never fuses or reorders arithmetic, so both builds give the same bits.

use fearless_simd::{Level, Simd};

/// Evaluates an expression with AVX2 if there is any. Only what is inlined into it gains, so the
/// functions that it calls are `#[inline(always)]` and use `for`, not `for_each`. In the second form
/// the expression can make vectors with `simd`.
macro_rules! vectorised {
    ($simd:ident => $work:expr) => {
        match $crate::simd::wide() {
            Some($simd) => fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $work,
            ),
            None => $crate::simd::apart(
                #[inline(always)]
                |$simd| $work,
            ),
        }
    };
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
    match wide() {
        Some(simd) => simd.vectorize(work),
        None => apart(
            #[inline(always)]
            |_| work(),
        ),
    }
}

/// The wider instructions, if the processor has them.
#[inline(always)]
pub(crate) fn wide() -> Option<impl Simd> {
    #[cfg(test)]
    if tests::NARROW.get() {
        return None;
    }
    #[cfg(target_arch = "x86_64")]
    return Level::new().as_avx2();
    #[cfg(not(target_arch = "x86_64"))]
    None::<Narrow>
}

/// The instructions that every processor of its kind has.
#[cfg(target_arch = "x86_64")]
type Narrow = fearless_simd::Sse2;
#[cfg(target_arch = "aarch64")]
type Narrow = fearless_simd::Neon;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
type Narrow = fearless_simd::Fallback;

/// Runs the narrow build, which is kept out of its caller so as not to be in the wide one's way.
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
    use crate::settings::{ClockMode, Division, Ease, FilterMode, LinkMode, Slope, SourceKind};
    use crate::{Block, Choice, Engine, Settings, Target, Transport};

    thread_local! {
        pub static NARROW: Cell<bool> = const { Cell::new(false) };
    }

    fn output(mut settings: Settings, case: usize, narrow: bool) -> Vec<u32> {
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

    fn digest(settings: &Settings, narrow: bool) -> u64 {
        let samples = (0..104).flat_map(|case| output(*settings, case, narrow));
        samples.fold(0, |digest, bits| mix(digest ^ u64::from(bits)))
    }

    /// The digest is that of release 0.1.0, whose filter rounded otherwise: see `svf`'s test.
    #[test]
    fn with_the_filter_off_the_widest_and_the_narrowest_instructions_give_the_released_bits() {
        for narrow in [false, true] {
            assert_eq!(
                digest(&Settings::blank(), narrow),
                0x96AF_1FE2_FABA_4086,
                "narrow: {narrow}"
            );
        }
    }

    /// It has a digest, so that it can fail on a processor with only one path.
    #[test]
    fn both_give_the_same_bits_through_every_effect() {
        let mut settings = Settings::default();
        let fx = &mut settings.fx;
        (fx.filter, fx.slope, fx.drive, fx.echo) = (FilterMode::High, Slope::Db24, 0.5, 0.5);
        (fx.band_low_hz, fx.band_high_hz) = (200.0, 5000.0);
        (settings.time.lane, settings.time.stop, settings.time.half) = (1, 1.0, 1.0);
        settings.echo.division = Division::from_name("1/128t").unwrap();
        for narrow in [false, true] {
            let both = digest(&settings, narrow) ^ digest(&Settings::default(), narrow);
            assert_eq!(both, 0xBF65_32CB_2AB4_8FA5, "narrow: {narrow}");
        }
    }
}
