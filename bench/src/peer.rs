//! The baselines that `cargo xtask bench` has built as libraries of their own, for the vector
//! instructions that the engine picks as it runs.

use std::fs;
use std::path::Path;

use libloading::Library;

use crate::measure::{Samples, Work};
use crate::{BLOCK, noise};

/// What a library exports for each job: so many frames of an input become a left and a right.
type Job = extern "C" fn(i32, &Samples, &mut Samples, &mut Samples);

/// The `job` in each library of the folder whose name begins with `library`. There is one for
/// each way of compiling it.
pub fn jobs(folder: &Path, library: &str, job: &str) -> Vec<Work<'static>> {
    let files = fs::read_dir(folder).expect("the peers have been built").flatten();
    let named = files.filter(|file| file.file_name().to_string_lossy().starts_with(library));
    let jobs: Vec<_> = named.map(|file| load(&file.path(), job)).collect();
    assert!(!jobs.is_empty(), "there is no {library} in {}", folder.display());
    jobs
}

fn load(path: &Path, name: &str) -> Work<'static> {
    // SAFETY: the library is built from `bench/`, exports each job as a `Job`, and stays loaded.
    let job: Job = unsafe {
        let library = Box::leak(Box::new(Library::new(path).expect("a peer can be loaded")));
        *library.get(name.as_bytes()).expect("the peer has that job")
    };
    let (input, [mut left, mut right]) = (Samples(noise()), [Samples([0.0; BLOCK]); 2]);
    (0..100).for_each(|_| job(BLOCK as i32, &input, &mut left, &mut right));
    let power: f32 = left.0.iter().map(|sample| sample * sample).sum();
    assert!(power.is_normal(), "{name} of {} makes no sound", path.display());
    Work::new(BLOCK, move || job(BLOCK as i32, &input, &mut left, &mut right))
}
