//! Which presets the browser lists, and in what order.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fermata_patch::library::Entry;

use crate::presets::Presets;

#[derive(Clone, Default, PartialEq)]
pub enum Category {
    #[default]
    All,
    Favourites,
    Factory,
    User,
    Tag(String),
}

impl Category {
    /// Every category, with its name: the four fixed categories, and then one for each tag. Among
    /// the tags, the most used come first, because they are the broadest.
    pub fn all(presets: &Presets) -> impl Iterator<Item = (String, Self)> {
        let mut counts: BTreeMap<String, usize> = BTreeMap::new();
        for tag in presets.entries().iter().flat_map(tags) {
            *counts.entry(tag).or_default() += 1;
        }
        let mut all_tags = Vec::from_iter(counts);
        all_tags.sort_by_key(|(_, count)| Reverse(*count));
        let kinds = [
            ("All", Self::All),
            ("Favourites", Self::Favourites),
            ("Factory", Self::Factory),
            ("Yours", Self::User),
        ];
        let tags = all_tags.into_iter().map(|(tag, _)| (tag.clone(), Self::Tag(tag)));
        kinds.map(|(name, category)| (name.to_owned(), category)).into_iter().chain(tags)
    }

    /// The indices of the presets in this category that contain every word of `search`, best match
    /// first.
    pub fn find(&self, presets: &Presets, search: &str) -> Vec<usize> {
        let passes = |index: usize, entry: &Entry| match self {
            Self::All => true,
            Self::Favourites => presets.is_favourite(index),
            Self::Factory => entry.path.is_none(),
            Self::User => entry.path.is_some(),
            Self::Tag(wanted) => tags(entry).any(|tag| tag == *wanted),
        };
        let search = search.trim().to_lowercase();
        let entries =
            presets.entries().iter().enumerate().filter(|(index, entry)| passes(*index, entry));
        let mut found = Vec::from_iter(
            entries.filter_map(|(index, entry)| Some((rank(entry, &search)?, index))),
        );
        found.sort_unstable();
        found.into_iter().map(|(_, index)| index).collect()
    }
}

/// A preset's tags in lower case, so that "Glitch" and "glitch" are one tag.
pub fn tags(entry: &Entry) -> impl Iterator<Item = String> {
    entry.patch.iter().flat_map(|patch| &patch.tags).map(|tag| tag.to_lowercase())
}

/// How well a preset matches `search`, where lower is better, or `None` if it does not match. From
/// best to worst, the search can match the whole name, the start of the name, words in the name,
/// words in the tags, or words in the description or the author.
fn rank(entry: &Entry, search: &str) -> Option<usize> {
    let has_all = |text: &str| search.split_whitespace().all(|word| text.contains(word));
    let name = entry.name.to_lowercase();
    let tagged = format!("{name} {}", Vec::from_iter(tags(entry)).join(" "));
    let about = entry.patch.as_ref().map(|patch| format!("{} {}", patch.description, patch.author));
    let whole = format!("{tagged} {}", about.unwrap_or_default().to_lowercase());
    let matches = [
        name == search,
        name.starts_with(search),
        has_all(&name),
        has_all(&tagged),
        has_all(&whole),
    ];
    matches.iter().position(|&is_match| is_match)
}
