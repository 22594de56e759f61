//! The OpenCL devices of this machine.

use crate::Error;

/// An OpenCL device.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Device {
    /// Its place in [`Device::all`], by which [`Settings::devices`](crate::Settings::devices) names it.
    pub index: usize,
    /// What its driver calls it.
    pub name: String,
    /// The driver.
    pub platform: String,
    /// False for a driver that runs on the processor.
    pub is_gpu: bool,
    /// Its cores, as the driver counts them.
    pub compute_units: u32,
    #[cfg(feature = "opencl")]
    pub(crate) handle: opencl3::device::Device,
}

impl Device {
    /// Every device, which loads the OpenCL library. With none, the error says what to install, or
    /// that the `opencl` feature is off.
    pub fn all() -> Result<Vec<Self>, Error> {
        find()
    }
}

#[cfg(feature = "opencl")]
fn find() -> Result<Vec<Device>, Error> {
    use std::sync::{Mutex, PoisonError};

    use opencl3::device::{CL_DEVICE_TYPE_ALL, CL_DEVICE_TYPE_CPU, CL_DEVICE_TYPE_GPU};
    use opencl3::platform::get_platforms;

    const WHAT_TO_INSTALL: &str = "install the OpenCL loader (ocl-icd-libopencl1 on Debian) and your GPU's \
        OpenCL driver, or pocl-opencl-icd to run on the processor";
    // Some drivers start up on first use, and report no devices to a second thread meanwhile.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let mut devices = Vec::new();
    for platform in get_platforms().unwrap_or_default() {
        for id in platform.get_devices(CL_DEVICE_TYPE_ALL).unwrap_or_default() {
            let handle = opencl3::device::Device::new(id);
            let kind = handle.dev_type().unwrap_or(0);
            devices.push(Device {
                index: devices.len(),
                name: handle.name().unwrap_or_default().trim().to_owned(),
                platform: platform.name().unwrap_or_default(),
                is_gpu: kind & CL_DEVICE_TYPE_GPU != 0 && kind & CL_DEVICE_TYPE_CPU == 0,
                compute_units: handle.max_compute_units().unwrap_or(0),
                handle,
            });
        }
    }
    match devices.is_empty() {
        true => Err(Error::Device(format!("there is no OpenCL device: {WHAT_TO_INSTALL}"))),
        false => Ok(devices),
    }
}

#[cfg(not(feature = "opencl"))]
fn find() -> Result<Vec<Device>, Error> {
    Err(Error::without_opencl())
}
