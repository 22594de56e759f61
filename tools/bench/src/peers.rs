//! Other binaural renderers, each given KEMAR and set up as favourably as its interface allows.

use anyhow::{Result, anyhow};
use earfield_dsp::{Direction, Head, Renderer, Settings};
use earfield_measure::{Sofa, impulse, kemar_path};
use earfield_workload::Contender;
use sofar::reader::Filter;
use sofar::render::{FadeCurve, FilterTransition};

use crate::RATE;

/// What convolution's window leaves for KEMAR's filter and ear delay.
const SHORT_TAPS: usize = 128;

/// KEMAR with the short responses that `head` plays, ear delays and all.
pub fn shortened(head: &Head) -> Result<Sofa> {
    let (mut kemar, mut renderer) = (Sofa::kemar(), Renderer::new(head, &Settings::new(1, 256))?);
    for (position, ears) in kemar.positions.iter().zip(&mut kemar.responses) {
        *ears = ears.part(0..SHORT_TAPS);
        renderer.reset();
        renderer.set_direction(0, Direction::new(position[0] as f32, position[1] as f32));
        renderer.process(&[impulse(1)], &mut ears.left, &mut ears.right);
    }
    Ok(kemar)
}

/// The `hrtf` crate.
pub struct Hrtf {
    processor: hrtf::HrtfProcessor,
    /// Each source's last direction and its two overlaps.
    sources: Vec<(hrtf::Vec3, Vec<f32>, Vec<f32>)>,
    mix: Vec<(f32, f32)>,
}

impl Hrtf {
    pub fn new(kemar: &Sofa, sources: usize, block: usize) -> Result<Self> {
        let sphere = hrtf::HrirSphere::new(&Self::sphere_file(kemar.clone())[..], RATE as u32);
        let sphere = sphere.map_err(|error| anyhow!("hrtf: {error:?}"))?;
        Ok(Self {
            processor: hrtf::HrtfProcessor::new(sphere, 1, block),
            sources: vec![(hrtf::Vec3::new(1.0, 0.0, 0.0), Vec::new(), Vec::new()); sources],
            mix: vec![(0.0, 0.0); block],
        })
    }

    /// KEMAR in the crate's own format: a header, a triangle mesh, and a pair of responses a vertex.
    ///
    /// Its transform has `block + taps - 1` points. One tap of padding gives that small factors,
    /// which makes it three times as fast.
    fn sphere_file(mut kemar: Sofa) -> Vec<u8> {
        let taps = kemar.responses[0].left.len() + 1;
        kemar.positions.insert(0, [0.0, -90.0, 1.4]);
        kemar.responses.insert(0, kemar.responses[0].clone());
        let indices: Vec<u32> = (0..kemar.positions.len() as u32).collect();
        let elevation = |index: &u32| kemar.positions[*index as usize][1];
        let rings: Vec<&[u32]> = indices.chunk_by(|a, b| elevation(a) == elevation(b)).collect();
        let faces: Vec<u32> =
            rings.windows(2).flat_map(|pair| stitch(pair[0], pair[1])).flatten().collect();

        let header = [RATE as u32, taps as u32, indices.len() as u32, faces.len() as u32];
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

type LookUp = Box<dyn Fn(Direction, &mut Filter)>;

/// The `sofar` crate, with a linear fade over each block.
pub struct Sofar {
    look_up: LookUp,
    filter: Filter,
    renderers: Vec<sofar::render::Renderer>,
}

impl Sofar {
    /// With its own reader, which blends whole responses.
    pub fn new(sources: usize, block: usize) -> Result<Self> {
        let file = sofar::reader::OpenOptions::new().sample_rate(RATE as f32).open(kemar_path())?;
        let taps = file.filter_len();
        let look_up = move |direction: Direction, filter: &mut Filter| {
            let [x, y, z] = direction.to_xyz();
            file.filter(x, y, z, filter);
        };
        Self::with(Box::new(look_up), taps, sources, block)
    }

    /// With a measurement of `kemar` on the nearest ring, which spares it any blending.
    pub fn unblended(kemar: &Sofa, sources: usize, block: usize) -> Result<Self> {
        let (kemar, taps) = (kemar.clone(), kemar.responses[0].left.len());
        let look_up = move |direction: Direction, filter: &mut Filter| {
            let ring = (f64::from(direction.elevation()) / 10.0).round() * 10.0;
            let place = (ring, f64::from(direction.azimuth()).rem_euclid(360.0));
            let after = kemar.positions.partition_point(|at| (at[1], at[0]) <= place);
            let ears = &kemar.responses[after.saturating_sub(1)];
            filter.left.copy_from_slice(&ears.left);
            filter.right.copy_from_slice(&ears.right);
        };
        Self::with(Box::new(look_up), taps, sources, block)
    }

    fn with(look_up: LookUp, taps: usize, sources: usize, block: usize) -> Result<Self> {
        let plan = sofar::render::RendererPlan::builder(taps);
        let plan = plan.with_sample_rate(RATE as f32).with_partition_len(block).build()?;
        let fade =
            FilterTransition::Crossfade { duration_samples: block, curve: FadeCurve::Linear };
        let renderer =
            |_| sofar::render::Renderer::builder(&plan).with_filter_transition(fade).build();
        Ok(Self {
            filter: Filter::new(taps),
            renderers: (0..sources).map(renderer).collect::<Result<_, _>>()?,
            look_up,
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
            (self.look_up)(*direction, &mut self.filter);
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
        let (whole, short) = (Sofa::kemar(), shortened(&crate::engines::kemar().unwrap()).unwrap());
        let peers: [Box<dyn Contender>; 5] = [
            Box::new(crate::openal::OpenAl::new(&[noise(0, 256)]).unwrap()),
            Box::new(Hrtf::new(&whole, 1, 256).unwrap()),
            Box::new(Hrtf::new(&short, 1, 256).unwrap()),
            Box::new(Sofar::new(1, 256).unwrap()),
            Box::new(Sofar::unblended(&short, 1, 256).unwrap()),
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
