//! The audio path does not allocate.

use assert_no_alloc::{AllocDisabler, assert_no_alloc, reset_violation_count, violation_count};
use fermata_dsp::{Block, CvOut, Engine, LANES, MidiEvent, Transport};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::rig::noise;
use crate::strategies::{Drawn, any_song, sample_rate, seeded};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

fn allocations(work: impl FnOnce()) -> u32 {
    reset_violation_count();
    assert_no_alloc(work);
    violation_count()
}

#[test]
fn the_guard_catches_an_allocation() {
    assert!(allocations(|| drop(std::hint::black_box(vec![0_u8; 16]))) > 0);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn setting_changes_seeks_and_resets_allocate_nothing(rate in sample_rate(), blocks in vec((any_song(), -900_000..900_000_i64, 0..5000_usize), 6)) {
        let (Drawn(first_patch), ..) = &blocks[0];
        let mut engine = Engine::new(rate, first_patch);
        let mut buffers = [(); 2 + 2 * LANES].map(|()| (0..5000).map(noise).collect::<Vec<_>>());
        let keys = [MidiEvent { timing: 3, bytes: [0x90, 60, 99] }, MidiEvent { timing: 9999, bytes: [0x80, 60, 0] }];
        let count = allocations(|| {
            for (index, (Drawn(patch), position, frames)) in blocks.iter().enumerate() {
                let [left, right, cvs @ ..] = &mut buffers;
                let mut main = [&mut left[..*frames], &mut right[..*frames]];
                let mut block = Block::new(&mut main);
                for (cv, [value, gate]) in block.cv.iter_mut().zip(cvs.as_chunks_mut::<2>().0) {
                    *cv = CvOut { value, gate };
                }
                if index % 2 == 0 { engine.limit_work(*frames) } else { engine.lift_limit() }
                engine.set(patch);
                engine.process(&Transport::rolling(*position, rate, 133.0), block, &keys, &mut |event: MidiEvent| !event.timing.is_multiple_of(3));
                std::hint::black_box(engine.snapshot());
                if index == 3 {
                    engine.reset();
                }
            }
        });
        prop_assert_eq!(count, 0);
    }
}
