//! Plots the selected source's response at both ears: the measurement, with the parametric model on top.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use earfield_dsp::{Direction, Head};
use earfield_project::controls::SourceControl::Tone;
use egui::Ui;

use super::super::view::View;
use super::axes::Axes;

type Ears = Option<[Vec<f32>; 2]>;

/// The curves, kept until the head, the direction or the source's tone changes.
#[derive(Default)]
pub struct Plot {
    subject: Option<(Arc<Head>, Direction, f32)>,
    measured: Ears,
    modelled: Ears,
    plain: PlainHead,
}

/// The plotted head at a tone of 0. Its filters are slow to design, so a thread does that.
#[derive(Default)]
struct PlainHead {
    /// `None` at first, and for a head that keeps its own tone.
    newest: Option<Head>,
    made_of: Option<Arc<Head>>,
    work: Option<JoinHandle<Option<Head>>>,
}

impl PlainHead {
    /// Works towards the plain form of `head`. Returns whether `newest` has changed.
    fn follow(&mut self, head: &Arc<Head>) -> bool {
        let finished = self.work.take_if(|work| work.is_finished());
        if self.work.is_none() && !self.made_of.as_ref().is_some_and(|it| Arc::ptr_eq(it, head)) {
            let head = Arc::clone(self.made_of.insert(Arc::clone(head)));
            let design = move || {
                let plain = head.with_tone(0.0).ok()?;
                plain.measured_db(Direction::default(), &[]);
                plain.modelled_db(Direction::default(), &[]);
                Some(plain)
            };
            self.work = std::thread::Builder::new().name("earfield plot".into()).spawn(design).ok();
        }
        finished.map(|work| self.newest = work.join().ok().flatten()).is_some()
    }
}

/// A source's `tone`, from 0 to 1, scales the head's colour in dB. So its curves lie between the `plain` and the `full`.
fn toned(full: Ears, plain: Ears, tone: f32) -> Ears {
    let mut ears = full?;
    for (level, plain) in ears.iter_mut().flatten().zip(plain.iter().flatten().flatten()) {
        *level = plain + tone * (*level - plain);
    }
    Some(ears)
}

impl Plot {
    pub fn show(&mut self, ui: &mut Ui, view: &View, height: f32) {
        let help = "What each ear hears of the selected source, in dB: the measurement as a band, and the parametric model as a line.";
        let axes = Axes::new(ui, height, (100.0, (-32.0, 18.0)), help);
        let Some((source, head)) =
            view.selected().next().or(view.sources.first()).zip(view.status.plotted.as_ref())
        else {
            return;
        };
        let hz = &axes.frequencies(head.sample_rate());
        let direction = view.orientation.hears(source.direction);
        let tone = view.edits.get(&source.controls[Tone]) / 100.0;
        if tone < 1.0 && self.plain.follow(head) {
            self.subject = None;
        }
        if tone < 1.0 && self.plain.work.is_some() {
            ui.ctx().request_repaint_after(Duration::from_millis(50));
        }
        let is_plotted =
            |it: &(Arc<Head>, _, _)| Arc::ptr_eq(&it.0, head) && (it.1, it.2) == (direction, tone);
        if !self.subject.as_ref().is_some_and(is_plotted) {
            let plain = self.plain.newest.as_ref().filter(|_| tone < 1.0);
            let curves = |levels: fn(&Head, Direction, &[f32]) -> Ears| {
                toned(
                    levels(head, direction, hz),
                    plain.and_then(|it| levels(it, direction, hz)),
                    tone,
                )
            };
            (self.measured, self.modelled) = (curves(Head::measured_db), curves(Head::modelled_db));
            self.subject = Some((head.clone(), direction, tone));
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
        let with_tone =
            if tone < 1.0 { format!(", Tone {:.0} %", 100.0 * tone) } else { String::new() };
        axes.legend(&format!("Source {}", source.index + 1), &format!("{key}{with_tone}"));
    }
}

#[cfg(test)]
mod tests {
    use earfield_dsp::Hrtf;

    use super::*;

    #[test]
    fn a_sources_curves_are_those_of_a_head_with_that_much_less_tone() {
        let kemar = Head::new(&Hrtf::built_in("kemar").unwrap(), 48_000.0).unwrap();
        let (head, mut plain) = (Arc::new(kemar.with_tone(0.8).unwrap()), PlainHead::default());
        while !plain.follow(&head) {
            std::thread::sleep(Duration::from_millis(10));
        }
        let (halved, hz) = (kemar.with_tone(0.4).unwrap(), [200.0, 1e3, 2.5e3, 4e3, 8e3, 12e3]);
        for direction in [Direction::default(), Direction::new(70.0, 30.0)] {
            let levels = |head: &Head| head.measured_db(direction, &hz);
            let shown = toned(levels(&head), levels(plain.newest.as_ref().unwrap()), 0.5);
            for (shown, exact) in
                shown.unwrap().concat().into_iter().zip(levels(&halved).unwrap().concat())
            {
                assert!((shown - exact).abs() < 0.5, "{shown} dB is not {exact} dB");
            }
        }
    }
}
