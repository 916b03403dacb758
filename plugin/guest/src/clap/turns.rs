//! Decides which of a plugin's parameter events are *turns*: real changes, made by the user or by
//! the plugin. The others are readings of meters, or *echoes*, which only repeat a value that
//! Fermata sent.
//!
//! A turn can move a slot's resting value, which is its value before the lanes are added. If an
//! echo were mistaken for a turn, the new value would be sent and echoed again, and the knob would
//! drift.

use std::sync::Arc;

use clack_host::events::event_types::ParamValueEvent;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

use super::values::Table;
use crate::backend::News;
use crate::processor::Value;

/// How long after Fermata sends a value the plugin may still echo it back, in frames: about a
/// quarter of a second at 48 kHz. Some plugins echo late, from their window's timer.
const ECHO_FRAMES: u64 = 12_000;
/// The largest rounding error from storing a normalized value in an `f32`, with a margin.
const ROUNDING: f64 = 1e-6;

/// Creates the events that set parameters. It remembers the values sent, so that it can recognise
/// them when the plugin echoes them back.
pub(super) struct Turns {
    table: Arc<Table>,
    /// One for each of the table's entries.
    histories: Vec<History>,
    now: Moment,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Moment {
    call: u64,
    frame: u64,
}

#[derive(Clone, Copy, Default)]
struct History {
    is_grabbed: bool,
    last_sent: Option<Moment>,
    /// The lowest and highest value sent to the parameter since the last gap of more than
    /// `ECHO_FRAMES` in sending.
    span: (f64, f64),
}

impl History {
    fn was_sent_lately(&self, now: Moment) -> bool {
        self.last_sent.is_some_and(|sent| now.frame - sent.frame <= ECHO_FRAMES)
    }
}

impl Turns {
    pub fn new(table: Arc<Table>) -> Self {
        let histories = vec![History::default(); table.entries.len()];
        Self { table, histories, now: Moment::default() }
    }

    /// Creates the event that sets a parameter at the start of this call, and records the value as
    /// sent. Returns `None` if the parameter is unknown or cannot be set.
    pub fn send(&mut self, value: Value) -> Option<ParamValueEvent> {
        let index = self.table.index_of(value.id)?;
        let (entry, history) = (&self.table.entries[index], &mut self.histories[index]);
        let plain = entry.plain(value.normalized).filter(|_| !entry.is_meter)?;
        let sent = entry.normalized(plain)?;
        let (low, high) =
            if history.was_sent_lately(self.now) { history.span } else { (sent, sent) };
        history.span = (low.min(sent), high.max(sent));
        history.last_sent = Some(self.now);
        entry.known.set(sent);
        // The event carries no cookie (the plugin's own pointer to the parameter). CLAP allows
        // that, and a stale cookie would crash the plugin.
        Some(ParamValueEvent::new(0, entry.id, Pckn::match_all(), plain))
    }

    /// Turns one of the plugin's events into a report of a gesture or of a real parameter change.
    /// Returns `None` for any other event, including an echo of a value that Fermata sent.
    pub fn hear(&mut self, event: &CoreEventSpace) -> Option<News> {
        let id = match event {
            CoreEventSpace::ParamGestureBegin(event) => event.param_id(),
            CoreEventSpace::ParamGestureEnd(event) => event.param_id(),
            CoreEventSpace::ParamValue(event) => event.param_id(),
            _ => None,
        }?
        .get();
        let index = self.table.index_of(id).filter(|&index| !self.table.entries[index].is_meter)?;
        let (entry, history) = (&self.table.entries[index], &mut self.histories[index]);
        let CoreEventSpace::ParamValue(event) = event else {
            history.is_grabbed = matches!(event, CoreEventSpace::ParamGestureBegin(_));
            return Some(if history.is_grabbed { News::Grabbed(id) } else { News::Released(id) });
        };

        let normalized = entry.normalized(event.value())?;
        let is_within = |(low, high)| (low - ROUNDING..=high + ROUNDING).contains(&normalized);
        let is_known = entry.known.get().is_some_and(|known| is_within((known, known)));
        let was_just_sent = history.last_sent == Some(self.now);
        let is_echo = if history.is_grabbed {
            is_known && was_just_sent
        } else {
            // A plugin may round the value that it was sent, so any value that it reports in that
            // same call counts as an echo.
            let is_late_echo = history.was_sent_lately(self.now) && is_within(history.span);
            is_known || was_just_sent || is_late_echo
        };
        if is_echo {
            return None;
        }
        entry.known.set(normalized);
        // This change supersedes the values sent in earlier calls, so forget them. If the knob goes
        // back to one of those values, that is a real change and not an echo.
        history.last_sent = history.last_sent.filter(|_| was_just_sent);
        Some(News::Turned(Value { id, normalized }))
    }

    /// Advances the count of calls and frames, after a call in which the plugin processed `frames`.
    pub fn end_call(&mut self, frames: usize) {
        self.now = Moment { call: self.now.call + 1, frame: self.now.frame + frames as u64 };
    }

    /// The number of frames that have been played.
    pub fn frames(&self) -> u64 {
        self.now.frame
    }
}

#[cfg(test)]
mod tests {
    use clack_extensions::params::{ParamInfo, ParamInfoFlags};
    use clack_host::events::event_types::ParamGestureBeginEvent;

    use super::super::values::Entry;
    use super::*;

    const ID: ClapId = ClapId::new(7);

    /// A `Turns` for a plugin whose only parameter runs from 0 to 1.
    fn turns(flags: ParamInfoFlags) -> Turns {
        let info = ParamInfo {
            id: ID,
            flags,
            cookie: Default::default(),
            name: b"Gain",
            module: b"",
            min_value: 0.0,
            max_value: 1.0,
            default_value: 0.0,
        };
        Turns::new(Arc::new(Table::of(vec![Entry::new(&info)])))
    }

    fn send(turns: &mut Turns, normalized: f64) {
        assert!(turns.send(Value { id: ID.get(), normalized }).is_some());
    }

    fn is_turn(turns: &mut Turns, value: f64) -> bool {
        let event = ParamValueEvent::new(0, ID, Pckn::match_all(), value);
        turns.hear(&CoreEventSpace::ParamValue(&event)).is_some()
    }

    #[test]
    fn an_echo_is_no_turn_even_if_it_is_rounded_or_late() {
        let mut turns = turns(ParamInfoFlags::empty());
        for value in [0.1, 0.23, 0.3] {
            send(&mut turns, value);
            assert!(!is_turn(&mut turns, 0.2));
            turns.end_call(32);
        }
        assert!(!is_turn(&mut turns, 0.23));
        turns.end_call(48_000);
        assert!(!is_turn(&mut turns, f64::from(0.3_f32)));
        assert!(is_turn(&mut turns, 0.23));
    }

    #[test]
    fn the_guest_may_turn_a_knob_away_from_what_was_sent_and_back() {
        let mut turns = turns(ParamInfoFlags::empty());
        send(&mut turns, 0.5);
        turns.end_call(32);
        assert_eq!([0.9, 0.9, 0.5].map(|value| is_turn(&mut turns, value)), [true, false, true]);
    }

    #[test]
    fn the_user_may_turn_a_knob_that_a_lane_is_moving() {
        let mut turns = turns(ParamInfoFlags::empty());
        let grab = ParamGestureBeginEvent::new(0, ID);
        assert_eq!(turns.hear(&CoreEventSpace::ParamGestureBegin(&grab)), Some(News::Grabbed(7)));
        for sent in [0.0, 1.0] {
            send(&mut turns, sent);
            assert_eq!([sent, 0.5].map(|value| is_turn(&mut turns, value)), [false, true]);
            turns.end_call(32);
        }
    }

    #[test]
    fn a_meter_is_no_turn() {
        assert!(!is_turn(&mut turns(ParamInfoFlags::IS_READONLY), 0.5));
    }
}
