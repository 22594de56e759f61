//! The Engine tab: which engine is running, on which CPU or GPU, and why.

use std::sync::LazyLock;
use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::Device;
use earfield_project::controls::{ANY_DEVICE, Control, ENGINES};
use earfield_project::parameters::InstanceParameters;
use egui::{ComboBox, Grid, Label, Ui};

use super::super::view::View;
use super::super::{bars, fields, theme};

pub fn show(ui: &mut Ui, view: &mut View, params: &InstanceParameters) {
    ui.horizontal(|ui| {
        fields::labelled(ui, view.edits, "Method", &params[Control::Engine]);
        fields::labelled(ui, view.edits, "Model", &params[Control::ModelForm]);
    });
    let engine = ENGINES[params[Control::Engine].index()];
    if engine != engine.on_processor() {
        ui.horizontal(|ui| device_menu(ui, view, params));
    }
    if let Some(failure) = &view.status.failure {
        ui.colored_label(theme::ERROR, failure);
    }
    let Some(running) = &view.status.running else {
        if view.status.failure.is_none() {
            ui.weak("Nothing runs until the audio starts.");
        }
        return;
    };
    let renderer = &running.renderer;
    let devices: Vec<&str> = renderer.devices.iter().map(|device| device.name.as_str()).collect();
    let cpu = format!("the CPU ({})", renderer.instruction_set.to_string().to_uppercase());
    let hardware = if devices.is_empty() { cpu } else { devices.join(" and ") };
    let (samples, milliseconds) =
        (renderer.latency_samples, 1000.0 * renderer.latency_samples as f64 / running.sample_rate);
    let mut rows = vec![
        ("Running", format!("{} on {hardware}", renderer.engine)),
        ("Why", running.reason.clone()),
        (
            "Latency",
            if samples == 0 {
                "none".into()
            } else {
                format!("{samples} samples ({milliseconds:.1} ms), reported to the host")
            },
        ),
        (
            "Load",
            format!("{:.1} % of the buffer time", 100.0 * view.subject.meters().load.load(Relaxed)),
        ),
    ];
    let covered = renderer
        .device_monitor
        .as_ref()
        .map_or(0.0, |monitor| monitor.covered_samples() as f64 / running.sample_rate);
    rows.extend((covered > 0.0).then(|| ("Covered", format!("{covered:.2} s by the CPU so far"))));
    let skipped = renderer.device_monitor.iter().flat_map(|monitor| monitor.skipped());
    rows.extend(skipped.map(|reason| ("Skipped", reason.clone())));
    Grid::new("engine").num_columns(2).spacing([14.0, 2.0]).show(ui, |ui| {
        for (name, text) in rows {
            ui.weak(name);
            ui.add(Label::new(text).wrap());
            ui.end_row();
        }
    });
    if let Some(fallback) = bars::fallback(&view.status) {
        ui.colored_label(theme::WARNING, fallback);
    }
}

fn device_menu(ui: &mut Ui, view: &mut View, params: &InstanceParameters) {
    let chosen = params[Control::Device].value() as i8;
    let text = if chosen == ANY_DEVICE { "Any".into() } else { format!("Device {chosen}") };
    ui.weak("Plays on");
    let menu =
        ComboBox::from_id_salt("device").width(140.0).selected_text(text).show_ui(ui, |ui| {
            static DEVICES: LazyLock<Vec<Device>> =
                LazyLock::new(|| Device::all().unwrap_or_default());
            let named = DEVICES.iter().map(|it| {
                (it.index as i8, format!("Device {}: {} ({})", it.index, it.name, it.platform))
            });
            for (index, name) in [(ANY_DEVICE, "Any".into())].into_iter().chain(named) {
                if ui.selectable_label(index == chosen, name).clicked() {
                    view.edits.set(&params[Control::Device], index);
                }
            }
        });
    fields::described(
        menu.response,
        "Device",
        "Any takes the GPUs that work, or else another device.",
    );
}
