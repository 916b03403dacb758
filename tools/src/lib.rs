//! What the build tasks and the tests share.

#![forbid(unsafe_code)]

pub mod bundle;
pub mod guests;
pub mod help;
pub mod scratch;
pub mod xvfb;

/// The arguments that give cargo the packages to test. The one that is left out has no tests, and
/// would change the features of the engine's dependencies, so that the engine was built once more.
pub const TESTED_PACKAGES: [&str; 3] = ["--workspace", "--exclude", "fermata-bench-fundsp"];
