//! The variables and attributes of a SOFA file, within limits.

use hdf5_reader::{Attribute, Dataset, Datatype, H5Type, Hdf5File};

use crate::Error;
use crate::hrtf::recording::{MOST_BYTES, MOST_DIRECTIONS, MOST_TAPS};

pub(super) struct Container(Hdf5File);

impl Container {
    pub fn open(bytes: &[u8]) -> Result<Self, Error> {
        let file = Hdf5File::from_bytes(bytes);
        file.map(Self).map_err(|cause| {
            Error::invalid_head(format!("it is not a readable SOFA file ({cause})"))
        })
    }

    /// A global attribute, or nothing.
    pub fn text(&self, name: &str) -> String {
        text(self.0.root_group().and_then(|root| root.attribute(name)))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.dataset(name).is_ok()
    }

    /// A variable that has been measured against the limits, but not read yet.
    pub fn variable(&self, name: &'static str) -> Result<Variable, Error> {
        let dataset = self
            .0
            .dataset(name)
            .map_err(|cause| Error::invalid_head(format!("it has no readable {name} ({cause})")))?;
        let shape: Vec<usize> = dataset.shape().iter().map(|&size| size as usize).collect();
        let bytes = shape.iter().try_fold(size_of::<f64>(), |bytes, &size| bytes.checked_mul(size));
        let variable = Variable { name, dataset, shape };
        match bytes.filter(|&bytes| bytes <= MOST_BYTES) {
            Some(_) => Ok(variable),
            None => Err(variable
                .wrong_shape(&format!("within the limit of {} MB unpacked", MOST_BYTES >> 20))),
        }
    }
}

fn text(attribute: hdf5_reader::error::Result<Attribute>) -> String {
    let words = attribute
        .and_then(|text| text.read_string().or_else(|_| Ok(text.read_strings()?.join(" "))))
        .unwrap_or_default();
    words
        .split(|letter: char| letter.is_whitespace() || letter.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// A numeric array of the file.
pub(super) struct Variable {
    name: &'static str,
    dataset: Dataset,
    shape: Vec<usize>,
}

impl Variable {
    /// An attribute in lower case, or nothing.
    pub fn label(&self, attribute: &str) -> String {
        text(self.dataset.attribute(attribute)).to_lowercase()
    }

    /// The number of directions and of samples, in a variable with a series for each direction and ear.
    /// A fourth dimension of one emitter may stand on either side of the samples.
    pub fn directions_and_len(&self) -> Result<(usize, usize), Error> {
        match self.shape[..] {
            [count, 2, len] | [count, 2, len, 1] | [count, 2, 1, len] if count > 0 && len > 0 => {
                match (count, len) {
                    (..=MOST_DIRECTIONS, ..=MOST_TAPS) => Ok((count, len)),
                    _ => Err(self.wrong_shape(&format!(
                        "within the limits of {MOST_DIRECTIONS} directions and {MOST_TAPS} taps"
                    ))),
                }
            }
            _ => Err(self.wrong_shape("directions x 2 ears x taps")),
        }
    }

    pub fn values<T>(&self, convert: fn(f64) -> T) -> Result<Vec<T>, Error> {
        fn read<N: H5Type + Copy + Into<f64>, T>(
            dataset: &Dataset,
            convert: fn(f64) -> T,
        ) -> hdf5_reader::error::Result<Vec<T>> {
            Ok(dataset.read_array::<N>()?.iter().map(|&value| convert(value.into())).collect())
        }
        match self.dataset.dtype() {
            Datatype::FloatingPoint { size: 4, .. } => read::<f32, T>(&self.dataset, convert),
            Datatype::FixedPoint { size: 2, signed: true, .. } => {
                read::<i16, T>(&self.dataset, convert)
            }
            Datatype::FixedPoint { size: 4, signed: true, .. } => {
                read::<i32, T>(&self.dataset, convert)
            }
            Datatype::FixedPoint { size: 4, .. } => read::<u32, T>(&self.dataset, convert),
            Datatype::FixedPoint { size: 8, .. } => self
                .dataset
                .read_array::<i64>()
                .map(|values| values.iter().map(|&value| convert(value as f64)).collect()),
            _ => read::<f64, T>(&self.dataset, convert),
        }
        .map_err(|cause| Error::invalid_head(format!("its {} is damaged ({cause})", self.name)))
    }

    /// A row for each of `count` measurements. The file may hold one row that serves them all.
    pub fn rows<const N: usize>(&self, count: usize) -> Result<Vec<[f64; N]>, Error> {
        let len: usize = self.shape.iter().product();
        if len != N && len != N * count {
            return Err(self.wrong_shape(&format!("{count} x {N}")));
        }
        let values = self.values(|value| value)?;
        Ok(values.as_chunks().0.iter().copied().cycle().take(count).collect())
    }

    pub fn wrong_shape(&self, expected: &str) -> Error {
        let shape: Vec<String> = self.shape.iter().map(usize::to_string).collect();
        Error::invalid_head(format!("its {} is {}, not {expected}", self.name, shape.join(" x ")))
    }
}
