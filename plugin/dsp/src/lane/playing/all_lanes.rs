//! The four playing lanes, of which a clocked one needs the holds of another.

use std::ops::{Deref, DerefMut};

use super::samples::LanePlayer;
use crate::{LANES, Settings};

/// As a slice, they can be asked about their clocks. Only a [lent](Self::lend) one can be asked for values.
#[derive(Debug, Clone)]
pub(crate) struct AllLanes {
    all: Box<[LanePlayer]>,
    /// The lane that clocks each.
    leaders: [Option<usize>; LANES],
}

/// A player that has its leader's steps, with those of that one's leader and so on.
pub(crate) struct Lent<'a> {
    players: &'a mut AllLanes,
    lane: usize,
}

impl AllLanes {
    pub fn new(settings: &Settings) -> Self {
        let all = (0..LANES).map(|lane| LanePlayer::new(settings, lane)).collect();
        Self { all, leaders: std::array::from_fn(|lane| settings.leader(lane)) }
    }

    /// Only the `edited` lanes, which include those linked to one, can have changed.
    pub fn set(&mut self, settings: &Settings, edited: [bool; LANES]) {
        let leaders = std::array::from_fn(|lane| settings.leader(lane));
        let before = std::mem::replace(&mut self.leaders, leaders);
        self.update(|players, lane, leader_differs| {
            edited[lane]
                && players[lane].set(
                    settings,
                    lane,
                    leader_differs || before[lane] != leaders[lane],
                )
        });
    }

    /// Has `change` change each lane in turn. It is told whether the holds of the lane's leader
    /// have changed, and says whether the lane's own have.
    pub fn update(&mut self, mut change: impl FnMut(&mut [LanePlayer], usize, bool) -> bool) {
        let mut differs = [false; LANES];
        for (lane, leader) in self.leaders.into_iter().enumerate() {
            differs[lane] =
                change(&mut self.all, lane, leader.is_some_and(|leader| differs[leader]));
        }
    }

    #[inline]
    pub fn lend(&mut self, lane: usize) -> Lent<'_> {
        if self.leaders[lane].is_some() {
            self.gather(lane);
        }
        Lent { players: self, lane }
    }

    fn gather(&mut self, lane: usize) {
        if let Some(leader) = self.leaders[lane] {
            self.gather(leader);
            self.exchange(lane, leader);
        }
    }

    fn give_back(&mut self, lane: usize) {
        if let Some(leader) = self.leaders[lane] {
            self.exchange(lane, leader);
            self.give_back(leader);
        }
    }

    fn exchange(&mut self, lane: usize, leader: usize) {
        let (earlier, own) = self.all.split_at_mut(lane);
        if let Some(place) = &mut own[0].steps.leader {
            std::mem::swap(&mut place.steps, &mut earlier[leader].steps);
        }
    }
}

impl Deref for AllLanes {
    type Target = [LanePlayer];

    #[inline]
    fn deref(&self) -> &[LanePlayer] {
        &self.all
    }
}

impl Deref for Lent<'_> {
    type Target = LanePlayer;

    #[inline]
    fn deref(&self) -> &LanePlayer {
        &self.players.all[self.lane]
    }
}

impl DerefMut for Lent<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut LanePlayer {
        &mut self.players.all[self.lane]
    }
}

impl Drop for Lent<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.players.leaders[self.lane].is_some() {
            self.players.give_back(self.lane);
        }
    }
}
