//! Every parameter's one value, which the editor shows, the song saves and the engine plays.
//!
//! The editor writes here at once and tells the host afterwards, so nothing waits for a host that
//! has stopped processing. Until the host has been told, whatever it says of that parameter is
//! older than the edit, and is ignored. Any thread may do any of this, without a lock.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use atomic_float::AtomicF32;
use fermata_dsp::Settings;
use nice_plug_egui::RepaintNotifier;

use super::{Changes, Parameter};

/// In place of a block's number: an edit that the host has not been told of.
const UNREPORTED: u32 = u32::MAX;
/// In place of a block's number: the value is not the editor's.
const NO_EDIT: u32 = u32::MAX - 1;

/// What the host must be told of an edit, in this order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Report {
    Begin,
    /// Normalized.
    Value(f32),
    End,
}

#[derive(Default)]
struct Slot {
    /// The plain number, and the block during which it was reported. They change as one.
    state: AtomicU64,
    /// The host's modulation, normalized. It is heard and never saved.
    modulation: AtomicF32,
    /// Whether the user has taken hold of it since the last report, and whether they still hold it.
    was_touched: AtomicBool,
    is_held: AtomicBool,
    /// Whether the host has been told of a gesture's beginning and not its end.
    is_open_in_host: AtomicBool,
}

fn pack(plain: f32, block: u32) -> u64 {
    u64::from(block) << 32 | u64::from(plain.to_bits())
}

fn unpack(state: u64) -> (f32, u32) {
    (f32::from_bits(state as u32), (state >> 32) as u32)
}

pub struct Values {
    slots: Box<[Slot]>,
    /// What the audio thread has yet to play.
    pub(super) unplayed: Changes,
    unreported: Changes,
    /// The number of the host's latest block.
    block: AtomicU32,
    pub repaint: RepaintNotifier,
}

impl Values {
    pub fn new(start: &Settings) -> Self {
        let slot = |one: &Parameter| Slot {
            state: pack(one.plain(one.setting.get(start)), NO_EDIT).into(),
            ..Slot::default()
        };
        let all = Parameter::all();
        Self {
            slots: all.iter().map(slot).collect(),
            unplayed: Changes::new(all.len()),
            unreported: Changes::new(all.len()),
            block: AtomicU32::new(0),
            repaint: RepaintNotifier::new(),
        }
    }

    /// The plain number that the user or their automation set.
    pub fn get(&self, parameter: &Parameter) -> f32 {
        unpack(self.slot(parameter).state.load(Acquire)).0
    }

    /// A plain number with the host's modulation of its parameter.
    pub fn modulated(&self, parameter: &Parameter, plain: f32) -> f32 {
        match self.slot(parameter).modulation.load(Relaxed) {
            0.0 => plain,
            offset => parameter.denormalize(parameter.normalize(plain) + offset),
        }
    }

    /// Replaces the value, and any edit of it.
    pub fn load(&self, parameter: &Parameter, plain: f32) {
        self.slot(parameter).state.store(pack(plain, NO_EDIT), Release);
        self.play(parameter);
    }

    /// Has the audio thread take up the present value.
    pub fn play(&self, parameter: &Parameter) {
        self.unplayed.mark(parameter.index());
        self.repaint.request_repaint();
    }

    pub fn modulate(&self, parameter: &Parameter, offset: f32) {
        self.slot(parameter).modulation.store(offset, Relaxed);
        self.play(parameter);
    }

    /// Call this before taking anything from a block. Blocks never overlap.
    #[inline]
    pub fn begin_block(&self) {
        self.block.store((self.block.load(Relaxed) + 1) % NO_EDIT, Release);
    }

    /// Takes a value from the present block, unless that began before the host heard of an edit.
    /// Says whether it did, in which case the caller plays it.
    pub fn automate(&self, parameter: &Parameter, plain: f32) -> bool {
        self.take_from_host(parameter, plain, self.block.load(Relaxed))
    }

    /// Takes a value from the host's UI thread, unless the host has yet to hear of an edit. It is
    /// shown and saved. Whether it is played is up to the caller.
    pub fn show(&self, parameter: &Parameter, plain: f32) -> bool {
        self.take_from_host(parameter, plain, UNREPORTED)
    }

    fn take_from_host(&self, parameter: &Parameter, plain: f32, stale_block: u32) -> bool {
        let replace = |state: u64| {
            let (_, block) = unpack(state);
            (block != UNREPORTED && block != stale_block).then_some(pack(plain, block))
        };
        let before = self.slot(parameter).state.fetch_update(AcqRel, Acquire, replace);
        self.repaint.request_repaint_with(before.is_ok_and(|state| unpack(state).0 != plain));
        before.is_ok()
    }

    pub fn begin_edit(&self, parameter: &Parameter) {
        let slot = self.slot(parameter);
        slot.is_held.store(true, Release);
        slot.was_touched.store(true, Release);
        self.unreported.mark(parameter.index());
    }

    pub fn edit(&self, parameter: &Parameter, plain: f32) {
        self.slot(parameter).state.store(pack(plain, UNREPORTED), Release);
        self.play(parameter);
        self.unreported.mark(parameter.index());
    }

    pub fn end_edit(&self, parameter: &Parameter) {
        if self.slot(parameter).is_held.swap(false, AcqRel) {
            self.unreported.mark(parameter.index());
        }
    }

    /// Tells the host of every edit since the last call, each parameter's latest value alone, so
    /// that there is no queue to fill up. What `tell` refuses is told again next time.
    #[inline]
    pub fn report(&self, mut tell: impl FnMut(&Parameter, Report) -> bool) {
        self.unreported.drain(|index| {
            let parameter = &Parameter::all()[index];
            if !self.report_one(&self.slots[index], parameter, &mut |what| tell(parameter, what)) {
                self.unreported.mark(index);
            }
        });
    }

    fn report_one(
        &self,
        slot: &Slot,
        parameter: &Parameter,
        tell: &mut dyn FnMut(Report) -> bool,
    ) -> bool {
        // Read before the value, so that a gesture never ends ahead of its last one.
        let is_held = slot.is_held.load(Acquire);
        let is_edited = unpack(slot.state.load(Acquire)).1 == UNREPORTED;
        let has_news = slot.was_touched.swap(false, AcqRel) || is_edited;
        if has_news && !slot.is_open_in_host.swap(true, Relaxed) && !tell(Report::Begin) {
            slot.is_open_in_host.store(false, Relaxed);
            slot.was_touched.store(true, Release);
            return false;
        }

        // Stamped before the host is told, so that nothing it says afterwards is taken for stale.
        let stamp = |state: u64| {
            let (plain, block) = unpack(state);
            (is_edited && block == UNREPORTED).then(|| pack(plain, self.block.load(Acquire)))
        };
        if let Ok(edit) = slot.state.fetch_update(AcqRel, Acquire, stamp)
            && !tell(Report::Value(parameter.normalize(unpack(edit).0)))
        {
            slot.state.fetch_or(pack(0.0, UNREPORTED), AcqRel);
            return false;
        }

        if !is_held && slot.is_open_in_host.swap(false, Relaxed) && !tell(Report::End) {
            slot.is_open_in_host.store(true, Relaxed);
            return false;
        }
        true
    }

    fn slot(&self, parameter: &Parameter) -> &Slot {
        &self.slots[parameter.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::Report::{Begin, End, Value};
    use super::*;

    fn mix() -> (Values, &'static Parameter) {
        (Values::new(&Settings::default()), Parameter::of(fermata_patch::find("mix").unwrap()))
    }

    /// What a host with room for so many reports is told.
    fn reports(values: &Values, room: usize) -> Vec<Report> {
        let mut told = Vec::new();
        values.report(|_, report| (told.len() < room).then(|| told.push(report)).is_some());
        told
    }

    #[test]
    fn a_host_that_looks_late_hears_one_whole_gesture_with_the_last_value() {
        let (values, mix) = mix();
        for step in 0..10_000 {
            values.begin_edit(mix);
            values.edit(mix, step as f32 / 20_000.0);
            values.end_edit(mix);
        }
        assert_eq!(reports(&values, 9), [Begin, Value(0.49995), End]);
        assert_eq!(reports(&values, 9), []);
    }

    #[test]
    fn what_a_host_has_no_room_for_is_told_later_and_once() {
        for room in 0..3 {
            let (values, mix) = mix();
            values.begin_edit(mix);
            values.edit(mix, 0.25);
            values.end_edit(mix);
            let told = [reports(&values, room), reports(&values, 9)].concat();
            assert_eq!(told, [Begin, Value(0.25), End]);
        }
    }

    #[test]
    fn a_block_that_began_before_the_host_heard_of_an_edit_cannot_undo_it() {
        let (values, mix) = mix();
        values.begin_edit(mix);
        values.edit(mix, 0.25);
        values.begin_block();
        assert!(!values.automate(mix, 0.5) && !values.show(mix, 0.5));
        assert_eq!(reports(&values, 9), [Begin, Value(0.25)]);
        assert!(!values.automate(mix, 0.5));
        assert_eq!(values.get(mix), 0.25);

        values.begin_block();
        assert!(values.automate(mix, 0.75));
        assert_eq!(values.get(mix), 0.75);
    }

    #[test]
    fn a_load_replaces_an_edit_that_the_host_has_not_heard_of() {
        let (values, mix) = mix();
        values.begin_edit(mix);
        values.edit(mix, 0.25);
        values.end_edit(mix);
        values.load(mix, 0.5);
        assert_eq!((reports(&values, 9), values.get(mix)), (vec![Begin, End], 0.5));
    }
}
