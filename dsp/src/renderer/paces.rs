//! How fast things may change without a click.

use crate::Head;
use crate::space::{GLIDE_MS, Pace};

pub(super) struct Paces {
    pub direction: Pace,
    /// For gains, and for whatever else sounds like a change of gain.
    pub gain: Pace,
    /// In octaves of distance.
    pub distance: Pace,
    /// For a distance that is smooth already.
    pub smoothed_distance: Pace,
    pub tone: Pace,
    /// In dB for each doubling of distance.
    pub roll_off: Pace,
    pub room_level: Pace,
    /// In octaves of time.
    pub room_decay: Pace,
    /// Moving a wall bends the pitch of its reflection.
    pub room_size: Pace,
    /// Whether a silent source takes its new place at once, so that a note which starts with a jump
    /// starts where it was sent. Raw mode always fades, as the papers do.
    pub silence_skips_glide: bool,
    /// Whether positions from a slow sender are smoothed. Raw mode takes each in one block.
    pub smooths: bool,
    /// Whether the head comes with its room. A near source is then only louder, and no room is added.
    pub is_in_a_room: bool,
}

impl Paces {
    pub fn new(head: &Head) -> Self {
        let pace = |shortest_seconds: f64, seconds_per_unit: f64| Pace {
            shortest_samples: (shortest_seconds * head.sample_rate()) as usize,
            samples_per_unit: (seconds_per_unit * head.sample_rate()) as f32,
        };
        let glide_seconds = f64::from(GLIDE_MS) / 1000.0;
        Self {
            direction: if head.is_raw() {
                pace(0.0, 0.0)
            } else {
                pace(glide_seconds, 0.060 / 180.0)
            },
            gain: pace(0.020, 0.0),
            distance: pace(0.020, 0.020),
            smoothed_distance: pace(glide_seconds, 0.020),
            tone: pace(0.020, 0.100),
            roll_off: pace(0.020, 0.020),
            room_level: pace(0.100, 0.0),
            room_decay: pace(0.100, 0.100),
            room_size: pace(0.100, 0.080),
            silence_skips_glide: !head.is_raw(),
            smooths: !head.is_raw(),
            is_in_a_room: head.room.is_some(),
        }
    }
}
