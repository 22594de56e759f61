//! Parametric models: for each direction and ear, a few second-order sections with a frequency, a
//! gain and a Q. A section keeps its place in the list over the whole sphere, so a new direction
//! is a blend of its neighbours' parameters.

mod bank;
mod file;
mod fit;
mod form;
mod parameters;
mod tuned;

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

pub(crate) use self::bank::{Bank, MOST_SECTIONS};
pub use self::fit::{ErrorSummary, FitReport};
pub use self::form::Form;
pub(crate) use self::form::Structure;
use self::parameters::Parameters;
pub use self::tuned::Section;
pub(crate) use self::tuned::Tuned;
use crate::file::read_file;
use crate::hrtf::BuiltIn;
use crate::{Direction, Error, Hrtf};

/// The rate at which models are fitted and stored, in Hz.
const MODEL_RATE: f64 = 48_000.0;

/// A head as second-order sections, for the parametric engines. It plays at any supported rate.
#[derive(Clone, PartialEq)]
pub struct Model {
    form: Form,
    sections: usize,
    directions: Vec<Direction>,
    /// For each direction, the left and the right ear at [`MODEL_RATE`], as the file rounds them.
    parameters: Vec<[Parameters; 2]>,
    /// For each direction, the seconds by which the right ear hears later than the left.
    itds: Vec<f32>,
    /// What diffuse-field equalisation took out, as a filter at [`MODEL_RATE`].
    diffuse_colour: Vec<f32>,
}

impl Model {
    /// Fits `sections` sections, from 2 to 16, to each ear and direction of `hrtf`. This takes
    /// seconds, on all cores, and always gives the same model for the same input.
    ///
    /// `progress` is told the fraction that is done, and can cancel the fit.
    pub fn fit(
        hrtf: &Hrtf,
        form: Form,
        sections: usize,
        mut progress: impl FnMut(f32) -> ControlFlow<()>,
    ) -> Result<(Self, FitReport), Error> {
        if !(2..=MOST_SECTIONS).contains(&sections) {
            return Err(Error::Unsupported(format!(
                "a model has 2 to {MOST_SECTIONS} sections, not {sections}"
            )));
        }
        fit::fit(hrtf, form, sections, &mut progress)
    }

    /// The fitted model of one of [`Hrtf::built_in_names`].
    pub fn built_in(name: &str, form: Form) -> Result<Self, Error> {
        let head = BuiltIn::named(name)?;
        let bytes = match form.structure() {
            Structure::Parallel => head.parallel_model,
            Structure::Chain => head.chain_model,
        };
        Self::from_bytes(bytes)?.with_form(form)
    }

    /// Reads a model file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let most_bytes = file::CONTAINER.most_unpacked_bytes as usize;
        Self::from_bytes(&read_file(path.as_ref(), most_bytes, Error::InvalidHead)?)
    }

    /// Whether a file that starts with `bytes`, eight or more of them, is meant to be a model.
    pub fn recognises(bytes: &[u8]) -> bool {
        file::CONTAINER.holds(bytes)
    }

    /// Reads the contents of a model file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        file::read(bytes)
    }

    /// The contents of a model file, which every later version of Earfield will read.
    pub fn to_bytes(&self) -> Vec<u8> {
        file::write(self)
    }

    /// How the sections are connected.
    pub fn form(&self) -> Form {
        self.form
    }

    /// The same sections in another form. Only a chain and its partial fractions share theirs.
    pub fn with_form(self, form: Form) -> Result<Self, Error> {
        if form.structure() != self.form.structure() {
            return Err(Error::Unsupported(format!("a {} model cannot play as {form}", self.form)));
        }
        Ok(Self { form, ..self })
    }

    /// The number of sections for each ear.
    pub fn sections(&self) -> usize {
        self.sections
    }

    /// Where the sections were fitted, the filling of unmeasured caps included.
    pub fn directions(&self) -> &[Direction] {
        &self.directions
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Model")
            .field("form", &self.form)
            .field("sections", &self.sections)
            .field("directions", &self.directions.len())
            .finish_non_exhaustive()
    }
}
