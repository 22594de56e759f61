//! The handle's record of its sources, and of which source has which input channel.

use std::collections::HashMap;

use super::error::SceneError;
use super::snapshot::Sender;
use super::source_id::SourceId;
use crate::scene::{Source, Voice};

/// Edits stay pending until [`Self::commit`] sends them, or [`Self::roll_back`] undoes them.
pub(super) struct Roster {
    sources: HashMap<SourceId, Source>,
    next_id: u64,
    channels: Vec<Channel>,
    /// For each pending edit, oldest first: the source's id, and the source before the edit.
    undo: Vec<(SourceId, Option<Source>)>,
}

#[derive(Clone, Default)]
struct Channel {
    owner: Option<SourceId>,
    /// The last source that was sent on this channel, and that source's count of teleports.
    last_sent: Option<(SourceId, u32)>,
    /// Counts every teleport and every new source, since the player may miss the removal between two
    /// sources.
    teleports: u32,
}

impl Roster {
    pub fn new(channels: usize) -> Self {
        let channels = vec![Channel::default(); channels];
        Self { sources: HashMap::new(), next_id: 0, channels, undo: Vec::new() }
    }

    /// A copy of the source, after `change`. [`Self::put`] makes the copy count.
    pub fn changed(
        &self,
        id: SourceId,
        change: impl FnOnce(&mut Source),
    ) -> Result<Source, SceneError> {
        let mut source = self.sources.get(&id).ok_or(SceneError::StaleSource { id })?.clone();
        change(&mut source);
        Ok(source)
    }

    pub fn add(&mut self, source: Source) -> Result<SourceId, SceneError> {
        let id = SourceId(self.next_id);
        self.next_id += 1;
        self.put(id, source).map(|()| id)
    }

    /// Makes `id` stand for `source`, if the player has the source's channels and they are free.
    pub fn put(&mut self, id: SourceId, source: Source) -> Result<(), SceneError> {
        let wanted = source.channels();
        let Some(channels) = self.channels.get(wanted.clone()) else {
            let (needed, available) = (wanted.end, self.channels.len());
            return Err(SceneError::ChannelsOutOfRange { needed, available });
        };
        for (channel, Channel { owner, .. }) in wanted.zip(channels) {
            if let Some(owner) = owner.filter(|owner| *owner != id) {
                return Err(SceneError::ChannelTaken { channel, owner });
            }
        }
        let before = self.replace(id, Some(source));
        self.undo.push((id, before));
        Ok(())
    }

    pub fn remove(&mut self, id: SourceId) -> Result<Source, SceneError> {
        let source = self.replace(id, None).ok_or(SceneError::StaleSource { id })?;
        self.undo.push((id, Some(source.clone())));
        Ok(source)
    }

    /// Swaps the source that `id` stands for, and the owners of the channels to match.
    fn replace(&mut self, id: SourceId, source: Option<Source>) -> Option<Source> {
        let before = self.sources.remove(&id);
        for channel in before.iter().flat_map(Source::channels) {
            self.channels[channel].owner = None;
        }
        if let Some(source) = source {
            source.channels().for_each(|channel| self.channels[channel].owner = Some(id));
            self.sources.insert(id, source);
        }
        before
    }

    pub fn roll_back(&mut self) {
        while let Some((id, before)) = self.undo.pop() {
            self.replace(id, before);
        }
    }

    /// Gives `sender` the voice of every channel that a pending edit has touched.
    pub fn commit(&mut self, sender: &mut Sender) {
        for (id, before) in self.undo.drain(..) {
            for channel in before.iter().flat_map(Source::channels) {
                if self.channels[channel].owner.is_none() {
                    sender.set_voice(channel, None);
                }
            }
            let Some(source) = self.sources.get(&id) else { continue };
            for (index, mut voice) in Voice::all_of(source) {
                let (channel, now) = (&mut self.channels[index], Some((id, source.teleports)));
                let has_jumped = std::mem::replace(&mut channel.last_sent, now) != now;
                channel.teleports = channel.teleports.wrapping_add(has_jumped.into());
                voice.teleports = channel.teleports;
                sender.set_voice(index, Some(voice));
            }
        }
    }
}
