//! The half of a VST3 instance that serves the host's UI, which VST3 calls the controller: its
//! parameters and its editor's view.

use std::ptr;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef};

use super::component::Instance;
use super::info;
use super::midi_controllers::Controller;
use super::results::answer;
use super::view::View;
use crate::panics::contain;
use crate::parameters::Parameter;

impl IEditControllerTrait for Instance {
    /// Loads the plugin's state, unless that same state was the last to be saved or loaded. This
    /// always reports success, because reporting a bad state is the job of `IComponent::setState`.
    unsafe fn setComponentState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host passes a stream that is null or valid during this call.
        unsafe { self.load(stream, true) };
        kResultOk
    }

    // VST3 lets the controller (the plugin's UI half) save a separate state. Fermata has none, so
    // these two methods do nothing.
    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        info::described(self.listing()).parameters.len() as i32
    }

    unsafe fn getParameterInfo(&self, place: i32, out: *mut ParameterInfo) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe {
            answer(out, info::described(self.listing()).parameters.get(place as usize).copied())
        }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        value: f64,
        out: *mut String128,
    ) -> tresult {
        let format = |one: &Parameter| contain(|| one.format(one.denormalize(value as f32))).ok();
        let text = self.listing().by_id(id).and_then(format);
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, text.as_deref().map(info::wide)) }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        out: *mut f64,
    ) -> tresult {
        let Some(parameter) = self.listing().by_id(id).filter(|_| !text.is_null()) else {
            return kInvalidArgument;
        };
        // SAFETY: `text` is not null, and is read only as far as its terminating zero.
        let letters = (0..).map(|at| unsafe { *text.add(at) }).take_while(|letter| *letter != 0);
        let text = String::from_utf16_lossy(&Vec::from_iter(letters));
        match contain(|| parameter.parse(&text)).unwrap_or(None) {
            // SAFETY: the host passes an `out` that is null or valid for writing.
            Some(plain) => unsafe { answer(out, Some(parameter.normalize(plain).into())) },
            None => kResultFalse,
        }
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, value: f64) -> f64 {
        self.listing().by_id(id).map_or(value, |one| one.denormalize(value as f32).into())
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, plain: f64) -> f64 {
        self.listing().by_id(id).map_or(plain, |one| one.normalize(plain as f32).into())
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        if let Some(controller) = Controller::by_id(id) {
            return self.status.controllers.get(controller);
        }
        self.listing()
            .by_id(id)
            .map_or(0.0, |one| one.normalize(self.parameters.values.get(one)).into())
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: f64) -> tresult {
        if !value.is_finite() {
            return kResultFalse;
        }
        if let Some(controller) = Controller::by_id(id) {
            self.status.controllers.set(controller, value);
            return kResultOk;
        }
        let Some(parameter) = self.listing().by_id(id) else { return kResultFalse };
        let values = &self.parameters.values;
        if values.show(parameter, parameter.denormalize(value as f32)) {
            self.status.shown(values, parameter);
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, host: *mut IComponentHandler) -> tresult {
        // SAFETY: `host` is null or a live object, and `to_com_ptr` takes a reference to keep it
        // alive.
        self.handler.set(unsafe { ComRef::from_raw(host) }.map(|host| host.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        let view = View::create(self.editor.clone(), self.handler.clone());
        view.map_or(ptr::null_mut(), ComPtr::into_raw)
    }
}

impl IMidiMappingTrait for Instance {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        channel: i16,
        number: CtrlNumber,
        out: *mut ParamID,
    ) -> tresult {
        match Controller::new(channel, number).filter(|_| bus == 0) {
            // SAFETY: the host passes an `out` that is null or valid for writing.
            Some(controller) => unsafe { answer(out, Some(controller.id())) },
            None => kResultFalse,
        }
    }
}

/// Defines methods that only return `$result`, for features that the plugin does not have.
macro_rules! have_none {
    ($result:ident: $($name:ident($($argument:ty),*);)*) => {
        $(unsafe fn $name(&self, $(_: $argument),*) -> tresult {
            $result
        })*
    };
}

impl INoteExpressionControllerTrait for Instance {
    unsafe fn getNoteExpressionCount(&self, bus: i32, _: i16) -> i32 {
        if bus == 0 { info::EXPRESSIONS.len() as i32 } else { 0 }
    }

    unsafe fn getNoteExpressionInfo(
        &self,
        bus: i32,
        _: i16,
        place: i32,
        out: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, info::expression(place).filter(|_| bus == 0)) }
    }

    have_none! { kResultFalse:
        getNoteExpressionStringByValue(i32, i16, NoteExpressionTypeID, f64, *mut String128);
        getNoteExpressionValueByString(i32, i16, NoteExpressionTypeID, *const TChar, *mut f64);
    }
}

/// Describes the folders in the host's tree of parameters, which VST3 calls units. This interface
/// also covers lists of programs, but Fermata has none.
impl IUnitInfoTrait for Instance {
    unsafe fn getUnitCount(&self) -> i32 {
        info::described(self.listing()).unit_count()
    }

    unsafe fn getUnitInfo(&self, place: i32, out: *mut UnitInfo) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, info::described(self.listing()).unit(place)) }
    }

    unsafe fn getSelectedUnit(&self) -> UnitID {
        kRootUnitId
    }

    unsafe fn getProgramListCount(&self) -> i32 {
        0
    }

    have_none! { kResultFalse:
        selectUnit(UnitID);
        getUnitByBus(MediaType, BusDirection, i32, i32, *mut UnitID);
    }

    have_none! { kInvalidArgument:
        getProgramListInfo(i32, *mut ProgramListInfo);
        getProgramName(ProgramListID, i32, *mut String128);
        getProgramInfo(ProgramListID, i32, Vst::CString, *mut String128);
        hasProgramPitchNames(ProgramListID, i32);
        getProgramPitchName(ProgramListID, i32, i16, *mut String128);
        setUnitProgramData(i32, i32, *mut IBStream);
    }
}
