//! SOFA files as plain arrays, to compare with and to make variants of.

use std::path::{Path, PathBuf};

use hdf5_writer::{AttributeBuilder, DatasetBuilder, Hdf5Builder, WriteOptions};

use crate::Ears;

/// The file behind the built-in head.
pub fn kemar_path() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../assets/kemar.sofa")
}

/// The folder of third-party SOFA files that `EARFIELD_CORPUS` names. Without one this says that
/// the calling test is skipped.
pub fn corpus() -> Option<PathBuf> {
    let folder = std::env::var_os("EARFIELD_CORPUS").map(PathBuf::from);
    if folder.is_none() {
        crate::say_skipped("EARFIELD_CORPUS is not set");
    }
    folder
}

/// The contents of a SOFA file of impulse responses.
#[derive(Clone, Default)]
pub struct Sofa {
    /// In Hz.
    pub sample_rate: f64,
    /// Azimuth, elevation and radius; or x, y and z if `is_cartesian`.
    pub positions: Vec<[f64; 3]>,
    /// How to read `positions`.
    pub is_cartesian: bool,
    /// One pair for each position.
    pub responses: Vec<Ears>,
    /// `Data.Delay`: one pair for all positions, or one for each, or none.
    pub delays: Vec<[f64; 2]>,
    /// `ListenerView` as vectors, in the same way.
    pub views: Vec<[f64; 3]>,
    /// Further variables: each one's name, shape and values. A `Data.IR` takes the place of `responses`.
    pub variables: Vec<(&'static str, Vec<usize>, Vec<f64>)>,
    /// Global attributes, by name.
    pub attributes: Vec<(String, String)>,
}

impl Sofa {
    /// The built-in head, as `sofar` reads it.
    pub fn kemar() -> Self {
        let mut options = sofar::reader::OpenOptions::new();
        let file = options.sample_rate(44_100.0).normalized(false).open(kemar_path());
        let file = file.expect("the asset is a SOFA file");
        let (hrtf, taps) = (file.hrtf(), file.filter_len());
        // `sofar` turns positions into single-precision vectors. KEMAR's rings are regular, which
        // gives the exact angles back.
        let elevations = hrtf
            .source_position
            .values
            .chunks(3)
            .map(|p| f64::from(p[2].atan2(p[0].hypot(p[1])).to_degrees().round()) + 0.0);
        let elevations: Vec<f64> = elevations.collect();
        let positions = elevations.chunk_by(|a, b| a == b).flat_map(|ring| {
            (0..ring.len()).map(|index| [index as f64 * 360.0 / ring.len() as f64, ring[0], 1.4])
        });
        let responses = hrtf.data_ir.values.chunks(2 * taps);
        Self {
            sample_rate: 44_100.0,
            positions: positions.collect(),
            responses: responses
                .map(|pair| Ears { left: pair[..taps].to_vec(), right: pair[taps..].to_vec() })
                .collect(),
            ..Self::default()
        }
    }

    /// Only the measurements whose first two coordinates `keep` accepts.
    pub fn filtered(mut self, keep: impl Fn(f64, f64) -> bool) -> Self {
        let measurements = self.positions.into_iter().zip(self.responses);
        (self.positions, self.responses) = measurements.filter(|(p, _)| keep(p[0], p[1])).unzip();
        self
    }

    /// KEMAR's responses from these `azimuths`, each followed by noise that dies away over `taps`.
    pub fn room(azimuths: &[f64], taps: usize) -> Self {
        let kemar = Self::kemar();
        let responses = azimuths.iter().zip(0..).map(|(azimuth, number)| {
            let (_, direct) = kemar
                .horizontal()
                .find(|own| f64::from(own.0) == azimuth.rem_euclid(360.0))
                .expect("KEMAR has it");
            let [left, right] = [0, 1].map(|ear| {
                let tail = crate::noise(2 * number + ear, taps).into_iter().enumerate().skip(512);
                let tail = tail.map(|(tap, sample)| {
                    8.0 * sample * (-5.0 * tap as f32 / taps as f32).exp() / (taps as f32).sqrt()
                });
                direct.both()[ear as usize].iter().copied().chain(tail).collect()
            });
            Ears { left, right }
        });
        Self {
            positions: azimuths.iter().map(|&azimuth| [azimuth, 0.0, 2.0]).collect(),
            responses: responses.collect(),
            ..kemar
        }
    }

    /// The azimuth and the responses of each measurement at ear height.
    pub fn horizontal(&self) -> impl Iterator<Item = (f32, &Ears)> {
        let measurements = self.positions.iter().zip(&self.responses);
        measurements.filter(|(p, _)| p[1] == 0.0).map(|(p, ears)| (p[0] as f32, ears))
    }

    /// A tiny file whose `Data.IR` claims to have this `shape`.
    pub fn claiming(shape: [u64; 3]) -> Vec<u8> {
        let responses =
            DatasetBuilder::typed::<f64>("Data.IR", shape).fill_value(0.5_f64.to_le_bytes());
        let plan = Hdf5Builder::new().dataset(responses).into_plan();
        plan.and_then(|plan| plan.encode(WriteOptions::default())).expect("the dataset is valid")
    }

    /// The file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let dataset = |name: &str, shape: &[usize], values: &[f64]| {
            let shape: Vec<u64> = shape.iter().map(|&size| size as u64).collect();
            DatasetBuilder::typed_data(name, shape, values).expect("the shape fits the values")
        };
        let samples = self.responses.iter().flat_map(|ears| ears.both().concat());
        let samples: Vec<f64> = samples.map(f64::from).collect();
        let shape = [self.responses.len(), 2, self.responses[0].left.len()];
        let kind = if self.is_cartesian { "cartesian" } else { "spherical" };
        let mut file = Hdf5Builder::new();
        for (name, text) in &self.attributes {
            file = file.attribute(AttributeBuilder::fixed_string(name, text));
        }
        for (name, values, width) in [
            ("Data.Delay", self.delays.as_flattened(), 2),
            ("ListenerView", self.views.as_flattened(), 3),
        ] {
            if !values.is_empty() {
                file = file.dataset(dataset(name, &[values.len() / width, width], values));
            }
        }
        for (name, shape, values) in &self.variables {
            file = file.dataset(dataset(name, shape, values));
        }
        if self.variables.iter().all(|variable| variable.0 != "Data.IR") {
            file = file.dataset(dataset("Data.IR", &shape, &samples));
        }
        file.attribute(AttributeBuilder::fixed_string("Conventions", "SOFA"))
            .dataset(dataset("Data.SamplingRate", &[1], &[self.sample_rate]))
            .dataset(
                dataset(
                    "SourcePosition",
                    &[self.positions.len(), 3],
                    self.positions.as_flattened(),
                )
                .attribute(AttributeBuilder::fixed_string("Type", kind)),
            )
            .into_plan()
            .and_then(|plan| plan.encode(WriteOptions::default()))
            .expect("the datasets are valid")
    }
}
