//! The editor's size in points, and how many pixels a point has.
//!
//! On X11 the windowing library sets the scale, from the desktop's DPI or else from the host's scale.
//!
//! On Windows the library creates no window until it has a parent, forgets any earlier size, and uses or ignores the
//! host's scale depending on the process's DPI awareness. The host has sized its own window by then. So on Windows the
//! editor sets the scale itself: the host's, or else the system's. The library gets sizes in pixels, and egui's zoom
//! compensates for the library's scale.

use std::ops::RangeInclusive;

use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug_egui::baseview::WindowSize;

use crate::system;

const SENSIBLE_SCALES: RangeInclusive<f64> = 0.25..=8.0;

#[derive(Clone, Copy)]
pub struct EditorSize {
    pub points: LogicalSize<f64>,
    /// Pixels per point.
    pub scale: f64,
    /// Whether the editor sets the scale, and not the windowing library.
    pub has_own_scale: bool,
}

impl EditorSize {
    pub fn new(points: LogicalSize<f32>) -> Self {
        let own = system::own_scale();
        Self { points: points.cast(), scale: own.unwrap_or(1.0), has_own_scale: own.is_some() }
    }

    pub fn pixels(self) -> NativeSize<u32> {
        NativeSize::from_size(self.points.into(), self.scale)
    }

    pub fn set_pixels(&mut self, pixels: NativeSize<u32>) {
        self.points = pixels.to_physical(self.scale).to_logical(self.scale);
    }

    pub fn set_own_scale(&mut self, scale: f64) {
        if SENSIBLE_SCALES.contains(&scale) {
            self.scale = scale;
        }
    }

    /// Takes the size that the windowing library reports, unless the editor sets the scale.
    pub fn follow(&mut self, size: WindowSize) {
        if !self.has_own_scale {
            (self.points, self.scale) = (size.logical, size.scale_factor);
        }
    }
}
