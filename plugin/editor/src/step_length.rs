//! Converts between a lane's steps and the song's beats and bars.

use fermata_dsp::settings::ClockMode;
use fermata_dsp::table::Unit;
use fermata_patch::Setting;

use crate::session::Session;

/// A free lane's rate is converted at the present tempo.
pub fn steps_per_beat(session: &Session, lane: usize) -> f64 {
    let own = session.settings().clock_of(lane);
    match own.clock {
        ClockMode::Sync => own.division.steps_per_beat(),
        ClockMode::Free => own.rate_hz * 60.0 / session.live.snapshot.tempo,
    }
}

pub fn steps_per_bar(session: &Session, lane: usize) -> f64 {
    steps_per_beat(session, lane) * session.bars().meter().bar_beats()
}

/// Reads lower-case text such as "2 bars" or "1 beat" for a lane's setting that counts steps.
/// Returns `None` for any other text or setting, and for a length outside the setting's range.
pub fn parse(session: &Session, setting: &Setting, text: &str) -> Option<f64> {
    let lane = setting.lane.filter(|_| setting.unit == Unit::Steps)?;
    let text = text.strip_suffix('s').unwrap_or(text);
    let (count, steps) = match text.strip_suffix("bar") {
        Some(count) => (count, steps_per_bar(session, lane)),
        None => (text.strip_suffix("beat")?, steps_per_beat(session, lane)),
    };
    let (low, high) = setting.range();
    Some(Unit::None.parse(count.trim())? * steps).filter(|steps| (low..=high).contains(steps))
}
