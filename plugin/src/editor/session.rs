//! What the editor remembers between frames, and the picture of the plugin that one frame draws.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use earfield_dsp::{Direction, Orientation};
use nice_plug::prelude::{FloatParam, Param};

use super::edits::Edits;
use crate::params::{Parameters, SOURCES};
use crate::routing::{Place, Routing};
use crate::shared::Shared;
use crate::status::Status;
use crate::sync::locked;

pub const TRAIL_SECONDS: f64 = 1.2;
/// A meter spans this many dB, and falls through them in about a second.
const METER_RANGE_DB: f32 = 60.0;
const METER_FALL_A_SECOND: f32 = 0.9;

pub struct Session {
    pub selected: BTreeSet<usize>,
    /// Those that have sounded, or that the user has added.
    pub known: BTreeSet<usize>,
    pub has_heard_anything: bool,
    /// From 0 to 1.
    levels: [f32; SOURCES],
    pub ear_levels: [f32; 2],
    /// Recent places with their times, oldest first.
    pub trails: Vec<VecDeque<(f64, Place)>>,
}

impl Default for Session {
    fn default() -> Self {
        Self {
            selected: [0].into(),
            known: BTreeSet::new(),
            has_heard_anything: false,
            levels: [0.0; SOURCES],
            ear_levels: [0.0; 2],
            trails: vec![VecDeque::new(); SOURCES],
        }
    }
}

/// A source that is in use.
#[derive(Clone)]
pub struct Shown {
    pub index: usize,
    pub name: String,
    pub place: Place,
    /// From 0 to 1.
    pub level: f32,
    pub is_audible: bool,
}

pub struct View<'a> {
    pub shared: &'a Arc<Shared>,
    pub params: &'a Parameters,
    pub edits: &'a mut Edits,
    pub session: &'a mut Session,
    pub status: Status,
    pub sources: Vec<Shown>,
    /// How many sources have an input, and whether each is a stereo bus.
    pub available: usize,
    pub are_buses: bool,
    pub orientation: Orientation,
    pub time: f64,
}

impl<'a> View<'a> {
    /// Also moves the meters and trails on, and asks for another frame while any of them moves.
    pub fn new(
        shared: &'a Arc<Shared>,
        edits: &'a mut Edits,
        session: &'a mut Session,
        ui: &egui::Ui,
    ) -> Self {
        let (params, meters) = (&*shared.params, &shared.meters);
        let (time, elapsed) = ui.input(|input| (input.time, input.stable_dt));
        let follow = |level: &mut f32, meter: &AtomicF32| {
            let peak = 1.0 + 20.0 * meter.swap(0.0, Relaxed).log10() / METER_RANGE_DB;
            *level = (*level - METER_FALL_A_SECOND * elapsed).max(peak).clamp(0.0, 1.0);
        };
        session
            .levels
            .iter_mut()
            .zip(&meters.sources)
            .for_each(|(level, meter)| follow(level, meter));
        session
            .ear_levels
            .iter_mut()
            .zip(&meters.ears)
            .for_each(|(level, meter)| follow(level, meter));

        let remote = locked(&shared.remote.inbox).remote.clone();
        let routing = Routing::new(params, &remote, meters.channels.load(Relaxed));
        let names = locked(&params.names).clone();
        let mut sources = Vec::new();
        for (index, gain) in routing.gains().enumerate() {
            let (own, level) = (&params.sources[index], session.levels[index]);
            let place = routing.place(index, |param| edits.get(param));
            let is_moved =
                |param: &FloatParam| (edits.get(param) - param.default_plain_value()).abs() > 1e-3;
            let is_set = [&own.azimuth, &own.elevation, &own.distance, &own.width, &own.gain_db]
                .into_iter()
                .any(is_moved);
            session.has_heard_anything |= level > 0.0;
            if level > 0.0 || is_set || place.is_remote || own.mute.value() || own.solo.value() {
                session.known.insert(index);
            }
            let name = names.get(&(index + 1));
            if index == 0 || place.is_speaker || name.is_some() || session.known.contains(&index) {
                sources.push(Shown {
                    index,
                    name: name.cloned().unwrap_or_default(),
                    place,
                    level,
                    is_audible: gain > 0.0,
                });
            }
            extend_trail(&mut session.trails[index], time, place);
        }
        session.selected.retain(|&index| sources.iter().any(|source| source.index == index));

        let is_lit = session.levels.iter().chain(&session.ear_levels).any(|&level| level > 0.0);
        if is_lit || session.trails[..routing.sources()].iter().any(|trail| trail.len() > 1) {
            ui.ctx().request_repaint();
        }
        Self {
            shared,
            params,
            edits,
            session,
            status: shared.status.get(),
            sources,
            available: routing.sources(),
            are_buses: routing.channels_a_source == 2,
            orientation: routing.orientation(),
            time,
        }
    }

    /// The selected sources that the user can move.
    pub fn movable(&self) -> Vec<(usize, Place)> {
        let selected =
            self.sources.iter().filter(|source| self.session.selected.contains(&source.index));
        selected
            .filter(|source| !source.place.is_speaker)
            .map(|source| (source.index, source.place))
            .collect()
    }

    /// Moves a source, taking its place back from remote control.
    pub fn move_source(&mut self, index: usize, direction: Direction, distance: f32) {
        let own = &self.params.sources[index];
        self.shared.remote.change(|remote| remote.sources[index].release_place());
        for (param, value) in [
            (&own.azimuth, direction.azimuth()),
            (&own.elevation, direction.elevation()),
            (&own.distance, distance),
        ] {
            // What a move leaves alone must not be recorded as an edit.
            if (self.edits.get(param) - value).abs() > 1e-4 {
                self.edits.set(param, value);
            }
        }
    }

    /// A click on a source: it becomes the selection, or with `adds` joins or leaves it.
    pub fn click(&mut self, index: usize, adds: bool) {
        if !adds {
            self.session.selected.clear();
        }
        if !self.session.selected.insert(index) {
            self.session.selected.remove(&index);
        }
    }
}

fn extend_trail(trail: &mut VecDeque<(f64, Place)>, time: f64, place: Place) {
    if trail
        .back()
        .is_none_or(|last| (last.1.direction, last.1.distance) != (place.direction, place.distance))
    {
        // A source that had been at rest sets off now.
        if let (1, Some(only)) = (trail.len(), trail.front_mut()) {
            only.0 = time;
        }
        trail.push_back((time, place));
    }
    while trail.len() > 1 && trail[0].0 < time - TRAIL_SECONDS {
        trail.pop_front();
    }
}
