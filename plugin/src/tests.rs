//! Tests that panics do not reach the host, with a plugin that panics on demand behind the CLAP adapter. The VST3
//! adapter uses the same `Instance`. A panic that escaped an `extern "C"` function would abort the test process.
//! Also tests that the parameters keep their released order.

use std::cell::Cell;
use std::ptr::{null, null_mut};
use std::sync::Arc;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::process::{CLAP_PROCESS_CONTINUE, clap_process};
use earfield_project::link::{HostLink, RepaintNotifier};
use earfield_project::parameters::SourceParameters;
use earfield_project::playing::{Processor, Stream, Transport};
use earfield_project::scene::Purpose;
use earfield_project::state::State;
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use crate::clap::Adapter;
use crate::effect::Effect;
use crate::framework::window::Content;
use crate::framework::window::guarded::Guarded;
use crate::framework::{BusLayout, ClapFeature, Hosted, TRACK_LAYOUTS};
use crate::instance::Instance;
use crate::vst3::CLAP_HOST;

thread_local! {
    static PANICS_IN: Cell<&'static str> = const { Cell::new("") };
}

fn reach(place: &str) {
    assert!(PANICS_IN.get() != place, "a fault in {place}");
}

struct Faulty(Arc<HostLink>);

impl Default for Faulty {
    fn default() -> Self {
        reach("new");
        let params = SourceParameters::new(None).all().iter().cloned().collect();
        let tail = || {
            reach("tail");
            0.0
        };
        Self(Arc::new(HostLink::new(params, &RepaintNotifier::default(), tail)))
    }
}

impl Drop for Faulty {
    fn drop(&mut self) {
        reach("drop");
    }
}

impl Hosted for Faulty {
    const NAME: &str = "Faulty";
    const DESCRIPTION: &str = "";
    const CLAP_ID: &str = "faulty";
    const VST3_ID: [u32; 4] = [0; 4];
    const CLAP_FEATURES: &[ClapFeature] = &[];
    const LAYOUTS: &[BusLayout] = TRACK_LAYOUTS;

    type Editor = Part;

    fn editor(&self) -> Part {
        Part
    }
}

impl Effect for Faulty {
    fn link(&self) -> &Arc<HostLink> {
        &self.0
    }

    fn activate(&self, _: Stream) -> Box<dyn Processor> {
        reach("activate");
        Box::new(Part)
    }

    fn deactivate(&self) {
        reach("deactivate");
    }

    fn set_offline(&self, _: bool) {
        reach("set_offline");
    }

    fn is_tracked(&self) -> bool {
        false
    }

    fn save(&self) -> State {
        reach("save");
        State::new(&self.0.parameters)
    }

    fn load(&self, state: &State, _: Purpose) -> bool {
        reach("load");
        self.0.parameters.load(&state.params);
        true
    }
}

/// The plugin's processor, and its editor.
struct Part;

impl Processor for Part {
    fn reset(&mut self) {
        reach("reset");
    }

    fn process(&mut self, _: &[&[f32]], ears: [&mut [f32]; 2], _: Transport) {
        ears.into_iter().for_each(|ear| ear.fill(0.5));
        reach("process");
    }
}

impl Content for Part {
    const USUAL_SIZE: [f32; 2] = [100.0; 2];
    const SMALLEST_SIZE: [f32; 2] = Self::USUAL_SIZE;

    fn open(&mut self, _: &egui::Context) {}

    fn show(&mut self, _: &mut egui::Ui) {
        reach("show");
    }

    fn uses_key(&self, _: egui::Key, _: egui::Modifiers) -> bool {
        false
    }
}

fn new_instance() -> Option<Instance> {
    // SAFETY: the host is static.
    unsafe { Instance::new::<Faulty>(&CLAP_HOST) }
}

/// The state of a source at 90°.
fn users_state() -> State {
    let instance = new_instance().unwrap();
    instance.link.parameters.all()[0].automate(0.75);
    instance.save().unwrap()
}

/// Takes an instance through its life by CLAP's functions, with a panic in one `place`. Returns its output, its error
/// message and what it saves.
fn life(place: &'static str) -> ([f32; 2], Option<String>, State) {
    let (state, instance) = (users_state(), new_instance().unwrap());
    let link = Arc::clone(&instance.link);
    PANICS_IN.set(place);
    instance.load(state, Purpose::Unknown);
    instance.activate(48_000.0, 64);
    instance.set_offline(true);
    instance.save();
    // SAFETY: the host is static.
    let pointer = unsafe { Adapter::create(instance, &CLAP_HOST) };
    // SAFETY: the plugin lives until it is destroyed below.
    let plugin = unsafe { &*pointer };
    call!(plugin.init(pointer));
    call!(plugin.activate(pointer, 48_000.0, 1, 64));
    call!(plugin.start_processing(pointer));

    let mut ears = [1.0; 2];
    let mut channels = ears.each_mut().map(std::ptr::from_mut);
    let mut output = clap_audio_buffer {
        data32: channels.as_mut_ptr(),
        data64: null_mut(),
        channel_count: 2,
        latency: 0,
        constant_mask: 0,
    };
    let block = clap_process {
        steady_time: 0,
        frames_count: 1,
        transport: null(),
        audio_inputs: null(),
        audio_outputs: &mut output,
        audio_inputs_count: 0,
        audio_outputs_count: 1,
        in_events: null(),
        out_events: null(),
    };
    assert_eq!(call!(plugin.process(pointer, &block)), Some(CLAP_PROCESS_CONTINUE));
    // SAFETY: as above.
    let saved = unsafe { Adapter::of(pointer) }.instance.save().unwrap();
    call!(plugin.destroy(pointer));
    PANICS_IN.set("");
    (ears, link.failure().map(str::to_owned), saved)
}

#[test]
fn after_a_panic_an_instance_is_silent_says_why_and_saves_the_users_state() {
    let json = |state: &State| serde_json::to_string(state).unwrap();
    let (ears, message, saved) = life("");
    assert_eq!((ears, message, json(&saved)), ([0.5; 2], None, json(&users_state())));
    for place in
        ["load", "activate", "set_offline", "save", "deactivate", "tail", "reset", "process"]
    {
        let (ears, message, saved) = life(place);
        assert_eq!(ears, [0.0; 2], "{place}");
        assert!(message.unwrap().contains(&format!("a fault in {place}")));
        assert_eq!(json(&saved), json(&users_state()), "{place}");
    }
}

#[test]
fn a_panic_while_an_instance_is_made_or_ended_stays_inside() {
    assert!(life("drop").1.unwrap().contains("a fault in drop"));
    PANICS_IN.set("new");
    assert!(new_instance().is_none());
}

#[test]
fn an_editor_that_panics_shows_why() {
    let effect = Faulty::default();
    let mut editor = Guarded::new(effect.editor(), effect.link());
    let mut user = Harness::new_ui(|ui| editor.show(ui));
    PANICS_IN.set("show");
    user.run_steps(2);
    assert!(user.query_by_label_contains("a fault in show").is_some());
}

#[test]
fn the_released_parameters_keep_their_ids_and_their_order() {
    // Each is the count that was released, and the sum of each id times its place in the list.
    let released = [(471, 108_744_876_092_654), (10, 59_385_432_432)];
    for (class, (count, checksum)) in crate::class::all().iter().zip(released) {
        // SAFETY: the host is static.
        let instance = unsafe { (class.create)(&CLAP_HOST) }.unwrap();
        let weighted =
            instance.ids[..count].iter().zip(1..).map(|(&id, place)| u64::from(id) * place);
        assert_eq!(weighted.sum::<u64>(), checksum, "{}", class.name);
    }
}
