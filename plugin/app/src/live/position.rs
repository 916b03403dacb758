//! JACK's transport as a song position.
//!
//! A timebase master gives bar, beat and tick. A tick is about ten samples, so taken as they come
//! they would look like a small seek in every block. We count beats from the frames, and use the
//! ticks to check the count.

use fermata_dsp::{Bars, Meter, Transport};
use jack::{TransportBBT, TransportState};

use super::tempo_unit::{Reading, TempoUnit};

/// Masters round to a tick, down or to the nearest, and their own count may be a little off.
const TOLERANCE_TICKS: f64 = 2.0;

/// What JACK says in one cycle.
pub struct Report {
    is_rolling: bool,
    frame: u32,
    bbt: Option<TransportBBT>,
    /// How many frames before this cycle `bbt` was true.
    bbt_age: u32,
}

impl Report {
    pub fn of(transport: &jack::Transport) -> Option<Self> {
        let now = transport.query().ok()?;
        Some(Self {
            is_rolling: now.state == TransportState::Rolling,
            frame: now.pos.frame(),
            bbt: now.pos.bbt().filter(|bbt| bbt.bpm > 0.0 && bbt.sig_denom > 0.0),
            bbt_age: now.pos.bbt_offset().unwrap_or(0),
        })
    }

    pub fn bars(&self) -> Option<Bars> {
        let bbt = self.bbt?;
        let meter = Meter::new(bbt.sig_num.into(), bbt.sig_denom.into())?;
        let number = i32::try_from(bbt.bar - 1).ok();
        Some(Bars::through(meter, bar_start(&bbt) * 4.0 / meter.unit(), number))
    }
}

/// Where the present bar began, in the meter's own unit. Only `bar_start_tick` tells of earlier bars
/// in another meter, and not all masters give it.
fn bar_start(bbt: &TransportBBT) -> f64 {
    Some(bbt.bar_start_tick / bbt.ticks_per_beat)
        .filter(|beats| beats.is_finite() && *beats > 0.0)
        .unwrap_or((bbt.bar - 1) as f64 * f64::from(bbt.sig_num))
}

#[derive(Default)]
pub struct BeatCounter {
    /// The frame and the beat at which the next block starts, unless the transport is moved.
    next: Option<(i64, f64)>,
    unit: TempoUnit,
}

impl BeatCounter {
    /// The position for a block of `frames`. `tempo` stands in while there is no master.
    pub fn follow(
        &mut self,
        report: &Report,
        frames: usize,
        sample_rate: f64,
        tempo: f64,
    ) -> Transport {
        let frame = i64::from(report.frame);
        let Some(bbt) = report.bbt else {
            self.next = None;
            return Transport {
                playing: report.is_rolling,
                ..Transport::rolling(frame, sample_rate, tempo)
            };
        };

        // JACK counts bars and beats from 1, in the meter's own unit. We count quarter notes.
        let quarters_a_beat = 4.0 / f64::from(bbt.sig_denom);
        let into_bar = (bbt.beat - 1) as f64 + bbt.tick as f64 / bbt.ticks_per_beat;
        let tolerance = TOLERANCE_TICKS / bbt.ticks_per_beat * quarters_a_beat;
        let reading = Reading {
            minutes: (frame - i64::from(report.bbt_age)) as f64 / sample_rate / 60.0,
            quarters: (bar_start(&bbt) + into_bar) * quarters_a_beat,
            bpm: bbt.bpm,
            quarters_a_beat,
        };
        let has_rolled_on = self.next.is_some_and(|next| next.0 == frame);
        let tempo = bbt.bpm * self.unit.learn(reading, has_rolled_on, tolerance);
        let quarters_in = |frames: f64| frames / sample_rate * tempo / 60.0;
        let reported = reading.quarters + quarters_in(report.bbt_age.into());

        let counted = self.next.filter(|_| has_rolled_on).map(|next| next.1);
        let at_one_tempo = quarters_in(frame as f64);
        let beats = counted
            .into_iter()
            .chain([at_one_tempo])
            .find(|beats| (beats - reported).abs() <= tolerance)
            .unwrap_or(reported);

        let played = if report.is_rolling { frames } else { 0 };
        self.next = Some((frame + played as i64, beats + quarters_in(played as f64)));
        Transport {
            playing: report.is_rolling,
            beats: Some(beats),
            ..Transport::rolling(frame, sample_rate, tempo)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: f64 = 44_100.0;

    /// What a master reports at so many of its own beats, with the tick rounded down.
    fn report(frame: u32, beats: f64, bpm: f64, meter: (f32, f32)) -> Report {
        let beats_a_bar = f64::from(meter.0);
        Report {
            is_rolling: true,
            frame,
            bbt: Some(TransportBBT {
                bar: (beats / beats_a_bar) as usize + 1,
                beat: (beats % beats_a_bar) as usize + 1,
                tick: (beats.fract() * 1920.0) as usize,
                sig_num: meter.0,
                sig_denom: meter.1,
                ticks_per_beat: 1920.0,
                bpm,
                bar_start_tick: 0.0,
            }),
            bbt_age: 0,
        }
    }

    #[test]
    fn the_first_bar_starts_at_beat_zero() {
        let start =
            BeatCounter::default().follow(&report(0, 0.0, 90.0, (4.0, 4.0)), 64, RATE, 120.0);
        assert_eq!((start.beats, start.tempo), (Some(0.0), Some(90.0)));
    }

    #[test]
    fn six_eight_is_counted_in_quarter_notes() {
        let third_bar = report(123_456, 13.5, 200.0, (6.0, 8.0));
        let position = BeatCounter::default().follow(&third_bar, 64, RATE, 120.0);
        assert_eq!((position.beats, position.tempo), (Some(6.75), Some(100.0)));
    }

    #[test]
    fn the_note_that_the_tempo_counts_is_learnt_from_the_position() {
        // The meter, and the quarter notes in the tempo's note.
        for (meter, unit) in
            [((6.0, 8.0), 1.0), ((2.0, 2.0), 1.0), ((6.0, 8.0), 1.5), ((6.0, 8.0), 0.5)]
        {
            for (first_frame, head_start) in [(0, 0.0), (441_000, 0.0), (441_000, 3.0)] {
                let mut counter = BeatCounter::default();
                for block in 0..500 {
                    let frame = first_frame + block * 64;
                    let quarters = head_start + f64::from(frame) / RATE * 90.0 / 60.0 * unit;
                    let now = report(frame, quarters * f64::from(meter.1) / 4.0, 90.0, meter);
                    let followed = counter.follow(&now, 64, RATE, 120.0);
                    let what = format!("{meter:?} in {unit} from {first_frame}, block {block}");
                    if block >= 8 || first_frame > 0 && head_start == 0.0 {
                        assert_eq!(followed.tempo, Some(90.0 * unit), "{what}");
                    }
                    assert!((followed.beats.unwrap() - quarters).abs() < 0.003, "{what}");
                }
            }
        }
    }

    #[test]
    fn earlier_bars_keep_their_own_meter_where_the_master_says_where_a_bar_starts() {
        // Bar 17, the first in 3/4 after sixteen in 4/4.
        let mut now = report(123_456, 48.5, 120.0, (3.0, 4.0));
        assert_eq!(BeatCounter::default().follow(&now, 64, RATE, 120.0).beats, Some(48.5));
        now.bbt.as_mut().unwrap().bar_start_tick = 64.0 * 1920.0;
        assert_eq!(BeatCounter::default().follow(&now, 64, RATE, 120.0).beats, Some(64.5));
        let bars = now.bars().unwrap();
        assert_eq!((bars.start_beats(16.0), bars.bar_at(67.0)), (64.0, 17.0));
    }

    #[test]
    fn rounded_ticks_do_not_shake_the_position_across_a_change_of_tempo() {
        let mut counter = BeatCounter::default();
        let mut beats = 0.0;
        for block in 0..2000 {
            let bpm = if block < 700 { 133.0 } else { 87.0 };
            let now = report(block * 256, beats, bpm, (4.0, 4.0));
            let followed = counter.follow(&now, 256, RATE, 120.0).beats.unwrap();
            assert!((followed - beats).abs() < 1e-9, "block {block}");
            beats += 256.0 / RATE * bpm / 60.0;
        }
    }
}
