//! A source that plays one row of a cellular automaton, on a 16 × 16 grid whose edges wrap around.
//!
//! Each step plays one cell of the row. After each *pass* along the row, the grid advances by one
//! generation.

use super::description::{Play, Source, Uses};
use crate::budget::Cost;
use crate::generators::{Salts, mix};
use crate::math::unit;
use crate::schema::row::{PART, choice, count, row};
use crate::settings::{LaneSettings, LifeRule};

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "life",
    label: "Life",
    title: "Life",
    plain_name: "Life",
    character: "Gates that evolve",
    flows: false,
    rows: &[
        row!(Source, "life.rule", "Rule", lane.life.rule, choice::<LifeRule>(),
            "Which cells live and die. Conway (B3/S23) is sparse and restless. Day and Night (B3678/S34678) makes slow blobs.")
            .with_places(8).added(4),
        row!(Source, "life.row", "Row", lane.life.row, count(1, SIDE as i32),
            "The row of cells that the lane plays. Lanes with the same Rhythm Seed and neighbouring rows play related patterns.").added(4),
        row!(Source, "life.fade", "Fade", lane.life.fade, PART,
            "A living cell plays 1. A dead cell keeps this much of its value on each pass along the row, so 0 gives a plain on-off gate.").added(4),
        row!(Source, "life.births", "Births", lane.life.births, count(1, 8),
            "How many small clusters of cells are added on each pass along the row, so that the pattern never dies out.").added(4),
        row!(Source, "life.passes", "Passes", lane.life.passes, count(1, MAX_PASSES),
            "How many passes along the row, of 16 steps each, are played before the pattern restarts from new random cells.").added(4),
    ],
    pages: &[
        ("Main", &["life.fade", "life.row", "life.births"]),
        ("More", &["life.rule", "life.passes"]),
    ],
    example: &["lane1.division=1/32", "lane1.life.fade=0.5"],
    uses: |_| Uses::seeds(true, false),
};

const SIDE: usize = 16;
/// The most generations before the grid restarts. A seek replays every generation since the last
/// restart, so this limits the cost of a seek.
const MAX_PASSES: i32 = 64;
/// How many cells in 256 are alive at a restart, on average: 30 %.
const ALIVE: u8 = 77;

/// The automaton's cells: a `u16` for each row, with a bit set for each living cell.
type Grid = [u16; SIDE];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LifeSource {
    rule: LifeRule,
    row: usize,
    fade: f64,
    births: u64,
    passes: i64,
    salt: u64,
}

/// The automaton's grid in one generation, and the value that the lane plays for each cell of its
/// chosen row.
struct World {
    grid: Grid,
    values: [f64; SIDE],
}

impl Play for LifeSource {
    fn new(lane: &LaneSettings) -> Self {
        let own = &lane.life;
        Self {
            rule: own.rule,
            row: usize::from(own.row).clamp(1, SIDE) - 1,
            fade: unit(own.fade),
            births: own.births.clamp(1, 8).into(),
            passes: own.passes.clamp(1, MAX_PASSES).into(),
            salt: 0,
        }
    }

    fn seed(&mut self, salts: Salts) {
        self.salt = mix(salts.rhythm ^ u64::from_be_bytes(*b"life row"));
    }

    fn cost(&self) -> Cost {
        Cost { first: 90 + 40 * self.passes, further: 6 }
    }

    fn value(&self, step: i64, _: f64) -> f64 {
        self.world(step.div_euclid(SIDE as i64)).values[step as usize % SIDE]
    }

    fn fill(&self, first: i64, out: &mut [f64]) {
        let mut world = self.world(first.div_euclid(SIDE as i64));
        for (step, out) in (first..).zip(out) {
            if step != first && (step as usize).is_multiple_of(SIDE) {
                self.advance(&mut world, step.div_euclid(SIDE as i64));
            }
            *out = world.values[step as usize % SIDE];
        }
    }
}

impl LifeSource {
    fn world(&self, pass: i64) -> World {
        let mut world = World { grid: [0; SIDE], values: [0.0; SIDE] };
        (pass - pass.rem_euclid(self.passes)..=pass)
            .for_each(|pass| self.advance(&mut world, pass));
        world
    }

    /// Turns `world` into generation number `pass`. If a restart is due, the grid becomes a new
    /// random one and the output values are cleared. Otherwise the automaton's rule is applied
    /// once, and some random cells are added. Then the output values are updated from the played
    /// row: a living cell gives 1, and a dead cell's value fades.
    fn advance(&self, world: &mut World, pass: i64) {
        let draws = mix(self.salt.wrapping_add(pass as u64));
        if pass.rem_euclid(self.passes) == 0 {
            *world = World { grid: sown(draws), values: [0.0; SIDE] };
        } else {
            world.grid = generation(&world.grid, self.rule);
            for birth in 0..self.births {
                // A lone cell would die at once, so each birth adds random cells within a 3 × 3
                // square.
                let bits = mix(draws.wrapping_add(birth));
                for line in 0..3 {
                    let cells = (bits >> (8 + 3 * line)) as u16 & 0b111;
                    world.grid[(bits as usize % SIDE + line) % SIDE] |=
                        cells.rotate_left(bits as u32 >> 4 & 15);
                }
            }
        }
        let row = world.grid[self.row];
        for (cell, value) in world.values.iter_mut().enumerate() {
            *value = if row >> cell & 1 == 1 { 1.0 } else { *value * self.fade };
        }
    }
}

/// A random grid, seeded by `draws`, in which each cell is alive with a chance of [`ALIVE`] in 256.
///
/// ANDing the cells with random bits turns a chance `p` of being alive into `p / 2`, and ORing
/// turns it into `p / 2 + 1 / 2`. So the exact chance is built from the binary digits of [`ALIVE`],
/// lowest first, with an AND for each 0 and an OR for each 1.
fn sown(draws: u64) -> Grid {
    let quarters = [0, 1, 2, 3].map(|quarter: u64| {
        (0..8).fold(0, |cells, digit| {
            let half = mix(draws.wrapping_add(8 * quarter + digit));
            if ALIVE >> digit & 1 == 1 { cells | half } else { cells & half }
        })
    });
    std::array::from_fn(|row| (quarters[row / 4] >> (16 * (row % 4))) as u16)
}

/// Applies `rule` to `grid` once, and returns the new grid. The living neighbours of a whole row of
/// cells are counted at once with bitwise adders: `ones`, `twos`, `fours` and `eight` each hold one
/// binary digit of every cell's count.
fn generation(grid: &Grid, rule: LifeRule) -> Grid {
    let add = |a: u16, b: u16, c: u16| (a ^ b ^ c, a & b | c & (a ^ b));
    let across = |row: u16| add(row.rotate_left(1), row, row.rotate_right(1));
    let (mut above, mut below, mut next) = (*grid, *grid, [0; SIDE]);
    (above[0], below[SIDE - 1]) = (grid[SIDE - 1], grid[0]);
    above[1..].copy_from_slice(&grid[..SIDE - 1]);
    below[..SIDE - 1].copy_from_slice(&grid[1..]);
    for row in 0..SIDE {
        let (alive, up, down) = (grid[row], across(above[row]), across(below[row]));
        let beside = add(alive.rotate_left(1), 0, alive.rotate_right(1));
        let ((ones, carry), (pairs, more)) =
            (add(up.0, beside.0, down.0), add(up.1, beside.1, down.1));
        let (twos, fours, eight) = (pairs ^ carry, more ^ (pairs & carry), more & pairs & carry);
        let three = ones & twos & !fours;
        next[row] = match rule {
            LifeRule::Conway => three | alive & !ones & twos & !fours,
            LifeRule::DayAndNight => three | twos & fours | eight | alive & !ones & !twos & fours,
        };
    }
    next
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_generation_is_what_counting_each_cell_s_neighbours_gives() {
        let rules = [(LifeRule::Conway, ["3", "23"]), (LifeRule::DayAndNight, ["3678", "34678"])];
        for (draws, (rule, counts)) in (0..200).zip(rules.into_iter().cycle()) {
            let grid = sown(mix(draws)).map(|row| if draws % 4 < 2 { row } else { !row });
            let at = |row: usize, cell: usize| usize::from(grid[row % SIDE] >> (cell % SIDE) & 1);
            for (row, cell) in (0..SIDE * SIDE).map(|place| (place / SIDE, place % SIDE)) {
                let around = (0..9).map(|place| at(row + 15 + place / 3, cell + 15 + place % 3));
                let neighbours = around.sum::<usize>() - at(row, cell);
                let lives = counts[at(row, cell)].contains(&neighbours.to_string());
                assert_eq!(generation(&grid, rule)[row] >> cell & 1 == 1, lives);
            }
        }
    }
}
