//! Lowers the frame rate of a playing song when frames are expensive, as they are without a graphics
//! card. The time that is saved goes to the DAW.

use std::time::{Duration, Instant};

use egui::Context;

use crate::repaint::Repaint;

/// The share of one core that the frames of a playing song may take.
const SHARE_OF_A_CORE: f64 = 0.25;
/// However expensive the frames are, the playhead must still be seen to move.
const LONGEST_PAUSE: Duration = Duration::from_millis(200);
/// A display shows at most about 60 frames a second, so a pause shorter than this saves nothing.
const SHORTEST_PAUSE: Duration = Duration::from_millis(16);
/// How many of the latest frames' costs are kept.
const REMEMBERED: usize = 5;

#[derive(Default)]
pub struct Pace {
    /// The processor time that the latest frames took, newest first.
    costs: [Duration; REMEMBERED],
    pause_ends: Option<Instant>,
}

impl Pace {
    pub fn add_cost(&mut self, cost: Duration) {
        self.costs.rotate_right(1);
        self.costs[0] = cost;
    }

    /// How long after the start of one frame the next should start. It follows the median cost, so
    /// that a single slow frame causes no stutter.
    fn pause(&self) -> Duration {
        let mut costs = self.costs;
        costs.sort_unstable();
        costs[REMEMBERED / 2].div_f64(SHARE_OF_A_CORE).min(LONGEST_PAUSE)
    }

    /// Call this at the start of every frame. While the song `is_moving`, it puts off the next frame
    /// that `repaint` asks for.
    pub fn begin_frame(&mut self, ctx: &Context, repaint: &Repaint, is_moving: bool) {
        let (now, pause) = (Instant::now(), self.pause());
        // A frame can begin a little early, because it waits for the display's refresh.
        if self.pause_ends.is_none_or(|end| end <= now + SHORTEST_PAUSE / 2) {
            let pauses = repaint.begin_frame(is_moving && pause >= SHORTEST_PAUSE);
            self.pause_ends = pauses.then_some(now + pause);
        }
        if let Some(end) = self.pause_ends {
            // egui takes the expected length of a frame off every delay, so it is added here.
            let expected = Duration::from_secs_f32(ctx.input(|input| input.predicted_dt));
            ctx.request_repaint_after(end - now + expected);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pause_ms(costs_ms: &[u64]) -> u128 {
        let mut pace = Pace::default();
        costs_ms.iter().for_each(|&cost| pace.add_cost(Duration::from_millis(cost)));
        pace.pause().as_millis()
    }

    #[test]
    fn the_pause_follows_what_frames_usually_cost() {
        assert_eq!(pause_ms(&[20; 5]), 80);
        assert_eq!(pause_ms(&[1, 1, 1, 300, 1]), 4, "one slow frame does not count");
        assert_eq!(pause_ms(&[20, 20, 20, 20, 20, 1, 1, 1]), 4);
        assert_eq!(pause_ms(&[900; 5]), 200);
    }
}
