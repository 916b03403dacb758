//! Makes Fermata JACK's timebase master, so that other programs follow its tempo.
//!
//! Fermata asks to be the master only once the user has changed the tempo in its window, and never
//! takes the place of another master. Another program can take Fermata's place at any time, and JACK
//! does not say when that happens. So Fermata remembers the positions that it has written, and any
//! other position means that there is another master.

use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};

use jack::jack_sys as sys;
use jack::{Client, TransportBBT};

use super::tempo_line::TempoLine;
use super::wishes::Number;

const BEATS_A_BAR: u64 = 4;
const TICKS_A_BEAT: u64 = 1920;
/// How many written positions are remembered. One comes back a cycle after it was written, or a
/// little later if the server is busy.
const REMEMBERED: usize = 4;

#[derive(Default)]
pub struct Timebase {
    /// The song's [`TempoLine`]. JACK asks for positions on the audio thread, which also writes
    /// these, so the three always belong together.
    line: [Number; 3],
    /// The [`fingerprint`] of each of the last positions that Fermata wrote.
    written: [AtomicU64; REMEMBERED],
    count: AtomicUsize,
    is_wanted: AtomicBool,
    is_master: AtomicBool,
}

impl Timebase {
    /// It is never freed, because JACK may call it until the process ends.
    pub fn new() -> &'static Self {
        Box::leak(Box::default())
    }

    pub fn set_line(&self, line: TempoLine) {
        let numbers = [line.seconds, line.beats, line.tempo];
        self.line.iter().zip(numbers).for_each(|(shared, number)| shared.set(number));
    }

    /// Has the next call of [`follow`](Self::follow) ask JACK to make Fermata the master.
    pub fn want(&self) {
        self.is_wanted.store(true, SeqCst);
    }

    pub fn is_master(&self) -> bool {
        self.is_master.load(SeqCst)
    }

    /// Whether Fermata wrote a position that JACK reports. If not, it is no longer the master.
    pub fn recognises(&self, bbt: &TransportBBT) -> bool {
        let beats = (bbt.bar as u64 - 1) * BEATS_A_BAR + bbt.beat as u64 - 1;
        let print = fingerprint(beats * TICKS_A_BEAT + bbt.tick as u64, bbt.bpm);
        let is_own = self.written.iter().any(|written| written.load(SeqCst) == print);
        self.is_master.fetch_and(is_own, SeqCst);
        is_own
    }

    /// Asks to be the master, if that is wanted. Do not call this from a callback.
    pub fn follow(&'static self, client: &Client) {
        unsafe extern "C" fn fill(
            _: sys::jack_transport_state_t,
            _: sys::jack_nframes_t,
            position: *mut sys::jack_position_t,
            _: c_int,
            this: *mut c_void,
        ) {
            // SAFETY: JACK lends the position for the call, and passes on the argument that
            // `follow` gave it, which lasts for ever.
            unsafe { (*this.cast::<Timebase>()).fill(&mut *position) }
        }
        const UNLESS_THERE_IS_ONE: c_int = 1;

        if self.is_wanted.swap(false, SeqCst) && !self.is_master() {
            let this = ptr::from_ref(self).cast_mut().cast();
            // SAFETY: the client is open, and the callback changes its argument only by atomics.
            let code = unsafe {
                sys::jack_set_timebase_callback(client.raw(), UNLESS_THERE_IS_ONE, Some(fill), this)
            };
            self.is_master.store(code == 0, SeqCst);
        }
    }

    /// Writes the bar, the beat and the tempo for the frame that `position` has.
    fn fill(&self, position: &mut sys::jack_position_t) {
        let [Some(seconds), Some(beats), Some(tempo)] = self.line.each_ref().map(Number::get)
        else {
            return;
        };
        let now = f64::from(position.frame) / f64::from(position.frame_rate.max(1));
        let beats = TempoLine { seconds, beats, tempo }.beats_at(now);
        let ticks = (beats * TICKS_A_BEAT as f64 + 1e-6) as u64;
        let bars = ticks / (TICKS_A_BEAT * BEATS_A_BAR);
        // JACK counts bars and beats from 1.
        position.valid = sys::JackPositionBBT;
        position.bar = bars as i32 + 1;
        position.beat = (ticks / TICKS_A_BEAT % BEATS_A_BAR) as i32 + 1;
        position.tick = (ticks % TICKS_A_BEAT) as i32;
        position.bar_start_tick = (bars * BEATS_A_BAR * TICKS_A_BEAT) as f64;
        (position.beats_per_bar, position.beat_type) = (BEATS_A_BAR as f32, 4.0);
        (position.ticks_per_beat, position.beats_per_minute) = (TICKS_A_BEAT as f64, tempo);
        let place = self.count.fetch_add(1, SeqCst) % REMEMBERED;
        self.written[place].store(fingerprint(ticks, tempo), SeqCst);
    }
}

/// One number that stands for a position and a tempo. It is never 0 in a song of any real length.
fn fingerprint(ticks: u64, tempo: f64) -> u64 {
    ticks ^ tempo.to_bits()
}
