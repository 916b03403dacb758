//! Seeded random patches, drawn from every row of the table of settings.

use fermata_dsp::generators::mix;
use fermata_dsp::settings::{Edit, Edits};
use fermata_dsp::table::{self, Kind, Setting};
use fermata_dsp::{LANES, Settings};

/// The random edits of a lane lie within this many beats, or seconds if the lane is free.
pub const EDITED_TIME: f64 = 64.0;

/// A stream of random numbers, which is the same for the same seed.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(mix(seed))
    }

    /// The next number, from 0 up to 1.
    pub fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(1);
        (mix(self.0) >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A patch with four lanes on, and a full list of edits. Half of the other settings keep their
    /// defaults, and the rest are anywhere on their knobs.
    pub fn patch(&mut self) -> Box<Settings> {
        let mut settings = Box::new(Settings::default());
        for setting in table::settings() {
            if self.next() < 0.5 {
                self.turn(setting, &mut settings);
            }
        }
        settings.bypass = false;
        for lane in 0..LANES {
            settings.lanes[lane].on = true;
            self.add_edits(&mut settings, lane);
        }
        settings
    }

    /// Gives any one setting of any lane a new value, as a point of automation does.
    pub fn automate(&mut self, settings: &mut Settings) {
        let of_lanes = || table::settings().iter().filter(|setting| setting.lane.is_some());
        let index = (self.next() * of_lanes().count() as f64) as usize;
        self.turn(of_lanes().nth(index).expect("it was counted"), settings);
    }

    fn turn(&mut self, setting: &Setting, settings: &mut Settings) {
        let value = match setting.kind {
            Kind::Switch | Kind::Choice(_) => (self.next() * (setting.range().1 + 1.0)).floor(),
            _ => setting.from_travel(self.next()),
        };
        setting.set(settings, value);
    }

    /// Lays edits end to end, each with seeds of its own. A third have a `vary`, and a third fade.
    fn add_edits(&mut self, settings: &mut Settings, lane: usize) {
        let mut times = [0.0; Edits::MAX / LANES + 1].map(|_| EDITED_TIME * self.next());
        times.sort_by(f64::total_cmp);
        for ends in times.windows(2) {
            let mut edit = Edit::new(ends[0], ends[1]);
            [edit.rhythm_seed, edit.value_seed] =
                [(); 2].map(|()| Some((self.next() * 65_536.0) as u16));
            [edit.vary, edit.fade] = [(); 2].map(|()| (3.0 * self.next() - 2.0).max(0.0));
            settings.edits.insert(lane, edit).expect("there is room");
        }
    }
}
