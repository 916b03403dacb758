//! What Fermata Rack costs, above its guest and its lanes.
//!
//! The guest is ZaMultiCompX2, a three-band compressor. It is the only stereo plugin in Debian's
//! `zam-plugins` that has a continuous parameter for each of the 16 slots.

use std::collections::HashSet;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use clack_extensions::params::PluginParams;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::{ClapId, EventBuffer, InputEvents, OutputEvents, Pckn, PluginEntry};
use fermata_dsp::{LANES, SLOTS};
use fermata_guest::{Parameter, PluginFile, Value, find_parameter};
use fermata_patch::{FullPatch, SavedGuest, SlotParam};
use fermata_tests::clap::{Instance, Layout};

use crate::cuts::Replay;
use crate::hosted::Hosted;
use crate::measure::{PASSAGE, Time, Work, time};
use crate::plugin::{BUDGET_KIB, instances};
use crate::table::{Target, print_budget, print_times};
use crate::{BLOCK, Built, noise, patch};

/// The flag that has this program run only [`memory`].
pub const MEMORY: &str = "--rack-memory";

const FOLDER: &str = "/usr/lib/clap";
const FILE: &str = "ZaMultiCompX2.clap";
/// The guest's switches for its three compressors, which are off by default.
const SWITCHES: [&str; 3] = ["ZamComp 1 ON", "ZamComp 2 ON", "ZamComp 3 ON"];

/// Four lanes that jump and hold, and four that never stand still.
const HELD: &str = "*.on=true *.source=sm *.division=1/16";
const MOVING: &str = "*.on=true *.source=rline *.clock=free *.rate_hz=5";
/// Each slot rests in the middle of its travel, and this depth never takes it to either end.
const REST: f64 = 0.5;
const DEPTH: f64 = 0.5;

pub fn run(built: &Built) {
    // A process of its own has no freed pages to reuse, which would hide some growth.
    let mut apart = Command::new(std::env::current_exe().expect("this program has a path"));
    assert!(apart.arg(MEMORY).arg(&built.bundle).status().is_ok_and(|status| status.success()));

    let (fermata, guest) = (built.fermata(), Guest::open());
    let [mut held, mut moving] = [(HELD, LANES), (MOVING, SLOTS)].map(|(lanes, slots)| {
        let full = guest.racked(lanes, slots);
        let mut rack = Instance::from_entry(&fermata, Layout::Rack);
        rack.apply_full(&full);
        let replay = Replay::new(guest.alone(), &full.patch.settings, &guest.turned[..slots]);
        (Hosted::of(rack), replay)
    });
    let mut still = guest.alone();
    check(&mut held, &mut still, LANES);
    check(&mut moving, &mut still, SLOTS);

    let ((held, _held_replay), (moving, mut replay)) = (held, moving);
    let mean_frames = replay.mean_frames();
    let lanes_alone = |lanes| Hosted::new(&fermata, Some(&patch(lanes))).in_blocks(BLOCK);
    let entrants = [
        held.in_blocks(BLOCK),
        moving.in_blocks(BLOCK),
        still.in_blocks(BLOCK),
        lanes_alone(HELD),
        lanes_alone(MOVING),
        Work::new(BLOCK, || replay.play_block()),
    ];
    let [held, moving, guest_alone, held_lanes, moving_lanes, guest_cut] =
        time(entrants.map(|work| vec![work]));

    let apart = "the guest alone plus Fermata alone";
    let with_guest = |lanes| Time::of([guest_alone, lanes], |[guest, lanes]| guest + lanes);
    let name = "Rack with four held lanes";
    print_times(name, held, apart, with_guest(held_lanes), Target::AtMostTimes(1.15));
    let name = "Rack with 16 moving slots";
    print_times(name, moving, apart, with_guest(moving_lanes), Target::AtMostTimes(1.5));
    let cut = format!(
        "the guest alone, given the same values at the same cuts (every {mean_frames:.0} frames)"
    );
    print_times(name, moving, &cut, guest_cut, Target::None);
}

/// Prints the row for a Rack's memory.
pub fn memory(fermata: &PluginEntry) {
    let (each_kib, _) = instances(fermata, Layout::Rack);
    let name = "Memory of one Rack, with no guest and the editor closed";
    print_budget(name, each_kib, BUDGET_KIB, "KiB");
}

/// Plays the passage once, and checks that a Rack does the work that it is timed for. It must sound
/// like the guest that is given the same values directly, and not like the input or a `still` guest.
fn check((rack, replay): &mut (Hosted, Replay), still: &mut Hosted, slots: usize) {
    let distinct =
        HashSet::<_>::from_iter(replay.values.iter().map(|(id, to)| (*id, to.to_bits())));
    let count = |id: u32| distinct.iter().filter(|(other, _)| *other == id).count();
    let ids = HashSet::<_>::from_iter(replay.values.iter().map(|(id, _)| *id));
    assert_eq!(ids.into_iter().filter(|id| count(*id) > 4).count(), slots, "each slot must move");

    let (input, mut distances) = (noise(), [0.0_f32; 3]);
    for _ in 0..PASSAGE / BLOCK {
        rack.play_passage(BLOCK, None);
        still.play_passage(BLOCK, None);
        replay.play_block();
        let others = [&replay.output[..], &still.audio().outputs[0], &input];
        for (distance, other) in distances.iter_mut().zip(others) {
            let pairs = rack.audio().outputs[0].iter().zip(other);
            *distance = pairs.map(|(one, other)| (one - other).abs()).fold(*distance, f32::max);
        }
    }
    let [from_replay, from_still, from_input] = distances;
    assert!(from_input > 0.01, "the guest is not heard: {distances:?}");
    assert!(from_still > 0.01, "the slots do not turn the guest: {distances:?}");
    assert!(from_replay < 1e-4, "the Rack does not play as the guest does: {distances:?}");
}

/// The guest, with the values that it starts from whether or not it is in a Rack.
struct Guest {
    entry: PluginEntry,
    saved: Arc<SavedGuest>,
    /// The parameters for the slots: the guest's first continuous ones.
    turned: Vec<Parameter>,
    /// The events that give a directly hosted guest the values in the saved state.
    starting_values: EventBuffer,
}

impl Guest {
    fn open() -> Self {
        let path = Path::new(FOLDER).join(FILE);
        let entry = Instance::open(&path);
        let file = PluginFile::open(&path).expect("the guest's file opens");
        let info = file.plugin(None).expect("the file has a plugin");
        let mut guest = file.create(&info).expect("the guest can be created");

        let all = guest.parameters().to_vec();
        let continuous = all.iter().filter(|one| one.is_turnable && one.steps == 0);
        let turned = Vec::from_iter(continuous.take(SLOTS).cloned());
        let switches = SWITCHES.map(|name| find_parameter(&all, name, None).expect("it is there"));
        let mut starting_values = EventBuffer::new();
        let resting = turned.iter().map(|parameter| (parameter, REST));
        for (parameter, normalized) in resting.chain(switches.map(|switch| (switch, 1.0))) {
            guest.set(&[Value { id: parameter.id, normalized }]);
            let (id, plain) = (ClapId::new(parameter.id), parameter.plain(normalized));
            starting_values.push(&ParamValueEvent::new(0, id, Pckn::match_all(), plain));
        }
        let mut saved = SavedGuest::new(&info.id, FILE, &info.name);
        saved.state = guest.save().expect("the guest's state can be saved");
        Self { entry, saved: Arc::new(saved), turned, starting_values }
    }

    /// The guest, directly in the tests' host.
    fn alone(&self) -> Hosted {
        let mut instance = Instance::from_entry(&self.entry, Layout::Stereo);
        let params: PluginParams = instance.extension();
        let mut handle = instance.plugin.inactive_plugin_handle().expect("it is not yet active");
        let events = InputEvents::from_buffer(&self.starting_values);
        params.flush(&mut handle, &events, &mut OutputEvents::void());
        Hosted::of(instance)
    }

    /// A Rack's patch, in which the `lanes` share the first `slots` between them.
    fn racked(&self, lanes: &str, slots: usize) -> FullPatch {
        let mut full = FullPatch::from(patch(lanes));
        full.guest = Some(self.saved.clone());
        for (slot, parameter) in self.turned[..slots].iter().enumerate() {
            full.slot_params[slot] = Some(SlotParam::new(&parameter.name, Some(parameter.id)));
            full.patch.settings.slots[slot].set_value(REST);
            full.patch.settings.slots[slot].set_depth(slot % LANES, DEPTH);
        }
        full
    }
}
