//! The fields of a source's offsets and path. A path's own fields show only while there is a path.

use earfield_project::controls::SourceControl::{
    self, Path, PathLength, PathMirror, PathPhase, PathSize,
};
use earfield_project::path::{DrawnPoints, Shape};
use egui::{Button, Ui};

use super::fields;
use super::sources::ShownSource;
use super::view::View;

pub fn show(ui: &mut Ui, view: &mut View, source: &ShownSource) {
    // The layout decides where a loudspeaker stands.
    if source.speaker.is_some() {
        return;
    }
    let line = |ui: &mut Ui, view: &mut View, labels: [&str; 3], controls: [SourceControl; 3]| {
        ui.horizontal(|ui| {
            for (label, control) in labels.into_iter().zip(controls) {
                fields::labelled(ui, view.edits, label, &source.controls[control]);
            }
        });
    };
    line(ui, view, ["Offset X", "Y", "Z"], SourceControl::OFFSETS);
    let shape = shape_of(source);
    ui.horizontal(|ui| {
        menu(ui, view, source);
        if shape != Shape::None {
            fields::labelled(ui, view.edits, "Mirror", &source.controls[PathMirror]);
        }
        if shape == Shape::Drawn {
            drawing_buttons(ui, view, source);
        }
    });
    if shape != Shape::None {
        line(ui, view, ["Size", "Length", "Phase"], [PathSize, PathLength, PathPhase]);
    }
}

fn shape_of(source: &ShownSource) -> Shape {
    Shape::of(source.controls[Path].value().into())
}

/// A new shape brings a size and a length that suit it, unless the user has set their own.
fn menu(ui: &mut Ui, view: &mut View, source: &ShownSource) {
    let before: Vec<_> = view.sources.iter().map(shape_of).collect();
    fields::labelled(ui, view.edits, "Path", &source.controls[Path]);
    for (each, old) in view.sources.iter().zip(before).filter(|(each, old)| shape_of(each) != *old)
    {
        let usual =
            old.usual_size_and_length().into_iter().zip(shape_of(each).usual_size_and_length());
        for (control, (old, new)) in [PathSize, PathLength].into_iter().zip(usual) {
            if each.controls[control].has_value(old) {
                view.edits.set(&each.controls[control], new);
            }
        }
    }
}

fn drawing_buttons(ui: &mut Ui, view: &mut View, source: &ShownSource) {
    let draw = ui.add(Button::new("Draw").selected(view.session.is_drawing_path));
    let help = "Your next drag in the view from above draws a new path. The path joins its end to its start.";
    if fields::described(draw, "Draw the path", help).clicked() {
        view.session.is_drawing_path ^= true;
        view.click(source.index, false);
    }
    let reset = ui.add_enabled(!source.controls.drawn.points().is_default(), Button::new("Reset"));
    if fields::described(reset, "Reset the path", "Goes back to a plain loop.").clicked() {
        view.edits.set_drawn(&source.controls, DrawnPoints::default());
    }
}
