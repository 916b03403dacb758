//! Checks the promise of `docs/promise.md`, that a lane's curve depends only on the song position,
//! with random patches that cover all the settings.

use fermata_dsp::scenes::{self, SongForecast};
use fermata_dsp::settings::{CvMode, MainOut, MidiSend};
use fermata_dsp::{
    Bars, Forecast, LANES, MidiEvent, Pattern, SCENES, Settings, Snapshot, Transport, table,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::rig::{Rig, Take, largest_gap, rounded};
use crate::strategies::{
    Drawn, any_patch, any_song, bars, block_sizes, sample_rate, seeded, tempo, timeline_song,
};

/// The same patch with every lane's plain value on its CV port.
fn observed(Drawn(mut settings): Drawn) -> Settings {
    settings.bypass = false;
    settings.lanes.iter_mut().for_each(|lane| (lane.on, lane.cv) = (true, CvMode::Unipolar));
    *settings
}

/// Describes the first difference between two takes, even if it is only one bit.
fn difference(a: &Take, b: &Take) -> Option<String> {
    let signals = |take: &Take| [&take.audio[..], &take.values, &take.gates].concat();
    let signal = signals(a).iter().zip(signals(b)).enumerate().find_map(|(index, (a, b))| {
        assert!(!a.is_empty() && a.len() == b.len(), "{} and {} samples", a.len(), b.len());
        let sample = (0..a.len()).find(|&i| a[i].to_bits() != b[i].to_bits())?;
        Some(format!("signal {index}, sample {sample}: {} and {}", a[sample], b[sample]))
    });
    let event = (0..a.midi.len().max(b.midi.len())).find(|&i| a.midi.get(i) != b.midi.get(i));
    signal.or(event.map(|i| format!("event {i}: {:?} and {:?}", a.midi.get(i), b.midi.get(i))))
}

/// A song whose tempo and meter change at given samples, as a host would report it.
#[derive(Debug, Clone)]
struct TempoMap {
    rate: f64,
    /// Each stretch's length, tempo and bars.
    stretches: Vec<(usize, f64, Bars)>,
}

impl TempoMap {
    fn transport(&self, sample: usize) -> (Transport, Bars, usize) {
        let (mut start, mut beats) = (0, 0.0);
        for &(length, tempo, bars) in &self.stretches {
            beats += (sample - start).min(length) as f64 * tempo / 60.0 / self.rate;
            start += length;
            if sample < start {
                let transport = Transport {
                    beats: Some(beats),
                    ..Transport::rolling(sample as i64, self.rate, tempo)
                };
                return (rounded(transport), bars, start - sample);
            }
        }
        (Transport::default(), Bars::default(), 0)
    }

    /// Plays from `from` to the end, ending a block at each change of tempo.
    fn play(&self, rig: &mut Rig, from: usize, sizes: &[usize]) -> Take {
        rig.seek(from as i64);
        for &size in sizes.iter().cycle() {
            match self.transport(rig.position as usize) {
                (.., 0) => break,
                (transport, bars, left) => {
                    rig.bars = bars;
                    rig.block(&transport, size.min(left));
                }
            }
        }
        rig.cut()
    }
}

fn tempo_map() -> impl Strategy<Value = TempoMap> {
    (sample_rate(), vec((1..3000_usize, tempo(), bars()), 2..5))
        .prop_map(|(rate, stretches)| TempoMap { rate, stretches })
}

fn keys() -> impl Strategy<Value = Vec<MidiEvent>> {
    vec((0..9000_usize, any::<bool>(), 60..62_u8), 0..8).prop_map(|mut keys| {
        keys.sort_unstable();
        keys.into_iter()
            .map(|(timing, down, key)| MidiEvent {
                timing,
                bytes: [if down { 0x90 } else { 0x80 }, key, 99],
            })
            .collect()
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_block_path_equals_the_definition(patch in timeline_song(), rate in sample_rate(), tempo in tempo(), bars in bars(), start in prop_oneof![-300_000..3_000_000_i64, -4000..9000_i64]) {
        let settings = observed(patch);
        let mut rig = Rig::at_rate(rate, &settings);
        (rig.tempo, rig.bars) = (tempo, bars);
        let take = rig.seek(start).play(3000).cut();
        let mut snapshot = Snapshot::default();
        (snapshot.tempo, snapshot.sample_rate, snapshot.bars) = (tempo, rate, bars);
        let forecast = SongForecast::new(&settings, &snapshot);
        for (lane, frame) in (0..LANES).flat_map(|lane| (0..3000).step_by(7).map(move |frame| (lane, frame))) {
            let beats = (start + frame as i64) as f64 * tempo / 60.0 / rate;
            let (played, foreseen) = (f64::from(take.values[lane][frame]), forecast.value(lane, beats));
            prop_assert!((played - foreseen).abs() < 1e-6, "lane {lane}, frame {frame}: {played} and {foreseen}");
            // When a move or a figure is combined with a rule and a changing loop, the definition
            // evaluates millions of steps. So fewer frames are compared.
            let is_slow = forecast.with_settings(beats, |played| played.lanes[..=lane].iter().any(|lane| (lane.move_part > 0.0 || lane.hold.amount > 0.0) && (lane.looping.variation > 0.0 || lane.looping.evolve > 0) && lane.looping.steps > 0));
            if frame % if is_slow { 1498 } else { 98 } == 0 {
                let piece = forecast.piece(beats);
                prop_assert_eq!(piece.value(lane, beats), piece.value_by_definition(lane, beats));
            }
        }
    }

    #[test]
    fn after_one_lane_or_the_edits_change_every_lane_plays_as_if_it_had_always_been_so(
        patches in [timeline_song(), timeline_song()],
        (changed, clocked) in (0..=LANES, any::<[bool; LANES]>()),
        start in -4000..90_000_i64,
    ) {
        let [mut before, other] = patches.map(observed);
        for (lane, _) in clocked.iter().enumerate().skip(1).filter(|(_, is_clocked)| **is_clocked) {
            (before.lanes[lane].link.lane, before.lanes[lane].link.clocked) = (lane as u8, true);
        }
        let mut after = before;
        match after.lanes.get_mut(changed) {
            Some(lane) => *lane = other.lanes[changed],
            None => (after.edits, after.scenes) = (other.edits, other.scenes),
        }
        let mut rig = Rig::new(&before);
        rig.seek(start).play(600).cut();
        rig.engine.set(&after);
        let (changed, fresh) = (rig.play(1500).cut(), Rig::new(&after).seek(start + 600).play(1500).cut());
        for lane in 0..LANES {
            prop_assert!(largest_gap(&changed.values[lane], &fresh.values[lane]) < 1e-6, "lane {lane}");
        }
    }

    #[test]
    fn any_split_into_blocks_is_bit_identical(
        patches in [any_song(), any_song(), any_song()],
        sizes in block_sizes(),
        (rate, channels, keys, bars) in (sample_rate(), 1..=2_usize, keys(), bars()),
        seeks in [-90_000..90_000_i64, -90_000..90_000_i64],
    ) {
        let perform = |sizes: &[usize]| {
            let mut rig = Rig::at_rate(rate, &patches[0].0);
            (rig.channels, rig.incoming, rig.bars) = (channels, keys.clone(), bars);
            rig.seek(seeks[0]).play_in(2500, sizes).engine.set(&patches[1].0);
            rig.play_in(2000, sizes).seek(seeks[1]).play_in(2000, sizes).engine.set(&patches[2].0);
            rig.play_in(700, sizes).stop(1000).play_in(2000, sizes).cut()
        };
        prop_assert_eq!(difference(&perform(&[4096]), &perform(&sizes)), None);
    }

    #[test]
    fn any_split_is_bit_identical_through_changes_of_tempo_and_meter(patch in any_song(), map in tempo_map(), sizes in block_sizes()) {
        let perform = |sizes: &[usize]| map.play(&mut Rig::at_rate(map.rate, &patch.0), 0, sizes);
        prop_assert_eq!(difference(&perform(&[4096]), &perform(&sizes)), None);
    }

    #[test]
    fn a_seek_equals_playing_through(patch in timeline_song(), map in tempo_map(), part in 0.0..1.0) {
        let settings = observed(patch);
        let whole = map.play(&mut Rig::at_rate(map.rate, &settings), 0, &[512]);
        let from = (part * whole.audio[0].len() as f64) as usize;
        let mut rig = Rig::at_rate(map.rate, &settings);
        rig.seek(1_000_000).play(300).cut();
        let sought = map.play(&mut rig, from, &[512]);
        for lane in 0..LANES {
            prop_assert!(largest_gap(&whole.values[lane][from..], &sought.values[lane]) <= 1e-6, "lane {lane}");
            prop_assert!(whole.gates[lane][from..] == sought.gates[lane], "gate {lane}");
        }
    }

    #[test]
    fn after_a_seek_the_midi_is_the_same_but_for_what_is_sent_again(patch in timeline_song(), bars in bars(), from in 1..4000_usize) {
        let mut settings = observed(patch);
        for (channel, lane) in (1..).zip(&mut settings.lanes) {
            lane.midi.channel = channel;
        }
        let rig = || Rig { bars, ..Rig::at_rate(8000.0, &settings) };
        let whole = rig().play(8000).cut();
        let sought = rig().seek(from as i64).play(8000 - from).cut();
        // Skip the first tick after the seek. The controller value that a seek sends again can
        // replace that tick's message, and the note that it sends again can be one that chance has
        // cut.
        let settled = from + (8000.0 / settings.midi.max_rate_hz).ceil() as usize + 3;
        for (channel, lane) in (0..).zip(&settings.lanes) {
            let later = |take: &Take, start: usize| -> Vec<_> {
                let is_kept = |[status, ..]: [u8; 3]| status & 0x0F == channel && (lane.midi.send != MidiSend::Note || status & 0xF0 == 0x90);
                take.midi.iter().map(|event| (start + event.timing, event.bytes)).filter(|&(time, bytes)| time > settled && is_kept(bytes)).collect()
            };
            prop_assert_eq!(later(&whole, 0), later(&sought, from));
        }
    }

    #[test]
    fn a_lanes_hold_queries_equal_a_scan(patch in any_patch(), lane in 0..LANES, step in -100_000..100_000_i64) {
        let mut settings = *patch.0;
        let own = &mut settings.lanes[lane];
        (own.min, own.max, own.sample) = (0.0, 1.0, true);
        let pattern = Pattern::new(&settings, lane);
        let hold = pattern.hold_within(step, 300);
        prop_assert!((hold.start..hold.end).all(|step| pattern.held(step) == hold.value));
        prop_assert_eq!((hold.open_start, hold.open_end), (!pattern.changed(hold.start), !pattern.changed(hold.end)));
    }

    #[test]
    fn no_setting_or_position_panics_or_leaves_the_range(
        patch in any_song(),
        (rate, bars) in (sample_rate(), bars()),
        transports in vec((any::<bool>(), prop::array::uniform5(prop_oneof![prop::num::f64::ANY, -1e9..1e9, 0.0..200.0])), 6),
        step: i64,
    ) {
        let mut settings = observed(patch);
        settings.main_out = MainOut::Audio;
        for (scene, cv) in (0..SCENES).flat_map(|scene| table::settings().iter().filter(|row| row.short_key() == "cv").map(move |cv| (scene, cv))) {
            scenes::remove(&mut settings, scene, cv);
        }
        let mut rig = Rig { bars, ..Rig::at_rate(rate, &settings) };
        for (playing, [tempo, beats, seconds, length, start_seconds]) in transports {
            let cycle = fermata_dsp::Cycle { start_beats: beats, end_beats: beats + length / 1e4, start_seconds: Some(start_seconds) };
            rig.block(&Transport { playing, tempo: Some(tempo), beats: Some(beats), seconds: Some(seconds), cycle: Some(cycle) }, 300);
            let forecast = Forecast::new(&settings, &rig.engine.snapshot());
            prop_assert!((0.0..=1.0).contains(&forecast.value(3, beats)));
            prop_assert!((0.0..=1.0).contains(&SongForecast::new(&settings, &rig.engine.snapshot()).value(3, beats)));
            prop_assert!((0.0..=1.0).contains(&forecast.pattern(3).hold_within(step, 9).value));
        }
        let take = rig.stop(1).cut();
        prop_assert!(take.values.iter().flatten().all(|value| (0.0..=1.0).contains(value)));
        prop_assert!(take.audio.iter().flatten().all(|sample| sample.abs() < 1e3));
        prop_assert_eq!(take.hanging_notes(), 0);
    }
}

#[test]
fn audio_after_a_seek_becomes_what_it_would_have_been() {
    let settings = crate::rig::edited(
        Settings::default(),
        "lane1.move=0.3 lane1.to.gain=0.2 lane1.to.pan=0.8 lane1.to.drift=0.5 fx.drift=0.5 fx.crush=0.4 fx.width=1.3",
    );
    let whole = Rig::new(&settings).play(96_000).cut();
    let mut rig = Rig::new(&settings);
    rig.seek(777_777).play(5000).cut();
    let sought = rig.seek(48_001).play(47_999).cut();
    assert!(largest_gap(&whole.audio[0][48_001..], &sought.audio[0]) > 1e-3);
    assert!(largest_gap(&whole.audio[0][60_001..], &sought.audio[0][12_000..]) < 1e-6);
}
