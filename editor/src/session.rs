//! What the editor remembers between frames.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use earfield_dsp::Direction;

pub const TRAIL_SECONDS: f64 = 1.2;
/// A meter spans this many dB, and falls through them in about a second.
pub const METER_RANGE_DB: f32 = 60.0;
const METER_FALL_A_SECOND: f32 = 0.9;
/// The most sources that count as a few.
const FEW: usize = 4;

/// Recent directions and distances with their times, oldest first.
pub type Trail = VecDeque<(f64, (Direction, f32))>;

/// Sets and maps are keyed by source index.
#[derive(Default)]
pub struct Session {
    pub selected: BTreeSet<usize>,
    /// The source that was last clicked, from which a Shift-click in the list selects.
    pub last_clicked: Option<usize>,
    /// The source whose row the list keeps in sight, until the user's next action.
    pub revealed: Option<usize>,
    /// How far the list is scrolled, in points.
    pub list_offset: f32,
    /// The sources that have had signal, or that the user has added.
    pub known: BTreeSet<usize>,
    pub has_heard_anything: bool,
    /// Whether the user has unfolded the rest of the selected source's controls.
    pub shows_more_controls: bool,
    /// Whether the next drag in the view from above draws the selected source's path.
    pub is_drawing_path: bool,
    /// The name of the sound that the user last chose or saved.
    pub last_sound: String,
    /// Meter levels, from 0 to 1.
    pub levels: BTreeMap<usize, f32>,
    pub ear_levels: [f32; 2],
    pub trails: BTreeMap<usize, Trail>,
    /// Where the test sound should be heard, while it plays.
    pub test_marker: Option<Direction>,
    /// The duration of the current frame.
    pub frame_seconds: f32,
}

impl Session {
    /// Whether a source is selected, and is one of a few or the last one clicked. Handles and lines for each source of
    /// a large selection would hide the pucks.
    pub fn is_singled_out(&self, index: usize) -> bool {
        self.selected.contains(&index)
            && (self.selected.len() <= FEW || self.last_clicked == Some(index))
    }

    /// A source's level in this frame, from the `peak` since the last frame.
    pub fn level(&mut self, index: usize, peak: &AtomicF32) -> f32 {
        let level = self.levels.entry(index).or_default();
        *level = decayed_level(*level, peak, self.frame_seconds);
        self.has_heard_anything |= *level > 0.0;
        *level
    }

    pub fn follow_ears(&mut self, peaks: &[AtomicF32; 2]) {
        self.ear_levels =
            [0, 1].map(|ear| decayed_level(self.ear_levels[ear], &peaks[ear], self.frame_seconds));
    }

    /// Returns whether there is a trail to see.
    pub fn extend_trail(&mut self, index: usize, time: f64, place: (Direction, f32)) -> bool {
        let trail = self.trails.entry(index).or_default();
        if trail.back().is_none_or(|last| last.1 != place) {
            // A source that had been at rest starts to move now.
            if let (1, Some(only)) = (trail.len(), trail.front_mut()) {
                only.0 = time;
            }
            trail.push_back((time, place));
        }
        while trail.len() > 1 && trail[0].0 < time - TRAIL_SECONDS {
            trail.pop_front();
        }
        trail.len() > 1
    }
}

fn decayed_level(level: f32, peak: &AtomicF32, seconds: f32) -> f32 {
    let peak = 1.0 + 20.0 * peak.swap(0.0, Relaxed).log10() / METER_RANGE_DB;
    (level - METER_FALL_A_SECOND * seconds).max(peak).clamp(0.0, 1.0)
}
