//! A scene inside a track's state. Every track has the listener's settings, and the keepers its heads.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;

use serde::{Deserialize, Serialize};

use super::{Scene, SceneParameters};
use crate::head::{self, HeadReference, OpenedHeads, SavedHead, SavedListening};
use crate::host::ParameterList;
use crate::params::Ports;
use crate::state::{self, Refusal};
use crate::sync::locked;

/// Far more than a project has, and little enough to count past.
const MOST_TRACKS: usize = 1 << 20;

#[derive(Deserialize, Serialize)]
pub struct SavedScene {
    pub id: u64,
    pub opening: u64,
    /// The id and the number of the track that saved it.
    pub track: u64,
    pub number: usize,
    /// How many tracks the scene had.
    pub tracks: usize,
    pub listener: SavedListener,
}

#[derive(Deserialize, Serialize)]
pub struct SavedListener {
    pub revision: u64,
    /// By the ids and in the units of `Earfield`'s parameters.
    settings: BTreeMap<String, f32>,
    ports: Ports,
    head: HeadReference,
    /// Only a keeper's has the contents of its files.
    #[serde(default)]
    listening: SavedListening,
    /// Only in a keeper's state.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub heads: Option<SavedHead>,
}

/// Whether `text` is a scene that opens whole.
pub fn check(text: &str) -> Result<(), Refusal> {
    let SavedScene { number, listener, .. } = serde_json::from_str(text)?;
    let parameters = ParameterList::new(SceneParameters::new(&Default::default()));
    state::check_ranges(&parameters, |key| listener.settings.get(key).copied())?;
    if !(1..=MOST_TRACKS).contains(&number) {
        return Err(Refusal::Damaged);
    }
    // This also hands the files to any scene that waits for them.
    listener.listening.open().map_err(Refusal::Head)?;
    listener.heads.as_ref().map_or(Ok(()), state::check_heads)
}

impl Scene {
    pub(super) fn save_listener(&self, has_heads: bool) -> SavedListener {
        let (slot, history) = (&self.listener.params.head, locked(&self.history));
        let (revision, missing_head) = (history.revision, history.missing_head.clone());
        drop(history);
        if !has_heads {
            head::cache(&slot.get());
        }
        let parameters = self.link.parameters.all().iter();
        SavedListener {
            revision,
            settings: parameters.map(|each| (each.key.clone(), each.plain_value())).collect(),
            ports: self.listener.tracker.ports.get(),
            // A head that is missing stays the project's head, until the user chooses another.
            head: missing_head.unwrap_or_else(|| HeadReference::of(&slot.get())),
            listening: slot.listening().save(has_heads),
            heads: has_heads.then(|| slot.save()),
        }
    }

    /// Takes all of `saved` but its revision, with the `heads` that were opened from it.
    pub(super) fn load_listener(&self, saved: &SavedListener, heads: Option<&OpenedHeads>) {
        for parameter in self.link.parameters.all() {
            let value = saved.settings.get(&parameter.key).copied();
            parameter.restore(value.unwrap_or(parameter.default_plain_value()));
        }
        if self.listener.tracker.ports.get() != saved.ports {
            self.listener.allows_lan.store(false, Relaxed);
            self.listener.tracker.ports.replace(saved.ports);
        }
        if let Some((playing, mut others)) = heads.cloned() {
            // One track's older state must not take a head out of the whole project.
            let mut own = self.listener.params.head.own();
            own.retain(|head| *head != playing && !others.contains(head));
            others.append(&mut own);
            self.listener.params.head.load((playing, others));
        }
        saved
            .listening
            .open()
            .into_iter()
            .for_each(|listening| self.listener.params.head.set_listening(listening));
        self.play_head(saved.head.clone());
    }

    /// A state that has just been opened may have brought it.
    pub(super) fn look_for_missing_head(&self) {
        let missing_head = locked(&self.history).missing_head.clone();
        missing_head.into_iter().for_each(|head| self.play_head(head));
    }

    fn play_head(&self, wanted: HeadReference) {
        let slot = &self.listener.params.head;
        let is_found = wanted.find().is_some_and(|head| slot.replace(head, slot.project()));
        self.set_missing_head((!is_found).then_some(wanted));
    }
}
