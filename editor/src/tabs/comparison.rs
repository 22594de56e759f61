//! The Compare tab: an A/B test of heads with a test sound. The best head so far meets each other head in turn.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::JoinHandle;

use earfield_dsp::{Error, Hrtf, TestSound};
use earfield_project::head::{ChosenHead, Defaults, HeadRequest};
use earfield_project::playing::Sound;
use earfield_project::status::cause;
use egui::{Button, Ui};

use super::super::file_chooser::FileChooser;
use super::super::subject::Subject;
use super::super::view::View;
use super::super::{fields, theme};
use super::notes;
use super::silence::{self, Processing};

type Candidate = (Arc<ChosenHead>, Sound);

pub struct Comparison {
    folder: FileChooser,
    /// The heads in the user's folder.
    files: Vec<HeadRequest>,
    round: Option<Round>,
    winner: Option<String>,
}

#[derive(Default)]
struct Round {
    /// The best head so far, and its challenger.
    pair: Vec<Candidate>,
    heard: usize,
    /// Whether the sound is off until the user picks a head to hear.
    is_paused: bool,
    processing: Processing,
    waiting: VecDeque<HeadRequest>,
    /// The next head's name, and the thread that renders its sound.
    preparing: Option<(String, JoinHandle<Result<Candidate, Error>>)>,
}

impl Round {
    /// A test sound plays only at the sample rate that it was rendered at, so a change of rate queues its head again.
    fn requeue_unless_at(&mut self, sample_rate: f64) {
        if self.pair.iter().flat_map(|(_, sound)| sound).any(|sound| sound.1 != sample_rate) {
            for (head, _) in self.pair.drain(..).rev() {
                self.waiting.push_front(HeadRequest::Known(head));
            }
        }
    }
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            folder: FileChooser::new("Folder", &[]),
            files: Vec::new(),
            round: None,
            winner: None,
        }
    }
}

impl Comparison {
    pub fn show(&mut self, ui: &mut Ui, view: &View, defaults: &Defaults) {
        let Some(round) = &mut self.round else { return self.show_start(ui, view, defaults) };
        ui.label(
            "Which follows the ring in the panner more closely, above all in front and overhead?",
        );
        let mut kept = None;
        for (place, (head, sound)) in round.pair.iter().enumerate() {
            let letter = ["A", "B"][place];
            ui.horizontal(|ui| {
                let button = Button::new(format!("{letter}: {}", head.name))
                    .selected(place == round.heard && !round.is_paused)
                    .truncate();
                if fields::described(
                    ui.add_sized([260.0, 24.0], button),
                    &format!("Hear {letter}"),
                    &head.name,
                )
                .clicked()
                {
                    (round.heard, round.is_paused) = (place, false);
                    view.subject.audition().play(sound.clone());
                }
                if ui
                    .add_enabled(round.pair.len() == 2, Button::new(format!("Keep {letter}")))
                    .clicked()
                {
                    kept = Some(place);
                }
            });
        }
        if let Some(place) = kept {
            round.pair.remove(1 - place);
        }
        let to_come = round.waiting.len();
        ui.weak(
            round.preparing.as_ref().map_or(format!("{to_come} more to come."), |(name, _)| {
                format!("Preparing {name}…")
            }),
        );
        if round.is_paused {
            ui.label("The test sound stopped when the editor closed. Click a head to hear it.");
        }
        if let Some(obstacle) = round.processing.obstacle(view) {
            ui.colored_label(theme::WARNING, obstacle);
        }
        notes::progress_and_error(ui, view);
        if ui.button("Stop").on_hover_text("Leaves your head as it is.").clicked() {
            self.stop(view.subject);
        }
    }

    fn show_start(&mut self, ui: &mut Ui, view: &View, defaults: &Defaults) {
        let slot = &view.listener.head;
        ui.label("A test sound circles your head and then passes over it. Hear it through two heads at a time, equally loud, and keep the better.");
        ui.horizontal(|ui| {
            self.folder.show(ui, "Adds the SOFA files in a folder to the comparison.")
        });
        let known = Hrtf::built_in_names()
            .map(ChosenHead::built_in)
            .chain(slot.own())
            .map(HeadRequest::Known);
        let waiting: VecDeque<_> = known.chain(self.files.iter().cloned()).collect();
        // A host that has only deactivated the plugin may reactivate it on request.
        if ui
            .add_enabled(
                view.status.running.is_some() || view.status.failure.is_none(),
                Button::new(format!("Compare {} heads", waiting.len())),
            )
            .clicked()
        {
            (self.round, self.winner) = (Some(Round { waiting, ..Round::default() }), None);
        }
        if let Some(reason) = silence::not_running(view) {
            ui.colored_label(theme::WARNING, reason);
        }
        if let Some(name) = self.winner.as_ref().filter(|name| **name == slot.get().name) {
            ui.horizontal(|ui| {
                ui.colored_label(theme::GOOD, format!("{name} is now your head."));
                notes::default_button(ui, view, ("head", name), || defaults.keep_head(slot));
            });
        }
        notes::progress_and_error(ui, view);
    }

    /// Silences the test sound, and keeps the choices made so far.
    pub fn pause(&mut self, subject: &Subject) {
        if let Some(round) = &mut self.round {
            round.is_paused = true;
            subject.audition().play(None);
        }
    }

    pub fn stop(&mut self, subject: &Subject) {
        if self.round.take().is_some() {
            subject.audition().play(None);
        }
    }

    /// Call every frame. Picks up a chosen folder and the next prepared head, and moves the marker.
    pub fn follow(&mut self, ui: &Ui, view: &mut View) {
        let report = |name: &Path, error: &Error| {
            view.listener.status.report(|status| {
                status.error = Some(format!("{} is left out: {}.", name.display(), cause(error)))
            });
        };
        if let Some(folder) = self.folder.take(ui, &view.listener.status) {
            let files = Hrtf::files_in(&folder).inspect_err(|error| report(&folder, error));
            self.files = files.into_iter().flatten().map(HeadRequest::File).collect();
        }
        let audition = view.subject.audition();
        let is_heard = self.round.as_ref().is_some_and(|round| {
            !round.pair.is_empty() && !round.is_paused && round.processing.is_playing(view)
        });
        view.session.test_marker =
            is_heard.then(|| TestSound::direction(audition.seconds.load(Relaxed)));
        let Some(round) = &mut self.round else { return };
        ui.ctx().request_repaint();
        round.processing.follow(view);
        if let Some((name, thread)) = round.preparing.take_if(|(_, thread)| thread.is_finished()) {
            match thread.join().unwrap_or(Err(Error::Cancelled)) {
                Ok(candidate) => {
                    audition.play(candidate.1.clone().filter(|_| !round.is_paused));
                    round.heard = round.pair.len();
                    round.pair.push(candidate);
                }
                Err(error) => report(Path::new(&name), &error),
            }
        }
        if let Some(running) = &view.status.running {
            round.requeue_unless_at(running.sample_rate);
        }
        if round.pair.len() == 2 || round.preparing.is_some() {
            return;
        }
        if let Some(request) = round.waiting.pop_front() {
            round.preparing = prepare(request, view);
        } else {
            if let Some((head, _)) = round.pair.pop() {
                self.winner = Some(head.name.clone());
                view.listener.request_head(HeadRequest::Known(head));
            }
            self.stop(view.subject);
        }
    }
}

/// Renders a head's test sound on a new thread, at full Tone, with no measured room, and with any headphone correction
/// that no Monitor adds.
fn prepare(
    request: HeadRequest,
    view: &View,
) -> Option<(String, JoinHandle<Result<Candidate, Error>>)> {
    let (listener, sample_rate) = (
        view.listener.clone(),
        view.status.running.as_ref().map_or(48_000.0, |running| running.sample_rate),
    );
    let name = request.name(&listener.head);
    let is_corrected_later =
        view.subject.scene().is_some_and(|scene| scene.is_corrected_by_monitor());
    let render = move || {
        let plain = listener.head.sound().changed(|sound| {
            (sound.tone_percent, sound.room) = (100.0, None);
            sound.headphones.take_if(|_| !sound.is_correcting || is_corrected_later);
        });
        let head = request.head(&listener.head)?;
        let sound = TestSound::new(&plain.prepared(&head, sample_rate, None)?)?;
        Ok((head, Some(Arc::new((sound, sample_rate)))))
    };
    Some((name, std::thread::Builder::new().name("earfield audition".into()).spawn(render).ok()?))
}
