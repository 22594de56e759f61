//! Heads, engines and ways to play them that the tests share.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex};

use earfield_dsp::{
    Direction, EngineKind, Form, Head, Hrtf, InstructionSet, Model, Place, Player, Renderer, Scene,
    Settings, Source, SourceKind,
};
use earfield_measure::{Ears, Sofa, has_opencl, impulse};

pub const RATE: f64 = 44_100.0;
pub const FORMS: [Form; 3] = [Form::Parallel, Form::Chain, Form::PartialFractions];

pub static KEMAR: LazyLock<Hrtf> = LazyLock::new(|| Hrtf::built_in("kemar").unwrap());
pub static KEMAR_FILE: LazyLock<Sofa> = LazyLock::new(Sofa::kemar);

/// The built-in head, with its model in `form` if there is one.
pub fn kemar_at(sample_rate: f64, form: Option<Form>) -> Head {
    type Heads = HashMap<(u64, Option<Form>), Head>;
    static HEADS: LazyLock<Mutex<Heads>> = LazyLock::new(Mutex::default);
    let measured = form.map(|_| kemar_at(sample_rate, None));
    let prepare = || match form.zip(measured) {
        Some((form, head)) => head.with_model(&Model::built_in("kemar", form).unwrap()).unwrap(),
        None => Head::new(&KEMAR, sample_rate).unwrap(),
    };
    HEADS.lock().unwrap().entry((sample_rate.to_bits(), form)).or_insert_with(prepare).clone()
}

/// The most that a test allows of a figure in the manual: 3 dB more, or -100 dB for mere rounding.
pub fn guard_db(published: f64) -> f64 {
    (published + 3.0).max(-100.0)
}

pub fn read(file: &Sofa) -> Hrtf {
    Hrtf::from_bytes(&file.to_bytes()).unwrap()
}

/// One way to render.
#[derive(Clone, Copy)]
pub struct Variant {
    pub engine: EngineKind,
    pub form: Option<Form>,
    pub instruction_set: InstructionSet,
}

impl std::fmt::Debug for Variant {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let form = self.form.map(|form| format!(" {form}")).unwrap_or_default();
        write!(formatter, "{}{form} on {}", self.engine, self.instruction_set)
    }
}

impl Variant {
    /// Every engine, and those on the processor with every instruction set that this machine has.
    pub fn all() -> impl Iterator<Item = Self> {
        let instruction_set = InstructionSet::available().last().unwrap();
        let on_device = [
            (EngineKind::ConvolutionGpu, None),
            (EngineKind::ParametricGpu, Some(Form::Parallel)),
            (EngineKind::ParametricGpu, Some(Form::PartialFractions)),
        ];
        let on_device = on_device.into_iter().filter(|_| has_opencl());
        Self::on_processor().chain(on_device.map(move |(engine, form)| Self {
            engine,
            form,
            instruction_set,
        }))
    }

    pub fn on_processor() -> impl Iterator<Item = Self> {
        let parametric = FORMS.map(|form| (EngineKind::Parametric, Some(form)));
        [(EngineKind::Convolution, None)].into_iter().chain(parametric).flat_map(
            |(engine, form)| {
                InstructionSet::available().map(move |instruction_set| Self {
                    engine,
                    form,
                    instruction_set,
                })
            },
        )
    }

    /// Every engine on the best instruction set.
    pub fn engines() -> impl Iterator<Item = Self> {
        let best = InstructionSet::available().last();
        Self::all().filter(move |variant| Some(variant.instruction_set) == best)
    }

    pub fn is_gpu(self) -> bool {
        self.engine != self.engine.on_processor()
    }

    pub fn convolution() -> Self {
        Self::engines().next().unwrap()
    }

    pub fn parametric(form: Form) -> Self {
        Self::engines().find(|variant| variant.form == Some(form)).unwrap()
    }

    pub fn settings(self, sources: usize, block: usize) -> Settings {
        let mut settings = Settings::new(sources, block);
        settings.engine = self.engine;
        settings.instruction_set = Some(self.instruction_set);
        settings.is_offline = true;
        settings
    }

    pub fn renderer(self, head: &Head, sources: usize, block: usize) -> Renderer {
        Renderer::new(head, &self.settings(sources, block)).unwrap()
    }

    pub fn player(self, head: &Head, channels: usize, block: usize) -> Player {
        let mut settings = self.settings(channels, block);
        settings.highest_field_order = 0;
        Player::new(head, &settings).unwrap().0
    }

    pub fn kemar(self, sources: usize, block: usize) -> Renderer {
        self.renderer(&kemar_at(RATE, self.form), sources, block)
    }
}

/// Plays `inputs` in blocks of the given lengths. Before each block, `control` is told at which
/// sample the block will end. Any latency is taken out. A GPU engine must have played on its device.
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
    let latency = renderer.latency_samples();
    let mut rest = Ears::silence(latency);
    renderer.process(&[[]; 0], &mut rest.left, &mut rest.right);
    ears.append(&rest);
    if let Some(monitor) = renderer.device_monitor() {
        let state = monitor.state();
        assert!(monitor.covered_samples() == 0, "the fallback covered for the device: {state:?}");
    }
    ears.part(latency..latency + len)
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

/// A scene of one source at ear height.
pub fn scene_of(kind: SourceKind, azimuth: f32, metres: f32) -> Scene {
    let mut scene = Scene::default();
    scene.sources.push(Source::new(0, kind, Place::Angles(Direction::new(azimuth, 0.0), metres)));
    scene
}

/// Resets `player` and plays `scene`. Before each block, `change` is told at which sample the block will end. Any
/// latency is taken out.
pub fn play_changing(
    player: &mut Player,
    scene: &Scene,
    inputs: &[Vec<f32>],
    block: usize,
    mut change: impl FnMut(&mut Scene, usize),
) -> Ears {
    let (len, latency) = (inputs[0].len(), player.renderer().latency_samples());
    let (mut scene, mut ears) = (scene.clone(), Ears::silence(len + latency));
    player.reset();
    for start in (0..len + latency).step_by(block) {
        let end = (start + block).min(len + latency);
        change(&mut scene, end);
        player.set_scene(&scene);
        let inputs: Vec<&[f32]> = inputs.iter().map(|input| &input[start.min(len)..]).collect();
        player.process(&inputs, &mut ears.left[start..end], &mut ears.right[start..end]);
    }
    ears.part(latency..latency + len)
}

pub fn play_scene(player: &mut Player, scene: &Scene, inputs: &[Vec<f32>]) -> Ears {
    play_changing(player, scene, inputs, 256, |_, _| {})
}

pub fn scaled(signal: &[f32], gain: f32) -> Vec<f32> {
    signal.iter().map(|sample| gain * sample).collect()
}
