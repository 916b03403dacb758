//! What the lanes have played and what they will play, for the graph to draw.
//!
//! The future comes from a [`Song`], which runs the same lane code as the engine. When a setting
//! changes, the old forecast is kept for the stretch that was played with it, as an `Era`. The
//! graph therefore goes on showing the past as it was heard.

use std::collections::VecDeque;
use std::ops::Range;

use fermata_dsp::settings::LaneSettings;
use fermata_dsp::{LANES, Settings, Snapshot};

use crate::song::Song;

/// The most eras that are remembered. Dragging a knob adds an era in every frame, so this many
/// cover the last few seconds of a drag.
const MAX_ERAS: usize = 256;
/// The most recorded outputs that are remembered. One is added in each frame, so they cover about a
/// minute.
const MAX_HEARD: usize = 4096;
/// A lane that is further than this from its forecast position must have been restarted.
const RESTART_STEPS: f64 = 0.01;
/// If the playhead advances this much further than the time that has passed, the user must have
/// moved it. The margin is wide because the playhead advances a block at a time.
const SEEK_SECONDS: f64 = 0.5;

/// A stretch that was played with settings that have changed since.
struct Era {
    beats: Range<f64>,
    forecast: Song,
}

/// What the lanes really put out at one moment, including the effect of reacting to the audio.
pub struct Heard {
    pub beats: f64,
    pub values: [f32; LANES],
}

pub struct Timeline {
    /// The forecast for the current settings.
    pub forecast: Song,
    /// A counter for each lane, which goes up whenever the lane's cached trace becomes out of date.
    pub revisions: [u64; LANES],
    pub heard: VecDeque<Heard>,
    /// A copy of `forecast` that is updated from every snapshot. If the two disagree about a lane's
    /// position, the lane's clock has moved unexpectedly, as it does at a restart.
    followed: Song,
    eras: VecDeque<Era>,
    since_beats: f64,
    settings: Box<Settings>,
    snapshot: Snapshot,
    seen_seconds: f64,
}

impl Timeline {
    pub fn new(settings: &Settings, snapshot: &Snapshot, now_seconds: f64) -> Self {
        Self {
            forecast: Song::new(settings, snapshot),
            followed: Song::new(settings, snapshot),
            revisions: [0; LANES],
            heard: VecDeque::new(),
            eras: VecDeque::new(),
            since_beats: snapshot.beats,
            settings: Box::new(*settings),
            snapshot: *snapshot,
            seen_seconds: now_seconds,
        }
    }

    pub fn update(&mut self, settings: &Settings, snapshot: &Snapshot, now_seconds: f64) {
        let moved_beats = snapshot.beats - self.snapshot.beats;
        let reach_seconds = if snapshot.cursor.is_some() {
            0.0
        } else {
            now_seconds - self.seen_seconds + SEEK_SECONDS
        };
        let reach_beats = reach_seconds * snapshot.tempo / 60.0;
        if !(0.0..=reach_beats).contains(&moved_beats) {
            *self = Self {
                revisions: self.revisions.map(|revision| revision + 1),
                ..Self::new(settings, snapshot, now_seconds)
            };
            return;
        }

        self.followed.follow(snapshot);
        let stale = self.stale_lanes(settings, snapshot);
        if stale.contains(&true) {
            self.followed = Song::new(settings, snapshot);
            let forecast = std::mem::replace(&mut self.forecast, self.followed.clone());
            let beats = self.since_beats..snapshot.beats;
            if !beats.is_empty() {
                push_bounded(&mut self.eras, Era { beats, forecast }, MAX_ERAS);
            }
            if settings.edits != self.settings.edits || settings.scenes != self.settings.scenes {
                self.forget_past();
            }
            self.since_beats = snapshot.beats;
            self.settings.assign(settings);
            for (revision, is_stale) in self.revisions.iter_mut().zip(stale) {
                *revision += u64::from(is_stale);
            }
        }
        if moved_beats > 0.0 {
            let heard =
                Heard { beats: snapshot.beats, values: snapshot.lanes.map(|lane| lane.value) };
            push_bounded(&mut self.heard, heard, MAX_HEARD);
        }
        self.snapshot = *snapshot;
        self.seen_seconds = now_seconds;
    }

    /// Drops the eras, so that the past is shown as it would play with the current settings. An
    /// edit in the past acts on what the current settings play, so that is what the user needs to
    /// see while editing.
    pub fn forget_past(&mut self) {
        if !self.eras.is_empty() {
            self.eras.clear();
            self.revisions.iter_mut().for_each(|revision| *revision += 1);
        }
    }

    /// For each lane, whether the current forecast has become wrong.
    fn stale_lanes(&self, settings: &Settings, snapshot: &Snapshot) -> [bool; LANES] {
        let shared = |settings: &Settings, at: &Snapshot| {
            (settings.seed, settings.time, at.tempo, at.sample_rate, at.bars)
        };
        let by_hand = |settings: &Settings, at: &Snapshot| (settings.scene_amounts, at.scene_keys);
        let are_all_stale = shared(settings, snapshot) != shared(&self.settings, &self.snapshot)
            || settings.scenes != self.settings.scenes
            || by_hand(settings, snapshot) != by_hand(&self.settings, &self.snapshot);
        let mut stale = [are_all_stale; LANES];
        for lane in 0..LANES {
            let [was, is] = [&self.forecast, &self.followed]
                .map(|song| song.piece(snapshot.beats).steps(lane, snapshot.beats));
            stale[lane] |= (was - is).abs() > RESTART_STEPS
                || settings.lanes[lane] != self.settings.lanes[lane]
                || !settings.edits.agree_in(&self.settings.edits, lane)
                || settings.linked_lane(lane).is_some_and(|earlier| stale[earlier])
                // A scene may link the lane to any earlier one.
                || !settings.scenes.is_empty() && stale[..lane].contains(&true);
        }
        stale
    }

    /// A lane's settings at a beat, with the scenes that apply there.
    pub fn lane(&self, lane: usize, beats: f64) -> LaneSettings {
        self.forecast.lane(&self.settings, lane, beats)
    }

    /// The forecast that was, or will be, played at a beat.
    pub fn at(&self, beats: f64) -> &Song {
        let index = self.eras.partition_point(|era| era.beats.end <= beats);
        let era = self.eras.get(index).filter(|era| era.beats.start <= beats);
        era.map_or(&self.forecast, |era| &era.forecast)
    }
}

fn push_bounded<T>(queue: &mut VecDeque<T>, item: T, limit: usize) {
    if queue.len() == limit {
        queue.pop_front();
    }
    queue.push_back(item);
}
