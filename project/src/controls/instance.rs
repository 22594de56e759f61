//! The controls that there is one of: for the listener, the inputs and the engine.

use earfield_dsp::{ChannelOrder, EngineKind, Form, Listener, Orientation, Room};

use super::Kind::{Count, List, Number, Switch};
use super::Unit::{
    Azimuth, Decibels, DecibelsOrOff, Degrees, Metres, Milliseconds, Percent, Seconds,
};
use super::{ANY_ANGLE, OFF_DB, ROW, Row, table};

pub const ANY_DEVICE: i8 = -1;
/// The value of [`Control::InputMode`] at which each channel is a source.
pub const CHANNELS_MODE: f32 = 1.0;
/// What the entries of three lists stand for.
pub const CHANNEL_ORDERS: [ChannelOrder; 3] =
    [ChannelOrder::Wav, ChannelOrder::Film, ChannelOrder::Bs2051];
pub const FORMS: [Form; 3] = [Form::Parallel, Form::Chain, Form::PartialFractions];
pub const ENGINES: [EngineKind; 5] = [
    EngineKind::Auto,
    EngineKind::Convolution,
    EngineKind::Parametric,
    EngineKind::ConvolutionGpu,
    EngineKind::ParametricGpu,
];

/// The controls of the listener, which the tracks of a scene share. For a track they are not host parameters, or each
/// change would add an undo step for every track.
#[rustfmt::skip]
pub const LISTENER_CONTROLS: [Control; 13] = {
    use Control::*;
    [
        HeadSize, DiffuseFieldEq, RoomLevel, RoomSize, RoomDecay, RoomDamping, RoomPreDelay, Yaw, Pitch, Roll,
        InvertYaw, InvertPitch, InvertRoll,
    ]
};

/// The listener's values that are a Monitor's host parameters, in the order that hosts list them.
#[rustfmt::skip]
pub const MONITORED_CONTROLS: [Control; 11] = {
    use Control::*;
    [
        Yaw, Pitch, Roll, HeadSize, HeadTone, RoomLevel, RoomSize, RoomDecay, RoomDamping, RoomPreDelay,
        CorrectHeadphones,
    ]
};

/// The controls of the modelled room, in the order of [`room_values`].
pub const ROOM_CONTROLS: [Control; 5] = [
    Control::RoomLevel,
    Control::RoomSize,
    Control::RoomDecay,
    Control::RoomDamping,
    Control::RoomPreDelay,
];

/// The plain value of each of [`ROOM_CONTROLS`] in `room`.
pub fn room_values(room: Room) -> [f32; 5] {
    [room.level_db, room.size, room.decay, 100.0 * room.damping, room.pre_delay_ms]
}

/// A row that a host cannot automate.
const SETTING: Row = Row { is_automatable: false, ..ROW };

table! {
    /// What a user can set once for all sources.
    Control, ControlValues;

    HeadSize = Row {
        id: "head_size", name: "Head Size", kind: Number(Percent, 70.0..=130.0), default: 100.0,
        help: "Scales the time between the ears. Raise it if the sides seem too narrow",
        key: Some("head_size"), flag: Some("head-size"), ..ROW
    };
    DiffuseFieldEq = Row {
        id: "diffuse_field_eq", name: "Diffuse-Field EQ", kind: Switch, default: 1.0,
        help: "Takes out the colour that all directions share. Leave it on, unless your headphones are equalised for this head",
        key: Some("diffuse_field_eq"), flag: Some("diffuse-field-eq"), ..ROW
    };
    RoomLevel = Row {
        id: "room_level", name: "Room Level", kind: Number(DecibelsOrOff, OFF_DB..=6.0), default: OFF_DB,
        help: "At 0 dB the room is as loud as a source 1 m away",
        key: Some("room.level_db"), flag: Some("room-level"),
        accepts: Some(*Room::LEVELS_DB.start() as f64..=*Room::LEVELS_DB.end() as f64), ..ROW
    };
    RoomSize = Row {
        id: "room_size", name: "Room Size", kind: Number(Metres, Room::SIZES), default: 7.0,
        help: "The room's length. It sets when the reflections come",
        key: Some("room.size"), flag: Some("room-size"), glide_seconds: 2.5, ..ROW
    };
    RoomDecay = Row {
        id: "room_decay", name: "Room Decay", kind: Number(Seconds, Room::DECAYS), default: 0.4,
        help: "The time in which the reverb falls by 60 dB",
        key: Some("room.decay"), flag: Some("room-decay"), ..ROW
    };
    RoomDamping = Row {
        id: "room_damping", name: "Room Damping", kind: Number(Percent, 0.0..=100.0), default: 25.0,
        help: "How much sooner the walls take the highs of the reverb",
        key: Some("room.damping"), flag: Some("room-damping"), ..ROW
    };
    RoomPreDelay = Row {
        id: "room_pre_delay", name: "Room Pre-delay", kind: Number(Milliseconds, Room::PRE_DELAYS_MS),
        help: "Delays the late reverb, which keeps a voice clear of it",
        key: Some("room.pre_delay"), flag: Some("room-pre-delay"), ..ROW
    };
    Yaw = Row {
        id: "yaw", name: "Yaw", kind: Number(Azimuth, -180.0..=180.0), help: "Turns the head to the left",
        key: Some("yaw"), flag: Some("yaw"), accepts: ANY_ANGLE, ..ROW
    };
    Pitch = Row {
        id: "pitch", name: "Pitch", kind: Number(Degrees, -90.0..=90.0), help: "Lifts the nose",
        key: Some("pitch"), flag: Some("pitch"), accepts: ANY_ANGLE, ..ROW
    };
    Roll = Row {
        id: "roll", name: "Roll", kind: Number(Degrees, -180.0..=180.0), help: "Tilts the head to the right",
        key: Some("roll"), flag: Some("roll"), accepts: ANY_ANGLE, ..ROW
    };

    RemoteControl = Row {
        id: "remote_control", name: "Remote Control", help: "Listens for head trackers (SPARTA, IEM, opentrack) and for ADM-OSC, on this computer", ..SETTING
    };
    InvertYaw = Row { id: "invert_yaw", name: "Invert Yaw", help: "For a tracker that turns the wrong way", ..SETTING };
    InvertPitch = Row { id: "invert_pitch", name: "Invert Pitch", help: "For a tracker that nods the wrong way", ..SETTING };
    InvertRoll = Row { id: "invert_roll", name: "Invert Roll", help: "For a tracker that tilts the wrong way", ..SETTING };

    InputMode = Row {
        id: "input_mode", name: "Input Mode", kind: List(&[("buses", "Buses"), ("channels", "Channels")]),
        help: "Buses: each pair of inputs is a stereo source. Channels: each input is a source of its own", ..ROW
    };
    Layout = Row {
        id: "layout", name: "Layout",
        kind: List(&[
            ("none", "None"), ("stereo", "Stereo"), ("quad", "Quad"), ("5.1", "5.1"), ("7.1", "7.1"),
            ("5.1.4", "5.1.4"), ("7.1.4", "7.1.4"), ("22.2", "22.2"),
        ]),
        help: "Puts the first channels on the loudspeakers of a surround mix", ..ROW
    };
    OtherLayout = Row {
        id: "other_layout", name: "Other Layout",
        kind: List(&[
            ("none", "None"), ("5.0", "5.0"), ("7.0", "7.0"), ("5.1.2", "5.1.2"), ("7.1.2", "7.1.2"), ("9.1.6", "9.1.6"),
        ]),
        help: "Further layouts, for while Layout is None", ..SETTING
    };
    ChannelOrder = Row {
        id: "channel_order", name: "Channel Order", kind: List(&[("wav", "WAV"), ("film", "Film"), ("bs2051", "BS.2051")]),
        help: "WAV: L R C LFE, rears before sides. Film: L C R, LFE last. BS.2051: L R C LFE, sides before rears",
        ..SETTING
    };
    Ambisonics = Row {
        id: "ambisonics", name: "Ambisonics",
        kind: List(&[
            ("off", "Off"), ("1", "Order 1"), ("2", "Order 2"), ("3", "Order 3"), ("4", "Order 4"),
            ("5", "Order 5"), ("6", "Order 6"), ("7", "Order 7"),
        ]),
        help: "Decodes the first channels as Ambisonics of this order", ..ROW
    };
    Fuma = Row {
        id: "fuma", name: "FuMa",
        help: "Furse-Malham's channels (W X Y Z), up to order 3. Otherwise they are AmbiX (W Y Z X)", ..SETTING
    };

    Engine = Row {
        id: "engine", name: "Engine",
        kind: List(&[
            ("auto", "Auto"), ("convolution", "Convolution"), ("parametric", "Parametric"),
            ("convolution-gpu", "Convolution GPU"), ("parametric-gpu", "Parametric GPU"),
        ]),
        help: "Convolution plays the measurements, and Parametric a model of them. GPU engines add latency. \
            Auto takes a GPU only if the CPU is short of time",
        ..SETTING
    };
    ModelForm = Row {
        id: "model_form", name: "Model Form",
        kind: List(&[("parallel", "Parallel"), ("chain", "Chain"), ("partial-fractions", "Partial Fractions")]),
        help: "How a parametric engine's sections are connected. Parallel is the most exact and the fastest",
        ..SETTING
    };
    Device = Row {
        id: "device", name: "Device", kind: Count(ANY_DEVICE..=15), default: ANY_DEVICE as f32,
        help: "The GPU that plays. Any takes the GPUs that work, or else another device", ..SETTING
    };
    OutputGain = Row {
        id: "output_gain", name: "Output Gain", kind: Number(Decibels, -60.0..=12.0),
        help: "The level of the whole mix", ..ROW
    };
    Bypass = Row { id: "bypass", name: "Bypass", help: "Plays the input as plain stereo", ..ROW };

    HeadTone = Row {
        id: "head_tone", name: "Head Tone", kind: Number(Percent, 0.0..=100.0), default: 100.0,
        help: "How much of the head's colour to keep", ..ROW
    };
    CorrectHeadphones = Row {
        id: "correct_headphones", name: "Correct Headphones", default: 1.0,
        help: "Switches the headphone correction, if the scene has one", ..ROW
    };
    Limiter = Row {
        id: "limiter", name: "Limiter",
        help: "Keeps the true peak under -1 dB, in bounces too. It adds 3.5 ms of latency", ..SETTING
    };
    CompareStereo = Row {
        id: "compare_stereo", name: "Compare Stereo",
        help: "Plays every track of the scene as plain stereo, at the same loudness. Offline bounces ignore it", ..ROW
    };
}

impl ControlValues {
    /// The library's listener, at the origin and with no tracker.
    pub fn listener(&self) -> Listener {
        let [yaw, pitch, roll] =
            [Control::Yaw, Control::Pitch, Control::Roll].map(|angle| (self[angle] % 360.0) as f32);
        let mut listener = Listener::default();
        listener.orientation = Orientation::new(yaw, pitch, roll);
        listener.head_size = self[Control::HeadSize] as f32 / 100.0;
        listener.has_diffuse_field_eq = self.is_on(Control::DiffuseFieldEq);
        listener
    }

    /// There is none while its level is at the bottom.
    pub fn room(&self) -> Option<Room> {
        let [level_db, size, decay, damping, pre_delay_ms] =
            ROOM_CONTROLS.map(|control| self[control] as f32);
        let mut room = Room::new(level_db, size, decay);
        (room.damping, room.pre_delay_ms) = (damping / 100.0, pre_delay_ms);
        (level_db > OFF_DB).then_some(room)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rooms_controls_reach_the_library_and_their_defaults_are_the_librarys() {
        let mut values = ControlValues::default();
        values[Control::RoomLevel] = -14.0;
        assert_eq!(values.room(), Room::preset("studio").ok());

        (values[Control::RoomDamping], values[Control::RoomPreDelay]) = (50.0, 30.0);
        let room = values.room().unwrap();
        assert_eq!((room.damping, room.pre_delay_ms), (0.5, 30.0));
        assert_eq!(room_values(room), ROOM_CONTROLS.map(|control| values[control] as f32));
    }
}
