//! Checks that a Windows program needs no DLL that Windows lacks.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use object::Object;

/// Each comes with every Windows from 10 on.
#[rustfmt::skip]
const OF_WINDOWS: &[&str] = &[
    "advapi32", "avrt", "bcrypt", "bcryptprimitives", "combase", "dwmapi", "dwrite", "gdi32",
    "imm32", "kernel32", "mmdevapi", "msvcrt", "ntdll", "ole32", "oleaut32", "opengl32", "propsys",
    "rpcrt4", "shcore", "shell32", "user32", "userenv", "winmm", "ws2_32",
];

pub fn check(program: &Path) -> Result<()> {
    let bytes = fs::read(program)?;
    let file = object::File::parse(&bytes[..]).context("it is no Windows program")?;
    for library in file.import_libraries()? {
        let name = String::from_utf8_lossy(library?.name());
        ensure!(is_of_windows(&name), "{} needs {name}, which Windows lacks", program.display());
    }
    Ok(())
}

fn is_of_windows(dll: &str) -> bool {
    let name = dll.to_lowercase();
    name.starts_with("api-ms-win-") || OF_WINDOWS.contains(&name.trim_end_matches(".dll"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compilers_runtime_and_jack_are_not_of_windows() {
        for dll in
            ["VCRUNTIME140.dll", "libgcc_s_seh-1.dll", "libwinpthread-1.dll", "libjack64.dll"]
        {
            assert!(!is_of_windows(dll), "{dll}");
        }
        assert!(is_of_windows("KERNEL32.dll") && is_of_windows("api-ms-win-core-synch-l1-2-0.dll"));
    }
}
