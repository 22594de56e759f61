//! Turning the head, and remote control.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui::{DragValue, Ui};

use super::super::session::View;
use super::super::{fields, theme};
use crate::sync::locked;

/// For how long a packet lights the lamp.
const AFTERGLOW: Duration = Duration::from_millis(300);

pub fn show(ui: &mut Ui, view: &mut View) {
    let (params, remote) = (view.params, &view.shared.remote);
    let axes = [
        ("Yaw", "Turns the head to the left."),
        ("Pitch", "Lifts the nose."),
        ("Roll", "Tilts the head to the right."),
    ];
    ui.horizontal(|ui| {
        for (param, (name, help)) in params.head_angles().into_iter().zip(axes) {
            fields::labelled(ui, view.edits, name, param, help);
        }
    });
    ui.separator();

    let is_on = view.edits.get(&params.remote_control);
    ui.horizontal(|ui| {
        let help =
            "Listens for head trackers (SPARTA, IEM, opentrack) and for ADM-OSC, on this computer.";
        fields::switch(
            ui,
            view.edits,
            &params.remote_control,
            ("Remote control", theme::ACCENT),
            help,
        );
        let is_lit =
            locked(&remote.inbox).last_packet.is_some_and(|time| time.elapsed() < AFTERGLOW);
        fields::light(ui, is_lit.then_some(theme::GOOD))
            .on_hover_text("Lights while packets arrive.");
        ui.weak(if is_lit {
            "receiving"
        } else if is_on {
            "listening"
        } else {
            "off"
        });
        if is_lit {
            ui.ctx().request_repaint_after(AFTERGLOW);
        }
    });
    ui.add_enabled_ui(is_on, |ui| {
        let mut allows_lan = remote.allows_lan.load(Relaxed);
        let help = "Lets anyone on your network move the sources and the head. It is never saved with a project.";
        if ui.checkbox(&mut allows_lan, "Also from other machines on the network").on_hover_text(help).changed() {
            remote.allows_lan.store(allows_lan, Relaxed);
            params.ports.worker.wake();
        }
        ui.horizontal(|ui| {
            if ui.button("Recentre").on_hover_text("Makes the way you face now straight ahead.").clicked() {
                remote.recentre();
            }
            ui.add_space(8.0);
            ui.weak("Invert");
            for (param, (name, _)) in params.inversions().into_iter().zip(axes) {
                fields::switch(ui, view.edits, param, (name, theme::ACCENT), "For a tracker that turns the wrong way about this axis.");
            }
        });
    });
    ui.horizontal(|ui| {
        let ports = &mut *locked(&params.ports.numbers);
        for (name, port) in [
            ("ADM-OSC", &mut ports.adm),
            ("SPARTA, IEM", &mut ports.osc_tracker),
            ("opentrack", &mut ports.opentrack),
        ] {
            ui.weak(name);
            let field = ui.add(
                DragValue::new(port).range(1024..=65_535).speed(0.0).update_while_editing(false),
            );
            if fields::described(field, &format!("{name} port"), "The UDP port. Click and type.")
                .changed()
            {
                params.ports.worker.wake();
                view.shared.host.mark_dirty();
            }
        }
    });
    for fault in &view.status.network_faults {
        ui.colored_label(theme::WARNING, fault);
    }
    if !view.status.network_faults.is_empty() && ui.button("Try again").clicked() {
        params.ports.worker.wake();
    }
}
