//! Changing what a player plays, from any thread but the audio thread.
//!
//! Each input channel has a triple buffer with its newest voice. So a change costs the same in a
//! scene of any size, and there is no queue to overflow while the audio thread stands still.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use triple_buffer::Input;

use super::mailbox::Mailbox;
use crate::engine::EngineKind;
use crate::engine::{Device, DeviceMonitor};
use crate::error::Error;
use crate::head::Head;
use crate::instruction_set::InstructionSet;
use crate::renderer::{Renderer, Settings};
use crate::scene::{Listener, Place, Source, Voice};
use crate::space::Room;

/// Names a source that was added through a [`PlayerHandle`]. It is never given to another.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct SourceId(u64);

/// What a [`Renderer`] tells of itself.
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

/// Changes what a [`Player`](crate::Player) plays. Clones share the player, and none of them ever
/// makes it wait.
///
/// Changes to the scene are quick, and heard from the next block. A change of head or engine builds a
/// renderer on the calling thread, which takes about a millisecond, or seconds for a GPU. Other
/// threads can change the scene meanwhile.
#[derive(Clone)]
pub struct PlayerHandle(Arc<Shared>);

struct Shared {
    scene: Mutex<Sent>,
    /// What the newest renderer was built from. Held while the next is built.
    built: Mutex<(Head, Settings)>,
    info: Mutex<RendererInfo>,
    mailbox: Arc<Mailbox>,
}

/// The scene as it has been sent.
struct Sent {
    sources: HashMap<SourceId, Source>,
    next_id: u64,
    channels: Vec<Channel>,
    surroundings: (Listener, Option<Room>),
    to_surroundings: Input<(Listener, Option<Room>)>,
}

struct Channel {
    to_voice: Input<Option<Voice>>,
    owner: Option<SourceId>,
    /// The last source that had it, and that source's count of teleports.
    last: Option<(SourceId, u32)>,
    /// Counts every teleport and every new source, since the player may miss the removal between two.
    teleports: u32,
}

impl Sent {
    /// Makes `id` stand for `source`, if its channels are free.
    fn put(&mut self, id: SourceId, source: Source) -> Result<(), Error> {
        let (wanted, count) = (source.channels(), self.channels.len());
        let Some(channels) = self.channels.get(wanted.clone()) else {
            let needed = wanted.end;
            return Err(Error::Unsupported(format!(
                "the source needs {needed} input channels, and the player has {count}"
            )));
        };
        if let Some(taken) =
            channels.iter().position(|channel| channel.owner.is_some_and(|owner| owner != id))
        {
            let taken = wanted.start + taken;
            return Err(Error::Unsupported(format!(
                "input channel {taken} belongs to another source"
            )));
        }
        for (index, mut voice) in Voice::all_of(&source) {
            let (channel, now) = (&mut self.channels[index], Some((id, source.teleports)));
            channel.teleports = channel.teleports.wrapping_add((channel.last != now).into());
            (channel.owner, channel.last) = (Some(id), now);
            voice.teleports = channel.teleports;
            channel.to_voice.write(Some(voice));
        }
        let before = self.sources.insert(id, source).map_or(0..0, |before| before.channels());
        self.free(before.filter(|channel| !wanted.contains(channel)));
        Ok(())
    }

    fn free(&mut self, channels: impl Iterator<Item = usize>) {
        for index in channels {
            self.channels[index].owner = None;
            self.channels[index].to_voice.write(None);
        }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl PlayerHandle {
    pub(super) fn new(
        (head, settings, renderer): (&Head, &Settings, &Renderer),
        mailbox: &Arc<Mailbox>,
        to_voices: Vec<Input<Option<Voice>>>,
        to_surroundings: Input<(Listener, Option<Room>)>,
    ) -> Self {
        let channel = |to_voice| Channel { to_voice, owner: None, last: None, teleports: 0 };
        let channels = to_voices.into_iter().map(channel).collect();
        let (sources, next_id, surroundings) = Default::default();
        Self(Arc::new(Shared {
            scene: Mutex::new(Sent { sources, next_id, channels, surroundings, to_surroundings }),
            built: Mutex::new((head.clone(), settings.clone())),
            info: Mutex::new(RendererInfo::of(renderer)),
            mailbox: Arc::clone(mailbox),
        }))
    }

    /// Adds a source. It fades in, unless its input has been silent.
    ///
    /// # Errors
    ///
    /// If the player lacks one of its channels, or another source has it.
    pub fn add(&self, source: Source) -> Result<SourceId, Error> {
        let mut scene = locked(&self.0.scene);
        let id = SourceId(scene.next_id);
        scene.next_id += 1;
        scene.put(id, source).map(|()| id)
    }

    /// Fades a source out and frees its channels. Gives it back, unless it had been removed already.
    pub fn remove(&self, id: SourceId) -> Option<Source> {
        let mut scene = locked(&self.0.scene);
        scene.sources.remove(&id).inspect(|source| scene.free(source.channels()))
    }

    /// Changes anything of a source. `change` must not use the handle.
    ///
    /// # Errors
    ///
    /// If the source has been removed, and as for [`Self::add`]. It then stays as it was.
    pub fn update(&self, id: SourceId, change: impl FnOnce(&mut Source)) -> Result<(), Error> {
        let mut scene = locked(&self.0.scene);
        let removed = || Error::Unsupported("the source has been removed".into());
        let mut source = scene.sources.get(&id).ok_or_else(removed)?.clone();
        change(&mut source);
        scene.put(id, source)
    }

    /// Moves a source. It fails if that has been removed.
    pub fn move_to(&self, id: SourceId, place: Place) -> Result<(), Error> {
        self.update(id, |source| source.place = place)
    }

    /// The same by [`Source::teleport`].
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
        let scene = &mut *locked(&self.0.scene);
        change(&mut scene.surroundings);
        scene.to_surroundings.write(scene.surroundings);
    }

    /// Crossfades to another head. It fails as [`Self::rebuild`] does.
    pub fn set_head(&self, head: &Head) -> Result<(), Error> {
        self.build(|built| built.0 = head.clone())
    }

    /// Crossfades to another engine. It fails as [`Self::rebuild`] does.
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
