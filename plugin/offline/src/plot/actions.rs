//! Finds the holds of a render that have a time action, so that the plot can mark them.

use fermata_dsp::scenes::SongForecast;
use fermata_dsp::settings::{Restart, TimeAction};
use fermata_dsp::{Bars, Forecast, Settings, Snapshot};

use crate::ever;
use crate::span::Span;
use crate::tempo_map::TempoMap;

/// The time effect acts on at most this many steps of a hold.
const LONGEST_HOLD: u32 = 256;
/// A render with more steps than this gets no marks, because several would share each pixel.
const MOST_STEPS: f64 = 8192.0;

/// A hold that has a time action. `from` and `to` are in seconds of the song, within the render.
#[derive(Debug)]
pub(super) struct ActionMark {
    pub action: TimeAction,
    pub from: f64,
    pub to: f64,
    /// The hold's first step.
    step: i64,
}

impl ActionMark {
    /// Whether this mark is the rest of `earlier`, after a change of tempo, meter or scene.
    fn continues(&self, earlier: &Self) -> bool {
        (self.step, self.action, self.from) == (earlier.step, earlier.action, earlier.to)
    }
}

/// Whether `lane` plays the time effect, and the settings say where its holds fall.
fn has_known_actions(settings: &Settings, lane: usize) -> bool {
    settings.time_lane() == Some(lane)
        && matches!(settings.clock_of(lane).restart, Restart::Timeline | Restart::Play)
}

/// The holds of `lane` that have a time action, earliest first. There are none unless the lane
/// plays the time effect. A lane that restarts on notes or hits has none either, because the
/// settings do not say where its holds fall.
pub(super) fn marks(
    settings: &Settings,
    lane: usize,
    map: &TempoMap,
    span: &Span,
) -> Vec<ActionMark> {
    let mut marks: Vec<ActionMark> = Vec::new();
    if !ever::lanes(settings, has_known_actions).contains(&lane) {
        return marks;
    }
    let mut snapshot = Snapshot::default();
    snapshot.sample_rate = span.sample_rate.into();
    let mut song = SongForecast::new(settings, &snapshot);
    // The time effect records nothing while a scene has it off, so a hold that began then stays dry.
    let mut recorded_from = f64::NEG_INFINITY;
    // A forecast holds only while the tempo, the meter and the scenes stay the same.
    for part in steady_parts(map, span).windows(2) {
        let [from, to] = [part[0], part[1]].map(|seconds| map.beats_at(seconds));
        let middle = f64::midpoint(from, to);
        (snapshot.beats, snapshot.seconds) = (from, part[0]);
        snapshot.tempo = map.tempo_at(map.seconds_at(middle)).bpm;
        snapshot.bars = bars_at(map, middle);
        song.follow(&snapshot);
        for piece in song.pieces(from..to) {
            (snapshot.beats, snapshot.seconds) = (piece.start, map.seconds_at(piece.start));
            song.follow(&snapshot);
            let forecast = song.piece(piece.start);

            // A lane that restarts on play counts its steps from the start of the render.
            let steps_so_far = &mut snapshot.lanes[lane].steps;
            *steps_so_far += (piece.end - piece.start) * forecast.steps_per_beat(lane);
            if *steps_so_far > MOST_STEPS {
                return Vec::new();
            }
            if song.with_settings(piece.start, Settings::time_lane).is_none() {
                recorded_from = piece.end;
            }
            if !song.with_settings(piece.start, |played| has_known_actions(played, lane)) {
                continue;
            }
            let found = marks_between(forecast, lane, map, [piece.start, piece.end]);
            let is_recorded =
                |mark: &ActionMark| forecast.beats(lane, mark.step) > recorded_from - 1e-9;
            for mark in found.into_iter().filter(is_recorded) {
                match marks.last_mut() {
                    Some(last) if mark.continues(last) => last.to = mark.to,
                    _ => marks.push(mark),
                }
            }
        }
    }
    marks
}

/// The times, in seconds, that divide the render into parts of one tempo and one meter. They begin
/// with the render's start and finish with its end.
fn steady_parts(map: &TempoMap, span: &Span) -> Vec<f64> {
    let [start, end] = [span.start, span.end()].map(|sample| span.seconds_at(sample));
    let tempos = map.tempos.iter().map(|tempo| tempo.seconds);
    let meters = map.meters.iter().map(|meter| map.seconds_at(meter.beats));
    let changes = tempos.chain(meters).filter(|&seconds| start < seconds && seconds < end);
    let mut times = Vec::from_iter(changes.chain([start, end]));
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// The meter and the bar lines that apply at `beats`.
fn bars_at(map: &TempoMap, beats: f64) -> Bars {
    map.meters.iter().rfind(|change| change.beats <= beats).unwrap_or(&map.meters[0]).bars
}

/// The marks between two positions in beats, each cut to fit between them.
fn marks_between(
    forecast: &Forecast,
    lane: usize,
    map: &TempoMap,
    [from, to]: [f64; 2],
) -> Vec<ActionMark> {
    let pattern = forecast.pattern(lane);
    let seconds_at = |step| map.seconds_at(forecast.beats(lane, step).clamp(from, to));
    let (mut step, last) = (forecast.step(lane, from), forecast.step(lane, to));
    let mut marks = Vec::new();
    while step <= last {
        let hold = pattern.hold_within(step, LONGEST_HOLD);
        let action = pattern.action(hold.start).unwrap_or(TimeAction::Dry);
        let end = hold.end.min(hold.start + i64::from(LONGEST_HOLD));
        let (from, to) = (seconds_at(hold.start), seconds_at(end));
        if action != TimeAction::Dry && !hold.open_start && from < to {
            marks.push(ActionMark { action, from, to, step: hold.start });
        }
        step = hold.end.max(step + 1);
    }
    marks
}

#[cfg(test)]
mod tests {
    use fermata_dsp::Meter;
    use fermata_patch::Patch;

    use super::*;
    use crate::output::Chunk;
    use crate::play::OfflineHost;

    const RATE: u32 = 8000;
    /// The time effect's crossfades blur each end of an action by up to this long.
    const SPLICE_SECONDS: f64 = 0.006;

    fn halving(assignments: &str) -> Box<Settings> {
        let mut patch = Patch { settings: Settings::blank(), ..Patch::default() };
        let words = format!("time.lane=1 time.repeat=0 time.half=1 {assignments}");
        words.split_whitespace().for_each(|word| patch.assign(word).unwrap());
        Box::new(patch.settings)
    }

    #[test]
    fn the_marks_are_where_the_engine_changes_the_sound() {
        let mut map = TempoMap::steady(120.0);
        map.set_meter(8.0, Meter::new(7.0, 8.0).unwrap());
        map.set_tempo(10.3, 171.0);
        map.set_tempo(21.0, 90.0);
        let span = Span::new(9000, 16 * i64::from(RATE), RATE).unwrap();
        for assignments in [
            "",
            "lane1.swing=0.4 lane1.offset=3 lane1.loop.steps=24",
            "lane1.follow_bars=on lane1.source=euclid",
            "lane1.clock=free lane1.rate_hz=11",
            "lane1.restart=play",
            "time.chance=0 scene1.set.time.chance=0.8 scene1.set.lane1.division=1/32 \
             arrangement={from=2.1,to=5.3,every=6,scene=1}",
            "lane1.restart=play scene1.set.lane1.division=1/8t arrangement={from=9,to=14,scene=1}",
            "time.chance=1 lane1.source=tm lane1.tm.period_b=4 scene1.set.time.lane=0 \
             arrangement=[{from=5,to=8,scene=1},{from=12,to=14.5,scene=1},{from=18,to=22,scene=1}]",
            "lane1.restart=play lane1.clock=free",
            "lane1.restart=play time.lane=2 lane2.on=on lane2.link.lane=1 lane2.link.clocked=on",
        ] {
            let settings = halving(assignments);
            let marks = marks(&settings, settings.time_lane().unwrap(), &map, &span);
            assert!(marks.len() > 8, "{assignments}: {marks:?}");

            // A ramp never repeats a value, so any delay changes every sample.
            let dry = Vec::from_iter((0..span.frames).map(|n| n as f32 / span.frames as f32));
            let mut chunk = Chunk::new(1);
            chunk.begin(span.start, dry.len());
            chunk.audio[0].clone_from(&dry);
            OfflineHost::new(&settings, &map, std::iter::empty(), &span, 512)
                .play(&mut chunk, None);
            // The first hold may have begun before the render, and is then dry.
            let played = (span.start..).zip(dry.iter().zip(&chunk.audio[0])).skip(RATE as usize);
            for (sample, (dry, wet)) in played {
                let seconds = span.seconds_at(sample);
                let is_marked = |margin: f64| {
                    marks
                        .iter()
                        .any(|mark| (mark.from - margin..mark.to + margin).contains(&seconds))
                };
                let agrees = match dry == wet {
                    true => !is_marked(-SPLICE_SECONDS),
                    false => is_marked(SPLICE_SECONDS),
                };
                assert!(agrees, "{assignments}: {dry} became {wet} at {seconds} s");
            }
        }
    }

    #[test]
    fn nothing_is_marked_if_the_holds_are_unknown_or_too_many_to_see() {
        let (map, span) = (TempoMap::steady(120.0), Span::new(0, 80_000, RATE).unwrap());
        let count = |assignments| marks(&halving(assignments), 0, &map, &span).len();
        assert!(count("lane1.clock=free lane1.rate_hz=800") > 100);
        for assignments in
            ["lane1.clock=free lane1.rate_hz=900", "lane1.restart=note", "time.lane=2"]
        {
            assert_eq!(count(assignments), 0, "{assignments}");
        }
    }
}
