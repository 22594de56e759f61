//! The heads that are built into `earfield-dsp`. `README.md` credits them.

#![no_std]

/// The files of one head.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Files {
    /// What users call it.
    pub name: &'static str,
    /// A compact head.
    pub measurements: &'static [u8],
    /// A model in the parallel form.
    pub parallel_model: &'static [u8],
    /// A model in the chain form.
    pub chain_model: &'static [u8],
}

macro_rules! files {
    ($name:literal) => {
        Files {
            name: $name,
            measurements: include_bytes!(concat!($name, ".hrtf")),
            parallel_model: include_bytes!(concat!($name, "-parallel.model")),
            chain_model: include_bytes!(concat!($name, "-chain.model")),
        }
    };
}

/// Every head. The first is the default.
pub static HEADS: &[Files] =
    &[files!("kemar"), files!("listen-1015"), files!("listen-1040"), files!("listen-1052")];
