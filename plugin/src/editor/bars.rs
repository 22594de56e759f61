//! The bars along the top and the bottom of the window.

use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::DeviceState;
use egui::{Align, Color32, Label, Layout, Rect, RichText, Sense, Ui, vec2};

use super::subject::Subject;
use super::view::View;
use super::{fields, theme};
use crate::status::Status;

pub fn top(ui: &mut Ui, view: &mut View) {
    let Subject::Buses(shared) = view.subject;
    let params = &shared.params;
    ui.horizontal(|ui| {
        ui.heading("Earfield");
        ui.add_space(18.0);
        ui.weak("Inputs");
        let help = "Buses: each stereo bus is a source. Channels: each of their channels is a source of its own.";
        fields::choice(ui, view.edits, &params.input_mode, 92.0, help);
        ui.weak("Layout");
        fields::choice(ui, view.edits, &params.bed, 76.0, "Puts the first channels on the loudspeakers of a surround mix.");

        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let help = "Plays the plain stereo sum of all buses.";
            fields::switch(ui, view.edits, view.subject.bypass(), ("Bypass", theme::WARNING), help);
            let has_clipped = &view.subject.meters().has_clipped;
            let (colour, name) = if has_clipped.load(Relaxed) { (Some(theme::ERROR), "Clipped") } else { (None, "Clip light") };
            if fields::described(fields::light(ui, colour), name, "Lights when the output passes 0 dBFS. Click to clear it.").clicked() {
                has_clipped.store(false, Relaxed);
            }
            let (rect, meters) = ui.allocate_exact_size(vec2(130.0, 14.0), Sense::hover());
            fields::described(meters, "Output level", "The peaks of the left and the right ear, from -60 to 0 dBFS.");
            for (ear, level) in view.session.ear_levels.into_iter().enumerate() {
                let bar = Rect::from_min_size(rect.min + vec2(0.0, 8.0 * ear as f32), vec2(rect.width(), 6.0));
                fields::meter(ui, bar, level, if level > 0.95 { theme::WARNING } else { theme::GOOD });
            }
            fields::number(ui, view.edits, &params.output_gain_db, 66.0, "The level of the whole mix.");
            ui.weak("Output");
        });
    });
}

/// Why the processor plays where a GPU was asked to, if it does.
pub fn fallback(status: &Status) -> Option<String> {
    let running = status.running.as_ref()?;
    match (
        &running.fallback,
        running.renderer.device_monitor.as_ref().map(|monitor| monitor.state()),
    ) {
        (Some(cause), _) => {
            Some(format!("The processor plays instead of the GPU, because {cause}."))
        }
        (_, Some(DeviceState::Failed(cause))) => {
            Some(format!("The GPU failed and the processor has taken over: {cause}."))
        }
        (_, Some(DeviceState::Late)) => {
            Some("The GPU is late, and the processor covers for it.".into())
        }
        _ => None,
    }
}

/// What most needs the user's attention.
fn notice(status: &Status) -> Option<(String, Color32)> {
    let progress = status
        .progress
        .as_ref()
        .map(|(doing, done)| (format!("{doing}: {:.0} %", 100.0 * done), theme::ACCENT));
    let error = status.failure.clone().or(status.error.clone()).map(|error| (error, theme::ERROR));
    let warning = fallback(status)
        .or(status.network_faults.first().cloned())
        .map(|warning| (warning, theme::WARNING));
    progress.or(error).or(warning)
}

pub fn status(ui: &mut Ui, view: &View) {
    let summary = match &view.status.running {
        Some(running) => format!(
            "{}  ·  {}  ·  load {:.1} %",
            view.listener.params.head.get().name,
            running.renderer.engine,
            100.0 * view.subject.meters().load.load(Relaxed)
        ),
        None if view.status.failure.is_some() => "Bypassed".into(),
        None => "The host has not started the plugin".into(),
    };
    let hint = "Drag a source to move it.  Shift: finely.  Wheel: up and down.  Double-click: reset.  Drag round several to turn them together.";
    let (text, colour) = notice(&view.status).unwrap_or((hint.into(), theme::DIM));
    ui.spacing_mut().interact_size.y = 16.0;
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.label(RichText::new(summary).small().weak());
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(text).small().color(colour)).truncate())
            });
        });
    });
}
