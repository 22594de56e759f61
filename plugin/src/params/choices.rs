//! The values of the parameters that are lists.

use earfield_dsp::{EngineKind, Form};
use nice_plug::prelude::Enum;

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
