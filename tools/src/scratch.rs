//! A folder in which a test runs a program as a user would.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// A temporary folder, and the program under test. Its methods panic when a test should fail.
pub struct Scratch {
    folder: TempDir,
    program: PathBuf,
}

impl Scratch {
    /// An empty folder to run `program` in.
    pub fn of(program: impl Into<PathBuf>) -> Self {
        Self { folder: tempfile::tempdir().unwrap(), program: program.into() }
    }

    /// A path inside the folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A shell line, in which `fermata` is the program under test.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new("bash");
        command
            .args([
                "-o",
                "pipefail",
                "-c",
                &format!("fermata() {{ \"$FERMATA\" \"$@\"; }}; {line}"),
            ])
            .current_dir(self.folder.path())
            .env("FERMATA", &self.program)
            .env("FERMATA_PRESETS", self.path("library"));
        command
    }

    /// Runs a line, however it ends.
    pub fn output(&self, line: &str) -> Output {
        self.command(line).output().expect("bash is needed")
    }

    /// Runs a line that must succeed, and returns its standard output and standard error.
    pub fn run(&self, line: &str) -> (String, String) {
        let output = self.output(line);
        let [out, errors] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(output.status.success(), "`{line}` failed: {errors}");
        (out, errors)
    }

    /// Runs a line that must fail, saying `cause`, and leave every file as it was.
    pub fn refuses(&self, line: &str, cause: &str) {
        let before = self.files();
        let output = self.output(line);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)),
            "`{line}` gave {}: {errors}",
            output.status
        );
        assert!(errors.contains(cause), "`{line}` should say `{cause}`: {errors}");
        assert!(self.files() == before, "`{line}` left {:?}", self.files().keys());
    }

    /// Every file at the top of the folder, hidden ones too, with its bytes.
    pub fn files(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let paths = fs::read_dir(self.folder.path()).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    /// A file's bytes.
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// A file's text.
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }
}
