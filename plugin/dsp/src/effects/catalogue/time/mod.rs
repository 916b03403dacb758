//! Time: repeats, reverses, stops, slows or shuffles the sound, in the rhythm of one lane's holds.
//!
//! The effect records its input on a loop of tape. Each hold of the chosen lane is either dry or
//! has an action. A [`Plan`] turns that action into a [`Head`], which says how far behind the input
//! to read at each sample. Whenever the head changes, a short crossfade (a *splice*) hides the
//! join.

mod head;
mod plan;

use std::ops::Range;

use self::head::Head;
use self::plan::{Limits, Plan};
use crate::budget::Found;
use crate::effects::interface::{Control, Effect, Frames, Section, Stage};
use crate::effects::parts::ring::{Frame, Ring, crossfade};
use crate::lane::{Actions, Cue, LanePlayer};
use crate::played_action::PlayedAction;
use crate::schema::row::{PART, Row, choice, count, row};
use crate::settings::{Division, Time};
use crate::signal::MAX_FRAMES;
use crate::simd::aligned::AlignedArray;
use crate::simd::{map_into, vectorised};
use crate::{LANES, Settings};

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Time,
    rows: &[
        row!(Time, "time.lane", "Lane", patch.time.lane, count(0, LANES as i32),
            "The lane whose holds stutter, reverse or stop the sound. That lane must be on. 0 turns the effect off.")
            .added(3),
        needs_lane(row!(Time, "time.chance", "Chance", patch.time.chance, PART,
            "The chance that a hold plays one of the actions. The other holds leave the sound alone.")),
        needs_lane(row!(Time, "time.grain", "Grain", patch.time.grain, choice::<Division>(),
            "The length of audio that Repeat loops. Shuffle jumps back by a multiple of it.")),
        needs_lane(row!(Time, "time.repeat", "Repeat", patch.time.repeat, PART,
            "How likely a hold is to loop its first grain, relative to the other actions.")),
        needs_lane(row!(Time, "time.reverse", "Reverse", patch.time.reverse, PART,
            "How likely a hold is to play the preceding audio backward, relative to the other actions.")),
        needs_lane(row!(Time, "time.stop", "Stop", patch.time.stop, PART,
            "How likely a hold is to slow like a tape and stop as the hold ends, relative to the other actions.")),
        needs_lane(row!(Time, "time.half", "Half", patch.time.half, PART,
            "How likely a hold is to play at half speed, an octave down, relative to the other actions.")),
        needs_lane(row!(Time, "time.shuffle", "Shuffle", patch.time.shuffle, PART,
            "How likely a hold is to play audio from one to eight grains earlier, relative to the other actions.")),
    ],
    knobs: &[],
    switch: Some(|settings| settings.time_lane().is_some()),
    new: |sample_rate| Box::new(Tape::new(sample_rate)),
};

const fn needs_lane(row: Row) -> Row {
    row.when(|settings, _| settings.time.lane > 0).added(3)
}

const MEMORY_SECONDS: f64 = 4.0;
/// The length of a splice, which is the crossfade between two read heads. It is long enough not to
/// click on a bass note, and short enough to leave most of each repeat intact when the repeats are
/// fast.
const SPLICE_SECONDS: f64 = 0.005;

#[derive(Debug)]
struct Tape {
    ring: Ring,
    limits: Limits,
    lane: Option<usize>,
    time: Time,
    grains_per_beat: f64,
    plan: Plan,
    /// The first step of the hold that `plan` is for.
    step: Option<i64>,
    /// The lane's `revision` counter when the plan was last checked. The counter changes whenever
    /// the lane's holds may have changed. This is `None` if a setting of this effect has changed
    /// since the check.
    revision: Option<u32>,
    /// Whether the effect has just started after being idle. It recorded nothing while idle, so
    /// actions must not reach back to before the next frame.
    has_gap: bool,
    /// Whether the song was playing in the last segment.
    was_playing: bool,
    head: Head,
    splice: Crossfade,
    /// Working space for what `head` reads over a run of samples.
    heard: AlignedArray<Frame, MAX_FRAMES>,
    /// Working space for what the previous head reads while it fades out.
    leaving: AlignedArray<Frame, MAX_FRAMES>,
    played: Vec<PlayedAction>,
}

/// A crossfade from the previous read head, `from`, to the current one. `samples` is its whole
/// length, and `left` is how many samples of it remain.
#[derive(Debug)]
struct Crossfade {
    from: Head,
    samples: i64,
    left: i64,
}

impl Tape {
    fn new(sample_rate: f64) -> Self {
        let [splice, memory] =
            [SPLICE_SECONDS, MEMORY_SECONDS].map(|time| (time * sample_rate) as i64);
        Self {
            // The ring buffer is longer than `memory`, the longest delay that an action uses, to
            // allow for reverse playback. A reversed read head's delay grows by two samples per
            // sample, and goes on growing past `memory` while the head fades out.
            ring: Ring::new((memory + 4 * splice) as usize + 2 * MAX_FRAMES),
            limits: Limits { splice, memory, heard_from: 0, grace: 0 },
            lane: None,
            time: Time::default(),
            grains_per_beat: 1.0,
            plan: Plan::NONE,
            step: None,
            revision: None,
            has_gap: true,
            was_playing: false,
            head: Head::DRY,
            splice: Crossfade { from: Head::DRY, samples: splice, left: 0 },
            heard: Default::default(),
            leaving: Default::default(),
            played: Vec::new(),
        }
    }

    /// Updates the plan to match the hold at `now`. If that is still the same hold, the plan keeps
    /// the start sample that it already has, because after a change of tempo the clock cannot work
    /// out on which sample the hold started.
    fn follow(&mut self, player: &mut LanePlayer, now: i64, grain: f64) -> Found<()> {
        let revision = Some(player.revision());
        if now < self.plan.end && self.revision == revision {
            return Ok(());
        }
        let (step, cue, samples) = self.hold_at(player, now)?;
        let is_same_hold = now < self.plan.end && step == self.step && samples.start != now;
        if is_same_hold && cue == self.plan.cue {
            self.plan.move_end(now, samples.end);
        } else {
            let start = match is_same_hold {
                true => self.plan.start,
                false if now == self.plan.end && step != self.step => now,
                false => samples.start,
            };
            self.plan = Plan::new(cue, [start, now, samples.end], grain, self.limits);
        }
        (self.step, self.revision) = (step, revision);
        Ok(())
    }

    /// Updates the plan, and returns the read head that should be playing or fading in at `now`,
    /// and the sample at which to ask again. Near the end of a hold, that may be the next hold's
    /// head.
    fn wanted(
        &mut self,
        player: &mut LanePlayer,
        now: i64,
        grain: f64,
        wraps_at: i64,
    ) -> Found<(Head, i64)> {
        self.follow(player, now, grain)?;
        let (end, splice) = (self.plan.end, self.limits.splice);
        let (head, until) = self.plan.head_at(now, grain, splice, wraps_at);
        if now < end - splice {
            return Ok((head, until.min(end - splice)));
        }
        let runs_on = end < wraps_at && player.clock().skip.is_none_or(|skip| skip.sample > end);
        if !runs_on {
            return Ok((head, until));
        }
        let (_, cue, samples) = self.hold_at(player, end)?;
        let next = Plan::new(cue, [end, end, samples.end], grain, self.limits);
        Ok((next.early_head().unwrap_or(head), until))
    }

    /// For the hold at `sample`, returns its first step, its action and its range of samples.
    fn hold_at(
        &self,
        player: &mut LanePlayer,
        sample: i64,
    ) -> Found<(Option<i64>, Cue, Range<i64>)> {
        let (steps, samples) = player.hold_at(sample)?;
        let step = steps.map(|steps| steps.start);
        let cue = step.map_or(Cue::DRY, |step| player.cue(step, &Actions::new(&self.time)));
        Ok((step, cue, samples))
    }

    /// Switches to reading from `head`. Starts a crossfade from the old head, unless the sound
    /// would be continuous without one.
    fn turn_to(&mut self, head: Head, now: i64) {
        let from = std::mem::replace(&mut self.head, head);
        let brakes_on =
            from.braking > 0.0 && head.braking > 0.0 && head == from.stopping(now, self.plan.end);
        if head == from || head.is_dry() && from.is_dry() || brakes_on {
            return;
        }
        // A head that starts from the live input makes no jump in the waveform, only a change of
        // slope, so a shorter crossfade is enough. A crossfade of full length would let through the
        // attack of the dry sound, which the action is meant to replace.
        let sets_out = from.is_dry() && (head.origin, head.delay) == (now, 0.0);
        let samples = if sets_out { self.limits.splice / 5 } else { self.limits.splice };
        self.splice = Crossfade { from, samples, left: samples };
    }

    /// Notes the part of `samples` in which the plan has an action.
    #[cold]
    fn note_action(&mut self, samples: Range<i64>) {
        let samples = samples.start..samples.end.min(self.plan.acts_until());
        if let Some(lane) = self.lane.filter(|_| !samples.is_empty()) {
            let (action, hold_start) = (self.plan.cue.action, self.plan.start);
            self.played.push(PlayedAction { lane, action, hold_start, samples });
        }
    }

    /// Overwrites the range `frames` of `channels` with what the read head plays, crossfaded with
    /// the previous head if that is still fading out. `channels` start at sample `first`, and must
    /// be the latest audio recorded in the ring buffer.
    fn play(&mut self, channels: &mut [&mut [f32]], frames: Range<usize>, first: i64) {
        let (head, Crossfade { from, samples, left }) = (&self.head, &mut self.splice);
        if head.is_dry() && *left == 0 {
            return;
        }
        let (last, per_sample) = (channels[0].len() - 1, (*samples as f32).recip());
        let (now, age) = (first + frames.start as i64, last - frames.start);
        let (heard, leaving) = (&mut self.heard[..frames.len()], &mut self.leaving);
        vectorised!({
            let fading = heard.len().min(*left as usize);
            for (head, out) in [(head, &mut *heard), (&*from, &mut leaving[..fading])] {
                if !out.is_empty() {
                    head.read_into(&self.ring, now, age, out);
                }
            }
            for (frame, leaving) in heard.iter_mut().zip(&leaving[..fading]) {
                *left -= 1;
                *frame = crossfade(*frame, *leaving, *left as f32 * per_sample);
            }
            for (side, channel) in channels.iter_mut().enumerate().take(2) {
                map_into(
                    heard,
                    &mut channel[frames.clone()],
                    |[left, right]| if side == 0 { left } else { right },
                );
            }
        });
    }
}

impl Stage for Tape {
    fn set(&mut self, settings: &Settings, _: bool) {
        if std::mem::replace(&mut self.lane, settings.time_lane()) != self.lane {
            self.plan = Plan::NONE;
        }
        if std::mem::replace(&mut self.time, settings.time) != self.time {
            self.revision = None;
        }
        self.grains_per_beat = self.time.grain.steps_per_beat();
    }

    fn clear(&mut self, mid_sound: bool) {
        self.ring.clear();
        // A scene may switch the effect on just as a hold begins. A lane that restarts on play
        // changes speed only on whole samples, so after a change of rate or tempo its holds can be
        // a few samples ahead of the beat. Such a hold must not lose its action.
        self.limits.grace = if mid_sound { self.limits.splice } else { 0 };
        (self.has_gap, self.head, self.splice.left) = (true, Head::DRY, 0);
    }

    fn played_actions(&mut self) -> Option<&mut Vec<PlayedAction>> {
        Some(&mut self.played)
    }

    fn process(&mut self, channels: &mut [&mut [f32]], _: &[Control], at: Frames<'_>) {
        let (playhead, first) = (&at.lanes.playhead, at.lanes.playhead.now);
        vectorised!(self.ring.extend(channels[0], channels[channels.len() - 1]));
        // When the transport stops, the audio recorded so far becomes unusable, as it does after a
        // seek. The lanes may keep running, but the current hold drops its action, and no later
        // action plays audio from before the stop.
        let has_stopped =
            std::mem::replace(&mut self.was_playing, playhead.playing) && !playhead.playing;
        let is_cut = has_stopped || at.lanes.jumped_at == first;
        if is_cut {
            self.limits.grace = 0;
        }
        if std::mem::take(&mut self.has_gap) || is_cut {
            (self.limits.heard_from, self.plan) = (first, Plan::NONE);
        }
        let grain = (playhead.beats_per_sample() * self.grains_per_beat).recip().max(1.0);
        let wraps_at = playhead.wraps_at.unwrap_or(i64::MAX);
        let mut player = self.lane.map(|lane| at.lanes.players.lend(lane));
        let mut done = 0;
        while done < at.count {
            let now = first + done as i64;
            // The sound is dry while there is no lane, or while the lane stands still or is late.
            let running = player.as_mut().filter(|lane| lane.clock().timebase.per_sample > 0.0);
            let wanted = running.and_then(|player| self.wanted(player, now, grain, wraps_at).ok());
            let (head, mut until) = wanted.unwrap_or_else(|| {
                self.plan = Plan::NONE;
                (Head::DRY, i64::MAX)
            });
            // A new crossfade waits until the previous one has finished. The wait does not upset
            // the rhythm, because the position that a head reads from does not depend on when the
            // head fades in.
            if self.splice.left == 0 {
                self.turn_to(head, now);
            }
            if self.splice.left > 0 {
                until = until.min(now + self.splice.left);
            }
            let end = until.saturating_sub(first).min(at.count as i64) as usize;
            self.play(channels, done..end, first);
            if self.played.len() < self.played.capacity() {
                self.note_action(now..first + end as i64);
            }
            done = end;
        }
    }
}
