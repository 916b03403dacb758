//! What a process has taken from Linux and not given back.

use std::path::PathBuf;
use std::time::Instant;
use std::{fs, thread};

/// What each of this process's descriptors and threads is.
pub struct Resources([Vec<String>; 2]);

impl Resources {
    pub fn now() -> Self {
        let list = |kind: &str, describe: fn(PathBuf) -> Option<String>| {
            let entries = fs::read_dir(format!("/proc/self/{kind}")).unwrap();
            entries.filter_map(|entry| describe(entry.ok()?.path())).collect()
        };
        Self([
            list("fd", |path| Some(path.read_link().ok()?.display().to_string())),
            list("task", |path| fs::read_to_string(path.join("comm")).ok()),
        ])
    }

    /// How many threads bear this one's name, as those that it started do unless they set another.
    pub fn threads_like_this(&self) -> usize {
        let name = fs::read_to_string("/proc/thread-self/comm").unwrap();
        self.0[1].iter().filter(|other| **other == name).count()
    }

    /// Fails if the process keeps more of either than it had. A thread takes a moment to end.
    #[track_caller]
    pub fn assert_no_more(&self) {
        let start = Instant::now();
        while Self::now().0.iter().zip(&self.0).any(|(now, then)| now.len() > then.len()) {
            assert!(start.elapsed().as_secs() < 10, "{:?} have become {:?}", self.0, Self::now().0);
            thread::yield_now();
        }
    }
}

/// What this process has taken from the C library's heap and not given back, plugins included.
pub fn allocated_bytes() -> usize {
    // SAFETY: the call takes nothing, and returns plain numbers.
    let heap = unsafe { libc::mallinfo2() };
    heap.uordblks + heap.hblkhd
}
