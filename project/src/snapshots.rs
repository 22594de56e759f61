//! A and B: two snapshots of a whole mix or scene, of which one plays.
//!
//! The snapshot that plays is simply the parameters. Each *part* (a mix, a track, or a scene's listener) keeps and
//! saves its own [`HiddenSnapshot`], so that a duplicate of a track has both snapshots, and a deleted track takes both
//! along. A part that has none, such as a new track, starts the same in A and B.
//!
//! The listener's part says which letter plays. A track that comes back from before a switch still has its own letter
//! on what it hides, so the next switch gives it the right values again.

use std::sync::Arc;

use crate::controls::{Control, LISTENER_CONTROLS, SourceControl};
use crate::hidden_snapshot::{HiddenSnapshot, Letter};
use crate::link::HostLink;
use crate::listener::{INVERSIONS, Listener};
use crate::mix::Mix;
use crate::parameters::{Parameter, SourceParameters};
use crate::path::DrawnPoints;
use crate::scene::Scene;

/// One change that a switch or a copy needs. The editor makes it, so that the host and the undo history get it.
pub enum Step<'a> {
    /// A plain value.
    Parameter(&'a Arc<Parameter>, f32),
    DrawnPath(&'a Arc<SourceParameters>, DrawnPoints),
    /// In percent.
    HeadTone(f32),
    Hide(&'a Arc<HostLink>, HiddenSnapshot),
}

/// The listener's part comes first.
pub struct Snapshots(Vec<Part>);

struct Part {
    link: Arc<HostLink>,
    listener: Option<Arc<Listener>>,
    sources: Vec<Arc<SourceParameters>>,
}

impl Snapshots {
    pub fn of_mix(mix: &Mix) -> Self {
        let (link, listener) = (mix.host.clone(), Some(mix.listener.clone()));
        Self(vec![Part { link, listener, sources: mix.sources.to_vec() }])
    }

    pub fn of_scene(scene: &Scene) -> Self {
        let (link, listener) = (scene.link.clone(), Some(scene.listener.clone()));
        let tracks = scene.tracks().into_iter().map(|track| Part {
            link: track.host.clone(),
            listener: None,
            sources: vec![track.source.clone()],
        });
        Self([Part { link, listener, sources: Vec::new() }].into_iter().chain(tracks).collect())
    }

    pub fn playing(&self) -> Letter {
        self.0[0].link.hidden_snapshot().map_or(Letter::A, |hidden| hidden.letter.other())
    }

    /// Whether the user has ever switched or copied.
    pub fn are_in_use(&self) -> bool {
        self.0[0].link.hidden_snapshot().is_some()
    }

    /// The steps after which `letter` plays. The sources' steps come before the listener's.
    pub fn switch_to(&self, letter: Letter) -> Vec<Step<'_>> {
        let (mut steps, is_playing) = (Vec::new(), self.playing() == letter);
        for part in self.0.iter().rev() {
            match part.link.hidden_snapshot() {
                Some(hidden) if hidden.letter == letter => {
                    steps.push(part.hide_as(letter.other()));
                    steps.extend(part.play(&hidden));
                }
                None if !is_playing => steps.push(part.hide_as(letter.other())),
                _ => {}
            }
        }
        steps
    }

    /// The steps that give the hidden snapshot the values that play.
    pub fn copy_to_hidden(&self) -> Vec<Step<'_>> {
        let hidden = self.playing().other();
        self.0.iter().rev().map(|part| part.hide_as(hidden)).collect()
    }
}

impl Part {
    /// Solo and the tracker's axes are ways of listening, so they stay as they are across a switch.
    fn parameters(&self) -> impl Iterator<Item = &Arc<Parameter>> {
        let controls = LISTENER_CONTROLS.into_iter().chain([Control::OutputGain]);
        let controls = controls.filter(|control| !INVERSIONS.contains(control));
        let of_listener =
            controls.filter_map(|control| Some(&self.listener.as_ref()?.params[control]));
        let of_sources = self.sources.iter().enumerate().flat_map(|(index, source)| {
            let is_held = move |control: &SourceControl| {
                *control != SourceControl::Solo
                    && (index == 0 || !SourceControl::SHARED_IN_A_MIX.contains(control))
            };
            SourceControl::ALL.into_iter().filter(is_held).map(|control| &source[control])
        });
        of_listener.chain(of_sources)
    }

    /// The step that keeps the present values as the snapshot `letter`.
    fn hide_as(&self, letter: Letter) -> Step<'_> {
        let changed = self.parameters().filter(|each| each.own_value() != each.default);
        let drawn = (1..)
            .zip(&self.sources)
            .filter_map(|(number, source)| Some((number, source.drawn.saved()?)));
        let hidden = HiddenSnapshot {
            letter,
            settings: changed.map(|each| (each.id(), each.own_value())).collect(),
            drawn_paths: drawn.collect(),
            head_tone: self.listener.as_ref().map(|listener| listener.head.sound().tone_percent),
        };
        Step::Hide(&self.link, hidden)
    }

    /// The steps that give the part the values of `hidden`. A value that is the same in both has no step.
    fn play(&self, hidden: &HiddenSnapshot) -> Vec<Step<'_>> {
        let parameters = self.parameters().filter_map(|parameter| {
            let plain = hidden.settings.get(&parameter.id()).copied().unwrap_or(parameter.default);
            (plain != parameter.own_value()).then_some(Step::Parameter(parameter, plain))
        });
        let drawn_paths = (1..).zip(&self.sources).filter_map(|(number, source)| {
            let points = hidden.drawn_paths.get(&number).cloned().unwrap_or_default();
            (points != source.drawn.points()).then_some(Step::DrawnPath(source, points))
        });
        let is_new =
            |percent: &f32| self.listener.iter().any(|it| it.head.sound().tone_percent != *percent);
        parameters
            .chain(drawn_paths)
            .chain(hidden.head_tone.filter(is_new).map(Step::HeadTone))
            .collect()
    }
}
