//! Made by `keep.py`. Do not edit.

const _: () = { fn f(it: fermata_offline::export::Stretch) { let _: &f64 = &it.start_beats; let _: &f64 = &it.end_beats; let _: &f64 = &it.start_seconds; let _: &f64 = &it.tempo; let _: &f64 = &it.sample_rate; let fermata_offline::export::Stretch { start_beats: _, end_beats: _, start_seconds: _, tempo: _, sample_rate: _ } = it; } };
const _: () = { fn f(it: fermata_offline::export::Stretch) { fn is(_: impl std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe) {} is(it); } };
const _: () = { fn f(a0: &fermata_patch::Patch, a1: &fermata_offline::export::Stretch, a2: &std::path::Path, a3: &std::sync::atomic::AtomicBool) -> std::result::Result<(), fermata_offline::Error> { fermata_offline::export::midi(a0, a1, a2, a3) } };
const _: () = { fn f(a0: &fermata_patch::Patch, a1: &fermata_offline::export::Stretch, a2: &std::path::Path, a3: &std::sync::atomic::AtomicBool) -> std::result::Result<(), fermata_offline::Error> { fermata_offline::export::cv(a0, a1, a2, a3) } };
