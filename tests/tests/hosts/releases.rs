//! What earlier releases saved still plays the same, and hosts still find what they knew.
//!
//! Each folder of `tests/releases` is a release's record. A failure here means that users' songs
//! would change: mend the code, never the record.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use fermata_patch::{Kind, Patch, Setting};
use fermata_tests::built;
use fermata_tests::clap::{Instance, Layout, parameter_id};
use fermata_tests::vst3::Module;

use crate::support::*;

/// A rate and a tempo at which steps fall between samples.
const SAMPLE_RATE: f64 = 44_100.0;
const BPM: f64 = 127.0;
/// A count-in, then a stretch an hour in.
const STARTS: [i64; 2] = [-30_000, 158_760_000];
const FRAMES: usize = 150_000;
/// Curves are recorded this many samples apart.
const STRIDE: usize = 1999;
/// More than any move covers in a sample, and less than any jump that matters.
const JUMP: f32 = 0.005;

fn releases() -> Vec<PathBuf> {
    let folders = fs::read_dir(built::root().join("tests/releases")).unwrap();
    let folders: Vec<_> = folders.map(|entry| entry.unwrap().path()).collect();
    assert!(!folders.is_empty());
    folders
}

/// A file of the record. `FERMATA_RECORD` writes a missing one from what the plugin does now.
fn recorded(path: &Path, now: &[u8]) -> Vec<u8> {
    if std::env::var_os("FERMATA_RECORD").is_some() && !path.exists() {
        fs::write(path, now).unwrap();
    }
    fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn recorded_lines(path: &Path, now: &[String]) -> Vec<String> {
    let bytes = recorded(path, (now.join("\n") + "\n").as_bytes());
    String::from_utf8(bytes).unwrap().lines().map(String::from).collect()
}

fn plugin_with(preset: &Path) -> Instance {
    let mut plugin = Instance::new(Layout::Cv);
    plugin.apply(&Patch::read(preset).unwrap());
    plugin
}

/// Rows of what was measured, its song sample, and its value.
fn curves(plugin: Instance) -> Vec<String> {
    let mut player = Player::of(plugin, SAMPLE_RATE, BPM);
    let mut rows = Vec::new();
    for start in STARTS {
        player.song.sample = start;
        let take = player.record(FRAMES);
        let mut row = |what: &str, frame: usize, value: f32| {
            rows.push(format!("{what},{},{value}", start + frame as i64));
        };
        for lane in 1..=4 {
            let (values, gate) = (take.value(lane), take.gate(lane));
            for frame in 1..FRAMES {
                if (values[frame] - values[frame - 1]).abs() > JUMP {
                    row(&format!("lane {lane} jump"), frame, values[frame]);
                } else if frame % STRIDE == 0 {
                    row(&format!("lane {lane}"), frame, values[frame]);
                }
                if gate[frame] != gate[frame - 1] {
                    row(&format!("lane {lane} gate"), frame, gate[frame]);
                }
            }
        }
        for sent in &take.midi {
            row(
                &format!("midi {} {}", sent.bytes[0], sent.bytes[1]),
                sent.frame,
                sent.bytes[2].into(),
            );
        }
        for (side, audio) in ["left", "right"].iter().zip(&take.channels) {
            for (index, chunk) in audio.chunks_exact(4 * STRIDE).enumerate() {
                let power = chunk.iter().map(|sample| sample * sample).sum::<f32>();
                row(
                    &format!("rms {side}"),
                    index * chunk.len(),
                    (power / chunk.len() as f32).sqrt(),
                );
            }
        }
    }
    rows
}

fn assert_plays_as_recorded(plugin: Instance, record: &Path) {
    let now = curves(plugin);
    let then = recorded_lines(record, &now);
    let split = |row: &str| {
        let (place, value) = row.rsplit_once(',').unwrap();
        (place.to_owned(), value.parse::<f64>().unwrap())
    };
    for (now, then) in now.iter().zip(&then) {
        let ((place, value), (recorded_place, recorded_value)) = (split(now), split(then));
        // The effects may come to be computed more exactly. The lanes may not differ at all.
        let within = if place.starts_with("rms") { 1e-4 } else { 1e-6 };
        assert!(
            place == recorded_place && (value - recorded_value).abs() <= within,
            "{} has {then}, and the plugin now plays {now}",
            record.display()
        );
    }
    assert_eq!(now.len(), then.len(), "{}", record.display());
}

#[test]
fn a_released_preset_plays_its_recorded_curves() {
    for release in releases() {
        let plugin = plugin_with(&release.join("preset.toml"));
        assert_plays_as_recorded(plugin, &release.join("preset.csv"));
    }
}

#[test]
fn a_released_song_loads_whole_and_plays_its_recorded_curves() {
    for release in releases() {
        let mut original = plugin_with(&release.join("song.toml"));
        let mut plugin = Instance::new(Layout::Cv);
        assert!(plugin.load(&recorded(&release.join("song.state"), &original.save())));
        for Setting { key, .. } in listed_settings() {
            assert_eq!(plugin.shown(key), original.shown(key), "{key}");
        }
        assert_plays_as_recorded(plugin, &release.join("song.csv"));
    }
}

#[test]
fn released_ids_ports_ranges_defaults_and_lists_are_unchanged() {
    let now = [plugins_and_ports(), parameters()].concat();
    for release in releases() {
        let then = recorded_lines(&release.join("interface.txt"), &now);
        let now = BTreeSet::from_iter(&now);
        let lost: Vec<_> =
            then.iter().filter(|line| !now.contains(&with_whole_step(line))).collect();
        assert!(lost.is_empty(), "changed or removed since {}: {lost:#?}", release.display());
    }
}

/// Release 0.2.0 gave some choices a step that was not quite whole, such as 1.00000003. This
/// corrects that error in a recorded line, and changes nothing else.
fn with_whole_step(line: &str) -> String {
    let step =
        line.split_once("Some(").and_then(|(_, rest)| rest.split_once(')')).map(|ends| ends.0);
    let Some(step) = step else { return line.to_owned() };
    let number: f64 = step.parse().unwrap();
    assert!((number - number.round()).abs() < 1e-6, "{line}");
    line.replace(&format!("Some({step})"), &format!("Some({:?})", number.round()))
}

fn plugins_and_ports() -> Vec<String> {
    let entry = Instance::open(&built::clap());
    let claps = entry.get_plugin_factory().unwrap().plugin_descriptors().enumerate();
    let mut lines: Vec<_> =
        claps.map(|(place, plugin)| format!("CLAP {place}: {:?}", plugin.id().unwrap())).collect();
    lines.extend(
        Module::built()
            .class_ids()
            .iter()
            .enumerate()
            .map(|(place, id)| format!("VST3 {place}: {id}")),
    );

    for layout in [
        Layout::Stereo,
        Layout::Mono,
        Layout::Cv,
        Layout::Rack,
        Layout::MonoRack,
        Layout::RackInstrument,
    ] {
        for (side, is_input) in [("input", true), ("output", false)] {
            let ports = Instance::new(layout).ports(is_input).into_iter().enumerate();
            lines.extend(ports.map(|(place, (name, channels))| {
                format!("{layout:?} {side} {place}: {name}, {channels} wide")
            }));
        }
    }
    lines
}

/// A line for each. Automation stores a place along the knob, so a longer list or another taper is
/// a change too: the place of one value in between pins that.
fn parameters() -> Vec<String> {
    // Only a Rack lists the slots.
    let mut plugins = [Layout::Stereo, Layout::Rack].map(Instance::new);
    let known = plugins.each_mut().map(Instance::parameters);
    let describe = |setting: &Setting| {
        let place = usize::from(setting.slot().is_some());
        let (plugin, known) = (&mut plugins[place], &known[place]);
        let (key, (min, max)) = (&setting.key, setting.range());
        let hosted = known.iter().find(|one| one.id == parameter_id(key)).expect(key);
        let values = match setting.kind {
            Kind::Choice(names) if setting.places.is_some() => {
                // A list with spare places may grow, so each of its choices has a line.
                let line = |name: &&str| {
                    format!("{key}: {name} is {:?} of {}", plugin.parse(key, name), hosted.max)
                };
                let lines = Vec::from_iter(names.iter().map(line));
                let head = format!("{key}: ID {}; default {}", hosted.id.get(), plugin.shown(key));
                return [vec![head], lines].concat();
            }
            Kind::Choice(names) => names.join(" "),
            _ => format!("{min} to {max}"),
        };
        let between = setting.snap(min + (max - min) / 3.0);
        let travel = plugin.parse(key, &setting.format(between)).expect(key) / hosted.max;
        vec![format!(
            "{key}: ID {}; {values}; default {}; {between} is at {travel:.4}",
            hosted.id.get(),
            plugin.shown(key)
        )]
    };
    fermata_patch::settings().iter().flat_map(describe).collect()
}
