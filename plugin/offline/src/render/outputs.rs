//! The files that a render is asked for, and the checks that stop an output from overwriting an
//! input or another output.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use fermata_dsp::Settings;

use crate::error::{Error, Result};
use crate::output::file::{destination, is_stream, open_stream};
use crate::output::split_cv;
use crate::output::wav::Content;

/// The extensions of audio formats other than WAV. An output with one of them is refused, except
/// for FLAC with `-o`.
const OTHER_FORMATS: [&str; 9] = ["aac", "aif", "aiff", "caf", "flac", "m4a", "mp3", "ogg", "opus"];

/// The files to write: any of them, but at least one.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Outputs (at least one)")]
pub struct Outputs {
    /// The processed audio
    #[arg(short = 'o', long = "output", value_name = "OUT.wav|OUT.flac")]
    pub audio: Option<PathBuf>,
    /// Control voltage, in eight channels: each lane's value and gate
    #[arg(long, value_name = "OUT.wav")]
    pub cv: Option<PathBuf>,
    /// The MIDI that the plugin sends, with the tempo
    #[arg(long, value_name = "OUT.mid")]
    pub midi: Option<PathBuf>,
    /// The lanes' values, in rows of time, beat, lane and value
    #[arg(long, value_name = "OUT.csv")]
    pub csv: Option<PathBuf>,
    /// A picture of the lanes and the audio
    #[arg(long, value_name = "OUT.png|OUT.svg")]
    pub plot: Option<PathBuf>,
}

/// The files that a render writes. They differ from its [`Outputs`] when the CV is split.
pub(crate) struct Files {
    pub(super) audio: Option<PathBuf>,
    pub(super) cv: Vec<(PathBuf, Content)>,
    pub(super) midi: Option<PathBuf>,
    pub(super) csv: Option<PathBuf>,
    pub(super) plot: Option<PathBuf>,
    cv_flag: &'static str,
}

impl Files {
    pub(super) fn new(outputs: &Outputs, splits_cv: bool, settings: &Settings) -> Result<Self> {
        let Outputs { audio, cv, midi, csv, plot } = outputs.clone();
        cv.as_deref().map(refuse_dash).transpose()?;
        let cv = match cv {
            Some(path) if splits_cv => split_cv::files(&path, settings)?,
            whole => Vec::from_iter(whole.map(|path| (path, Content::Cv))),
        };
        let cv_flag = if splits_cv { "--cv with --cv-split" } else { "--cv" };
        Ok(Self { audio, cv, midi, csv, plot, cv_flag })
    }

    /// Each file, with the flag that asked for it.
    pub(super) fn named(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let audio = self.audio.iter().map(|path| ("-o", path.as_path()));
        let cv = self.cv.iter().map(|(path, _)| (self.cv_flag, path.as_path()));
        let others = [("--midi", &self.midi), ("--csv", &self.csv), ("--plot", &self.plot)];
        let others = others.into_iter().filter_map(|(flag, path)| Some((flag, path.as_deref()?)));
        audio.chain(cv).chain(others)
    }

    /// Opens the outputs that are pipes or devices. For a named pipe, this blocks until the pipe
    /// has a reader.
    pub(crate) fn open_streams(&self) -> Result<Vec<File>> {
        let streams = self.named().map(|(_, path)| path).filter(|path| is_stream(path));
        streams.map(|path| open_stream(path).map_err(|cause| Error::write(path, cause))).collect()
    }

    /// Refuses an output that would replace an input or another output, even through a link or a
    /// differently written path. Also refuses a request with no outputs, and a name that suggests a
    /// format which Fermata does not write.
    pub(crate) fn check<'a>(
        &'a self,
        inputs: impl Iterator<Item = (&'static str, &'a Path)>,
    ) -> Result<()> {
        if self.named().next().is_none() {
            let advice =
                "nothing to write; name at least one of -o, --cv, --midi, --csv and --plot";
            return Err(Error::Request(advice.to_owned()));
        }
        let mut taken: Vec<_> = inputs.collect();
        for (flag, path) in self.named() {
            let refuse = |cause: String| Err(Error::write(path, io::Error::other(cause)));
            if let Some((other, _)) = taken.iter().find(|(_, other)| is_same_file(path, other)) {
                return refuse(format!(
                    "{flag} names the same file as {other}; choose another name"
                ));
            }
            refuse_dash(path)?;
            let extension = path.extension().unwrap_or_default();
            let is_other =
                OTHER_FORMATS.iter().any(|format| extension.eq_ignore_ascii_case(format));
            if is_other && !(flag == "-o" && is_flac(path)) {
                return refuse(
                    "Fermata writes audio only as WAV, or as FLAC with -o; end the name in .wav"
                        .to_owned(),
                );
            }
            taken.push((flag, path));
        }
        Ok(())
    }
}

fn refuse_dash(path: &Path) -> Result<()> {
    if path == Path::new("-") {
        let advice = "to write to standard output, use the name /dev/stdout";
        return Err(Error::write(path, io::Error::other(advice)));
    }
    Ok(())
}

pub(super) fn is_flac(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("flac"))
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    match (fs::metadata(a), fs::metadata(b)) {
        // Pipes and devices are not replaced, and opening one to compare it could block.
        (Ok(first), Ok(second)) => {
            first.is_file() && second.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
        }
        _ => matches!((destination(a), destination(b)), (Ok(a), Ok(b)) if is_same_name(&a, &b)),
    }
}

/// Whether two paths are equal. Letter case is ignored on Windows and macOS, whose file systems
/// usually ignore it.
fn is_same_name(a: &Path, b: &Path) -> bool {
    let folded = |path: &Path| path.to_string_lossy().to_lowercase();
    a == b || cfg!(any(windows, target_os = "macos")) && folded(a) == folded(b)
}
