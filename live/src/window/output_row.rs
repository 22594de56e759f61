//! The bar's last row: where the sound goes or why there is none, and the controls that change it.

use std::sync::mpsc::Sender;

use eframe::egui::{Label, Popup, RichText, ScrollArea, Ui};

use crate::output::Destination;
use crate::report::State;
use crate::session::Command;

const MENU_HEIGHT: f32 = 400.0;

pub fn show(ui: &mut Ui, state: &State, commands: &Sender<Command>) {
    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal(|ui| {
        let button = ui.small_button(RichText::new("Device").small());
        if button.clicked() {
            _ = commands.send(Command::ListDestinations);
        }
        Popup::menu(&button).show(|ui| {
            // The list comes a moment after the menu has opened.
            ui.set_max_height(MENU_HEIGHT);
            ScrollArea::vertical().show(ui, |ui| menu(ui, &state.destinations, commands));
        });
        button.on_hover_text("Chooses the device to play on.");
        if state.has_feedback && ui.small_button(RichText::new("Unmute").small()).clicked() {
            _ = commands.send(Command::Unmute);
        }
        let colour = match state.is_sounding {
            true => ui.visuals().weak_text_color(),
            false => ui.visuals().error_fg_color,
        };
        ui.add(Label::new(RichText::new(&state.output).small().color(colour)).truncate());
    });
}

fn menu(ui: &mut Ui, destinations: &[Destination], commands: &Sender<Command>) {
    ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Extend);
    for destination in destinations {
        let label = match destination {
            Destination::Jack => "JACK".into(),
            Destination::JackDevice(name) => format!("JACK: {name}"),
            Destination::System(device) => format!("System: {}", device.name),
        };
        if ui.button(label).clicked() {
            _ = commands.send(Command::PlayOn(destination.clone()));
        }
    }
}
