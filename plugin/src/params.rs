//! The parameters. Hosts save ids and automate fractions of ranges, so neither ever changes.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use earfield_dsp::{EngineKind, Form};
use nice_plug::prelude::*;

use crate::head::HeadSlot;
use crate::{state, text};

pub const SOURCES: usize = 64;

#[derive(Params)]
pub struct Parameters {
    #[id = "input_mode"]
    pub input_mode: EnumParam<InputMode>,
    #[id = "engine"]
    pub engine: EnumParam<Engine>,
    #[id = "model_form"]
    pub model_form: EnumParam<ModelForm>,
    #[id = "head_size"]
    pub head_size_percent: FloatParam,
    #[id = "diffuse_field_eq"]
    pub diffuse_field_eq: BoolParam,
    #[id = "output_gain"]
    pub output_gain_db: FloatParam,
    #[id = "bypass"]
    pub bypass: BoolParam,
    /// Their ids end in the source's number: `azimuth_1`.
    #[nested(array, group = "Source")]
    pub sources: [SourceParameters; SOURCES],

    /// Always [`state::FORMAT`]. It is here to be saved.
    #[persist = "format"]
    format: AtomicU32,
    #[persist = "head"]
    pub head: HeadSlot,
}

#[derive(Params)]
pub struct SourceParameters {
    #[id = "azimuth"]
    pub azimuth: FloatParam,
    #[id = "elevation"]
    pub elevation: FloatParam,
    #[id = "width"]
    pub width: FloatParam,
    #[id = "gain"]
    pub gain_db: FloatParam,
    #[id = "mute"]
    pub mute: BoolParam,
    #[id = "solo"]
    pub solo: BoolParam,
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
        Self {
            input_mode: EnumParam::new("Input Mode", InputMode::Buses),
            engine: EnumParam::new("Engine", Engine::Auto).non_automatable(),
            model_form: EnumParam::new("Model Form", ModelForm::Parallel).non_automatable(),
            head_size_percent: number("Head Size", 100.0, (70.0, 130.0), " %", text::percent),
            diffuse_field_eq: BoolParam::new("Diffuse-Field EQ", true),
            output_gain_db: gain("Output Gain"),
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            sources: std::array::from_fn(|index| SourceParameters::new(index + 1)),
            format: AtomicU32::new(state::FORMAT),
            head: HeadSlot::default(),
        }
    }
}

impl SourceParameters {
    fn new(source: usize) -> Self {
        let name = |what: &str| format!("Source {source} {what}");
        Self {
            azimuth: number(name("Azimuth"), 0.0, (-180.0, 180.0), "°", text::azimuth),
            elevation: number(name("Elevation"), 0.0, (-90.0, 90.0), "°", text::degrees),
            width: number(name("Width"), 0.0, (0.0, 180.0), "°", text::degrees),
            gain_db: gain(name("Gain")),
            mute: BoolParam::new(name("Mute"), false),
            solo: BoolParam::new(name("Solo"), false),
        }
    }
}

fn gain(name: impl Into<String>) -> FloatParam {
    number(name, 0.0, (-60.0, 12.0), " dB", text::decibels)
}

/// No parameter has a smoother or a step size: the renderer glides, and along the sphere.
fn number(
    name: impl Into<String>,
    default: f32,
    (min, max): (f32, f32),
    unit: &'static str,
    parse: fn(&str) -> Option<f32>,
) -> FloatParam {
    FloatParam::new(name, default, FloatRange::Linear { min, max })
        .with_unit(unit)
        .with_value_to_string(Arc::new(text::one_decimal))
        .with_string_to_value(Arc::new(parse))
}
