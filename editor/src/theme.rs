//! Colours, fonts and spacing.

use egui::ecolor::Hsva;
use egui::{Color32, CornerRadius, FontId, Stroke, TextStyle, Theme, Visuals, vec2};

pub const BACKGROUND: Color32 = Color32::from_rgb(15, 18, 23);
pub const PANEL: Color32 = Color32::from_rgb(23, 27, 34);
pub const STAGE: Color32 = Color32::from_rgb(20, 24, 31);
pub const FIELD: Color32 = Color32::from_rgb(35, 41, 51);
pub const RAISED: Color32 = Color32::from_rgb(50, 58, 72);
pub const GRID: Color32 = Color32::from_rgb(38, 45, 56);
pub const STRONG_GRID: Color32 = Color32::from_rgb(68, 79, 97);
pub const TEXT: Color32 = Color32::from_rgb(226, 231, 239);
pub const DIM: Color32 = Color32::from_rgb(146, 157, 175);
pub const ACCENT: Color32 = Color32::from_rgb(94, 190, 230);
pub const GOOD: Color32 = Color32::from_rgb(112, 208, 152);
pub const WARNING: Color32 = Color32::from_rgb(240, 190, 96);
pub const ERROR: Color32 = Color32::from_rgb(246, 118, 110);
/// The left ear and the right, in an audiogram's colours.
pub const EARS: [Color32; 2] = [Color32::from_rgb(104, 168, 250), Color32::from_rgb(246, 128, 120)];

/// Neighbouring numbers get hues a golden angle apart.
pub fn source_colour(source: usize) -> Color32 {
    Hsva::new((0.55 + 0.381_966 * source as f32).fract(), 0.78, 0.82, 1.0).into()
}

/// A host's colour for a track, lightened if it would not show on the background.
pub fn readable([red, green, blue]: [u8; 3]) -> Color32 {
    let colour = Color32::from_rgb(red, green, blue);
    colour.lerp_to_gamma(Color32::WHITE, (0.55 - colour.intensity()).max(0.0))
}

pub fn small() -> FontId {
    FontId::proportional(11.5)
}

pub fn apply(context: &egui::Context) {
    context.set_theme(Theme::Dark);
    context.all_styles_mut(|style| {
        for (kind, size) in [
            (TextStyle::Small, 11.5),
            (TextStyle::Body, 13.5),
            (TextStyle::Button, 13.5),
            (TextStyle::Heading, 19.0),
        ] {
            style.text_styles.insert(kind, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(7.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size = vec2(24.0, 22.0);
        style.spacing.tooltip_width = 320.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;

        let mut visuals = Visuals::dark();
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
            (PANEL, FIELD, BACKGROUND);
        visuals.window_stroke = Stroke::new(1.0, STRONG_GRID);
        visuals.weak_text_color = Some(DIM);
        visuals.selection.bg_fill = Color32::from_rgb(38, 92, 118);
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        let widgets = &mut visuals.widgets;
        for (widget, fill) in [
            (&mut widgets.noninteractive, PANEL),
            (&mut widgets.inactive, FIELD),
            (&mut widgets.hovered, RAISED),
            (&mut widgets.active, STRONG_GRID),
            (&mut widgets.open, RAISED),
        ] {
            (widget.bg_fill, widget.weak_bg_fill, widget.expansion) = (fill, fill, 0.0);
            (widget.fg_stroke, widget.bg_stroke) = (Stroke::new(1.2, TEXT), Stroke::NONE);
            widget.corner_radius = CornerRadius::same(4);
        }
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, GRID);
        // Check boxes use this colour.
        widgets.inactive.bg_fill = RAISED;
        style.visuals = visuals;
    });
}
