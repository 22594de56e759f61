//! The heads that are compiled in, if the `built-in-heads` feature is on.

use crate::Error;

/// The files of one head.
pub(crate) struct BuiltIn {
    pub name: &'static str,
    pub measurements: &'static [u8],
    pub parallel_model: &'static [u8],
    pub chain_model: &'static [u8],
}

#[cfg(feature = "built-in-heads")]
impl BuiltIn {
    pub fn names() -> impl Iterator<Item = &'static str> {
        earfield_heads::HEADS.iter().map(|head| head.name)
    }

    pub fn named(name: &str) -> Result<Self, Error> {
        let earfield_heads::Files { name, measurements, parallel_model, chain_model, .. } =
            crate::error::choose("built-in head", name, earfield_heads::HEADS, |head| head.name)?;
        Ok(Self { name, measurements, parallel_model, chain_model })
    }
}

#[cfg(not(feature = "built-in-heads"))]
impl BuiltIn {
    pub fn names() -> impl Iterator<Item = &'static str> {
        std::iter::empty()
    }

    pub fn named(name: &str) -> Result<Self, Error> {
        Err(Error::Unsupported(format!(
            "there is no head '{name}': this program was built without the built-in heads"
        )))
    }
}
