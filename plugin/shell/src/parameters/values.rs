//! The single copy of each parameter's value, which the editor shows, the song saves and the engine
//! plays. Any thread may use it, without a lock. In this module an "edit" is any change that the
//! user makes to a parameter in the editor.
//!
//! Both the editor and the host write values. The editor stores its value at once and the host is
//! told afterwards, so that an edit works even if the host has stopped processing. The danger is
//! that the host, not yet knowing of the edit, sends an older value and undoes it. To prevent that,
//! each value shares one atomic with a stamp:
//!
//! - [`Values::edit`] stamps the value `UNREPORTED`. While it has that stamp, every value that the
//!   host sends for the parameter is ignored.
//! - [`Values::report`] tells the host, and changes the stamp to the current block's number. The
//!   host prepared that block before it knew of the edit, so the block's automation of the
//!   parameter is ignored too. Values from the host's UI thread are accepted again at once.
//! - From the next block on, automation is accepted as usual.
//!
//! The CLAP reports at the start of each block or flush. The VST3 reports on the host's UI thread.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use atomic_float::AtomicF32;
use fermata_dsp::Settings;

use super::changes::Changes;
use super::parameter::{Listing, Parameter};
use crate::repaint::Repaint;

/// The stamp on a value that the user has changed in the editor, until the host is told of the
/// change. The stamp then becomes the number of the block in which the host was told.
const UNREPORTED: u32 = u32::MAX;
/// The stamp on a value that the user has not changed since it was loaded. Automation is ignored in
/// the block whose number equals the stamp. No block has this number, so automation of such a value
/// is always accepted.
const NO_EDIT: u32 = u32::MAX - 1;

/// One message to the host about the user's change to a parameter. A gesture, such as the drag of a
/// knob, is reported as `Begin`, then the new values, then `End`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Report {
    Begin,
    /// The new value, normalized.
    Value(f32),
    End,
}

#[derive(Default)]
struct Stored {
    /// The value as a song stores it, and a stamp: the number of the block in which the host was
    /// told of the user's last change, or `UNREPORTED` or `NO_EDIT`. They are packed together so
    /// that they change atomically.
    state: AtomicU64,
    /// The host's modulation, as a normalized offset. It is played but never saved.
    modulation: AtomicF32,
    /// Whether the user has begun a gesture, such as the drag of a knob, since changes were last
    /// reported to the host. `is_held` says whether a gesture is still in progress.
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
    /// Which parameters the plugin lists for its host.
    pub listing: Listing,
    stored: Box<[Stored]>,
    /// The parameters whose new values the audio thread has not yet read.
    pub(super) unplayed: Changes,
    unreported: Changes,
    /// The number of the latest audio block, as counted by [`Self::begin_block`].
    block: AtomicU32,
    pub repaint: Repaint,
}

impl Values {
    pub fn new(start: &Settings, listing: Listing) -> Self {
        let stored = |one: &Parameter| Stored {
            state: pack(one.plain(one.setting.get(start)), NO_EDIT).into(),
            ..Stored::default()
        };
        let all = Parameter::all();
        Self {
            listing,
            stored: all.iter().map(stored).collect(),
            unplayed: Changes::new(all.len()),
            unreported: Changes::new(all.len()),
            block: AtomicU32::new(0),
            repaint: Repaint::default(),
        }
    }

    /// The value that the user or their automation set, without the host's modulation. It is a
    /// plain number, the form that a song stores.
    pub fn get(&self, parameter: &Parameter) -> f32 {
        unpack(self.stored(parameter).state.load(Acquire)).0
    }

    /// Adds the host's modulation of `parameter` to `plain`, a value in the form that a song
    /// stores.
    pub fn modulated(&self, parameter: &Parameter, plain: f32) -> f32 {
        match self.stored(parameter).modulation.load(Relaxed) {
            0.0 => plain,
            offset => parameter.denormalize(parameter.normalize(plain) + offset),
        }
    }

    /// Sets a parameter's value from a loaded state or from nice-plug, and marks it for the audio
    /// thread to read. A change from the editor that the host has not yet been told of is
    /// discarded.
    pub fn load(&self, parameter: &Parameter, plain: f32) {
        self.stored(parameter).state.store(pack(plain, NO_EDIT), Release);
        self.play(parameter);
    }

    /// Marks the parameter so that the audio thread reads its current value, and repaints the
    /// editor.
    pub fn play(&self, parameter: &Parameter) {
        self.unplayed.mark(parameter.index());
        self.repaint.request();
    }

    pub fn modulate(&self, parameter: &Parameter, offset: f32) {
        self.stored(parameter).modulation.store(offset, Relaxed);
        self.play(parameter);
    }

    /// Counts a new block. Call this before applying any of the block's automation. Blocks never
    /// overlap, so the count needs no atomic increment.
    #[inline]
    pub fn begin_block(&self) {
        self.block.store((self.block.load(Relaxed) + 1) % NO_EDIT, Release);
    }

    /// Stores a value from the current block's automation. The value is ignored if the block began
    /// before the host was told of the user's last edit to this parameter. Returns whether the
    /// value was stored, in which case the caller must pass it to the engine.
    pub fn automate(&self, parameter: &Parameter, plain: f32) -> bool {
        self.take_from_host(parameter, plain, self.block.load(Relaxed))
    }

    /// Stores a value from the host's UI thread, unless the user has made an edit to this parameter
    /// that the host has not yet been told of. Returns whether the value was stored. A stored value
    /// is shown in the editor and saved, and the caller decides whether the engine also gets it.
    pub fn show(&self, parameter: &Parameter, plain: f32) -> bool {
        self.take_from_host(parameter, plain, UNREPORTED)
    }

    fn take_from_host(&self, parameter: &Parameter, plain: f32, stale_block: u32) -> bool {
        let replace = |state: u64| {
            let (_, block) = unpack(state);
            (block != UNREPORTED && block != stale_block).then_some(pack(plain, block))
        };
        let before = self.stored(parameter).state.fetch_update(AcqRel, Acquire, replace);
        if before.is_ok_and(|state| unpack(state).0 != plain) {
            self.repaint.request();
        }
        before.is_ok()
    }

    pub fn begin_edit(&self, parameter: &Parameter) {
        let stored = self.stored(parameter);
        stored.is_held.store(true, Release);
        stored.was_touched.store(true, Release);
        self.unreported.mark(parameter.index());
    }

    pub fn edit(&self, parameter: &Parameter, plain: f32) {
        self.stored(parameter).state.store(pack(plain, UNREPORTED), Release);
        self.play(parameter);
        self.unreported.mark(parameter.index());
    }

    pub fn end_edit(&self, parameter: &Parameter) {
        if self.stored(parameter).is_held.swap(false, AcqRel) {
            self.unreported.mark(parameter.index());
        }
    }

    /// Calls `tell` to report to the host each parameter change made in the editor since the last
    /// call. Only each parameter's latest value is reported, so there is no queue that could fill
    /// up. If `tell` returns `false`, that report is repeated in the next call.
    #[inline]
    pub fn report(&self, mut tell: impl FnMut(&Parameter, Report) -> bool) {
        self.unreported.drain(|index| {
            let parameter = &Parameter::all()[index];
            if !self.report_one(&self.stored[index], parameter, &mut |what| tell(parameter, what)) {
                self.unreported.mark(index);
            }
        });
    }

    fn report_one(
        &self,
        stored: &Stored,
        parameter: &Parameter,
        tell: &mut dyn FnMut(Report) -> bool,
    ) -> bool {
        // `is_held` is read before the parameter's value, so that a gesture's end is never reported
        // before its final value.
        let is_held = stored.is_held.load(Acquire);
        let is_edited = unpack(stored.state.load(Acquire)).1 == UNREPORTED;
        let has_news = stored.was_touched.swap(false, AcqRel) || is_edited;
        if has_news && !stored.is_open_in_host.swap(true, Relaxed) && !tell(Report::Begin) {
            stored.is_open_in_host.store(false, Relaxed);
            stored.was_touched.store(true, Release);
            return false;
        }

        // The edit is marked as reported before the host is told. Otherwise a value that the host
        // sends in reply would be ignored, as if it were older than the edit.
        let stamp = |state: u64| {
            let (plain, block) = unpack(state);
            (is_edited && block == UNREPORTED).then(|| pack(plain, self.block.load(Acquire)))
        };
        if let Ok(edit) = stored.state.fetch_update(AcqRel, Acquire, stamp)
            && !tell(Report::Value(parameter.normalize(unpack(edit).0)))
        {
            stored.state.fetch_or(pack(0.0, UNREPORTED), AcqRel);
            return false;
        }

        if !is_held && stored.is_open_in_host.swap(false, Relaxed) && !tell(Report::End) {
            stored.is_open_in_host.store(true, Relaxed);
            return false;
        }
        true
    }

    fn stored(&self, parameter: &Parameter) -> &Stored {
        &self.stored[parameter.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::Report::{Begin, End, Value};
    use super::*;

    fn mix() -> (Values, &'static Parameter) {
        (
            Values::new(&Settings::default(), Listing::WithoutSlots),
            Parameter::of(fermata_patch::find("mix").unwrap()),
        )
    }

    /// The reports that a host receives if it has room for only `room` of them.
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
