//! The list of factory presets, by family.

use anyhow::{Result, ensure};
use fermata_patch::{Patch, library};

use super::table::section;

const PREFACE: &str = "\
# Factory presets

Use this list to find a preset to start from. All of them are built in. Pick one in
[the editor's](editor.md) browser, or name it with `-p` on [the command line](command-line.md).
Comments in the files in [`presets/`](../presets) explain how the less obvious presets work, and
[the glossary](glossary.md) explains words such as lane and hold. Tags such as `sm`, `qs`, `rline` and
`keys` are the short names of [the sources](sources.md) that a preset uses.

The presets that change the audio are about as loud as the dry sound, although gates and duckers are
somewhat quieter. Peaks can rise by up to 6 dB. If such a preset is tagged `drums`, try it on the
built-in drum loop: add `--demo drums` to `fermata render`.

A preset tagged `scenes` changes over several bars, or as you turn a scene's amount or play its key.
[Scenes](scenes.md) explains how. The keys are named with C4 as middle C, so C1 is MIDI note 24.

The presets for melodies, MIDI controllers and control voltages leave the audio untouched. To hear
them, [route them](routing.md) to an instrument or a knob.
";

/// A preset's first tag, and the heading that it is listed under.
const FAMILIES: [(&str, &str); 12] = [
    ("filter", "Filter motion"),
    ("gate", "Gates"),
    ("time", "Stutters, reverses and tape stops"),
    ("echo", "Echoes"),
    ("drive", "Drive"),
    ("stereo", "Stereo movement"),
    ("tape", "Tape wander"),
    ("glitch", "Glitch"),
    ("ducking", "Ducking"),
    ("melody", "Melodies"),
    ("cc", "MIDI controllers"),
    ("cv", "Control voltages"),
];

pub fn page() -> Result<String> {
    let presets = library::factory().into_iter().map(|entry| entry.patch);
    let presets = presets.collect::<Result<Vec<_>, _>>()?;
    let is_in = |preset: &Patch, family: &str| preset.tags.first().is_some_and(|tag| tag == family);
    for preset in &presets {
        let is_listed = FAMILIES.iter().any(|(family, _)| is_in(preset, family));
        ensure!(is_listed, "the first tag of {:?} names no family of presets", preset.name);
    }

    let sections = FAMILIES.map(|(family, title)| {
        let rows = presets.iter().filter(|preset| is_in(preset, family)).map(|preset| {
            [preset.name.clone(), preset.description.clone(), preset.tags[1..].join(", ")]
        });
        section(&format!("## {title}"), ["Preset", "What it does", "Other tags"], rows)
    });
    Ok(format!("{PREFACE}{}", sections.concat()))
}
