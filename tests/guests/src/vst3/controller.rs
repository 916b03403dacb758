//! A guest's controller, which keeps its own copy of the values.

use std::ffi::c_char;
use std::sync::Mutex;
use std::{ptr, slice};

use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{
    kCanAutomate, kIsHidden, kIsList, kIsReadOnly,
};
use vst3::Steinberg::Vst::RestartFlags_::{
    kLatencyChanged, kParamTitlesChanged, kParamValuesChanged, kReloadComponent,
};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{
    FUnknown, IBStream, IPlugView, IPluginBaseTrait, kInvalidArgument, kResultFalse, kResultOk,
    tresult,
};
use vst3::{Class, ComPtr, ComRef};

use super::classes::{LIBRARY, answer};
use super::link::{self, Link, Message};
use super::stream;
use crate::catalogue::{Guest, LATENCY, MORE, VOLUME, WAKE};
use crate::instance::Action;
use crate::parameter::{Parameter, Role};
use crate::rules::{Rules, Stage};
use crate::text;
use crate::values::Values;

/// The controller's own state, which a host must not confuse with the component's.
const STATE: &[u8] = b"controller";

pub struct Controller {
    guest: &'static Guest,
    rules: Rules,
    values: Values,
    link: Link,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
}

impl Class for Controller {
    type Interfaces = (IEditController, IConnectionPoint, IMidiMapping);
}

impl Controller {
    pub fn new(guest: &'static Guest) -> Self {
        let rules = Rules::new(&format!("{}'s controller", guest.id), &LIBRARY);
        Self {
            guest,
            rules,
            values: Values::new(guest),
            link: Link::default(),
            handler: Mutex::default(),
        }
    }

    fn parameter(&self, call: &str, id: u32) -> Option<&'static Parameter> {
        self.rules.main_call(call);
        self.guest.listed(self.values.is_more()).find(|parameter| parameter.id == id)
    }

    fn handler(&self) -> Option<ComPtr<IComponentHandler>> {
        self.handler.lock().unwrap().clone()
    }

    fn restart(&self, flags: i32) {
        if let Some(handler) = self.handler() {
            // SAFETY: We hold a reference to the handler.
            unsafe { handler.restartComponent(flags) };
        }
    }

    /// Does what a user would do in a window. The processor learns of a new value only if the host
    /// passes it on.
    fn act(&self, action: Action) {
        let Some(handler) = self.handler() else { return };
        // SAFETY: We hold a reference to the handler.
        unsafe {
            if let Some((parameter, value)) = action.turn() {
                self.values.set(parameter.id, value);
                handler.beginEdit(parameter.id);
                handler.performEdit(parameter.id, parameter.normalized(value));
                handler.endEdit(parameter.id);
            } else if action == Action::LoadPreset {
                self.values.load_preset();
                self.restart(kParamValuesChanged);
            } else if action == Action::SwapNames {
                self.values.swap_names();
                self.restart(kParamTitlesChanged);
            } else if let Some(handler) = handler.cast::<IComponentHandler2>() {
                handler.setDirty(1);
            }
        }
    }
}

impl Drop for Controller {
    fn drop(&mut self) {
        let is_terminated = self.rules.stage() == Stage::Uninitialised;
        self.rules.require(is_terminated, "it was released without being terminated");
    }
}

impl IPluginBaseTrait for Controller {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: The host passes its context.
        unsafe { self.link.initialise(&self.rules, context) };
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        self.link.terminate(&self.rules);
        let _released = self.handler.lock().unwrap().take();
        kResultOk
    }
}

impl IConnectionPointTrait for Controller {
    unsafe fn connect(&self, other: *mut IConnectionPoint) -> tresult {
        // SAFETY: The host passes a connection point.
        unsafe { self.link.connect(&self.rules, other) }
    }

    unsafe fn disconnect(&self, _: *mut IConnectionPoint) -> tresult {
        self.link.disconnect(&self.rules)
    }

    unsafe fn notify(&self, message: *mut IMessage) -> tresult {
        // SAFETY: The peer passes a message.
        match unsafe { link::receive(&self.rules, message) } {
            Some(Message::Latency) => self.restart(kLatencyChanged),
            Some(Message::Act(action)) => self.act(action),
            _ => return kResultFalse,
        }
        kResultOk
    }
}

impl IMidiMappingTrait for Controller {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        _channel: i16,
        number: i16,
        id: *mut u32,
    ) -> tresult {
        let volume = self.parameter("getMidiControllerAssignment", VOLUME.id);
        let mapped = volume.filter(|_| bus == 0 && number == 7);
        // SAFETY: The host passes room for the answer.
        answer(mapped.map(|parameter| unsafe { id.write(parameter.id) }).is_some())
    }
}

impl IEditControllerTrait for Controller {
    unsafe fn setComponentState(&self, state: *mut IBStream) -> tresult {
        self.rules.main_call("setComponentState");
        let was_more = self.values.is_more();
        // SAFETY: The host passes a stream.
        let is_loaded = self.values.load(&unsafe { stream::read(state) });
        // Asking for a reload here would never end in a host that reloads by way of the state.
        if self.values.is_more() != was_more {
            self.restart(kParamTitlesChanged);
        }
        self.link.send(&self.rules, Message::Poll);
        answer(is_loaded)
    }

    unsafe fn setState(&self, state: *mut IBStream) -> tresult {
        self.rules.main_call("setState");
        // SAFETY: The host passes a stream.
        answer(unsafe { stream::read(state) } == STATE)
    }

    unsafe fn getState(&self, state: *mut IBStream) -> tresult {
        self.rules.main_call("getState");
        // SAFETY: The host passes a stream.
        answer(unsafe { stream::write(state, STATE) })
    }

    unsafe fn getParameterCount(&self) -> i32 {
        self.rules.main_call("getParameterCount");
        self.guest.listed(self.values.is_more()).count() as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, out: *mut ParameterInfo) -> tresult {
        self.rules.main_call("getParameterInfo");
        let Some(parameter) = self.guest.listed(self.values.is_more()).nth(index as usize) else {
            return kInvalidArgument;
        };
        let mut info = ParameterInfo {
            id: parameter.id,
            title: [0; _],
            shortTitle: [0; _],
            units: [0; _],
            stepCount: parameter.choices.len().saturating_sub(1) as i32,
            defaultNormalizedValue: parameter.normalized(parameter.default),
            unitId: 0,
            flags: match parameter.role {
                Role::Knob if parameter.is_stepped() => kCanAutomate | kIsList,
                Role::Knob => kCanAutomate,
                Role::Meter => kIsReadOnly,
                Role::Midi => kIsHidden,
                Role::Wake => kIsHidden | kIsReadOnly,
            },
        };
        text::write_utf16(self.values.name_of(parameter), &mut info.title);
        text::write_utf16(parameter.unit, &mut info.units);
        // SAFETY: The host passes room for the answer.
        unsafe { out.write(info) };
        kResultOk
    }

    unsafe fn getParamStringByValue(&self, id: u32, value: f64, out: *mut String128) -> tresult {
        let parameter = self.parameter("getParamStringByValue", id);
        let Some(parameter) = parameter else { return kInvalidArgument };
        // SAFETY: The host passes room for the answer.
        text::write_utf16(&parameter.text(parameter.plain(value)), unsafe { &mut *out });
        kResultOk
    }

    unsafe fn getParamValueByString(&self, id: u32, words: *mut TChar, out: *mut f64) -> tresult {
        let parameter = self.parameter("getParamValueByString", id);
        let Some(parameter) = parameter else { return kInvalidArgument };
        // SAFETY: The host passes a terminated string, and room for the answer.
        unsafe {
            let length = (0..).take_while(|&index| *words.add(index) != 0).count();
            let words = String::from_utf16_lossy(slice::from_raw_parts(words, length));
            let value = parameter.parse(&words);
            answer(value.map(|value| out.write(parameter.normalized(value))).is_some())
        }
    }

    unsafe fn normalizedParamToPlain(&self, id: u32, value: f64) -> f64 {
        self.parameter("normalizedParamToPlain", id).map_or(value, |one| one.plain(value))
    }

    unsafe fn plainParamToNormalized(&self, id: u32, value: f64) -> f64 {
        self.parameter("plainParamToNormalized", id).map_or(value, |one| one.normalized(value))
    }

    unsafe fn getParamNormalized(&self, id: u32) -> f64 {
        let parameter = self.parameter("getParamNormalized", id);
        parameter.map_or(0.0, |one| one.normalized(self.values.get(one)))
    }

    unsafe fn setParamNormalized(&self, id: u32, value: f64) -> tresult {
        let Some(parameter) = self.parameter("setParamNormalized", id) else {
            return kInvalidArgument;
        };
        self.rules.require(
            (0.0..=1.0).contains(&value),
            format_args!("{:?} was set to the normalized value {value}", parameter.name),
        );
        let plain = parameter.plain(value);
        let has_changed = self.values.set(id, plain);
        if id == WAKE.id {
            self.link.send(&self.rules, Message::Poll);
        }
        // The host may restart the component before its next block, so these cannot wait for one.
        if has_changed && [LATENCY.id, MORE.id].contains(&id) {
            self.link.send(&self.rules, Message::Value(id, plain));
        }
        if has_changed && id == MORE.id {
            self.restart(kParamTitlesChanged | kReloadComponent);
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        self.rules.on_main_thread("setComponentHandler");
        // SAFETY: The host passes a handler or null.
        let handler = unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr());
        *self.handler.lock().unwrap() = handler;
        kResultOk
    }

    unsafe fn createView(&self, _name: *const c_char) -> *mut IPlugView {
        self.rules.main_call("createView");
        ptr::null_mut()
    }
}
