//! The changes of parameters in a VST3 block: a queue of points for each parameter.

use std::cell::RefCell;
use std::ptr::null_mut;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::com::lend;

struct Queue {
    id: u32,
    /// An offset and a value, in the order of time.
    points: RefCell<Vec<(i32, f64)>>,
}

impl Queue {
    /// Replaces any point at the same offset.
    fn insert(&self, offset: i32, value: f64) {
        let mut points = self.points.borrow_mut();
        match points.binary_search_by_key(&offset, |point| point.0) {
            Ok(index) => points[index].1 = value,
            Err(index) => points.insert(index, (offset, value)),
        }
    }
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> u32 {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.points.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: i32, offset: *mut i32, value: *mut f64) -> tresult {
        let Some(&point) = self.points.borrow().get(index as usize) else { return kResultFalse };
        // SAFETY: the plugin's pointers are for the answer.
        unsafe { (*offset, *value) = point };
        kResultOk
    }

    unsafe fn addPoint(&self, offset: i32, value: f64, _: *mut i32) -> tresult {
        self.insert(offset, value);
        kResultOk
    }
}

#[derive(Default)]
pub struct Changes(RefCell<Vec<ComWrapper<Queue>>>);

impl Changes {
    fn queue(&self, id: u32) -> ComWrapper<Queue> {
        let mut queues = self.0.borrow_mut();
        let index = queues.iter().position(|queue| queue.id == id).unwrap_or_else(|| {
            queues.push(ComWrapper::new(Queue { id, points: RefCell::default() }));
            queues.len() - 1
        });
        queues[index].clone()
    }

    pub fn insert(&self, id: u32, offset: usize, value: f64) {
        self.queue(id).insert(offset as i32, value);
    }

    /// Empties the queues, and gives the id and the last value of each.
    pub fn take(&self) -> Vec<(u32, f64)> {
        let last = |queue: &ComWrapper<Queue>| Some((queue.id, queue.points.borrow().last()?.1));
        self.0.take().iter().filter_map(last).collect()
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0.borrow().get(index as usize).map_or(null_mut(), lend)
    }

    unsafe fn addParameterData(&self, id: *const u32, _: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: the plugin's id is good for this call.
        lend(&self.queue(unsafe { *id }))
    }
}
