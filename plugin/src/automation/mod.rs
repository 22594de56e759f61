//! Sample-accurate automation: applies each value at its timestamp, whatever the host's buffer size.
//!
//! A plugin reads its parameters once per block, and glides to the new values. So the host's block is played in parts,
//! and each part gets the values that the lanes (one per parameter) have at its last sample. A part ends
//!
//! - where a value jumps or starts to move, so that nothing is heard before its sample;
//! - on a grid, while values move and until their glides have ended. In a bounce and in long blocks the
//!   grid is 64 samples, so the result is the same as with a buffer size of 64.
//!
//! A block with no timestamps inside it is played whole. So is a block from a host that gives one value per block,
//! since gliding across the block smooths those stair steps.
//!
//! While a source follows a path, every block is played on the grid of 64 samples, so that playing and bouncing agree.

mod lane;
mod seam;
mod stepped_ramp;
#[cfg(test)]
mod tests;
mod timeline;

use std::ops::Range;
use std::sync::Arc;

use earfield_project::parameters::Parameter;
use earfield_project::path::OwnMotion;

use self::lane::{Change, Lane};
pub use self::timeline::Timeline;

const FINE_GRID: usize = 64;
/// The longest grid for real-time blocks up to [`LONGEST_LIVE_BLOCK`]. The renderer takes steps of this length anyway.
const LIVE_GRID: usize = 256;
const LONGEST_LIVE_BLOCK: usize = 1024;
/// A jump that follows another more closely takes effect with the earlier jump.
const SHORTEST_CUT_SAMPLES: u64 = 16;
/// The most changes stored for a block. Beyond this limit, a lane goes straight to its last value.
const MAX_CHANGES: usize = 1 << 15;

/// A normalised value from the host, with its sample offset in the block.
#[derive(Clone, Copy)]
pub struct Point {
    /// The parameter's index.
    pub parameter: usize,
    pub kind: PointKind,
    pub sample: usize,
    pub value: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PointKind {
    /// The value holds from its sample on, as in CLAP.
    Step,
    /// A straight line leads to the value from the previous point, as in VST3.
    Line,
    /// A step in the offset that a CLAP host adds to the value.
    Modulation,
}

/// Where the current and previous blocks start, in samples since activation.
#[derive(Clone, Copy)]
struct Clock {
    start: u64,
    previous_start: u64,
    sample_rate: f64,
}

impl Clock {
    /// The time in samples, `seconds` after the end of the current block of `frames`.
    fn after(self, frames: usize, seconds: f64) -> u64 {
        self.start + frames as u64 + (seconds * self.sample_rate) as u64
    }
}

/// Owned by the audio thread. Only `new` allocates.
pub struct Automation {
    /// Two lanes for each parameter: its value, then its modulation.
    lanes: Vec<Lane>,
    /// The indices of the lanes that have anything to do in this block.
    busy: Vec<usize>,
    /// The changes of all lanes in this block.
    changes: Vec<Change>,
    clock: Clock,
    frames: usize,
    grid: Option<usize>,
    last_cut: u64,
    /// When the glides from the last timestamped change will have ended.
    settles_at: u64,
    /// When the glides from all changes so far will have ended.
    glides_end_at: u64,
}

impl Automation {
    pub fn new(parameters: &[Arc<Parameter>], sample_rate: f64, longest_block: usize) -> Self {
        let pair = |parameter| [false, true].map(|is_offset| Lane::new(parameter, is_offset));
        let lanes: Vec<Lane> = parameters.iter().flat_map(pair).collect();
        let capacity = (parameters.len() * longest_block / 8).min(MAX_CHANGES) + lanes.len();
        // Writing the memory now spares the audio thread the page faults.
        let mut changes = vec![Change::default(); capacity];
        changes.clear();
        // No lane has changed for a long time.
        let start = u64::from(u32::MAX);
        Self {
            busy: Vec::with_capacity(lanes.len()),
            lanes,
            changes,
            clock: Clock { start, previous_start: start, sample_rate },
            frames: 0,
            grid: None,
            last_cut: 0,
            settles_at: 0,
            glides_end_at: 0,
        }
    }

    /// Begins a block. Call [`Self::add`] for its points next.
    pub fn begin(&mut self, frames: usize) {
        self.frames = frames;
        self.busy.iter().for_each(|&index| self.lanes[index].open());
    }

    /// The points of each parameter must come in time order.
    pub fn add(&mut self, point: Point) {
        let index = 2 * point.parameter + usize::from(point.kind == PointKind::Modulation);
        let has_room = self.changes.len() + self.lanes.len() < self.changes.capacity();
        let lane = &mut self.lanes[index];
        if !lane.is_open {
            lane.open();
            self.busy.push(index);
        }
        let is_line = point.kind == PointKind::Line && lane.parameter.row.steps().is_none();
        if let Some(change) =
            lane.reach(point.sample.min(self.frames), point.value, is_line, self.clock)
        {
            let glide_end = self.clock.after(self.frames, lane.parameter.row.glide_seconds);
            self.glides_end_at = self.glides_end_at.max(glide_end);
            lane.append(change, &mut self.changes, has_room);
        }
    }

    /// Chooses the grid, once all points have come. A plugin whose `own_motion` moves a source in time with the
    /// transport needs short parts, as automation does.
    pub fn plan(&mut self, is_bouncing: bool, own_motion: OwnMotion) {
        let has_path = own_motion == OwnMotion::Path;
        let is_fine = is_bouncing || has_path || self.frames > LONGEST_LIVE_BLOCK;
        if has_path {
            self.changes.iter_mut().for_each(|change| change.smooth_stair(self.frames));
        }
        let is_stamped = |change: &Change| change.end > 0 || (is_fine && !change.is_stair);
        self.grid = if self.changes.iter().any(is_stamped) {
            self.settles_at = self.glides_end_at;
            // Glides lag by a share of each part, so parts of uneven lengths would add motion noise.
            let even_grid = self.frames.div_ceil(self.frames.div_ceil(LIVE_GRID));
            Some(if is_fine { FINE_GRID } else { even_grid })
        } else if !self.changes.is_empty() {
            self.settles_at = 0;
            has_path.then_some(FINE_GRID)
        } else {
            let is_moving = own_motion != OwnMotion::None || self.clock.start < self.settles_at;
            (is_fine && is_moving).then_some(FINE_GRID)
        };
    }

    /// Sets the parameters for the part that starts at `start`, and returns that part. The part has at most `longest`
    /// samples.
    pub fn next_part(&mut self, start: usize, longest: usize) -> Range<usize> {
        let grid_line = self.grid.map_or(self.frames, |grid| (start / grid + 1) * grid);
        let latest_end = grid_line.min(self.frames).min(start + longest);
        let after_last_cut =
            (self.last_cut + SHORTEST_CUT_SAMPLES).saturating_sub(self.clock.start);
        let ends = (start + 1).max(after_last_cut as usize)..latest_end;
        let cut_in = |&index: &usize| self.lanes[index].first_cut(&self.changes, ends.clone());
        let cut = self.grid.and_then(|_| self.busy.iter().filter_map(cut_in).min());
        if let Some(cut) = cut {
            self.last_cut = self.clock.start + cut as u64;
        }
        let end = cut.unwrap_or(latest_end);
        self.play_until(end);
        start..end
    }

    /// Ends the block. Ardour puts a lane's last point just after it.
    pub fn finish(&mut self) {
        self.play_until(self.frames + 1);
        self.changes.clear();
        self.busy.retain(|&index| self.lanes[index].close());
        self.clock.previous_start = self.clock.start;
        self.clock.start += self.frames as u64;
    }

    /// Processing stops: every parameter gets the value that its lane has.
    pub fn stop(&mut self) {
        self.busy.drain(..).for_each(|index| self.lanes[index].stop());
    }

    fn play_until(&mut self, end: usize) {
        for &index in &self.busy {
            self.lanes[index].play_until(&self.changes, end, self.clock);
        }
    }

    /// Whether the current block changes any value.
    pub fn has_changes(&self) -> bool {
        !self.changes.is_empty()
    }
}
