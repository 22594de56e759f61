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

impl Bed {
    /// In the order of the channels.
    pub fn channel_names(self) -> impl Iterator<Item = &'static str> {
        let names = match self {
            Self::None => "",
            Self::Stereo => "L R",
            Self::Quad => "L R Ls Rs",
            Self::FiveOne => "L R C LFE Ls Rs",
            Self::SevenOne => "L R C LFE Lrs Rrs Lss Rss",
            Self::FiveOneFour => "L R C LFE Ls Rs Ltf Rtf Ltr Rtr",
            Self::SevenOneFour => "L R C LFE Lrs Rrs Lss Rss Ltf Rtf Ltr Rtr",
            Self::TwentyTwoTwo => {
                "FL FR FC LFE1 BL BR FLc FRc BC LFE2 SiL SiR TpFL TpFR TpFC TpC TpBL TpBR TpSiL TpSiR TpBC BtFC BtFL BtFR"
            }
        };
        names.split_whitespace()
    }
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
