//! The variables and attributes of a SOFA file, within limits.

use hdf5_reader::{Attribute, Dataset, Datatype, H5Type, Hdf5File};

use crate::Error;
use crate::hrtf::recording::{MOST_BYTES, MOST_DIRECTIONS, MOST_TAPS};

pub(super) struct Container(Hdf5File);

impl Container {
    pub fn open(bytes: &[u8]) -> Result<Self, Error> {
        let file = Hdf5File::from_bytes(bytes);
        file.map(Self).map_err(|cause| {
            Error::invalid_head(format!(
                "it is not a readable SOFA file, or it is cut short ({cause})"
            ))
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
        let lack = |_| {
            Error::invalid_head(format!(
                "it does not hold {} (it has no readable {name})",
                meaning(name)
            ))
        };
        let dataset = self.0.dataset(name).map_err(lack)?;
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

/// What a variable is to someone who does not know SOFA.
fn meaning(name: &str) -> &'static str {
    match name {
        "Data.SamplingRate" => "its sample rate",
        "Data.Delay" => "the delays of its ears",
        "N" => "the frequencies of its spectra",
        _ if name.starts_with("Data") => "the sound at the ears",
        _ => "the places that the sound came from",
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

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Series {
    /// Of measurements.
    pub count: usize,
    pub emitters: usize,
    pub len: usize,
    is_interleaved: bool,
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

    /// The shape of a variable with a series for each measurement, ear and emitter. The emitters, of which
    /// the file has so many places, may stand on either side of the samples.
    pub fn series(&self, places: usize) -> Result<Series, Error> {
        let (count, emitters, len, is_interleaved) = match self.shape[..] {
            [count, 2, len] => (count, 1, len, false),
            [count, 2, len, emitters] if emitters == places || emitters < len => {
                (count, emitters, len, true)
            }
            [count, 2, emitters, len] => (count, emitters, len, false),
            [_, ears, _] | [_, ears, _, _] => {
                return Err(Error::invalid_head(format!(
                    "it was recorded with {ears} microphones, and a head has two ears"
                )));
            }
            _ => return Err(self.wrong_shape("directions x 2 ears x taps")),
        };
        match (count * emitters, len) {
            (1..=MOST_DIRECTIONS, 1..=MOST_TAPS) => {
                Ok(Series { count, emitters, len, is_interleaved })
            }
            _ => Err(self.wrong_shape(&format!(
                "within the limits of 1 to {MOST_DIRECTIONS} directions and 1 to {MOST_TAPS} taps"
            ))),
        }
    }

    /// Its values as pairs of series: for each measurement, those of each emitter.
    pub fn pairs(
        &self,
        Series { count, emitters, len, is_interleaved }: Series,
    ) -> Result<Vec<f32>, Error> {
        let values = self.values(|x| x as f32)?;
        if emitters == 1 {
            return Ok(values);
        }
        let series = (0..count * emitters * 2).flat_map(|place| {
            let (start, emitter) =
                ((place / (2 * emitters) * 2 + place % 2) * emitters * len, place / 2 % emitters);
            let (first, step) =
                if is_interleaved { (emitter, emitters) } else { (emitter * len, 1) };
            values[start + first..].iter().step_by(step).take(len).copied()
        });
        Ok(series.collect())
    }

    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub fn values<T>(&self, convert: fn(f64) -> T) -> Result<Vec<T>, Error> {
        use Datatype::{FixedPoint, FloatingPoint};
        match self.dataset.dtype() {
            FloatingPoint { size: 4, .. } => self.read(|x: f32| convert(x.into())),
            FixedPoint { size: 2, signed: true, .. } => self.read(|x: i16| convert(x.into())),
            FixedPoint { size: 4, signed: true, .. } => self.read(|x: i32| convert(x.into())),
            FixedPoint { size: 4, .. } => self.read(|x: u32| convert(x.into())),
            FixedPoint { size: 8, .. } => self.read(|x: i64| convert(x as f64)),
            _ => self.read(convert),
        }
    }

    fn read<N: H5Type + Copy, T>(&self, convert: impl Fn(N) -> T) -> Result<Vec<T>, Error> {
        let array = self.dataset.read_array::<N>().map_err(|cause| {
            let (meaning, name) = (meaning(self.name), self.name);
            Error::invalid_head(format!(
                "the part that holds {meaning} is damaged ({name}: {cause})"
            ))
        })?;
        Ok(array.iter().copied().map(convert).collect())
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
        Error::invalid_head(format!(
            "the part that holds {} has a size that cannot be played (its {} is {}, not {expected})",
            meaning(self.name),
            self.name,
            shape.join(" x ")
        ))
    }
}
