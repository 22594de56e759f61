//! A user at the real window of a Monitor, who waits for the editor to draw after each move of the mouse.

use std::ops::Range;
use std::time::Duration;

use earfield_host::{Product, Profile, Project};

use crate::editor::xdotool;
use crate::probe::*;
use crate::rig::*;

/// From the window's left and from its top.
pub type Pixel = [usize; 2];
/// Ahead and to the left of the head.
pub type Metres = [f64; 2];

/// The plugins after the two tracks that are edited.
const BYSTANDER: usize = 2;
pub const MONITOR: usize = 3;

/// The middle of the view from above, and the radius of its 1 m ring, in pixels.
const HEAD: [f64; 2] = [340.0, 303.75];
const RING: f64 = 117.5;
/// On the bystander's Mute button, beside its letter.
const MUTE: Pixel = [843, 189];

pub struct User {
    pub project: Project,
}

/// The place on the 1 m ring at `azimuth`.
pub fn on_ring(azimuth: f64) -> Pixel {
    let (left, ahead) = azimuth.to_radians().sin_cos();
    [HEAD[0] - RING * left, HEAD[1] - RING * ahead].map(|along| along.round() as usize)
}

pub fn azimuth_of([ahead, left]: Metres) -> f64 {
    left.atan2(ahead).to_degrees()
}

impl User {
    /// Opens the Monitor of three tracks, which are points at `places`.
    pub fn new(profile: Profile, places: [Metres; 3]) -> Self {
        let mut user = Self { project: project_of(profile, Product::Track, &[0.0; 3]) };
        for (track, place) in places.into_iter().enumerate() {
            user.set(track, "Azimuth", azimuth_of(place));
            user.set(track, "Distance", place[0].hypot(place[1]));
        }
        user.project.insert(Product::Monitor).open_editor();
        user.wait_for_frame();
        user
    }

    /// Sets a track's parameter as its host would, and plays until the track has glided there.
    pub fn set(&mut self, track: usize, name: &str, text: impl ToString) {
        self.project.plugins[track].set(name, text);
        self.project.plugins[track].play_block([vec![0.0; 8 * LEN], vec![0.0; 8 * LEN]]);
    }

    /// Gives the hosts their turns until `is_done`. The pause leaves the processor to the editor.
    #[track_caller]
    pub fn wait(&mut self, mut is_done: impl FnMut(&mut Self) -> bool) {
        wait_until(|| {
            std::thread::sleep(Duration::from_millis(10));
            self.project.idle();
            is_done(self)
        });
    }

    /// A part of the window, column by column.
    pub fn sees(&self, across: Range<usize>, down: Range<usize>) -> Vec<Vec<[u8; 3]>> {
        let window = self.project.plugins[MONITOR].window();
        let (pixels, width) = (window.pixels().unwrap(), usize::from(window.size.0));
        across.map(|x| down.clone().map(|y| pixels[y * width + x]).collect()).collect()
    }

    /// Waits for a whole frame that began after this call, by watching the bystander's Mute go on and off.
    pub fn wait_for_frame(&mut self) {
        let [x, y] = MUTE;
        for (text, is_lit) in [("On", true), ("Off", false)] {
            self.set(BYSTANDER, "Mute", text);
            self.wait(|user| {
                user.sees(x..x + 1, y..y + 1)[0][0].iter().any(|&it| it > 150) == is_lit
            });
        }
    }

    fn act(&mut self, script: &str) {
        xdotool(script);
        self.wait_for_frame();
    }

    pub fn click(&mut self, [x, y]: Pixel) {
        self.act(&format!("mousemove {x} {y} click 1"));
    }

    /// The caller waits for the drag's end to reach the host.
    pub fn drag(&mut self, [x, y]: Pixel, [to_x, to_y]: Pixel) {
        self.act(&format!("mousemove {x} {y} mousedown 1"));
        self.act(&format!("mousemove {to_x} {to_y}"));
        xdotool("mouseup 1");
    }

    /// Asserts that the value which a track's host was told is `wanted`, in the parameter's own unit.
    #[track_caller]
    pub fn assert_host_has(&mut self, track: usize, name: &str, wanted: f64, tolerance: f64) {
        // A host's values run from 0 to 1. The bystander converts the limits, and then gets its own value back.
        let bystander = &mut self.project.plugins[BYSTANDER];
        let own = bystander.text(name);
        let [low, high] = [wanted - tolerance, wanted + tolerance].map(|limit| {
            bystander.set(name, limit);
            bystander.host_value(name).unwrap()
        });
        self.set(BYSTANDER, name, own);
        let track = &mut self.project.plugins[track];
        let (value, text) = (track.host_value(name).unwrap(), track.text(name));
        assert!((low..=high).contains(&value), "{name} is {value} ({text}), and not {wanted:.2}");
    }
}
