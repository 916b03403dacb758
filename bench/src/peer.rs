//! Loads the peers: the baselines in Faust and fundsp.
//!
//! The engine picks its vector instructions at run time. To be fair to the peers,
//! `cargo xtask bench` builds each as a separate library for every set of instructions that the
//! engine could pick.

use std::fs;
use std::path::Path;

use libloading::Library;

use crate::measure::{Samples, Work};
use crate::{BLOCK, noise};

/// The function that a peer exports for each job. Its arguments are the number of frames, the
/// input, and the left and right outputs.
type Job = extern "C" fn(i32, &Samples, &mut Samples, &mut Samples);

/// Loads `job` from every file in `folder` whose name begins with `library`. There is one such
/// file for each way of compiling the peer.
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
