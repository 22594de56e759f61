//! An `audioBlockFormat`: a channel's position, size and gain during one span of time.

use anyhow::{Context, Result, ensure};
use earfield_dsp::Direction;

use super::coordinates;
use super::values::{gain, is_set, number, number_in, time};
use crate::xml::Element;

/// Programs round times to five decimals, so a gap or an overlap shorter than this is taken as none.
const ROUNDING_SECONDS: f64 = 2e-4;

/// A position or an offset as ADM writes it. The distance is left out, since in ADM it does not change the level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AdmCoordinates {
    Polar(Direction),
    /// To the right, ahead and up, with the walls at ±1.
    Cartesian([f32; 3]),
}

#[derive(Clone, Copy, Debug)]
pub struct Block {
    /// `start` and `end` are in seconds from the start of the block's object.
    pub start: f64,
    pub end: f64,
    /// The seconds taken to move from the previous block's values. It applies only if there is no gap between the
    /// two.
    pub interpolation: f32,
    pub position: AdmCoordinates,
    pub gain: f32,
    /// Width and height in degrees.
    pub extent: [f32; 2],
    /// The share of the power that is diffuse.
    pub diffuse: f32,
    pub is_head_locked: Option<bool>,
}

impl Default for Block {
    fn default() -> Self {
        Self {
            start: 0.0,
            end: f64::INFINITY,
            interpolation: 0.0,
            position: AdmCoordinates::Polar(Direction::default()),
            gain: 1.0,
            extent: [0.0; 2],
            diffuse: 0.0,
            is_head_locked: None,
        }
    }
}

impl AdmCoordinates {
    /// Reads the children of `parent` that are called `name`. Missing coordinates are 0.
    pub(super) fn read(parent: &Element, name: &str) -> Result<Option<Self>> {
        let coordinate = |coordinate: &str| {
            let is_match = |each: &&Element| {
                each.attribute("coordinate") == Some(coordinate)
                    && each.attribute("bound").is_none()
            };
            parent.all(name).find(is_match).map(number).transpose()
        };
        let (azimuth, elevation) = (coordinate("azimuth")?, coordinate("elevation")?);
        if azimuth.or(elevation).is_some() {
            let elevation = elevation.unwrap_or(0.0);
            ensure!(
                elevation.abs() <= 90.5,
                "its elevation is {elevation}, and must be from -90 to 90"
            );
            return Ok(Some(Self::Polar(Direction::new(azimuth.unwrap_or(0.0), elevation))));
        }
        let xyz = [coordinate("X")?, coordinate("Y")?, coordinate("Z")?];
        Ok((xyz != [None; 3]).then(|| Self::Cartesian(xyz.map(Option::unwrap_or_default))))
    }

    pub fn direction(self) -> Direction {
        match self {
            Self::Polar(direction) => direction,
            Self::Cartesian(xyz) => coordinates::direction(xyz),
        }
    }

    /// A `fraction` of the way to `target`, in the coordinates as they are written.
    pub fn towards(self, target: Self, fraction: f32) -> Self {
        if let (Self::Cartesian(from), Self::Cartesian(to)) = (self, target) {
            return Self::Cartesian(
                [0, 1, 2].map(|axis| from[axis] + fraction * (to[axis] - from[axis])),
            );
        }
        let (from, to) = (self.direction(), target.direction());
        let turn = Direction::new(to.azimuth() - from.azimuth(), 0.0).azimuth();
        let elevation = from.elevation() + fraction * (to.elevation() - from.elevation());
        Self::Polar(Direction::new(from.azimuth() + fraction * turn, elevation))
    }

    /// `None` if the `offset` is in the other kind of coordinates.
    pub fn moved(self, offset: Self) -> Option<Self> {
        match (self, offset) {
            (Self::Polar(own), Self::Polar(by)) => Some(Self::Polar(Direction::new(
                own.azimuth() + by.azimuth(),
                own.elevation() + by.elevation(),
            ))),
            (Self::Cartesian(own), Self::Cartesian(by)) => {
                Some(Self::Cartesian([0, 1, 2].map(|axis| own[axis] + by[axis])))
            }
            _ => None,
        }
    }
}

impl Block {
    /// Reads the fields that blocks of every type have.
    pub(super) fn read(element: &Element) -> Result<Self> {
        let start = time(element, "rtime")?.unwrap_or(0.0);
        Ok(Self {
            start,
            end: start + time(element, "duration")?.unwrap_or(f64::INFINITY),
            gain: gain(element)?,
            is_head_locked: element.child("headLocked").map(|_| is_set(element, "headLocked")),
            ..Self::default()
        })
    }

    pub(super) fn read_object(element: &Element) -> Result<Self> {
        let (plain, position) = (
            Self::read(element)?,
            AdmCoordinates::read(element, "position")?.context("it has no position")?,
        );
        let jump = element.child("jumpPosition").filter(|_| is_set(element, "jumpPosition"));
        let interpolation = match jump {
            Some(jump) => time(jump, "interpolationLength")?.unwrap_or(0.0),
            None if plain.end.is_finite() => plain.end - plain.start,
            None => 0.0,
        };
        let size = |name| Ok::<_, anyhow::Error>(number_in(element, name)?.clamp(0.0, 360.0));
        let (width, depth, height) = (size("width")?, size("depth")?, size("height")?);
        let extent = match position {
            AdmCoordinates::Cartesian(_) if width + depth + height > 0.0 => {
                coordinates::extent(position.direction(), [width, depth, height])
            }
            AdmCoordinates::Polar(_) if width + height > 0.0 => {
                let distance = element
                    .all("position")
                    .find(|each| each.attribute("coordinate") == Some("distance"));
                let distance = distance.map_or(Ok(1.0), number)?;
                [width, height].map(|degrees| coordinates::extent_from(distance, degrees))
            }
            _ => [0.0; 2],
        };
        let diffuse = number_in(element, "diffuse")?.clamp(0.0, 1.0);
        Ok(Self { position, interpolation: interpolation as f32, extent, diffuse, ..plain })
    }
}

/// Sorts `blocks` by time, closes gaps that come from rounding, and trims overlaps. Returns whether any overlap was
/// more than rounding.
pub(super) fn align(blocks: &mut [Block]) -> bool {
    if !blocks.is_sorted_by(|a, b| a.start <= b.start) {
        blocks.sort_by(|a, b| a.start.total_cmp(&b.start));
    }
    let mut has_overlap = false;
    for place in 1..blocks.len() {
        let gap = blocks[place].start - blocks[place - 1].end;
        has_overlap |= gap < -ROUNDING_SECONDS;
        if gap < ROUNDING_SECONDS {
            blocks[place - 1].end = blocks[place].start;
        }
    }
    has_overlap
}
