//! Made by `keep.py`. Do not edit.

const _: () = { const fn f(a0: usize) -> [u8; 3] { fermata_patch::caption::colour(a0) } };
const _: () = { fn f(a0: &fermata_dsp::settings::Settings, a1: usize) -> std::string::String { fermata_patch::caption::rate(a0, a1) } };
const _: () = { fn f(a0: &fermata_dsp::settings::Settings, a1: usize) -> impl std::iter::Iterator<Item = usize> { fermata_patch::caption::followers(a0, a1) } };
const _: () = { fn f(a0: &fermata_dsp::settings::Settings, a1: usize) -> std::vec::Vec<std::string::String> { fermata_patch::caption::destinations(a0, a1) } };
const _: () = { fn f(a0: &fermata_dsp::settings::Edit) -> std::string::String { fermata_patch::caption::edit(a0) } };
