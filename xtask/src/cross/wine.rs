//! A Windows of our own under `target/`, on a display of its own.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use fermata_tools::xvfb::Xvfb;

use crate::tools;
use crate::workspace::{self, command};

/// Rust's library takes its random numbers from a DLL that Windows 10 has and Wine 8 lacks.
const MISSING_DLL: &str = "drive_c/windows/system32/bcryptprimitives.dll";
const MISSING_DLL_SOURCE: &str = "\
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return SystemFunction036(bytes, (ULONG)count);
}
";

/// Dropping it ends every program in it.
pub struct Wine {
    prefix: PathBuf,
    screen: Xvfb,
}

impl Wine {
    pub fn start() -> Result<Self> {
        tools::install_system_packages()?;
        if !tools::is_on_path("wine") {
            tools::install(&["wine", "wine64"])?;
        }
        let prefix = workspace::target()?.join("cross/wine");
        let wine = Self { prefix, screen: Xvfb::start(2200, 1400)? };
        let dll = wine.prefix.join(MISSING_DLL);
        if !dll.exists() {
            fs::create_dir_all(&wine.prefix)?;
            workspace::run(wine.command("wine").args(["wineboot", "--init"]))?;
            workspace::run(wine.command("wine").args(["winecfg", "-v", "win10"]))?;
        }
        if !dll.exists() {
            let source = wine.prefix.join("bcryptprimitives.c");
            fs::write(&source, MISSING_DLL_SOURCE)?;
            let mut compiler = command("x86_64-w64-mingw32-gcc");
            workspace::run(compiler.arg("-shared").arg(source).arg("-o").arg(dll))?;
        }
        Ok(wine)
    }

    /// Sets the screen's scale, in per cent, for the programs that start from now on.
    pub fn set_scale(&self, percent: u32) -> Result<()> {
        // Without the second, Wine decides for every program how aware of the scale it is.
        for (name, number) in [("LogPixels", 96 * percent / 100), ("DpiScalingVer", 1)] {
            let mut change = self.command("wine");
            change.args(["reg", "add", r"HKCU\Control Panel\Desktop", "/f", "/v", name]);
            workspace::run(change.args(["/t", "REG_DWORD", "/d", &number.to_string()]))?;
        }
        workspace::run(self.command("wineserver").arg("--wait"))
    }

    pub fn environment(&self) -> [(&'static str, OsString); 5] {
        [
            ("WINEPREFIX", self.prefix.clone().into()),
            ("DISPLAY", self.screen.display.clone().into()),
            ("WINEDEBUG", "-all".into()),
            // No offer to download .NET or a browser, and no entries in the user's menus.
            ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=".into()),
            // Wine names files in the locale's encoding.
            ("LC_ALL", "C.UTF-8".into()),
        ]
    }

    fn command(&self, program: &str) -> Command {
        let mut command = command(program);
        command.envs(self.environment());
        command
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // The server of this prefix alone. It has ended by itself if nothing is running.
        _ = self.command("wineserver").arg("--kill").status();
    }
}
