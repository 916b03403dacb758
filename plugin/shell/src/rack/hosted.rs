//! One loaded guest. This activates the guest for the audio thread, and takes it back from that
//! thread to deactivate it.

use std::sync::Arc;

use fermata_dsp::guest::Place;
use fermata_guest::{Guest, News, Playing, Ports, Setup, activate_until_settled};

use super::handover::Handover;

pub struct Hosted {
    pub guest: Guest,
    handover: Arc<Handover>,
    /// How the guest was last asked to be activated, and the outcome.
    activation: Option<(Setup, Result<Active, String>)>,
    is_offline: bool,
    /// The user's gestures and changes that the guest reported while it was being activated or
    /// switched to or from bouncing. The next call of `idle` returns them.
    kept_news: Vec<News>,
}

#[derive(Clone, Copy)]
struct Active {
    ports: Ports,
    latency: usize,
}

impl Hosted {
    pub fn new(guest: Guest, handover: Arc<Handover>) -> Self {
        Self { guest, handover, activation: None, is_offline: false, kept_news: Vec::new() }
    }

    /// Whether the guest is up to date with `setup`: it has been activated with that setup or has
    /// refused it, or it is inactive and `setup` is `None`.
    pub fn has_followed(&self, setup: Option<Setup>) -> bool {
        self.activation.as_ref().map(|(setup, _)| *setup) == setup
    }

    /// Tells the guest whether the host is bouncing. Returns whether the guest needs a restart in
    /// order to change mode, as an active VST3 does.
    pub fn set_offline(&mut self, is_offline: bool) -> bool {
        if std::mem::replace(&mut self.is_offline, is_offline) == is_offline {
            return false;
        }
        self.guest.set_offline(is_offline);
        asks_for_restart(&mut self.guest, &mut self.kept_news)
    }

    /// Runs the guest's timers, and returns what the guest has reported since the last call.
    pub fn idle(&mut self) -> Vec<News> {
        [std::mem::take(&mut self.kept_news), self.guest.idle()].concat()
    }

    /// Activates the guest, and returns what the audio thread needs to play it. Returns `None` if
    /// the guest refuses.
    pub fn activate(&mut self, setup: Setup) -> Option<Playing> {
        let activated = activate_until_settled(
            &mut self.guest,
            |guest| guest.activate(setup),
            |guest, _| asks_for_restart(guest, &mut self.kept_news),
        );
        let playing = activated.map(Playing::new).map_err(|error| error.to_string());
        let active = |one: &Playing| Active { ports: one.ports(), latency: one.latency() };
        self.activation = Some((setup, playing.as_ref().map(active).map_err(String::clone)));
        playing.ok()
    }

    /// Takes the guest off the audio thread, after fading it out if `fades`, and deactivates it.
    pub fn deactivate(&mut self, fades: bool) {
        if self.activation.take().is_some()
            && let Some(playing) = self.handover.take(fades)
        {
            self.guest.deactivate(playing.into_processor());
        }
    }

    /// Why the guest could not be activated.
    pub fn refusal(&self) -> Option<&String> {
        self.activation.as_ref()?.1.as_ref().err()
    }

    pub fn latency(&self) -> usize {
        self.active().map_or(0, |(_, active)| active.latency)
    }

    fn active(&self) -> Option<(Setup, Active)> {
        let (setup, active) = self.activation.as_ref()?;
        Some((*setup, *active.as_ref().ok()?))
    }

    /// Messages for the editor to show about how this guest is being played, such as its latency
    /// and any faults. `place` is the guest's place in the signal path.
    pub fn notes(&self, place: Place) -> Vec<String> {
        let Some((setup, Active { ports, latency })) = self.active() else { return Vec::new() };
        let (is_effect, faults) = (place == Place::Effect, self.handover.faults());
        let latency_ms = 1000.0 * latency as f64 / setup.sample_rate;
        let late = format!("Latency: {latency} samples ({latency_ms:.1} ms).");
        let early = format!("{late} Fermata's own effects are early by that much.");
        let notes = [
            (faults.wrote_nan, "It wrote samples that are not numbers. They were silenced."),
            (faults.has_failed, "It reported an error while playing, and was left out meanwhile."),
            (
                is_effect && setup.channels == 2 && ports.inputs == 1,
                "It is mono: it gets the sum of left and right, and plays on both sides.",
            ),
            (
                is_effect && self.guest.info().is_instrument,
                "It is an instrument. Fermata Rack Instrument can put Fermata's effects after it.",
            ),
            (
                !is_effect && !ports.takes_notes,
                "It takes no notes, and gets no sound here. Use Fermata Rack for an effect.",
            ),
            (latency > 0, if is_effect { &late } else { &early }),
        ];
        notes.into_iter().filter(|(holds, _)| *holds).map(|(_, note)| note.to_owned()).collect()
    }
}

impl Drop for Hosted {
    fn drop(&mut self) {
        self.deactivate(false);
    }
}

/// Runs the guest's timers, and returns whether the guest asks for a restart. Reports of what the
/// user has done in the guest's window are added to `kept_news`. Other reports are dropped, because
/// they only reflect Fermata's own setting up of the guest.
fn asks_for_restart(guest: &mut Guest, kept_news: &mut Vec<News>) -> bool {
    let (news, has_window) = (guest.idle(), guest.is_window_open());
    kept_news.extend(news.iter().filter(|news| match news {
        News::Grabbed(_) | News::Released(_) => true,
        News::Turned(_) | News::Dirty => has_window,
        _ => false,
    }));
    news.contains(&News::Restart)
}
