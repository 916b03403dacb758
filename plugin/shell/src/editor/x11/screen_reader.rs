//! Lets screen readers read and work the editor's controls, through AccessKit and AT-SPI.
//!
//! AccessKit talks to the screen reader on a thread of its own. That thread only queues what it is
//! asked to do and wakes the window, which acts on the queue in its next frame. While no screen
//! reader is running, egui does not describe the controls at all.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

use accesskit_unix::Adapter;
use egui::accesskit::{
    ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, Node, Rect, Role,
    TreeUpdate,
};
use egui::{Context, Event, FullOutput, Plugin, RawInput};
use nice_plug_egui::RepaintNotifier;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{ConnectionExt, Window};
use x11rb::rust_connection::RustConnection;

use super::resident;
use crate::sync::lock;

/// What a screen reader calls the window.
const TITLE: &str = "Fermata";

enum Message {
    Started,
    Stopped,
    Action(ActionRequest),
}

/// The part that lives on AccessKit's thread.
#[derive(Clone)]
struct Messenger {
    messages: Sender<Message>,
    window: RepaintNotifier,
}

impl Messenger {
    fn send(&self, message: Message) {
        // This fails only if the window has closed.
        _ = self.messages.send(message);
        self.window.request_repaint();
    }
}

impl ActivationHandler for Messenger {
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.send(Message::Started);
        None
    }
}

impl DeactivationHandler for Messenger {
    fn deactivate_accessibility(&mut self) {
        self.send(Message::Stopped);
    }
}

impl ActionHandler for Messenger {
    fn do_action(&mut self, request: ActionRequest) {
        self.send(Message::Action(request));
    }
}

pub struct ScreenReader {
    adapter: Adapter,
    messages: Mutex<Receiver<Message>>,
    window: Window,
    /// A connection for finding where the window is. It is open while a screen reader is running.
    connection: Option<RustConnection>,
}

impl ScreenReader {
    /// Returns `None` if this library cannot be kept loaded, as AccessKit's thread needs it to be.
    pub fn new(window: &impl HasWindowHandle, notifier: &RepaintNotifier) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let window = handle.window.try_into().ok()?;
        resident::keep_loaded().then_some(())?;
        let (sender, messages) = mpsc::channel();
        let messenger = Messenger { messages: sender, window: notifier.clone() };
        let adapter = Adapter::new(messenger.clone(), messenger.clone(), messenger);
        Some(Self { adapter, messages: messages.into(), window, connection: None })
    }

    /// The window's place on the screen, in pixels, and whether it has the keyboard. Moving the
    /// host's window moves this one without any event, so the X server is asked.
    fn look_at_window(&self) -> Option<(Rect, bool)> {
        let connection = self.connection.as_ref()?;
        let geometry = connection.get_geometry(self.window).ok()?.reply().ok()?;
        let corner = connection.translate_coordinates(self.window, geometry.root, 0, 0).ok()?;
        let focus = connection.get_input_focus().ok()?;
        let (corner, focus) = (corner.reply().ok()?, focus.reply().ok()?.focus);
        let (left, top) = (f64::from(corner.dst_x), f64::from(corner.dst_y));
        let (right, bottom) = (left + f64::from(geometry.width), top + f64::from(geometry.height));
        Some((Rect::new(left, top, right, bottom), focus == self.window))
    }
}

impl Plugin for ScreenReader {
    fn debug_name(&self) -> &'static str {
        "Screen reader"
    }

    fn input_hook(&mut self, ctx: &Context, input: &mut RawInput) {
        for message in lock(&self.messages).try_iter() {
            match message {
                Message::Started => {
                    self.connection = RustConnection::connect(None).ok().map(|(own, _)| own);
                    ctx.enable_accesskit();
                }
                Message::Stopped => {
                    self.connection = None;
                    ctx.disable_accesskit();
                }
                Message::Action(request) => {
                    input.events.push(Event::AccessKitActionRequest(request));
                }
            }
        }
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        let Some(mut update) = output.platform_output.accesskit_update.take() else { return };
        let root = update.tree.as_ref().map(|tree| tree.root);
        if let Some((_, node)) = update.nodes.iter_mut().find(|(id, _)| Some(*id) == root) {
            node.set_label(TITLE);
        }
        update.nodes.iter_mut().for_each(|(_, node)| describe_value(node));
        if let Some((bounds, has_keyboard)) = self.look_at_window() {
            self.adapter.set_root_window_bounds(bounds, bounds);
            self.adapter.update_window_focus_state(has_keyboard);
        }
        self.adapter.update_if_active(|| update);
    }
}

/// Puts a control's value in words, such as "1.2 kHz", at the start of its description. AccessKit
/// passes only the bare number on to AT-SPI, and for a list of choices nothing at all.
fn describe_value(node: &mut Node) {
    let is_control =
        matches!(node.role(), Role::Slider | Role::ComboBox | Role::Button | Role::CheckBox);
    if let Some(value) = node.value().filter(|_| is_control) {
        let description = format!("{value}. {}", node.description().unwrap_or_default());
        node.set_description(description.trim_end());
    }
}
