//! Changes that have been sent to the host, but that the host does not show yet.
//!
//! The standalone applies a change with its next block of audio. Until then the editor shows the
//! new value itself, because otherwise a knob would spring back. The plugins apply changes at once,
//! and so never have unconfirmed changes.

use fermata_dsp::Settings;
use fermata_patch::Setting;

/// For this long after a change, a different value from the host is assumed to be an echo, which is
/// the host's late report of an earlier change.
const ECHO_SECONDS: f64 = 1.0;

struct Sent {
    setting: &'static Setting,
    value: f64,
    echoes_until_seconds: f64,
    /// The host's value and the song position, as last seen within `ECHO_SECONDS` of the change. If
    /// either changes after that and the host still does not show the sent value, the host is
    /// running and has ignored the change.
    last_seen: Option<(f64, f64)>,
}

#[derive(Default)]
pub struct Unconfirmed(Vec<Sent>);

impl Unconfirmed {
    pub fn add(&mut self, setting: &'static Setting, value: f64, now_seconds: f64) {
        self.0.retain(|sent| sent.setting.index != setting.index);
        let echoes_until_seconds = now_seconds + ECHO_SECONDS;
        self.0.push(Sent { setting, value, echoes_until_seconds, last_seen: None });
    }

    /// Forgets each change that the host has accepted, or has evidently ignored.
    pub fn settle(&mut self, hosts: &Settings, song_seconds: f64, now_seconds: f64) {
        self.0.retain_mut(|sent| {
            let seen = (sent.setting.get(hosts), song_seconds);
            if now_seconds < sent.echoes_until_seconds || sent.last_seen.is_none() {
                sent.last_seen = Some(seen);
            }
            seen.0 != sent.value && sent.last_seen == Some(seen)
        });
    }

    pub fn lay_over(&self, settings: &mut Settings) {
        for sent in &self.0 {
            sent.setting.set(settings, sent.value);
        }
    }

    /// The seconds left until `ECHO_SECONDS` have passed since the latest change, or `None` if
    /// there is nothing to wait for. [`Self::settle`] must run again then, even if the host reports
    /// nothing.
    pub fn due_in_seconds(&self, now_seconds: f64) -> Option<f64> {
        let latest = self.0.last()?;
        Some(latest.echoes_until_seconds - now_seconds).filter(|seconds| *seconds > 0.0)
    }
}
