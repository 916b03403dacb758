//! Giving a slot to one of the guest's parameters, from a list.

use std::sync::Arc;

use egui::{Context, vec2};
use fermata_dsp::SLOTS;
use fermata_patch::SlotParam;

use super::layout::{Outcome, dialog};
use super::picker::{Item, Picker};
use crate::plain;
use crate::rack::{Parameter, Request};
use crate::session::Session;

const EMPTY: &str = "This guest has no parameter that can be turned.";

#[derive(Default)]
pub struct AddParameter {
    picker: Picker,
    /// The parameters that the picker's list was made from. The list is made again if the guest
    /// changes its parameters while the dialog is open, or if Learn gives one of them a slot.
    listed: Option<Arc<[Parameter]>>,
    taken: [Option<SlotParam>; SLOTS],
}

impl AddParameter {
    pub fn show(&mut self, ctx: &Context, session: &mut Session) -> Outcome {
        let Some(parameters) = session.rack().map(|rack| rack.parameters.clone()) else {
            return Outcome::Close;
        };
        let taken = &session.full_patch().slot_params;
        let is_listed = self.listed.as_ref().is_some_and(|listed| Arc::ptr_eq(listed, &parameters));
        if !is_listed || self.taken != *taken {
            self.picker.set_items(parameters.iter().map(|parameter| item(parameter, taken)));
            (self.listed, self.taken) = (Some(parameters.clone()), taken.clone());
        }
        dialog(ctx, "Add a parameter", vec2(420.0, 420.0), |ui, rest| {
            let Some(index) = self.picker.show(ui, "Search parameters", EMPTY, rest) else {
                return Outcome::Stay;
            };
            session.ask_rack(Request::AddSlot(parameters[index].id));
            Outcome::Close
        })
    }
}

fn item(parameter: &Parameter, taken: &[Option<SlotParam>]) -> Item {
    let is_this = |param: &SlotParam| match param.id {
        Some(id) => id == parameter.id,
        None => param.name.to_lowercase() == parameter.name.to_lowercase(),
    };
    let slot = taken.iter().position(|param| param.as_ref().is_some_and(is_this));
    let name = Some(plain::name(&parameter.name)).filter(|name| !name.is_empty());
    let name = name.unwrap_or_else(|| format!("Parameter {}", parameter.id));
    Item {
        label: format!("Add {name}"),
        name,
        detail: String::new(),
        tag: slot.map(|slot| format!("In slot {}", slot + 1)).unwrap_or_default(),
        is_enabled: slot.is_none(),
    }
}
