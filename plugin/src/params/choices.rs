//! The values of the parameters that are lists.

use earfield_dsp::{ChannelOrder, EngineKind, Form};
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

/// The library's further layouts. Adding them to [`Bed`] would move its automation.
#[derive(Clone, Copy, Debug, Enum, PartialEq)]
pub enum OtherBed {
    #[id = "none"]
    None,
    #[id = "5.0"]
    #[name = "5.0"]
    FiveZero,
    #[id = "7.0"]
    #[name = "7.0"]
    SevenZero,
    #[id = "5.1.2"]
    #[name = "5.1.2"]
    FiveOneTwo,
    #[id = "7.1.2"]
    #[name = "7.1.2"]
    SevenOneTwo,
    #[id = "9.1.6"]
    #[name = "9.1.6"]
    NineOneSix,
}

#[derive(Clone, Copy, Debug, Enum, PartialEq)]
pub enum BedOrder {
    #[id = "wav"]
    #[name = "WAV"]
    Wav,
    #[id = "film"]
    Film,
    #[id = "bs2051"]
    #[name = "BS.2051"]
    Bs2051,
}

impl BedOrder {
    pub const ALL: [ChannelOrder; 3] =
        [ChannelOrder::Wav, ChannelOrder::Film, ChannelOrder::Bs2051];
}

/// Its index is the order.
#[derive(Clone, Copy, Debug, Enum, PartialEq)]
pub enum FieldOrder {
    #[id = "off"]
    Off,
    #[id = "1"]
    #[name = "Order 1"]
    First,
    #[id = "2"]
    #[name = "Order 2"]
    Second,
    #[id = "3"]
    #[name = "Order 3"]
    Third,
    #[id = "4"]
    #[name = "Order 4"]
    Fourth,
    #[id = "5"]
    #[name = "Order 5"]
    Fifth,
    #[id = "6"]
    #[name = "Order 6"]
    Sixth,
    #[id = "7"]
    #[name = "Order 7"]
    Seventh,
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
