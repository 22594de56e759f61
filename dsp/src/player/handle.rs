//! Changing what a player plays, from any thread but the audio thread.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::changes::Changes;
use super::error::SceneError;
use super::mailbox::Mailbox;
use super::roster::Roster;
use super::snapshot::Sender;
use super::source_id::SourceId;
use crate::engine::{Device, DeviceMonitor, EngineKind};
use crate::error::Error;
use crate::head::Head;
use crate::instruction_set::InstructionSet;
use crate::renderer::{Renderer, Settings};
use crate::scene::{Listener, Place, Source};
use crate::space::Room;

/// A copy of a [`Renderer`]'s properties, for threads that cannot reach the renderer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RendererInfo {
    /// See [`Renderer::engine`].
    pub engine: EngineKind,
    /// See [`Renderer::instruction_set`].
    pub instruction_set: InstructionSet,
    /// See [`Renderer::devices`].
    pub devices: Vec<Device>,
    /// See [`Renderer::device_monitor`].
    pub device_monitor: Option<DeviceMonitor>,
    /// See [`Renderer::latency_samples`].
    pub latency_samples: usize,
}

impl RendererInfo {
    fn of(renderer: &Renderer) -> Self {
        Self {
            engine: renderer.engine(),
            instruction_set: renderer.instruction_set(),
            devices: renderer.devices().to_vec(),
            device_monitor: renderer.device_monitor().cloned(),
            latency_samples: renderer.latency_samples(),
        }
    }
}

/// Changes what a [`Player`](crate::Player) plays. Clones share the player, and no clone ever
/// makes the player wait.
///
/// Changes to the scene are quick, and heard from the next block. A change of head or engine builds a
/// renderer on the calling thread, which takes about a millisecond, or seconds for a GPU. Other
/// threads can change the scene meanwhile.
///
/// Two calls may be heard from different blocks. [`Self::together`] joins changes, tells its errors
/// apart as [`SceneError`]s, and refuses values that are not finite. The single calls accept such
/// values, and the renderer ignores them.
#[derive(Clone)]
pub struct PlayerHandle(Arc<Shared>);

struct Shared {
    scene: Mutex<(Roster, Sender)>,
    /// The head and settings of the newest renderer. Locked while the next renderer is built.
    built: Mutex<(Head, Settings)>,
    info: Mutex<RendererInfo>,
    mailbox: Arc<Mailbox>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl PlayerHandle {
    pub(super) fn new(
        (head, settings, renderer): (&Head, &Settings, &Renderer),
        mailbox: &Arc<Mailbox>,
        sender: Sender,
    ) -> Self {
        Self(Arc::new(Shared {
            scene: Mutex::new((Roster::new(settings.sources), sender)),
            built: Mutex::new((head.clone(), settings.clone())),
            info: Mutex::new(RendererInfo::of(renderer)),
            mailbox: Arc::clone(mailbox),
        }))
    }

    /// Makes several changes that are all heard from the same block, such as those of a game's frame.
    ///
    /// The player never waits for `change`, and plays the scene as it was until `change` returns.
    /// Other threads that change the scene do wait, so `change` must not use the handle.
    ///
    /// ```
    /// # use earfield_dsp::*;
    /// # let head = Head::new(&Hrtf::built_in("kemar")?, 48_000.0)?;
    /// # let (_player, handle) = Player::new(&head, &Settings::new(1, 256))?;
    /// # let bee = handle.add(Source::new(0, SourceKind::Point, Place::default()))?;
    /// let mut listener = Listener::default();
    /// listener.position = [10.0, 0.0, 0.0];
    /// handle.together(|changes| {
    ///     changes.set_listener(listener)?;
    ///     match changes.move_to(bee, Place::Position([10.0, 1.0, 0.0])) {
    ///         // Another thread has removed the bee. The listener still moves.
    ///         Err(SceneError::StaleSource { .. }) => Ok(()),
    ///         other => other,
    ///     }
    /// })?;
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The error that `change` returns. None of the changes is then made, and the ids of sources
    /// that `change` added are stale. A panic in `change` undoes the changes too.
    pub fn together<T>(
        &self,
        change: impl FnOnce(&mut Changes) -> Result<T, SceneError>,
    ) -> Result<T, SceneError> {
        let (roster, sender) = &mut *locked(&self.0.scene);
        let mut changes = Changes::new(roster, sender);
        let value = change(&mut changes)?;
        changes.commit();
        Ok(value)
    }

    /// Adds a source. The source fades in, unless its input has been silent.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`], if the player lacks one of the source's channels or another source has one.
    pub fn add(&self, source: Source) -> Result<SourceId, Error> {
        Ok(self.together(|changes| changes.roster.add(source))?)
    }

    /// Fades a source out and frees its channels. Returns the source, or `None` for a stale id.
    pub fn remove(&self, id: SourceId) -> Option<Source> {
        self.together(|changes| changes.remove(id)).ok()
    }

    /// Changes any fields of a source. `change` must not use the handle.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`], if the source has been removed, and as for [`Self::add`]. The source then
    /// stays as it was.
    pub fn update(&self, id: SourceId, change: impl FnOnce(&mut Source)) -> Result<(), Error> {
        Ok(self.together(|changes| changes.roster.put(id, changes.roster.changed(id, change)?))?)
    }

    /// Moves a source. Fails if the source has been removed.
    pub fn move_to(&self, id: SourceId, place: Place) -> Result<(), Error> {
        self.update(id, |source| source.place = place)
    }

    /// Moves a source by [`Source::teleport`]. Fails if the source has been removed.
    pub fn teleport(&self, id: SourceId, place: Place) -> Result<(), Error> {
        self.update(id, |source| source.teleport(place))
    }

    /// Moves, turns or changes the listener.
    pub fn set_listener(&self, listener: Listener) {
        self.change_surroundings(|surroundings| surroundings.0 = listener);
    }

    /// Puts the listener in a room, or in none.
    pub fn set_room(&self, room: Option<Room>) {
        self.change_surroundings(|surroundings| surroundings.1 = room);
    }

    fn change_surroundings(&self, change: impl FnOnce(&mut (Listener, Option<Room>))) {
        _ = self.together(|changes| {
            change(changes.surroundings());
            Ok(())
        });
    }

    /// Crossfades to another head. Fails as [`Self::rebuild`] does.
    pub fn set_head(&self, head: &Head) -> Result<(), Error> {
        self.build(|built| built.0 = head.clone())
    }

    /// Crossfades to another engine. Fails as [`Self::rebuild`] does.
    pub fn set_engine(&self, engine: EngineKind) -> Result<(), Error> {
        self.build(|built| built.1.engine = engine)
    }

    /// Crossfades to another head and other settings at once.
    ///
    /// # Errors
    ///
    /// If the sample rate or the number of sources is not the player's, and where [`Renderer::new`]
    /// fails. The sound then stays as it was.
    pub fn rebuild(&self, head: &Head, settings: &Settings) -> Result<(), Error> {
        self.build(|built| *built = (head.clone(), settings.clone()))
    }

    fn build(&self, change: impl FnOnce(&mut (Head, Settings))) -> Result<(), Error> {
        let mut built = locked(&self.0.built);
        let mut next = built.clone();
        change(&mut next);
        let [(rate, channels), (new_rate, new_channels)] =
            [&*built, &next].map(|(head, settings)| (head.sample_rate(), settings.sources));
        if (rate, channels) != (new_rate, new_channels) {
            return Err(Error::Unsupported(format!(
                "the player has {channels} channels at {rate} Hz, not {new_channels} at {new_rate} Hz"
            )));
        }
        let renderer = Renderer::for_player(&next.0, &next.1)?;
        let info = RendererInfo::of(&renderer);
        self.0.mailbox.deliver(renderer)?;
        (*built, *locked(&self.0.info)) = (next, info);
        Ok(())
    }

    /// The newest renderer, which plays or is about to.
    pub fn renderer_info(&self) -> RendererInfo {
        locked(&self.0.info).clone()
    }
}

impl fmt::Debug for PlayerHandle {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("PlayerHandle").field(&self.renderer_info()).finish()
    }
}
