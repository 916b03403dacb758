//! A Rack with no real guest. Like a real one, it answers the editor's requests between frames.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fermata_dsp::settings::SlotCurve;
use fermata_dsp::{SLOTS, Settings};
use fermata_editor::rack::{Offer, OfferedPlugin, Parameter, Request, SlotView, Status, View};
use fermata_patch::{SavedGuest, SlotParam};

/// The guest's parameters, by ID. Those after these are like the gain.
pub const GAIN: u32 = 0;
pub const FREQUENCY: u32 = 1;
pub const MODE: u32 = 2;

const FILES: [&str; 4] = [
    "/plugins/clap/Equaliser.clap",
    "/plugins/vst3/Equaliser.vst3",
    "/plugins/clap/Suite.clap",
    "/plugins/clap/Broken.clap",
];

/// The part of a patch that only a Rack plays.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hosted {
    pub guest: Option<Arc<SavedGuest>>,
    pub slot_params: [Option<SlotParam>; SLOTS],
}

#[derive(Default)]
pub struct MockRack {
    pub view: View,
    /// Every request so far, of which the first `answered` have been answered.
    pub requests: Vec<Request>,
    answered: usize,
    /// As a Rack seems to while its guest is busy.
    pub is_silent: bool,
    pub is_guest_missing: bool,
    /// The state that the guest has now.
    pub state: Vec<u8>,
}

pub fn equaliser() -> Arc<SavedGuest> {
    Arc::new(SavedGuest::new("equaliser", "Equaliser.clap", "Equaliser"))
}

fn plain(id: u32, travel: f64, curve: SlotCurve) -> f64 {
    match (id, curve) {
        (FREQUENCY, SlotCurve::Log) => 100.0 * 100_f64.powf(travel),
        (FREQUENCY, _) => 100.0 + 9900.0 * travel,
        (MODE, _) => (2.0 * travel).round(),
        _ => 24.0 * travel - 12.0,
    }
}

fn travel(id: u32, plain: f64, curve: SlotCurve) -> f64 {
    match (id, curve) {
        (FREQUENCY, SlotCurve::Log) => (plain / 100.0).log(100.0),
        (FREQUENCY, _) => (plain - 100.0) / 9900.0,
        (MODE, _) => plain / 2.0,
        _ => (plain + 12.0) / 24.0,
    }
}

fn text(id: u32, plain: f64) -> String {
    match id {
        FREQUENCY => format!("{plain:.0} Hz"),
        MODE => ["Bell", "Shelf", "Notch"][plain as usize].to_owned(),
        _ => format!("{plain:.1} dB"),
    }
}

impl MockRack {
    pub fn new() -> Self {
        let mut rack = Self::default();
        let named = ["Master Gain", "Frequency 1", "Mode"].map(str::to_owned);
        rack.name_parameters(named.into_iter().chain((3..5000).map(|id| format!("Band {id}"))));
        rack
    }

    pub fn name_parameters(&mut self, names: impl IntoIterator<Item = String>) {
        self.view.parameters = (0..).zip(names).map(|(id, name)| Parameter { id, name }).collect();
    }

    /// Gives a parameter the next free slot, as Learn does.
    pub fn take(&self, id: u32, hosted: &mut Hosted, settings: &mut Settings) {
        let slot = hosted.slot_params.iter().position(Option::is_none).expect("a slot is free");
        let name = &self.view.parameters[id as usize].name;
        hosted.slot_params[slot] = Some(SlotParam::new(name, Some(id)));
        let (value, curve) = match id {
            FREQUENCY => (0.5, SlotCurve::Log),
            MODE => (0.0, SlotCurve::Linear),
            _ => (0.625, SlotCurve::Linear),
        };
        settings.slots[slot].set_value(value);
        settings.slots[slot].curve = curve;
    }

    /// Answers the new requests, and brings the view up to date with the patch.
    pub fn serve(&mut self, hosted: &mut Hosted, settings: &mut Settings) {
        while !self.is_silent && self.answered < self.requests.len() {
            self.answer(self.requests[self.answered].clone(), hosted, settings);
            self.answered += 1;
        }
        self.view.status = match &hosted.guest {
            None => Status::Empty,
            Some(guest) if self.is_guest_missing => Status::Failed {
                name: guest.name.clone(),
                reason: format!("There is no file {} in any plugin folder.", guest.file),
            },
            Some(guest) => Status::Playing { name: guest.name.clone(), vendor: "Mock".into() },
        };
        self.view.slots = std::array::from_fn(|slot| {
            let (Some(param), own) = (&hosted.slot_params[slot], settings.slots[slot]) else {
                return SlotView::default();
            };
            let Some(id) = param.id.filter(|&id| (id as usize) < self.view.parameters.len()) else {
                let problem = Some(format!("The guest has no parameter {}.", param.name));
                return SlotView { problem, ..SlotView::default() };
            };
            let text_at = |travel| text(id, plain(id, travel, own.curve));
            SlotView {
                problem: None,
                allows_log: id == FREQUENCY,
                steps: if id == MODE { 2 } else { 0 },
                texts: (0..=64).map(|place| text_at(f64::from(place) / 64.0)).collect(),
                resting_text: text_at(own.value()),
                ..self.view.slots[slot].clone()
            }
        });
    }

    fn answer(&mut self, request: Request, hosted: &mut Hosted, settings: &mut Settings) {
        let id_in = |slot: usize| hosted.slot_params[slot].as_ref().and_then(|param| param.id);
        match request {
            Request::ListFiles => self.list_files(),
            Request::AddFolder(folder) => {
                self.view.folders.push(folder);
                self.list_files();
            }
            Request::RemoveFolder(folder) => {
                self.view.folders.retain(|own| *own != folder);
                self.list_files();
            }
            Request::OpenFile(file) => self.open(&file),
            Request::Retry => self.is_guest_missing = false,
            Request::OpenWindow => self.view.is_window_open = true,
            Request::CloseWindow => self.view.is_window_open = false,
            Request::SetLearning(is_learning) => self.view.is_learning = is_learning,
            Request::AddSlot(id) => self.take(id, hosted, settings),
            Request::TypeValue { slot, text } => {
                let (id, own) = (id_in(slot).unwrap(), &mut settings.slots[slot]);
                if let Some(plain) = self.parse(&text) {
                    own.set_value(travel(id, plain, own.curve));
                }
            }
            Request::ParseValue { slot, text, curve, ticket } => {
                if let Some((id, plain)) = id_in(slot).zip(self.parse(&text)) {
                    self.view.slots[slot].parsed = Some((ticket, travel(id, plain, curve)));
                }
            }
            Request::FormatValue { slot, position } => {
                let text_of = |id| text(id, plain(id, position.travel, position.curve));
                self.view.slots[slot].formatted = id_in(slot).map(|id| (position, text_of(id)));
            }
            Request::SetCurve { slot, curve } => {
                let (id, own) = (id_in(slot).unwrap(), &mut settings.slots[slot]);
                own.set_value(travel(id, plain(id, own.value(), own.curve), curve));
                own.curve = curve;
            }
            Request::ReadState(ticket) => {
                let mut guest = SavedGuest::clone(hosted.guest.as_ref().unwrap());
                guest.state.clone_from(&self.state);
                self.view.state = Some((ticket, Arc::new(guest)));
            }
            Request::SaveState(file) => {
                std::fs::write(file, &self.state).unwrap();
                self.say("Saved the state.");
            }
            Request::LoadState(file) => self.state = std::fs::read(file).unwrap(),
        }
    }

    fn parse(&mut self, text: &str) -> Option<f64> {
        let plain = text.trim_end_matches(char::is_alphabetic).trim().parse().ok();
        if plain.is_none() {
            self.say(&format!("The guest cannot read “{text}”."));
        }
        plain
    }

    fn list_files(&mut self) {
        let added = self.view.folders.iter().map(|folder| folder.join("Extra.clap"));
        self.view.files = Some(FILES.iter().map(PathBuf::from).chain(added).collect());
    }

    fn open(&mut self, file: &Path) {
        let names = match file.file_stem().unwrap().to_str().unwrap() {
            "Broken" => return self.say("Broken.clap is for another processor."),
            "Suite" => vec!["Chorus", "Organ"],
            name => vec![name],
        };
        let file_name = file.file_name().unwrap().to_str().unwrap();
        let plugin = |name: &str| OfferedPlugin {
            guest: SavedGuest::new(&name.to_lowercase(), file_name, name),
            vendor: "Mock".into(),
            is_instrument: name == "Organ",
        };
        let plugins = names.into_iter().map(plugin).collect();
        self.view.offer = Some(Offer { file: file.to_owned(), plugins });
    }

    fn say(&mut self, words: &str) {
        let number = self.view.message.as_ref().map_or(0, |(number, _)| number + 1);
        self.view.message = Some((number, words.to_owned()));
    }
}
