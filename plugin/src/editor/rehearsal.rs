//! The editor with a stand-in for the host and no window, for tests and for the benchmark.

#![expect(unsafe_code, reason = "a host sets parameters through the framework's raw pointers")]

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::*;

use super::Editor;
use crate::params::Parameters;
use crate::workshop::{Worker, locked};

/// Records gestures, and applies values at once unless it is stopped.
#[derive(Default)]
pub struct Host {
    /// For each call: the parameter's name, and `(` for a beginning, `=` for a value or `)` for an end.
    pub log: Mutex<Vec<(String, char)>>,
    pub is_stopped: AtomicBool,
    queue: Mutex<Vec<(ParamPtr, f32)>>,
}

impl Host {
    /// Applies the values that have waited.
    pub fn flush(&self) {
        for (param, value) in locked(&self.queue).drain(..) {
            // SAFETY: a `Rehearsal` keeps its parameters for as long as its host.
            unsafe { param._internal_set_normalized_value(value) };
        }
    }

    /// Changes a parameter as automation would.
    pub fn automate<P: Param>(&self, param: &P, value: P::Plain) {
        locked(&self.queue).push((param.as_ptr(), param.preview_normalized(value)));
        self.flush();
    }

    fn record(&self, param: ParamPtr, sign: char) {
        // SAFETY: as in `flush`.
        locked(&self.log).push((unsafe { param.name() }.to_owned(), sign));
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.record(param, '(');
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        self.record(param, '=');
        locked(&self.queue).push((param, normalized));
        if !self.is_stopped.load(Relaxed) {
            self.flush();
        }
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.record(param, ')');
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor never asks for the state")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor never sets the state")
    }

    fn request_restart(&self) {}
}

pub struct Rehearsal {
    pub params: Arc<Parameters>,
    pub host: Arc<Host>,
    pub worker: Worker,
    editor: Editor,
    is_open: bool,
}

impl Rehearsal {
    pub fn new() -> Self {
        let params = Arc::<Parameters>::default();
        let worker = Worker::start(&params);
        Self {
            editor: Editor::new(worker.workshop()),
            params,
            host: Arc::default(),
            worker,
            is_open: false,
        }
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        if !std::mem::replace(&mut self.is_open, true) {
            self.editor.open(ui.ctx(), GuiContext::new(self.host.clone()));
        }
        self.editor.show(ui);
    }
}

/// The processor time in milliseconds of each of some frames with 64 sounding, moving sources: to
/// lay it out, and to turn it into triangles.
#[cfg(feature = "benchmark")]
pub fn frame_milliseconds() -> Vec<[f64; 2]> {
    let (mut rehearsal, context) = (Rehearsal::new(), egui::Context::default());
    rehearsal.host.automate(&rehearsal.params.input_mode, crate::params::InputMode::Channels);
    let screen_rect = Some(egui::Rect::from_min_size(
        egui::Pos2::ZERO,
        egui::vec2(super::USUAL_SIZE.width, super::USUAL_SIZE.height),
    ));
    let frame = |frame: u16| {
        let seconds = f32::from(frame) / 60.0;
        for ((source, meter), number) in rehearsal
            .params
            .sources
            .iter()
            .zip(&rehearsal.worker.workshop().meters.sources)
            .zip(0_u8..)
        {
            let number = f32::from(number);
            rehearsal.host.automate(
                &source.azimuth,
                (137.5 * number + (20.0 + 5.0 * number) * seconds) % 360.0 - 180.0,
            );
            rehearsal.host.automate(&source.elevation, 15.0 + 45.0 * (seconds + number).sin());
            meter.store(0.5, Relaxed);
        }
        let clock = cpu_time::ThreadTime::now();
        let input =
            egui::RawInput { screen_rect, time: Some(seconds.into()), ..Default::default() };
        let mut output = context.run_ui(input, |ui| rehearsal.show(ui));
        let laid_out = clock.elapsed();
        output.textures_delta.clear();
        std::hint::black_box(context.tessellate(output.shapes, output.pixels_per_point));
        [laid_out, clock.elapsed() - laid_out].map(|time| 1e3 * time.as_secs_f64())
    };
    (0..900).map(frame).collect::<Vec<_>>().split_off(300)
}
