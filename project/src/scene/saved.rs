//! Saves a scene inside a track's state. Every track saves the listener's settings, and keepers save its heads too.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use serde::{Deserialize, Serialize};

use super::Scene;
use super::latecomers::Batch;
use super::roster::Role;
use super::rules::Standing;
use super::track::Track;
use crate::head::{self, HeadReference, OpenedHeads, SavedHead, SavedHeadSound};
use crate::hidden_snapshot::HiddenSnapshot;
use crate::listener::Ports;
use crate::state::{self, Refusal};
use crate::sync::locked;

/// Far more than any project has, and small enough that counting on from it cannot overflow.
const MOST_TRACKS: usize = 1 << 20;

#[derive(Deserialize, Serialize)]
pub struct SavedScene {
    pub id: u64,
    /// See [`Batch::fingerprint`].
    #[serde(rename = "opening")]
    fingerprint: u64,
    /// The id and the number of the track that saved this state.
    pub track: u64,
    pub number: usize,
    /// How many tracks the scene had.
    tracks: usize,
    #[serde(default)]
    pub standing: Option<Standing>,
    pub listener: SavedListener,
    /// The track's own hidden snapshot, which its state has in another field. A latecomer takes it when it is split off.
    #[serde(skip)]
    pub tracks_snapshot: Option<HiddenSnapshot>,
}

#[derive(Deserialize, Serialize)]
pub struct SavedListener {
    pub revision: u64,
    /// The listener's parameters by id, as plain values.
    settings: BTreeMap<String, f32>,
    ports: Ports,
    head: HeadReference,
    /// Only a keeper's state includes the files' contents.
    #[serde(rename = "listening", default)]
    sound: SavedHeadSound,
    /// Only in a keeper's state.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub heads: Option<SavedHead>,
    /// Whether nobody has set the listener up yet.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_new: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    snapshot: Option<HiddenSnapshot>,
}

impl SavedScene {
    pub fn of(track: &Arc<Track>) -> Self {
        let (scene, seat) = (track.scene(), track.seat());
        let is_keeper = scene.keepers().iter().any(|keeper| Arc::ptr_eq(keeper, track));
        // If there is no file to keep, a track that loaded no heads saves none, so its state stays the same.
        let has_heads = is_keeper && (scene.has_files() || !seat.came_without_heads);
        let Batch { fingerprint, tracks } = scene.batch_to_save(seat.has_loaded);
        let listener = scene.save_listener(if has_heads { Role::Keeper } else { Role::Member });
        track.change_seat(|seat| seat.saved_revision = Some(listener.revision));
        Self {
            id: scene.id,
            fingerprint,
            track: seat.id,
            number: seat.number,
            tracks,
            standing: Some(scene.standing()),
            listener,
            tracks_snapshot: None,
        }
    }

    /// Checks that every part can be loaded. `scene` only supplies the parameters' ranges, so any scene will do.
    pub fn check(&self, scene: &Scene) -> Result<(), Refusal> {
        let SavedListener { settings, sound, heads, .. } = &self.listener;
        state::check_ranges(&scene.link.parameters, |parameter| {
            settings.get(parameter.row.id).copied()
        })?;
        state::check_snapshot(self.listener.snapshot.as_ref(), &scene.link.parameters)?;
        if !(1..=MOST_TRACKS).contains(&self.number) {
            return Err(Refusal::Damaged);
        }
        // Opening also supplies the files to any scene that is missing them.
        sound.open().map_err(Refusal::Head)?;
        heads.as_ref().map_or(Ok(()), state::check_heads)
    }

    pub fn batch(&self) -> Batch {
        Batch { fingerprint: self.fingerprint, tracks: self.tracks }
    }
}

impl SavedListener {
    fn open_heads(&self) -> Option<OpenedHeads> {
        self.heads.as_ref()?.open_all().ok()
    }
}

impl Scene {
    /// Whether the project carries a head, a room or headphones of the user's.
    fn has_files(&self) -> bool {
        let slot = &self.listener.head;
        let sound = slot.sound();
        !slot.own().is_empty() || sound.headphones.is_some() || sound.room.is_some()
    }

    pub(super) fn save_listener(&self, role: Role) -> SavedListener {
        self.follow_monitor();
        let (slot, record) = (&self.listener.head, locked(&self.record));
        let (revision, missing_head) = (record.revision, record.missing_head.clone());
        drop(record);
        let has_heads = role == Role::Keeper;
        if !has_heads {
            head::cache(&slot.get());
        }
        let parameters = self.link.parameters.all().iter();
        SavedListener {
            revision,
            settings: parameters.map(|each| (each.id(), each.own_value())).collect(),
            ports: self.listener.ports.get(),
            // A head that is missing stays the project's head, until the user chooses another.
            head: missing_head.unwrap_or_else(|| HeadReference::of(&slot.get())),
            sound: slot.sound().save(has_heads),
            heads: has_heads.then(|| slot.save()),
            is_new: self.listener.is_new(),
            snapshot: self.link.hidden_snapshot(),
        }
    }

    /// Whether the listener equals `saved`, ignoring the revision.
    pub(super) fn has_listener(&self, saved: &SavedListener) -> bool {
        let role = if saved.heads.is_some() { Role::Keeper } else { Role::Member };
        let own = SavedListener { revision: saved.revision, ..self.save_listener(role) };
        serde_json::to_string(&own).ok() == serde_json::to_string(saved).ok()
    }

    /// Loads all of `saved` except its revision.
    pub(super) fn load_listener(&self, saved: &SavedListener) {
        for parameter in self.link.parameters.all() {
            let value = saved.settings.get(parameter.row.id).copied();
            parameter.set(value.unwrap_or(parameter.default));
        }
        if self.listener.ports.get() != saved.ports {
            self.listener.allows_lan.store(false, Relaxed);
            self.listener.ports.replace(saved.ports);
        }
        self.link.replace_hidden_snapshot(saved.snapshot.clone());
        self.listener.set_new(saved.is_new);
        self.load_heads(saved);
        self.load_sound(saved.sound.open().ok());
        self.play_head(saved.head.clone());
    }

    /// Restores a listener that was saved with its heads, revision included.
    pub(super) fn restore_listener(&self, saved: &SavedListener) {
        locked(&self.record).revision = saved.revision;
        saved.open_heads().into_iter().for_each(|heads| self.listener.head.load(heads));
        self.load_listener(saved);
    }

    /// Adds the heads of `saved` to the project's. None is removed, since one track's state may be out of date.
    pub(super) fn load_heads(&self, saved: &SavedListener) {
        let Some((playing, mut heads)) = saved.open_heads() else { return };
        let slot = &self.listener.head;
        heads.splice(..0, playing.packed().map(|_| playing.clone()));
        let others: Vec<_> = slot.own().into_iter().filter(|own| !heads.contains(own)).collect();
        heads.extend(others);
        heads.retain(|head| *head != slot.get());
        slot.load((slot.get(), heads));
    }

    pub(super) fn look_for_missing_head(&self, saved: &SavedListener) {
        let missing_head = locked(&self.record).missing_head.clone();
        if let Some(head) = missing_head {
            // Holding the heads keeps them in use, where `play_head` can find them.
            let _heads = saved.open_heads();
            self.play_head(head);
        }
    }

    fn play_head(&self, wanted: HeadReference) {
        let slot = &self.listener.head;
        let is_found = wanted.find().is_some_and(|head| slot.replace(head, slot.project()));
        self.set_missing_head((!is_found).then_some(wanted));
    }
}
