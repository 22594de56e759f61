//! The Layout menu, which makes the first channels a surround bed or an Ambisonic field. The menu sets several
//! parameters.

use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::Layout;
use earfield_project::controls::Control;
use earfield_project::mix::Routing;
use earfield_project::parameters::InstanceParameters;
use egui::{ComboBox, Ui};

use super::edits::Edits;
use super::fields;
use super::subject::Subject;

const LISTS: [Control; 3] = [Control::Layout, Control::OtherLayout, Control::Ambisonics];

/// One of the [`LISTS`], and the index of an entry, from 1. `None` means no bed or field, only separate sources.
type Choice = Option<(Control, usize)>;

pub fn show(ui: &mut Ui, edits: &mut Edits, params: &InstanceParameters) {
    let by_priority = [Control::Ambisonics, Control::Layout, Control::OtherLayout];
    let chosen = by_priority
        .into_iter()
        .map(|list| (list, edits.get(&params[list]) as usize))
        .find(|choice| choice.1 > 0);
    let entries =
        |list: Control| (1..list.row().entries().len()).map(move |index| Some((list, index)));
    let mut beds: Vec<Choice> =
        entries(Control::Layout).chain(entries(Control::OtherLayout)).collect();
    beds.sort_by_key(|&bed| Layout::named(&name(bed)).map_or(0, |layout| layout.channels()));
    let menu =
        ComboBox::from_id_salt("Layout").width(76.0).height(600.0).selected_text(name(chosen));
    let menu = menu.show_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for choice in [None].into_iter().chain(beds).chain(entries(Control::Ambisonics)) {
            if ui.selectable_label(choice == chosen, name(choice)).clicked() {
                set(edits, params, choice);
            }
        }
    });
    let help = "Puts the first channels on the loudspeakers of a surround mix, or decodes them as Ambisonics of an order.";
    fields::described(menu.response, "Layout", help);
    match chosen {
        Some((Control::Ambisonics, _)) => {
            fields::labelled(ui, edits, "FuMa", &params[Control::Fuma])
        }
        Some(_) => fields::choice(ui, edits, &params[Control::ChannelOrder], 60.0),
        None => {}
    }
}

/// Why an Ambisonic field does not play at the order that was chosen, if it does not.
pub fn shortfall(subject: &Subject) -> Option<String> {
    let Subject::Mix(mix) = subject else { return None };
    let (wanted, channels) =
        (mix.params[Control::Ambisonics].index(), mix.meters.channels.load(Relaxed));
    let order = Routing::new(mix, channels).field.map_or(0, |field| field.order());
    (order < wanted && !subject.has_file()).then(|| match order {
        0 => format!("Ambisonics needs 4 input channels, and the host gives {channels}."),
        3 if mix.params[Control::Fuma].is_on() => {
            "FuMa ends at order 3, so the field plays at that.".into()
        }
        _ => format!(
            "The host gives {channels} input channels, so the field plays at order {order}."
        ),
    })
}

fn name(choice: Choice) -> String {
    match choice {
        None => "None".into(),
        Some((Control::Ambisonics, order)) => format!("Ambisonics {order}"),
        Some((list, index)) => list.row().text(index as f32),
    }
}

pub fn set(edits: &mut Edits, params: &InstanceParameters, choice: Choice) {
    for list in LISTS {
        let index = choice.filter(|choice| choice.0 == list).map_or(0, |choice| choice.1);
        edits.set(&params[list], index as f32);
    }
}
