//! Plays one of a host's blocks, split into parts at each change of a parameter or of the
//! transport.
//!
//! The code for each plugin format calls [`Player::begin`], adds the block's automation, notes and
//! changes of the transport, and then calls [`Player::play`].

use fermata_dsp::guest::Place;
use fermata_dsp::{Block, MidiEvent, Transport};

use crate::Processor;
use crate::automation::Automation;
use crate::bars::BarCheck;
use crate::midi::{self, Inbox, Outgoing};
use crate::parameters::Listing;
use crate::transport::{Position, TransportCheck};

/// The most transport updates that are kept for one block. Beyond this limit, a new update replaces
/// the latest one.
const POSITIONS: usize = 64;

pub struct Player<E> {
    pub processor: Processor,
    pub inbox: Inbox<E>,
    pub automation: Automation,
    /// Whether the host is bouncing (rendering offline).
    pub is_offline: bool,
    /// The song positions that the host reported for this block, each with the frame at which it
    /// applies.
    positions: Vec<(usize, Position)>,
    transport_check: TransportCheck,
    bar_check: BarCheck,
}

impl<E: Copy> Player<E> {
    /// Creates a player. `guest` is the guest's place in the signal path for a Rack, and `None` for
    /// any other plugin.
    pub fn new(guest: Option<Place>) -> Self {
        Self {
            processor: Processor::with_place(&Listing::of(guest.is_some()).default_patch(), guest),
            inbox: Inbox::new(),
            automation: Automation::new(),
            is_offline: false,
            positions: Vec::with_capacity(POSITIONS),
            transport_check: TransportCheck::default(),
            bar_check: BarCheck::default(),
        }
    }

    pub fn activate(&mut self, sample_rate: f64, channels: usize) {
        self.transport_check = TransportCheck::new(sample_rate);
        self.bar_check.repeat();
        self.processor.activate_for(sample_rate, channels);
    }

    pub fn reset(&mut self) {
        self.transport_check.reset();
        self.processor.reset();
    }

    /// Handles a panic: stops using the engine until the next activation, has the editor show
    /// `cause`, and drops the automation that was not yet applied.
    pub fn fail(&mut self, cause: String) {
        self.automation.drain().for_each(drop);
        self.processor.fail(cause);
    }

    /// Passes a block's audio through unchanged and ends the sounding notes, after an attempt to
    /// play the block has panicked. The block's incoming MIDI is not passed on.
    #[cold]
    pub fn pass_dry(&mut self, mut block: Block, mut send: impl FnMut(Outgoing<E>) -> bool) {
        let frames = block.frames();
        // The note-offs are sent at the block's last frame. Events must go out in order of time,
        // and others may already have gone out before the panic.
        let last = frames.saturating_sub(1);
        let send = &mut |message: MidiEvent| send(Outgoing::Midi(message));
        self.processor.send_endings(last, send);
        block.pass_dry(0..frames);
    }

    /// Discards the previous block's notes and positions, ready to collect a new block's.
    /// `position` is the song position at the new block's first frame.
    #[inline]
    pub fn begin(&mut self, position: Position) {
        self.inbox.clear();
        self.positions.clear();
        self.positions.push((0, position));
    }

    /// Adds a change of the transport inside the block. Changes must be added in order of time.
    pub fn move_at(&mut self, frame: usize, position: Position) {
        self.positions.truncate(POSITIONS - 1);
        self.positions.push((frame, position));
    }

    /// Plays the block, split into parts so that each automation point and each change of the
    /// transport takes effect on its own frame. `send` sends one event to the host, and returns
    /// whether the host had room for it.
    #[inline]
    pub fn play(&mut self, mut block: Block, send: impl FnMut(Outgoing<E>) -> bool) {
        let frames = block.frames();
        self.processor.begin_block(frames, self.is_offline);
        let mut points = self.automation.drain().peekable();
        let mut positions = self.positions.iter().peekable();
        let (mut messages, mut outbox) = (self.inbox.messages(), self.inbox.outbox(send));
        let (mut start, mut transport) = (0, Transport::default());
        loop {
            while let Some(point) = points.next_if(|point| point.frame as usize <= start) {
                self.processor.automate(point.parameter(), point.change());
            }
            let mut reported = None;
            while let Some((_, said)) = positions.next_if(|(frame, _)| *frame <= start) {
                reported = Some(&said.transport);
                let Transport { beats, playing, .. } = said.transport;
                let bars = said.bar.and_then(|bar| self.bar_check.follow(bar, beats, playing));
                if let Some(bars) = bars {
                    self.processor.set_bars(bars);
                }
            }
            if let Some(said) = reported.filter(|_| frames > 0) {
                transport = self.transport_check.follow(said, self.is_offline);
            }
            let next_point = points.peek().map_or(frames, |point| point.frame as usize);
            let end = positions.peek().map_or(frames, |next| next.0).min(next_point).min(frames);

            // While the song is stopped, the transport is passed again with every part of the
            // block. A change of the `stopped` setting, which says whether the lanes run on, then
            // takes effect on its exact sample.
            let transport = Some(&transport).filter(|said| reported.is_some() || !said.playing);
            let now = midi::take_part(&mut messages, end, end == frames);
            self.processor.catch_up();
            outbox.thru = self.processor.passes_midi();
            self.processor.play(transport, &mut block, start..end, now, &mut outbox);
            outbox.finish(end.max(1));
            self.transport_check.advance(end - start);
            if end == frames {
                break;
            }
            start = end;
        }
        // Apply the automation that is left, because some hosts put a ramp's last point just past
        // the end of the block.
        points.for_each(|point| self.processor.automate(point.parameter(), point.change()));
        self.processor.publish(&block);
    }
}
