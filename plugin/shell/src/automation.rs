//! Collects one block's automation and sorts it by time, in a buffer that never grows.

use crate::parameters::Parameter;

/// How many automation points a block keeps. Beyond this limit, a parameter's new point replaces
/// its previous point, so that the parameter still ends the block at the right value.
const LIMIT: usize = 4096;

/// What an automation point does to its parameter. The numbers are normalized, so that the
/// parameter's whole range is 0 to 1.
#[derive(Clone, Copy)]
pub enum Change {
    Set(f32),
    /// The host's modulation: an offset that is added to the parameter's value when it is played,
    /// and is never saved.
    Modulate(f32),
}

#[derive(Clone, Copy)]
pub struct Point {
    pub frame: u32,
    /// The point's place in the order of arrival. It breaks ties in sorting, so that points at the
    /// same frame stay in the host's order.
    serial: u16,
    /// What the point changes: twice the parameter's index, plus one if the point is modulation.
    /// This is also the index into [`Automation::latest`].
    target: u16,
    number: f32,
}

impl Point {
    pub fn parameter(&self) -> &'static Parameter {
        &Parameter::all()[usize::from(self.target / 2)]
    }

    pub fn change(&self) -> Change {
        if self.target % 2 == 1 { Change::Modulate(self.number) } else { Change::Set(self.number) }
    }
}

pub struct Automation {
    points: Vec<Point>,
    /// For each [`Point::target`] (a parameter's value, or its modulation), the index in `points`
    /// of the latest point that changes it. Entries are not cleared between blocks, so an entry is
    /// valid only if the point that it indexes has the same `target`.
    latest: Box<[u16]>,
}

impl Automation {
    pub fn new() -> Self {
        let targets = 2 * Parameter::all().len();
        Self { points: Vec::with_capacity(LIMIT + targets), latest: vec![0; targets].into() }
    }

    /// Adds a point, unless its number is infinite or NaN. The points of any one parameter must be
    /// added in order of time.
    pub fn add(&mut self, frame: u32, parameter: &Parameter, change: Change) {
        let (Change::Set(number) | Change::Modulate(number)) = change;
        if !number.is_finite() {
            return;
        }
        let serial = self.points.len() as u16;
        let target =
            2 * parameter.index() as u16 + u16::from(matches!(change, Change::Modulate(_)));
        let point = Point { frame, serial, target, number };
        let latest = &mut self.latest[usize::from(target)];
        match self.points.get_mut(usize::from(*latest)) {
            Some(last) if usize::from(serial) >= LIMIT && last.target == target => {
                *last = point;
            }
            _ => {
                *latest = serial;
                self.points.push(point);
            }
        }
    }

    /// Removes every point, and returns them in order of time.
    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = Point> {
        self.points.sort_unstable_by_key(|point| (point.frame, point.serial));
        self.points.drain(..)
    }
}
