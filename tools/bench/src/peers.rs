//! Other binaural renderers, each given KEMAR and set up as favourably as its interface allows.

use anyhow::{Result, anyhow};
use earfield_dsp::Direction;
use earfield_measure::{Sofa, kemar_path};
use earfield_workload::Contender;
use sofar::render::{FadeCurve, FilterTransition};

use crate::RATE;

/// The `hrtf` crate.
pub struct Hrtf {
    processor: hrtf::HrtfProcessor,
    /// Each source's last direction and its two overlaps.
    sources: Vec<(hrtf::Vec3, Vec<f32>, Vec<f32>)>,
    mix: Vec<(f32, f32)>,
}

impl Hrtf {
    /// Its transform has `block + taps - 1` points. One tap of padding gives that small factors,
    /// which makes it three times as fast.
    const TAPS: usize = 513;

    pub fn new(sources: usize, block: usize) -> Result<Self> {
        let sphere = hrtf::HrirSphere::new(&Self::sphere_file()[..], RATE as u32);
        let sphere = sphere.map_err(|error| anyhow!("hrtf: {error:?}"))?;
        Ok(Self {
            processor: hrtf::HrtfProcessor::new(sphere, 1, block),
            sources: vec![(hrtf::Vec3::new(1.0, 0.0, 0.0), Vec::new(), Vec::new()); sources],
            mix: vec![(0.0, 0.0); block],
        })
    }

    /// KEMAR in the crate's own format: a header, a triangle mesh, and a pair of responses a vertex.
    fn sphere_file() -> Vec<u8> {
        let mut kemar = Sofa::kemar();
        kemar.positions.insert(0, [0.0, -90.0, 1.4]);
        kemar.responses.insert(0, kemar.responses[0].clone());
        let indices: Vec<u32> = (0..kemar.positions.len() as u32).collect();
        let elevation = |index: &u32| kemar.positions[*index as usize][1];
        let rings: Vec<&[u32]> = indices.chunk_by(|a, b| elevation(a) == elevation(b)).collect();
        let faces: Vec<u32> =
            rings.windows(2).flat_map(|pair| stitch(pair[0], pair[1])).flatten().collect();

        let header = [RATE as u32, Self::TAPS as u32, indices.len() as u32, faces.len() as u32];
        let mut file = b"HRIR".to_vec();
        file.extend(header.iter().chain(&faces).flat_map(|number| number.to_le_bytes()));
        for (position, ears) in kemar.positions.iter().zip(&kemar.responses) {
            let vertex = Direction::new(position[0] as f32, position[1] as f32).to_xyz();
            let numbers = [&vertex[..], &ears.left, &[0.0], &ears.right, &[0.0]].concat();
            file.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
        }
        file
    }
}

/// The triangles between two evenly spaced rings.
fn stitch(lower: &[u32], upper: &[u32]) -> Vec<[u32; 3]> {
    let at = |ring: &[u32], place: usize| ring[place % ring.len()];
    let (mut below, mut above, mut faces) = (0, 0, Vec::new());
    while below < lower.len() || above < upper.len() {
        let (a, b) = (at(lower, below), at(upper, above));
        let next = if (below + 1) * upper.len() <= (above + 1) * lower.len() {
            below += 1;
            at(lower, below)
        } else {
            above += 1;
            at(upper, above)
        };
        faces.extend((next != a && next != b).then_some([a, next, b]));
    }
    faces
}

impl Contender for Hrtf {
    fn render(
        &mut self,
        directions: &[Direction],
        inputs: &[Vec<f32>],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        self.mix.fill((0.0, 0.0));
        for ((direction, input), source) in directions.iter().zip(inputs).zip(&mut self.sources) {
            let [x, y, z] = direction.to_xyz();
            let vector = hrtf::Vec3::new(x, y, z);
            self.processor.process_samples(hrtf::HrtfContext {
                source: input,
                output: &mut self.mix,
                new_sample_vector: vector,
                prev_sample_vector: std::mem::replace(&mut source.0, vector),
                prev_left_samples: &mut source.1,
                prev_right_samples: &mut source.2,
                new_distance_gain: 1.0,
                prev_distance_gain: 1.0,
            });
        }
        for ((left, right), mix) in left.iter_mut().zip(right).zip(&self.mix) {
            (*left, *right) = *mix;
        }
    }
}

/// The `sofar` crate, with a linear fade over each block.
pub struct Sofar {
    file: sofar::reader::Sofar,
    filter: sofar::reader::Filter,
    renderers: Vec<sofar::render::Renderer>,
}

impl Sofar {
    pub fn new(sources: usize, block: usize) -> Result<Self> {
        let file = sofar::reader::OpenOptions::new().sample_rate(RATE as f32).open(kemar_path())?;
        let plan = sofar::render::RendererPlan::builder(file.filter_len());
        let plan = plan.with_sample_rate(RATE as f32).with_partition_len(block).build()?;
        let fade =
            FilterTransition::Crossfade { duration_samples: block, curve: FadeCurve::Linear };
        let renderer =
            |_| sofar::render::Renderer::builder(&plan).with_filter_transition(fade).build();
        Ok(Self {
            filter: sofar::reader::Filter::new(file.filter_len()),
            renderers: (0..sources).map(renderer).collect::<Result<_, _>>()?,
            file,
        })
    }
}

impl Contender for Sofar {
    fn render(
        &mut self,
        directions: &[Direction],
        inputs: &[Vec<f32>],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        left.fill(0.0);
        right.fill(0.0);
        for ((direction, input), renderer) in directions.iter().zip(inputs).zip(&mut self.renderers)
        {
            let [x, y, z] = direction.to_xyz();
            self.file.filter(x, y, z, &mut self.filter);
            renderer.set_filter(&self.filter).expect("the filter has the plan's length");
            renderer.process_block_add(input, left, right).expect("the block is one partition");
        }
    }
}

#[cfg(test)]
mod tests {
    use earfield_measure::{Ears, noise};

    use super::*;

    /// A peer that played nothing, or one direction only, would make a false baseline.
    #[test]
    fn the_peers_render_the_direction_they_are_given() {
        let peers: [Box<dyn Contender>; 3] = [
            Box::new(crate::openal::OpenAl::new(&[noise(0, 256)]).unwrap()),
            Box::new(Hrtf::new(1, 256).unwrap()),
            Box::new(Sofar::new(1, 256).unwrap()),
        ];
        for mut peer in peers {
            for azimuth in [62.0, -62.0] {
                let mut ears = Ears::silence(256);
                for seed in 0..8 {
                    let direction = [Direction::new(azimuth, 12.0)];
                    peer.render(&direction, &[noise(seed, 256)], &mut ears.left, &mut ears.right);
                }
                assert!(ears.ild_db() * f64::from(azimuth.signum()) > 6.0);
            }
        }
    }
}
