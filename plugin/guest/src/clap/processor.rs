//! An active CLAP, as the audio thread sees it.

use std::sync::Arc;

use super::playing::Shared;
use crate::processor::{Call, Ports, Processor, Value};

pub(super) struct ClapProcessor {
    pub shared: Arc<Shared>,
    ports: Ports,
    latency: usize,
    /// The values of calls that had to be skipped, which happens if the DAW resumes just as the
    /// main thread is flushing. They are sent with the next call. So is `late_midi`, so that no
    /// note hangs.
    late_values: Vec<Value>,
    late_midi: Vec<[u8; 3]>,
    owes_reset: bool,
}

impl ClapProcessor {
    pub fn new(shared: Arc<Shared>, ports: Ports, latency: usize) -> Self {
        Self {
            shared,
            ports,
            latency,
            late_values: Vec::with_capacity(Call::MAX_VALUES),
            late_midi: Vec::with_capacity(Call::MAX_MIDI),
            owes_reset: false,
        }
    }

    fn try_process(&mut self, call: &mut Call) -> Option<bool> {
        let shared = &*self.shared;
        let mut lock = shared.try_lock()?;
        let playing = lock.as_mut()?;
        shared.requests.as_audio_thread(|| {
            if std::mem::take(&mut self.owes_reset) {
                playing.reset();
            }
            playing.process(shared, call, (&self.late_values, &self.late_midi))
        })
    }

    fn keep_for_later(&mut self, call: &Call) {
        self.late_values.retain(|late| call.values.iter().all(|value| value.id != late.id));
        let room = Call::MAX_VALUES - self.late_values.len();
        self.late_values.extend(call.values.iter().take(room));
        let room = Call::MAX_MIDI - self.late_midi.len();
        self.late_midi.extend(call.midi.iter().take(room).map(|event| event.bytes));
    }
}

impl Processor for ClapProcessor {
    fn ports(&self) -> Ports {
        self.ports
    }

    fn latency(&self) -> usize {
        self.latency
    }

    fn process(&mut self, mut call: Call<'_>) -> bool {
        let Some(has_succeeded) = self.try_process(&mut call) else {
            self.keep_for_later(&call);
            return false;
        };
        self.late_values.clear();
        self.late_midi.clear();
        has_succeeded
    }

    fn reset(&mut self) {
        self.late_midi.clear();
        let mut lock = self.shared.try_lock();
        self.owes_reset = lock.is_none();
        if let Some(Some(playing)) = lock.as_deref_mut() {
            self.shared.requests.as_audio_thread(|| playing.reset());
        }
    }
}
