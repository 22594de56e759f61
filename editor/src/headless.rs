//! The editor with a stand-in for the host and no window, for tests and for the benchmark.

use std::sync::Arc;

use earfield_project::mix::{Mix, Services};
use earfield_project::parameters::{Edit, Parameter};

use super::{Editor, Subject};

pub struct Headless {
    pub mix: Arc<Mix>,
    _services: Services,
    /// The edits that the host has received: a parameter's name, and `(` for the start of a gesture, `=` for a value or
    /// `)` for the end.
    pub log: Vec<(String, char)>,
    /// A stopped host receives no edits.
    pub is_stopped: bool,
    pub editor: Editor,
    is_open: bool,
}

impl Headless {
    pub fn new() -> Self {
        let (mix, _services) = Mix::start();
        let editor = Editor::new(Subject::Mix(mix.clone()));
        Self { editor, mix, _services, log: Vec::new(), is_stopped: false, is_open: false }
    }

    /// Changes a parameter as automation would.
    pub fn automate(&self, parameter: &Parameter, plain: impl Into<f32>) {
        parameter.automate(parameter.row.to_normalised(plain.into()));
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        if !std::mem::replace(&mut self.is_open, true) {
            self.editor.open(ui.ctx());
        }
        self.editor.show(ui);
        let parameters = &self.mix.host.parameters;
        if !self.is_stopped {
            parameters.send_edits(|index, edit| {
                let sign = match edit {
                    Edit::Begin => '(',
                    Edit::Value(_) => '=',
                    Edit::End => ')',
                };
                self.log.push((parameters.all()[index].name(), sign));
            });
        }
    }
}

/// The CPU time in milliseconds of each of 600 frames with 64 sounding, moving sources: for layout, and for
/// tessellation.
#[cfg(feature = "benchmark")]
pub fn frame_milliseconds() -> Vec<[f64; 2]> {
    use earfield_project::controls::{CHANNELS_MODE, Control, SourceControl};
    let (mut headless, context) = (Headless::new(), egui::Context::default());
    headless.automate(&headless.mix.params[Control::InputMode], CHANNELS_MODE);
    let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, Editor::USUAL_SIZE.into()));
    let frame = |frame: u16| {
        let seconds = f32::from(frame) / 60.0;
        for ((source, meter), number) in
            headless.mix.sources.iter().zip(&headless.mix.meters.sources).zip(0_u8..)
        {
            let number = f32::from(number);
            headless.automate(
                &source[SourceControl::Azimuth],
                (137.5 * number + (20.0 + 5.0 * number) * seconds) % 360.0 - 180.0,
            );
            headless.automate(
                &source[SourceControl::Elevation],
                15.0 + 45.0 * (seconds + number).sin(),
            );
            meter.store(0.5, std::sync::atomic::Ordering::Relaxed);
        }
        let clock = cpu_time::ThreadTime::now();
        let input =
            egui::RawInput { screen_rect, time: Some(seconds.into()), ..Default::default() };
        let mut output = context.run_ui(input, |ui| headless.show(ui));
        let laid_out = clock.elapsed();
        output.textures_delta.clear();
        std::hint::black_box(context.tessellate(output.shapes, output.pixels_per_point));
        [laid_out, clock.elapsed() - laid_out].map(|time| 1e3 * time.as_secs_f64())
    };
    (0..900).map(frame).collect::<Vec<_>>().split_off(300)
}
