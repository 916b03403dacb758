//! The stretch of the song that a lane repeats. It is a list of one item at most.

use super::description::{Description, Field};
use super::edits::TIME;

pub(super) const LIST: Description = Description {
    key: "repeat",
    help: "A stretch that the lane repeats through the whole song, edits included.",
    item: "a stretch",
    example: "{ from = 16, to = 32 }",
    max_items: 1,
    fields: &[Field::needed("from", TIME), Field::needed("to", TIME)],
    is_sparse: true,
    neighbour: Some("loop.steps"),
    get: |settings, lane| {
        Vec::from_iter(settings.edits.repeat(lane).map(|times| vec![times.start, times.end]))
    },
    add: |settings, lane, item| {
        settings.edits.set_repeat(lane, Some(item[0]..item[1])).map_err(|error| error.to_string())
    },
    clear: |settings, lane| _ = settings.edits.set_repeat(lane, None),
    copy: |from, to| to.edits.assign(&from.edits),
};
