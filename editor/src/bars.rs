//! The bars along the top and the bottom of the window.

use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::DeviceState;
use earfield_project::controls::Control;
use earfield_project::head::Defaults;
use earfield_project::mix::Mix;
use earfield_project::status::Status;
use egui::{Align, Align2, Color32, FontId, Label, Layout, Rect, RichText, Sense, Ui, pos2, vec2};

use super::layout_file::LayoutFile;
use super::session::METER_RANGE_DB;
use super::sound_menu::SoundMenu;
use super::subject::Subject;
use super::view::View;
use super::{fields, frontal_room, layout_menu, scene_menu, theme};

/// In a top bar of fewer points than this, a mix has no room for the title, and the meter is shorter.
const NARROW: f32 = 1040.0;

pub fn top(
    ui: &mut Ui,
    view: &mut View,
    layout_file: &mut LayoutFile,
    (sound_menu, defaults): (&mut SoundMenu, &Defaults),
) {
    let is_narrow = ui.available_width() < NARROW;
    if is_narrow {
        ui.spacing_mut().item_spacing.x = 5.0;
    }
    let mut sound = |ui: &mut Ui, view: &mut View| {
        ui.weak("Sound");
        sound_menu.show(ui, view, defaults, if is_narrow { 96.0 } else { 120.0 });
    };
    ui.horizontal(|ui| match view.subject {
        Subject::Mix(mix) => {
            if !is_narrow {
                ui.heading("Earfield");
                ui.add_space(10.0);
            }
            if !view.subject.has_file() {
                inputs(ui, view, mix, layout_file);
            }
            sound(ui, view);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                output(ui, view, is_narrow);
                fields::number(ui, view.edits, &mix.params[Control::OutputGain], 66.0);
                ui.weak("Output");
            });
        }
        Subject::Track(track) => {
            let is_monitor = track.monitor.is_some();
            ui.heading(if is_monitor { "Earfield Monitor" } else { "Earfield Track" });
            ui.add_space(10.0);
            ui.weak("Scene");
            scene_menu::show(ui, track);
            sound(ui, view);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                output(ui, view, is_narrow);
                if !is_monitor {
                    ui.add(Label::new(format!("{}  {}", track.number(), track.name())).truncate());
                    ui.weak("This track");
                }
            });
        }
    });
}

fn inputs(ui: &mut Ui, view: &mut View, mix: &Mix, layout_file: &mut LayoutFile) {
    ui.weak("Inputs");
    fields::choice(ui, view.edits, &mix.params[Control::InputMode], 92.0);
    ui.weak("Layout");
    layout_menu::show(ui, view.edits, &mix.params);
    layout_file.show(ui, view, mix);
}

/// From right to left: Bypass, the clip light and the meter.
fn output(ui: &mut Ui, view: &mut View, is_narrow: bool) {
    // This is the instance's own Bypass, whatever is selected.
    let bypass = &view.subject.params()[Control::Bypass];
    if let Some(is_on) = fields::flipped(ui, view.edits, bypass, ("Bypass", theme::WARNING)) {
        view.edits.set(bypass, is_on);
    }
    let has_clipped = &view.subject.meters().has_clipped;
    let (colour, name) = if has_clipped.load(Relaxed) {
        (Some(theme::ERROR), "Clipped")
    } else {
        (None, "Clip light")
    };
    let help = "Lights when the output passes 0 dBFS. Click to clear it.";
    if fields::described(fields::light(ui, colour), name, help).clicked() {
        has_clipped.store(false, Relaxed);
    }
    let (rect, meters) =
        ui.allocate_exact_size(vec2(if is_narrow { 90.0 } else { 130.0 }, 22.0), Sense::hover());
    fields::described(
        meters,
        "Output level",
        "The peaks of the left and the right ear, from -60 to 0 dBFS.",
    );
    for level_db in [-48.0, -36.0, -24.0, -12.0, 0.0] {
        let x = rect.right() + rect.width() * level_db / METER_RANGE_DB;
        ui.painter().vline(x, rect.top() + 9.0..=rect.top() + 12.0, (1.0, theme::DIM));
        ui.painter().text(
            pos2(x, rect.top() + 12.0),
            Align2::CENTER_TOP,
            level_db,
            FontId::proportional(9.0),
            theme::DIM,
        );
    }
    for (ear, level) in view.session.ear_levels.into_iter().enumerate() {
        let bar =
            Rect::from_min_size(rect.min + vec2(0.0, 5.0 * ear as f32), vec2(rect.width(), 4.0));
        fields::meter(ui, bar, level, if level > 0.95 { theme::WARNING } else { theme::GOOD });
    }
}

/// Why the CPU is rendering in place of the chosen GPU, if it is.
pub fn fallback(status: &Status) -> Option<String> {
    let running = status.running.as_ref()?;
    match (
        &running.fallback,
        running.renderer.device_monitor.as_ref().map(|monitor| monitor.state()),
    ) {
        (Some(cause), _) => Some(format!("The CPU plays instead of the GPU, because {cause}.")),
        (_, Some(DeviceState::Failed(cause))) => {
            Some(format!("The GPU failed and the CPU has taken over: {cause}."))
        }
        (_, Some(DeviceState::Late)) => Some("The GPU is late, and the CPU covers for it.".into()),
        _ => None,
    }
}

/// The most urgent message for the status bar, and its colour.
fn notice(view: &View) -> Option<(String, Color32)> {
    let status = &view.status;
    let progress = status
        .progress
        .as_ref()
        .map(|(doing, done)| (format!("{doing}: {:.0} %", 100.0 * done), theme::ACCENT));
    let error = status.error.clone().or(status.failure.clone()).map(|error| (error, theme::ERROR));
    let left_only = view.sources.iter().find(|source| source.is_left_only && source.level > 0.0).map(|source| {
        format!("Only the left input of {} sounds, so it is 6 dB down. Send a mono track to both inputs.", source.label)
    });
    let missing = view.listener.head.sound().missing().next().map(|file| {
        format!(
            "{} is missing, and is left out. Open its file again, or the project that has it.",
            file.name
        )
    });
    let warning = missing
        .or(fallback(status))
        .or(status.network_faults.first().cloned())
        .or_else(|| frontal_room::warning(view))
        .or(left_only)
        .or_else(|| layout_menu::shortfall(view.subject))
        .map(|warning| (warning, theme::WARNING));
    progress.or(error).or(warning)
}

/// The name of the head or the measured room, and whether the headphones are corrected.
fn sound_name(view: &View) -> String {
    let slot = &view.listener.head;
    let name = slot.sound().room.map_or_else(|| slot.get().name.clone(), |room| room.name.clone());
    match (slot.corrects_live(), slot.corrects_bounces()) {
        (false, _) => name,
        _ if view.subject.is_standalone() => name + "  ·  headphones corrected",
        (true, false) => name + "  ·  headphones corrected, not in offline bounces",
        (true, true) => name + "  ·  headphones corrected, in bounces too",
    }
}

pub fn status(ui: &mut Ui, view: &View) {
    let summary = match &view.status.running {
        Some(running) => format!(
            "{}  ·  {}  ·  load {:.1} %",
            sound_name(view),
            running.renderer.engine,
            // A sum of no loads is -0.
            100.0 * view.subject.load().abs()
        ),
        None if view.status.failure.is_some() => "Bypassed".into(),
        None if view.subject.is_standalone() => "There is no audio output".into(),
        None => "The host has not started the plugin".into(),
    };
    let hint = "Drag a source, or frame several.  Shift: finely.  Ctrl: nearer than 1 m.  Wheel: up and down.  Double-click: reset.";
    let (text, colour) = notice(view).unwrap_or((hint.into(), theme::DIM));
    ui.spacing_mut().interact_size.y = 16.0;
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.label(RichText::new(summary).small().weak());
            if view.status.error.is_some() && ui.small_button("Dismiss").clicked() {
                view.subject.dismiss_error();
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(text).small().color(colour)).truncate())
            });
        });
    });
}
