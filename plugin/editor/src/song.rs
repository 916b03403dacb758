//! What the lanes play along the song, once the arrangement and the scenes are applied.

use std::ops::Range;

use fermata_dsp::scenes::{self, Role, SongForecast, Weights};
use fermata_dsp::settings::LaneSettings;
use fermata_dsp::table::{Group, Setting};
use fermata_dsp::{Forecast, SCENES, Settings, Snapshot};

use crate::handles::{global, lane};

/// A part of the song is divided into pieces only if it has at most this many repeats of stretches.
/// With more, the pieces would be too narrow to see, and finding them would take too long.
const MAX_REPEATS: f64 = 600.0;

/// A forecast that includes the scenes.
#[derive(Clone)]
pub enum Song {
    /// The patch has no scenes, and so avoids the time and memory that a `SongForecast` takes.
    Plain(Box<Forecast>),
    Arranged(Box<SongForecast>),
}

impl Song {
    pub fn new(settings: &Settings, snapshot: &Snapshot) -> Self {
        match settings.scenes.is_empty() {
            true => Self::Plain(Box::new(Forecast::new(settings, snapshot))),
            false => Self::Arranged(Box::new(SongForecast::new(settings, snapshot))),
        }
    }

    pub fn follow(&mut self, snapshot: &Snapshot) {
        match self {
            Self::Plain(forecast) => forecast.follow(snapshot),
            Self::Arranged(song) => song.follow(snapshot),
        }
    }

    /// The forecast that gives the lanes' steps and holds at `beats`.
    pub fn piece(&self, beats: f64) -> &Forecast {
        match self {
            Self::Plain(forecast) => forecast,
            Self::Arranged(song) => song.piece(beats),
        }
    }

    pub fn value(&self, lane: usize, beats: f64) -> f64 {
        match self {
            Self::Plain(forecast) => forecast.value(lane, beats),
            Self::Arranged(song) => song.value(lane, beats),
        }
    }

    /// The value that gives a note to the hold that begins at `step`, with the scenes that play at
    /// `beats`.
    pub fn note_value(&self, lane: usize, step: i64, beats: f64) -> f64 {
        let forecast = self.piece(beats);
        let own = match self {
            Self::Plain(_) => None,
            Self::Arranged(song) => song.with_settings(beats, |played| {
                let own = &played.lanes[lane];
                (own.link.lane == 0).then_some((own.min, own.max))
            }),
        };
        match own {
            // The forecast of a piece leaves out a scene's glide of the lane's range.
            Some((min, max)) => min + forecast.pattern(lane).before_range(step) * (max - min),
            None => forecast.note_value(lane, step),
        }
    }

    /// A lane's settings at `beats`. `knobs` are the settings that this song was made from.
    pub fn lane(&self, knobs: &Settings, lane: usize, beats: f64) -> LaneSettings {
        match self {
            Self::Plain(_) => knobs.lanes[lane],
            Self::Arranged(song) => song.with_settings(beats, |played| played.lanes[lane]),
        }
    }

    /// Divides `beats` wherever a scene switches. Returns `None` if there are too many switches.
    pub fn pieces(&self, knobs: &Settings, beats: Range<f64>) -> Option<Vec<SongPiece>> {
        let Self::Arranged(song) = self else {
            return Some(vec![SongPiece { beats, switched: [false; SCENES] }]);
        };
        let repeating = knobs.scenes.stretches().filter(|stretch| stretch.every > 0.0);
        let repeats = repeating.map(|stretch| {
            (beats.end.min(stretch.until) - beats.start.max(stretch.from)).max(0.0) / stretch.every
        });
        let piece = |beats: Range<f64>| SongPiece {
            switched: song.weights(beats.start.midpoint(beats.end)).switched,
            beats,
        };
        let is_few = repeats.sum::<f64>() <= MAX_REPEATS;
        is_few.then(|| song.pieces(beats).into_iter().map(piece).collect())
    }
}

/// A part of the song in which no scene switches.
#[derive(Clone)]
pub struct SongPiece {
    pub beats: Range<f64>,
    /// Which scenes are switched on.
    pub switched: [bool; SCENES],
}

/// Joins the neighbours among `pieces` in which `lane` has the same steps and holds. Each result
/// lists only the scenes that change those.
pub fn lane_pieces(knobs: &Settings, lane: usize, pieces: &[SongPiece]) -> Vec<SongPiece> {
    let counts: [bool; SCENES] = std::array::from_fn(|scene| reshapes(knobs, scene, lane));
    let mut joined = Vec::<SongPiece>::new();
    for piece in pieces {
        let switched = std::array::from_fn(|scene| piece.switched[scene] && counts[scene]);
        match joined.last_mut().filter(|last| last.switched == switched) {
            Some(last) => last.beats.end = piece.beats.end,
            None => joined.push(SongPiece { beats: piece.beats.clone(), switched }),
        }
    }
    joined
}

/// Whether `scene` may change the steps, holds, notes or time actions of `lane`. Switching a lane
/// on or off changes none of them.
pub fn reshapes(knobs: &Settings, scene: usize, lane: usize) -> bool {
    let is_linked = knobs.linked_lane(lane).is_some()
        || in_any_scene(knobs, lane::LINK_LANE.of(lane), |_| true);
    let reaches = |setting: &Setting| match setting.lane {
        Some(own) => !lane::ON.is(setting) && (own == lane || own < lane && is_linked),
        None if setting.group == Group::Time => {
            knobs.time_lane() == Some(lane)
                || in_any_scene(knobs, global::TIME_LANE.setting(), |_| true)
        }
        None => global::SEED.is(setting),
    };
    scenes::contents(knobs, scene)
        .any(|(setting, _)| scenes::role(setting) == Role::Switches && reaches(setting))
}

/// Whether `lane` is switched on, either by its own switch or by some scene.
pub fn is_ever_on(knobs: &Settings, lane: usize) -> bool {
    knobs.lanes[lane].on || in_any_scene(knobs, lane::ON.of(lane), |value| value != 0.0)
}

/// Whether some scene gives `setting` a value that passes `test`.
pub fn in_any_scene(
    knobs: &Settings,
    setting: &'static Setting,
    test: impl Fn(f64) -> bool,
) -> bool {
    (0..SCENES).any(|scene| scenes::value(knobs, scene, setting).is_some_and(&test))
}

/// The scenes' weights at `beats`, if the amounts and the keys stay as they are.
pub fn weights_at(knobs: &Settings, snapshot: &Snapshot, beats: f64) -> Weights {
    let mut weights = Weights::at(knobs, beats);
    for scene in (0..SCENES).filter(|&scene| snapshot.scene_keys[scene]) {
        (weights.glided[scene], weights.switched[scene]) = (1.0, true);
    }
    weights
}
