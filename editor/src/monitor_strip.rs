//! The strip across a Monitor's editor: Compare Stereo, the limiter and the meters.

use std::sync::atomic::Ordering::Relaxed;

use earfield_project::controls::Control;
use earfield_project::controls::text::one_decimal;
use earfield_project::playing::Loudness;
use egui::{Align, Frame, Layout, Margin, Panel, RichText, Ui, vec2};

use super::view::View;
use super::{fields, theme};

/// Wide enough for any reading, so that the readings do not push each other about.
const READING_WIDTH: f32 = 76.0;

pub fn show(ui: &mut Ui, view: &mut View) {
    let subject = view.subject;
    let Some(monitor) = subject.monitor() else { return };
    // Only the leading Monitor's Compare Stereo reaches the tracks.
    let Some(leader) = subject.scene().and_then(|scene| scene.leading_monitor()) else { return };
    let frame = Frame::NONE.fill(theme::PANEL).inner_margin(Margin::symmetric(14, 5));
    Panel::top("monitor").frame(frame).show(ui, |ui| {
        ui.horizontal(|ui| {
            let compare = &leader.params[Control::CompareStereo];
            fields::switch(ui, view.edits, compare, ("Compare Stereo", theme::WARNING));
            let limiter = &subject.params()[Control::Limiter];
            fields::switch(ui, view.edits, limiter, ("Limiter", theme::ACCENT));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                meters(ui, &monitor.loudness, limiter.is_on());
            });
        });
    });
}

/// From right to left.
fn meters(ui: &mut Ui, loudness: &Loudness, has_limiter: bool) {
    let help = "Starts a new measurement. So does an offline bounce.";
    if fields::described(ui.button("Reset"), "Reset meters", help).clicked() {
        loudness.reset();
    }
    let readings = [
        (
            "True peak",
            &loudness.true_peak_db,
            "dB",
            "The highest peak since the reset, between the samples too.",
        ),
        ("Integrated", &loudness.integrated_lufs, "LUFS", "The loudness since the reset."),
        ("Short-term", &loudness.short_term_lufs, "LUFS", "The loudness of the last 3 s."),
        (
            "Limited by",
            &loudness.most_limited_db,
            "dB",
            "The most that the limiter has turned the sound down since the reset.",
        ),
    ];
    for (index, (name, level, unit, help)) in
        readings.into_iter().take(3 + usize::from(has_limiter)).enumerate()
    {
        let level = level.load(Relaxed);
        let value =
            if level > -100.0 { format!("{} {unit}", one_decimal(level)) } else { "–".into() };
        let mut text = RichText::new(&value);
        if index == 0 && level > 0.0 {
            text = text.color(theme::ERROR);
        }
        let size = vec2(READING_WIDTH, ui.available_height());
        let reading =
            ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_width(READING_WIDTH);
                ui.label(text)
            });
        reading.inner.on_hover_text(format!("{help} Headphone correction is left out."));
        ui.weak(name);
    }
}
