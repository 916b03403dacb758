//! The words on a plot that say what was rendered.

use fermata_dsp::Settings;

use crate::song::Song;
use crate::span::Span;

/// Such as "120 BPM · 48000 Hz".
pub(super) fn render(song: &Song, span: &Span) -> String {
    format!("{} · {} Hz", crate::render::summary::tempo(song, span), span.sample_rate)
}

/// Such as "SM at 1/16 → cutoff, CC 74".
pub(super) fn lane(settings: &Settings, lane: usize) -> String {
    let prefix = format!("lane{}.", lane + 1);
    let shown = |key: &str| {
        let setting = fermata_patch::find(&format!("{prefix}{key}"));
        setting.map(|setting| setting.format(setting.get(settings))).unwrap_or_default()
    };
    let source = match shown("source").as_str() {
        "rline" => "R-Line".to_owned(),
        initials if initials.len() == 2 => initials.to_uppercase(),
        word => word.to_owned(),
    };
    let rate = shown(if shown("clock") == "sync" { "division" } else { "rate_hz" });
    let effects = fermata_patch::settings().iter().filter(|setting| setting.get(settings) != 0.0);
    let effects =
        effects.filter_map(|setting| setting.key.strip_prefix(&prefix)?.strip_prefix("to."));
    let mut targets: Vec<_> = effects.map(str::to_owned).collect();
    match shown("midi.send").as_str() {
        "off" => {}
        "cc" | "cc14" => targets.push(format!("CC {}", shown("midi.cc"))),
        "note" => targets.push("notes (gates below)".to_owned()),
        other => targets.push(other.to_owned()),
    }
    let link = settings.linked_lane(lane).map(|other| format!(", linked to lane {}", other + 1));
    let react = (settings.lanes[lane].react.amount > 0.0)
        .then(|| format!(", reacting to {}", shown("react.feature")));
    let influences: String = link.into_iter().chain(react).collect();
    let arrow = if targets.is_empty() { "" } else { " → " };
    format!("{source} at {rate}{influences}{arrow}{}", targets.join(", "))
}
