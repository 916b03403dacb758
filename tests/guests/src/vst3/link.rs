//! The messages between a component and its controller.

use std::ffi::CStr;
use std::ptr;
use std::sync::Mutex;

use vst3::Steinberg::Vst::{
    IAttributeListTrait, IConnectionPoint, IConnectionPointTrait, IHostApplication,
    IHostApplicationTrait, IMessage, IMessage_iid, IMessageTrait,
};
use vst3::Steinberg::{FUnknown, kInvalidArgument, kResultOk, tresult};
use vst3::{ComPtr, ComRef};

use crate::instance::Action;
use crate::rules::{Rules, Stage};

#[derive(Clone, Copy)]
pub enum Message {
    /// To the component: a parameter's ID and plain value.
    Value(u32, f64),
    /// To the component: send whatever is waiting.
    Poll,
    /// To the controller: tell the host that the latency has changed.
    Latency,
    /// To the controller: act as a user would.
    Act(Action),
}

/// One end of the connection, and the part of an object's life that both classes share.
#[derive(Default)]
pub struct Link {
    host: Mutex<Option<ComPtr<IHostApplication>>>,
    peer: Mutex<Option<ComPtr<IConnectionPoint>>>,
}

impl Link {
    /// # Safety
    /// `context` is null or an object of the host.
    pub unsafe fn initialise(&self, rules: &Rules, context: *mut FUnknown) {
        rules.on_main_thread("initialize");
        rules.during("initialize", &[Stage::Uninitialised]);
        // SAFETY: The caller vouches for the context.
        let host = unsafe { ComRef::from_raw(context) }.and_then(|context| context.cast());
        rules.require(host.is_some(), "initialize was given no IHostApplication");
        *self.host.lock().unwrap() = host;
        rules.enter(Stage::Inactive);
    }

    pub fn terminate(&self, rules: &Rules) {
        rules.on_main_thread("terminate");
        rules.during("terminate", &[Stage::Inactive]);
        rules.enter(Stage::Uninitialised);
        let _released = (self.host.lock().unwrap().take(), self.peer.lock().unwrap().take());
    }

    /// # Safety
    /// `other` is null or a connection point.
    pub unsafe fn connect(&self, rules: &Rules, other: *mut IConnectionPoint) -> tresult {
        rules.main_call("connect");
        // SAFETY: The caller vouches for the pointer.
        let Some(other) = (unsafe { ComRef::from_raw(other) }) else { return kInvalidArgument };
        *self.peer.lock().unwrap() = Some(other.to_com_ptr());
        kResultOk
    }

    pub fn disconnect(&self, rules: &Rules) -> tresult {
        rules.on_main_thread("disconnect");
        let _released = self.peer.lock().unwrap().take();
        kResultOk
    }

    /// No lock is held during the call, since the peer may answer at once.
    pub fn send(&self, rules: &Rules, message: Message) {
        let (host, peer) = (self.host.lock().unwrap().clone(), self.peer.lock().unwrap().clone());
        let (Some(host), Some(peer)) = (host, peer) else { return };
        let (name, number, value) = match message {
            Message::Value(id, value) => (c"Value", id.into(), value),
            Message::Poll => (c"Poll", 0, 0.0),
            Message::Latency => (c"Latency", 0, 0.0),
            Message::Act(action) => (c"Act", action as i64, 0.0),
        };
        let (mut class, mut interface, mut object) = (IMessage_iid, IMessage_iid, ptr::null_mut());
        // SAFETY: The host gives us a reference to a message or null, and the message owns its list.
        unsafe {
            host.createInstance(&mut class, &mut interface, &mut object);
            let message = ComPtr::<IMessage>::from_raw(object.cast())
                .unwrap_or_else(|| rules.broken("IHostApplication made no IMessage"));
            let list = ComRef::from_raw(message.getAttributes())
                .unwrap_or_else(|| rules.broken("an IMessage has no attributes"));
            message.setMessageID(name.as_ptr());
            list.setInt(c"number".as_ptr(), number);
            list.setFloat(c"value".as_ptr(), value);
            peer.notify(message.as_ptr());
        }
    }
}

/// Returns nothing for a message that is not one of ours.
///
/// # Safety
/// `message` is null or a message.
pub unsafe fn receive(rules: &Rules, message: *mut IMessage) -> Option<Message> {
    rules.main_call("notify");
    let (mut number, mut value) = (0, 0.0);
    // SAFETY: The caller vouches for the message, which owns its ID and its list.
    let (name, is_whole) = unsafe {
        let message = ComRef::from_raw(message)?;
        let (name, list) = (message.getMessageID(), ComRef::from_raw(message.getAttributes())?);
        let results = [
            list.getInt(c"number".as_ptr(), &mut number),
            list.getFloat(c"value".as_ptr(), &mut value),
        ];
        ((!name.is_null()).then(|| CStr::from_ptr(name))?, results == [kResultOk; 2])
    };
    let message = match name.to_bytes() {
        b"Value" => Some(Message::Value(number as u32, value)),
        b"Poll" => Some(Message::Poll),
        b"Latency" => Some(Message::Latency),
        b"Act" => Action::numbered(number).map(Message::Act),
        _ => return None,
    };
    rules.require(is_whole, "an IMessage lost its attributes");
    message
}
