//! Stores a head inside the saved state, so that a project needs no other file.

use std::error::Error;
use std::sync::Arc;

use base64::prelude::*;
use earfield_dsp::{Hrtf, Model};
use serde::{Deserialize, Serialize};

use super::{ChosenHead, HeadSound, SavedHeadSound};

type Opened<T> = Result<T, Box<dyn Error>>;
/// The head that plays, and the others.
pub type OpenedHeads = (Arc<ChosenHead>, Vec<Arc<ChosenHead>>);

#[derive(Deserialize, Serialize)]
pub struct SavedHead {
    name: String,
    /// [`Hrtf::to_bytes`] in base64. `None` for a built-in head, which `name` identifies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    measurements: Option<String>,
    /// The fitted models in base64, so that loading needs no new fit.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    models: Vec<String>,
    /// The project's own heads that are not playing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    others: Vec<SavedHead>,
    /// Only for the head that plays in a mix.
    #[serde(rename = "listening", default, skip_serializing_if = "Option::is_none")]
    pub sound: Option<SavedHeadSound>,
}

impl SavedHead {
    pub fn of(head: &ChosenHead, others: Vec<Self>) -> Self {
        Self {
            others,
            name: head.name.clone(),
            sound: None,
            measurements: head.packed().map(|bytes| BASE64_STANDARD.encode(bytes)),
            models: head
                .fitted()
                .iter()
                .map(|model| BASE64_STANDARD.encode(model.to_bytes()))
                .collect(),
        }
    }

    pub fn open_all(&self) -> Opened<OpenedHeads> {
        Ok((self.open()?, self.others.iter().map(Self::open).collect::<Opened<_>>()?))
    }

    pub fn open_sound(&self) -> Result<HeadSound, String> {
        self.sound.as_ref().map_or(Ok(HeadSound::default()), SavedHeadSound::open)
    }

    fn open(&self) -> Opened<Arc<ChosenHead>> {
        let decode = |text| BASE64_STANDARD.decode(text).map_err(|_| "it is damaged");
        let Some(measurements) = &self.measurements else {
            let known = Hrtf::built_in_names().find(|name| *name == self.name);
            return Ok(ChosenHead::built_in(
                known.ok_or(format!("none is called '{}'", self.name))?,
            ));
        };
        let mut models = Vec::new();
        for model in &self.models {
            models.push(Model::from_bytes(&decode(model)?)?);
        }
        let head = ChosenHead::unpack(&self.name, decode(measurements)?)?;
        models.into_iter().for_each(|model| head.keep(model));
        Ok(head)
    }
}
