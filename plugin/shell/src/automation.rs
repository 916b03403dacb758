//! One block's automation, in order of time and in memory that never grows.

use crate::parameters::Parameter;

/// The points that a block keeps. Past that, a parameter's new point replaces its last, so that
/// it still ends the block at the right value.
const LIMIT: usize = 4096;

/// What a point does to its parameter, in normalized numbers.
#[derive(Clone, Copy)]
pub enum Change {
    Set(f32),
    /// An offset that is heard and never saved.
    Modulate(f32),
}

#[derive(Clone, Copy)]
pub struct Point {
    pub frame: u32,
    /// Keeps the host's order within a frame.
    serial: u16,
    /// Its place in [`Automation::latest`]: twice its parameter's, and one more for modulation.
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
    /// Where each parameter's latest value and modulation are, if the point there is still theirs.
    latest: Box<[u16]>,
}

impl Automation {
    pub fn new() -> Self {
        let targets = 2 * Parameter::all().len();
        Self { points: Vec::with_capacity(LIMIT + targets), latest: vec![0; targets].into() }
    }

    /// Adds a point, unless its number is not finite. Each parameter's must come in order of time.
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

    /// Gives up every point, in order of time.
    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = Point> {
        self.points.sort_unstable_by_key(|point| (point.frame, point.serial));
        self.points.drain(..)
    }
}
