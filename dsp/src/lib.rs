//! Binaural spatial audio with HRTFs: places sounds around a listener on headphones.
//!
//! Data flows one way. An [`Hrtf`] is what was measured, and a [`Head`] is an HRTF prepared for one
//! sample rate. Both steps are slow and can fail, and give immutable values that are cheap to share.
//! A [`Player`] then plays a [`Scene`] through a head, while other threads change the scene through a
//! [`PlayerHandle`]. Under the player is a [`Renderer`], which can be used alone.
//!
//! ```
//! use earfield_dsp::{Head, Hrtf, Place, Player, Settings, Source, SourceKind};
//!
//! let head = Head::new(&Hrtf::built_in("kemar")?, 48_000.0)?;
//! let (mut player, handle) = Player::new(&head, &Settings::new(1, 256))?;
//!
//! // On any thread. Metres: x ahead, y to the left, z up.
//! handle.add(Source::new(0, SourceKind::Point, Place::Position([0.0, 2.0, 0.0])))?;
//!
//! // On the audio thread.
//! let mut click = [0.0; 256];
//! click[0] = 1.0;
//! let (mut left, mut right) = ([0.0; 256], [0.0; 256]);
//! player.process(&[click], &mut left, &mut right);
//!
//! let energy = |ear: &[f32]| ear.iter().map(|x| x * x).sum::<f32>();
//! assert!(energy(&left) > 10.0 * energy(&right));
//! # Ok::<(), earfield_dsp::Error>(())
//! ```
//!
//! The examples `render_file` and `game_loop` are whole programs.
//!
//! # What waits
//!
//! With the default [`Settings`], processing never allocates, frees, locks, waits or fails. Two
//! settings give that up, and are not for an audio thread:
//!
//! - With [`Settings::threads`] above 1, processing waits for the other threads, and may allocate.
//! - With [`Settings::is_offline`], a GPU engine waits for its device.
//!
//! Making and dropping a player or a renderer, and every method of a handle, may allocate and wait.
//! A player that has finished with a renderer wakes a thread to free the renderer.

#[cfg(feature = "benchmark")]
#[doc(hidden)]
pub mod benchmark;
mod engine;
mod error;
mod file;
mod geometry;
mod head;
mod headphones;
mod hrtf;
mod instruction_set;
mod least_squares;
mod limiter;
mod model;
mod names;
mod packing;
mod parallel;
mod player;
mod rates;
mod renderer;
mod scene;
mod simd;
mod sinc;
mod space;
mod spectrum;
mod statistics;
mod test_sound;
mod text;
mod wav;

pub use engine::{Device, DeviceMonitor, DeviceState, EngineKind};
pub use error::Error;
pub use geometry::{Direction, Orientation};
pub use head::Head;
pub use headphones::Headphones;
pub use hrtf::{Hrtf, MeasuredRoom, Origin};
pub use instruction_set::InstructionSet;
#[doc(hidden)]
pub use limiter::Limiter;
pub use model::{ErrorSummary, FitReport, Form, Model, Section};
pub use player::{Changes, Player, PlayerHandle, RendererInfo, SceneError, SourceId};
pub use renderer::{EngineChoice, Renderer, Settings};
pub use scene::{Listener, Place, Scene, Sound, Source, SourceKind};
pub use space::{Ambisonics, ChannelOrder, Layout, Room, Speaker};
#[doc(hidden)]
pub use statistics::percentile;
pub use test_sound::TestSound;
pub use text::read_text;
