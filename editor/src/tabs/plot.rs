//! Plots the selected source's response at both ears: the measurement, with the parametric model on top.

use std::sync::Arc;

use earfield_dsp::{Direction, Head};
use egui::Ui;

use super::super::view::View;
use super::axes::Axes;

type Ears = Option<[Vec<f32>; 2]>;

/// The curves, kept until the head or the direction changes.
#[derive(Default)]
pub struct Plot {
    subject: Option<(Arc<Head>, Direction)>,
    measured: Ears,
    modelled: Ears,
}

impl Plot {
    pub fn show(&mut self, ui: &mut Ui, view: &View, height: f32) {
        let help = "What each ear hears of the selected source, in dB: the measurement as a band, and the parametric model as a line.";
        let axes = Axes::new(ui, height, (100.0, (-32.0, 18.0)), help);
        let selected =
            view.sources.iter().find(|source| view.session.selected.contains(&source.index));
        let Some((source, head)) =
            selected.or(view.sources.first()).zip(view.status.plotted.as_ref())
        else {
            return;
        };
        let hz = &axes.frequencies(head.sample_rate());
        let direction = view.orientation.hears(source.direction);
        if !self
            .subject
            .as_ref()
            .is_some_and(|subject| Arc::ptr_eq(&subject.0, head) && subject.1 == direction)
        {
            *self = Self {
                subject: Some((head.clone(), direction)),
                measured: head.measured_db(direction, hz),
                modelled: head.modelled_db(direction, hz),
            };
        }
        let (band, line) = if self.modelled.is_some() {
            ((4.5, 0.3), (1.3, 1.0))
        } else {
            ((2.0, 1.0), (0.0, 0.0))
        };
        axes.draw_ears(hz, &self.measured, band);
        axes.draw_ears(hz, &self.modelled, line);
        let key =
            if self.modelled.is_some() { "band: measured    line: model" } else { "as measured" };
        axes.legend(&format!("Source {}", source.index + 1), key);
    }
}
