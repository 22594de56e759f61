//! The bar under the editor: a file and its transport, or the ports; and where the sound goes.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::Sender;

use earfield_editor::FileChooser;
use eframe::egui::{
    Align, Button, ComboBox, DragValue, InputState, Key, Label, Layout, Modifiers, RichText,
    Slider, SliderClamping, Ui, remap_clamp, vec2,
};

use super::output_row;
use crate::deck::MOST_PORTS;
use crate::report::{FileState, Report, State};
use crate::session::Command;
use crate::settings::Settings;

/// In points, with no notices.
pub const HEIGHT: f32 = 64.0;
const ROW_HEIGHT: f32 = 22.0;
const NAME_WIDTH: f32 = 150.0;
const HANDLE_RADIUS: f32 = 6.0;
/// For the dialog only: a file's contents tell its format.
#[rustfmt::skip]
const ENDINGS: &[&str] = &[
    "toml", "wav", "flac", "mp3", "ogg", "opus", "m4a", "aac", "aif", "aiff", "caf", "amb", "w64", "rf64", "wv",
    "mkv", "mka", "mp4", "mov", "webm", "avi", "ts", "m2ts", "mxf", "ac3", "eac3", "dts", "thd",
];

pub struct Bar {
    pub chooser: FileChooser,
    commands: Sender<Command>,
    loose_sources: usize,
    /// Where the position's handle is held.
    held_seconds: Option<f64>,
}

impl Bar {
    pub fn new(settings: &Settings, commands: Sender<Command>) -> Self {
        let chooser = FileChooser::new("Audio", ENDINGS);
        Self { chooser, commands, loose_sources: settings.loose_sources, held_seconds: None }
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, report: &Report) {
        // On top, so that no button moves when one comes.
        if let Some(newest) = state.notices.last() {
            ui.horizontal(|ui| {
                if ui.small_button(format!("Dismiss ({})", state.notices.len())).clicked() {
                    report.change(|state| state.notices.pop());
                }
                ui.add(
                    Label::new(RichText::new(newest).small().color(ui.visuals().warn_fg_color))
                        .wrap(),
                );
            });
        }
        ui.horizontal(|ui| {
            ui.allocate_ui(vec2(250.0, ROW_HEIGHT), |ui| {
                self.chooser.show(
                    ui,
                    "An audio or film file, or a scene. It can also be dropped on the window.",
                );
            });
            match &state.file {
                Some(file) => self.transport(ui, file),
                None => self.ports(ui, state.has_ports),
            }
        });
        output_row::show(ui, state, &self.commands);
    }

    fn ports(&mut self, ui: &mut Ui, has_ports: bool) {
        ui.weak("Loose sources");
        let field = DragValue::new(&mut self.loose_sources)
            .range(0..=MOST_PORTS)
            .speed(0.1)
            .update_while_editing(false);
        let field = ui.add(field).on_hover_text("How many input ports follow those of the layout.");
        // Each change opens the ports anew.
        if field.drag_stopped() || field.changed() && !field.dragged() {
            _ = self.commands.send(Command::SetLooseSources(self.loose_sources));
        }
        let forget = ui.add_enabled(has_ports, Button::new("Forget connections"));
        let help =
            "Keeps those that are there now. No other is made again when its program appears.";
        if forget.on_hover_text(help).clicked() {
            _ = self.commands.send(Command::ForgetConnections);
        }
        let hint = if has_ports {
            "Connect a program to the input ports, or drop a file here."
        } else {
            "Drop a file here."
        };
        ui.add(Label::new(RichText::new(hint).weak()).truncate());
    }

    /// The film's `name`, as a menu of its audio streams.
    fn streams(&self, ui: &mut Ui, name: &str, streams: &[String], playing: usize) {
        let menu =
            ComboBox::from_id_salt("stream").width(NAME_WIDTH).truncate().selected_text(name);
        let list = |ui: &mut Ui| {
            for (number, stream) in (1..).zip(streams) {
                let is_playing = usize::from(number) == playing + 1;
                if ui.selectable_label(is_playing, format!("{number}: {stream}")).clicked()
                    && !is_playing
                {
                    _ = self.commands.send(Command::ChooseStream(number));
                }
            }
        };
        ui.allocate_ui(vec2(NAME_WIDTH, ROW_HEIGHT), |ui| {
            menu.show_ui(ui, list).response.on_hover_text("Chooses the audio stream.")
        });
    }

    fn transport(
        &mut self,
        ui: &mut Ui,
        FileState { name, seconds, can_seek, streams, transport }: &FileState,
    ) {
        let (is_playing, is_looping) =
            (transport.is_playing.load(SeqCst), transport.is_looping.load(SeqCst));
        // A control that has the keyboard takes the space bar itself.
        let is_free = ui.memory(|memory| memory.focused().is_none());
        let has_space =
            is_free && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Space));
        let play = ui
            .add_sized([58.0, ROW_HEIGHT], Button::new(if is_playing { "Pause" } else { "Play" }));
        if play.on_hover_text("Space").clicked() || has_space {
            transport.is_playing.store(!is_playing, SeqCst);
        }
        if ui.add_enabled(*can_seek, Button::new("Loop").selected(is_looping)).clicked() {
            transport.is_looping.store(!is_looping, SeqCst);
            _ = self.commands.send(Command::SetLooping(!is_looping));
        }
        let mut now = self.held_seconds.unwrap_or(transport.seconds());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Close").on_hover_text("Goes back to the input ports.").clicked() {
                _ = self.commands.send(Command::Close);
            }
            match streams {
                (all, playing) if all.len() > 1 && *can_seek => {
                    self.streams(ui, name, all, *playing)
                }
                _ => _ = ui.add_sized([NAME_WIDTH, ROW_HEIGHT], Label::new(name).truncate()),
            }
            let length =
                seconds.map(|seconds| format!(" / {}", clock(seconds))).unwrap_or_default();
            ui.add_sized(
                [110.0, ROW_HEIGHT],
                Label::new(RichText::new(clock(now) + &length).weak()),
            );
            let Some(length) = seconds.filter(|_| *can_seek) else { return };
            ui.spacing_mut().slider_width = ui.available_width();
            let bar = ui.add(
                Slider::new(&mut now, 0.0..=length)
                    .show_value(false)
                    .trailing_fill(true)
                    .smart_aim(false)
                    .clamping(SliderClamping::Edits),
            );
            // A slider misses a tap that begins and ends within one frame.
            let is_tap = |input: &InputState| {
                input.pointer.primary_pressed() && input.pointer.primary_released()
            };
            let tap = bar.hover_pos().filter(|_| ui.input(is_tap));
            if let Some(at) = tap {
                let rail = bar.rect.x_range().shrink(HANDLE_RADIUS);
                now = length * f64::from(remap_clamp(at.x, rail, 0.0..=1.0));
            }
            let was_moved = tap.is_some() || bar.changed() || self.held_seconds.is_some();
            self.held_seconds = bar.is_pointer_button_down_on().then_some(now);
            if was_moved && self.held_seconds.is_none() {
                transport.seek(now);
            }
        });
    }
}

fn clock(seconds: f64) -> String {
    match seconds as u64 {
        whole @ ..3600 => format!("{}:{:02}", whole / 60, whole % 60),
        whole => format!("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60),
    }
}
