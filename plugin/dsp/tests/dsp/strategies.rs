//! Random patches, drawn from every row of the table of settings.

use fermata_dsp::scenes::{self, Role};
use fermata_dsp::settings::{
    Bank, Ease, Edit, Follow, HoldShape, KeptHold, KeyPoint, LinkMode, Restart, Stretch, TimeAction,
};
use fermata_dsp::table::{Group, Kind, Setting};
use fermata_dsp::{Bars, Choice, Meter, SCENES, Settings};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const RARER: [&str; 5] =
    ["later_source", "link.clocked", "hold.shape", "loop.direction", "midi.follow"];

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(0xFE27),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

/// A random patch. Its `Debug` form lists only the settings that differ from the blank patch, so
/// that a failure is readable.
/// The settings are boxed, because proptest makes many copies of a value on the stack.
#[derive(Clone)]
pub struct Drawn(pub Box<Settings>);

impl std::fmt::Debug for Drawn {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let blank = Settings::blank();
        (fermata_dsp::table::settings().iter())
            .filter(|setting| {
                setting.applies(&self.0) && setting.get(&self.0) != setting.get(&blank)
            })
            .try_for_each(|setting| write!(f, "{}={} ", setting.key, setting.get(&self.0)))?;
        write!(f, "{:?} {:?}", self.0.edits, self.0.scenes)
    }
}

/// An edit with random fields. The caller must set its `from` and `to`.
pub fn any_edit() -> impl Strategy<Value = Edit> {
    let seed = || prop::option::weighted(0.3, any::<u16>());
    let sometimes = |numbers: std::ops::Range<f64>| prop_oneof![2 => Just(0.0), 1 => numbers];
    let switch = prop::bool::weighted;
    (
        [seed(), seed(), seed()],
        [sometimes(-70.0..70.0), sometimes(0.0..1.0), sometimes(0.0..1.0)],
        prop::option::weighted(0.2, 0.0..=1.0),
        [switch(0.2), switch(0.8), switch(0.8)],
        [TimeAction::NAMES.len(), HoldShape::NAMES.len(), 127]
            .map(|count| prop::option::weighted(0.2, 0..count)),
    )
        .prop_map(
            |(seeds, [shift, vary, fade], value, switches, [action, shape, velocity])| {
                let mut edit = Edit::new(0.0, 1.0);
                [edit.seed, edit.rhythm_seed, edit.value_seed] = seeds;
                [edit.rest, edit.fade_in, edit.fade_out] = switches;
                (edit.shift, edit.vary, edit.fade, edit.value) =
                    (shift, vary, 3.0 * fade.powi(3), value);
                edit.action = action.map(TimeAction::from_index);
                edit.shape = shape.map(HoldShape::from_index);
                edit.velocity = velocity.map(|velocity| velocity as u8 + 1);
                edit
            },
        )
}

/// A lane's edits, some of which touch. Their lengths vary widely, so that even a short take
/// crosses the end of an edit.
fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let edge = (-2.5..2.3_f64, prop::bool::weighted(0.8));
    let edits = prop_oneof![Just(Vec::new()), vec((edge, any_edit(), 0..4), 1..24)];
    edits.prop_map(|edits| {
        let time =
            |(size, is_late): (f64, bool)| 10_f64.powf(size) * if is_late { 1.0 } else { -1.0 };
        let mut times: Vec<_> = edits.iter().map(|edit| time(edit.0)).collect();
        times.sort_by(f64::total_cmp);
        times.push(f64::INFINITY);
        let mut list = Vec::new();
        for (ends, (_, mut edit, kept)) in times.windows(2).zip(edits) {
            (edit.from, edit.to) = (ends[0], ends[1]);
            if kept > 0 {
                list.push(edit);
            }
        }
        list
    })
}

/// Kept holds whose times are shares of their edit's length, with its two ties. Most edits get
/// none. The values come from a short list, so that neighbours are often equal.
pub fn kept_holds() -> impl Strategy<Value = (Vec<(f64, f64)>, [bool; 2])> {
    let value = prop_oneof![Just(0.0), Just(1.0), 0.0..=1.0];
    let holds = vec((prop_oneof![1 => Just(0.0), 3 => 0.0..0.99], value), 1..9);
    (prop_oneof![2 => Just(Vec::new()), 1 => holds], any::<[bool; 2]>())
}

/// Adds `edit` to `lane`, with holds from [`kept_holds`].
pub fn insert_kept(
    settings: &mut Settings,
    lane: usize,
    mut edit: Edit,
    (mut shares, ties): (Vec<(f64, f64)>, [bool; 2]),
) {
    shares.sort_by(|a, b| a.0.total_cmp(&b.0));
    shares.dedup_by_key(|hold| hold.0);
    let length = (edit.to - edit.from).min(16.0);
    let holds =
        Vec::from_iter(shares.iter().map(|&(share, value)| KeptHold::new(share * length, value)));
    [edit.tie_in, edit.tie_out] = ties;
    settings.edits.insert_with_holds(lane, edit, &holds).unwrap();
}

/// Plain 4/4, or any meter from any bar line. Most bars are short enough for a take to cross.
pub fn bars() -> impl Strategy<Value = Bars> {
    let unit = prop::sample::select(vec![4.0, 8.0, 32.0, 128.0]);
    let odd = (1..14_u8, unit, -8..200_i32).prop_map(|(count, unit, start)| {
        Bars::through(Meter::new(count.into(), unit).unwrap(), f64::from(start) / 8.0, None)
    });
    prop_oneof![1 => Just(Bars::default()), 3 => odd]
}

/// Any patch. Each number is its default, an end of its range or anywhere on its knob; one patch
/// in three chains all four lanes.
pub fn any_patch() -> impl Strategy<Value = Drawn> {
    let rows = fermata_dsp::table::settings();
    let points = vec((0.0..20.0, 0.0..=1.0, 0..Ease::ALL.len()), 0..=128);
    let repeat = prop::option::weighted(0.2, (-1.0..2.0, 0.01..3.0));
    let lists =
        vec((points, vec(0.0..=1.0, 0..=16), 0..4, edits(), vec(kept_holds(), 24), repeat), 4);
    (vec((0..10, 0.0..=1.0_f64), rows.len()), lists, 0..6).prop_map(move |(draws, lists, chain)| {
        let mut settings = Settings::default();
        for (row, (way, travel)) in rows.iter().zip(draws) {
            let (min, max) = row.range();
            let value = match (row.kind, way) {
                (Kind::Switch, 0..5) if row.short_key() == "on" => 1.0,
                (Kind::Switch | Kind::Choice(_), 0..8)
                    if row.lane.is_none() && matches!(row.group, Group::Global | Group::Midi) =>
                {
                    row.default()
                }
                (_, 0..9) if row.group == Group::Scenes => row.default(),
                // These settings override others, so they usually keep their defaults. Otherwise
                // the settings that they override would seldom be tested.
                (_, 0..6) if RARER.contains(&row.short_key()) => row.default(),
                (Kind::Switch | Kind::Choice(_), _) => (travel * (max + 1.0)).floor(),
                (_, 0..4) => row.default(),
                (_, 4) => {
                    if travel < 0.5 {
                        min
                    } else {
                        max
                    }
                }
                _ => row.from_travel(travel),
            };
            row.set(&mut settings, value);
        }
        for (index, (points, bank, banked, edits, kept, repeat)) in lists.into_iter().enumerate() {
            for (edit, holds) in edits.into_iter().zip(kept) {
                insert_kept(&mut settings, index, edit, holds);
            }
            settings
                .edits
                .set_repeat(index, repeat.map(|(from, length)| from..from + length))
                .unwrap();
            let lane = &mut settings.lanes[index];
            let point = |(step, value, ease): (f64, f64, usize)| KeyPoint {
                step: (step * 2.0).round() / 2.0,
                value,
                ease: Ease::from_index(ease),
            };
            lane.keys.set_points(&points.into_iter().map(point).collect::<Vec<_>>());
            lane.bank = Bank::new(if banked == 0 { &bank } else { &[] });
            if chain < 2 {
                lane.link.lane = index as u8;
            }
            if chain == 0 {
                lane.link.mode = LinkMode::Time;
            }
        }
        Drawn(Box::new(settings))
    })
}

/// Any patch whose lanes depend only on the song position: each restarts on the timeline, and none
/// follows the audio or incoming notes.
pub fn timeline_patch() -> impl Strategy<Value = Drawn> {
    any_patch().prop_map(|Drawn(mut settings)| {
        for lane in &mut settings.lanes {
            (lane.restart, lane.react.amount, lane.midi.follow) =
                (Restart::Timeline, 0.0, Follow::Off);
        }
        Drawn(settings)
    })
}

/// A stretch near the song's start. Most are short and repeat, so that a short take anywhere in the
/// song crosses their ends and their ramps.
fn any_stretch() -> impl Strategy<Value = Stretch> {
    let share = || prop_oneof![Just(0.0), 0.0..0.5];
    let gap = prop::option::weighted(0.7, prop_oneof![Just(0.0), 0.0..0.2]);
    let until = prop::option::weighted(0.2, 0.01..1.0);
    (0..SCENES, -0.3..0.3, -2.5..0.0_f64, [share(), share()], gap, until).prop_map(
        |(scene, from, size, [ramp_in, ramp_out], gap, until)| {
            let length = 10_f64.powf(size);
            let mut stretch = Stretch::new(scene, from, from + length);
            (stretch.ramp_in, stretch.ramp_out) = (ramp_in * length, ramp_out * length);
            stretch.every = gap.map_or(0.0, |gap| Stretch::SHORTEST_REPEAT.max(length + gap));
            stretch.until = until.map_or(f64::INFINITY, |after| from + after);
            stretch
        },
    )
}

/// Gives two in three of the `patches` scenes and an arrangement. No scene changes a setting whose
/// key, without its lane, is in `left_alone`.
pub fn arranged(
    patches: impl Strategy<Value = Drawn>,
    left_alone: &'static [&str],
) -> impl Strategy<Value = Drawn> {
    let all = fermata_dsp::table::settings().iter();
    let is_allowed = |row: &&Setting| {
        scenes::role(row) != Role::Excluded && !left_alone.contains(&row.short_key())
    };
    let allowed = Vec::from_iter(all.filter(is_allowed).map(Setting::whole));
    // Few of all the settings are sure to be heard, so those are drawn more often.
    let is_heard = |row: &&Setting| {
        ["min", "max", "division", "source", "seed", "mix"].contains(&row.short_key())
    };
    let heard = Vec::from_iter(allowed.iter().copied().filter(is_heard));
    // The engine has a quicker way to play a ramp that moves only the effects.
    let moves_effects = |row: &&Setting| {
        let is_depth = row.short_key().starts_with("to.") && row.slot().is_none();
        row.knob.is_some()
            || is_depth
            || ["mix", "fx.filter", "polarity"].contains(&row.short_key())
    };
    let of_effects = Vec::from_iter(allowed.iter().copied().filter(moves_effects));
    let setting = prop_oneof![3 => prop::sample::select(allowed), 1 => prop::sample::select(heard)];
    let entries = prop_oneof![
        2 => vec((0..SCENES, setting, 0.0..=1.0), 1..32),
        1 => vec((0..SCENES, prop::sample::select(of_effects), 0.0..=1.0), 1..64),
    ];
    let song = (entries, vec(any_stretch(), 1..12));
    (patches, prop::option::weighted(0.67, song)).prop_map(|(Drawn(mut settings), song)| {
        let (entries, stretches) = song.unwrap_or_default();
        for (scene, setting, travel) in entries {
            scenes::set(&mut settings, scene, setting, setting.from_travel(travel)).unwrap();
        }
        stretches.into_iter().for_each(|stretch| settings.scenes.add_stretch(stretch).unwrap());
        Drawn(settings)
    })
}

/// Any patch with any scenes.
pub fn any_song() -> impl Strategy<Value = Drawn> {
    arranged(any_patch(), &[])
}

/// A [`timeline_patch`] with scenes that keep it so. No scene changes whether a lane is on, or on
/// which port, channel or kind of message it is heard.
pub fn timeline_song() -> impl Strategy<Value = Drawn> {
    arranged(
        timeline_patch(),
        &["react.amount", "midi.follow", "on", "cv", "midi.channel", "midi.send"],
    )
}

pub fn sample_rate() -> impl Strategy<Value = f64> {
    prop::sample::select(vec![8_000.0, 44_100.0, 48_000.0, 96_000.0, 768_000.0])
}

pub fn tempo() -> impl Strategy<Value = f64> {
    prop_oneof![Just(120.0), Just(128.0), 20.0..999.0]
}

/// Block sizes to take in turn, empty blocks among them.
pub fn block_sizes() -> impl Strategy<Value = Vec<usize>> {
    vec(prop_oneof![0..3_usize, 0..70_usize, 0..1500_usize], 1..12)
        .prop_map(|sizes| [sizes, vec![1]].concat())
}
