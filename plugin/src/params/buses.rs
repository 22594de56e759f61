//! The parameters of `Earfield`, which has a source for each of its buses or channels.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex};

use nice_plug::prelude::*;

use super::FORMAT;
use super::choices::{Bed, BedOrder, Engine, FieldOrder, InputMode, ModelForm, OtherBed};
use super::kinds::{gain, switch, waking};
use super::listener::{ListenerParameters, TrackerParameters};
use super::overrides::Control;
use super::place::PlaceParameters;
use crate::worker::Waker;

pub const SOURCES: usize = 64;
pub const ANY_DEVICE: i32 = -1;
const LFE_TAIL_SECONDS: f32 = 0.1;

#[derive(Params)]
pub struct Parameters {
    #[id = "input_mode"]
    pub input_mode: EnumParam<InputMode>,
    #[id = "layout"]
    pub bed: EnumParam<Bed>,
    #[id = "engine"]
    pub engine: EnumParam<Engine>,
    #[id = "model_form"]
    pub model_form: EnumParam<ModelForm>,
    #[nested]
    pub listener: Arc<ListenerParameters>,
    #[id = "remote_control"]
    pub remote_control: BoolParam,
    #[nested]
    pub tracker: Arc<TrackerParameters>,
    #[id = "output_gain"]
    pub output_gain_db: FloatParam,
    #[id = "bypass"]
    pub bypass: BoolParam,
    /// Their ids end in the source's number: `azimuth_1`.
    #[nested(array, group = "Source")]
    pub sources: [SourceParameters; SOURCES],
    #[id = "other_layout"]
    pub other_bed: EnumParam<OtherBed>,
    #[id = "channel_order"]
    pub bed_order: EnumParam<BedOrder>,
    #[id = "ambisonics"]
    pub field_order: EnumParam<FieldOrder>,
    #[id = "fuma"]
    pub is_fuma: BoolParam,
    /// The OpenCL device by its index, or [`ANY_DEVICE`].
    #[id = "device"]
    pub device: IntParam,

    /// Always [`FORMAT`]. It is here to be saved.
    #[persist = "format"]
    format: AtomicU32,
    /// By the source's number, counted from 1.
    #[persist = "names"]
    pub names: Mutex<BTreeMap<usize, String>>,
}

#[derive(Params)]
pub struct SourceParameters {
    #[nested]
    pub place: Arc<PlaceParameters>,
    #[id = "mute"]
    pub mute: BoolParam,
    #[id = "solo"]
    pub solo: BoolParam,
}

impl Parameters {
    /// Changes that open or close a port wake the `network`.
    pub fn new(network: &Arc<Waker>) -> Self {
        let listener = Arc::<ListenerParameters>::default();
        Self {
            input_mode: EnumParam::new("Input Mode", InputMode::Buses),
            bed: EnumParam::new("Layout", Bed::None),
            engine: EnumParam::new("Engine", Engine::Auto)
                .non_automatable()
                .with_callback(waking(&listener.head_worker)),
            model_form: EnumParam::new("Model Form", ModelForm::Parallel)
                .non_automatable()
                .with_callback(waking(&listener.head_worker)),
            device: IntParam::new(
                "Device",
                ANY_DEVICE,
                IntRange::Linear { min: ANY_DEVICE, max: 15 },
            )
            .non_automatable()
            .with_callback(waking(&listener.head_worker)),
            listener,
            remote_control: switch("Remote Control").with_callback(waking(network)),
            tracker: Arc::new(TrackerParameters::new(network)),
            output_gain_db: gain("Output Gain"),
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            sources: std::array::from_fn(|index| SourceParameters::new(index + 1)),
            other_bed: EnumParam::new("Other Layout", OtherBed::None).non_automatable(),
            bed_order: EnumParam::new("Channel Order", BedOrder::Wav).non_automatable(),
            field_order: EnumParam::new("Ambisonics", FieldOrder::Off),
            is_fuma: switch("FuMa"),
            format: AtomicU32::new(FORMAT),
            names: Mutex::default(),
        }
    }

    /// The bed's place among the library's layouts.
    pub fn layout(&self) -> Option<usize> {
        match (self.bed.value(), self.other_bed.value()) {
            (Bed::None, OtherBed::None) => None,
            (Bed::None, other) => Some(Bed::variants().len() + other as usize - 2),
            (bed, _) => Some(bed as usize - 1),
        }
    }

    /// For how long these settings ring on, with any head and engine.
    pub fn tail_seconds(&self) -> f32 {
        let lfe = if self.layout().is_none() { 0.0 } else { LFE_TAIL_SECONDS };
        self.listener.tail_seconds().max(lfe)
    }
}

impl SourceParameters {
    fn new(source: usize) -> Self {
        let name = |what: &str| format!("Source {source} {what}");
        let place = Arc::new(PlaceParameters::new(name, 0.0));
        Self {
            mute: BoolParam::new(name("Mute"), false)
                .with_callback(place.remote.releasing(Control::Mute)),
            solo: BoolParam::new(name("Solo"), false),
            place,
        }
    }
}
