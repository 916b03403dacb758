//! Every preset, rendered and measured.

use std::collections::BTreeSet;
use std::f32::consts::TAU;
use std::sync::LazyLock;

use fermata_dsp::settings::MidiSend;
use fermata_dsp::{LANES, SCENES, Settings, Target, scenes};
use fermata_patch::Patch;
use fermata_patch::scenes::variants;

use crate::presets;
use crate::take::{FRAMES, Music, RATE, Stereo, Take};

static BAND: LazyLock<Music> = LazyLock::new(Music::band);

/// Levels and likenesses need only so many of the samples. A prime, to share no period with them.
const STRIDE: usize = 53;

/// Utilities drive something else by MIDI or CV.
fn is_utility(preset: &Patch) -> bool {
    ["melody", "cc", "cv"].contains(&preset.tags[0].as_str())
}

fn effects() -> impl Iterator<Item = Patch> {
    presets().into_iter().filter(|preset| !is_utility(preset))
}

fn thinned(channels: &[Vec<f32>]) -> Vec<f32> {
    channels.iter().flat_map(|channel| channel.iter().step_by(STRIDE)).copied().collect()
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn decibels_over_dry(thinned_audio: &[f32]) -> f32 {
    let dry = thinned(&BAND.main);
    10.0 * (dot(thinned_audio, thinned_audio) / dot(&dry, &dry)).log10()
}

fn peak(audio: &Stereo) -> f32 {
    audio.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak))
}

fn mean(samples: &[f32]) -> f32 {
    (samples.iter().map(|&sample| f64::from(sample)).sum::<f64>() / samples.len() as f64) as f32
}

/// What the lanes add to the sound of the same knobs standing still.
fn movement(settings: &Settings) -> Vec<f32> {
    let moving = Take::new(settings, &BAND);
    let mut still = *settings;
    still.time.lane = 0;
    for (lane, values) in still.lanes.iter_mut().zip(&moving.cv) {
        let average = mean(&thinned(std::slice::from_ref(values))).into();
        (lane.min, lane.max, lane.react.amount) = (average, average, 0.0);
    }
    let still = thinned(&Take::new(&still, &BAND).audio);
    thinned(&moving.audio).iter().zip(still).map(|(moving, still)| moving - still).collect()
}

/// The lanes' voltages, each about its own mean.
fn wiggles(settings: &Settings) -> Vec<f32> {
    let lanes = Take::new(settings, &BAND).cv.map(|values| thinned(&[values]));
    let centred = lanes.map(|values| {
        let middle = mean(&values);
        values.into_iter().map(move |value| value - middle)
    });
    centred.into_iter().flatten().collect()
}

/// Each scene that no stretch plays, turned fully up, with its preset's name and its own number.
fn scenes_played_by_hand() -> impl Iterator<Item = Patch> {
    effects().flat_map(|preset| {
        let by_hand = (0..SCENES).filter(|&scene| {
            scenes::contents(&preset.settings, scene).next().is_some()
                && preset.settings.scenes.stretches().all(|stretch| stretch.scene != scene)
        });
        Vec::from_iter(by_hand.map(|scene| {
            let mut patch = preset.clone();
            patch.name += &format!(", scene {}", scene + 1);
            patch.settings.scene_amounts[scene] = 1.0;
            patch
        }))
    })
}

#[test]
fn effects_are_finite_free_of_dc_and_about_as_loud_as_the_dry_sound() {
    let dry_peak = peak(&BAND.main);
    for Patch { name, settings, .. } in effects().chain(scenes_played_by_hand()) {
        let audio = Take::new(&settings, &BAND).audio;
        // A NaN or an infinity anywhere would make the mean one too.
        let offsets = audio.each_ref().map(|channel| mean(channel));
        assert!(offsets.iter().all(|offset| offset.abs() < 0.001), "{name}: DC of {offsets:?}");

        let level = decibels_over_dry(&thinned(&audio));
        assert!((-6.0..3.0).contains(&level), "{name} is at {level} dB");
        let peak = peak(&audio) / dry_peak;
        assert!(peak < 2.0, "{name} raises the peak {peak} times");
    }
}

#[test]
fn effects_that_do_not_crush_do_not_click() {
    let bass = Music::bass();
    let dry_slope = 0.5 * TAU * 50.0 / RATE as f32;
    for Patch { name, settings, .. } in effects().chain(scenes_played_by_hand()) {
        if variants(&settings).all(|played| played.modulation_range(Target::Crush).1 == 0.0) {
            for channel in Take::new(&settings, &bass).audio {
                let slopes = channel.windows(2).map(|pair| (pair[1] - pair[0]).abs());
                let steepest = slopes.fold(0.0, f32::max) / dry_slope;
                assert!(steepest < 2.5, "{name} is {steepest} times as steep as the sine");
            }
        }
    }
}

#[test]
fn effects_move_the_sound_and_no_two_move_it_alike() {
    let movements: Vec<_> =
        effects().map(|preset| (preset.name, movement(&preset.settings))).collect();
    for (name, movement) in &movements {
        let level = decibels_over_dry(movement);
        assert!(level > -20.0, "{name} moves the sound by only {level} dB");
    }
    assert_unlike(&movements);
}

#[test]
fn every_lane_that_is_on_moves_and_no_two_presets_have_the_same_curves() {
    let mut curves = Vec::new();
    for Patch { name, settings, .. } in presets() {
        let wiggles = wiggles(&settings);
        for (lane, values) in wiggles.chunks(FRAMES.div_ceil(STRIDE)).enumerate() {
            let deviation = (dot(values, values) / values.len() as f32).sqrt();
            assert!(!settings.lanes[lane].on || deviation > 0.01, "{name}: lane {}", lane + 1);
        }
        curves.push((name, wiggles));
    }
    assert_unlike(&curves);
}

fn assert_unlike(signals: &[(String, Vec<f32>)]) {
    let sizes: Vec<_> = signals.iter().map(|(_, signal)| dot(signal, signal).sqrt()).collect();
    for (i, (name, signal)) in signals.iter().enumerate() {
        for (j, (other_name, other)) in signals[..i].iter().enumerate() {
            let likeness = dot(signal, other) / (sizes[i] * sizes[j]);
            assert!(likeness < 0.8, "{name} and {other_name} correlate by {likeness}");
        }
    }
}

#[test]
fn utilities_leave_audio_untouched_and_each_lane_sends_something_varied() {
    for Patch { name, settings, tags, .. } in presets().into_iter().filter(is_utility) {
        let take = Take::new(&settings, &BAND);
        assert!(take.audio == BAND.main, "{name} changes the audio");

        for lane in (0..LANES).filter(|&lane| settings.lanes[lane].on && tags[0] != "cv") {
            let mut alone = settings;
            (0..LANES).for_each(|other| alone.lanes[other].on = other == lane);
            for other in (0..LANES).filter(|&other| other != lane) {
                let on = fermata_patch::find(&format!("lane{}.on", other + 1)).unwrap();
                (0..SCENES).for_each(|scene| scenes::remove(&mut alone, scene, on));
            }
            let mut sent = Take::new(&alone, &BAND).midi;
            sent.retain(|bytes| bytes[0] >> 4 != 0x8);

            let midi = settings.lanes[lane].midi;
            let wanted = match midi.send {
                MidiSend::Note if midi.octaves == 0 => 1,
                MidiSend::Note => 4,
                _ => 16,
            };
            let (count, kinds) = (sent.len(), BTreeSet::from_iter(sent).len());
            assert!(count >= 8 && kinds >= wanted, "{name}: lane {}, {count}, {kinds}", lane + 1);
        }
    }
}
