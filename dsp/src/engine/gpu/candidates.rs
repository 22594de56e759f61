//! Which devices an engine plays on. One that cannot build or run the kernels is skipped.

use super::{Device, DeviceMonitor};
use crate::Error;

pub(crate) struct Candidates {
    /// In the order to try them in; and once they are open, those that play.
    pub devices: Vec<Device>,
    /// How many of the first share the work. Of the others one plays, if none of those can.
    sharing: usize,
}

impl Candidates {
    /// The devices at `indices`; with none given, the GPUs and then the others. Only an engine that
    /// `can_share` takes more than one.
    pub fn new(indices: &[usize], can_share: bool) -> Result<Self, Error> {
        let mut all = Device::all()?;
        let missing = |index| {
            Error::Device(format!(
                "there is no OpenCL device {index}: the last is {}",
                all.len() - 1
            ))
        };
        let named =
            indices.iter().map(|&index| all.get(index).cloned().ok_or_else(|| missing(index)));
        let named = named.collect::<Result<Vec<_>, _>>()?;
        all.sort_by_key(|device| !device.is_gpu);
        let (sharing, devices) = match named.len() {
            0 => (all.iter().filter(|device| device.is_gpu).count(), all),
            count => (count, named),
        };
        Ok(Self { devices, sharing: if can_share { sharing } else { 0 } })
    }

    pub fn are_several(&self) -> bool {
        self.sharing > 1
    }

    /// Gives at least one, or else each device's reason. The `monitor` learns why any was skipped.
    pub fn open<T>(
        &mut self,
        monitor: &DeviceMonitor,
        mut open: impl FnMut(&Device) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let (mut opened, mut reasons) = (Vec::new(), Vec::new());
        for (place, device) in std::mem::take(&mut self.devices).into_iter().enumerate() {
            if place >= self.sharing && !opened.is_empty() {
                break;
            }
            match open(&device) {
                Ok(own) => {
                    opened.push(own);
                    self.devices.push(device);
                }
                Err(Error::Device(reason)) => reasons.push(reason),
                Err(other) => return Err(other),
            }
        }
        if opened.is_empty() {
            return Err(Error::Device(reasons.join("; ")));
        }
        _ = monitor.0.skipped.set(reasons);
        Ok(opened)
    }
}
