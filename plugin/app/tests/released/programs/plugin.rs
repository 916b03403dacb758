//! Made by `keep.py`. Do not edit.

const _: () = { static IT: &clap_sys::entry::clap_plugin_entry = &fermata_plugin::clap_entry; };
const _: () = { fn f(it: fermata_plugin::Editor) { fn is(_: impl nice_plug::prelude::Editor + std::marker::Send + std::marker::Sync + std::marker::Unpin) {} is(it); } };
const _: () = { fn f(a0: &fermata_patch::Patch) -> fermata_plugin::Processor { <fermata_plugin::Processor>::new(a0) } };
const _: () = { fn f<'s>(a0: &'s fermata_plugin::Processor) -> std::sync::Arc<dyn nice_plug::prelude::Params> { <fermata_plugin::Processor>::params(a0) } };
const _: () = { fn f<'s>(a0: &'s fermata_plugin::Processor) -> std::option::Option<fermata_plugin::Editor> { <fermata_plugin::Processor>::editor(a0) } };
const _: () = { fn f<'s>(a0: &'s mut fermata_plugin::Processor, a1: f64) { <fermata_plugin::Processor>::activate(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s mut fermata_plugin::Processor, a1: fermata_dsp::Bars) { <fermata_plugin::Processor>::set_bars(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s mut fermata_plugin::Processor, a1: &fermata_dsp::Transport, a2: std::option::Option<f64>, a3: fermata_dsp::Block<'_, '_>, a4: &[fermata_dsp::MidiEvent], a5: &mut dyn fermata_dsp::MidiOut) { <fermata_plugin::Processor>::process(a0, a1, a2, a3, a4, a5) } };
const _: () = { fn f<'s>(a0: &'s mut fermata_plugin::Processor, a1: &mut dyn fermata_dsp::MidiOut) { <fermata_plugin::Processor>::end_notes(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s mut fermata_plugin::Processor, a1: bool) { <fermata_plugin::Processor>::set_feeds_speakers(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s fermata_plugin::Processor) -> bool { <fermata_plugin::Processor>::wants_cv_on_main(a0) } };
const _: () = { fn f(it: fermata_plugin::Processor) { fn is(_: impl std::marker::Send + std::marker::Sync + std::marker::Unpin) {} is(it); } };
const _: () = { fn f() -> *mut std::ffi::c_void { fermata_plugin::GetPluginFactory() } };
const _: () = { fn f(a0: *mut std::ffi::c_void) -> bool { fermata_plugin::ModuleEntry(a0) } };
const _: () = { fn f() -> bool { fermata_plugin::ModuleExit() } };
