//! The parameters. Hosts save ids and automate fractions of ranges, so neither ever changes.

mod changes;
mod ports;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex};

use earfield_dsp::{EngineKind, Form, Room};
use nice_plug::prelude::*;

pub use self::changes::{Changes, Control};
use self::ports::PortSlot;
pub use self::ports::Ports;
use crate::head::HeadSlot;
use crate::text;
use crate::worker::Waker;

/// The state's version. It is raised when an old state needs more than its defaults to open whole.
pub const FORMAT: u32 = 1;
pub const SOURCES: usize = 64;
/// The nearest and the furthest that a source can be.
pub const METRES: (f32, f32) = (0.15, 50.0);
/// The bottom of the room's level, at which there is no room.
pub const ROOM_OFF_DB: f32 = -40.0;

const HEAD_TAIL_SECONDS: f32 = 0.02;
const LFE_TAIL_SECONDS: f32 = 0.1;

#[derive(Params)]
pub struct Parameters {
    #[id = "input_mode"]
    pub input_mode: EnumParam<InputMode>,
    #[id = "layout"]
    pub bed: EnumParam<Bed>,
    #[id = "engine"]
    pub engine: EnumParam<Engine>,
    #[id = "model_form"]
    pub model_form: EnumParam<ModelForm>,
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
    #[id = "remote_control"]
    pub remote_control: BoolParam,
    #[id = "invert_yaw"]
    pub invert_yaw: BoolParam,
    #[id = "invert_pitch"]
    pub invert_pitch: BoolParam,
    #[id = "invert_roll"]
    pub invert_roll: BoolParam,
    #[id = "output_gain"]
    pub output_gain_db: FloatParam,
    #[id = "bypass"]
    pub bypass: BoolParam,
    /// Their ids end in the source's number: `azimuth_1`.
    #[nested(array, group = "Source")]
    pub sources: [SourceParameters; SOURCES],

    /// Always [`FORMAT`]. It is here to be saved.
    #[persist = "format"]
    format: AtomicU32,
    #[persist = "head"]
    pub head: HeadSlot,
    /// By the source's number, counted from 1.
    #[persist = "names"]
    pub names: Mutex<BTreeMap<usize, String>>,
    #[persist = "ports"]
    pub ports: PortSlot,

    /// Woken by every change that needs another renderer.
    pub head_worker: Arc<Waker>,
}

#[derive(Params)]
pub struct SourceParameters {
    #[id = "azimuth"]
    pub azimuth: FloatParam,
    #[id = "elevation"]
    pub elevation: FloatParam,
    #[id = "distance"]
    pub distance: FloatParam,
    #[id = "width"]
    pub width: FloatParam,
    #[id = "gain"]
    pub gain_db: FloatParam,
    #[id = "mute"]
    pub mute: BoolParam,
    #[id = "solo"]
    pub solo: BoolParam,
    pub changes: Changes,
}

#[derive(Clone, Copy, Debug, Enum, PartialEq)]
pub enum InputMode {
    /// Bus N is source N.
    #[id = "buses"]
    Buses,
    /// Channel N is source N.
    #[id = "channels"]
    Channels,
}

/// A loudspeaker layout for the first channels. Those after `None` are in the library's order.
#[derive(Clone, Copy, Debug, Enum, PartialEq)]
pub enum Bed {
    #[id = "none"]
    None,
    #[id = "stereo"]
    Stereo,
    #[id = "quad"]
    Quad,
    #[id = "5.1"]
    #[name = "5.1"]
    FiveOne,
    #[id = "7.1"]
    #[name = "7.1"]
    SevenOne,
    #[id = "5.1.4"]
    #[name = "5.1.4"]
    FiveOneFour,
    #[id = "7.1.4"]
    #[name = "7.1.4"]
    SevenOneFour,
    #[id = "22.2"]
    #[name = "22.2"]
    TwentyTwoTwo,
}

#[derive(Clone, Copy, Debug, Enum, PartialEq)]
pub enum Engine {
    #[id = "auto"]
    Auto,
    #[id = "convolution"]
    Convolution,
    #[id = "parametric"]
    Parametric,
    #[id = "convolution-gpu"]
    #[name = "Convolution GPU"]
    ConvolutionGpu,
    #[id = "parametric-gpu"]
    #[name = "Parametric GPU"]
    ParametricGpu,
}

impl From<Engine> for EngineKind {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Auto => Self::Auto,
            Engine::Convolution => Self::Convolution,
            Engine::Parametric => Self::Parametric,
            Engine::ConvolutionGpu => Self::ConvolutionGpu,
            Engine::ParametricGpu => Self::ParametricGpu,
        }
    }
}

#[derive(Clone, Copy, Debug, Enum, PartialEq)]
pub enum ModelForm {
    #[id = "parallel"]
    Parallel,
    #[id = "chain"]
    Chain,
    #[id = "partial-fractions"]
    #[name = "Partial Fractions"]
    PartialFractions,
}

impl From<ModelForm> for Form {
    fn from(form: ModelForm) -> Self {
        match form {
            ModelForm::Parallel => Self::Parallel,
            ModelForm::Chain => Self::Chain,
            ModelForm::PartialFractions => Self::PartialFractions,
        }
    }
}

impl Default for Parameters {
    fn default() -> Self {
        let (head_worker, ports) = (Arc::default(), PortSlot::default());
        let switch = |name: &str| BoolParam::new(name, false).non_automatable();
        let room = Room::default();
        Self {
            input_mode: EnumParam::new("Input Mode", InputMode::Buses),
            bed: EnumParam::new("Layout", Bed::None),
            engine: EnumParam::new("Engine", Engine::Auto)
                .non_automatable()
                .with_callback(waking(&head_worker)),
            model_form: EnumParam::new("Model Form", ModelForm::Parallel)
                .non_automatable()
                .with_callback(waking(&head_worker)),
            head_size_percent: number("Head Size", 100.0, linear(70.0, 130.0), " %", text::percent),
            diffuse_field_eq: BoolParam::new("Diffuse-Field EQ", true),
            room_level_db: number(
                "Room Level",
                ROOM_OFF_DB,
                linear(ROOM_OFF_DB, 6.0),
                "",
                text::room_level,
            )
            .with_value_to_string(Arc::new(text::show_room_level)),
            room_size: number("Room Size", room.size, skewed(3.0, 30.0), " m", text::metres),
            room_decay: number("Room Decay", room.decay, skewed(0.2, 6.0), " s", text::seconds),
            yaw: number("Yaw", 0.0, linear(-180.0, 180.0), "°", text::azimuth),
            pitch: number("Pitch", 0.0, linear(-90.0, 90.0), "°", text::degrees),
            roll: number("Roll", 0.0, linear(-180.0, 180.0), "°", text::degrees),
            remote_control: switch("Remote Control").with_callback(waking(&ports.worker)),
            invert_yaw: switch("Invert Yaw"),
            invert_pitch: switch("Invert Pitch"),
            invert_roll: switch("Invert Roll"),
            output_gain_db: gain("Output Gain"),
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            sources: std::array::from_fn(|index| SourceParameters::new(index + 1)),
            format: AtomicU32::new(FORMAT),
            head: HeadSlot::default(),
            names: Mutex::default(),
            ports,
            head_worker,
        }
    }
}

impl Parameters {
    pub fn room(&self) -> Option<Room> {
        let [level_db, size, decay] =
            [&self.room_level_db, &self.room_size, &self.room_decay].map(FloatParam::value);
        (level_db > ROOM_OFF_DB).then(|| Room::new(level_db, size, decay))
    }

    /// For how long these settings ring on, with any head and engine.
    pub fn tail_seconds(&self) -> f32 {
        let lfe = if self.bed.value() == Bed::None { 0.0 } else { LFE_TAIL_SECONDS };
        HEAD_TAIL_SECONDS + self.room().map_or(lfe, Room::tail_seconds)
    }

    pub fn head_angles(&self) -> [&FloatParam; 3] {
        [&self.yaw, &self.pitch, &self.roll]
    }

    pub fn inversions(&self) -> [&BoolParam; 3] {
        [&self.invert_yaw, &self.invert_pitch, &self.invert_roll]
    }
}

impl SourceParameters {
    fn new(source: usize) -> Self {
        let name = |what: &str| format!("Source {source} {what}");
        let changes = Changes::default();
        Self {
            azimuth: number(name("Azimuth"), 0.0, linear(-180.0, 180.0), "°", text::azimuth)
                .with_callback(changes.counting(Control::Azimuth)),
            elevation: number(name("Elevation"), 0.0, linear(-90.0, 90.0), "°", text::degrees)
                .with_callback(changes.counting(Control::Elevation)),
            distance: number(name("Distance"), 1.0, skewed(METRES.0, METRES.1), " m", text::metres)
                .with_callback(changes.counting(Control::Distance)),
            width: number(name("Width"), 0.0, linear(0.0, 180.0), "°", text::degrees),
            gain_db: gain(name("Gain")).with_callback(changes.counting(Control::Gain)),
            mute: BoolParam::new(name("Mute"), false)
                .with_callback(changes.counting(Control::Mute)),
            solo: BoolParam::new(name("Solo"), false),
            changes,
        }
    }
}

fn waking<T>(worker: &Arc<Waker>) -> Arc<dyn Fn(T) + Send + Sync> {
    let worker = Arc::clone(worker);
    Arc::new(move |_| worker.wake())
}

fn gain(name: impl Into<String>) -> FloatParam {
    number(name, 0.0, linear(-60.0, 12.0), " dB", text::decibels)
}

const fn linear(min: f32, max: f32) -> FloatRange {
    FloatRange::Linear { min, max }
}

/// Small values get as much of a fader as large ones.
const fn skewed(min: f32, max: f32) -> FloatRange {
    FloatRange::Skewed { min, max, factor: 0.25 }
}

/// No parameter has a smoother or a step size: the renderer glides, and along the sphere.
fn number(
    name: impl Into<String>,
    default: f32,
    range: FloatRange,
    unit: &'static str,
    parse: fn(&str) -> Option<f32>,
) -> FloatParam {
    let show: fn(f32) -> String = match range {
        FloatRange::Linear { .. } => text::one_decimal,
        _ => text::three_digits,
    };
    FloatParam::new(name, default, range)
        .with_unit(unit)
        .with_value_to_string(Arc::new(show))
        .with_string_to_value(Arc::new(parse))
}
