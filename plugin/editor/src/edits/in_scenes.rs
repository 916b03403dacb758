//! Editing bars in which scenes play.
//!
//! An edit belongs to its place in the song, and not to a scene. But a scene can give a lane other
//! steps and holds, so an action must work with the settings that play in its bars. Otherwise it
//! would record or change holds other than those in the graph.

use std::ops::Range;

use fermata_dsp::SCENES;

use super::draft::{Draft, Refusal, WHOLE_SONG};
use crate::session::Session;
use crate::song::{self, Song, SongPiece};

/// How far beyond a selection to look for a scene's switch. Keep records the whole of a hold that
/// crosses the selection's end, and must stop at such a switch.
const REACH_BEATS: f64 = 64.0;

/// Divides `beats` wherever a scene changes the steps or holds of `lane`.
fn lane_pieces(
    session: &Session,
    lane: usize,
    beats: Range<f64>,
) -> Result<Vec<SongPiece>, Refusal> {
    let knobs = &session.song;
    if !(0..SCENES).any(|scene| song::reshapes(knobs, scene, lane)) {
        return Ok(vec![SongPiece { beats, switched: [false; SCENES] }]);
    }
    let pieces = Song::new(knobs, &session.live.snapshot).pieces(knobs, beats);
    let pieces =
        pieces.ok_or("Nothing was changed, because scenes switch too often in these bars.")?;
    Ok(song::lane_pieces(knobs, lane, &pieces))
}

/// Runs `action` on each part of `beats` in which `lane` has the same scenes, with the settings
/// that play there. The resulting edits are put in `draft`.
pub fn in_pieces(
    session: &Session,
    draft: &mut Draft,
    lane: usize,
    beats: &Range<f64>,
    mut action: impl FnMut(&mut Draft, &Range<f64>) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    let around = beats.start - REACH_BEATS..beats.end + REACH_BEATS;
    for SongPiece { beats: piece, .. } in lane_pieces(session, lane, around.clone())? {
        let selected = piece.start.max(beats.start)..piece.end.min(beats.end);
        if selected.is_empty() {
            continue;
        }
        let mut part = Draft::at(session, selected.start.midpoint(selected.end));
        part.settings.edits.assign(&draft.settings.edits);
        let start = if piece.start == around.start { WHOLE_SONG.start } else { piece.start };
        part.within = start..if piece.end == around.end { WHOLE_SONG.end } else { piece.end };
        action(&mut part, &selected)?;
        draft.settings.edits.assign(&part.settings.edits);
    }
    Ok(())
}

/// Checks that each of `lanes` has the same scenes throughout all of `places`, for an action that
/// cannot work in pieces. Returns whether any of those scenes changes a lane's holds.
pub fn same_scenes(
    session: &Session,
    lanes: &[usize],
    places: &[&Range<f64>],
) -> Result<bool, Refusal> {
    let mut has_scene = false;
    for &lane in lanes {
        let mut pieces = Vec::new();
        for &beats in places {
            pieces.extend(lane_pieces(session, lane, beats.clone())?);
        }
        if pieces.iter().any(|piece| piece.switched != pieces[0].switched) {
            return Err(format!(
                "A scene changes lane {} in only some of these bars. Choose bars that are all inside its stretch, or all outside.",
                lane + 1
            ));
        }
        has_scene |= pieces.iter().any(|piece| piece.switched.contains(&true));
    }
    Ok(has_scene)
}
