//! The little of OpenCL that the engines need, and the only place that calls it unsafely.

#![expect(unsafe_code, reason = "OpenCL takes raw buffers and untyped arguments")]

use std::collections::HashMap;
use std::sync::atomic::Ordering;

use bytemuck::Pod;
use opencl3::command_queue::CommandQueue;
use opencl3::context::Context;
use opencl3::error_codes::ClError;
use opencl3::kernel::{Kernel, create_program_kernels};
use opencl3::memory::{CL_MEM_READ_WRITE, ClMem};
use opencl3::program::Program;
use opencl3::types::{CL_BLOCKING, CL_NON_BLOCKING};

use super::{Device, DeviceMonitor};
use crate::Error;

/// Added to the compiler's options, for trying variants of the kernels.
const OPTIONS_VARIABLE: &str = "EARFIELD_OPENCL_OPTIONS";

/// More work-items in a group would gain nothing.
const LARGEST_GROUP: usize = 64;
const MOST_LEAVES: usize = 8;

/// Memory on a device.
pub(super) struct Buffer(opencl3::memory::Buffer<u8>);

pub(super) enum Argument<'a> {
    Memory(&'a Buffer),
    Count(usize),
}

/// A program on one device, and the queue that runs it in order.
pub(super) struct Gpu {
    kernels: HashMap<String, Kernel>,
    queue: CommandQueue,
    context: Context,
    /// Copies of what is being uploaded. They stay until the queue has finished with them.
    uploads: Vec<Vec<u8>>,
    device: Device,
    /// The work-items in a group that the device and every kernel allow: a power of two.
    pub group: usize,
    monitor: DeviceMonitor,
}

impl Gpu {
    /// Compiles `source` with `constants` defined, and with `GROUP` and the two of `mix.cl`.
    pub fn new(
        device: &Device,
        source: &str,
        constants: &[(&str, usize)],
        monitor: &DeviceMonitor,
    ) -> Result<Self, Error> {
        let mut most = device.handle.max_work_group_size().unwrap_or(1).clamp(1, LARGEST_GROUP);
        loop {
            let gpu = Self::compile(device, source, constants, 1 << most.ilog2(), monitor)?;
            // Only a compiled kernel knows how many work-items its registers allow.
            most = gpu.check_limits()?;
            if most >= gpu.group {
                return Ok(gpu);
            }
        }
    }

    /// Returns the largest work-group that all kernels allow.
    fn check_limits(&self) -> Result<usize, Error> {
        let (id, mut most) = (self.device.handle.id(), usize::MAX);
        let local_bytes = self.checked(self.device.handle.local_mem_size())?;
        for kernel in self.kernels.values() {
            let needed = self.checked(kernel.get_local_mem_size(id))?;
            if needed > local_bytes {
                let cause =
                    format!("it has {local_bytes} bytes of local memory, and needs {needed}");
                return Err(failure(&self.device, cause));
            }
            most = most.min(self.checked(kernel.get_work_group_size(id))?.max(1));
        }
        Ok(most)
    }

    fn compile(
        device: &Device,
        source: &str,
        constants: &[(&str, usize)],
        group: usize,
        monitor: &DeviceMonitor,
    ) -> Result<Self, Error> {
        let fail = |cause: ClError| failure(device, cause);
        let [columns, leaves] = mixing_group(group);
        let constants =
            [constants, &[("GROUP", group), ("COLUMNS", columns), ("LEAVES", leaves)]].concat();
        let context = Context::from_device(&device.handle).map_err(fail)?;
        let mut options = String::from("-cl-std=CL1.2 ");
        options.extend(constants.iter().map(|(name, value)| format!("-D{name}={value} ")));
        options.extend(std::env::var(OPTIONS_VARIABLE));
        let program =
            Program::create_and_build_from_source(&context, source, &options).map_err(|log| {
                let cause = log.lines().find(|line| line.contains("error")).unwrap_or(&log);
                failure(device, format!("the kernels failed to build ({})", cause.trim()))
            })?;
        let named = |kernel: Kernel| Ok((kernel.function_name()?, kernel));
        let kernels = create_program_kernels(&program)
            .and_then(|kernels| kernels.into_iter().map(named).collect());
        Ok(Self {
            kernels: kernels.map_err(fail)?,
            queue: CommandQueue::create_default(&context, 0).map_err(fail)?,
            context,
            uploads: Vec::new(),
            device: device.clone(),
            group,
            monitor: monitor.clone(),
        })
    }

    fn checked<T>(&self, result: Result<T, ClError>) -> Result<T, Error> {
        result.map_err(|error| failure(&self.device, error))
    }

    /// Room for `count` values of `T`.
    pub fn buffer<T: Pod>(&self, count: usize) -> Result<Buffer, Error> {
        let bytes = count.max(1) * size_of::<T>();
        // SAFETY: no host memory is given.
        let buffer = unsafe {
            opencl3::memory::Buffer::create(
                &self.context,
                CL_MEM_READ_WRITE,
                bytes,
                std::ptr::null_mut(),
            )
        };
        self.checked(buffer).map(Buffer)
    }

    /// A buffer that holds `values`.
    pub fn table<T: Pod>(&mut self, values: &[T]) -> Result<Buffer, Error> {
        let mut buffer = self.buffer::<T>(values.len())?;
        self.write(&mut buffer, values)?;
        Ok(buffer)
    }

    /// Queues a copy of `values` to the start of `buffer`.
    pub fn write<T: Pod>(&mut self, buffer: &mut Buffer, values: &[T]) -> Result<(), Error> {
        if values.is_empty() {
            return Ok(());
        }
        self.monitor.0.bytes.fetch_add(size_of_val(values) as u64, Ordering::Relaxed);
        self.uploads.push(bytemuck::cast_slice(values).to_vec());
        let bytes = &self.uploads[self.uploads.len() - 1];
        // SAFETY: `uploads` keeps the bytes in place until a blocking read or the drop has emptied
        // the queue. OpenCL refuses a write past the end of the buffer.
        let written = unsafe {
            self.queue.enqueue_write_buffer(&mut buffer.0, CL_NON_BLOCKING, 0, bytes, &[])
        };
        self.checked(written).map(drop)
    }

    /// Queues `kernel` on a grid of work-groups, each of the size `group`.
    ///
    /// The caller answers for the kernel staying inside its buffers. Those are on the device, and
    /// the tests check it under `oclgrind`.
    pub fn launch(
        &self,
        kernel: &str,
        arguments: &[Argument],
        groups: [usize; 2],
        group: [usize; 2],
    ) -> Result<(), Error> {
        let kernel = self
            .kernels
            .get(kernel)
            .ok_or_else(|| Error::Device(format!("there is no kernel '{kernel}'")))?;
        let needed = group[0] * group[1];
        if needed > self.group {
            let cause = format!("its work-groups hold {} items, and need {needed}", self.group);
            return Err(failure(&self.device, cause));
        }
        for (index, argument) in (0..).zip(arguments) {
            // SAFETY: OpenCL copies the value, and refuses one of the wrong size.
            self.checked(unsafe {
                match argument {
                    Argument::Memory(buffer) => kernel.set_arg(index, &buffer.0.get()),
                    Argument::Count(count) => kernel.set_arg(index, &(*count as u32)),
                }
            })?;
        }
        self.monitor.0.launches.fetch_add(1, Ordering::Relaxed);
        let items = [groups[0] * group[0], groups[1] * group[1]];
        // SAFETY: both size arrays have the two dimensions stated.
        let queued = unsafe {
            self.queue.enqueue_nd_range_kernel(
                kernel.get(),
                2,
                std::ptr::null(),
                items.as_ptr(),
                group.as_ptr(),
                &[],
            )
        };
        self.checked(queued).map(drop)
    }

    /// Queues the sum of the first `count` of `rows`, which are `width` floats long.
    pub fn mix(
        &self,
        rows: &Buffer,
        [count, width]: [usize; 2],
        sums: &Buffer,
    ) -> Result<(), Error> {
        use Argument::{Count, Memory};
        let (arguments, group) =
            ([Memory(rows), Count(count), Count(width), Memory(sums)], mixing_group(self.group));
        self.launch("mix_sources", &arguments, [width.div_ceil(group[0]), 1], group)
    }

    /// Has the device start on what is queued.
    pub fn start(&self) -> Result<(), Error> {
        self.checked(self.queue.flush())
    }

    /// Waits for everything queued, and copies the start of `buffer` to `values`.
    pub fn read<T: Pod>(&mut self, buffer: &Buffer, values: &mut [T]) -> Result<(), Error> {
        self.monitor.0.bytes.fetch_add(size_of_val(values) as u64, Ordering::Relaxed);
        let bytes = bytemuck::cast_slice_mut(values);
        // SAFETY: the read blocks, and any bytes make a `Pod`.
        let read = unsafe { self.queue.enqueue_read_buffer(&buffer.0, CL_BLOCKING, 0, bytes, &[]) };
        self.checked(read)?;
        self.uploads.clear();
        Ok(())
    }
}

/// The columns and the leaves in a `group` of `mix.cl`.
fn mixing_group(group: usize) -> [usize; 2] {
    [group.div_ceil(MOST_LEAVES), group.min(MOST_LEAVES)]
}

fn failure(device: &Device, cause: impl std::fmt::Display) -> Error {
    Error::Device(format!("OpenCL on {}: {cause}", device.name))
}

impl Drop for Gpu {
    fn drop(&mut self) {
        if self.queue.finish().is_err() {
            // A broken driver may still be reading them.
            std::mem::forget(std::mem::take(&mut self.uploads));
        }
    }
}
