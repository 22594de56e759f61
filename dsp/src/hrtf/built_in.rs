//! The heads that are compiled in. `assets/README.md` credits them.

#[derive(Clone, Copy)]
pub(crate) struct BuiltIn {
    pub name: &'static str,
    pub measurements: &'static [u8],
    pub parallel_model: &'static [u8],
    pub chain_model: &'static [u8],
}

macro_rules! built_in {
    ($name:literal, $ending:literal) => {
        BuiltIn {
            name: $name,
            measurements: include_bytes!(concat!("../../../assets/", $name, $ending)),
            parallel_model: include_bytes!(concat!("../../../assets/", $name, "-parallel.model")),
            chain_model: include_bytes!(concat!("../../../assets/", $name, "-chain.model")),
        }
    };
}

pub(crate) static BUILT_IN: &[BuiltIn] = &[
    built_in!("kemar", ".hrtf"),
    built_in!("listen-1015", ".hrtf"),
    built_in!("listen-1040", ".hrtf"),
    built_in!("listen-1052", ".hrtf"),
];
