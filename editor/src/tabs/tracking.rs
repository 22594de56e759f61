//! The Tracking tab: head orientation, head trackers and remote control.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use earfield_project::controls::Control;
use earfield_project::listener::{INVERSIONS, Listener};
use earfield_project::sync::locked;
use egui::{DragValue, Ui};

use super::super::view::View;
use super::super::{fields, theme};

/// How long a packet keeps the activity light on.
const LIGHT_HOLD: Duration = Duration::from_millis(300);
const AXES: [Control; 3] = [Control::Yaw, Control::Pitch, Control::Roll];

pub fn show(ui: &mut Ui, view: &mut View) {
    let listener = view.listener.clone();
    ui.horizontal(|ui| {
        for axis in AXES {
            fields::labelled(ui, view.edits, axis.row().name, &listener.params[axis]);
        }
    });
    ui.separator();
    ui.horizontal(|ui| {
        fields::labelled(
            ui,
            view.edits,
            "Remote control",
            &view.subject.params()[Control::RemoteControl],
        );
        activity(ui, view, &listener);
    });
    ui.add_enabled_ui(view.subject.receiver().is_listening(), |ui| {
        let mut allows_lan = listener.allows_lan.load(Relaxed);
        let help = "Lets anyone on your network move the sources and the head. It is never saved with a project.";
        if ui.checkbox(&mut allows_lan, "Also from other machines on the network").on_hover_text(help).changed() {
            listener.allows_lan.store(allows_lan, Relaxed);
            listener.ports.network.wake();
        }
        ui.horizontal(|ui| {
            if ui.button("Recentre").on_hover_text("Makes the way you face now straight ahead.").clicked() {
                listener.recentre();
                view.subject.receiver().publish();
            }
            ui.add_space(8.0);
            ui.weak("Invert");
            for (switch, axis) in INVERSIONS.into_iter().zip(AXES) {
                fields::labelled(ui, view.edits, axis.row().name, &listener.params[switch]);
            }
        });
    });
    ports(ui, view, &listener);
    for fault in &view.status.network_faults {
        ui.colored_label(theme::WARNING, fault);
    }
    if !view.status.network_faults.is_empty() && ui.button("Try again").clicked() {
        listener.ports.network.wake();
    }
}

/// The activity light, and the tracker's latest angles.
fn activity(ui: &mut Ui, view: &View, listener: &Listener) {
    let last_packet = locked(&listener.tracking).last_packet;
    let is_lit = last_packet.is_some_and(|time| time.elapsed() < LIGHT_HOLD);
    fields::light(ui, is_lit.then_some(theme::GOOD)).on_hover_text("Lights while packets arrive.");
    ui.weak(match (view.subject.receiver().is_listening(), view.status.has_open_port) {
        (false, _) => "off",
        (true, false) => "no port is open",
        (true, true) if is_lit => "receiving",
        (true, true) => "listening",
    });
    if last_packet.is_some() {
        let [yaw, pitch, roll] = listener
            .tracked_orientation(listener.tracker_reading())
            .angles()
            .map(|angle| angle.round() + 0.0);
        ui.label(format!("yaw {yaw}°  pitch {pitch}°  roll {roll}°"))
            .on_hover_text("The tracker's angles, after Recentre and Invert.");
    }
    if is_lit {
        ui.ctx().request_repaint_after(LIGHT_HOLD);
    }
}

fn ports(ui: &mut Ui, view: &View, listener: &Listener) {
    let mut ports = listener.ports.get();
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
    if ports != listener.ports.get() {
        listener.ports.replace(ports);
        view.listener_host.mark_dirty();
    }
}
