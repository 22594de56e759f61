//! The one who hears: a head, a room and a tracker. `Earfield` has its own, and the tracks of a scene
//! share one.

mod ports;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use earfield_dsp::{Form, Orientation, Room};

pub use self::ports::{PortSlot, Ports};
use crate::controls::Control;
use crate::head::{Defaults, HeadRequest, HeadSlot, Loader};
use crate::parameters::InstanceParameters;
use crate::status::SharedStatus;
use crate::sync::locked;

/// The tracker's yaw, pitch and roll can each be inverted.
pub const INVERSIONS: [Control; 3] =
    [Control::InvertYaw, Control::InvertPitch, Control::InvertRoll];
/// No head rings for longer.
const HEAD_TAIL_SECONDS: f32 = 0.02;

/// What a tracker has said.
#[derive(Clone, Copy, Default)]
pub struct TrackerReading {
    pub orientation: Orientation,
    /// What it said when the user faced ahead.
    centre: Orientation,
    /// x ahead, y to the left and z up, from -1 to 1.
    pub position: [f32; 3],
}

#[derive(Default)]
pub struct Tracking {
    pub reading: TrackerReading,
    pub last_packet: Option<Instant>,
    /// SPARTA's yaw, pitch and roll, and its quaternion, whose parts can come one at a time.
    pub angles: [f32; 3],
    pub quaternion: Option<[f32; 4]>,
}

/// All that a block needs of the listener.
#[derive(Clone, Copy, Default)]
pub struct ListenerSnapshot {
    pub listener: earfield_dsp::Listener,
    pub room: Option<Room>,
    corrects_bounces: bool,
    /// As in [`TrackerReading`]. Each source has its own scale for it.
    pub position: [f32; 3],
}

impl ListenerSnapshot {
    /// Headphone correction is for monitoring, and so is left out of a bounce unless the user says otherwise.
    pub fn in_bounce(mut self, is_bouncing: bool) -> Self {
        self.listener.has_headphone_correction &= self.corrects_bounces || !is_bouncing;
        self
    }
}

pub struct Listener {
    pub params: Arc<InstanceParameters>,
    pub head: HeadSlot,
    pub ports: PortSlot,
    pub status: SharedStatus,
    /// The audio thread never locks it.
    pub tracking: Mutex<Tracking>,
    /// Set only by the user in the editor, and never saved: a project cannot open the machine to
    /// the network.
    pub allows_lan: AtomicBool,
    pub loader: Loader,
    /// Whether an editor has ever wanted a head to plot.
    is_plotted: AtomicBool,
}

impl Listener {
    pub fn new(params: &Arc<InstanceParameters>, status: SharedStatus) -> Self {
        let (head, tracking, allows_lan, loader, is_plotted) = Default::default();
        let ports = PortSlot::new(&params.network);
        Self {
            params: Arc::clone(params),
            head,
            ports,
            status,
            tracking,
            allows_lan,
            loader,
            is_plotted,
        }
    }

    /// For how long a sound rings on.
    pub fn tail_seconds(&self) -> f32 {
        let room = self.params.values().room();
        HEAD_TAIL_SECONDS + self.head.tail_seconds() + room.map_or(0.0, Room::tail_seconds)
    }

    /// For a new project.
    pub fn take_defaults(&self) {
        let error = Defaults::default().apply(&self.head).err();
        self.status.report(|status| status.error = error);
    }

    pub fn tracker_reading(&self) -> TrackerReading {
        locked(&self.tracking).reading
    }

    /// Makes the way the listener faces now straight ahead.
    pub fn recentre(&self) {
        let reading = &mut locked(&self.tracking).reading;
        reading.centre = reading.orientation;
    }

    /// The tracker's turn of the head, from its centre and with the axes inverted as asked.
    pub fn tracked_orientation(&self, reading: TrackerReading) -> Orientation {
        let (head, inverted) = (
            reading.centre.inverse().then(reading.orientation),
            INVERSIONS.map(|switch| self.params[switch].is_on()),
        );
        if inverted == [false; 3] {
            return head;
        }
        let angles = head.angles();
        let [yaw, pitch, roll] =
            [0, 1, 2].map(|axis| if inverted[axis] { -angles[axis] } else { angles[axis] });
        Orientation::new(yaw, pitch, roll)
    }

    /// The settings, with the tracker's `reading` on top. This is safe on the audio thread.
    pub fn snapshot(&self, reading: TrackerReading) -> ListenerSnapshot {
        let values = self.params.values();
        let mut listener = values.listener();
        listener.orientation = listener.orientation.then(self.tracked_orientation(reading));
        let [corrects, corrects_bounces] = self.head.corrects();
        listener.has_headphone_correction = corrects;
        ListenerSnapshot {
            listener,
            room: values.room(),
            corrects_bounces,
            position: reading.position,
        }
    }

    /// Returns at once.
    pub fn request_head(&self, request: HeadRequest) {
        self.loader.request(request, &self.head);
        self.params.head_worker.wake();
    }

    /// Has the worker keep the status's plotted head up to date.
    pub fn show_head(&self) {
        if !self.is_plotted.swap(true, Relaxed) {
            self.params.head_worker.wake();
        }
    }

    /// The head or the sample rate may have changed.
    pub fn replot(&self) {
        if self.is_plotted.load(Relaxed) {
            self.params.head_worker.wake();
        }
    }

    /// For the worker.
    pub fn plot_head(&self, sample_rate: f64, form: Option<Form>) {
        if self.is_plotted.load(Relaxed) {
            let head = self.head.sound().prepared(&self.head.get(), sample_rate, form);
            self.status.report(|status| status.plotted = head.ok().map(Arc::new));
        }
    }
}
