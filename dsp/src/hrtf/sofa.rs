//! Reads SOFA (AES69) files: netCDF-4 variables in an HDF5 container.

use hdf5_reader::{Dataset, Datatype, H5Type, Hdf5File};

use super::Hrtf;
use super::measured::Measurement;
use crate::geometry::Vector;
use crate::{Direction, Error};

pub(super) fn read(bytes: &[u8]) -> Result<Hrtf, Error> {
    if bytes.is_empty() {
        return Err(Error::invalid_head("the file is empty"));
    }
    let file = Hdf5File::from_bytes(bytes).map_err(|cause| {
        Error::invalid_head(format!("it is not a readable SOFA file ({cause})"))
    })?;

    let responses = Variable::read(&file, "Data.IR")?;
    let [count, 2, taps @ (1..)] = responses.shape[..] else {
        return Err(responses.wrong_shape("directions x 2 ears x taps"));
    };
    let samples: Vec<f32> = responses.values.iter().map(|&sample| sample as f32).collect();
    let sample_rate = Variable::read(&file, "Data.SamplingRate")?.values.first().copied();
    let directions = directions(&file, count)?;
    let delays = match file.dataset("Data.Delay") {
        Ok(_) => Variable::read(&file, "Data.Delay")?.rows::<2>(count)?,
        Err(_) => vec![[0.0; 2]; count],
    };

    let measurements = samples.chunks_exact(2 * taps).zip(directions).zip(delays);
    let measurements = measurements.map(|((pair, direction), delays)| Measurement {
        direction,
        responses: pair.split_at(taps).into(),
        delays: delays.map(|delay| delay as f32),
    });
    Hrtf::new(sample_rate.unwrap_or(0.0), taps, measurements)
}

fn directions(file: &Hdf5File, count: usize) -> Result<Vec<Direction>, Error> {
    let positions = Variable::read(file, "SourcePosition")?;
    if !positions.values.iter().all(|value| value.is_finite()) {
        return Err(Error::invalid_head("some of its source positions are not finite numbers"));
    }
    let is_cartesian = positions.text("Type").to_lowercase().starts_with("cartesian");
    let direction = |[a, b, c]: [f64; 3]| match is_cartesian {
        true => Direction::from_vector(Vector::new(a, b, c)),
        false => Direction::new((a - 360.0 * (a / 360.0).round()) as f32, b as f32),
    };
    Ok(positions.rows(count)?.into_iter().map(direction).collect())
}

/// A numeric array of the file.
struct Variable {
    name: &'static str,
    dataset: Dataset,
    shape: Vec<usize>,
    values: Vec<f64>,
}

impl Variable {
    fn read(file: &Hdf5File, name: &'static str) -> Result<Self, Error> {
        let dataset = file
            .dataset(name)
            .map_err(|cause| Error::invalid_head(format!("it has no readable {name} ({cause})")))?;
        let values = match dataset.dtype() {
            Datatype::FloatingPoint { size: 4, .. } => numbers::<f32>(&dataset),
            Datatype::FixedPoint { size: 4, .. } => numbers::<i32>(&dataset),
            _ => numbers::<f64>(&dataset),
        }
        .map_err(|cause| Error::invalid_head(format!("its {name} is damaged ({cause})")))?;
        let shape = dataset.shape().iter().map(|&size| size as usize).collect();
        Ok(Self { name, dataset, shape, values })
    }

    fn text(&self, attribute: &str) -> String {
        self.dataset.attribute(attribute).and_then(|text| text.read_string()).unwrap_or_default()
    }

    /// A row for each of `count` measurements. The file may hold one row that serves them all.
    fn rows<const N: usize>(&self, count: usize) -> Result<Vec<[f64; N]>, Error> {
        match self.values.as_chunks::<N>() {
            ([row], []) => Ok(vec![*row; count]),
            (rows, []) if rows.len() == count => Ok(rows.to_vec()),
            _ => Err(self.wrong_shape(&format!("{count} x {N}"))),
        }
    }

    fn wrong_shape(&self, expected: &str) -> Error {
        let shape: Vec<String> = self.shape.iter().map(usize::to_string).collect();
        Error::invalid_head(format!("its {} is {}, not {expected}", self.name, shape.join(" x ")))
    }
}

fn numbers<T: H5Type + Copy + Into<f64>>(
    dataset: &Dataset,
) -> hdf5_reader::error::Result<Vec<f64>> {
    Ok(dataset.read_array::<T>()?.iter().map(|&value| value.into()).collect())
}
