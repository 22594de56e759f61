//! Small widgets that edit one parameter or show one level. A parameter's row in the table of controls has
//! its range, its text and its help. A widget of a selected source edits all selected sources.

use std::cell::RefCell;
use std::sync::Arc;

use earfield_project::controls::Kind;
use earfield_project::parameters::Parameter;
use egui::{Button, Color32, ComboBox, DragValue, Key, Rect, Response, RichText, Ui, vec2};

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

fn help(parameter: &Parameter) -> String {
    format!("{}.", parameter.row.help)
}

/// A number to drag or to type.
pub fn number(ui: &mut Ui, edits: &mut Edits, parameter: &Arc<Parameter>, width: f32) {
    let (row, before) = (parameter.row, edits.get(parameter));
    // A drag of about 400 points covers the whole range, evenly on the parameter's own scale.
    let speed = row.growth(before, 0.0025);
    let (mut value, typed) = (before, RefCell::new(None));
    let field = DragValue::new(&mut value)
        .speed(speed)
        .range(row.range())
        .update_while_editing(false)
        .custom_formatter(|value, _| row.text(value as f32))
        .custom_parser(|text| {
            typed.replace(Some(text.to_owned()));
            row.parse(text).map(f64::from)
        });
    let response = ui.scope(|ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        ui.spacing_mut().interact_size.x = width;
        ui.add(field)
    });
    let help = help(parameter) + "\nDrag, or click and type. Right-click resets.";
    let response = described(response.inner, &parameter.name(), &help);
    if response.secondary_clicked() {
        edits.set_selected(parameter, parameter.default);
    } else if let Some(text) = typed.take() {
        // Leaving a field untouched is no edit. Enter gives its value to the other selected sources.
        if text != row.text(before) {
            row.parse(&text).into_iter().for_each(|plain| edits.set_selected(parameter, plain));
        } else if ui.input(|input| input.key_pressed(Key::Enter)) {
            edits.set_selected(parameter, before);
        }
    } else if response.changed() {
        edits.drag_selected(parameter, value);
    }
}

/// The widget that suits the parameter's kind, with a `label`.
pub fn labelled(ui: &mut Ui, edits: &mut Edits, label: &str, parameter: &Arc<Parameter>) {
    if let Kind::Switch = parameter.row.kind {
        return switch(ui, edits, parameter, (label, theme::ACCENT));
    }
    ui.weak(label);
    match parameter.row.kind {
        Kind::List(_) => choice(ui, edits, parameter, 140.0),
        _ => number(ui, edits, parameter, 66.0),
    }
    ui.add_space(4.0);
}

/// A button that lights up in `colour`.
pub fn switch(ui: &mut Ui, edits: &mut Edits, parameter: &Arc<Parameter>, look: (&str, Color32)) {
    if let Some(is_on) = flipped(ui, edits, parameter, look) {
        edits.set_selected(parameter, is_on);
    }
}

/// Shows a [`switch`] and edits nothing. Returns the switch's new state after a click.
pub fn flipped(
    ui: &mut Ui,
    edits: &Edits,
    parameter: &Parameter,
    (text, colour): (&str, Color32),
) -> Option<bool> {
    let is_on = edits.get(parameter) != 0.0;
    let button = if is_on { lit_button(text, colour) } else { Button::new(text) };
    described(ui.add(button), &parameter.name(), &help(parameter)).clicked().then_some(!is_on)
}

pub fn lit_button(text: &str, colour: Color32) -> Button<'static> {
    Button::new(RichText::new(text).color(theme::BACKGROUND)).fill(colour)
}

/// A menu of a list's entries.
pub fn choice(ui: &mut Ui, edits: &mut Edits, parameter: &Arc<Parameter>, width: f32) {
    let (chosen, entries) = (edits.get(parameter) as usize, parameter.row.entries());
    let menu = ComboBox::from_id_salt(parameter.id())
        .width(width)
        .height(400.0)
        .selected_text(entries[chosen].1);
    let menu = menu.show_ui(ui, |ui| {
        for (index, &(_, name)) in entries.iter().enumerate() {
            if ui.selectable_label(index == chosen, name).clicked() {
                edits.set_selected(parameter, index as f32);
            }
        }
    });
    described(menu.response, &parameter.name(), &help(parameter));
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
