//! The settings for a render's second engine, whose CV is each lane's own value.

use fermata_dsp::scenes::{self, Weights};
use fermata_dsp::settings::{CvMode, MidiSend};
use fermata_dsp::table::{self, Setting};
use fermata_dsp::{Choice, SCENES, Settings};

use crate::ever;

/// The same patch with unipolar CV in every lane and scene, or `None` if that is what it has.
pub(super) fn with_plain_cv(settings: &Settings) -> Option<Box<Settings>> {
    let lanes = ever::lanes(settings, |played, lane| {
        played.lanes[lane].on && played.lanes[lane].cv != CvMode::Unipolar
    });
    let mut plain = Box::new(*settings);
    for &lane in &lanes {
        make_unipolar(settings, lane, &mut plain);
    }
    (!lanes.is_empty()).then_some(plain)
}

/// The ratchet figure does not change the value of a lane that plays pitches, whether as notes or as
/// CV. So wherever the lane plays pitches in `settings`, it is made to send notes in `plain`. The
/// second engine's MIDI is discarded.
///
/// Each scene is judged alone. That is exact, except in a lane that uses both notes and pitch CV,
/// while one scene changes its `cv` and another changes its `midi.send`.
fn make_unipolar(settings: &Settings, lane: usize, plain: &mut Settings) {
    let find = |key| table::find(&format!("lane{}.{key}", lane + 1)).expect("every lane has it");
    let (cv, send) = (find("cv"), find("midi.send"));
    let is_ever = |setting: &'static Setting, choice: usize| {
        let in_scenes = (0..SCENES).filter_map(|scene| scenes::value(settings, scene, setting));
        in_scenes.chain([setting.get(settings)]).any(|value| value == choice as f64)
    };
    // The ones of the two settings that can make this lane play pitches.
    let deciding = [(cv, CvMode::Pitch.index()), (send, MidiSend::Note.index())];
    let deciding = deciding.map(|(setting, choice)| is_ever(setting, choice).then_some(setting));
    let sent = |played: &Settings| match played.lanes[lane].has_pitch() {
        true => MidiSend::Note,
        false => MidiSend::Off,
    };

    (plain.lanes[lane].cv, plain.lanes[lane].midi.send) = (CvMode::Unipolar, sent(settings));
    for scene in 0..SCENES {
        scenes::remove(plain, scene, cv);
        scenes::remove(plain, scene, send);
        if deciding.iter().flatten().any(|one| scenes::value(settings, scene, one).is_some()) {
            let sent = sent(&scenes::played(settings, &Weights::only(scene)));
            scenes::set(plain, scene, send, sent.index() as f64)
                .expect("the scene has just lost a setting, so it has room");
        }
    }
}
