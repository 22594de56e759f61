//! Heads, engines and ways to play them that the tests share.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex};

use earfield_dsp::{Direction, EngineKind, Head, Hrtf, InstructionSet, Renderer, Settings};
use earfield_measure::{Ears, Sofa, impulse};

pub const RATE: f64 = 44_100.0;

pub static KEMAR: LazyLock<Hrtf> = LazyLock::new(|| Hrtf::built_in("kemar").unwrap());
pub static KEMAR_FILE: LazyLock<Sofa> = LazyLock::new(Sofa::kemar);

pub fn kemar_at(sample_rate: f64) -> Head {
    static HEADS: LazyLock<Mutex<HashMap<u32, Head>>> = LazyLock::new(Mutex::default);
    let mut heads = HEADS.lock().unwrap();
    heads
        .entry(sample_rate as u32)
        .or_insert_with(|| Head::new(&KEMAR, sample_rate).unwrap())
        .clone()
}

pub fn read(file: &Sofa) -> Hrtf {
    Hrtf::from_bytes(&file.to_bytes()).unwrap()
}

/// One way to render.
#[derive(Clone, Copy)]
pub struct Variant {
    pub engine: EngineKind,
    pub instruction_set: InstructionSet,
}

impl std::fmt::Debug for Variant {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} on {}", self.engine, self.instruction_set)
    }
}

impl Variant {
    /// Every engine on every instruction set that this machine has.
    pub fn all() -> impl Iterator<Item = Self> {
        InstructionSet::available()
            .map(|instruction_set| Self { engine: EngineKind::Convolution, instruction_set })
    }

    /// Every engine on the best instruction set.
    pub fn engines() -> impl Iterator<Item = Self> {
        let best = InstructionSet::available().last();
        Self::all().filter(move |variant| Some(variant.instruction_set) == best)
    }

    pub fn convolution() -> Self {
        Self::engines().next().unwrap()
    }

    pub fn renderer(self, head: &Head, sources: usize, block: usize) -> Renderer {
        let mut settings = Settings::new(sources, block);
        settings.engine = self.engine;
        settings.instruction_set = Some(self.instruction_set);
        Renderer::new(head, &settings).unwrap()
    }

    pub fn kemar(self, sources: usize, block: usize) -> Renderer {
        self.renderer(&kemar_at(RATE), sources, block)
    }
}

/// Plays `inputs` in blocks of the given lengths. Before each block, `control` is told at which
/// sample the block will end.
pub fn play_blocks(
    renderer: &mut Renderer,
    inputs: &[Vec<f32>],
    mut block_len: impl FnMut() -> usize,
    mut control: impl FnMut(&mut Renderer, usize),
) -> Ears {
    let len = inputs[0].len();
    let mut ears = Ears::silence(len);
    let mut start = 0;
    while start < len {
        let end = len.min(start + block_len());
        control(renderer, end);
        let inputs: Vec<&[f32]> = inputs.iter().map(|input| &input[start..end]).collect();
        renderer.process(&inputs, &mut ears.left[start..end], &mut ears.right[start..end]);
        start = end;
    }
    ears
}

pub fn play(
    renderer: &mut Renderer,
    inputs: &[Vec<f32>],
    block: usize,
    control: impl FnMut(&mut Renderer, usize),
) -> Ears {
    play_blocks(renderer, inputs, || block, control)
}

/// The first source's whole impulse response from one direction.
pub fn response(renderer: &mut Renderer, azimuth: f32, elevation: f32) -> Ears {
    renderer.reset();
    renderer.set_direction(0, Direction::new(azimuth, elevation));
    play(renderer, &[impulse(renderer.tail_samples() + 1)], 256, |_, _| {})
}
