//! Which vector instructions this processor has, and which to use.

use fearless_simd::Level;

use crate::names::named_choices;
use crate::{Error, InstructionSet};

named_choices!(
    InstructionSet,
    "instruction set",
    Scalar = "scalar",
    Sse = "sse",
    Avx2 = "avx2",
    Avx512 = "avx512",
    Neon = "neon"
);

impl InstructionSet {
    /// The sets that this processor has, from the slowest to the fastest.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|set| set.level().is_ok())
    }

    pub(crate) fn best() -> Self {
        Self::available().last().unwrap_or(Self::Scalar)
    }

    /// The proof, which kernels need, that the processor has this set.
    pub(crate) fn level(self) -> Result<Level, Error> {
        let detected = Level::new();
        match self {
            Self::Scalar => Some(Level::fallback()),
            #[cfg(target_arch = "x86_64")]
            Self::Sse => {
                detected.as_sse4_2().map(Level::Sse4_2).or(detected.as_sse2().map(Level::Sse2))
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => detected.as_avx2().map(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => detected.as_avx512().map(Level::Avx512),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => detected.as_neon().map(Level::Neon),
            _ => None,
        }
        .ok_or(Error::UnsupportedInstructionSet(self))
    }
}
