//! The public interface of every release so far. The compiler makes the assertions: this file builds
//! only while each item keeps its name, its signature and its traits.
//!
//! Add to this file at a release, and never change or remove a line.

#![allow(dead_code, clippy::type_complexity)]

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{ControlFlow, Range, RangeInclusive};
use std::path::PathBuf;
use std::str::FromStr;

use earfield_dsp::*;

type Made<T> = Result<T, Error>;
type Curves<T> = Option<[Vec<T>; 2]>;

/// Each function on the left must coerce to the signature on the right.
macro_rules! signatures {
    ($($function:expr => $signature:ty;)+) => { $(const _: $signature = $function;)+ };
}

/// Each field must be public, and have this type.
macro_rules! fields {
    ($($type:ty { $($field:ident: $field_type:ty),+ })+) => {
        $($(const _: fn($type) -> $field_type = |value| value.$field;)+)+
    };
}

/// Each type must have all of these traits.
macro_rules! traits {
    ($($($type:ty),+ => [$($bounds:tt)+];)+) => {
        $(const _: () = {
            const fn has<T: $($bounds)+>() {}
            $(has::<$type>();)+
        };)+
    };
}

signatures! {
    Ambisonics::ambix => fn(usize) -> Option<Ambisonics>;
    Ambisonics::fuma => fn(usize) -> Option<Ambisonics>;
    Ambisonics::order => fn(Ambisonics) -> usize;
    Ambisonics::channels => fn(Ambisonics) -> usize;
    Ambisonics::beam => fn(Ambisonics, Direction) -> Vec<f32>;
    |format| format.to_ambix().collect() => fn(Ambisonics) -> Vec<(usize, f32)>;

    Device::all => fn() -> Made<Vec<Device>>;
    DeviceMonitor::state => fn(&DeviceMonitor) -> DeviceState;
    DeviceMonitor::skipped => fn(&DeviceMonitor) -> &[String];
    DeviceMonitor::covered_samples => fn(&DeviceMonitor) -> u64;
    DeviceMonitor::launches => fn(&DeviceMonitor) -> u64;
    DeviceMonitor::bytes_moved => fn(&DeviceMonitor) -> u64;

    Direction::new => fn(f32, f32) -> Direction;
    Direction::azimuth => fn(Direction) -> f32;
    Direction::elevation => fn(Direction) -> f32;
    Direction::from_xyz => fn([f32; 3]) -> Direction;
    Direction::to_xyz => fn(Direction) -> [f32; 3];

    EngineKind::needs_model => fn(EngineKind) -> bool;
    EngineKind::on_processor => fn(EngineKind) -> EngineKind;
    Form::default_sections => fn(Form) -> usize;
    || InstructionSet::available().collect() => fn() -> Vec<InstructionSet>;

    Head::SAMPLE_RATES => RangeInclusive<f64>;
    Head::new => fn(&Hrtf, f64) -> Made<Head>;
    Head::raw => fn(&Hrtf, f64) -> Made<Head>;
    Head::from_model => fn(&Model, f64) -> Made<Head>;
    Head::from_room => fn(&MeasuredRoom, f64) -> Made<Head>;
    Head::with_model => fn(&Head, &Model) -> Made<Head>;
    Head::with_headphones => fn(&Head, Option<&Headphones>) -> Made<Head>;
    Head::with_tone => fn(&Head, f32) -> Made<Head>;
    Head::sample_rate => fn(&Head) -> f64;
    Head::headphones_db => fn(&Head, &[f32]) -> Curves<f32>;
    Head::measured_db => fn(&Head, Direction, &[f32]) -> Curves<f32>;
    Head::modelled_db => fn(&Head, Direction, &[f32]) -> Curves<f32>;
    Head::sections => fn(&Head, Direction, &[f32]) -> Curves<Section>;

    Headphones::open => fn(PathBuf) -> Made<Headphones>;
    Headphones::from_bytes => fn(&[u8]) -> Made<Headphones>;
    Headphones::as_bytes => fn(&Headphones) -> &[u8];
    Headphones::warnings => fn(&Headphones) -> &[String];

    Hrtf::from_arrays => fn(&[Direction], &[Vec<f32>], &[[f32; 8]], f64) -> Made<Hrtf>;
    || Hrtf::built_in_names().collect() => fn() -> Vec<&'static str>;
    Hrtf::built_in => fn(&str) -> Made<Hrtf>;
    Hrtf::open => fn(PathBuf) -> Made<Hrtf>;
    Hrtf::from_bytes => fn(&[u8]) -> Made<Hrtf>;
    Hrtf::files_in => fn(PathBuf) -> Made<Vec<PathBuf>>;
    Hrtf::recognises => fn(&[u8]) -> bool;
    Hrtf::to_bytes => fn(&Hrtf) -> Vec<u8>;
    Hrtf::with_sample_rate => fn(Hrtf, f64) -> Made<Hrtf>;
    Hrtf::sample_rate => fn(&Hrtf) -> f64;
    Hrtf::likely_sample_rate => fn(&Hrtf) -> Option<f64>;
    Hrtf::directions => fn(&Hrtf) -> &[Direction];
    Hrtf::taps => fn(&Hrtf) -> usize;
    Hrtf::warnings => fn(&Hrtf) -> &[String];
    Hrtf::origin => fn(&Hrtf) -> &Origin;

    Layout::open => fn(PathBuf) -> Made<Layout>;
    Layout::from_json => fn(&str) -> Made<Layout>;
    Layout::named => fn(&str) -> Made<Layout>;
    || Layout::names().collect() => fn() -> Vec<&'static str>;
    Layout::from_channel_mask => fn(u32) -> Option<Layout>;
    Layout::in_order => fn(&Layout, ChannelOrder) -> Made<Layout>;
    Layout::speakers => fn(&Layout) -> &[Speaker];
    Layout::channels => fn(&Layout) -> usize;
    Speaker::new => fn(usize, Direction) -> Speaker;

    MeasuredRoom::open => fn(PathBuf) -> Made<MeasuredRoom>;
    MeasuredRoom::from_bytes => fn(&[u8]) -> Made<MeasuredRoom>;
    MeasuredRoom::to_bytes => fn(&MeasuredRoom) -> Vec<u8>;
    MeasuredRoom::directions => fn(&MeasuredRoom) -> &[Direction];
    MeasuredRoom::seconds => fn(&MeasuredRoom) -> f64;
    MeasuredRoom::warnings => fn(&MeasuredRoom) -> &[String];

    Model::fit => fn(&Hrtf, Form, usize, fn(f32) -> ControlFlow<()>) -> Made<(Model, FitReport)>;
    Model::built_in => fn(&str, Form) -> Made<Model>;
    Model::open => fn(PathBuf) -> Made<Model>;
    Model::recognises => fn(&[u8]) -> bool;
    Model::from_bytes => fn(&[u8]) -> Made<Model>;
    Model::to_bytes => fn(&Model) -> Vec<u8>;
    Model::form => fn(&Model) -> Form;
    Model::with_form => fn(Model, Form) -> Made<Model>;
    Model::sections => fn(&Model) -> usize;
    Model::directions => fn(&Model) -> &[Direction];

    Orientation::new => fn(f32, f32, f32) -> Orientation;
    Orientation::from_quaternion => fn(f32, f32, f32, f32) -> Orientation;
    Orientation::angles => fn(Orientation) -> [f32; 3];
    Orientation::then => fn(Orientation, Orientation) -> Orientation;
    Orientation::inverse => fn(Orientation) -> Orientation;
    Orientation::hears => fn(Orientation, Direction) -> Direction;
    Orientation::is_finite => fn(Orientation) -> bool;

    Player::new => fn(&Head, &Settings) -> Made<(Player, PlayerHandle)>;
    Player::set_scene => fn(&mut Player, &Scene);
    Player::process => fn(&mut Player, &[Vec<f32>], &mut [f32], &mut [f32]);
    Player::process_interleaved => fn(&mut Player, &[Vec<f32>], &mut [f32]);
    Player::reset => fn(&mut Player);
    Player::renderer => fn(&Player) -> &Renderer;

    PlayerHandle::add => fn(&PlayerHandle, Source) -> Made<SourceId>;
    PlayerHandle::remove => fn(&PlayerHandle, SourceId) -> Option<Source>;
    PlayerHandle::update => fn(&PlayerHandle, SourceId, fn(&mut Source)) -> Made<()>;
    PlayerHandle::move_to => fn(&PlayerHandle, SourceId, Place) -> Made<()>;
    PlayerHandle::teleport => fn(&PlayerHandle, SourceId, Place) -> Made<()>;
    PlayerHandle::set_listener => fn(&PlayerHandle, Listener);
    PlayerHandle::set_room => fn(&PlayerHandle, Option<Room>);
    PlayerHandle::set_head => fn(&PlayerHandle, &Head) -> Made<()>;
    PlayerHandle::set_engine => fn(&PlayerHandle, EngineKind) -> Made<()>;
    PlayerHandle::rebuild => fn(&PlayerHandle, &Head, &Settings) -> Made<()>;
    PlayerHandle::renderer_info => fn(&PlayerHandle) -> RendererInfo;

    Renderer::DISTANCES => RangeInclusive<f32>;
    Renderer::HEAD_SIZES => RangeInclusive<f32>;
    Renderer::new => fn(&Head, &Settings) -> Made<Renderer>;
    Renderer::set_direction => fn(&mut Renderer, usize, Direction);
    Renderer::set_distance => fn(&mut Renderer, usize, f32);
    Renderer::set_gain => fn(&mut Renderer, usize, f32);
    Renderer::set_lfe => fn(&mut Renderer, usize, bool);
    Renderer::set_orientation => fn(&mut Renderer, Orientation);
    Renderer::set_room => fn(&mut Renderer, Option<Room>);
    Renderer::set_head_size => fn(&mut Renderer, f32);
    Renderer::set_diffuse_field_eq => fn(&mut Renderer, bool);
    Renderer::set_headphone_correction => fn(&mut Renderer, bool);
    Renderer::devices => fn(&Renderer) -> &[Device];
    Renderer::device_monitor => fn(&Renderer) -> Option<&DeviceMonitor>;
    Renderer::latency_samples => fn(&Renderer) -> usize;
    Renderer::tail_samples => fn(&Renderer) -> usize;
    Renderer::engine => fn(&Renderer) -> EngineKind;
    Renderer::instruction_set => fn(&Renderer) -> InstructionSet;
    Renderer::is_at_rest => fn(&Renderer) -> bool;
    Renderer::reset => fn(&mut Renderer);
    Renderer::process => fn(&mut Renderer, &[Vec<f32>], &mut [f32], &mut [f32]);
    Settings::new => fn(usize, usize) -> Settings;
    Settings::choose_engine => fn(&Settings, &Head) -> Made<EngineChoice>;

    [Room::LEVELS_DB, Room::SIZES, Room::DECAYS] => [RangeInclusive<f32>; 3];
    Room::new(0.0, 7.0, 0.4) => Room;
    Room::preset => fn(&str) -> Made<Room>;
    || Room::preset_names().collect() => fn() -> Vec<&'static str>;
    Room::tail_seconds => fn(Room) -> f32;

    Scene::channels => fn(&Scene) -> usize;
    Place::seen_from => fn(Place, [f32; 3]) -> (Direction, f32);
    Source::new => fn(usize, SourceKind, Place) -> Source;
    Source::channels => fn(&Source) -> Range<usize>;
    Source::teleport => fn(&mut Source, Place);

    TestSound::SECONDS => f32;
    TestSound::new => fn(&Head) -> Made<TestSound>;
    TestSound::direction => fn(f32) -> Direction;
    read_text => fn(PathBuf) -> Made<String>;
}

// The variants of the enums.
signatures! {
    [ChannelOrder::Wav, ChannelOrder::Film, ChannelOrder::Bs2051] => [ChannelOrder; 3];
    [DeviceState::Playing, DeviceState::Late] => [DeviceState; 2];
    DeviceState::Failed => fn(String) -> DeviceState;
    [EngineKind::Auto, EngineKind::Convolution, EngineKind::Parametric] => [EngineKind; 3];
    [EngineKind::ConvolutionGpu, EngineKind::ParametricGpu] => [EngineKind; 2];
    [Form::Parallel, Form::Chain, Form::PartialFractions] => [Form; 3];
    [InstructionSet::Scalar, InstructionSet::Sse, InstructionSet::Neon] => [InstructionSet; 3];
    [InstructionSet::Avx2, InstructionSet::Avx512] => [InstructionSet; 2];
    Place::Angles => fn(Direction, f32) -> Place;
    Place::Position => fn([f32; 3]) -> Place;
    [SourceKind::Point, SourceKind::Binaural] => [SourceKind; 2];
    SourceKind::Pair => fn(f32) -> SourceKind;
    SourceKind::Bed => fn(Layout) -> SourceKind;
    SourceKind::Speaker => fn(Speaker) -> SourceKind;
    SourceKind::Field => fn(Ambisonics) -> SourceKind;

    Error::Io => fn(std::io::Error) -> Error;
    [Error::InvalidHead, Error::InvalidLayout, Error::InvalidHeadphones] => [fn(String) -> Error; 3];
    [Error::Unsupported, Error::Device] => [fn(String) -> Error; 2];
    Error::UnsupportedSampleRate => fn(f64) -> Error;
    Error::UnsupportedInstructionSet => fn(InstructionSet) -> Error;
    Error::Cancelled => Error;
    |error| match error {
        Error::UnknownName { kind, name, choices, .. } => Some((kind, name, choices)),
        _ => None,
    } => fn(Error) -> Option<(&'static str, String, String)>;
}

fields! {
    Device { index: usize, name: String, platform: String, is_gpu: bool, compute_units: u32 }
    EngineChoice { engine: EngineKind, devices: Vec<usize>, reason: String }
    ErrorSummary { directions: usize, mean_db: f32, p95_db: f32, worst_db: f32 }
    FitReport { fitted: ErrorSummary, left_out: ErrorSummary }
    Listener { position: [f32; 3], orientation: Orientation, head_size: f32 }
    Listener { has_diffuse_field_eq: bool, has_headphone_correction: bool }
    Origin { directions: usize, taps: usize, attributes: BTreeMap<String, String> }
    RendererInfo { engine: EngineKind, instruction_set: InstructionSet, devices: Vec<Device> }
    RendererInfo { device_monitor: Option<DeviceMonitor>, latency_samples: usize }
    Room { level_db: f32, size: f32, decay: f32 }
    Scene { listener: Listener, room: Option<Room>, sources: Vec<Source> }
    Section { frequency_hz: f32, gain: f32, levels_db: Vec<f32> }
    Settings { sources: usize, block: usize, engine: EngineKind, devices: Vec<usize> }
    Settings { instruction_set: Option<InstructionSet>, is_offline: bool, threads: usize }
    Settings { highest_field_order: usize }
    Source { channel: usize, kind: SourceKind, place: Place, gain: f32, room_send: f32 }
    Source { is_head_locked: bool }
    Speaker { channel: usize, direction: Direction, gain: f32, is_lfe: bool, label: &'static str }
    TestSound { ears: [Vec<f32>; 2] }
}

traits! {
    Player, Renderer => [Debug + Send];
    Head, Headphones, Hrtf, MeasuredRoom, PlayerHandle, TestSound => [Clone + Debug + Send + Sync];
    Device, EngineChoice, RendererInfo, Section, Settings => [Clone + Debug + Send + Sync];
    DeviceMonitor, Origin, Scene => [Clone + Debug + Default + Send + Sync];
    DeviceState, Layout, Model, Scene, Source, SourceKind => [Clone + Debug + PartialEq + Send + Sync];
    Direction, Listener, Orientation, Place, Room => [Copy + Debug + Default + PartialEq];
    ErrorSummary, FitReport, Speaker => [Copy + Debug];
    Speaker => [PartialEq];
    Ambisonics, SourceId => [Copy + Debug + Eq];
    DeviceState => [Eq];
    Form, SourceId => [Hash];
    ChannelOrder, EngineKind, Form => [Default];
    ChannelOrder, EngineKind, Form, InstructionSet => [Copy + Debug + Display + Eq + FromStr<Err = Error>];
    Error => [std::error::Error + From<std::io::Error> + Send + Sync];
}
