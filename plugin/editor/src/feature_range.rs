//! The text of a lane's `react.low` and `react.high`. The two are stored as parts of the feature's
//! range, but are shown and typed in decibels if the feature is a level.

use fermata_dsp::table::Unit;
use fermata_patch::Setting;

use crate::handles::lane;
use crate::session::Session;

/// The levels in dBFS that `setting` stands for at 0 and 1, if it is shown in decibels.
fn range_db(session: &Session, setting: &Setting) -> Option<(f64, f64)> {
    let is_end = lane::REACT_LOW.is(setting) || lane::REACT_HIGH.is(setting);
    session.lane(setting.lane.filter(|_| is_end)?).react.feature.range_db()
}

/// The text of `setting` at `value`, to a tenth of a decibel, or `None` if the setting is not shown
/// in decibels.
pub fn format_db(session: &Session, setting: &Setting, value: f64) -> Option<String> {
    let (bottom, top) = range_db(session, setting)?;
    Some(format!("{} dB", ((bottom + value * (top - bottom)) * 10.0).round() / 10.0))
}

/// The value of `setting` for a typed level, such as `-24` or `-24 dB`. Returns `None` for any other
/// text, and if the setting is not shown in decibels.
pub fn parse_db(session: &Session, setting: &Setting, text: &str) -> Option<f64> {
    let (bottom, top) = range_db(session, setting)?;
    let db = Unit::Db.parse(&text.trim().to_lowercase())?;
    Some(setting.snap((db - bottom) / (top - bottom)))
}
