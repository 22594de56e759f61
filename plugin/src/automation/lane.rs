//! One parameter's automation or modulation: turns the host's points into [`Change`]s, and plays the changes.
//!
//! A block is rendered in *parts*, each with one value per parameter. A *cut* starts a new part exactly where a change
//! starts, so that the change is not heard early.

use std::ops::Range;
use std::sync::Arc;

use earfield_project::controls::SourceControl;
use earfield_project::parameters::Parameter;

use super::Clock;
use super::seam::Seam;
use super::stepped_ramp::SteppedRamp;

/// A change that follows a longer pause than this asks for a cut.
const REST_SAMPLES: u64 = 256;
/// A step larger than this fraction of the range asks for a cut, even without a pause.
const SMALLEST_JUMP: f32 = 0.02;
/// *Stairs* are steady motion sent as one step at the start of each block, and are smoothed by playing blocks whole.
/// Each step is below this fraction of the range, and comes in the next block or within [`LONGEST_STAIR_SECONDS`].
const LARGEST_STAIR: f32 = 0.125;
const LONGEST_STAIR_SECONDS: f64 = 0.1;
/// How many steps in the same direction count as stairs. Fewer are steps that happen to fall on the start of a block.
const FEWEST_STAIRS: u8 = 3;

/// A straight line between two values. The first sample that differs is `start`, and `to` is reached at `end`. For a
/// step, `start` equals `end`.
#[derive(Clone, Copy, Default)]
pub struct Change {
    from: f32,
    to: f32,
    start: u32,
    pub end: u32,
    /// Whether the change asks for a new part to begin at `start`.
    is_cut: bool,
    /// Whether the change is one of a run of small steps, each at the start of a block.
    pub is_stair: bool,
    /// The index of the lane's next change.
    next: Option<u32>,
}

impl Change {
    /// Turns a stair into a ramp across its block of `frames`, for a block that cannot be played whole. A step across
    /// the back of the head stays a step, since a ramp would go through the front.
    pub fn smooth_stair(&mut self, frames: usize) {
        if self.is_stair && self.next.is_none() && (self.to - self.from).abs() < LARGEST_STAIR {
            self.end = frames.saturating_sub(1) as u32;
        }
    }

    fn value_at(self, sample: u32) -> f32 {
        let share = (sample - self.start + 1) as f32 / (self.end - self.start + 1) as f32;
        if sample == self.end { self.to } else { self.from + share * (self.to - self.from) }
    }
}

/// Recognises stairs among a lane's changes.
#[derive(Default)]
struct Stairs {
    /// How many small steps in a row have come at the start of a block.
    count: u8,
    has_risen: bool,
}

impl Stairs {
    /// Takes the lane's next change, and returns whether that change is a stair.
    fn follow(&mut self, is_small_step: bool, is_soon: bool, rises: bool) -> bool {
        let goes_on = std::mem::replace(&mut self.has_risen, rises) == rises;
        self.count = match self.count {
            _ if !is_small_step => 0,
            _ if !is_soon => 1,
            count if goes_on => count.saturating_add(1),
            // Stairs may reverse direction, but not twice in a row.
            count if count > FEWEST_STAIRS => FEWEST_STAIRS,
            _ => 1,
        };
        self.count >= FEWEST_STAIRS
    }
}

pub struct Lane {
    pub parameter: Arc<Parameter>,
    /// Whether the lane carries the host's modulation, and not the value.
    is_offset: bool,
    /// Whether the lane has anything to do in this block.
    pub is_open: bool,
    /// The host's value that was last played, and the parameter's resulting value. They differ if the parameter rounds,
    /// or while the source takes the short arc behind the head.
    played: f32,
    result: f32,
    /// The sample and value of the newest point in this block. Before any point, `None` and the value last played.
    newest: (Option<u32>, f32),
    /// The indices of the first change that has not been played to its end, and of the last.
    next: Option<u32>,
    last: Option<u32>,
    /// When the newest change ends, in the samples of [`Clock`].
    changed_at: u64,
    stairs: Stairs,
    /// Plays a ramp between +180° and -180° the short way, behind the head. Only for an angle that wraps around.
    seam: Option<Seam>,
    /// Only for a control that changes a source's distance.
    ramp: Option<SteppedRamp>,
    /// Whether the parameter is ahead of `played`, on its way to the next step of the `ramp`.
    is_leading: bool,
}

impl Lane {
    pub fn new(parameter: &Arc<Parameter>, is_offset: bool) -> Self {
        let mut distances = [SourceControl::Distance].into_iter().chain(SourceControl::OFFSETS);
        let is_distance = distances.any(|control| control.row().id == parameter.row.id);
        Self {
            parameter: Arc::clone(parameter),
            is_offset,
            is_open: false,
            played: f32::NAN,
            result: f32::NAN,
            newest: (None, 0.0),
            next: None,
            last: None,
            changed_at: 0,
            stairs: Stairs::default(),
            seam: (parameter.row.is_periodic() && !is_offset).then(Seam::default),
            ramp: is_distance.then(SteppedRamp::default),
            is_leading: false,
        }
    }

    fn read(&self) -> f32 {
        if self.is_offset { self.parameter.modulation() } else { self.parameter.normalised() }
    }

    fn write(&mut self, value: f32) {
        let parameter = &self.parameter;
        _ = if self.is_offset { parameter.modulate(value) } else { parameter.automate(value) };
        // While the user holds the control, NaN makes `open` restart from the parameter's value. The host's next point
        // then counts as a change, even if the host repeats its last value.
        self.result = if parameter.is_edited() { f32::NAN } else { self.read() };
    }

    /// Gets ready for a block. The editor or a loaded state may have set the parameter since the last block.
    pub fn open(&mut self) {
        let value = self.read();
        if value != self.result {
            (self.played, self.result) = (value, value);
            self.forget_motion();
        }
        (self.is_open, self.newest) = (true, (None, self.played));
    }

    fn forget_motion(&mut self) {
        self.seam = self.seam.as_ref().map(|_| Seam::default());
        self.ramp = self.ramp.as_ref().map(|_| SteppedRamp::default());
        self.is_leading = false;
    }

    /// Returns whether the lane stays open, because the source is on its way round the back of the head, or to a ramp's
    /// next step.
    pub fn close(&mut self) -> bool {
        (self.next, self.last) = (None, None);
        self.is_open = self.is_leading || self.seam.as_ref().is_some_and(Seam::is_turning);
        self.is_open
    }

    pub fn stop(&mut self) {
        self.open();
        self.forget_motion();
        self.write(self.played);
        self.close();
    }

    /// Records a point from the host, and returns the change that leads to the point: a ramp if `is_line`, else a step.
    /// Returns `None` if the lane already has that `value`.
    pub fn reach(
        &mut self,
        sample: usize,
        value: f32,
        is_line: bool,
        clock: Clock,
    ) -> Option<Change> {
        let (previous, from) = self.newest;
        let end = (sample as u32).max(previous.unwrap_or(0));
        let to = if self.is_offset { value } else { value.clamp(0.0, 1.0) };
        self.newest = (Some(end), to);
        if to == from {
            return None;
        }
        let start =
            if is_line { previous.map_or(0, |previous| previous + 1).min(end) } else { end };
        let pause = (clock.start + u64::from(start)).saturating_sub(self.changed_at);
        let size = (to - from).abs();
        let size = if self.seam.is_some() { size.min(1.0 - size) } else { size };
        let is_soon = self.changed_at == clock.previous_start
            || (pause as f64) < LONGEST_STAIR_SECONDS * clock.sample_rate;
        let rises = (to > from) != (size < (to - from).abs());
        let is_stair = self.stairs.follow(end == 0 && size < LARGEST_STAIR, is_soon, rises);
        let is_cut = pause > REST_SAMPLES || (start == end && size > SMALLEST_JUMP);
        self.changed_at = clock.start + u64::from(end);
        Some(Change { from, to, start, end, is_cut, is_stair, next: None })
    }

    /// Adds a change. Unless the list `has_room`, extends the lane's last change to the new end instead. The list
    /// always keeps room for each lane's first change.
    pub fn append(&mut self, change: Change, changes: &mut Vec<Change>, has_room: bool) {
        let index = changes.len() as u32;
        match self.last.map(|last| &mut changes[last as usize]) {
            Some(last) if !has_room => return (last.to, last.end) = (change.to, change.end),
            Some(last) => last.next = Some(index),
            None => self.next = Some(index),
        }
        self.last = Some(index);
        changes.push(change);
    }

    /// The changes still to be played that start before the sample `end`.
    fn starting_before<'a>(
        &self,
        changes: &'a [Change],
        end: usize,
    ) -> impl Iterator<Item = Change> + use<'a> {
        let change = |index: Option<u32>| Some(changes[index? as usize]);
        std::iter::successors(change(self.next), move |earlier| change(earlier.next))
            .take_while(move |change| (change.start as usize) < end)
    }

    /// The first of these `samples` at which a part must begin.
    pub fn first_cut(&self, changes: &[Change], samples: Range<usize>) -> Option<usize> {
        let cuts = self.starting_before(changes, samples.end).filter(|change| change.is_cut);
        cuts.map(|change| change.start as usize).find(|start| samples.contains(start))
    }

    /// Gives the parameter the value that the lane has just before the sample `end`.
    pub fn play_until(&mut self, changes: &[Change], end: usize, clock: Clock) {
        let seconds = |sample: u32| (clock.start + u64::from(sample)) as f64 / clock.sample_rate;
        let last_sample = end as u32 - 1;
        let (mut newest, mut line_start) = (None, None);
        for change in self.starting_before(changes, end) {
            if newest.is_none() && change.start < change.end {
                line_start = Some(seconds(change.start) - 1.0 / clock.sample_rate);
            }
            if change.end <= last_sample {
                self.next = change.next;
            }
            if let Some(ramp) = &mut self.ramp {
                if change.is_cut || change.is_stair || change.start < change.end {
                    *ramp = SteppedRamp::default();
                }
                if change.start == change.end {
                    ramp.add(clock.start + u64::from(change.end), change.to);
                }
            }
            newest = Some(change);
        }
        let lead =
            self.ramp.as_ref().and_then(|ramp| ramp.lead_at(clock.start + u64::from(last_sample)));
        let was_leading = std::mem::replace(&mut self.is_leading, lead.is_some());
        let lead = lead.unwrap_or(0.0);
        let Some(change) = newest else {
            let ends_turn =
                self.seam.as_mut().is_some_and(|seam| seam.ends_turn(seconds(last_sample)));
            if ends_turn || was_leading || self.is_leading {
                self.write(self.played + lead);
            }
            return;
        };
        let sample = change.end.min(last_sample);
        let (before, value) = (self.played, change.value_at(sample));
        let follow = |seam: &mut Seam| {
            let is_per_block =
                sample == 0 && seam.has_changed_at(clock.previous_start as f64 / clock.sample_rate);
            seam.follow([before, value], line_start, seconds(sample), is_per_block)
        };
        let heard = self.seam.as_mut().map_or(value, follow);
        self.played = value;
        self.write(heard + lead);
    }
}
