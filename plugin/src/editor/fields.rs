//! Small widgets that edit one value or show one level.

use egui::{Button, Color32, ComboBox, DragValue, Rect, Response, RichText, Ui, vec2};
use nice_plug::prelude::{BoolParam, Enum, EnumParam, FloatParam, Param};

use super::edits::Edits;
use super::theme;

/// Names the widget for screen readers, and explains it on hover.
pub fn described(response: Response, name: &str, help: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response.on_hover_ui(|ui| {
        ui.strong(name);
        ui.label(help);
    })
}

/// `value` as `param` would show it, with its unit.
pub fn value_text(param: &FloatParam, value: f32) -> String {
    param.normalized_value_to_string(param.preview_normalized(value), true)
}

/// A number to drag or to type.
pub fn number(ui: &mut Ui, edits: &mut Edits, param: &FloatParam, width: f32, help: &str) {
    let before = edits.get(param);
    let text = |value: f32| value_text(param, value);
    // The whole range in about 400 points, evenly on the parameter's own scale.
    let here = param.preview_normalized(before).min(0.99);
    let speed = (param.preview_plain(here + 0.0025) - param.preview_plain(here)).abs();
    let mut value = before;
    let field = DragValue::new(&mut value)
        .speed(speed)
        .range(param.preview_plain(0.0)..=param.preview_plain(1.0))
        .update_while_editing(false)
        .custom_formatter(|value, _| text(value as f32))
        .custom_parser(|typed| {
            param.string_to_normalized_value(typed).map(|value| param.preview_plain(value).into())
        });
    let response = ui.scope(|ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        ui.spacing_mut().interact_size.x = width;
        ui.add(field)
    });
    let response = described(
        response.inner,
        param.name(),
        &format!("{help}\nDrag, or click and type. Right-click resets."),
    );
    if response.secondary_clicked() {
        edits.set(param, param.default_plain_value());
    } else if response.changed() && (response.dragged() || text(value) != text(before)) {
        edits.set(param, value);
    }
}

/// A number with its name in front.
pub fn labelled(ui: &mut Ui, edits: &mut Edits, label: &str, param: &FloatParam, help: &str) {
    ui.weak(label);
    number(ui, edits, param, 66.0, help);
    ui.add_space(4.0);
}

/// A button that lights up in `colour`.
pub fn switch(
    ui: &mut Ui,
    edits: &mut Edits,
    param: &BoolParam,
    (text, colour): (&str, Color32),
    help: &str,
) {
    let is_on = edits.get(param);
    let button = if is_on {
        Button::new(RichText::new(text).color(theme::BACKGROUND)).fill(colour)
    } else {
        Button::new(text)
    };
    if described(ui.add(button), param.name(), help).clicked() {
        edits.set(param, !is_on);
    }
}

pub fn choice<T: Enum + PartialEq + 'static>(
    ui: &mut Ui,
    edits: &mut Edits,
    param: &EnumParam<T>,
    width: f32,
    help: &str,
) {
    let chosen = edits.get(param).to_index();
    let menu = ComboBox::from_id_salt(param.name())
        .width(width)
        .height(400.0)
        .selected_text(T::variants()[chosen]);
    let menu = menu.show_ui(ui, |ui| {
        for (index, name) in T::variants().iter().enumerate() {
            if ui.selectable_label(index == chosen, *name).clicked() {
                edits.set(param, T::from_index(index));
            }
        }
    });
    described(menu.response, param.name(), help);
}

/// A bar that fills from the left, for a `level` from 0 to 1.
pub fn meter(ui: &Ui, rect: Rect, level: f32, colour: Color32) {
    ui.painter().rect_filled(rect, 1.5, theme::GRID);
    if level > 0.0 {
        ui.painter().rect_filled(
            Rect::from_min_size(rect.min, vec2(rect.width() * level, rect.height())),
            1.5,
            colour,
        );
    }
}

/// A round light.
pub fn light(ui: &mut Ui, colour: Option<Color32>) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(16.0, 22.0), egui::Sense::click());
    ui.painter().circle_filled(rect.center(), 5.0, colour.unwrap_or(theme::RAISED));
    response
}
