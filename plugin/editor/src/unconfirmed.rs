//! Changes that have been sent to the host and have not come back.
//!
//! The standalone applies a change with its next block of audio. Until then the editor shows the
//! change, or its knobs would spring back. The plugins take changes at once, and have none here.

use fermata_dsp::Settings;
use fermata_patch::Setting;

/// For this long, other values from the host are taken for echoes of earlier changes.
const ECHO_SECONDS: f64 = 1.0;

struct Sent {
    setting: &'static Setting,
    value: f64,
    echoes_until_seconds: f64,
    /// The host's value and song position when the echoes were last heard.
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

    /// Forgets each change that the host has taken, or has moved on without.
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

    /// How soon [`Self::settle`] may decide otherwise with no news from the host.
    pub fn due_in_seconds(&self, now_seconds: f64) -> Option<f64> {
        let latest = self.0.last()?;
        Some(latest.echoes_until_seconds - now_seconds).filter(|seconds| *seconds > 0.0)
    }
}
