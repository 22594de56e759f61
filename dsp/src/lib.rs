//! Places sounds around a listener on headphones.
//!
//! Data flows one way. An [`Hrtf`] is what was measured; a [`Head`] is that measurement prepared
//! for one sample rate; a [`Renderer`] plays sources through a head. The first two steps are slow
//! and can fail, and give immutable values that any number of renderers share. A renderer, once
//! made, never allocates, frees, locks, waits, fails or touches a fresh page of memory.
//!
//! ```
//! use earfield_dsp::{Direction, Head, Hrtf, Renderer, Settings};
//!
//! let head = Head::new(&Hrtf::built_in("kemar")?, 48_000.0)?;
//! let mut renderer = Renderer::new(&head, &Settings::new(1, 256))?;
//!
//! let mut click = [0.0; 256];
//! click[0] = 1.0;
//! let (mut left, mut right) = ([0.0; 256], [0.0; 256]);
//! renderer.set_direction(0, Direction::new(90.0, 0.0));
//! renderer.process(&[click], &mut left, &mut right);
//!
//! let energy = |ear: &[f32]| ear.iter().map(|x| x * x).sum::<f32>();
//! assert!(energy(&left) > 10.0 * energy(&right));
//! # Ok::<(), earfield_dsp::Error>(())
//! ```

mod engine;
mod error;
mod geometry;
mod head;
mod hrtf;
mod model;
mod names;
mod packing;
mod parallel;
mod renderer;
mod simd;
mod sinc;
mod space;
mod spectrum;

pub use engine::EngineKind;
pub use engine::gpu::{Device, DeviceMonitor, DeviceState};
pub use error::Error;
pub use geometry::{Direction, Orientation};
pub use head::{Head, Section};
pub use hrtf::{Hrtf, Origin};
pub use model::{ErrorSummary, FitReport, Form, Model};
pub use renderer::{EngineChoice, Renderer, Settings};
pub use simd::InstructionSet;
pub use space::{Layout, Room, Speaker};
