//! Which note a JACK timebase master's "beats a minute" counts.
//!
//! JACK does not say. Most masters count the meter's own beat. Ardour counts the note of its tempo
//! mark, which is a quarter note even in 6/8. How fast the position advances tells them apart.

/// The notes of tempo marks, in quarter notes: a quarter, an eighth, a half and a dotted quarter.
const NOTES: [f64; 4] = [1.0, 0.5, 2.0, 1.5];
/// The share by which a tempo may drift within one measurement. The notes lie further apart.
const DRIFT: f64 = 0.05;

/// What the master said at one time.
#[derive(Clone, Copy)]
pub struct Reading {
    /// Since the start of the song.
    pub minutes: f64,
    pub quarters: f64,
    pub bpm: f64,
    /// The length of the meter's beat.
    pub quarters_a_beat: f64,
}

#[derive(Default)]
pub struct TempoUnit {
    /// One of [`NOTES`], or none for the meter's beat.
    note: Option<f64>,
    /// The reading since which the song has rolled at about one tempo, in one meter.
    since: Option<Reading>,
}

impl TempoUnit {
    /// Drops the measurement in progress, and returns the unit in quarter notes as last learnt.
    pub fn pause(&mut self, quarters_a_beat: f64) -> f64 {
        self.since = None;
        self.note.unwrap_or(quarters_a_beat)
    }

    /// The unit in quarter notes, as far as is known. Positions are true within `tolerance`.
    pub fn learn(&mut self, now: Reading, has_rolled_on: bool, tolerance: f64) -> f64 {
        let since = self.since.filter(|then| {
            has_rolled_on
                && then.quarters_a_beat == now.quarters_a_beat
                && (then.bpm - now.bpm).abs() <= DRIFT * now.bpm
        });
        // With nothing else to go by, the song may have had one tempo from its start.
        let (minutes, quarters) = since.map_or((0.0, 0.0), |then| (then.minutes, then.quarters));
        let (counted, advance) = ((now.minutes - minutes) * now.bpm, now.quarters - quarters);
        let slack = tolerance + if since.is_some() { DRIFT * advance } else { 0.0 };

        let length = |note: Option<f64>| note.unwrap_or(now.quarters_a_beat);
        let miss = |note: &Option<f64>| (counted * length(*note) - advance).abs();
        if miss(&self.note) > slack {
            let notes = [None].into_iter().chain(NOTES.map(Some));
            let nearest = notes.min_by(|a, b| miss(a).total_cmp(&miss(b)));
            self.note = nearest.filter(|note| miss(note) <= slack).unwrap_or(self.note);
        }
        // A long measurement would be slow to notice a new tempo mark.
        self.since = Some(since.filter(|_| DRIFT * advance < tolerance).unwrap_or(now));
        length(self.note)
    }
}
