//! The lists of parameter changes that a VST3 reads and writes during a process call.

use std::cell::Cell;
use std::ptr;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use crate::processor::Value;
use crate::vst3::host::{answer, pointer};
use crate::vst3::mailbox::checked;

#[derive(Clone, Copy, Default)]
struct Point {
    id: ParamID,
    /// How many points were added before this one.
    order: u32,
    frame: i32,
    value: f64,
}

/// One parameter's changes during a process call, as points in time. When the plugin adds points to
/// an output queue, only the latest is kept.
#[derive(Default)]
struct Queue {
    id: Cell<ParamID>,
    last: Cell<Option<Point>>,
    /// The points before the last one, if there are any. This points into [`Inputs`], which owns
    /// them.
    earlier: Cell<Option<*const [Point]>>,
}

impl Queue {
    fn earlier(&self) -> &[Point] {
        // SAFETY: the points stay in place during the call for which this queue was filled.
        self.earlier.get().map_or(&[], |points| unsafe { &*points })
    }
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id.get()
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.earlier().len() as i32 + i32::from(self.last.get().is_some())
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, value: *mut f64) -> tresult {
        let (earlier, index) = (self.earlier(), index as usize);
        let point =
            if index == earlier.len() { self.last.get() } else { earlier.get(index).copied() };
        let Some(point) = point else { return kResultFalse };
        // SAFETY: the guest passes pointers that are valid for writing the frame and the value.
        unsafe {
            answer(frame, point.frame);
            answer(value, point.value)
        }
    }

    unsafe fn addPoint(&self, frame: i32, value: f64, index: *mut i32) -> tresult {
        if self.last.get().is_none_or(|last| last.frame <= frame) {
            self.last.set(Some(Point { frame, value, ..Point::default() }));
        }
        // SAFETY: the guest passes null, or a pointer that is valid for writing the index.
        unsafe { answer(index, 0) };
        kResultOk
    }
}

pub struct Changes {
    queues: Vec<ComWrapper<Queue>>,
    count: Cell<usize>,
}

impl Changes {
    pub fn new(capacity: usize) -> ComWrapper<Self> {
        let queues = (0..capacity).map(|_| ComWrapper::new(Queue::default())).collect();
        ComWrapper::new(Self { queues, count: Cell::new(0) })
    }

    fn in_use(&self) -> &[ComWrapper<Queue>] {
        &self.queues[..self.count.get()]
    }

    fn add_queue(&self, id: ParamID, last: Option<Point>) -> Option<&ComWrapper<Queue>> {
        let queue = self.queues.get(self.count.get())?;
        self.count.set(self.count.get() + 1);
        queue.id.set(id);
        queue.last.set(last);
        queue.earlier.set(None);
        Some(queue)
    }

    /// Empties the list, and returns the last value of each parameter that was in it.
    pub fn drain(&self) -> impl Iterator<Item = Value> {
        self.queues[..self.count.take()].iter().filter_map(|queue| {
            Some(Value { id: queue.id.get(), normalized: checked(queue.last.get()?.value)? })
        })
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.count.get() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.in_use().get(index as usize).map_or(ptr::null_mut(), pointer)
    }

    unsafe fn addParameterData(&self, id: *const ParamID, out: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: the guest passes an ID.
        let Some(&id) = (unsafe { id.as_ref() }) else { return ptr::null_mut() };
        let found = self.in_use().iter().position(|queue| queue.id.get() == id);
        let index = found.unwrap_or(self.count.get());
        if found.is_none() && self.add_queue(id, None).is_none() {
            return ptr::null_mut();
        }
        // SAFETY: the guest passes null, or a pointer that is valid for writing the index.
        unsafe { answer(out, index as i32) };
        pointer(&self.queues[index])
    }
}

/// Gathers the parameter changes to send to the plugin in one process call.
pub struct Inputs {
    points: Vec<Point>,
    /// For each parameter: the `order` of its first point, and the start and end of its points in
    /// the sorted `points`.
    runs: Vec<(u32, usize, usize)>,
    changes: ComWrapper<Changes>,
}

impl Inputs {
    pub fn new(capacity: usize) -> Self {
        let (points, runs) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        Self { points, runs, changes: Changes::new(capacity) }
    }

    pub fn clear(&mut self) {
        self.changes.count.set(0);
        self.points.clear();
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Adds a point, whose frame must not be earlier than that of the previous point. The new point
    /// replaces any that the same parameter has at the same frame. If the list is full, the new
    /// point is dropped.
    pub fn add(&mut self, id: ParamID, frame: i32, value: f64) {
        if self.points.len() < self.points.capacity() {
            self.points.push(Point { id, order: self.points.len() as u32, frame, value });
        }
    }

    /// Builds the list to give the plugin. Pass true for `are_distinct` if no parameter has more
    /// than one point. That is the usual case, and the points then need no sorting.
    pub fn finish(&mut self, are_distinct: bool) -> *mut IParameterChanges {
        if are_distinct {
            self.points.iter().for_each(|point| _ = self.changes.add_queue(point.id, Some(*point)));
            return pointer(&self.changes);
        }
        self.points.sort_unstable_by_key(|point| (point.id, point.order));
        self.points.dedup_by(|later, earlier| {
            let replaces = (later.id, later.frame) == (earlier.id, earlier.frame);
            if replaces {
                earlier.value = later.value;
            }
            replaces
        });
        self.runs.clear();
        let mut start = 0;
        for run in self.points.chunk_by(|one, other| one.id == other.id) {
            self.runs.push((run[0].order, start, start + run.len()));
            start += run.len();
        }
        // Put the parameters back in the order in which they were added. The order matters for
        // parameters that stand for MIDI controllers. For example, two controllers select a
        // registered parameter number (RPN), and a third must then set its value.
        self.runs.sort_unstable();
        for &(_, start, end) in &self.runs {
            let last = self.points[end - 1];
            if let Some(queue) = self.changes.add_queue(last.id, Some(last)) {
                queue.earlier.set(Some(&raw const self.points[start..end - 1]));
            }
        }
        pointer(&self.changes)
    }
}
