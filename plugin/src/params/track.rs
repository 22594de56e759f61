//! The parameters of `Earfield Track`, which has one source.

use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex};

use nice_plug::prelude::*;
use nice_plug::util::db_to_gain;

use super::FORMAT;
use super::kinds::{linear, number, room_level, switch, waking};
use super::overrides::Control;
use super::place::PlaceParameters;
use crate::text::{self, ROOM_OFF_DB};
use crate::worker::Waker;

/// A stereo track stays stereo.
const USUAL_WIDTH: f32 = 60.0;

#[derive(Params)]
pub struct TrackParameters {
    #[nested]
    pub place: Arc<PlaceParameters>,
    /// In turns a bar, to the left.
    #[id = "spin"]
    pub spin: FloatParam,
    #[id = "room_send"]
    pub room_send_db: FloatParam,
    #[id = "head_locked"]
    pub head_locked: BoolParam,
    #[id = "bypass"]
    pub bypass: BoolParam,
    #[id = "remote_control"]
    pub remote_control: BoolParam,

    /// Always [`FORMAT`]. It is here to be saved.
    #[persist = "format"]
    format: AtomicU32,
    /// The user's name for the track. While it is empty, the host's stands.
    #[persist = "name"]
    pub name: Mutex<String>,
}

impl TrackParameters {
    /// Changes that open or close a port wake the `network`.
    pub fn new(network: &Arc<Waker>) -> Self {
        let mut place = PlaceParameters::new(str::to_owned, USUAL_WIDTH);
        // A track has no switch with which to take a mute back from the network.
        let remote = Arc::clone(&place.remote);
        let release = move |_| {
            [Control::Gain, Control::Mute].into_iter().for_each(|control| remote.release(control))
        };
        place.gain_db = place.gain_db.with_callback(Arc::new(release));
        Self {
            place: Arc::new(place),
            spin: number("Spin", 0.0, linear(-4.0, 4.0), "/bar", text::turns)
                .with_value_to_string(Arc::new(text::show_turns)),
            room_send_db: room_level("Room Send", 0.0, 12.0),
            head_locked: BoolParam::new("Head Locked", false),
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            remote_control: switch("Remote Control").with_callback(waking(network)),
            format: AtomicU32::new(FORMAT),
            name: Mutex::default(),
        }
    }

    /// As a factor.
    pub fn room_send(&self) -> f32 {
        let level_db = self.room_send_db.value();
        if level_db > ROOM_OFF_DB { db_to_gain(level_db) } else { 0.0 }
    }
}
