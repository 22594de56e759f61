//! What a bundle offers: its plugins, and their parameters.

use std::ffi::CStr;

/// One of the plugins in a bundle, in the order of its factory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Product {
    /// `Earfield`.
    Earfield,
    /// `Earfield Track`.
    Track,
    /// `Earfield Monitor`.
    Monitor,
}

impl Product {
    /// The plugins that place sources.
    pub const ALL: [Self; 2] = [Self::Earfield, Self::Track];

    pub(crate) fn clap_id(self) -> &'static CStr {
        match self {
            Self::Earfield => c"earfield.spatializer",
            Self::Track => c"earfield.track",
            Self::Monitor => c"earfield.monitor",
        }
    }
}

/// What a plugin says of a parameter, in either format.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// As a host shows it.
    pub name: String,
    /// The same in both formats.
    pub id: u32,
    /// `CLAP_PARAM_IS_AUTOMATABLE` or `kCanAutomate`.
    pub is_automatable: bool,
    /// `CLAP_PARAM_IS_ENUM` or `kIsList`.
    pub is_list: bool,
    /// `CLAP_PARAM_IS_PERIODIC` or `kIsWrapAround`.
    pub is_periodic: bool,
}
