//! Made by `keep.py`. Do not edit.

const _: () = { fn f(a0: &str, a1: char) -> std::string::String { fermata_patch::library::safe_file_stem(a0, a1) } };
const _: () = { fn f(it: fermata_patch::library::Entry) { let _: &std::string::String = &it.name; let _: &std::option::Option<std::path::PathBuf> = &it.path; let _: &std::result::Result<fermata_patch::Patch, fermata_patch::Error> = &it.patch; let _: &std::option::Option<std::string::String> = &it.warning; } };
const _: () = { fn f(a0: &std::path::Path) -> fermata_patch::library::Entry { <fermata_patch::library::Entry>::read(a0) } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Entry) -> std::string::String { <fermata_patch::library::Entry>::favourite_key(a0) } };
const _: () = { fn f(it: fermata_patch::library::Entry) { fn is(_: impl std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe) {} is(it); } };
const _: () = { fn f() -> std::vec::Vec<fermata_patch::library::Entry> { fermata_patch::library::factory() } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Library) -> std::collections::BTreeSet<std::string::String> { <fermata_patch::library::Library>::favourites(a0) } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Library, a1: &str, a2: bool) -> std::result::Result<(), fermata_patch::Error> { <fermata_patch::library::Library>::set_favourite(a0, a1, a2) } };
const _: () = { fn f() -> fermata_patch::library::Library { <fermata_patch::library::Library>::user() } };
const _: () = { fn f(a0: impl std::convert::Into<std::path::PathBuf>) -> fermata_patch::library::Library { <fermata_patch::library::Library>::at(a0) } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Library) -> &'s std::path::Path { <fermata_patch::library::Library>::folder(a0) } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Library) -> std::vec::Vec<fermata_patch::library::Entry> { <fermata_patch::library::Library>::entries(a0) } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Library, a1: &str) -> std::result::Result<fermata_patch::library::Entry, fermata_patch::Error> { <fermata_patch::library::Library>::find(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Library, a1: &str) -> bool { <fermata_patch::library::Library>::contains(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Library, a1: &fermata_patch::Patch) -> std::result::Result<std::path::PathBuf, fermata_patch::Error> { <fermata_patch::library::Library>::save(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Library, a1: &std::path::Path, a2: &str) -> std::result::Result<std::path::PathBuf, fermata_patch::Error> { <fermata_patch::library::Library>::rename(a0, a1, a2) } };
const _: () = { fn f<'s>(a0: &'s fermata_patch::library::Library, a1: &std::path::Path) -> std::result::Result<(), fermata_patch::Error> { <fermata_patch::library::Library>::delete(a0, a1) } };
const _: () = { fn f(it: fermata_patch::library::Library) { fn is(_: impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe) {} is(it); } };
