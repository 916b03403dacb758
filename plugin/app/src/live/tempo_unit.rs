//! Works out which note value a JACK timebase master counts in its "beats per minute".
//!
//! JACK does not specify it. Most masters count the meter's own beat. Ardour counts the note of its
//! tempo mark, which is a quarter note even in 6/8. This module finds out which note a master
//! counts by measuring how fast the position advances.

/// The note values that a tempo mark may count, in quarter notes: a quarter, an eighth, a half and
/// a dotted quarter.
const NOTES: [f64; 4] = [1.0, 0.5, 2.0, 1.5];
/// The fraction by which the tempo may drift during one measurement. The candidate notes differ by
/// more than this, so drift cannot make one look like another.
const DRIFT: f64 = 0.05;

/// What the master reported at one moment.
#[derive(Clone, Copy)]
pub struct Reading {
    /// The time since the start of the song.
    pub minutes: f64,
    pub quarters: f64,
    pub bpm: f64,
    /// The length of the meter's beat, in quarter notes.
    pub quarters_a_beat: f64,
}

#[derive(Default)]
pub struct TempoUnit {
    /// The note that the tempo counts: one of [`NOTES`], or `None` for the meter's beat.
    note: Option<f64>,
    /// The reading at which the current measurement began. The song has rolled in one meter and at
    /// about one tempo since then.
    since: Option<Reading>,
}

impl TempoUnit {
    /// Drops the measurement in progress, and returns the latest estimate of the note that the
    /// tempo counts, in quarter notes.
    pub fn pause(&mut self, quarters_a_beat: f64) -> f64 {
        self.since = None;
        self.note.unwrap_or(quarters_a_beat)
    }

    /// Takes a new reading, and returns the best estimate of the note that the tempo counts, in
    /// quarter notes. `has_rolled_on` is false after a seek. `tolerance` is how far off a reported
    /// position may be, in quarter notes.
    pub fn learn(&mut self, now: Reading, has_rolled_on: bool, tolerance: f64) -> f64 {
        let since = self.since.filter(|then| {
            has_rolled_on
                && then.quarters_a_beat == now.quarters_a_beat
                && (then.bpm - now.bpm).abs() <= DRIFT * now.bpm
        });
        // Without an earlier reading, measure from the start of the song, in case it has had one
        // tempo throughout.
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
        // Start a new measurement as soon as this one is long enough to tell the notes apart,
        // because a long measurement would be slow to notice a new tempo mark.
        self.since = Some(since.filter(|_| DRIFT * advance < tolerance).unwrap_or(now));
        length(self.note)
    }
}
