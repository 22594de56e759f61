//! What can go wrong while preparing. Processing cannot fail.

use crate::InstructionSet;
use crate::rates::SAMPLE_RATES;

/// Why a head or a renderer could not be prepared.
///
/// Messages are single lines, written to follow the name of the file they are about.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The data is not a usable head, for the reason given.
    #[error("{0}")]
    InvalidHead(String),
    /// The text is not a usable loudspeaker layout, for the reason given.
    #[error("{0}")]
    InvalidLayout(String),
    /// The data is not a usable headphone correction, for the reason given.
    #[error("{0}")]
    InvalidHeadphones(String),
    /// A name that is none of the choices.
    #[error("there is no {kind} called '{name}' (choose from {choices})")]
    #[non_exhaustive]
    UnknownName {
        /// What was to be named, such as "engine".
        kind: &'static str,
        /// The name as given.
        name: String,
        /// The names that exist, separated by commas.
        choices: String,
    },
    /// A sample rate, in Hz, outside the supported range.
    #[error("a sample rate of {0} Hz is outside the supported {low} to {high} Hz", low = SAMPLE_RATES.start(), high = SAMPLE_RATES.end())]
    UnsupportedSampleRate(f64),
    /// The processor lacks the instruction set that was asked for.
    #[error("this processor does not have {0}")]
    UnsupportedInstructionSet(InstructionSet),
    /// Settings that cannot be met, for the reason given.
    #[error("{0}")]
    Unsupported(String),
    /// No OpenCL device could do the work, for the reason given.
    #[error("{0}")]
    Device(String),
    /// The caller cancelled the work.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    #[cfg(not(feature = "opencl"))]
    pub(crate) fn without_opencl() -> Self {
        Self::Device("this program was built without OpenCL".into())
    }

    pub(crate) fn invalid_head(cause: impl Into<String>) -> Self {
        Self::InvalidHead(cause.into())
    }
}

/// Finds the choice called `name`, in any letter case.
pub(crate) fn choose<T: Copy>(
    kind: &'static str,
    name: &str,
    choices: &[T],
    name_of: impl Fn(T) -> &'static str,
) -> Result<T, Error> {
    choices.iter().copied().find(|&choice| name_of(choice).eq_ignore_ascii_case(name)).ok_or_else(
        || Error::UnknownName {
            kind,
            name: name.to_owned(),
            choices: choices.iter().map(|&choice| name_of(choice)).collect::<Vec<_>>().join(", "),
        },
    )
}
