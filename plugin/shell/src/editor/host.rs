//! The plugin as the editor sees it: an implementation of the editor's [`Host`] trait.
//!
//! The editor runs on the window's thread, and never touches the engine. While it draws a frame, it
//! reads the patch from [`Parameters`], and its changes are only collected in a [`PluginHost`].
//! When the frame ends, [`PluginHost::commit`] applies them as one batch, so that the engine never
//! plays half of a preset. If the editor panics instead, the frame's changes are discarded.
//!
//! Each change of a parameter is a gesture (begin, set, end), even when it comes from loading a
//! preset, so that the host can record and undo it. The [`Route`] decides how the gestures travel.
//! In the CLAP, the VST3 and the standalone they are written straight to the shared values. The
//! audio thread reads them there, and the host is told afterwards, on a thread that its plugin
//! format allows.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, OnceLock};

use atomic_float::AtomicF64;
use fermata_dsp::{SCENES, Settings};
use fermata_editor::playback::Playback;
use fermata_editor::rack::{Request, View};
use fermata_editor::{Host, Level, Live, OtherSide};
use fermata_patch::{FullPatch, Patch, SavedGuest, Setting, SlotParam};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::PluginApi;

use super::feed::Feed;
use crate::framework::FrameworkParams;
use crate::parameters::{Parameter, Parameters, Report};
use crate::rack::Rack;
use crate::sync::lock;

/// The editor's state that is kept from one window to the next.
pub(super) struct Shared {
    pub parameters: Arc<Parameters>,
    pub rack: Option<Arc<Rack>>,
    pub feed: Arc<Feed>,
    pub route: Route,
    /// The standalone's transport and input. A plugin has none.
    pub playback: OnceLock<Arc<dyn Playback>>,
    /// The editor is created when the first window opens, because most instances are never opened.
    pub editor: Mutex<Option<Box<fermata_editor::Editor>>>,
    /// The indices of the parameters that the user is in the middle of changing, as by dragging a
    /// knob. Each such change (a gesture) has begun but not yet ended.
    pub gestures: Mutex<BTreeSet<usize>>,
    /// The system's scale factor, in pixels per point, as last seen.
    pub system_scale: AtomicF64,
    #[cfg(target_os = "linux")]
    pub window_thread: super::x11::WindowThread,
}

/// How the editor's changes reach the parameters.
pub enum Route {
    /// Changes are written to the shared parameter values at once. The closure is then called on
    /// the window's thread, to arrange for the host to be told.
    Direct(Box<dyn Fn() + Send + Sync>),
    /// Changes go to nice-plug's wrapper, which applies them with its next block.
    Framework(Arc<FrameworkParams>),
}

enum Edit {
    Begin,
    Set(f32),
    End,
}

/// The changes that the editor has made while drawing one frame.
#[derive(Default)]
struct Changes {
    edits: Vec<(&'static Parameter, Edit)>,
    extras: Option<Box<Patch>>,
    scene_names: Option<[String; SCENES]>,
    guest: Option<Option<Arc<SavedGuest>>>,
    slot_params: Vec<(usize, Option<SlotParam>)>,
    other_side: Option<Option<Arc<OtherSide>>>,
    solo: Option<Option<usize>>,
    requests: Vec<Request>,
}

pub struct PluginHost<'a> {
    shared: &'a Shared,
    context: &'a GuiContext,
    changes: Changes,
    /// The file that the editor wants to drag out of the window.
    pub(super) file_to_drag: Option<PathBuf>,
}

impl<'a> PluginHost<'a> {
    pub(super) fn new(shared: &'a Shared, context: &'a GuiContext) -> Self {
        Self { shared, context, changes: Changes::default(), file_to_drag: None }
    }

    /// Applies the collected changes as one batch, and arranges for the host to be told of them.
    pub fn commit(mut self) {
        let Changes { edits, extras, scene_names, guest, slot_params, other_side, solo, requests } =
            std::mem::take(&mut self.changes);
        let has_extras = extras.is_some()
            || scene_names.is_some()
            || guest.is_some()
            || !slot_params.is_empty()
            || other_side.is_some();
        if has_extras || !edits.is_empty() || solo.is_some_and(|lane| lane != self.solo()) {
            let parameters = &self.shared.parameters;
            parameters.together(|| {
                extras.inspect(|patch| parameters.set_extras(patch));
                scene_names.into_iter().for_each(|names| parameters.set_scene_names(names));
                guest.into_iter().for_each(|guest| parameters.set_guest(guest));
                for (slot, param) in slot_params {
                    parameters.set_slot_param(slot, param);
                }
                other_side.into_iter().for_each(|side| *lock(&parameters.other_side) = side);
                solo.into_iter().for_each(|lane| parameters.solo.set(lane));
                parameters.is_dirty.fetch_or(has_extras, Ordering::Release);
                edits.iter().for_each(|(parameter, edit)| self.make(parameter, edit));
            });
            if let Route::Direct(report) = &self.shared.route {
                report();
            }
        }
        if let Some(rack) = &self.shared.rack {
            requests.into_iter().for_each(|request| rack.ask(request));
        }
    }

    /// Discards the changes collected in this frame, after the editor has panicked. Also ends any
    /// gesture that is still in progress from an earlier frame, such as the drag of a knob, and any
    /// solo.
    pub fn abandon(self) {
        let end = |index: &usize| (&Parameter::all()[*index], Edit::End);
        let edits = lock(&self.shared.gestures).iter().map(end).collect();
        Self { changes: Changes { edits, solo: Some(None), ..Changes::default() }, ..self }
            .commit();
    }

    fn make(&self, parameter: &Parameter, edit: &Edit) {
        match edit {
            Edit::Begin => _ = lock(&self.shared.gestures).insert(parameter.index()),
            Edit::End => _ = lock(&self.shared.gestures).remove(&parameter.index()),
            Edit::Set(_) => {}
        }
        let values = &self.shared.parameters.values;
        // The host must not be told of a parameter that the plugin does not list.
        if !values.listing.contains(parameter) {
            if let Edit::Set(plain) = edit {
                values.load(parameter, *plain);
            }
            return;
        }
        match (&self.shared.route, edit) {
            (Route::Direct(_), Edit::Begin) => values.begin_edit(parameter),
            (Route::Direct(_), Edit::Set(plain)) => values.edit(parameter, *plain),
            (Route::Direct(_), Edit::End) => values.end_edit(parameter),
            (Route::Framework(framework), edit) => {
                let report = match edit {
                    Edit::Begin => Report::Begin,
                    Edit::Set(plain) => Report::Value(parameter.normalize(*plain)),
                    Edit::End => Report::End,
                };
                framework.report(&self.context.param_setter(), parameter, report);
            }
        }
    }
}

impl Host for PluginHost<'_> {
    fn patch(&self) -> Patch {
        self.shared.parameters.patch()
    }

    fn modulated(&self) -> Settings {
        self.shared.parameters.modulated()
    }

    fn begin(&mut self, setting: &'static Setting) {
        self.changes.edits.push((Parameter::of(setting), Edit::Begin));
    }

    fn set(&mut self, setting: &'static Setting, value: f64) {
        let parameter = Parameter::of(setting);
        self.changes.edits.push((parameter, Edit::Set(parameter.plain(value))));
    }

    fn end(&mut self, setting: &'static Setting) {
        self.changes.edits.push((Parameter::of(setting), Edit::End));
    }

    fn set_extras(&mut self, patch: &Patch) {
        self.changes.extras = Some(Box::new(patch.clone()));
    }

    fn full_patch(&self) -> FullPatch {
        self.shared.parameters.full_patch()
    }

    fn set_scene_names(&mut self, names: &[String; SCENES]) {
        self.changes.scene_names = Some(names.clone());
    }

    fn set_guest(&mut self, guest: Option<Arc<SavedGuest>>) {
        self.changes.guest = Some(guest);
    }

    fn set_slot_param(&mut self, slot: usize, param: Option<SlotParam>) {
        self.changes.slot_params.push((slot, param));
    }

    fn solo(&self) -> Option<usize> {
        self.shared.parameters.solo.get()
    }

    fn set_solo(&mut self, lane: Option<usize>) {
        self.changes.solo = Some(lane);
    }

    fn other_side(&self) -> Option<Arc<OtherSide>> {
        lock(&self.shared.parameters.other_side).clone()
    }

    fn set_other_side(&mut self, side: Option<Arc<OtherSide>>) {
        self.changes.other_side = Some(side);
    }

    fn rack(&mut self) -> Option<Arc<View>> {
        self.shared.rack.as_ref().map(|rack| rack.view())
    }

    fn ask_rack(&mut self, request: Request) {
        self.changes.requests.push(request);
    }

    fn playback(&self) -> Option<Arc<dyn Playback>> {
        self.shared.playback.get().cloned()
    }

    fn live(&mut self) -> Live {
        self.shared.feed.read()
    }

    fn levels(&mut self) -> Vec<Level> {
        self.shared.feed.levels()
    }

    fn clipboard(&mut self) -> Option<String> {
        super::clipboard::text()
    }

    fn drag_file(&mut self, file: &Path) -> bool {
        self.file_to_drag = Some(file.to_owned());
        true
    }

    fn show_file(&mut self, file: &Path) {
        super::file_manager::show(file);
    }

    fn is_standalone(&self) -> bool {
        self.context.plugin_api() == PluginApi::Standalone
    }

    fn takes_changes_at_once(&self) -> bool {
        matches!(self.shared.route, Route::Direct(_))
    }

    fn alert(&self) -> Option<String> {
        self.shared.feed.alert()
    }
}
