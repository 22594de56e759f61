//! The ways in which sections can be connected.

use crate::names::named_choices;

/// How a [`Model`](crate::Model)'s sections are connected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// A direct path, a low-pass and band-passes, side by side. The most exact and the fastest.
    #[default]
    Parallel,
    /// A low shelf and peaks, one after another.
    Chain,
    /// The chain, interpolated and then expanded into sections side by side. It sounds the same.
    PartialFractions,
}

named_choices!(
    Form,
    "model form",
    Parallel = "parallel",
    Chain = "chain",
    PartialFractions = "partial-fractions"
);

impl Form {
    /// The number of sections that the papers use: 16 in parallel, and 12 in a chain.
    pub fn default_sections(self) -> usize {
        match self.structure() {
            Structure::Parallel => 16,
            Structure::Chain => 12,
        }
    }

    pub(crate) fn structure(self) -> Structure {
        match self {
            Self::Parallel => Structure::Parallel,
            Self::Chain | Self::PartialFractions => Structure::Chain,
        }
    }
}

/// What a form's parameters mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Structure {
    Parallel,
    Chain,
}
