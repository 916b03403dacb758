//! Made by `keep.py`. Do not edit.

const _: () = { fn f(it: fermata_offline::cli::PatchArgs) { let _: &std::option::Option<std::string::String> = &it.preset; let _: &std::vec::Vec<std::string::String> = &it.set; let fermata_offline::cli::PatchArgs { preset: _, set: _ } = it; } };
const _: () = { fn f<'s>(a0: &'s fermata_offline::cli::PatchArgs) -> std::result::Result<fermata_patch::Patch, fermata_offline::Error> { <fermata_offline::cli::PatchArgs>::load(a0) } };
const _: () = { fn f(it: fermata_offline::cli::PatchArgs) { fn is(_: impl clap::Args + clap::FromArgMatches + std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe) {} is(it); } };
const _: () = { const IT: &str = fermata_offline::cli::EXAMPLES; };
const _: () = { type It = fermata_offline::cli::Command; fn f(it: It) { match it { It::Render { 0: f_0 } => { let _: std::boxed::Box<_> = f_0; } It::Trace { 0: f_0 } => { let _: _ = f_0; } It::Presets { name: f_name } => { let _: std::option::Option<std::string::String> = f_name; } It::Check { files: f_files } => { let _: std::vec::Vec<std::path::PathBuf> = f_files; } } } };
const _: () = { fn f<'s>(a0: &'s fermata_offline::cli::Command) -> std::process::ExitCode { <fermata_offline::cli::Command>::run(a0) } };
const _: () = { fn f(it: fermata_offline::cli::Command) { fn is(_: impl clap::FromArgMatches + clap::Subcommand + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe) {} is(it); } };
