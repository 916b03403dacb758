//! Gathers the time actions that the engine plays in a render, so that the plot can mark them.

use fermata_dsp::PlayedAction;

/// A render with more actions than this gets no marks, because several would share each pixel.
const MOST_MARKS: usize = 4096;

/// One mark for each hold whose action was played, earliest first.
#[derive(Default)]
pub(super) struct ActionMarks(Vec<PlayedAction>);

impl ActionMarks {
    /// Adds the engine's next runs of samples, and joins those that belong to one hold.
    pub fn add(&mut self, runs: &[PlayedAction]) {
        for run in runs {
            if self.are_too_many() {
                return;
            }
            match self.0.last_mut() {
                Some(last) if continues(run, last) => last.samples.end = run.samples.end,
                _ => self.0.push(run.clone()),
            }
        }
    }

    /// The marks to draw for `lane`.
    pub fn of(&self, lane: usize) -> Vec<PlayedAction> {
        self.0.iter().filter(|mark| mark.lane == lane && !self.are_too_many()).cloned().collect()
    }

    fn are_too_many(&self) -> bool {
        self.0.len() > MOST_MARKS
    }
}

fn continues(run: &PlayedAction, earlier: &PlayedAction) -> bool {
    (run.lane, run.action, run.hold_start) == (earlier.lane, earlier.action, earlier.hold_start)
        && run.samples.start == earlier.samples.end
}

#[cfg(test)]
mod tests {
    use fermata_dsp::{Meter, Settings};
    use fermata_patch::Patch;

    use super::*;
    use crate::output::Chunk;
    use crate::play::OfflineHost;
    use crate::span::Span;
    use crate::tempo_map::TempoMap;

    const RATE: u32 = 8000;
    /// The time effect's crossfades blur each end of an action by up to this many samples.
    const BLUR: i64 = 48;

    fn halving(assignments: &str) -> Box<Settings> {
        let mut patch = Patch { settings: Settings::blank(), ..Patch::default() };
        let words = format!("time.lane=1 time.repeat=0 time.half=1 {assignments}");
        words.split_whitespace().for_each(|word| patch.assign(word).unwrap());
        Box::new(patch.settings)
    }

    /// The marks of a render, and for each of its samples whether the sound was left dry.
    fn render(assignments: &str, map: &TempoMap, span: &Span) -> (ActionMarks, Vec<bool>) {
        // A ramp never repeats a value, so any delay changes every sample.
        let dry = Vec::from_iter((0..span.frames).map(|n| n as f32 / span.frames as f32));
        let mut chunk = Chunk::new(1);
        chunk.begin(span.start, dry.len());
        chunk.audio[0].clone_from(&dry);
        let mut host = OfflineHost::new(&halving(assignments), map, std::iter::empty(), span, 512);
        host.attach_tap();
        host.play(&mut chunk, None);
        let mut marks = ActionMarks::default();
        marks.add(&chunk.actions);
        (marks, dry.iter().zip(&chunk.audio[0]).map(|(dry, wet)| dry == wet).collect())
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
            "lane1.restart=play time.chance=1 lane1.source=tm lane1.tm.period_b=4 \
             scene1.set.lane1.division=1/32 scene2.set.time.lane=0 \
             arrangement=[{from=9,to=14,scene=1},{from=12,to=16.25,scene=2},{from=18,to=22.25,scene=2}]",
            "time.chance=1 time.half=0 time.reverse=1 scene1.set.time.lane=0 \
             arrangement={from=4,to=6,every=5,scene=1}",
            "time.chance=1 lane2.on=on scene1.set.time.lane=2 arrangement={from=4,to=6,every=5,scene=1}",
            "lane1.restart=note",
            "lane1.restart=play lane1.clock=free",
            "lane1.restart=play time.lane=2 lane2.on=on lane2.link.lane=1 lane2.link.clocked=on",
        ] {
            let (ActionMarks(marks), is_dry) = render(assignments, &map, &span);
            assert!(marks.len() > 8, "{assignments}: {marks:?}");
            for (sample, is_dry) in (0..).zip(is_dry) {
                let is_marked = |margin: i64| {
                    let widened = |mark: &PlayedAction| {
                        mark.samples.start - margin..mark.samples.end + margin
                    };
                    marks.iter().any(|mark| widened(mark).contains(&sample))
                };
                let agrees = if is_dry { !is_marked(-BLUR) } else { is_marked(BLUR) };
                assert!(agrees, "{assignments}: sample {sample} is dry: {is_dry}");
            }
        }
    }

    #[test]
    fn a_hold_that_begins_as_a_scene_ends_is_played_and_marked_whatever_the_rounding() {
        let song = "time.chance=1 lane1.source=rline lane1.sample=on lane1.division=1/4 \
            lane1.restart=play scene1.set.lane1.division=1/32 scene2.set.time.lane=0 \
            arrangement=[{from=3,to=6,scene=1},{from=8,to=12,scene=2}]";
        // At 141 BPM, the hold at beat 12 begins two samples before the time effect is back on.
        for bpm in 130..150 {
            let beat = 60 * i64::from(RATE) / bpm;
            let span = Span::new(0, 14 * beat, RATE).unwrap();
            let (marks, is_dry) = render(song, &TempoMap::steady(bpm as f64), &span);
            for (sample, acts) in [(23 * beat / 2, false), (25 * beat / 2, true)] {
                let is_marked = marks.of(0).iter().any(|mark| mark.samples.contains(&sample));
                assert_eq!((is_marked, !is_dry[sample as usize]), (acts, acts), "at {bpm} BPM");
            }
        }
    }

    #[test]
    fn each_hold_has_one_mark_in_its_own_lane_unless_there_are_too_many_to_see() {
        let map = TempoMap::steady(120.0);
        let counts = |seconds: i64| {
            let span = Span::new(0, seconds * i64::from(RATE), RATE).unwrap();
            let lane = "lane1.source=rline lane1.sample=on lane1.clock=free lane1.rate_hz=80";
            let (marks, _) = render(&format!("time.chance=1 {lane}"), &map, &span);
            [0, 1].map(|lane| marks.of(lane).len())
        };
        assert_eq!([counts(51), counts(52)], [[4080, 0], [0, 0]]);
    }
}
