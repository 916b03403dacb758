//! The standalone's Play button, tempo, seeking and menu of sounds.

use std::fs;
use std::sync::{Arc, Mutex};

use egui::{Event, Key, Modifiers, MouseWheelUnit, TouchPhase, pos2, vec2};
use egui_kittest::kittest::Queryable;
use fermata_editor::playback::{Message, Playback, Request, Sound, View};
use fermata_editor::{DEFAULT_SIZE, MIN_SIZE};

use crate::rig::Rig;

const CONTROLS: [&str; 4] = ["Stop", "Back to the start", "Tempo", "Sound to process"];

/// A program that only records what it is asked.
#[derive(Default)]
struct Program {
    view: Mutex<View>,
    requests: Mutex<Vec<Request>>,
    messages: Mutex<Vec<Message>>,
}

impl Playback for Program {
    fn view(&self) -> View {
        self.view.lock().unwrap().clone()
    }

    fn ask(&self, request: Request) {
        self.requests.lock().unwrap().push(request);
    }

    fn take_message(&self) -> Option<Message> {
        self.messages.lock().unwrap().pop()
    }
}

impl Program {
    /// The requests since the last call.
    fn asked(&self) -> Vec<Request> {
        std::mem::take(&mut self.requests.lock().unwrap())
    }
}

fn standalone_sized(size: egui::Vec2) -> (Rig, Arc<Program>) {
    let (mut rig, program) = (Rig::sized("", size), Arc::new(Program::default()));
    (rig.studio().is_standalone, rig.studio().playback) = (true, Some(program.clone() as _));
    rig.run_steps(2);
    (rig, program)
}

fn standalone() -> (Rig, Arc<Program>) {
    standalone_sized(DEFAULT_SIZE)
}

fn stop(rig: &mut Rig) {
    rig.studio().is_stopped = true;
    rig.studio().play(64);
    rig.run_steps(2);
}

fn click_ruler(rig: &mut Rig, beats: f64, times: usize) {
    rig.click_at(pos2(rig.graph_point(1, beats).x, rig.rect("Ruler").center().y), times);
}

fn type_tempo(rig: &mut Rig, text: &str, last_key: Key) {
    rig.click("Tempo");
    rig.type_text(text);
    rig.press(last_key);
}

#[test]
fn a_plugin_has_none_of_the_controls() {
    let mut rig = Rig::new("");
    assert!(!CONTROLS.iter().any(|label| rig.has(label)));
    stop(&mut rig);
    assert!(!rig.has("Play") && rig.texts().contains(&"Stopped"));
}

#[test]
fn the_button_and_the_space_bar_stop_and_play() {
    let (mut rig, program) = standalone();
    rig.click("Stop");
    rig.press(Key::Space);
    assert_eq!(program.asked(), [Request::Stop, Request::Stop]);
    stop(&mut rig);
    rig.click("Play");
    rig.press(Key::Space);
    assert_eq!(program.asked(), [Request::Play, Request::Play]);

    rig.click("Save as preset");
    rig.press(Key::Space);
    assert_eq!(program.asked(), [], "the space belongs to the preset's name");
}

#[test]
fn a_click_on_the_ruler_seeks_to_the_nearest_line_and_a_drag_only_scrolls() {
    let (mut rig, program) = standalone();
    for (clicked, times, sought) in [(4.1, 1, 4.0), (2.4, 1, 2.5), (-3.0, 1, 0.0), (6.0, 2, 6.0)] {
        click_ruler(&mut rig, clicked, times);
        assert_eq!(program.asked(), [Request::Seek(sought)]);
    }
    rig.drag(rig.rect("Ruler").center(), vec2(-200.0, 0.0));
    assert!(program.asked().is_empty() && rig.has("Follow"));
    rig.click("Back to the start");
    assert!(program.asked() == [Request::Seek(0.0)] && !rig.has("Follow"));
}

#[test]
fn the_tempo_is_typed_as_it_is_shown_and_a_wrong_one_is_refused() {
    let (mut rig, program) = standalone();
    for (text, tempo) in [("96", 96.0), ("133.25 BPM", 133.25), ("87,5", 87.5)] {
        type_tempo(&mut rig, text, Key::Enter);
        assert_eq!(program.asked(), [Request::Tempo(tempo)]);
    }
    type_tempo(&mut rig, "60", Key::Escape);
    assert!(!rig.says("The tempo must be"));
    for text in ["0", "1001", "NaN", "fast"] {
        type_tempo(&mut rig, text, Key::Enter);
        assert!(rig.says("The tempo must be a number from 1 to 1000 BPM"));
    }
    assert_eq!(program.asked(), []);
}

#[test]
fn the_tempo_is_dragged_scrolled_and_stepped_within_its_range() {
    let (mut rig, program) = standalone();
    let place = rig.rect("Tempo").center();
    rig.hover_at(place);
    for _ in 0..2 {
        let (unit, phase, modifiers) = (MouseWheelUnit::Line, TouchPhase::Move, Modifiers::NONE);
        rig.event(Event::MouseWheel {
            unit,
            delta: vec2(0.0, 1.0),
            phase,
            modifiers,
            source: egui::MouseWheelSource::Unknown,
        });
        rig.run_steps(2);
    }
    assert_eq!(program.asked(), [Request::Tempo(121.0), Request::Tempo(122.0)]);
    rig.drag(place, vec2(60.0, 0.0));
    assert_eq!(program.asked().last(), Some(&Request::Tempo(142.0)));
    rig.press(Key::ArrowDown);
    assert_eq!(program.asked(), [Request::Tempo(141.0)]);
    rig.drag(place, vec2(0.0, 550.0));
    assert_eq!(program.asked().last(), Some(&Request::Tempo(1.0)));
}

#[test]
fn under_another_master_the_tempo_says_why_it_cannot_be_changed() {
    let (mut rig, program) = standalone();
    program.view.lock().unwrap().follows_master = true;
    rig.run_steps(2);
    assert!(!rig.is_enabled("Tempo"));
    rig.drag(rig.rect("Tempo").center(), vec2(60.0, 0.0));
    rig.click("Tempo");
    assert!(rig.says("Another JACK program is the timebase master") && !rig.has("Type Tempo"));
    rig.click("Stop");
    assert_eq!(program.asked(), [Request::Stop]);
}

#[test]
fn with_nothing_connected_a_sound_is_offered_and_choosing_it_starts_the_song() {
    let (mut rig, program) = standalone();
    assert!(rig.texts().contains(&"No input: choose a sound"));
    rig.click("Sound to process");
    rig.click("Drums");
    assert_eq!(program.asked(), [Request::Sound(Sound::Drums), Request::Play]);

    program.view.lock().unwrap().has_input = true;
    rig.click("Sound to process");
    assert!(rig.texts().contains(&"Sound: input"));
    rig.click("Pad");
    assert_eq!(program.asked(), [Request::Sound(Sound::Pad)]);
}

#[test]
fn an_instrument_is_offered_no_sound() {
    let (mut rig, _) = standalone();
    rig.become_rack();
    assert!(rig.has("Sound to process"));
    rig.rack().view.is_instrument = true;
    rig.run_steps(2);
    assert!(!rig.has("Sound to process") && rig.has("Stop"));
}

#[test]
fn a_file_to_loop_is_found_by_its_folder_or_typed() {
    let (mut rig, program) = standalone();
    program.view.lock().unwrap().has_input = true;
    let (folder, file) = (rig.folder("Loops"), rig.folder("Loops/Beat.WAV"));
    fs::create_dir(&folder).unwrap();
    for name in ["Beat.WAV", "notes.txt", ".hidden.wav"] {
        fs::write(folder.join(name), "").unwrap();
    }
    let open = |rig: &mut Rig| ["Sound to process", "Loop a file…"].map(|label| rig.click(label));
    open(&mut rig);
    for label in ["Loops", "Up", "Loops"] {
        rig.click(label);
    }
    assert!(!rig.has("notes.txt") && !rig.has(".hidden.wav"));
    rig.click("Beat.WAV");
    assert_eq!(program.asked(), [Request::Sound(Sound::File(file.clone()))]);

    open(&mut rig);
    let missing = folder.join("gone.wav").display().to_string();
    for (typed, complaint) in [("Beat.WAV", "Type the full path"), (&missing, "cannot be opened")] {
        rig.fill("Path", typed);
        rig.press(Key::Enter);
        assert!(rig.says(complaint), "{typed}");
    }
    rig.fill("Path", &file.display().to_string());
    rig.press(Key::Enter);
    assert!(program.asked() == [Request::Sound(Sound::File(file))] && !rig.has("Path"));
}

#[test]
fn each_of_the_programs_messages_is_shown_in_turn() {
    let (mut rig, program) = standalone();
    let texts = ["Second message", "First message"];
    program.messages.lock().unwrap().extend(texts.map(|text| Message::Warning(text.into())));
    rig.run_steps(3);
    assert!(rig.says(texts[1]) && !rig.says(texts[0]));
    (0..20).for_each(|_| rig.pause());
    assert!(rig.says(texts[0]));
}

#[test]
fn the_controls_fit_the_smallest_window_late_in_a_song_and_stay_while_a_scene_is_open() {
    let (mut rig, _) = standalone_sized(MIN_SIZE);
    rig.studio().sample = 1234 * 96_000;
    rig.studio().play(64);
    rig.click("New scene");
    let places = Vec::from_iter(CONTROLS.iter().chain(&["Ruler"]).map(|label| rig.rect(label)));
    for (index, place) in places.iter().enumerate() {
        assert!(places[..index].iter().all(|other| !other.intersects(place.shrink(0.5))));
    }
    assert_eq!(rig.get_by_label("Tempo").value().as_deref(), Some("120 BPM"));
    assert!(rig.texts().contains(&"1235.1") && rig.texts().contains(&"120 BPM"));
}

#[test]
fn an_export_can_run_while_the_song_plays_though_both_have_a_stop_button() {
    let (mut rig, _) = standalone();
    rig.click("Export");
    rig.fill("Last bar", "400");
    rig.click("Export CV");
    assert!(rig.has("Stop"));
    rig.click("Stop the export");
    crate::export::wait_for(&mut rig, "Not exported");
}
