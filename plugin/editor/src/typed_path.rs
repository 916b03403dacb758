//! Reading a path that the user has typed or pasted.

use std::path::PathBuf;

/// The typed path, or `None` if it is relative. A relative path is refused because a user cannot
/// know the plugin's working folder. A leading `~` is the home folder, and the quotes that Windows
/// puts around a copied path are dropped.
pub fn parse(text: &str) -> Option<PathBuf> {
    let path = PathBuf::from(text.trim().trim_matches('"'));
    let path = match path.strip_prefix("~") {
        Ok(rest) => std::env::home_dir()?.join(rest),
        Err(_) => path,
    };
    path.is_absolute().then_some(path)
}
