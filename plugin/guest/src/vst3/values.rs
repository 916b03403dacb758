//! Keeps every parameter's value the same in a plugin's controller and its component, and works out
//! which changes to report, as `News`, to the code that uses the `Guest`.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::sync::Arc;
use std::sync::atomic::Ordering::Release;

use vst3::ComWrapper;
use vst3::Steinberg::Vst::IEditControllerTrait;

use super::host::{Edit, Handler};
use super::mailbox::{Exchange, checked, is_same};
use super::parameters::{self, Controller, Described};
use crate::backend::News;
use crate::parameter::Parameter;
use crate::processor::Value;

struct Known {
    described: Described,
    /// The controller's value when it was last read or set.
    value: f64,
}

pub struct Values {
    controller: Option<Controller>,
    handler: ComWrapper<Handler>,
    known: BTreeMap<u32, Known>,
    /// The parameters that the user is holding in the plugin's window: a gesture has begun and not
    /// ended.
    grabbed: BTreeSet<u32>,
    /// Values for the component that must wait for the next activation, because the plugin is
    /// inactive or has gained the parameter since it was activated.
    waiting: BTreeMap<u32, f64>,
    /// The mailboxes that pass values to and from the audio thread. `None` while the plugin is
    /// inactive.
    pub exchange: Option<Arc<Exchange>>,
    pub news: Vec<News>,
}

impl Values {
    pub fn new(controller: Option<Controller>, handler: ComWrapper<Handler>) -> Self {
        let (known, grabbed, waiting, exchange, news) = Default::default();
        Self { controller, handler, known, grabbed, waiting, exchange, news }
    }

    /// Reads the list of parameters again.
    pub fn read_parameters(&mut self) -> Vec<Parameter> {
        let Some(controller) = &self.controller else { return Vec::new() };
        let all = parameters::describe_all(controller);
        let list = all.iter().map(|one| one.parameter.clone()).collect();
        let know = |described: Described| {
            let Parameter { id, default, .. } = described.parameter;
            let value = self.known.get(&id).map(|known| known.value);
            let value = value.or_else(|| parameters::value(controller, id)).unwrap_or(default);
            (id, Known { described, value })
        };
        self.known = all.into_iter().map(know).collect();
        list
    }

    /// Whether the plugin has gained a parameter since it was activated. Such a parameter has no
    /// mailboxes, so its values cannot reach the audio thread until the plugin is activated again.
    pub fn lacks_mailboxes(&self) -> bool {
        let lacks =
            |exchange: &Arc<Exchange>| self.known.keys().any(|id| exchange.of(*id).is_none());
        self.exchange.as_ref().is_some_and(lacks)
    }

    pub fn described(&self, id: u32) -> Option<&Described> {
        self.known.get(&id).map(|known| &known.described)
    }

    /// The parameter that chooses a program (one of the plugin's own presets), if there is one.
    pub fn program(&self) -> Option<&Parameter> {
        let mut all = self.known.values().map(|known| &known.described);
        all.find(|one| one.is_program()).map(|one| &one.parameter)
    }

    pub fn value(&self, id: u32) -> Option<f64> {
        self.known.get(&id)?;
        let mailboxes = self.exchange.as_ref().and_then(|exchange| exchange.of(id));
        let in_transit = mailboxes.and_then(|its| its.unplayed.peek().or(its.played.peek()));
        in_transit.or_else(|| parameters::value(self.controller.as_ref()?, id))
    }

    /// Gives a value to both the controller and the component.
    pub fn set(&mut self, Value { id, normalized }: Value) {
        if let Some(value) = checked(normalized).filter(|_| self.is_writable(id)) {
            self.show(id, value);
            self.send(id, value);
        }
    }

    fn is_writable(&self, id: u32) -> bool {
        self.described(id).is_some_and(|one| !one.is_read_only())
    }

    /// Gives a value to the controller.
    fn show(&mut self, id: u32, value: f64) {
        let (Some(controller), Some(known)) = (&self.controller, self.known.get_mut(&id)) else {
            return;
        };
        // SAFETY: the controller is alive, and this is its thread.
        self.handler.without_echo(id, || _ = unsafe { controller.setParamNormalized(id, value) });
        known.value = parameters::value(controller, id).unwrap_or(value);
    }

    /// Leaves a value for the component to receive in its next process call.
    fn send(&mut self, id: u32, value: f64) {
        match self.exchange.as_ref().and_then(|exchange| Some((exchange, exchange.of(id)?))) {
            Some((exchange, mailboxes)) => {
                mailboxes.played.take();
                mailboxes.unplayed.put(value);
                exchange.has_unplayed.store(true, Release);
            }
            None => _ = self.waiting.insert(id, value),
        }
    }

    /// Takes the edits that the controller has reported, adds them to `news`, and sends the new
    /// values to the component.
    pub fn collect_edits(&mut self) {
        let mut latest = BTreeMap::new();
        for edit in self.handler.take_edits() {
            match edit {
                Edit::Begin(id) if self.is_writable(id) && self.grabbed.insert(id) => {
                    self.news.push(News::Grabbed(id));
                }
                Edit::End(id) if self.grabbed.remove(&id) => self.news.push(News::Released(id)),
                Edit::Perform(value @ Value { id, normalized }) if self.is_writable(id) => {
                    let before = latest.get(&id).unwrap_or(&self.known[&id].value);
                    // Outside a gesture, ignore an edit that changes nothing. Some views echo a
                    // value back shortly after the host has set it.
                    if self.grabbed.contains(&id) || !is_same(*before, normalized) {
                        latest.insert(id, normalized);
                        self.news.push(News::Turned(value));
                    }
                }
                _ => {}
            }
        }
        // `set` gives each value back to the controller too. Some controllers, such as DPF's, learn
        // of their own view's edits only from the host.
        latest.into_iter().for_each(|(id, normalized)| self.set(Value { id, normalized }));
    }

    /// Ends the gestures that a view left open when it closed.
    pub fn release_all(&mut self) {
        self.collect_edits();
        self.news.extend(mem::take(&mut self.grabbed).into_iter().map(News::Released));
    }

    /// Updates the controller with the component's latest values, and adds to `news` any that the
    /// component has set by itself.
    pub fn show_played(&mut self) {
        let Some(exchange) = self.exchange.clone() else { return };
        for (id, mailboxes) in exchange.all() {
            if let Some(normalized) = mailboxes.turned.take()
                && self.is_writable(id)
                && !is_same(self.known[&id].value, normalized)
            {
                self.news.push(News::Turned(Value { id, normalized }));
            }
            // Skip a knob that the user is holding, or that has a newer value on its way to the
            // component. Updating that knob would make it jump back to an older value.
            if mailboxes.unplayed.peek().is_none()
                && !self.grabbed.contains(&id)
                && let Some(value) = mailboxes.played.take()
            {
                self.show(id, value);
            }
        }
    }

    /// Reads every value from the controller, and returns the values that have changed since they
    /// were last read or set. Read-only, hidden and program-change parameters are left out of the
    /// result.
    pub fn read_values(&mut self) -> Vec<Value> {
        let Some(controller) = &self.controller else { return Vec::new() };
        let read = |(&id, known): (&u32, &mut Known)| {
            let normalized = parameters::value(controller, id)?;
            let has_changed = mem::replace(&mut known.value, normalized) != normalized;
            (has_changed && known.described.is_setting()).then_some(Value { id, normalized })
        };
        self.known.iter_mut().filter_map(read).collect()
    }

    /// Finds the values that have changed in the controller, and sends them to the component. This
    /// is for a controller that says only that its values have changed, and not which ones.
    pub fn send_changed(&mut self) {
        self.read_values().into_iter().for_each(|value| self.send(value.id, value.normalized));
    }

    /// The values that have been set, but that the component has not yet received in a process
    /// call.
    pub fn unplayed(&self) -> Vec<Value> {
        let mailboxes = self.exchange.iter().flat_map(|exchange| exchange.all());
        let posted = mailboxes.filter_map(|(id, its)| Some((id, its.unplayed.peek()?)));
        let all = posted.chain(self.waiting.iter().map(|(id, value)| (*id, *value)));
        all.map(|(id, normalized)| Value { id, normalized }).collect()
    }

    /// Discards every value that is on its way to the component or back from it.
    pub fn clear(&mut self) {
        self.waiting.clear();
        for (_, its) in self.exchange.iter().flat_map(|exchange| exchange.all()) {
            _ = (its.unplayed.take(), its.played.take(), its.turned.take());
        }
    }

    /// Creates the mailboxes that pass values to and from the audio thread during an activation,
    /// and puts the waiting values in them.
    pub fn open_exchange(&mut self) -> Arc<Exchange> {
        let exchange = Arc::new(Exchange::new(self.known.keys().copied().collect()));
        self.exchange = Some(exchange.clone());
        self.waiting.retain(|id, _| self.known.contains_key(id));
        mem::take(&mut self.waiting).into_iter().for_each(|(id, value)| self.send(id, value));
        exchange
    }

    /// Drops the mailboxes, once the audio thread has finished with them. Values that never reached
    /// the component are kept for the next activation.
    pub fn close_exchange(&mut self) {
        self.show_played();
        self.waiting = self.unplayed().iter().map(|value| (value.id, value.normalized)).collect();
        self.exchange = None;
    }
}
