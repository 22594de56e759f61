//! The listener's settings. In `Earfield` they are the host's parameters. A scene of tracks keeps them
//! as state, so that one change is not an entry in the host's undo history for every track.

use std::sync::Arc;

use earfield_dsp::{Orientation, Room};
use nice_plug::prelude::*;

use super::kinds::{linear, number, room_level, skewed, switch};
use super::ports::PortSlot;
use crate::head::HeadSlot;
use crate::text::{self, ROOM_OFF_DB};
use crate::worker::Waker;

/// No head rings for longer.
const HEAD_TAIL_SECONDS: f32 = 0.02;

#[derive(Params)]
pub struct ListenerParameters {
    #[id = "head_size"]
    pub head_size_percent: FloatParam,
    #[id = "diffuse_field_eq"]
    pub diffuse_field_eq: BoolParam,
    #[id = "room_level"]
    pub room_level_db: FloatParam,
    #[id = "room_size"]
    pub room_size: FloatParam,
    #[id = "room_decay"]
    pub room_decay: FloatParam,
    #[id = "yaw"]
    pub yaw: FloatParam,
    #[id = "pitch"]
    pub pitch: FloatParam,
    #[id = "roll"]
    pub roll: FloatParam,
    #[persist = "head"]
    pub head: HeadSlot,
    /// Woken by every change that needs another renderer.
    pub head_worker: Arc<Waker>,
}

impl Default for ListenerParameters {
    fn default() -> Self {
        let room = Room::default();
        Self {
            head_size_percent: number("Head Size", 100.0, linear(70.0, 130.0), " %", text::percent),
            diffuse_field_eq: BoolParam::new("Diffuse-Field EQ", true),
            room_level_db: room_level("Room Level", ROOM_OFF_DB, 6.0),
            room_size: number("Room Size", room.size, skewed(Room::SIZES), " m", text::metres),
            room_decay: number("Room Decay", room.decay, skewed(Room::DECAYS), " s", text::seconds),
            yaw: number("Yaw", 0.0, linear(-180.0, 180.0), "°", text::azimuth),
            pitch: number("Pitch", 0.0, linear(-90.0, 90.0), "°", text::degrees),
            roll: number("Roll", 0.0, linear(-180.0, 180.0), "°", text::degrees),
            head: HeadSlot::default(),
            head_worker: Arc::default(),
        }
    }
}

impl ListenerParameters {
    pub fn room(&self) -> Option<Room> {
        let [level_db, size, decay] =
            [&self.room_level_db, &self.room_size, &self.room_decay].map(FloatParam::value);
        (level_db > ROOM_OFF_DB).then(|| Room::new(level_db, size, decay))
    }

    /// For how long a sound rings on.
    pub fn tail_seconds(&self) -> f32 {
        HEAD_TAIL_SECONDS + self.head.tail_seconds() + self.room().map_or(0.0, Room::tail_seconds)
    }

    pub fn head_angles(&self) -> [&FloatParam; 3] {
        [&self.yaw, &self.pitch, &self.roll]
    }

    pub fn orientation(&self) -> Orientation {
        let [yaw, pitch, roll] = self.head_angles().map(FloatParam::value);
        Orientation::new(yaw, pitch, roll)
    }
}

#[derive(Params)]
pub struct TrackerParameters {
    #[id = "invert_yaw"]
    pub invert_yaw: BoolParam,
    #[id = "invert_pitch"]
    pub invert_pitch: BoolParam,
    #[id = "invert_roll"]
    pub invert_roll: BoolParam,
    #[persist = "ports"]
    pub ports: PortSlot,
}

impl TrackerParameters {
    pub fn new(network: &Arc<Waker>) -> Self {
        let [invert_yaw, invert_pitch, invert_roll] =
            ["Invert Yaw", "Invert Pitch", "Invert Roll"].map(switch);
        Self { invert_yaw, invert_pitch, invert_roll, ports: PortSlot::new(network) }
    }

    pub fn inversions(&self) -> [&BoolParam; 3] {
        [&self.invert_yaw, &self.invert_pitch, &self.invert_roll]
    }
}
