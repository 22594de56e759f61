//! The listener: a head, a room and a head tracker. A mix has its own listener, and the tracks of a scene share
//! one.

mod ports;
mod sound_controls;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use earfield_dsp::{Form, Orientation, Room};

pub use self::ports::{PortSlot, Ports};
pub use self::sound_controls::SoundControls;
use crate::controls::{Control, ControlValues, LISTENER_CONTROLS};
use crate::head::{Defaults, HeadRequest, HeadSlot, HeadSound, Loader};
use crate::parameters::{InstanceParameters, Parameter};
use crate::status::SharedStatus;
use crate::sync::locked;

/// The tracker's yaw, pitch and roll can each be inverted.
pub const INVERSIONS: [Control; 3] =
    [Control::InvertYaw, Control::InvertPitch, Control::InvertRoll];
/// An upper bound on the length of a head's impulse responses.
const HEAD_TAIL_SECONDS: f32 = 0.02;

/// The latest values from a head tracker.
#[derive(Clone, Copy, Default)]
pub struct TrackerReading {
    pub orientation: Orientation,
    /// The `orientation` when the user last recentred.
    centre: Orientation,
    /// x ahead, y to the left and z up, from -1 to 1.
    pub position: [f32; 3],
}

/// What the network threads have received from head trackers.
#[derive(Default)]
pub struct Tracking {
    pub reading: TrackerReading,
    pub last_packet: Option<Instant>,
    /// SPARTA's yaw, pitch and roll, and its quaternion. Their components can arrive in separate messages.
    pub angles: [f32; 3],
    pub quaternion: Option<[f32; 4]>,
}

/// A copy of everything that the audio thread needs from the listener to render one block.
#[derive(Clone, Copy, Default)]
pub struct ListenerSnapshot {
    pub listener: earfield_dsp::Listener,
    pub room: Option<Room>,
    has_headphones: bool,
    corrects_bounces: bool,
    /// The tracker's share of the listener's orientation.
    tracked: Orientation,
    /// [`TrackerReading::position`]. Each source scales it by its own maximum distance.
    pub position: [f32; 3],
}

impl ListenerSnapshot {
    /// This snapshot with newer `values` of the listener's parameters.
    pub fn with_values(self, values: &ControlValues) -> Self {
        let mut listener = values.listener();
        listener.orientation = listener.orientation.then(self.tracked);
        listener.has_headphone_correction = self.listener.has_headphone_correction;
        Self { listener, room: values.room(), ..self }
    }

    /// Switches the headphone correction, if there is one.
    pub fn with_correction(mut self, is_on: bool) -> Self {
        self.listener.has_headphone_correction = is_on && self.has_headphones;
        self
    }

    /// Headphone correction is for monitoring, and so is left out of a bounce unless the user says otherwise.
    pub fn in_bounce(mut self, is_bouncing: bool) -> Self {
        self.listener.has_headphone_correction &= self.corrects_bounces || !is_bouncing;
        self
    }
}

/// Gets each edit of a value that [`sound_values`] lists.
type OnSoundEdit = Box<dyn Fn(Control, f32) + Send + Sync>;

/// The parts of `sound` that a Monitor has as parameters, with their plain values.
fn sound_values(sound: &HeadSound) -> [(Control, f32); 2] {
    [
        (Control::HeadTone, sound.tone_percent),
        (Control::CorrectHeadphones, sound.is_correcting.into()),
    ]
}

pub struct Listener {
    pub params: Arc<InstanceParameters>,
    pub head: HeadSlot,
    pub ports: PortSlot,
    pub status: SharedStatus,
    /// The audio thread never locks this.
    pub tracking: Mutex<Tracking>,
    /// Set only by the user in the editor, and never saved: a project cannot open the machine to
    /// the network.
    pub allows_lan: AtomicBool,
    pub loader: Loader,
    /// Whether an editor has ever asked for a head to plot.
    is_plotted: AtomicBool,
    /// Whether this is a new project's listener, which nobody has set up. It is saved, and older states lack it.
    is_new: AtomicBool,
    /// Only a scene sets this, for its Monitor.
    pub(crate) on_sound_edit: OnceLock<OnSoundEdit>,
}

impl Listener {
    pub fn new(params: &Arc<InstanceParameters>, status: SharedStatus) -> Self {
        let (head, tracking, allows_lan, loader, is_plotted, is_new) = Default::default();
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
            is_new,
            on_sound_edit: OnceLock::new(),
        }
    }

    /// The length of the tail, reverb included.
    pub fn tail_seconds(&self) -> f32 {
        let room = self.params.values().room();
        HEAD_TAIL_SECONDS + self.head.tail_seconds() + room.map_or(0.0, Room::tail_seconds)
    }

    /// Gives a new project the user's default head, headphones and sound. The sound also sets the `centres`.
    pub fn take_defaults(self: &Arc<Self>, defaults: &Defaults, centres: Vec<Arc<Parameter>>) {
        let (applied, sound) = (defaults.apply(&self.head), defaults.sound());
        self.set_new(true);
        if let Ok(Some(sound)) = &sound {
            let controls = SoundControls { listener: Arc::clone(self), centres };
            controls.choose(&sound.values, |parameter, plain| _ = parameter.set(plain));
        }
        self.status.report(|status| status.error = applied.and(sound).err());
    }

    pub fn is_new(&self) -> bool {
        self.is_new.load(Relaxed)
    }

    pub fn set_new(&self, is_new: bool) {
        self.is_new.store(is_new, Relaxed);
    }

    /// Whether to offer the choice of Natural or Dry. A host can set the listener's parameters unannounced, so this
    /// looks at them, and ends the offer for good once one has left its default.
    pub fn offers_sound(&self) -> bool {
        let mut parameters = self.params.select(&LISTENER_CONTROLS);
        if self.is_new() && !parameters.all(|each| each.has_value(each.default)) {
            self.set_new(false);
        }
        self.is_new()
    }

    /// Changes the head's tone, the headphones or the measured room. The caller tells the host.
    pub fn change_sound(&self, change: impl FnOnce(&mut HeadSound)) {
        self.set_new(false);
        let before = self.head.sound();
        let after = before.changed(change);
        for edit in
            sound_values(&after).into_iter().filter(|it| !sound_values(&before).contains(it))
        {
            self.on_sound_edit.get().inspect(|on_sound_edit| on_sound_edit(edit.0, edit.1));
        }
        self.head.set_sound(after);
        self.params.head_worker.wake();
    }

    /// Sets the parameters Head Tone and Correct Headphones, which count only while a scene has a Monitor.
    pub(crate) fn set_parameters_of(&self, sound: &HeadSound) {
        sound_values(sound)
            .into_iter()
            .for_each(|(control, plain)| _ = self.params[control].set(plain));
    }

    /// The inverse of [`Self::set_parameters_of`].
    pub(crate) fn take_sound_from_parameters(&self) {
        self.head.replace_sound(|sound| {
            let new = sound.changed(|new| {
                new.tone_percent = self.params[Control::HeadTone].own_value();
                new.is_correcting = self.params[Control::CorrectHeadphones].own_value() != 0.0;
            });
            self.is_new.fetch_and(new == *sound, Relaxed);
            new
        });
    }

    pub fn tracker_reading(&self) -> TrackerReading {
        locked(&self.tracking).reading
    }

    /// Makes the direction that the listener now faces straight ahead.
    pub fn recentre(&self) {
        let reading = &mut locked(&self.tracking).reading;
        reading.centre = reading.orientation;
    }

    /// The tracker's orientation relative to its centre, with the axes inverted as the user has set.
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

    /// Combines the parameters with the tracker's `reading`. Real-time safe.
    pub fn snapshot(&self, reading: TrackerReading) -> ListenerSnapshot {
        let snapshot = ListenerSnapshot {
            has_headphones: self.head.has_headphones(),
            corrects_bounces: self.head.would_correct_bounces(),
            tracked: self.tracked_orientation(reading),
            position: reading.position,
            ..ListenerSnapshot::default()
        };
        snapshot.with_correction(self.head.corrects_live()).with_values(&self.params.values())
    }

    /// Queues `request` for the worker thread, and returns at once.
    pub fn request_head(&self, request: HeadRequest) {
        self.set_new(false);
        self.loader.request(request, &self.head);
        self.params.head_worker.wake();
    }

    /// Asks the worker thread to keep `Status::plotted` up to date from now on.
    pub fn show_head(&self) {
        if !self.is_plotted.swap(true, Relaxed) {
            self.params.head_worker.wake();
        }
    }

    /// Updates the plotted head. Call this when the head or the sample rate may have changed.
    pub fn replot(&self) {
        if self.is_plotted.load(Relaxed) {
            self.params.head_worker.wake();
        }
    }

    /// Prepares the head for the editor's plot. Runs on the worker thread.
    pub fn plot_head(&self, sample_rate: f64, form: Option<Form>) {
        if self.is_plotted.load(Relaxed) {
            let head = self.head.sound().prepared(&self.head.get(), sample_rate, form);
            self.status.report(|status| status.plotted = head.ok().map(Arc::new));
        }
    }
}
