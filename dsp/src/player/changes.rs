//! A group of changes to a playing scene, which is heard whole or not at all.

use std::fmt;

use super::error::SceneError;
use super::roster::Roster;
use super::snapshot::Sender;
use super::source_id::SourceId;
use crate::scene::{Listener, Place, Source, SourceKind};
use crate::space::{Room, Speaker};

/// The changes of one call of [`PlayerHandle::together`](crate::PlayerHandle::together).
///
/// Each change sees the earlier changes of the group, so a new source can take the channels of a
/// source that has just been removed. A method that fails changes nothing, and the group can go on.
pub struct Changes<'a> {
    pub(super) roster: &'a mut Roster,
    sender: &'a mut Sender,
    /// The listener and the room, if this group has set either.
    surroundings: Option<(Listener, Option<Room>)>,
}

impl<'a> Changes<'a> {
    pub(super) fn new(roster: &'a mut Roster, sender: &'a mut Sender) -> Self {
        Self { roster, sender, surroundings: None }
    }

    /// Adds a source. The source fades in, unless its input has been silent.
    ///
    /// # Errors
    ///
    /// [`SceneError::NotFinite`], [`SceneError::ChannelsOutOfRange`] or [`SceneError::ChannelTaken`].
    pub fn add(&mut self, source: Source) -> Result<SourceId, SceneError> {
        check_source(&source)?;
        self.roster.add(source)
    }

    /// Fades a source out, frees its channels, and returns the source.
    ///
    /// # Errors
    ///
    /// [`SceneError::StaleSource`].
    pub fn remove(&mut self, id: SourceId) -> Result<Source, SceneError> {
        self.roster.remove(id)
    }

    /// Changes any fields of a source.
    ///
    /// # Errors
    ///
    /// [`SceneError::StaleSource`], and the errors of [`Self::add`].
    pub fn update(
        &mut self,
        id: SourceId,
        change: impl FnOnce(&mut Source),
    ) -> Result<(), SceneError> {
        let source = self.roster.changed(id, change)?;
        check_source(&source)?;
        self.roster.put(id, source)
    }

    /// Moves a source. For a jump, call [`Source::teleport`] in [`Self::update`].
    ///
    /// # Errors
    ///
    /// [`SceneError::StaleSource`] or [`SceneError::NotFinite`].
    pub fn move_to(&mut self, id: SourceId, place: Place) -> Result<(), SceneError> {
        self.update(id, |source| source.place = place)
    }

    /// Moves, turns or changes the listener.
    ///
    /// # Errors
    ///
    /// [`SceneError::NotFinite`].
    pub fn set_listener(&mut self, listener: Listener) -> Result<(), SceneError> {
        check("Listener::position", listener.position.into_iter().all(f32::is_finite))?;
        check("Listener::orientation", listener.orientation.is_finite())?;
        check("Listener::head_size", listener.head_size.is_finite())?;
        self.surroundings().0 = listener;
        Ok(())
    }

    /// Puts the listener in a room, or in none.
    ///
    /// # Errors
    ///
    /// [`SceneError::NotFinite`].
    pub fn set_room(&mut self, room: Option<Room>) -> Result<(), SceneError> {
        check("Scene::room", room.is_none_or(|room| room.confined().is_some()))?;
        self.surroundings().1 = room;
        Ok(())
    }

    pub(super) fn surroundings(&mut self) -> &mut (Listener, Option<Room>) {
        self.surroundings.get_or_insert_with(|| self.sender.surroundings())
    }

    /// Sends the whole group to the audio thread.
    pub(super) fn commit(mut self) {
        self.roster.commit(self.sender);
        if let Some(surroundings) = self.surroundings.take() {
            self.sender.set_surroundings(surroundings);
        }
        self.sender.publish();
    }
}

/// Undoes a group that was not committed, after an error or a panic in the caller's closure.
impl Drop for Changes<'_> {
    fn drop(&mut self) {
        self.roster.roll_back();
    }
}

impl fmt::Debug for Changes<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Changes").finish_non_exhaustive()
    }
}

fn check(field: &'static str, is_finite: bool) -> Result<(), SceneError> {
    is_finite.then_some(()).ok_or(SceneError::NotFinite { field })
}

fn check_source(source: &Source) -> Result<(), SceneError> {
    let is_place_finite = match source.place {
        Place::Angles(direction, metres) => direction.is_finite() && metres.is_finite(),
        Place::Position(point) => point.into_iter().all(f32::is_finite),
    };
    let is_finite = |speaker: &Speaker| speaker.direction.is_finite() && speaker.gain.is_finite();
    let is_kind_finite = match &source.kind {
        SourceKind::Pair(width) => width.is_finite(),
        SourceKind::Bed(layout) => layout.speakers().iter().all(is_finite),
        SourceKind::Speaker(speaker) => is_finite(speaker),
        SourceKind::Point | SourceKind::Field(_) | SourceKind::Binaural => true,
    };
    check("Source::place", is_place_finite)?;
    check("Source::kind", is_kind_finite)?;
    check("Source::gain", source.gain.is_finite())?;
    check("Source::centre", source.centre.is_finite())?;
    check("Source::tone", source.tone.is_finite())?;
    check("Source::direct_bass_hz", source.direct_bass_hz.is_none_or(f32::is_finite))?;
    check("Source::roll_off_db", source.roll_off_db.is_finite())?;
    check("Source::doppler", source.doppler.is_finite())?;
    check("Source::room_send", source.room_send.is_finite())
}
