//! One menu for what the first channels are: a bed or a sound field. Several parameters stand behind it.

use std::sync::atomic::Ordering::Relaxed;

use earfield_dsp::Layout;
use egui::{ComboBox, Ui};
use nice_plug::prelude::Enum;

use super::edits::Edits;
use super::subject::Subject;
use super::{fields, theme};
use crate::params::{Bed, FieldOrder, OtherBed, Parameters};
use crate::routing::Routing;

type Choice = (Bed, OtherBed, FieldOrder);
const NONE: Choice = (Bed::None, OtherBed::None, FieldOrder::Off);

pub fn show(ui: &mut Ui, edits: &mut Edits, params: &Parameters) {
    let chosen = match (
        edits.get(&params.bed),
        edits.get(&params.other_bed),
        edits.get(&params.field_order),
    ) {
        (Bed::None, other, FieldOrder::Off) => (Bed::None, other, FieldOrder::Off),
        (bed, _, FieldOrder::Off) => (bed, OtherBed::None, FieldOrder::Off),
        (.., order) => (Bed::None, OtherBed::None, order),
    };
    let mut beds: Vec<Choice> = further()
        .map(|bed| (bed, NONE.1, NONE.2))
        .chain(further().map(|other| (NONE.0, other, NONE.2)))
        .collect();
    beds.sort_by_key(|&bed| Layout::named(&name(bed)).map_or(0, |layout| layout.channels()));
    let choices =
        [NONE].into_iter().chain(beds).chain(further().map(|order| (NONE.0, NONE.1, order)));
    let menu =
        ComboBox::from_id_salt("Layout").width(76.0).height(600.0).selected_text(name(chosen));
    let menu = menu.show_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for choice in choices {
            if ui.selectable_label(choice == chosen, name(choice)).clicked() {
                set(edits, params, choice);
            }
        }
    });
    let help = "Puts the first channels on the loudspeakers of a surround mix, or decodes them as Ambisonics of an order.";
    fields::described(menu.response, "Layout", help);
    if chosen.2 != FieldOrder::Off {
        let help =
            "Furse-Malham's channels (W X Y Z), up to order 3. Otherwise they are AmbiX (W Y Z X).";
        fields::switch(ui, edits, &params.is_fuma, ("FuMa", theme::ACCENT), help);
    } else if chosen != NONE {
        let help = "WAV: L R C LFE, rears before sides. Film: L C R, LFE last. BS.2051: L R C LFE, sides before rears.";
        fields::choice(ui, edits, &params.bed_order, 60.0, help);
    }
}

pub fn clear(edits: &mut Edits, params: &Parameters) {
    set(edits, params, NONE);
}

/// Why a field does not play at the order that was chosen, if it does not.
pub fn shortfall(subject: &Subject) -> Option<String> {
    let Subject::Buses(shared) = subject else { return None };
    let (wanted, channels) =
        (shared.params.field_order.value() as usize, shared.meters.channels.load(Relaxed));
    let order = Routing::new(&shared.params, channels).field.map_or(0, |field| field.order());
    (order < wanted && !subject.has_file()).then(|| match order {
        0 => format!("Ambisonics needs 4 input channels, and the host gives {channels}."),
        3 if shared.params.is_fuma.value() => {
            "FuMa ends at order 3, so the field plays at that.".into()
        }
        _ => format!(
            "The host gives {channels} input channels, so the field plays at order {order}."
        ),
    })
}

/// All values but the first.
fn further<T: Enum>() -> impl Iterator<Item = T> {
    (1..T::variants().len()).map(T::from_index)
}

fn name(choice: Choice) -> String {
    match choice {
        (bed, OtherBed::None, FieldOrder::Off) => Bed::variants()[bed as usize].into(),
        (_, other, FieldOrder::Off) => OtherBed::variants()[other as usize].into(),
        (.., order) => format!("Ambisonics {}", order as usize),
    }
}

fn set(edits: &mut Edits, params: &Parameters, (bed, other, order): Choice) {
    edits.set(&params.bed, bed);
    edits.set(&params.other_bed, other);
    edits.set(&params.field_order, order);
}
