//! Turning the head, and remote control.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui::{DragValue, Ui};

use super::super::view::View;
use super::super::{fields, theme};
use crate::listener::Listener;
use crate::sync::locked;

/// For how long a packet lights the lamp.
const AFTERGLOW: Duration = Duration::from_millis(300);
const AXES: [(&str, &str); 3] = [
    ("Yaw", "Turns the head to the left."),
    ("Pitch", "Lifts the nose."),
    ("Roll", "Tilts the head to the right."),
];

pub fn show(ui: &mut Ui, view: &mut View) {
    let listener = view.listener.clone();
    ui.horizontal(|ui| {
        for (param, (name, help)) in listener.params.head_angles().into_iter().zip(AXES) {
            fields::labelled(ui, view.edits, name, param, help);
        }
    });
    ui.separator();
    ui.horizontal(|ui| {
        let help =
            "Listens for head trackers (SPARTA, IEM, opentrack) and for ADM-OSC, on this computer.";
        fields::switch(
            ui,
            view.edits,
            view.subject.remote_control(),
            ("Remote control", theme::ACCENT),
            help,
        );
        activity(ui, view, &listener);
    });
    ui.add_enabled_ui(view.subject.receiver().is_listening(), |ui| {
        let mut allows_lan = listener.allows_lan.load(Relaxed);
        let help = "Lets anyone on your network move the sources and the head. It is never saved with a project.";
        if ui.checkbox(&mut allows_lan, "Also from other machines on the network").on_hover_text(help).changed() {
            listener.allows_lan.store(allows_lan, Relaxed);
            listener.tracker.ports.network.wake();
        }
        ui.horizontal(|ui| {
            if ui.button("Recentre").on_hover_text("Makes the way you face now straight ahead.").clicked() {
                listener.recentre();
                view.subject.receiver().publish();
            }
            ui.add_space(8.0);
            ui.weak("Invert");
            for (param, (name, _)) in listener.tracker.inversions().into_iter().zip(AXES) {
                let help = "For a tracker that turns the wrong way about this axis.";
                fields::switch(ui, view.edits, param, (name, theme::ACCENT), help);
            }
        });
    });
    ports(ui, view, &listener);
    for fault in &view.status.network_faults {
        ui.colored_label(theme::WARNING, fault);
    }
    if !view.status.network_faults.is_empty() && ui.button("Try again").clicked() {
        listener.tracker.ports.network.wake();
    }
}

/// The lamp, and what the tracker has said.
fn activity(ui: &mut Ui, view: &View, listener: &Listener) {
    let last_packet = locked(&listener.tracking).last_packet;
    let is_lit = last_packet.is_some_and(|time| time.elapsed() < AFTERGLOW);
    fields::light(ui, is_lit.then_some(theme::GOOD)).on_hover_text("Lights while packets arrive.");
    ui.weak(match (view.subject.receiver().is_listening(), view.status.has_open_port) {
        (false, _) => "off",
        (true, false) => "no port is open",
        (true, true) if is_lit => "receiving",
        (true, true) => "listening",
    });
    if last_packet.is_some() {
        let [yaw, pitch, roll] =
            listener.tracked(listener.pose()).angles().map(|angle| angle.round() + 0.0);
        ui.label(format!("yaw {yaw}°  pitch {pitch}°  roll {roll}°"))
            .on_hover_text("The tracker's angles, after Recentre and Invert.");
    }
    if is_lit {
        ui.ctx().request_repaint_after(AFTERGLOW);
    }
}

fn ports(ui: &mut Ui, view: &View, listener: &Listener) {
    let mut ports = listener.tracker.ports.get();
    let help = "SPARTA's AmbiBIN and Rotator turn the other way from its Binauraliser.";
    ui.checkbox(&mut ports.is_for_ambibin, "The tracker is set up for AmbiBIN").on_hover_text(help);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (name, port) in [
            ("ADM-OSC", &mut ports.adm),
            ("answers", &mut ports.answers),
            ("SPARTA, IEM", &mut ports.osc_tracker),
            ("opentrack", &mut ports.opentrack),
        ] {
            ui.label(egui::RichText::new(name).small().weak());
            let field = ui.add(
                DragValue::new(port)
                    .range(1024..=65_535)
                    .clamp_existing_to_range(false)
                    .speed(0.0)
                    .update_while_editing(false),
            );
            fields::described(field, &format!("{name} port"), "The UDP port. Click and type.");
        }
    });
    if ports != listener.tracker.ports.get() {
        listener.tracker.ports.replace(ports);
        view.listener_host.mark_dirty();
    }
}
