//! Which presets the browser lists, and in what order.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fermata_dsp::table::SOURCES;
use fermata_patch::library::Entry;

use crate::presets::Presets;

/// The tags that say what a preset is for: first what it does, and then what to put it on.
const PURPOSES: [&str; 19] = [
    "filter",
    "gate",
    "ducking",
    "stutter",
    "melody",
    "transition",
    "echo",
    "stereo",
    "lo-fi",
    "pitch",
    "drive",
    "glitch",
    "reverse",
    "utility",
    "drums",
    "bass",
    "pad",
    "vocal",
    "guitar",
];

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
    /// Every category, with its name: the four fixed categories, and then one for each tag. The tags
    /// that say what a preset is for come first, and those that name a source come last. Between
    /// them, the most used come first.
    pub fn all(presets: &Presets) -> impl Iterator<Item = (String, Self)> {
        let mut counts: BTreeMap<String, usize> = BTreeMap::new();
        for tag in presets.entries().iter().flat_map(tags) {
            *counts.entry(tag).or_default() += 1;
        }
        let mut all_tags = Vec::from_iter(counts);
        all_tags.sort_by_key(|(tag, count)| {
            let purpose = PURPOSES.iter().position(|purpose| purpose == tag);
            (purpose.unwrap_or(PURPOSES.len()), source_named(tag).is_some(), Reverse(*count))
        });
        let kinds = [
            ("All", Self::All),
            ("Favourites", Self::Favourites),
            ("Factory", Self::Factory),
            ("Yours", Self::User),
        ];
        let tags = all_tags.into_iter().map(|(tag, _)| (tag_text(&tag), Self::Tag(tag)));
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

/// What a preset is for, in at most two words. A preset with none of the known purposes gets its own
/// first tags.
pub fn purpose(entry: &Entry) -> String {
    let own = Vec::from_iter(tags(entry).filter(|tag| source_named(tag).is_none()));
    let known = Vec::from_iter(own.iter().filter(|tag| PURPOSES.contains(&tag.as_str())));
    let words = if known.is_empty() { own.iter().collect() } else { known };
    Vec::from_iter(words.into_iter().take(2).map(String::as_str)).join(", ")
}

/// A tag as the list shows it. One that names a source, such as `sm`, gets the editor's name for it.
fn tag_text(tag: &str) -> String {
    source_named(tag).map_or_else(|| tag.to_owned(), |name| format!("{name} source"))
}

fn source_named(tag: &str) -> Option<&'static str> {
    SOURCES.iter().find(|source| source.name == tag).map(|source| source.plain_name)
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
