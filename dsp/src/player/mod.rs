//! Plays a scene on an audio thread, while any other thread changes it.
//!
//! Input channel N is the renderer's source N, whatever the scene says that it is part of. So when
//! a pair becomes two points, its channels glide to their new places like any other move.

mod channels;
mod crossfade;
mod handle;
mod mailbox;

use std::fmt;
use std::sync::Arc;

use triple_buffer::{Output, triple_buffer};

use self::channels::Channels;
use self::crossfade::Crossfade;
pub use self::handle::{PlayerHandle, RendererInfo, SourceId};
use self::mailbox::Mailbox;
use crate::error::Error;
use crate::head::Head;
use crate::renderer::{Inputs, Renderer, Settings};
use crate::scene::{Listener, Scene, Voice};
use crate::simd::filled;
use crate::space::Room;

/// The audio thread's side of a scene: input channels in, two ears out.
///
/// Fill it in one of two ways: a whole [`Scene`] at a time with [`Self::set_scene`], or source by
/// source from other threads, through its [`PlayerHandle`]. The handle also changes the head and the
/// engine. No change clicks, and those made before the first block hold from its first sample.
///
/// Only making and dropping a player allocate or free. It waits only where its [`Renderer`] does.
pub struct Player {
    channels: Channels,
    renderers: Crossfade,
    /// The newest from the handle: for each input channel, and for them all.
    voices: Vec<Output<Option<Voice>>>,
    surroundings: Output<(Listener, Option<Room>)>,
    /// For interleaving.
    ears: [Vec<f32>; 2],
}

impl Player {
    /// A player with an empty scene and [`Settings::sources`] input channels.
    pub fn new(head: &Head, settings: &Settings) -> Result<(Self, PlayerHandle), Error> {
        let (renderer, mailbox) =
            (Renderer::for_player(head, settings)?, Arc::<Mailbox>::default());
        let (to_voices, voices) = (0..settings.sources).map(|_| triple_buffer(&None)).unzip();
        let (to_surroundings, surroundings) = triple_buffer(&Default::default());
        let handle =
            PlayerHandle::new((head, settings, &renderer), &mailbox, to_voices, to_surroundings);
        let scratch_len = settings.block.clamp(256, 8192);
        let player = Self {
            channels: Channels::new(settings.sources),
            renderers: Crossfade::new(renderer, mailbox, head.sample_rate(), scratch_len),
            voices,
            surroundings,
            ears: [0, 1].map(|_| filled(0.0, scratch_len)),
        };
        Ok((player, handle))
    }

    /// Plays `scene` from the next block on, in place of all that played before. Channels beyond the
    /// player's are left out.
    pub fn set_scene(&mut self, scene: &Scene) {
        self.channels.set_scene(scene);
    }

    /// Says how many `samples` into a song the next block starts, so that the late reverb is the same in
    /// every bounce. This is for Earfield's own plugins, and no part of the library's interface.
    #[doc(hidden)]
    pub fn set_song_position(&mut self, samples: u64) {
        self.renderers.current.set_room_clock(samples);
    }

    /// Renders a block of any length, as [`Renderer::process`] does.
    pub fn process(
        &mut self,
        inputs: &[impl AsRef<[f32]> + Sync],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        self.process_block(&|channel| inputs.get(channel).map_or(&[], AsRef::as_ref), left, right);
    }

    /// The same into `frames`, which are left and right in turn.
    pub fn process_interleaved(&mut self, inputs: &[impl AsRef<[f32]> + Sync], frames: &mut [f32]) {
        let [mut left, mut right] = std::mem::take(&mut self.ears);
        let longest = left.len();
        for (part, frames) in frames.as_chunks_mut::<2>().0.chunks_mut(longest).enumerate() {
            let rest = |channel: usize| {
                inputs.get(channel).and_then(|all| all.as_ref().get(part * longest..))
            };
            let ears = (&mut left[..frames.len()], &mut right[..frames.len()]);
            self.process_block(&|channel| rest(channel).unwrap_or_default(), ears.0, ears.1);
            for (frame, (left, right)) in frames.iter_mut().zip(left.iter().zip(&right)) {
                *frame = [*left, *right];
            }
        }
        self.ears = [left, right];
    }

    fn process_block<'a>(&mut self, inputs: &'a Inputs<'a>, left: &mut [f32], right: &mut [f32]) {
        if self.surroundings.update() {
            (self.channels.listener, self.channels.room) = *self.surroundings.read();
        }
        for (channel, voice) in self.voices.iter_mut().enumerate() {
            if voice.update() {
                self.channels.set_voice(channel, *voice.read());
            }
        }
        let len = left.len().min(right.len());
        self.renderers.process(&self.channels, inputs, [&mut left[..len], &mut right[..len]]);
        self.channels.end_block(inputs, len);
    }

    /// Forgets all past input. The scene stays.
    pub fn reset(&mut self) {
        self.renderers.reset();
    }

    /// The renderer that plays, as of the last block: for its latency and its tail.
    pub fn renderer(&self) -> &Renderer {
        &self.renderers.current
    }
}

impl fmt::Debug for Player {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Player").field("renderer", self.renderer()).finish_non_exhaustive()
    }
}
