//! The engines on OpenCL devices.
//!
//! The audio thread makes no OpenCL call. An [`Offload`] hands each step to a worker thread as a
//! [`Job`], and plays the result a fixed latency later. If that has not come, it gives the same job
//! to the engine's fallback on the processor.

mod candidates;
mod convolution;
mod job;
mod offload;
mod opencl;
mod parametric;
mod worker;

pub(crate) use self::candidates::Candidates;
pub(crate) use self::convolution::DeviceConvolution;
pub(crate) use self::job::{Job, Outcome};
pub(crate) use self::offload::Offload;
pub(crate) use self::parametric::DeviceParametric;
use super::{Device, DeviceMonitor};
use crate::Error;

/// What runs on the worker thread. It may wait and allocate.
pub(crate) trait Backend: Send {
    /// For how many samples its output depends on earlier jobs.
    fn memory_samples(&self) -> usize;

    /// With `forgets`, every voice starts from silence.
    fn render(&mut self, job: &Job, forgets: bool, outcome: &mut Outcome) -> Result<(), Error>;
}
