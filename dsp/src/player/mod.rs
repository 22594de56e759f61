//! Plays a scene on an audio thread, while any other thread changes the scene.
//!
//! Input channel N is the renderer's source N, whichever scene source has that channel. So when
//! a pair becomes two points, the channels glide to their new places like any other move.

mod changes;
mod channels;
mod crossfade;
mod error;
mod flights;
mod handle;
mod mailbox;
mod pairs;
mod roster;
mod snapshot;
mod source_id;

use std::fmt;
use std::sync::Arc;

pub use self::changes::Changes;
use self::channels::Channels;
use self::crossfade::Crossfade;
pub use self::error::SceneError;
use self::flights::Flights;
pub use self::handle::{PlayerHandle, RendererInfo};
use self::mailbox::Mailbox;
pub use self::source_id::SourceId;
use crate::error::Error;
use crate::head::Head;
use crate::renderer::{Inputs, Renderer, Settings};
use crate::scene::Scene;
use crate::simd::filled;

/// The audio thread's side of a scene: input channels in, two ears out.
///
/// Fill a player in one of two ways: a whole [`Scene`] at a time with [`Self::set_scene`], or source by
/// source from other threads, through its [`PlayerHandle`]. The handle also changes the head and the
/// engine. No change clicks, and changes made before the first block hold from the first sample.
///
/// Only making and dropping a player allocate or free. A player waits only where its [`Renderer`] does.
pub struct Player {
    channels: Channels,
    flights: Flights,
    renderers: Crossfade,
    from_handle: snapshot::Receiver,
    /// Scratch for interleaving.
    ears: [Vec<f32>; 2],
}

impl Player {
    /// A player with an empty scene and [`Settings::sources`] input channels.
    pub fn new(head: &Head, settings: &Settings) -> Result<(Self, PlayerHandle), Error> {
        let (renderer, mailbox) =
            (Renderer::for_player(head, settings)?, Arc::<Mailbox>::default());
        let (sender, from_handle) = snapshot::connect(settings.sources);
        let handle = PlayerHandle::new((head, settings, &renderer), &mailbox, sender);
        let scratch_len = settings.block.clamp(256, 8192);
        let (delayed_channels, level) = (
            if settings.plays_doppler { settings.sources } else { 0 },
            settings.instructions().level()?,
        );
        let player = Self {
            channels: Channels::new(settings.sources),
            flights: Flights::new(delayed_channels, head.sample_rate(), scratch_len, level),
            renderers: Crossfade::new(renderer, mailbox, head.sample_rate(), scratch_len),
            from_handle,
            ears: [0, 1].map(|_| filled(0.0, scratch_len)),
        };
        Ok((player, handle))
    }

    /// Plays `scene` from the next block on, in place of all that played before. Channels beyond the
    /// player's are left out.
    pub fn set_scene(&mut self, scene: &Scene) {
        self.channels.set_scene(scene);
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

    /// Renders a block into `frames`, as interleaved left and right samples.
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
        self.from_handle.apply_to(&mut self.channels);
        let len = left.len().min(right.len());
        if !self.flights.begin_block(&self.channels, len) {
            self.renderers.process(&self.channels, inputs, [&mut left[..len], &mut right[..len]]);
            self.channels.end_block(inputs, len);
        } else {
            let longest = self.flights.longest_part;
            // An empty block has one part too.
            for start in (0..len.max(1)).step_by(longest) {
                let part = start..len.min(start + longest);
                self.flights.process(inputs, part.clone());
                let undelayed = |channel| inputs(channel).get(start..).unwrap_or_default();
                let delayed = |channel| self.flights.output(channel).unwrap_or(undelayed(channel));
                let ears = [&mut left[part.clone()], &mut right[part.clone()]];
                self.renderers.process(&self.channels, &delayed, ears);
                self.channels.end_block(&delayed, part.len());
            }
        }
        self.renderers.current.in_flight = self.flights.in_flight();
    }

    /// Forgets all past input. The scene stays.
    pub fn reset(&mut self) {
        self.flights.reset();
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
