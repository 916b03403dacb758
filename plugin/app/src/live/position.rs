//! Turns JACK's transport into a song position.
//!
//! A *timebase master* is a JACK client that gives the others the tempo, and the position as a bar,
//! a beat and a tick. A tick lasts about ten samples, so if the ticks were used directly, every
//! block would look like a small seek. The beats are therefore counted from the frames, and the
//! ticks only check that count.

use fermata_dsp::{Bars, Meter, Transport};
use fermata_plugin::{Bar, BarCheck};
use jack::{TransportBBT, TransportState};

use super::tempo_unit::{Reading, TempoUnit};

/// How far a master's position may be from Fermata's own count, in ticks, and still agree with it.
/// Masters round to a tick, down or to the nearest, and their own count may be a little off.
const TOLERANCE_TICKS: f64 = 2.0;

/// For this long after a start or a seek, a master may report a position that is ahead by its
/// output latency. Ardour does, by a whole number of cycles, and then waits for the transport to
/// catch up.
const PRE_ROLL_SECONDS: f64 = 0.25;
/// The most cycles by which a master may be ahead during [`PRE_ROLL_SECONDS`]. A limit is needed
/// because, with very short cycles, any lead is nearly a whole number of cycles. A lead above the
/// limit is more likely to come from an earlier change of tempo.
const PRE_ROLL_CYCLES: f64 = 8.0;

/// The state of JACK's transport in one cycle.
pub struct Report {
    is_rolling: bool,
    pub frame: u32,
    /// The bar, beat and tick, if there is a timebase master.
    pub bbt: Option<TransportBBT>,
    /// How many frames before the start of this cycle the master was at `bbt`.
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
}

/// Follows JACK's transport from one cycle to the next.
#[derive(Default)]
pub struct BeatCounter {
    /// The frame and the beat at which the next block starts, unless the transport is moved.
    next: Option<(i64, f64)>,
    /// The frame at which the transport last started or was moved.
    rolled_from: i64,
    unit: TempoUnit,
    bar_check: BarCheck,
    bars: Option<Bars>,
    standstill: Standstill,
}

impl BeatCounter {
    /// The song's bars, as of the last report from a master.
    pub fn bars(&self) -> Option<Bars> {
        self.bars
    }

    /// The position for a block of `frames`. `tempo` is used while there is no master.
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

        // JACK counts in the meter's own unit, and Fermata in quarter notes.
        let quarters_a_beat = 4.0 / f64::from(bbt.sig_denom);
        let tolerance = TOLERANCE_TICKS / bbt.ticks_per_beat * quarters_a_beat;
        let reading = Reading {
            minutes: (frame - i64::from(report.bbt_age)) as f64 / sample_rate / 60.0,
            quarters: self.read_bars(&bbt, report.is_rolling),
            bpm: bbt.bpm,
            quarters_a_beat,
        };
        let counted = self.next.filter(|next| next.0 == frame).map(|next| next.1);
        self.standstill.follow(reading.quarters, frame);
        let has_stalled = self.standstill.missed_quarters > tolerance;

        let unit = match has_stalled {
            true => self.unit.pause(quarters_a_beat),
            false => self.unit.learn(reading, counted.is_some(), tolerance),
        };
        let tempo = bbt.bpm * unit;
        let quarters_in = |frames: f64| frames / sample_rate * tempo / 60.0;
        if counted.is_none() || !report.is_rolling {
            self.rolled_from = frame;
        }
        let pre_roll_frames = PRE_ROLL_SECONDS * sample_rate - (frame - self.rolled_from) as f64;
        let reported = reading.quarters + quarters_in(report.bbt_age.into());
        // Whether a position matches the master's. During the pre-roll, the master may also be
        // ahead by a whole number of cycles.
        let agrees = |beats: &f64| {
            let (lead, cycle) = (reported - beats, quarters_in(frames as f64));
            let whole_cycles = (lead / cycle).round() * cycle;
            let most = quarters_in(pre_roll_frames).min(PRE_ROLL_CYCLES * cycle);
            let is_pre_roll = (0.0..=most).contains(&whole_cycles);
            (if is_pre_roll { lead - whole_cycles } else { lead }).abs() <= tolerance
        };
        let beats = match counted.filter(agrees) {
            Some(beats) => beats,
            None if has_stalled => {
                reading.quarters + quarters_in((frame - self.standstill.frame) as f64)
            }
            // If the song has had one tempo throughout, the frame is more exact than the tick.
            None => Some(quarters_in(frame as f64)).filter(agrees).unwrap_or(reported),
        };

        let played = if report.is_rolling { frames } else { 0 };
        self.next = Some((frame + played as i64, beats + quarters_in(played as f64)));
        self.standstill.missed_quarters += quarters_in(played as f64);
        Transport {
            playing: report.is_rolling,
            beats: Some(beats),
            ..Transport::rolling(frame, sample_rate, tempo)
        }
    }

    /// Updates the song's bars from the master's report, and returns the master's position in
    /// quarter notes.
    fn read_bars(&mut self, bbt: &TransportBBT, is_rolling: bool) -> f64 {
        let quarters_a_beat = 4.0 / f64::from(bbt.sig_denom);
        let quarters_a_tick = quarters_a_beat / bbt.ticks_per_beat;
        // JACK counts bars and beats from 1.
        let bars_before = bbt.bar - 1;
        let into_bar = (bbt.beat - 1) as f64 * quarters_a_beat + bbt.tick as f64 * quarters_a_tick;
        let Some(meter) = Meter::new(bbt.sig_num.into(), bbt.sig_denom.into()) else {
            return bars_before as f64 * f64::from(bbt.sig_num) * quarters_a_beat + into_bar;
        };

        // Only `bar_start_tick` accounts for earlier bars in another meter. Many masters leave it
        // at 0, so 0 is taken to mean unknown.
        let start_beats = Some(bbt.bar_start_tick * quarters_a_tick)
            .filter(|beats| beats.is_finite() && *beats > 0.0);
        let bar = Bar { meter, start_beats, number: i32::try_from(bars_before).ok() };
        let changed = self.bar_check.follow(bar, start_beats.map(|at| at + into_bar), is_rolling);
        self.bars = changed.or(self.bars);
        self.bars.unwrap_or(meter.into()).start_beats(bars_before as f64) + into_bar
    }
}

/// Notices a master whose position stands still while the transport rolls.
///
/// Ardour is the master by default, even when it is not synced to JACK. It then reports its own
/// playhead, which is not moving. In that case the lanes continue from that position, counting the
/// transport's frames.
#[derive(Default)]
struct Standstill {
    /// The master's latest position, in quarter notes.
    quarters: Option<f64>,
    /// The transport's frame that corresponds to the position in `quarters`.
    frame: i64,
    /// How many quarter notes the transport has played since the master first reported the position
    /// in `quarters`.
    missed_quarters: f64,
}

impl Standstill {
    fn follow(&mut self, quarters: f64, frame: i64) {
        let has_moved = self.quarters.replace(quarters) != Some(quarters);
        if has_moved {
            self.missed_quarters = 0.0;
        }
        if has_moved || self.missed_quarters == 0.0 {
            // A master that stands at the start of the song corresponds to frame 0, even if the
            // transport was already past that frame when this position was first reported.
            self.frame = if quarters == 0.0 { 0 } else { frame };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: f64 = 44_100.0;

    /// What a master reports at `beats`, counted in the meter's own beats, with the tick rounded
    /// down.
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
        // Each case is a meter, and the length in quarter notes of the note that the tempo counts.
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
        let mut counter = BeatCounter::default();
        assert_eq!(counter.follow(&now, 64, RATE, 120.0).beats, Some(64.5));
        let bars = counter.bars().unwrap();
        assert_eq!((bars.start_beats(16.0), bars.bar_at(67.0)), (64.0, 17.0));
    }

    #[test]
    fn bar_starts_as_ardour_7_sends_them_are_not_believed() {
        for (beats, bar_start_tick) in
            [(4178.0 / 1920.0, 8_013_742.0), (9503.0 / 1920.0, 18_238_177.0)]
        {
            let mut now = report(123_456, beats + 1e-9, 120.0, (4.0, 4.0));
            now.bbt.as_mut().unwrap().bar_start_tick = bar_start_tick;
            let mut counter = BeatCounter::default();
            assert!((counter.follow(&now, 64, RATE, 120.0).beats.unwrap() - beats).abs() < 1e-9);
            assert_eq!(counter.bars(), Some(Bars::default()));
        }
    }

    #[test]
    fn a_master_that_stands_still_is_left_behind_and_followed_again_when_it_moves() {
        // Each case is the beat at which the master stands, the transport's first frame, and the
        // beat that is expected at that frame.
        for (stands_at, first_frame, first_beat) in [(0.0, 44_100, 1.5), (16.0, 44_100, 16.0)] {
            let mut counter = BeatCounter::default();
            let mut beats_at = |frame: u32, said: f64| {
                let now = report(frame, said, 90.0, (4.0, 4.0));
                counter.follow(&now, 441, RATE, 120.0).beats.unwrap()
            };
            beats_at(first_frame, stands_at);
            for block in (1..100).chain(5000..5010) {
                let beats = beats_at(first_frame + block * 441, stands_at);
                assert!((beats - first_beat - f64::from(block) * 0.015).abs() < 1e-9, "{block}");
            }
            assert_eq!(beats_at(999_999, 7.0), 7.0);
        }
    }

    #[test]
    fn a_masters_lead_while_it_makes_up_for_latency_does_not_move_the_lanes() {
        // Each list has the positions, counted in cycles, that Ardour 7 reports in its first six
        // cycles. The true positions are 0 to 5.
        for said_cycles in [[2, 3, 3, 3, 4, 5], [1, 2, 2, 3, 4, 5]] {
            for first_frame in [0, 12_345_678] {
                let mut counter = BeatCounter::default();
                let beats_at =
                    |cycle: u32| f64::from(first_frame + cycle * 1024) / RATE * 100.0 / 60.0;
                for (cycle, said) in (0..).zip(said_cycles) {
                    let now = report(first_frame + cycle * 1024, beats_at(said), 100.0, (4.0, 4.0));
                    let followed = counter.follow(&now, 1024, RATE, 120.0);
                    assert!((followed.beats.unwrap() - beats_at(cycle)).abs() < 1e-9, "{cycle}");
                    assert_eq!(followed.tempo, Some(100.0));
                }
            }
        }
    }

    #[test]
    fn a_true_lead_from_an_earlier_change_of_tempo_is_followed_even_in_short_cycles() {
        let now = report(441_000, 20.25, 120.0, (4.0, 4.0));
        assert_eq!(BeatCounter::default().follow(&now, 32, RATE, 120.0).beats, Some(20.25));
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
