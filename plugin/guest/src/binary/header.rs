//! Reads from a library's header which system and processor it was built for. The system's loader
//! also refuses a library built for another, but with a misleading message: Linux says that there
//! is no such file.

use std::env::consts::{ARCH, OS};
use std::fs::File;
use std::path::Path;

use object::read::macho::{FatArch, MachOFatFile32, MachOFatFile64};
use object::{Architecture, FileKind, Object, ObjectSegment, ReadCache};

use crate::format::Format;

/// Checks that the file is a library for this computer. An error is the rest of a sentence that
/// begins with the plugin file's path.
pub(super) fn check(path: &Path, format: Format) -> Result<(), String> {
    let no_library = || format!("is not a {format} plugin: it is not a library of code");
    // Refuse anything but a regular file, because opening a named pipe could wait for ever.
    if !path.is_file() {
        return Err(no_library());
    }
    let unreadable = |error| format!("cannot be read: {error}");
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    let data = &ReadCache::new(file);
    let kind = FileKind::parse(data).map_err(|_| no_library())?;
    let system = match kind {
        FileKind::Elf32 | FileKind::Elf64 => "Linux",
        FileKind::Pe32 | FileKind::Pe64 => "Windows",
        FileKind::MachO32 | FileKind::MachO64 | FileKind::MachOFat32 | FileKind::MachOFat64 => {
            "macOS"
        }
        _ => return Err(no_library()),
    };
    let parsed = object::File::parse(data).ok();
    let processors = match kind {
        FileKind::MachOFat32 => MachOFatFile32::parse(data).ok().map(|fat| all(fat.arches())),
        FileKind::MachOFat64 => MachOFatFile64::parse(data).ok().map(|fat| all(fat.arches())),
        _ => parsed.as_ref().map(|file| vec![processor(file.architecture())]),
    };
    match processors {
        Some(theirs) if system != own_system() || !theirs.iter().any(|one| can_run(one)) => {
            return Err(mismatch(&format!("{system} on {}", theirs.join(" and "))));
        }
        None if system != own_system() => return Err(mismatch(system)),
        _ => {}
    }
    // Linux maps a truncated library without checking its length, and the process then crashes on
    // reading the missing part. The check is for Linux only: the other systems make their own, and
    // they accept copy-protected libraries that cannot be parsed here.
    let is_whole = |file: object::File<'_, _>| {
        let mut ranges = file.segments().map(|segment| segment.file_range());
        ranges.all(|(start, size)| start.saturating_add(size) <= length)
    };
    if system == "Linux" && !parsed.is_some_and(is_whole) {
        return Err("is a damaged or truncated library".to_owned());
    }
    Ok(())
}

/// Says that a plugin was made for the computers in `theirs`, and not for this one.
pub(super) fn mismatch(theirs: &str) -> String {
    format!(
        "was made for another processor or system: it is for {theirs}, and this program is for {} \
         on {ARCH}",
        own_system()
    )
}

fn own_system() -> &'static str {
    match OS {
        "windows" => "Windows",
        "macos" => "macOS",
        _ => "Linux",
    }
}

fn all(libraries: &[impl FatArch]) -> Vec<String> {
    libraries.iter().map(|library| processor(library.architecture())).collect()
}

/// A processor's name, as Rust's own [`ARCH`] spells it.
fn processor(architecture: Architecture) -> String {
    match architecture {
        Architecture::I386 => "x86".to_owned(),
        Architecture::Unknown => "an unknown processor".to_owned(),
        other => format!("{other:?}").to_lowercase(),
    }
}

fn can_run(processor: &str) -> bool {
    // An ARM64EC program on Windows accepts two other names. It can load hybrid libraries, whose
    // header names only one of their two processors.
    processor == ARCH || (ARCH == "arm64ec" && ["x86_64", "aarch64"].contains(&processor))
}
