//! Made by `keep.py`. Do not edit.

const _: () = { const IT: egui::Vec2 = fermata_editor::DEFAULT_SIZE; };
const _: () = { fn f(a0: fermata_patch::library::Library, a1: &std::path::Path) -> fermata_editor::Editor { <fermata_editor::Editor>::new(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s mut fermata_editor::Editor, a1: &egui::Context) { <fermata_editor::Editor>::open(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s mut fermata_editor::Editor, a1: &mut dyn fermata_editor::Host) { <fermata_editor::Editor>::close(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s mut fermata_editor::Editor, a1: &mut egui::Ui, a2: &mut dyn fermata_editor::Host) -> fermata_editor::KeysWanted { <fermata_editor::Editor>::show(a0, a1, a2) } };
const _: () = { fn f(it: fermata_editor::Editor) { fn is(_: impl std::marker::Send + std::marker::Unpin) {} is(it); } };
const _: () = { const IT: egui::Vec2 = fermata_editor::MIN_SIZE; };
const _: () = { fn f<'s, Any: fermata_editor::Host>(a0: &'s Any) -> fermata_patch::Patch { <Any as fermata_editor::Host>::patch(a0) } };
const _: () = { fn f<'s, Any: fermata_editor::Host>(a0: &'s Any) -> fermata_dsp::settings::Settings { <Any as fermata_editor::Host>::modulated(a0) } };
const _: () = { fn f<'s, Any: fermata_editor::Host>(a0: &'s mut Any, a1: &'static fermata_patch::Setting) { <Any as fermata_editor::Host>::begin(a0, a1) } };
const _: () = { fn f<'s, Any: fermata_editor::Host>(a0: &'s mut Any, a1: &'static fermata_patch::Setting, a2: f64) { <Any as fermata_editor::Host>::set(a0, a1, a2) } };
const _: () = { fn f<'s, Any: fermata_editor::Host>(a0: &'s mut Any, a1: &'static fermata_patch::Setting) { <Any as fermata_editor::Host>::end(a0, a1) } };
const _: () = { fn f<'s, Any: fermata_editor::Host>(a0: &'s mut Any, a1: &fermata_patch::Patch) { <Any as fermata_editor::Host>::set_extras(a0, a1) } };
const _: () = { fn f<'s, Any: fermata_editor::Host>(a0: &'s mut Any) -> fermata_editor::Live { <Any as fermata_editor::Host>::live(a0) } };
const _: () = { fn f<'s, Any: fermata_editor::Host>(a0: &'s mut Any) -> std::option::Option<std::string::String> { <Any as fermata_editor::Host>::clipboard(a0) } };
const _: () = { fn f<'s, Any: fermata_editor::Host>(a0: &'s Any) -> bool { <Any as fermata_editor::Host>::is_standalone(a0) } };
const _: () = { #[derive(Clone, Copy)] struct Own; impl fermata_editor::Host for Own { fn patch(self: &Self) -> fermata_patch::Patch { loop {} } fn modulated(self: &Self) -> fermata_dsp::settings::Settings { loop {} } fn begin(self: &mut Self, setting: &'static fermata_patch::Setting) -> () { loop {} } fn set(self: &mut Self, setting: &'static fermata_patch::Setting, value: f64) -> () { loop {} } fn end(self: &mut Self, setting: &'static fermata_patch::Setting) -> () { loop {} } fn set_extras(self: &mut Self, patch: &fermata_patch::Patch) -> () { loop {} } fn live(self: &mut Self) -> fermata_editor::Live { loop {} } fn clipboard(self: &mut Self) -> std::option::Option<std::string::String> { loop {} } fn is_standalone(self: &Self) -> bool { loop {} } } };
const _: () = { fn f(_: &dyn fermata_editor::Host) {} };
const _: () = { fn f(it: fermata_editor::Live) { let _: &fermata_dsp::Snapshot = &it.snapshot; let _: &f64 = &it.beats_per_bar; let _: &bool = &it.has_cv_outputs; let fermata_editor::Live { snapshot: _, beats_per_bar: _, has_cv_outputs: _ } = it; } };
const _: () = { fn f(it: fermata_editor::Live) { fn is(_: impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe) {} is(it); } };
const _: () = { type It = fermata_editor::KeysWanted; fn f(it: It) { match it { It::None {  } => { } It::Navigation {  } => { } It::All {  } => { } } } };
const _: () = { type It = fermata_editor::KeysWanted; assert!(It::None as usize == 0 && It::Navigation as usize == 1 && It::All as usize == 2); };
const _: () = { fn f(it: fermata_editor::KeysWanted) { fn is(_: impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe) {} is(it); } };
